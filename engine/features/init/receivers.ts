import { append, remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { type ast, lastName, nameOfKey, type Node, parentOf, rewrap, stringOf, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";
import { trace } from "../../syntax/trace.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { branchesOf, stringIn, type Value } from "../../eval/value.ts";
import type { Reading } from "../../syntax/modules.ts";
import { attempt } from "./declarations.ts";
import { joinPairs } from "./pairs.ts";
import type { Study } from "./study.ts";
import { asksQuestion, isDistinctive, namesCheck, namesPermissions, suggestsCheck, suggestsRoles, suggestsTokens } from "./words.ts";

export interface Occurrence {
  module: Module;
  /** The call, element, directive or property. */
  site: Node;
  /** The expression that holds its strings, and that of their resource. */
  given: Node;
  resource?: Node;
  values: string[];
  isList: boolean;
  /** Its tokens are given as the constants of a catalog, which no string is by chance. */
  isByConstant: boolean;
}

/** A place in calls, elements or objects of one name, and the strings that it is given. */
export interface Receiver {
  kind: "call" | "element" | "directive" | "property" | "object";
  name: string;
  /** An argument path or an attribute. */
  path: string;
  /** For a token in two halves, where the resource stands. `path` then holds the action. */
  resource?: string;
  /** It is given `{ resource: [actions] }`. */
  read?: "pairs";
  /** For an object: how many members make a token, and whether it is the table of their roles. */
  depth?: number;
  isTable?: boolean;
  /** Whether its own code was seen to hold its strings against the viewer's role or grants. */
  isProven?: () => boolean;
  occurrences: Occurrence[];
  /** Those of all its occurrences. */
  values: string[];
}

/** Methods that say nothing without the name of their object. */
const GENERAL_METHODS = /^(includes|has|contains|check|get|any|all|some|every|require|assert|verify|test|is)$/;
const NEVER_CHECKS =
  /^(push|add|concat|set|delete|indexOf|startsWith|endsWith|filter|map|freeze|enum|literal|log|emit|on|useState|ref|require)$/;
const MAX_PATH = 3;

function calleeName(wrapped: Node): string | undefined {
  const callee = unwrap(wrapped);
  const name = lastName(callee);
  if (name && GENERAL_METHODS.test(name) && callee.type === "MemberExpression") {
    const owner = unwrap(callee.object);
    const holder = lastName(owner.type === "MemberExpression" && lastName(owner) === "value" ? owner.object : owner);
    return holder && suggestsCheck(holder) && lastName(owner) === holder ? `${holder}.${name}` : undefined;
  }
  const imported = callee.type === "Identifier" ? lookup(callee.name, callee)?.import?.name : undefined;
  return name && !NEVER_CHECKS.test(name) ? (imported && /^(?!default$)[\w$]+$/.test(imported) ? imported : name) : undefined;
}

/** `meta.permissions`, or just a key that speaks for itself. */
function propertyName(property: ast.ObjectProperty, key: string): string {
  const holder = parentOf(rewrap(parentOf(property)));
  const above = holder.type === "Property" ? nameOfKey(holder.key, holder.computed) : undefined;
  return above && /^[\w$]+$/.test(above) && !namesPermissions(key) ? `${above}.${key}` : key;
}

/** The tokens of an object that is written as `{ resource: [actions] }`. */
function pairsIn({ properties }: ast.ObjectExpression): string[] | undefined {
  const tokens = properties.flatMap((part) => {
    const [key, value] = part.type === "Property" ? [nameOfKey(part.key, part.computed), unwrap(part.value)] : [];
    const isResource =
      !!key && !suggestsTokens(key) && !/roles|^(any|all|oneOf|anyOf|allOf|actions)$/i.test(key) && value?.type === "ArrayExpression";
    return isResource
      ? value.elements.map((item) => /^\w[\w-]*$/.test((item && stringOf(item)) ?? "") && `${key}:${stringOf(item!)}`)
      : [false as const];
  });
  return tokens.length && tokens.every((token) => token) ? (tokens as string[]) : undefined;
}

function builtBy(node: Node, module: Module, reading: Reading): string[] {
  const stringsOf = (value: Value): string[] =>
    branchesOf(value).flatMap((one) =>
      one.kind === "list"
        ? one.items.flatMap((item) => stringsOf(item.value))
        : one.kind === "unknown"
          ? one.parts?.[0]
            ? one.parts.join("x")
            : []
          : (stringIn(one) ?? []),
    );
  const isWorthReading = node.type === "ArrayExpression" || /^[A-Z]/.test(module.source(node));
  return (
    (isWorthReading && attempt(() => stringsOf(evaluate(node, new Evaluator(reading).top(module).around(node))).filter(isDistinctive))) ||
    []
  );
}

/** Finds who receives which strings. `isDefinition` marks the code that lists tokens rather than asks for them. */
export function receiversIn(
  modules: Module[],
  constants: Map<string, string>,
  isDefinition: (place: Place, value: string) => boolean,
  { readers, reading }: Study,
  tokens = new Set<string>(),
): Receiver[] {
  const receivers = new Map<string, Receiver>();
  const constantEnds = new Set([...constants.keys()].map((name) => name.slice(name.lastIndexOf(".") + 1)));

  const stringsIn = (wrapped: Node | null, module: Module, depth = 0): string[] => {
    const node = wrapped && unwrap(wrapped);
    const within = (parts: (Node | null)[]): string[] => parts.flatMap((part) => stringsIn(part, module, depth));
    if (node?.type === "ArrayExpression") return within(node.elements);
    if (node?.type === "ConditionalExpression") return within([node.consequent, node.alternate]);
    if (node?.type !== "Identifier" && node?.type !== "MemberExpression") return [(node && stringOf(node)) || []].flat();
    if (constantEnds.has(lastName(node) ?? "")) {
      const tails = trace(node, module).names.flatMap((name) => name.map((_, index) => name.slice(index).join(".")));
      const known = tails.find((tail) => constants.has(tail) && (tail.includes(".") || node.type === "Identifier" || tails.length <= 4));
      if (known) return [constants.get(known)!];
    }
    // An enum of roles often comes from generated code that is not in the repository.
    if (node.type === "MemberExpression" && /^(?=[A-Z])\w*Roles?$/.test(lastName(node.object) ?? "")) return [lastName(node) ?? []].flat();
    const declaration = node.type === "Identifier" && depth < 2 ? lookup(node.name, node)?.declaration : undefined;
    return declaration?.type === "VariableDeclarator" && declaration.id.type === "Identifier"
      ? stringsIn(declaration.init, module, depth + 1)
      : [];
  };

  for (const module of modules) {
    const inArguments = new Set<Node>();
    const note = (kind: Receiver["kind"], name: string, path: string[], site: Node, given: Node | null): void => {
      const node = given && unwrap(given);
      const mayCheck =
        (kind === "call" || kind === "element") && (suggestsCheck(name) || asksQuestion(name) || readers.functions.has(name));
      const statement = node?.type === "ObjectExpression" && mayCheck ? pairsIn(node) : undefined;
      if (statement) for (const part of (node as ast.ObjectExpression).properties) inArguments.add(part);
      else if (node?.type === "ObjectExpression" && (kind === "call" || kind === "element") && path.length < MAX_PATH) {
        for (const part of node.properties) {
          const key = part.type === "Property" && nameOfKey(part.key, part.computed);
          if (!key || key.includes(".")) continue;
          // A key that names permissions is a check wherever it stands, unless the call is one itself.
          if (path.length === 1 && (suggestsCheck(name) || !namesPermissions(key)))
            note(kind, name, [...path, key], site, inArguments.add(part) && part.value);
        }
        return;
      }
      const written = statement ?? stringsIn(node, module);
      // Tokens may be made by a function, or be constants of a file that is not named after them.
      const isNamedSo =
        (kind === "call"
          ? /^(use|has|can)/.test(name) && path[0] === "0"
          : /^checks?$/.test(path[0] ?? "") || namesPermissions(path[0] ?? "")) && namesCheck(name);
      const values = written.length || !node || !isNamedSo ? written : builtBy(node, module, reading);
      if (!values.length || isDefinition(module.place(site), values[0]!)) return;
      const receiver = remember(receivers, `${kind} ${name} ${path} ${!statement}`, () => ({
        kind,
        name,
        path: path.join("."),
        ...(statement && { read: "pairs" as const }),
        occurrences: [],
        values: [],
      }));
      for (const value of values) receiver.values.push(value);
      const isByConstant = node?.type === "MemberExpression" && namesPermissions(lastName(node.object) ?? "");
      receiver.occurrences.push({ module, site, given: node!, values, isList: node?.type === "ArrayExpression", isByConstant });
    };

    for (const call of module.calls) {
      const name = calleeName(call.callee);
      if (name) call.arguments.forEach((argument, index) => note("call", name, [String(index)], call, argument));
    }
    for (const element of module.elements) {
      const tag = lastName(element.openingElement.name) ?? "";
      for (const attribute of element.openingElement.attributes) {
        const name = attribute.type === "JSXAttribute" ? nameOfKey(attribute.name, false)! : "";
        if (attribute.type !== "JSXAttribute" || /^(key|class(Name)?|id)$/.test(name)) continue;
        if (name.startsWith("v-")) note("directive", name, [], attribute, attribute.value);
        else if (/^[A-Z]/.test(tag)) note("element", tag, [name], element, attribute.value);
      }
    }
    for (const property of module.properties) {
      const key = inArguments.has(property) ? undefined : nameOfKey(property.key, property.computed);
      // `{ POST_READ: permissions.POST_READ }` only hands a constant on.
      const isHandedOn = !!key && key === key.toUpperCase() && key === lastName(property.value);
      if (key && /^[\w$]+$/.test(key) && !isHandedOn) note("property", propertyName(property, key), [], property, property.value);
    }
  }
  return joinArguments(joinPairs([...receivers.values()], readers, tokens));
}

/** `can("a:b", "a:c")` takes a token in every argument. */
function joinArguments(receivers: Receiver[]): Receiver[] {
  const positional = new Map<string, Receiver[]>();
  for (const receiver of receivers)
    if (receiver.kind === "call" && !receiver.resource && !receiver.read && /^\d+$/.test(receiver.path))
      append(positional, receiver.name, receiver);
  const joined = new Set<Receiver>();
  const spread = [...positional.values()].flatMap((group): Receiver[] => {
    const first = group.find(({ path }) => path === "0");
    const sites = new Set(first?.occurrences.map(({ site }) => site));
    const marks = new Set(first?.values.map(markOf));
    const isAlike = ({ site, values }: Occurrence): boolean =>
      sites.has(site) && values.every((value) => (isDistinctive(value) || suggestsRoles(first!.name)) && marks.has(markOf(value)));
    if (
      !first ||
      group.length < 2 ||
      !(suggestsCheck(first.name) || suggestsRoles(first.name)) ||
      !group.every((other) => other === first || other.occurrences.every(isAlike))
    )
      return [];
    for (const receiver of group) joined.add(receiver);
    const occurrences = group.flatMap((receiver) => receiver.occurrences.map((occurrence) => ({ ...occurrence, isList: true })));
    return [{ ...first, path: "*", occurrences, values: group.flatMap(({ values }) => values) }];
  });
  return [...receivers.filter((receiver) => !joined.has(receiver)), ...spread];
}

const markOf = (value: string): string => /[:./]/.exec(value)?.[0] ?? (value === value.toUpperCase() ? "A" : "a");
