import { type ast, type FunctionNode, isClass, isFunction, lastName, nameOfKey, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import { identifier, make, pointAt, type Range } from "../../syntax/builders.ts";
import { childrenOf } from "../../syntax/children.ts";
import type { Neighbours } from "../../syntax/language.ts";
import { parseScript, type Syntax } from "../../syntax/parse.ts";
import { queriedIn } from "./declarations.ts";
import { decorated, injections, TEMPLATE } from "./nodes.ts";
import { constOf, Expressions, injectionOf } from "./template/expressions.ts";
import { emptyTemplate, lowerTemplate, templateFunction } from "./template/index.ts";
import { parseBinding } from "./template/parser.ts";
import { Scope } from "./template/scope.ts";
import { blockOf, nothingAt } from "./template/views.ts";

type Decorable = Node & { decorators?: ast.Decorator[]; typeAnnotation?: ast.TSTypeAnnotation | null };

/** What Angular calls a callee, whatever it was imported as. */
type NameOf = (callee: Node) => string | undefined;

function namesOfCore({ body }: ast.Program): NameOf {
  const specifiers = body.flatMap((part) =>
    part.type === "ImportDeclaration" && part.source.value === "@angular/core" ? part.specifiers : [],
  );
  const names = new Map(specifiers.map((one) => [one.local.name, one.type === "ImportSpecifier" ? nameOfKey(one.imported, false) : "*"]));
  return (callee) =>
    callee.type === "MemberExpression" && names.get(lastName(callee.object) ?? "") === "*"
      ? lastName(callee)
      : callee.type === "Identifier"
        ? names.get(callee.name)
        : undefined;
}

export const decoratorsOf = (node: Node): ast.CallExpression[] =>
  ((node as Decorable).decorators ?? []).flatMap(({ expression }) => (expression.type === "CallExpression" ? expression : []));

export function optionIn(options: Node | undefined, key: string): Node | undefined {
  const part =
    options?.type === "ObjectExpression"
      ? options.properties.findLast((one) => one.type === "Property" && nameOfKey(one.key, one.computed) === key)
      : undefined;
  return part && unwrap((part as ast.ObjectProperty).value);
}

/** `forwardRef(() => Token)` is the token. */
function tokenIn(given: Node): Node {
  const [inner] = given.type === "CallExpression" && lastName(given.callee) === "forwardRef" ? given.arguments : [];
  return inner && isFunction(inner) && inner.body && inner.body.type !== "BlockStatement" ? inner.body : given;
}

function lowerInjectCalls(node: Node, nameOf: NameOf): void {
  for (const [child] of childrenOf(node)) lowerInjectCalls(child, nameOf);
  if (node.type !== "CallExpression" || !node.arguments[0]) return;
  const { callee } = node;
  const asksInjector = callee.type === "MemberExpression" && lastName(callee) === "get" && /injector$/i.test(lastName(callee.object) ?? "");
  if (nameOf(callee) !== "inject" && !asksInjector) return;
  injections.add(Object.assign(node, { type: "NewExpression", callee: tokenIn(node.arguments[0]), arguments: [] }));
}

/** Each parameter becomes a variable, and where it is declared as one, a field too. */
function lowerConstructor(owner: ast.Class): void {
  const fn = owner.body.body.findLast(
    (part): part is ast.MethodDefinition => part.type === "MethodDefinition" && part.kind === "constructor",
  )?.value;
  if (!fn?.body) return;
  const kept = fn.params.filter((written: Decorable) => {
    const parameter: Decorable = written.type === "TSParameterProperty" ? written.parameter : written;
    const type = parameter.typeAnnotation?.typeAnnotation;
    const named = [written, parameter].flatMap(decoratorsOf).find(({ callee }) => lastName(callee) === "Inject")?.arguments[0];
    const token = named
      ? tokenIn(named)
      : type?.type === "TSTypeReference" && type.typeName.type === "Identifier"
        ? type.typeName
        : undefined;
    if (!token || parameter.type !== "Identifier") return true;
    const injection = (): Node => injectionOf(structuredClone(token), token);
    fn.body!.body.unshift(constOf(parameter.name, injection(), parameter) as ast.Statement);
    const field = {
      key: identifier(parameter.name, pointAt(parameter.start)),
      value: injection(),
      computed: false,
      static: false,
      decorators: [],
    };
    if (written !== parameter) owner.body.body.unshift(make("PropertyDefinition", written, field));
    return false;
  });
  if (kept.length < fn.params.length) Object.assign(fn, { params: kept, body: { ...fn.body, start: fn.start } });
}

/** The text with what a string escapes or leaves open made into spaces, so that the template in it keeps its offsets. */
function unescaped(text: string, literal: Node): string {
  let quotes = 0;
  const blank = (from: string): string => from.replace(/[^\n]/g, " ");
  const holes = literal.type === "TemplateLiteral" ? (literal.expressions as Node[]) : [];
  const filled = holes.reduce((whole, hole) => {
    const [start, end] = [whole.lastIndexOf("${", hole.start), whole.indexOf("}", hole.end) + 1];
    return whole.slice(0, start) + blank(whole.slice(start, end)) + whole.slice(end);
  }, text);
  const inside = filled
    .slice(literal.start, literal.end)
    .replace(/\\([^])/g, (escape, mark: string) =>
      /["'`]/.test(mark) ? (quotes++ % 2 ? `${mark} ` : ` ${mark}`) : mark === "$" ? " $" : blank(escape),
    );
  return filled.slice(0, literal.start) + inside + filled.slice(literal.end);
}

/** The bindings and listeners of `host` that can hide, disable or start something become members, named as they are written. */
function lowerHost(owner: ast.Class, host: Node | undefined, text: string, scope: Scope): void {
  for (const part of host?.type === "ObjectExpression" ? host.properties : []) {
    const key = part.type === "Property" && stringOf(part.value) !== undefined ? (nameOfKey(part.key, part.computed) ?? "") : "";
    if (!/^[[(]/.test(key) || part.type !== "Property") continue;
    const [range, code] = [{ start: part.value.start + 1, end: part.value.end - 1 }, new Expressions(text, scope, true)];
    const lowered = code.within(new Map([["$event", {}]]), () =>
      code.value(parseBinding(scope.file, unescaped(text, part.value), range, key[0] === "(")),
    );
    const isBlock = lowered.type === "BlockStatement";
    const value = make("FunctionExpression", part, {
      id: null,
      params: [],
      body: blockOf(
        [...code.declarations(pointAt(range.start)), ...(isBlock ? [lowered] : [])],
        isBlock ? nothingAt(range) : lowered,
        range,
      ),
    });
    const fields = {
      key: identifier(key, part.key),
      value,
      kind: key[0] === "(" ? "method" : "get",
      computed: false,
      static: false,
      decorators: [],
    };
    owner.body.body.push(make("MethodDefinition", part, fields));
  }
}

export const templateEntry = (url: string): { specifier: string; name: string; local: string } => ({
  specifier: /^\.\.?\//.test(url) ? url : `./${url}`,
  name: "default",
  local: `$template ${url}`,
});

/** A script in which Angular's own doings are spelt out: what is injected, and each class's template. */
export function lowerScript(file: string, text: string, neighbours: Neighbours): Syntax {
  const parsed = parseScript(file, text);
  const [{ program }, comments] = [parsed, [...parsed.comments]];
  const [nameOf, scope] = [namesOfCore(program), new Scope(file, file, text, neighbours)];
  if (/inject/i.test(text)) lowerInjectCalls(program, nameOf);
  const declarations = program.body.map((statement) => ("declaration" in statement && statement.declaration) || statement);
  const constants = declarations.flatMap((one) => (one.type === "VariableDeclaration" ? one.declarations : []));
  const written = (value: Node | undefined): Node | undefined =>
    (value?.type === "Identifier" && constants.find(({ id }) => lastName(id) === value.name)?.init) || value;
  const functions: FunctionNode[] = [];

  /** The name of the function that a class's template is lowered to. Undefined when we cannot see the template. */
  const templateOf = (owner: ast.Class, kind: string, options: Node | undefined, at: Range): string | undefined => {
    const [url, inline] = [optionIn(options, "templateUrl"), written(optionIn(options, "template"))];
    if (url) return stringOf(url) === undefined ? undefined : scope.imported(templateEntry(stringOf(url)!));
    const self = { className: owner.id!.name, file, local: owner.id!.name };
    const name = `Template of ${self.className}`;
    if (kind === "Directive") return (functions.push(emptyTemplate(name, self, at)), name);
    if (!inline || (inline.type !== "TemplateLiteral" && stringOf(inline) === undefined)) return undefined;
    const range = { start: inline.start + 1, end: inline.end - 1 };
    const lowered = lowerTemplate(unescaped(text, inline), range, scope, queriedIn(text));
    comments.push(...lowered.comments);
    functions.push(templateFunction(name, [self], lowered.statements, lowered.result, range));
    return name;
  };

  declarations.forEach((owner, index) => {
    const decorator = isClass(owner)
      ? decoratorsOf(owner).find(({ callee }) => /^(Component|Directive|Pipe|Injectable|Service|NgModule)$/.test(nameOf(callee) ?? ""))
      : undefined;
    if (!decorator || !isClass(owner) || !owner.id) return;
    const [kind, options] = [nameOf(decorator.callee)!, written(decorator.arguments[0])];
    decorated.set(owner, { kind, options: options?.type === "ObjectExpression" ? options : undefined });
    // The members that are made of its options must lie within it.
    for (const node of [program.body[index]!, owner, owner.body]) node.start = Math.min(node.start, decorator.start - 1);
    lowerConstructor(owner);
    lowerHost(owner, optionIn(options, "host"), text, scope);
    const at = pointAt(decorator.start);
    const template = kind === "Component" || kind === "Directive" ? templateOf(owner, kind, options, at) : undefined;
    const fields = template && {
      key: identifier(TEMPLATE, at),
      value: identifier(template, at),
      computed: false,
      static: true,
      decorators: [],
    };
    if (fields) owner.body.body.push(make("PropertyDefinition", at, fields));
  });
  program.body.unshift(...([...scope.importStatements(), ...functions] as ast.Statement[]));
  return { program, comments: comments.sort((a, b) => a.start - b.start) };
}
