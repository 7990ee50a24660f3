import { gateOfElement } from "../guards/gates.ts";
import type { Formula } from "../guards/formula.ts";
import { checkSemantics } from "../guards/semantics.ts";
import type { Place } from "../place.ts";
import type { Project } from "../project.ts";
import type { ast } from "../syntax/ast.ts";
import type { Frame } from "../values/frame.ts";

/** What routes need to know of a project's checks. */
export interface Checks extends ReturnType<typeof checkSemantics> {
  /** When an element such as `<AccessGate>` shows its children. */
  gate(node: ast.JSXElement, frame: Frame): Formula | undefined;
  /** For a token that is looked up in the session's own list. */
  holds(token: string, at: Place): Formula;
}

export const checksOf = (project: Project): Checks => ({
  ...checkSemantics(project),
  gate(node, frame) {
    const gate = gateOfElement(node, frame, project);
    return gate?.check.effect === "hides" ? gate.passes : undefined;
  },
  holds(token, at) {
    const { name } = project.setsFor(token, project.sets)[0]!;
    return { kind: "token", key: `token ${name} ${token}`, set: name, token, pattern: false, context: "", at };
  },
});
