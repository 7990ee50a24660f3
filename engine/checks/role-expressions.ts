import { type ast, type Node, memberName, parentOf, rewrap, unwrap } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import { lookup } from "../syntax/scope.ts";
import { endsWith, trace } from "../syntax/trace.ts";

/** Whether an expression holds the current user's role. */
export function isRoleExpression(wrapped: Node, module: Module, expressions: string[][]): boolean {
  const node = unwrap(wrapped);
  if (node.type === "LogicalExpression") return node.operator !== "&&" && isRoleExpression(node.left, module, expressions);
  if (node.type !== "Identifier" && node.type !== "MemberExpression" && node.type !== "CallExpression") return false;
  const declaration = node.type === "Identifier" ? lookup(node.name, node)?.declaration : undefined;
  const init =
    declaration?.type === "VariableDeclarator" && declaration.id.type === "Identifier" && declaration.init && unwrap(declaration.init);
  if (init && init.type === "LogicalExpression" && init.end <= node.start) return isRoleExpression(init, module, expressions);
  return trace(node, module).names.some((name) => expressions.some((tail) => endsWith(asHeld(name), tail) || endsWith(name, tail)));
}

/** `useSession().data.user.role` and `getSession().user.role` read as what those calls return, a Vue ref as its value, and `$user` and `user$` as `user`. */
export const asHeld = (name: string[]): string[] =>
  name
    .map((part) => part.replace(/(?<=\w)\$(?=\(|$)/, ""))
    .filter((part, index) => part !== "value" || !index || index === name.length - 1)
    .map((part) =>
      part.endsWith("()")
        ? part.slice(0, -2).replace(/^(?:use|get)(?:Server)?([A-Z])/, (_, first: string) => first.toLowerCase())
        : part.replace(/^\$(?=\w)/, ""),
    );

/** Whether an expression's name says that it holds several roles. */
export const holdsRoleList = (tail: string[]): boolean => /roles(\(\))?$/i.test(tail.at(-1)!);

/** Whether a role is used as a list, whatever it is called. */
export function isSearched(node: Node): boolean {
  const outer = rewrap(node);
  const parent = parentOf(outer);
  if (parent.type === "LogicalExpression") return parent.left === outer && parent.right.type === "ArrayExpression";
  return parent.type === "MemberExpression" && parent.object === outer && /^(some|every|includes)$/.test(memberName(parent) ?? "");
}

/** A place where the current user's role is held against names. */
export interface RoleComparison {
  node: Node;
  /** The side that holds the role. */
  role: Node;
  names: Node[];
}

export function roleComparisonsIn(module: Module, expressions: string[][]): RoleComparison[] {
  const isRole = (node: Node | undefined): boolean => !!node && isRoleExpression(node, module, expressions);
  const compared = module.comparisons.flatMap((node): RoleComparison[] => {
    if (node.type === "SwitchStatement")
      return isRole(node.discriminant) ? [{ node, role: node.discriminant, names: node.cases.flatMap(({ test }) => test ?? []) }] : [];
    return isRole(node.left)
      ? [{ node, role: node.left, names: [node.right] }]
      : isRole(node.right)
        ? [{ node, role: node.right, names: [node.left] }]
        : [];
  });
  const listed = module.calls.flatMap((node): RoleComparison[] => {
    const callee = unwrap(node.callee);
    const searched = /^(includes|has|indexOf)$/.test(memberName(callee) ?? "") ? (callee as ast.StaticMemberExpression).object : undefined;
    // A user may have a list of roles.
    if (isRole(searched) && node.arguments[0]) return [{ node, role: searched!, names: [node.arguments[0]] }];
    const list = searched && isRole(node.arguments[0]) ? unwrap(searched) : undefined;
    return list
      ? [{ node, role: node.arguments[0]!, names: list.type === "ArrayExpression" ? list.elements.flatMap((item) => item ?? []) : [list] }]
      : [];
  });
  return [...compared, ...listed];
}
