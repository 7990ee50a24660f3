import { viewerRole } from "../../analysis/guards/role-values.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { valueOfGetter } from "../../eval/objects.ts";
import { mayHold } from "../../logic/decisions.ts";
import { constant, hasPermissions, permissionAtoms, replacePermissions } from "../../logic/formula.ts";
import type { WrittenCheck } from "../../policy/config/schema.ts";
import { lastName, parentOf } from "../../syntax/ast.ts";
import type { Reading } from "../../syntax/modules.ts";
import { attempt } from "./declarations.ts";
import type { World } from "./probe.ts";
import { flagWordOf, roleFlagsIn } from "./viewer-reads.ts";
import { namesRole } from "./words.ts";

const wordOf = (role: string): string => role.replace(/^role_|^\w+:|[^a-z]/gi, "").toLowerCase();

/** The roles for which the project's own code sets a field, as in `isStaff: role !== "guest"`. */
export function rolesWithFlag(field: string, roles: World["roles"], code: string[], reading: Reading): string[] | undefined {
  const evaluator = new Evaluator(reading, [], {
    named: (node, { module }, value) =>
      namesRole(lastName(node) ?? "") && value.kind !== "object" ? viewerRole(roles, false, module.place(node)) : value,
  });
  const written = new RegExp(String.raw`\b${field}\s*[:=(][^;]{0,100}[rR]ole`);
  const modules = code.flatMap((file) => (written.test(reading.files.text(file)) && reading.module(file)) || []);
  const answers = modules.flatMap((module) =>
    module.named(field).flatMap((id) => {
      const holder = parentOf(id);
      const isKey =
        (holder.type === "Property" || holder.type === "MethodDefinition") &&
        holder.key === id &&
        parentOf(holder).type !== "ObjectPattern";
      if (!isKey) return [];
      const frame = evaluator.top(module).around(holder);
      const holds = attempt(() =>
        truthy(holder.kind === "get" ? valueOfGetter(holder.value, frame) : evaluate(holder.value, frame), frame),
      );
      if (!holds || !hasPermissions(holds) || permissionAtoms(holds).some(({ kind }) => kind !== "role")) return [];
      const holdsFor = (name: string): boolean =>
        mayHold(replacePermissions(holds, (atom) => (atom.kind === "role" ? constant(atom.role === name) : atom)));
      return `${roles.map(({ name }) => name).filter(holdsFor)}`;
    }),
  );
  return new Set(answers).size === 1 && answers[0] ? answers[0].split(",") : undefined;
}

/** The viewer's flags that stand for roles. */
export function flagChecksOf(roles: World["roles"], code: string[], reading: Reading): WrittenCheck[] {
  const byWord = new Map(roles.map(({ name }) => [wordOf(name), name]));
  return [...new Set(roleFlagsIn([...byWord.keys()].filter(Boolean), code, reading))].map((flag) => {
    const field = flag.split(".").at(-1)!;
    const having = rolesWithFlag(field, roles, code, reading);
    // An owner may or may not count as an admin.
    const isSure = !!having || roles.length < 3;
    return { flag, role: having?.join(", ") ?? byWord.get(flagWordOf(field)!), ...(!isSure && { effect: "unknown" }) };
  });
}
