import { type Gate, gateOfCall, gateOfElement } from "../guards/gates.ts";
import { and, type Formula, hasPermissions } from "../../logic/formula.ts";
import { checkSemantics } from "../guards/semantics.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import type { ast } from "../../syntax/ast.ts";
import type { Frame } from "../../eval/frame.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { list, type Value } from "../../eval/value.ts";
import { valueAt } from "../guards/check-formulas.ts";
import { fromPlugins } from "../../eval/plugin.ts";
import type { Plugin } from "../plugin.ts";
import { SIGNED_IN } from "./stops.ts";
import { wordsOf } from "../../base/wording.ts";

/** What routes need to know of a project's checks. */
export interface Checks extends ReturnType<typeof checkSemantics> {
  /** When an element such as `<AccessGate>` shows its children. */
  gate(node: ast.JSXElement, frame: Frame): Formula | undefined;
  gateOfCall(node: ast.CallExpression, frame: Frame): Gate | undefined;
  /** When a call of a check passes, if the config says that it decides anything. */
  passes(node: ast.CallExpression, frame: Frame): Formula | undefined;
  /** What such a call is given for its tokens or roles. */
  askedAt(node: ast.CallExpression, frame: Frame): Value[];
  /** Whether a cookie is named for one role, as `teacherToken` is. */
  namesRole(cookie: string): boolean;
  isTokenOrRole(text: string | undefined): boolean;
  /** For a token that is looked up in the session's own list. */
  holds(token: string, at: Place): Formula;
}

export const checksOf = (project: Project): Checks => ({
  ...checkSemantics(project),
  gate(node, frame) {
    const gate = gateOfElement(node, frame, project);
    const shown =
      gate && hasPermissions(gate.passes) ? undefined : fromPlugins(frame, (plugin: Plugin) => plugin.requests?.shows?.(node, frame));
    if (shown) return shown;
    // A library's gate may disable its children, or leave it to them.
    if (gate?.check.effect !== "hides" || gate.question?.part(["children"], gate.passes)) return undefined;
    return gate.check.model?.server ? and(SIGNED_IN, gate.passes) : gate.passes;
  },
  gateOfCall: (node, frame) => (project.sets.some((set) => set.config.library) ? gateOfCall(node, frame, project) : undefined),
  passes: (node, frame) => gateOfCall(node, frame, project)?.passes,
  askedAt(node, frame) {
    const at = frame.module.place(node);
    const asking = { given: list(argumentsOf(node, frame), at), frame, at, context: "" };
    return project.index.known.named(node.callee, "call", frame.module, frame.evaluator.reading).map(({ path }) => valueAt(asking, path));
  },
  namesRole(cookie) {
    const isNamed = (role: string): boolean => !/^user$/i.test(role) && wordsOf(cookie).includes(wordsOf(role));
    return project.sets.some(({ roles }) => [...roles.keys()].some(isNamed));
  },
  isTokenOrRole: (text) => !!text && project.sets.some((set) => set.roles.has(text) || set.catalog.tokens.has(text)),
  holds(token, at) {
    const { name } = project.setsFor(token, project.sets)[0]!;
    return { kind: "token", key: `token ${name} ${token}`, set: name, token, pattern: false, context: "", at };
  },
});
