// Lowers the blocks of Svelte's markup to expressions. elements.ts lowers its tags.
import type { ast, Node } from "../../syntax/ast.ts";
import { arrowOf, callOf, constant, fragmentOf, identifier, inBraces, make, memberOf, pointAt, type Range } from "../../syntax/builders.ts";
import { codeOf } from "./attributes.ts";
import { lowerElement } from "./elements.ts";
import { declarationOf } from "./nodes.ts";
import type { AST } from "./source.ts";

export type Child = AST.Fragment["nodes"][number];

/** Some markup, and the constants and snippets that it declares for itself. */
export interface Scoped {
  statements: Node[];
  result: Node;
}

const returning = (argument: Node): Node => make("ReturnStatement", argument, { argument });

export const blockOf = ({ statements, result }: Scoped, range: Range): Node =>
  make("BlockStatement", range, { body: [...statements, returning(result)] });

/** A function's body. */
export const bodyOf = (scoped: Scoped, range: Range): Node => (scoped.statements.length ? blockOf(scoped, range) : scoped.result);

export const expressionOf = (scoped: Scoped, range: Range): Node =>
  scoped.statements.length ? callOf(arrowOf([], blockOf(scoped, range), range), [], range) : scoped.result;

/** Results are kept by place, so what one piece of markup is lowered to must not all have the same. */
const within = ({ start, end }: Range): Range => ({ start: start + 1, end: Math.max(start + 1, end - 1) });

export const rangeOf = (nodes: Child[], otherwise: number): Range =>
  nodes.length ? { start: nodes[0]!.start, end: nodes.at(-1)!.end } : pointAt(otherwise);

const conditional = (test: Node, consequent: Node, alternate: Node, range: Range): Node =>
  make("ConditionalExpression", range, { test, consequent, alternate });

/** It is evaluated, and shows nothing. */
const dropped = (argument: object, range: Range): Node => make("UnaryExpression", range, { operator: "void", prefix: true, argument });

export class Markup {
  readonly text: string;
  readonly comments: ast.Comment[] = [];
  /** Whether the component renders itself with `<svelte:self>`. */
  isRecursive = false;

  constructor(text: string) {
    this.text = text;
  }

  scoped(nodes: Child[], range: Range): Scoped {
    return { statements: nodes.flatMap((node) => this.declared(node)), result: fragmentOf(this.children(nodes), range) };
  }

  children(nodes: Child[]): Node[] {
    return nodes.flatMap((node) => {
      if (node.type === "Comment") this.comments.push({ type: "Block", value: node.data, start: node.start, end: node.end });
      if (node.type === "Text") return node.data.trim() ? make("JSXText", node, { value: node.data, raw: null }) : [];
      const lowered = this.shown(node);
      return lowered ? inBraces(lowered) : [];
    });
  }

  /** A snippet without parameters is its content, as the children of a tag are. With some, it is a function. */
  snippet(node: AST.SnippetBlock): Node {
    const range = { start: codeOf(node.expression).end, end: node.end };
    const content = this.scoped(node.body.nodes, within(range));
    if (!node.parameters.length) return expressionOf(content, range);
    const id = identifier(node.expression.name, pointAt(range.start));
    return make("FunctionExpression", range, {
      id,
      params: node.parameters,
      body: blockOf(content, range),
      async: false,
      generator: false,
    });
  }

  private declared(node: Child): Node[] {
    if (node.type === "ConstTag" || node.type === "DeclarationTag") return [codeOf(node.declaration)];
    if (node.type !== "SnippetBlock") return [];
    const value = this.snippet(node);
    const id = codeOf(node.expression);
    return [
      value.type === "FunctionExpression"
        ? make("FunctionDeclaration", node, { ...value, type: "FunctionDeclaration", start: node.start, id })
        : declarationOf("const", id, value, node),
    ];
  }

  private part(fragment: AST.Fragment | null | undefined, end: number): Node {
    const range = rangeOf(fragment?.nodes ?? [], end);
    return fragment ? expressionOf(this.scoped(fragment.nodes, range), { start: range.start - 1, end: range.end }) : constant(null, range);
  }

  private shown(node: Child): Node | undefined {
    switch (node.type) {
      case "ExpressionTag":
      case "HtmlTag":
        return codeOf(node.expression);
      case "RenderTag": {
        const call = node.expression.type === "ChainExpression" ? node.expression.expression : node.expression;
        return codeOf(call.arguments.length ? node.expression : call.callee);
      }
      case "IfBlock":
        return conditional(codeOf(node.test), this.part(node.consequent, node.end), this.part(node.alternate, node.end), node);
      case "EachBlock":
        return this.each(node);
      case "AwaitBlock":
        return this.awaited(node);
      case "KeyBlock":
        return fragmentOf(
          [dropped(node.expression, { start: node.start, end: codeOf(node.expression).end }), this.part(node.fragment, node.end)].map(
            inBraces,
          ),
          node,
        );
      default:
        return "attributes" in node ? lowerElement(node, this) : undefined;
    }
  }

  private each(node: AST.EachBlock): Node {
    const items = codeOf(node.expression);
    const content = this.scoped(node.body.nodes, rangeOf(node.body.nodes, items.end));
    const range = { start: items.end, end: Math.max(items.end, content.result.end) };
    const item = node.context ? codeOf(node.context) : identifier("$$item", pointAt(items.end));
    const parameters = [item, ...(node.index ? [identifier(node.index, pointAt(item.end + 1))] : [])];
    if (node.key) content.statements.push(make("ExpressionStatement", codeOf(node.key), { expression: node.key }));
    // The key alone is no reason for a block, unless it may hold a check.
    if (node.key && !this.text.slice(codeOf(node.key).start, codeOf(node.key).end).includes("(")) content.statements.pop();
    const repeated = (list: Node): Node =>
      callOf(
        { ...memberOf(list, "map", pointAt(items.end)), start: items.start, end: items.end + 1 },
        [arrowOf(parameters, bodyOf(content, range), range)],
        {
          start: items.start,
          end: range.end,
        },
      );
    if (!node.fallback) return repeated(items);
    const named = (offset: number): Node => identifier("$$items", pointAt(offset));
    const fallback = this.part(node.fallback, node.end);
    const otherwise = conditional(memberOf(named(items.end + 1), "length", items), constant(null, pointAt(node.end)), fallback, {
      start: range.end,
      end: node.end,
    });
    const result = fragmentOf([repeated(named(items.end)), otherwise].map(inBraces), within(node));
    return expressionOf({ statements: [declarationOf("const", named(items.start), items, items)], result }, node);
  }

  /** While it waits is a condition of its own. After that it is an `await` in a `try`. */
  private awaited(node: AST.AwaitBlock): Node {
    const promise = codeOf(node.expression);
    const head = { start: promise.start - 1, end: promise.end };
    const value = make("AwaitExpression", head, { argument: promise });
    const branch = (fragment: AST.Fragment | null, from: number, first: Node[]): Node => {
      const range = rangeOf(fragment?.nodes ?? [], from);
      const { statements, result } = this.scoped(fragment?.nodes ?? [], range);
      return blockOf({ statements: [...first, ...statements], result }, { start: from, end: range.end });
    };
    const bound = node.value ? codeOf(node.value) : identifier("$$value", pointAt(promise.end));
    const block = branch(node.then, head.start, [
      declarationOf("const", bound, value, { start: head.start, end: Math.max(head.end, bound.end) }),
    ]);
    const caught =
      node.catch && branch(node.catch, node.error ? codeOf(node.error).start : rangeOf(node.catch.nodes, node.end - 1).start, []);
    const handler = caught && make("CatchClause", caught, { param: node.error, body: caught });
    const attempt = make("TryStatement", within(node), { block, handler, finalizer: null });
    const settled = callOf(
      arrowOf([], handler ? make("BlockStatement", within(node), { body: [attempt] }) : block, within(node)),
      [],
      within(node),
    );
    return conditional(identifier(`$$pending ${node.start}`, pointAt(node.start)), this.part(node.pending, node.start), settled, node);
  }
}
