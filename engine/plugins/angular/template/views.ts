import type { Node } from "../../../syntax/ast.ts";
import {
  arrowOf,
  callOf,
  constant,
  fragmentOf,
  identifier,
  inBraces,
  make,
  memberOf,
  pointAt,
  type Range,
} from "../../../syntax/builders.ts";
import { queried } from "../nodes.ts";
import { OPENS } from "./attributes.ts";
import { lowerBlock } from "./blocks.ts";
import { lowerElement, type Marks } from "./elements.ts";
import { constOf, type Expressions, type Local } from "./expressions.ts";
import { compiler, type ng, rangeOf } from "./parser.ts";
import { isStructural, lowerStructural, lowerTemplateFunction } from "./structural.ts";

/** The part of a template that is made and removed as a whole. Its references and `@let`s are seen throughout it. */
export interface View {
  code: Expressions;
  /** The references that the class asks for. */
  queries: Set<string>;
  statements: Node[];
  /** Work that must know which references are read. */
  afterwards: (() => void)[];
  /** The references to menus that some trigger opens. */
  menus: Set<string>;
  /** The value of the nearest `ngSwitch`, and the cases that it has. */
  switched?: { subject: ng.AST; cases: ng.AST[] };
  /** The lists that say which columns of the nearest table are shown. */
  columns?: ng.AST[];
  /** What hides its one row of a kind: `Header`, `Footer`, or that of the data, which has no name. */
  hidesRow?(kind: string): ng.AST | undefined;
}

export const nothingAt = ({ end }: Range): Node => constant(null, pointAt(end));

export const conditionalOf = (test: Node, consequent: Node, alternate: Node, range: Range): Node =>
  make("ConditionalExpression", range, { test, consequent, alternate });

export const blockOf = (statements: Node[], result: Node, range: Range): Node =>
  make("BlockStatement", range, { body: [...statements, make("ReturnStatement", result, { argument: result })] });

/** An expression with variables of its own. */
export const scoped = (statements: Node[], result: Node, range: Range): Node =>
  statements.length ? callOf(arrowOf([], blockOf(statements, result, range), range), [], range) : result;

/** The nodes of a view, without those of the views within it. */
export function* nodesOfView(nodes: ng.TmplAstNode[]): Generator<ng.TmplAstNode> {
  for (const node of nodes) {
    yield node;
    if (node instanceof compiler().TmplAstElement || node instanceof compiler().TmplAstContent) yield* nodesOfView(node.children);
  }
}

function localsOf(nodes: ng.TmplAstNode[]): [string, Local][] {
  const c = compiler();
  return [...nodesOfView(nodes)].flatMap((node): [string, Local][] => {
    if (node instanceof c.TmplAstLetDeclaration) return [[node.name, {}]];
    const isTemplate = node instanceof c.TmplAstTemplate;
    return isTemplate || node instanceof c.TmplAstElement ? node.references.map(({ name }) => [name, { isTemplate }]) : [];
  });
}

export type Variable = [name: string, value: Node];

/** A view's declarations, and what it shows. */
export function partsOfView(
  nodes: ng.TmplAstNode[],
  variables: Variable[],
  outer: View,
  lower: (view: View) => Node,
): { statements: Node[]; result: Node } {
  const view: View = { ...outer, statements: variables.map(([name, value]) => constOf(name, value)), afterwards: [] };
  const locals = new Map([...variables.map(([name]): [string, Local] => [name, {}]), ...localsOf(nodes)]);
  return view.code.within(locals, () => {
    const result = lower(view);
    for (const work of view.afterwards) work();
    return { statements: view.statements, result };
  });
}

export function lowerView(nodes: ng.TmplAstNode[], variables: Variable[], range: Range, outer: View): Node {
  const { statements, result } = partsOfView(nodes, variables, outer, (view) => fragmentOf(lowerChildren(nodes, view), range));
  return scoped(statements, result, range);
}

/** Declares the references of a node. */
export function declare(written: ng.TmplAstReference[], value: Node, view: View): Node[] {
  return written.map(({ name, sourceSpan }, index) => {
    const at = rangeOf(sourceSpan);
    const declaration = index
      ? constOf(name, identifier(written[0]!.name, at))
      : constOf(name, value, { start: Math.min(at.start, value.start), end: value.end });
    view.statements.push(declaration);
    if (view.queries.has(name)) {
      const expression = identifier(name, at);
      queried.add(expression);
      view.statements.push(make("ExpressionStatement", at, { expression }));
    }
    return declaration;
  });
}

/** An `ng-template` is shown where its reference leads. One that nothing reads is there for the component around it. */
function lowerDeclared(node: ng.TmplAstTemplate, view: View): Node {
  const [content, range] = [lowerTemplateFunction(node, view), rangeOf(node.sourceSpan)];
  if (!node.references.length) return content;
  declare(node.references, content, view);
  const inPlace = identifier(node.references[0]!.name, pointAt(range.end));
  view.afterwards.push(() => {
    const isTaken = node.references.some(({ name }) => view.code.local(name)!.isRead || view.queries.has(name));
    if (isTaken) Object.assign(inPlace, { name: "undefined" });
  });
  return inPlace;
}

export function menusIn(text: string): Set<string> {
  const bindings = [...text.matchAll(/\[(\w+)\]\s*=\s*["']\s*([\w$]+)\s*["']/g)];
  return new Set(bindings.flatMap(([, attribute, name]) => (OPENS.test(attribute!) ? name! : [])));
}

function lowerText(node: ng.TmplAstBoundText, code: Expressions): Node[] {
  const { strings, expressions } = (node.value as ng.ASTWithSource).ast as ng.Interpolation;
  const values = expressions.map((expression) => code.value(expression));
  return strings.flatMap((value, index) => {
    const at = pointAt(values[index - 1]?.end ?? node.sourceSpan.start.offset);
    return [...(value.trim() ? [make("JSXText", at, { value, raw: null })] : []), ...values.slice(index, index + 1)];
  });
}

export function lowerNode(node: ng.TmplAstNode, view: View, marks?: Marks): Node[] {
  const [c, { code }] = [compiler(), view];
  if (node instanceof c.TmplAstText)
    return node.value.trim() ? [make("JSXText", rangeOf(node.sourceSpan), { value: node.value, raw: null })] : [];
  if (node instanceof c.TmplAstBoundText) return lowerText(node, code);
  if (node instanceof c.TmplAstIcu)
    return [...Object.values(node.vars), ...Object.values(node.placeholders)].flatMap((part) => lowerNode(part, view));
  if (node instanceof c.TmplAstTemplate) return isStructural(node) ? lowerStructural(node, view) : [lowerDeclared(node, view)];
  if (node instanceof c.TmplAstElement || node instanceof c.TmplAstContent) return lowerElement(node, view, marks);
  if (!(node instanceof c.TmplAstLetDeclaration)) return lowerBlock(node, view);
  view.statements.push(constOf(node.name, code.value(node.value), rangeOf(node.sourceSpan)));
  return [];
}

export const asChild = (node: Node): Node => (node.type === "JSXText" || node.type === "JSXFragment" ? node : inBraces(node));

export const lowerChildren = (nodes: ng.TmplAstNode[], view: View): Node[] => nodes.flatMap((node) => lowerNode(node, view)).map(asChild);

/** `items.map(…)`. The variables other than the item and its index are data. */
export function repeated(items: Node, item: string, body: { statements: Node[]; result: Node }, range: Range): Node {
  const at = pointAt(range.start);
  const callback = arrowOf([identifier(item, at), identifier(INDEX, at)], blockOf(body.statements, body.result, range), range);
  return callOf(memberOf(items, "map", pointAt(items.end)), [callback], range);
}

export const INDEX = "$position";

/** What a loop tells of an item's place. */
export const placeInLoop = (fact: string, range: Range, code: Expressions): Node =>
  /^\$?index$/.test(fact) ? identifier(INDEX, range) : code.helper("place", [constant(fact, range), identifier(INDEX, range)], range);
