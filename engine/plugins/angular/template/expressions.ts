import { pascalCase } from "../../../base/wording.ts";
import type { Node } from "../../../syntax/ast.ts";
import { arrowOf, callOf, constant, identifier, make, memberOf, pointAt, propertyOf, type Range } from "../../../syntax/builders.ts";
import { injections, PACKAGES, SELF } from "../nodes.ts";
import { compiler, type ng } from "./parser.ts";
import type { Found, Scope } from "./scope.ts";

export function constOf(name: string, init: Node, range: Range = init): Node {
  const declarations = [make("VariableDeclarator", range, { id: identifier(name, pointAt(range.start)), init })];
  return make("VariableDeclaration", range, { kind: "const", declarations });
}

export function injectionOf(token: Node, range: Range): Node {
  const node = make("NewExpression", range, { callee: token, arguments: [] });
  injections.add(node);
  return node;
}

export const binaryOf = (operator: string, left: Node, right: Node, range: Range): Node =>
  make(
    /^(&&|\|\||\?\?)$/.test(operator) ? "LogicalExpression" : /^[^=!<>]*=$/.test(operator) ? "AssignmentExpression" : "BinaryExpression",
    range,
    {
      operator,
      left,
      right,
    },
  );

export const objectOf = (entries: [key: string, value: Node][], range: Range): Node =>
  make("ObjectExpression", range, {
    properties: entries.map(([key, value]) => propertyOf(constant(key, pointAt(value.start)), value, value)),
  });

/** A variable of a template. */
export interface Local {
  isTemplate?: boolean;
  isRead?: boolean;
}

/** Turns Angular's expressions into JavaScript's. A name is a variable of the template, or else a member of the component. */
export class Expressions {
  readonly text: string;
  readonly scope: Scope;
  private readonly locals: Map<string, Local>[] = [];
  private readonly pipes = new Set<string>();
  private readonly tags = new Map<string, string>();
  /** In a class's own code, as for a host binding, `this` needs no variable. */
  private readonly isInClass: boolean;

  constructor(text: string, scope: Scope, isInClass = false) {
    this.text = text;
    this.scope = scope;
    this.isInClass = isInClass;
  }

  within<T>(locals: Map<string, Local>, lower: () => T): T {
    this.locals.push(locals);
    const lowered = lower();
    this.locals.pop();
    return lowered;
  }

  local(name: string): Local | undefined {
    return this.locals.findLast((locals) => locals.has(name))?.get(name);
  }

  /** The template that an expression names, if that is all it does. */
  isTemplate(wrapped: ng.AST): boolean {
    const node = wrapped instanceof compiler().ASTWithSource ? wrapped.ast : wrapped;
    return node instanceof compiler().PropertyRead && !!this.local(node.name)?.isTemplate;
  }

  /** A call of one of the functions that stand for what Angular does. */
  helper(name: string, args: Node[], range: Range): Node {
    return callOf(identifier(this.scope.fromPackage(PACKAGES, name), pointAt(range.start)), args, range);
  }

  /** A component goes by its selector, so that the config can list it as an `element`. */
  tagFor(component: Found, tag: string): string {
    const [name, local] = [pascalCase(tag), this.scope.nameOf(component)];
    if (!component.words.includes(tag) || name === local || (this.tags.get(name) ?? local) !== local) return local;
    this.tags.set(name, local);
    return name;
  }

  /** The tags and the pipes. A pipe is a function of its name, so that the config can list it as a `call`. */
  declarations(at: Range): Node[] {
    const tags = [...this.tags].map(([name, local]) => constOf(name, identifier(local, at)));
    const pipes = [...this.pipes].map((name) => {
      const own = this.scope.declaredAs(name).find(({ kind, selector }) => kind === "Pipe" && selector === name);
      if (!own) return constOf(name, identifier(this.scope.fromPackage(`${PACKAGES}pipes`, name), at));
      return constOf(name, memberOf(injectionOf(identifier(this.scope.nameOf(own), at), at), "transform", at));
    });
    return [...tags, ...pipes];
  }

  piped(name: string, args: Node[], range: Range, nameRange = pointAt(range.end)): Node {
    this.pipes.add(name);
    return callOf(identifier(name, nameRange), args, range);
  }

  handler(body: () => Node, range: Range): Node {
    return arrowOf([identifier("$event", pointAt(range.start))], this.within(new Map([["$event", {}]]), body), range);
  }

  value(node: ng.AST): Node {
    const c = compiler();
    const range = { start: node.sourceSpan.start, end: node.sourceSpan.end };
    const all = (parts: ng.AST[]): Node[] => parts.map((part) => this.value(part));
    const unary = (operator: string, argument: ng.AST): Node =>
      make("UnaryExpression", range, { operator, prefix: true, argument: this.value(argument) });
    if (node instanceof c.ASTWithSource) return this.value(node.ast);
    if (node instanceof c.ParenthesizedExpression || node instanceof c.NonNullAssert) return this.value(node.expression);
    if (node instanceof c.ThisReceiver || node instanceof c.ImplicitReceiver)
      return this.isInClass ? make("ThisExpression", pointAt(range.start)) : identifier(SELF, pointAt(range.start));
    if (node instanceof c.LiteralPrimitive && node.value !== undefined) return this.literal(node.value, range);
    if (node instanceof c.PropertyRead || node instanceof c.SafePropertyRead) return this.member(node, range);
    if (node instanceof c.KeyedRead || node instanceof c.SafeKeyedRead)
      return make("MemberExpression", range, {
        object: this.value(node.receiver),
        property: this.value(node.key),
        computed: true,
        optional: false,
      });
    if (node instanceof c.Call || node instanceof c.SafeCall) {
      const isCast = node.receiver instanceof c.PropertyRead && node.receiver.name === "$any" && node.args.length === 1;
      return isCast ? this.value(node.args[0]!) : callOf(this.value(node.receiver), all(node.args), range);
    }
    if (node instanceof c.BindingPipe) return this.piped(node.name, all([node.exp, ...node.args]), range, { ...node.nameSpan });
    if (node instanceof c.Unary) return unary(node.operator, node.expr);
    if (node instanceof c.PrefixNot) return unary("!", node.expression);
    if (node instanceof c.TypeofExpression) return unary("typeof", node.expression);
    if (node instanceof c.VoidExpression) return unary("void", node.expression);
    if (node instanceof c.Binary) return binaryOf(node.operation, this.value(node.left), this.value(node.right), range);
    if (node instanceof c.Conditional) {
      const [test, consequent, alternate] = all([node.condition, node.trueExp, node.falseExp]);
      return make("ConditionalExpression", range, { test, consequent, alternate });
    }
    if (node instanceof c.Chain) {
      const body = all(node.expressions).map((expression) => make("ExpressionStatement", expression, { expression }));
      return make("BlockStatement", range, { body });
    }
    if (node instanceof c.LiteralArray) return make("ArrayExpression", range, { elements: all(node.expressions) });
    if (node instanceof c.SpreadElement) return make("SpreadElement", range, { argument: this.value(node.expression) });
    if (node instanceof c.LiteralMap)
      return make("ObjectExpression", range, {
        properties: all(node.values).map((value, index) => this.property(node.keys[index]!, value)),
      });
    if (node instanceof c.Interpolation) return joined(node.strings, all(node.expressions), range);
    if (node instanceof c.TemplateLiteral)
      return joined(
        node.elements.map(({ text }) => text),
        all(node.expressions),
        range,
      );
    if (node instanceof c.TaggedTemplateLiteral)
      return make("TaggedTemplateExpression", range, { tag: this.value(node.tag), quasi: this.value(node.template) });
    if (node instanceof c.RegularExpressionLiteral)
      return make("Literal", range, { value: null, regex: { pattern: node.body, flags: node.flags ?? "" } });
    if (!(node instanceof c.ArrowFunction)) return identifier("undefined", range);
    const body = this.within(new Map(node.parameters.map(({ name }) => [name, {}])), () => this.value(node.body));
    return arrowOf(
      node.parameters.map(({ name }) => identifier(name, pointAt(range.start))),
      body,
      range,
    );
  }

  private member({ receiver, name, nameSpan }: ng.PropertyRead | ng.SafePropertyRead, range: Range): Node {
    const c = compiler();
    const local = receiver instanceof c.ImplicitReceiver && !(receiver instanceof c.ThisReceiver) ? this.local(name) : undefined;
    if (local) local.isRead = true;
    if (local) return identifier(name, range);
    const object = this.value(receiver);
    if (object.start === object.end) Object.assign(object, pointAt(range.start));
    return make("MemberExpression", range, { object, property: identifier(name, nameSpan), computed: false, optional: false });
  }

  /** The parser counts offsets in an attribute after its entities and line ends are decoded, so a string may stand further on. */
  private literal(value: string | number | boolean | null, range: Range): Node {
    const isInPlace = typeof value !== "string" || this.text.slice(range.start + 1, range.end - 1) === value;
    const found = isInPlace ? -1 : this.text.slice(range.start, range.end + MAX_SHIFT).indexOf(value);
    const start = range.start + found - 1;
    return make("Literal", found > 0 ? { start, end: start + String(value).length + 2 } : range, { value, raw: null });
  }

  private property(key: ng.LiteralMapKey, value: Node): Node {
    const range = { start: Math.min(key.sourceSpan.start, value.start), end: value.end };
    if (key.kind === "spread") return make("SpreadElement", range, { argument: value });
    const written = key.quoted ? constant(key.key, key.sourceSpan) : identifier(key.key, key.sourceSpan);
    return { ...propertyOf(written, value, range), computed: false } as Node;
  }
}

const MAX_SHIFT = 200;

export function joined(texts: string[], expressions: Node[], range: Range): Node {
  if (expressions.length === 1 && !texts.join("")) return expressions[0]!;
  const quasis = texts.map((text, index) =>
    make("TemplateElement", range, { value: { cooked: text, raw: text }, tail: index === expressions.length }),
  );
  return make("TemplateLiteral", range, { quasis, expressions });
}
