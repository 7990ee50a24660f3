import { isRelative } from "../../files/resolve/aliases.ts";
import { dirname, join, resolvePath } from "../../files/paths.ts";
import { type ast, isFunction, lastName, memberName, nameOfKey, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { type Binding, initOf, keysTo, lookup, requiredBy } from "../../syntax/scope.ts";

/** An expression, with the arguments of the calls that led to it. */
export interface Expression {
  node: Node;
  module: Module;
  given?: Map<Node, Expression>;
}

/** A config is short, so anything longer refers to itself. */
const MAX_STEPS = 20_000;
const MAX_DEPTH = 50;
const MAX_TEXT = 4_096;

/**
 * Works out the paths in a build tool's config. The evaluator cannot, since it needs the imports that these paths decide.
 * What is not known is undefined.
 */
export class ConfigValues {
  private readonly cwd: string;
  private readonly load: (specifier: string, from: string) => Module | undefined;
  private steps = 0;
  private depth = 0;

  constructor(cwd: string, load: (specifier: string, from: string) => Module | undefined) {
    this.cwd = cwd;
    this.load = load;
  }

  /** The expression behind names, members, imports and calls of the config's own functions. */
  follow(expression: Expression): Expression {
    const own = { ...expression, node: unwrap(expression.node) };
    return (
      this.within(() => {
        const next = this.behind(own);
        return next && this.follow(next);
      }) ?? own
    );
  }

  /** An object's entries, those of its spreads too. */
  entries(expression: Expression): [key: string, value: Expression][] {
    const object = this.follow(expression);
    if (object.node.type !== "ObjectExpression") return [];
    return object.node.properties.flatMap((part): [string, Expression][] => {
      if (part.type === "SpreadElement") return this.within(() => this.entries({ ...object, node: part.argument })) ?? [];
      const key = part.computed ? this.text({ ...object, node: part.key }) : nameOfKey(part.key, false);
      return key === undefined ? [] : [[key, { ...object, node: part.value }]];
    });
  }

  member(object: Expression, name: string | undefined): Expression | undefined {
    return this.entries(object).findLast(([key]) => key === name)?.[1];
  }

  /** A list's items, or else the one value. */
  items(expression: Expression): Expression[] {
    const list = this.follow(expression);
    if (list.node.type !== "ArrayExpression") return [list];
    return list.node.elements.flatMap((node) => {
      if (node?.type === "SpreadElement") return this.within(() => this.items({ ...list, node: node.argument })) ?? [];
      return node ? { ...list, node } : [];
    });
  }

  text(expression: Expression | undefined): string | undefined {
    const text = expression && this.within(() => this.textOf(this.follow(expression)));
    return text !== undefined && text.length > MAX_TEXT ? undefined : text;
  }

  private within<T>(work: () => T): T | undefined {
    if (++this.steps > MAX_STEPS || this.depth > MAX_DEPTH) return undefined;
    this.depth++;
    const result = work();
    this.depth--;
    return result;
  }

  private behind(expression: Expression): Expression | undefined {
    const { node, module } = expression;
    if (node.type === "Identifier") return this.valueOf(lookup(node.name, node), expression);
    if (node.type === "MemberExpression") {
      const owner = node.object.type === "Identifier" ? lookup(node.object.name, node)?.import : undefined;
      const exported = owner?.name === "*" ? this.exported(owner.specifier, memberName(node) ?? "", module) : undefined;
      return exported ?? this.member({ ...expression, node: node.object }, memberName(node));
    }
    if (node.type !== "CallExpression") return undefined;
    const required = requiredBy(node);
    if (required) return this.exported(required, "default", module);
    const callee = this.follow({ ...expression, node: node.callee });
    const body = isFunction(callee.node) ? callee.node.body : undefined;
    const result = body?.type === "BlockStatement" ? body.body.find((part) => part.type === "ReturnStatement")?.argument : body;
    if (!result) return undefined;
    const given = node.arguments.map((argument, index) => [
      (callee.node as ast.Function).params[index]!,
      { ...expression, node: argument },
    ]);
    return { ...callee, node: result, given: new Map(given as [Node, Expression][]) };
  }

  private valueOf(binding: Binding | undefined, expression: Expression): Expression | undefined {
    if (!binding) return undefined;
    const { import: taken, declaration, id } = binding;
    if (taken) return this.exported(taken.specifier, taken.name === "*" ? "default" : taken.name, expression.module);
    if (binding.kind === "parameter") return expression.given?.get(id);
    if (isFunction(declaration)) return { ...expression, node: declaration };
    const init = initOf(binding) ?? (declaration.type === "VariableDeclarator" ? declaration.init : undefined);
    return keysTo(id).reduce<Expression | undefined>(
      (owner, key) => owner && this.member(owner, key),
      init ? { ...expression, node: init } : undefined,
    );
  }

  private exported(specifier: string, name: string, from: Module): Expression | undefined {
    const module = isRelative(specifier) ? this.load(specifier, from.file) : undefined;
    const entry = module?.exports.named.get(name);
    if (!module || !entry || "specifier" in entry) return undefined;
    return "node" in entry
      ? { module, node: entry.node }
      : this.valueOf(lookup(entry.local, module.program), { module, node: module.program });
  }

  private textOf(expression: Expression): string | undefined {
    const { node, module } = expression;
    const all = (nodes: Node[]): string[] | undefined => {
      const texts = nodes.map((part) => this.text({ ...expression, node: part }));
      return texts.every((text) => text !== undefined) ? texts : undefined;
    };
    const name = lastName(node);
    switch (node.type) {
      case "TemplateLiteral":
        return all(node.expressions)?.reduce(
          (text, part, index) => text + part + node.quasis[index + 1]!.value.cooked,
          node.quasis[0]!.value.cooked ?? "",
        );
      case "BinaryExpression":
        return node.operator === "+" ? all([node.left, node.right])?.join("") : undefined;
      case "Identifier":
        return name === "__dirname" ? dirname(module.file) : name === "__filename" ? module.file : undefined;
      case "MemberExpression":
        // A file's URL is taken for its path.
        if (node.object.type === "MetaProperty") return name === "dirname" || name === "dir" ? dirname(module.file) : module.file;
        return name === "pathname" || name === "href" ? all([node.object])?.[0] : undefined;
      case "CallExpression":
      case "NewExpression": {
        const args = all(node.arguments);
        return args && this.call(unwrap(node.callee), args, module);
      }
      default:
        return stringOf(node);
    }
  }

  /** The functions of Node that make paths. */
  private call(callee: Node, args: string[], module: Module): string | undefined {
    const [first = "", second] = args;
    const imported = callee.type === "Identifier" ? lookup(callee.name, callee)?.import?.name : undefined;
    switch (imported ?? lastName(callee)) {
      case "resolve":
        if (callee.type !== "MemberExpression" || !/^(require|import\.meta)$/.test(module.source(callee.object)))
          return args.reduce(resolvePath, this.cwd);
        return isRelative(first) ? join(dirname(module.file), first) : first;
      case "join":
        return join(...args);
      case "dirname":
        return dirname(first);
      case "cwd":
        return this.cwd;
      case "URL":
        return second === undefined ? first : resolvePath(second.endsWith("/") ? second : dirname(second), first);
      case "fileURLToPath":
      case "normalize":
      case "normalizePath":
      case "realpathSync":
        return first;
      default:
        return undefined;
    }
  }
}
