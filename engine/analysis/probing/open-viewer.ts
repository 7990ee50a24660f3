import { viewerRole } from "../guards/role-values.ts";
import { exitSemantics } from "../guards/throws.ts";
import { attempt } from "../../base/limits.ts";
import { groupBy } from "../../base/memo.ts";
import { isSearched } from "../../checks/role-expressions.ts";
import { equals, truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator, type Semantics } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { valueOfGetter } from "../../eval/objects.ts";
import { booleanOf, branchesOf, choice, isNothing, type List, literal, objectOf, type Value } from "../../eval/value.ts";
import { mayHold } from "../../logic/decisions.ts";
import { anyOf, constant, type Formula, hasPermissions, permissionAtoms, replacePermissions } from "../../logic/formula.ts";
import { namesRoleEnum } from "../../policy/definitions/role-enums.ts";
import type { Role } from "../../policy/definitions/roles.ts";
import { isCallee, lastName, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";

/* A viewer whose role and grants are left open, for code that no config describes yet. */

/** What is known of an app's permissions so far. */
export interface World {
  asks: "token" | "role";
  roles: Pick<Role, "name" | "value">[];
  /** What the viewer may hold. */
  grants: string[];
  /** What a variable or field holds of the viewer, by its name. */
  meaningOf(name: string): "role" | "roles" | "grants" | undefined;
  /** The roles for which the app sets a flag such as `isAdmin`, if it does so by role. */
  rolesWith?(flag: string): string[] | undefined;
}

export interface Code {
  module: Module;
  node: Node;
}

/** Nothing is known yet of what permissions reach, so any call that stands for its effect may be the one that throws. */
const EXITS = exitSemantics(
  { returns: () => undefined },
  { mayThrow: (node) => parentOf(node).type === "ExpressionStatement", decidesStatementsOf: () => false, reaches: () => false },
);

/** `reads` gets the places at which a role is read. */
export function semanticsFor({ asks, roles, grants, meaningOf, rolesWith }: World, reads: Code[]): Semantics {
  const named = (node: Node, frame: Frame, value: Value): Value => {
    const { module } = frame;
    const [name, at] = [lastName(node) ?? "", module.place(node)];
    const branches = branchesOf(value);
    // A model's field is declared without a value, and filled from outside.
    const isUnset = isNothing(value) && node.type === "MemberExpression" && node.object.type === "ThisExpression";
    const isOpen =
      isUnset || (branches.some((one) => one.kind === "unknown" && !one.isItem) && !branches.some(({ kind }) => kind === "object"));
    if (!isOpen || isCallee(node)) return value;
    if (node.type === "MemberExpression" && namesRoleEnum(lastName(node.object))) return literal(name, at);
    const meaning = meaningOf(name);
    if (meaning === "role" || (meaning === "roles" && roles.length)) {
      reads.push({ module, node });
      const isList = meaning === "roles" || (roles.length > 0 && isSearched(node));
      if (isList || asks === "token") return viewerRole(roles, isList, at);
      // As one of the names, the role also goes through `indexOf` and `toLowerCase`.
      const { items } = viewerRole(roles, true, at) as List;
      return items.reduce<Value>((others, item) => choice(item.when, item.value, others), literal(undefined, at));
    }
    const having = rolesWith?.(name);
    if (having) return booleanOf(anyOf(having.map((role) => equals({ kind: "role", at }, literal(role, at), frame))), at);
    if (meaning !== "grants" || asks === "role") return value;
    const held = (token: string): Formula => ({ kind: "token", key: token, set: "", token, pattern: false, context: "", at });
    const above = parentOf(rewrap(node));
    const listOf = (tokens: string[], from = 0): Value => ({
      kind: "list",
      at,
      items: tokens.map((token) => ({ value: literal(token.slice(from), at), when: held(token) })),
    });
    if (above.type !== "MemberExpression" || !above.computed) return listOf(grants);
    // They are looked up by token, or else by resource.
    const byResource = [...groupBy(grants, (token) => token.split(":")[0]!)].filter(([key]) => !grants.includes(key));
    return objectOf(
      [
        ...grants.map((key) => ({ key, at, value: () => booleanOf(held(key), at) })),
        ...byResource.map(([key, tokens]) => ({ key, at, value: () => listOf(tokens, key.length + 1) })),
      ],
      at,
    );
  };
  return { named, ...EXITS };
}

/** The roles for which some modules set a field, as in `isStaff: role !== "guest"`. */
export function rolesSetting(field: string, modules: Module[], world: World, reading: Reading): string[] | undefined {
  const [{ roles }, evaluator] = [world, new Evaluator(reading, [], { named: semanticsFor(world, []).named })];
  const answers = modules.flatMap((module) =>
    module.named(field).flatMap((id) => {
      const holder = parentOf(id);
      const isKey = (holder.type === "Property" || holder.type === "MethodDefinition") && holder.key === id;
      if (!isKey || parentOf(holder).type === "ObjectPattern") return [];
      const frame = evaluator.top(module).around(holder);
      const holds = attempt(() =>
        truthy(holder.kind === "get" ? valueOfGetter(holder.value, frame) : evaluate(holder.value, frame), frame),
      );
      if (!holds || !hasPermissions(holds) || permissionAtoms(holds).some(({ kind }) => kind !== "role")) return [];
      const holdsFor = ({ name }: World["roles"][number]): boolean =>
        mayHold(replacePermissions(holds, (atom) => constant(atom.kind === "role" && atom.role === name)));
      // One that any role may have is set by something else.
      return roles.every(holdsFor) ? [] : `${roles.filter(holdsFor).map(({ name }) => name)}`;
    }),
  );
  return new Set(answers).size === 1 && answers[0] ? answers[0].split(",") : undefined;
}
