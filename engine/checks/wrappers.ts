import type { Check } from "../policy/config/types.ts";
import { stemOf, wordOfExport } from "../files/paths.ts";
import { append, remember } from "../base/memo.ts";
import { ancestorOf, contains, functionAround, isClass, nameOfFunction, nameOfKey, type Node, parentOf, rewrap } from "../syntax/ast.ts";
import { declarationOf } from "../syntax/exports.ts";
import type { Module } from "../syntax/module.ts";
import type { Reading } from "../syntax/modules.ts";
import { loweredFrom } from "../syntax/language.ts";
import { lookup } from "../syntax/scope.ts";
import type { PolicyPlugin } from "../policy/plugin.ts";
import type { Parameter, Unknown, Value } from "../eval/value.ts";
import type { KnownChecks } from "./known.ts";
import { functionsAround } from "./names.ts";
import { type Halves, partsOfPair } from "./pairs.ts";

/** A check that the code itself defines. */
export interface Wrapper {
  check: Check;
  /** Another file can use it only by naming one of these. */
  exportedAs: string[];
  /** It is a part of what is exported, so its own name must be spelled out too. */
  isPart: boolean;
  /** It is a class with a template. Either of their files may be the one that shows it. */
  isOfClass?: true;
}

const topStatementOf = (node: Node): Node => (node.parent?.parent ? topStatementOf(node.parent) : node);

const exportTables = new WeakMap<Module, Map<Node, [name: string, declared: Node][]>>();

/** The exports that each top-level statement declares. */
function exportsByStatement(module: Module): Map<Node, [name: string, declared: Node][]> {
  return remember(exportTables, module, () => {
    const table = new Map<Node, [string, Node][]>();
    for (const [name, entry] of module.exports.named) {
      const declared = declarationOf(entry, module.program);
      if (declared) append(table, topStatementOf(declared), [wordOfExport(name, module.file), declared]);
    }
    return table;
  });
}

/** The names under which other files get the top-level statement around a node. */
function exportedNames(node: Node, module: Module): string[] {
  const around = (inner: Node): [string, Node][] =>
    exportsByStatement(module)
      .get(topStatementOf(inner))
      ?.filter(([, declared]) => contains(declared, inner)) ?? [];
  // `export default memo(Button)` exports Button too.
  const handedOn = module
    .named(ancestorOrSelfName(node) ?? "")
    .flatMap(around)
    .filter(([, declared]) => !isDeclaration(declared));
  return [...new Set([...around(node), ...handedOn].map(([name]) => name))];
}

const isDeclaration = (node: Node): boolean =>
  /Declaration$/.test(node.type) || (node.type === "VariableDeclarator" && /Function/.test(node.init?.type ?? "Function"));

function ancestorOrSelfName(node: Node): string | undefined {
  const outer = ancestorOf(node, isClass) ?? functionAround(node);
  return outer ? ancestorOrSelfName(outer) : /Function|Class/.test(node.type) ? nameOfFunction(node) : undefined;
}

/** What the function or value at `node` is called where a hook hands it out: `useCan()`, or its key in the returned object. */
function handedOutAs(node: Node): string[] {
  const outer = rewrap(node);
  const holder = parentOf(outer);
  if (holder.type === "Property" && holder.value === outer && parentOf(holder).type === "ObjectExpression")
    return [nameOfKey(holder.key, holder.computed) ?? "?"];
  if (holder.type === "PropertyDefinition" && holder.value === outer) return [nameOfKey(holder.key, holder.computed) ?? "?"];
  const isReturned = holder.type === "ReturnStatement" || (holder.type === "ArrowFunctionExpression" && holder.body === outer);
  const maker = isReturned ? nameOfFunction(functionAround(outer)!) : undefined;
  return maker ? [`${maker}()`] : [];
}

/** The checks that a function is, given that it passes this parameter to `inner`, or joins it to a `resource`. */
export function wrappersOf({ frame: { fn, module }, path: given }: Parameter, inner: Check, resource?: Parameter): Wrapper[] {
  const owner = ancestorOf(fn!, isClass);
  const own = nameOfFunction(fn!);
  const served = loweredFrom.get(module.program)?.givenByTag?.(fn!, given, module.file);
  const path = served?.path ?? given;
  const name = served?.className ?? (own === "render" && owner ? nameOfFunction(owner) : own);
  if (!name) return [];
  const binding = lookup(name, parentOf(fn!));
  const renamed = binding && contains(binding.declaration, fn!) ? module.references(binding).flatMap(handedOutAs) : [];
  const exportedAs = served ? [name] : exportedNames(fn!, module);
  const within = functionsAround(fn!);
  const isPart =
    !!within || (!served && own === name && /^(Property|MethodDefinition|PropertyDefinition)$/.test(parentOf(rewrap(fn!)).type));

  return [...new Set([name.replace(/^default\b/, stemOf(module.file)), ...renamed])].flatMap((called) => {
    const { set, asks, list, patterns, separator, prefix, split } = inner;
    const halved = (lead: string[] | undefined): Partial<Check> =>
      lead ? { resource: lead.join("."), model: { lead: lead.join("."), resourceOf: inner.model?.resourceOf } } : {};
    // It guards through its body, which is followed, so it has no effect of its own.
    const call: Check = {
      set,
      asks,
      list,
      patterns,
      separator,
      prefix,
      split,
      ...(resource ? halved(resource.path) : inner.read && { read: inner.read }),
      kind: "call",
      name: called,
      tail: [called],
      path,
      effect: "none",
      home: served?.file ?? module.file,
      within,
    };
    const isComponent = path[0] === "0" && path.length > 1 && (/^[A-Z]/.test(called) || name === "default");
    const checks = isComponent
      ? [call, { ...call, kind: "element" as const, path: path.slice(1), ...halved(resource?.path.slice(1)) }]
      : [call];
    return checks.map((check) => ({ check, exportedAs, isPart, isOfClass: served && true }));
  });
}

/** The field of every route's data that holds tokens, given that `inner` is asked for it, as in `can(to.meta.permission)`. */
export function routeFieldOf(asked: Unknown, inner: Check, module: Module, plugins: readonly PolicyPlugin[]): Wrapper[] {
  const isOfRoute = (name: string[]): boolean =>
    name.length > 1 &&
    plugins.some(({ routeData, routeDataMark }) => routeData === name.at(-2) && (routeDataMark?.test(module.text) ?? true));
  const fieldOf = (read: Value): string[] | undefined =>
    [read, ...((read.kind === "unknown" && read.isItem && read.inputs?.()) || [])]
      .flatMap((value) => (value.kind === "unknown" ? value.names : []))
      .find(isOfRoute)
      ?.slice(-2);
  const [resource, action = asked] = partsOfPair(asked) ?? [];
  const [lead, tail] = [resource && fieldOf(resource)?.[1], fieldOf(action)];
  if (!tail || (resource ? !lead : inner.model || inner.read)) return [];
  const { set, asks, list, patterns, separator } = inner;
  const check: Check = {
    set,
    asks,
    list,
    patterns,
    separator,
    kind: "property",
    name: tail.join("."),
    tail,
    path: [],
    effect: "none",
    home: module.file,
    ...(lead && { model: { lead, resourceOf: inner.model?.resourceOf } }),
  };
  return [{ check, exportedAs: [tail[1]!], isPart: false }];
}

/** The checks that a function is, given that it makes a token for `inner` of these halves. */
export function wrappersOfHalves({ resource, action }: Halves, inner: Check): Wrapper[] {
  if (typeof resource !== "string" && typeof action !== "string") return wrappersOf(action, inner, resource);
  const [parameter, fixed] = typeof action === "string" ? [resource as Parameter, { action }] : [action, { resource: resource as string }];
  const { resourceOf } = inner.model ?? {};
  // A parameter that stands for a record makes no check of each component that takes one.
  if (fixed.action && resourceOf && !/subject|resource|type|entity|model|module|feature/i.test(sourceOfParameter(parameter))) return [];
  return wrappersOf(parameter, { ...inner, read: undefined }).map((wrapper) => ({
    ...wrapper,
    check: { ...wrapper.check, model: { fixed, resourceOf } },
  }));
}

const sourceOfParameter = ({ frame: { fn, module }, path }: Parameter): string =>
  path.length > 1 ? path.at(-1)! : module.source(fn!.params[Number(path[0])] ?? fn!.params.at(-1)!);

/** Checks that a hook or object hands out under another name, as in `return { can: hasAccess }`. */
export function forwardedIn(module: Module, known: KnownChecks, reading: Reading): Wrapper[] {
  return [...known.suspectsIn(module)].flatMap((word) =>
    module.named(word).flatMap((id) => {
      const parent = parentOf(id);
      if (parent.type === "Property" && parent.value !== id) return [];
      const node = parent.type === "MemberExpression" && parent.property === id ? parent : id;
      const [name] = handedOutAs(node);
      const checks = name === undefined ? [] : known.named(node, "call", module, reading);
      return checks
        .filter((check) => check.tail.join(".") !== name || check.from || (check.home && check.home !== module.file))
        .map((check) => ({ ...check, name: name!, tail: [name!], from: undefined, home: module.file, within: undefined }))
        .map((check) => ({ check, exportedAs: exportedNames(id, module), isPart: true }));
    }),
  );
}

/** The names under which a module exports a check that is called something else. */
export function aliasesIn(module: Module, known: KnownChecks, reading: Reading): string[] {
  return [...module.exports.named].flatMap(([name, entry]) => {
    const alias = wordOfExport(name, module.file);
    if ("specifier" in entry)
      return entry.name !== name && known.isSuspect(wordOfExport(entry.name, entry.specifier), module) ? [alias] : [];
    if ("local" in entry && !known.isSuspect(entry.local, module)) return [];
    const node = "node" in entry ? entry.node : lookup(entry.local, module.program)?.id;
    const checks = node ? [...known.named(node, "call", module, reading), ...known.named(node, "element", module, reading)] : [];
    return checks.some((check) => check.name !== "*" && check.name !== alias) ? [alias] : [];
  });
}
