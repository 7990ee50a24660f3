import { extensionOf, isCode } from "../files/paths.ts";
import { isNew } from "../base/memo.ts";
import { InputError, type Place, startOf } from "../base/place.ts";
import { type ast, type FunctionNode, memberName, type NameNode, nameOfKey, type Node, parentOf, rewrap, unwrap } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Target } from "../syntax/modules.ts";
import { type Binding, type Import, lookup } from "../syntax/scope.ts";
import { quote } from "../base/wording.ts";
import { ITEM_CALLBACKS } from "./builtins.ts";
import { messageOf, parametersOf } from "./cells.ts";
import { valueOfRequired } from "./common-js.ts";
import { equals } from "./conditions.ts";
import { evaluate } from "./evaluate.ts";
import { type Evaluator, unknownAt } from "./evaluator.ts";
import type { Frame } from "./frame.ts";
import { valueOfJson } from "./json.ts";
import { itemsOf } from "./lists.ts";
import { computedMember, member, oneOf, without } from "./objects.ts";
import { fromPlugins } from "./plugin.ts";
import { choice, list, literal, objectOf, type ObjectValue, type Unknown, type Value } from "./value.ts";
import { afterWrites } from "./mutation.ts";

/** A value keeps its latest name, and this many of its first. */
const MAX_NAMES = 4;

/** What a bundler loads that holds no code. */
const ASSET = /\.(css|s[ac]ss|less|svg|png|jpe?g|gif|webp|avif|ico|woff2?|mdx?|json|ya?ml|txt|html|g(raph)?ql)(\?.*)?$|^auto-import:/i;

export function valueOfName(id: NameNode, frame: Frame): Value {
  const binding = lookup(id.name, id);
  const at = frame.module.place(id);
  if (!binding && id.name === "undefined") return literal(undefined, at);
  const value: Value = binding
    ? (fromPlugins(frame, (plugin) => plugin.valueOfRead?.(id, binding, frame), frame.evaluator.readers) ??
      valueOfBinding(binding, frame, id))
    : (enumSibling(id, frame) ??
      fromPlugins(frame, (plugin) => plugin.valueOfGlobal?.(id.name, at, frame)) ?? {
        kind: "unknown",
        key: id.name,
        at,
        names: [],
        origin: { path: [id.name] },
      });
  return value.kind === "unknown" ? { ...value, names: [[id.name], ...value.names.slice(-MAX_NAMES)] } : value;
}

/** Inside an enum, its members are in scope. */
function enumSibling(id: NameNode, frame: Frame): Value | undefined {
  let node: Node | null | undefined = id;
  while (node && node.type !== "TSEnumMember") node = node.parent;
  if (!node || nameOfKey(node.id, false) === id.name) return undefined;
  const members = (parentOf(node) as ast.TSEnumBody).members;
  const sibling = members.slice(0, members.indexOf(node)).find((other) => nameOfKey(other.id, false) === id.name);
  return sibling?.initializer ? evaluate(sibling.initializer, frame) : undefined;
}

/** The value of a binding where `read` stands, or once its module has run. */
export function valueOfBinding(binding: Binding, from: Frame, read?: Node): Value {
  const frame = from.owning(binding);
  let value = frame.values.get(binding);
  if (!value) {
    frame.values.set(binding, { ...unknownAt(binding.id, frame), cause: "it is defined through itself" });
    try {
      value = initialValue(binding, frame);
      frame.values.set(binding, value);
    } finally {
      if (!value) frame.values.delete(binding);
    }
  }
  return binding.kind === "import" ? value : afterWrites(binding, value, frame, read);
}

function initialValue(binding: Binding, frame: Frame): Value {
  if (binding.import) return valueOfImport(binding, binding.import, frame);
  if (binding.kind !== "declared") return valueAtPattern(binding.id, frame);
  // A function expression's own name lives inside it, but the function was made outside.
  return evaluate(binding.declaration, frame.fn === binding.declaration ? frame.outer! : frame);
}

/** The value that reaches a part of a declaration's or parameter's pattern. */
function valueAtPattern(pattern: Node, frame: Frame): Value {
  const parent = parentOf(pattern);
  const at = frame.module.place(pattern);
  switch (parent.type) {
    case "VariableDeclarator": {
      if (parent.init) return evaluate(parent.init, frame);
      const loop = parentOf(parentOf(parent));
      if (frame.round?.loop === loop) return frame.round.item;
      if (loop.type === "ForOfStatement")
        return oneOf(
          itemsOf(evaluate(loop.right, frame), frame).map((item) => item.value),
          at,
          frame,
        );
      if (loop.type === "ForInStatement") return unknownAt(pattern, frame, () => [evaluate(loop.right, frame)]);
      return (parentOf(parent) as ast.VariableDeclaration).declare ? unknownAt(pattern, frame) : literal(undefined, at);
    }
    case "AssignmentPattern": {
      const given = valueAtPattern(parent, frame);
      return choice(equals(given, literal(undefined, at), frame), evaluate(parent.right, frame), given);
    }
    case "Property": {
      const whole = valueAtPattern(parentOf(parent), frame);
      const key = nameOfKey(parent.key, parent.computed);
      return key === undefined ? computedMember(whole, evaluate(parent.key, frame), at, frame) : member(whole, key, frame);
    }
    case "ArrayPattern":
      return member(valueAtPattern(parent, frame), String((parent.elements as unknown[]).indexOf(pattern)), frame);
    case "TSParameterProperty":
      return valueAtPattern(parent, frame);
    case "RestElement":
      return valueOfRest(parent, frame);
    case "ArrowFunctionExpression":
    case "FunctionExpression":
    case "FunctionDeclaration":
      return argumentOf(frame, (parent.params as Node[]).indexOf(pattern), at);
    default:
      return unknownAt(pattern, frame);
  }
}

function valueOfRest(rest: Node, frame: Frame): Value {
  const holder = parentOf(rest);
  const at = frame.module.place(rest);
  if (holder.type === "ObjectPattern") {
    const taken = holder.properties.flatMap((part) => (part.type === "Property" ? (nameOfKey(part.key, part.computed) ?? []) : []));
    return without(valueAtPattern(holder, frame), taken, frame);
  }
  if (holder.type === "ArrayPattern") return unknownAt(rest, frame, () => [valueAtPattern(holder, frame)]);
  const index = (holder as FunctionNode).params.length - 1;
  frame.lacksArguments ||= !frame.args;
  return frame.args
    ? list(frame.args.slice(index), at)
    : { ...unknownAt(rest, frame, frame.given), parameter: index ? undefined : { frame, path: ["*"] }, read: parametersOf(frame, []) };
}

export function argumentOf(frame: Frame, index: number, at: Place): Value {
  if (frame.args) return frame.args[index] ?? literal(undefined, at);
  frame.lacksArguments = true;
  const call = parentOf(rewrap(frame.fn!));
  const callee = call.type === "CallExpression" ? unwrap(call.callee) : undefined;
  if (index === 0 && callee?.type === "MemberExpression" && ITEM_CALLBACKS.has(memberName(callee) ?? "")) {
    const items = itemsOf(evaluate(callee.object, frame.outer!), frame);
    if (items.length)
      return oneOf(
        items.map((item) => item.value),
        at,
        frame,
      );
  }
  const promise = callee?.type === "MemberExpression" && memberName(callee) === "then" ? callee.object : undefined;
  const inputs = promise
    ? (): Value[] => [evaluate(promise, frame.outer!)]
    : (fromPlugins(frame, (plugin) => plugin.givenTo?.(frame)) ?? frame.given);
  const path = [String(index)];
  const read = parametersOf(frame, path) ?? (call.type === "CallExpression" ? messageOf(call, frame) : undefined);
  return { kind: "unknown", key: `${frame.id} argument ${index}`, at, names: [], parameter: { frame, path }, read, inputs };
}

function valueOfImport(binding: Binding, wanted: Import, frame: Frame): Value {
  const { evaluator, module } = frame;
  const at = module.place(binding.id);
  const outside: Unknown = { kind: "unknown", key: `${wanted.specifier} ${wanted.name}`, at, names: [[wanted.name]] };
  if (evaluator.semantics.follows?.(binding, module) === false) return outside;
  const target = evaluator.reading.imported(wanted, module.file);
  const value = valueOfTarget(target, evaluator, at, binding.declaration.type === "VariableDeclarator");
  if (value.kind !== "unknown" || !("outside" in target)) return value;

  const catalog = evaluator.catalogs.find(({ selector }) => selector[0] === wanted.name || selector[0] === "*");
  const home = evaluator.reading.module(catalog?.file);
  const isLost = target.file
    ? evaluator.reading.parsed(target.file) instanceof InputError && isCode(target.file)
    : evaluator.reading.isOwn(target.outside.specifier, module.file) && !ASSET.test(target.outside.specifier);
  const unread = { ...value, ...outside, isLost: isLost && !!evaluator.semantics.project };
  return (
    (home && valueOfExport(home, wanted.name, evaluator)) ??
    fromPlugins(frame, (plugin) => plugin.valueOfImport?.(target.outside, unread)) ??
    unread
  );
}

export function valueOfTarget(target: Target, evaluator: Evaluator, at: Place, isRequired = false): Value {
  if ("namespace" in target)
    return (isRequired && target.namespace.exports.isAssigned ? valueOfRequired : valueOfNamespace)(target.namespace, evaluator);
  if ("node" in target) return evaluate(target.node, evaluator.top(target.module));
  const unknown = (key: string, cause: string): Unknown => ({ kind: "unknown", key, at, names: [], cause });
  if ("local" in target) {
    const binding = lookup(target.local, target.module.program);
    return binding ? valueOfBinding(binding, evaluator.top(target.module)) : unknown(target.local, `${quote(target.local)} is not a value`);
  }
  const { outside, file } = target;
  const key = `${outside.specifier} ${outside.name}`;
  // With a `baseUrl`, a package's name may lead to a file of types that augments it.
  const known = !file || file.endsWith(".d.ts") ? evaluator.semantics.outside?.(outside, at) : undefined;
  if (known) return known;
  const origin = { specifier: outside.specifier, path: outside.name === "*" ? [] : [outside.name] };
  if (!file) return { ...unknown(key, `the import ${quote(outside.specifier)} leads to no file of this project`), origin };
  try {
    if (extensionOf(file) === ".json") {
      const data = valueOfJson(file, evaluator.reading.text(file));
      return (
        (outside.name === "default" || outside.name === "*" ? data : data.kind === "object" && data.get(outside.name)) ||
        unknown(key, "it is missing")
      );
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...unknown(key, error.message.replace(/\.$/, "")), at: error.place };
  }
  const parsed = evaluator.reading.module(file);
  if (parsed?.exports.isAssigned) return member(valueOfRequired(parsed, evaluator), outside.name, evaluator.top(parsed));
  const fault = parsed ? `does not export ${quote(outside.name)}` : "cannot be read or parsed";
  return { ...unknown(key, `${quote(outside.specifier)} ${fault}`), origin };
}

/** An export, or else a top-level declaration, by its name. */
export function valueOfExport(module: Module, name: string, evaluator: Evaluator): Value | undefined {
  const target = evaluator.reading.exported(module, name) ?? (lookup(name, module.program) && { module, local: name });
  return target && valueOfTarget(target, evaluator, startOf(module.file));
}

export function valueOfNamespace(module: Module, evaluator: Evaluator): ObjectValue {
  const at = startOf(module.file);
  const get = (name: string): Value | undefined => valueOfExport(module, name, evaluator);
  const namesOf = (current: Module | undefined, seen: Set<Module>): string[] =>
    !current || !isNew(seen, current)
      ? []
      : [
          ...current.exports.named.keys(),
          ...current.exports.stars.flatMap((star) =>
            namesOf(evaluator.reading.module(evaluator.reading.resolve(star, current.file)), seen),
          ),
        ];
  const entries: ObjectValue["entries"] = () =>
    namesOf(module, new Set()).map((key) => ({ key, at, value: () => get(key) ?? literal(undefined, at) }));
  // CommonJS gives `require` the value of `module.exports`, and may add to it in ways that we do not list.
  const missing = (name: string): Value => ({ kind: "unknown", key: `${module.file} ${name}`, at, names: [[name]] });
  const isListed = !module.exports.stars.length && module.program.body.some(({ type }) => type.startsWith("Export"));
  const exported = (name: string): Value | undefined => (module.exports.named.has(name) ? (get(name) ?? missing(name)) : undefined);
  return { ...objectOf([], at), entries, get: (name) => (isListed ? exported(name) : (get(name) ?? missing(name))) };
}
