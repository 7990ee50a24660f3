import { type ast, type Node, memberName, parentOf, rewrap, unwrap } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import { type Binding, declaredBy, initOf, lookup } from "../syntax/scope.ts";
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
  const { names } = trace(node, module);
  return expressions.some((tail) => endsIn(names, tail)) || !!expressionOfOwnRecord(node, module, expressions);
}

const endsIn = (names: string[][], tail: string[]): boolean => names.some((name) => endsWith(asHeld(name), tail) || endsWith(name, tail));

const conjunctsOf = (wrapped: Node): Node[] => {
  const node = unwrap(wrapped);
  return node.type === "LogicalExpression" && node.operator === "&&" ? [node.left, node.right].flatMap(conjunctsOf) : [node];
};

/** The tests that hold of a record, and what they call it: those beside a read of a callback's item, or those by which `find` picked it. */
function testsOf(record: Node): { tests: Node[]; item: Binding | undefined } {
  const binding = record.type === "Identifier" ? lookup(record.name, record) : undefined;
  if (binding?.kind === "parameter") {
    const tests: Node[] = [];
    for (let node = parentOf(record); node !== binding.declaration; node = parentOf(node))
      if (node.type === "LogicalExpression" && node.operator === "&&") tests.push(...conjunctsOf(node));
    return { tests, item: binding };
  }
  const made = unwrap(
    (binding?.declaration.type === "VariableDeclarator" && binding.declaration.id === binding.id && initOf(binding)) || record,
  );
  const [test] = made.type === "CallExpression" && memberName(unwrap(made.callee)) === "find" ? made.arguments : [];
  const [item] = test?.type === "ArrowFunctionExpression" && test.expression ? test.params : [];
  return item?.type === "Identifier"
    ? { tests: conjunctsOf((test as ast.ArrowFunctionExpression).body), item: declaredBy(item) }
    : { tests: [], item: undefined };
}

/**
 * In `members.some((one) => one.userId === session.user.id && one.role === "admin")` the item is the viewer's own record. This gives the
 * expression whose user it is matched with.
 */
export function expressionOfOwnRecord(read: Node, module: Module, expressions: string[][]): string[] | undefined {
  if (read.type !== "MemberExpression" || memberName(read) !== "role") return undefined;
  const { tests, item } = testsOf(unwrap(read.object));
  const namesItsUser = (side: Node): boolean => {
    const [root = "", ...keys] = trace(side, module).names[0]!;
    return lookup(root, side) === item && /^(user[._]?)?(id|email)$/i.test(keys.join("."));
  };
  const others = tests.flatMap((test) =>
    test.type !== "BinaryExpression" || !test.operator.startsWith("==")
      ? []
      : namesItsUser(test.left)
        ? test.right
        : namesItsUser(test.right)
          ? test.left
          : [],
  );
  return expressions.find(
    (tail) =>
      tail.length > 1 &&
      others.some((other) => ["id", "email"].some((key) => endsIn(trace(other, module).names, [...tail.slice(0, -1), key]))),
  );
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
