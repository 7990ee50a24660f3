import { isRoleExpression } from "../checks/role-expressions.ts";
import type { Project } from "../project.ts";
import { evaluate } from "../values/evaluate.ts";
import { booleanOf, stringIn } from "../values/value.ts";
import type { Checks } from "./visit.ts";

export function checksOf(project: Project): Checks {
  const holds: Checks["holds"] = (token, at) => {
    const [set] = project.setsFor(token, project.sets);
    return set && { kind: "token", key: `token ${set.name} ${token}`, set: set.name, token, pattern: false, context: "", at };
  };
  return {
    catalogs: project.sets.flatMap((set) => set.config.catalog),
    holds,
    semantics: (reading) => ({
      gate: () => undefined,
      call(node, frame) {
        const [check] = project.index.known.named(node.callee, "call", frame.module, reading);
        const token = check && node.arguments[0] && stringIn(evaluate(node.arguments[0], frame));
        return token ? booleanOf(holds(token, frame.module.place(node))!, frame.module.place(node)) : undefined;
      },
      named: (node, frame, value) => (value.kind === "unknown" && isRoleExpression(node, frame.module, project.sets[0]!.config.roleExpressions) ? { kind: "role", at: value.at } : value),
    }),
  };
}
