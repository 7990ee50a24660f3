import { type ast, isCallee, memberName, type Node, parentOf, readAt, rewrap, stringOf, unwrap } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Reading } from "../syntax/modules.ts";
import type { KnownChecks } from "./known.ts";
import { memberChecksIn } from "./members.ts";
import { wordOf } from "./names.ts";
import { isRoleExpression } from "./role-expressions.ts";
import { sitesIn } from "./sites.ts";

export interface Roles {
  names: Set<string>;
  expressions: string[][];
}

/** Whether a value is held against a role's name, or is called with one. A list that is not written there may hold one. */
function isCompared(read: Node, roles: Set<string>): boolean {
  const outer = rewrap(read);
  const parent = parentOf(outer);
  const mayName = (wrapped: Node | null): boolean => {
    const node = wrapped && unwrap(wrapped);
    if (node?.type === "ArrayExpression") return node.elements.some(mayName);
    return !!node && (node.type === "Identifier" ? /^[A-Z]/.test(node.name) : roles.has(stringOf(node) ?? memberName(node) ?? ""));
  };
  if (parent.type === "LogicalExpression") return parent.operator !== "&&" && isCompared(parent, roles);
  if (parent.type === "MemberExpression") return /^(includes|has)$/.test(memberName(parent) ?? "") && isCompared(parent, roles);
  if (parent.type === "SwitchStatement") return parent.cases.some(({ test }) => mayName(test));
  if (parent.type === "BinaryExpression") return /^[!=]=/.test(parent.operator) && [parent.left, parent.right].some(mayName);
  if (parent.type !== "CallExpression") return false;
  const callee = unwrap(parent.callee);
  return parent.callee === outer
    ? parent.arguments.some(mayName)
    : /^(includes|has|indexOf)$/.test(memberName(callee) ?? "") && mayName((callee as ast.MemberExpression).object);
}

/** The reads of the viewer's role, and those that may be such although the config does not say so. */
function roleReadsIn(module: Module, { expressions: configured, names: roles }: Roles): Node[] {
  const expressions = [...configured, ["user", "role"]];
  const endings = new Set(expressions.map((tail) => wordOf(tail.at(-1)!)));
  const names = [...module.allNames()].filter((name) => endings.has(name) || /^roles?$|^[a-z]\w*Roles?$/.test(name));
  return names.flatMap((name) =>
    module.named(name).flatMap((id) => {
      const named = readAt(id);
      const read = named && isCallee(named) && endings.has(name) ? parentOf(rewrap(named)) : named;
      return read && (isCompared(read, roles) || (endings.has(name) && isRoleExpression(read, module, expressions))) ? read : [];
    }),
  );
}

/** The places where permission values enter a module: its checks, and its reads of the viewer's role. */
export function sourcesIn(module: Module, known: KnownChecks, roles: Roles, reading: Reading): Node[] {
  const sites = sitesIn(module, known, reading).flatMap(({ node, check }) =>
    node.type === "JSXElement" ? node.openingElement : node.type !== "Property" ? node : check.kind === "object" ? node.key : [],
  );
  const handedOn = [...known.suspectsIn(module)].flatMap((word) => module.named(word).flatMap((id) => readAt(id) ?? []));
  const isCheck = (read: Node): boolean => known.named(read, "call", module, reading).some(({ effect, home }) => effect !== "none" || home);
  return [...sites, ...memberChecksIn(module, known, reading).roots.keys(), ...handedOn.filter(isCheck), ...roleReadsIn(module, roles)];
}
