import { type ast, isFunction, type NameNode, type Node, unwrap } from "../../syntax/ast.ts";
import { callOf, constant, identifier, make, memberOf, pointAt, propertyOf, type Range } from "../../syntax/builders.ts";
import { childrenOf } from "../../syntax/children.ts";
import { namesIn } from "../../syntax/scope.ts";
import { declarationOf, eachNode, reactiveReads, replace, subscriptions } from "./nodes.ts";

const isName = (node: Node): node is NameNode => node.type === "Identifier" || node.type === "JSXIdentifier";

/** The names with a `$` that read a store. A callback may call its parameter so too, as in `derived(user, ($user) => …)`. */
function storeReadsIn(root: Node, declared: Set<string>): Set<NameNode> {
  const reads = new Set<NameNode>();
  const visit = (node: Node, hidden: string[]): void => {
    if (isName(node) && node.name.startsWith("$") && declared.has(node.name.slice(1)) && !hidden.includes(node.name)) reads.add(node);
    const own = isFunction(node) ? node.params.flatMap((parameter) => [...namesIn(parameter)].map(({ name }) => name)) : [];
    const inner = own.length ? [...hidden, ...own] : hidden;
    for (const [child, key] of childrenOf(node))
      if ((key !== "property" && key !== "key") || ("computed" in node && node.computed)) visit(child, inner);
  };
  visit(root, []);
  return reads;
}

/** A store's variable, and the members beneath it that lead to a target. */
function pathOf(wrapped: Node): { root: Node; members: ast.MemberExpression[] } {
  const node = unwrap(wrapped);
  if (node.type !== "MemberExpression") return { root: node, members: [] };
  const { root, members } = pathOf(node.object);
  return { root, members: [...members, node] };
}

/** `$form.name = value` is `form.set({ ...$form, name: value })`. */
function lowerWrite(write: ast.AssignmentExpression | ast.UpdateExpression, reads: Set<NameNode>): void {
  const target = write.type === "AssignmentExpression" ? write.left : write.argument;
  const { root, members } = pathOf(target);
  if (!isName(root) || !reads.has(root)) return;
  const written = write.type === "AssignmentExpression" ? write.right : make("Literal", pointAt(write.end), { value: 1 });
  const operator = write.operator.slice(0, -1);
  const value = !operator
    ? written
    : make(/^(&&|\|\||\?\?)$/.test(operator) ? "LogicalExpression" : "BinaryExpression", write, { operator, left: target, right: written });
  const keyOf = ({ computed, property }: ast.MemberExpression): Node =>
    !computed ? constant((property as NameNode).name, property) : operator ? structuredClone(property) : property;
  const whole = members.reduceRight((inner, member) => {
    const old = make("SpreadElement", member.object, { argument: structuredClone(member.object) });
    const range: Range = { start: member.object.end, end: write.end };
    return make("ObjectExpression", range, { properties: [old, propertyOf(keyOf(member), inner, range)] });
  }, value);
  replace(write, callOf(memberOf(identifier(root.name.slice(1), pointAt(root.start)), "set", pointAt(root.start)), [whole], write));
}

/** Declares each `$name` that some code reads, and turns the writes to one into calls of its store. `declared` are the component's names. */
export function lowerSubscriptions(root: Node, declared: Set<string>): Node[] {
  const reads = storeReadsIn(root, declared);
  if (!reads.size) return [];
  eachNode(root, (node) => void ((node.type === "AssignmentExpression" || node.type === "UpdateExpression") && lowerWrite(node, reads)));
  const first = new Map([...reads].reverse().map((read) => [read.name, read]));
  return [...first.values()].map(({ name, start }) => {
    // Each has a place of its own, since results are kept by place.
    const store = identifier(name.slice(1), pointAt(start + 1));
    const content = memberOf(store, "subscribe", { start: start + 1, end: start + 2 });
    reactiveReads.add(store);
    subscriptions.add(content);
    return declarationOf("const", identifier(name, { start, end: start + 1 }), content, { start, end: start + 2 });
  });
}
