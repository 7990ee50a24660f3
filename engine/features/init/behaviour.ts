import { folded } from "../../checks/names.ts";
import type { WrittenCheck } from "../../policy/config/schema.ts";
import { stemOf } from "../../files/paths.ts";
import { escapeRegExp } from "../../files/words.ts";
import { once } from "../../base/memo.ts";
import {
  type ast,
  attributeOf,
  contains,
  isFunction,
  lastName,
  memberName,
  nameOfFunction,
  nameOfKey,
  type Node,
  parentOf,
  rewrap,
} from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { declaredBy } from "../../syntax/scope.ts";
import { trace } from "../../syntax/trace.ts";
import { childrenOf } from "../../syntax/children.ts";
import { attempt } from "./declarations.ts";
import { listModeOf } from "./list-mode.ts";
import type { Receiver, Occurrence } from "./receivers.ts";
import { asksQuestion, demands, isNegative, namesCheck, namesGate, namesViewer, suggestsCheck } from "./words.ts";

/** What a receiver does, and what could not be told about it. */
export interface Guess {
  check: WrittenCheck;
  /** How it takes a list, should it turn out to be given one. Undefined when that changes no answer. */
  list?: () => WrittenCheck["list"];
}

/** What a call's result is used as: nothing, a condition, an object with these members, or something else. */
type Usage = "unused" | "tested" | "passed" | `.${string}`;

const ALLOWED = /^\.(allowed|isAllowed|ok|granted|authori[sz]ed|isAuthori[sz]ed|permitted|success|can|permission|has(Access|Permission))$/;
const DENIED = /^\.(error|denied|isDenied|forbidden)$/;
const FALLBACKS = ["fallback", "otherwise", "denied", "noMatch"];

function usagesOf(start: Node, module: Module, depth = 0): Usage[] {
  const node = rewrap(start);
  const parent = parentOf(node);
  if (parent.type === "ExpressionStatement" || parent.type === "Decorator") return ["unused"];
  if (parent.type === "MemberExpression" && parent.object === node) return [`.${memberName(parent)}`];
  if (
    parent.type === "LogicalExpression" ||
    (parent.type === "UnaryExpression" && parent.operator === "!") ||
    ("test" in parent && parent.test === node)
  )
    return ["tested"];
  if (parent.type !== "VariableDeclarator" || depth) return ["passed"];
  if (parent.id.type === "ObjectPattern")
    return parent.id.properties.map((part): Usage => `.${part.type === "Property" && nameOfKey(part.key, part.computed)}`);
  const binding = parent.id.type === "Identifier" ? declaredBy(parent.id) : undefined;
  return binding ? module.references(binding).flatMap((reference) => usagesOf(reference, module, depth + 1)) : ["passed"];
}

/** A function, or a whole file for a directive. */
interface Definition {
  module: Module;
  node: Node;
}

function homeOf(callee: Node, module: Module, reading: Reading): Definition | undefined {
  const home = attempt(() => trace(callee, module, reading).home);
  return home?.node && { module: reading.module(home.file)!, node: home.node };
}

/** By its import if it has one, or else by its name. */
function definitionOf({ kind, name, occurrences }: Receiver, code: string[], reading: Reading): Definition | undefined {
  const { site, module } = occurrences[0]!;
  const callee = site.type === "CallExpression" ? site.callee : site.type === "JSXElement" ? site.openingElement.name : undefined;
  const imported = callee && homeOf(callee, module, reading);
  if (imported) return imported;

  const word = kind === "directive" ? name.slice(2) : name.split(".").at(-1)!;
  const filesWith = (pattern: string): string[] => {
    const expression = new RegExp(pattern.replace("NAME", () => escapeRegExp(word)));
    return code.filter((file) => reading.files.text(file).includes(word) && expression.test(reading.files.text(file)));
  };
  if (kind === "directive") {
    const isOwn = (file: string): boolean => /directive/i.test(file) && folded(stemOf(file)) === folded(word);
    const holder = reading.module(code.find(isOwn) ?? filesWith(String.raw`directive\(\s*["']NAME["']`)[0]);
    return holder && { module: holder, node: holder.program };
  }
  for (const file of filesWith(String.raw`NAME\s*(?:[=:]\s*(?:async\s*)?(?:function\b|\()|\([^()]*\)\s*[:{])`).slice(0, 4)) {
    const holder = reading.module(file);
    const around = holder?.named(word).flatMap((id) => [parentOf(id), parentOf(parentOf(id))]) ?? [];
    const parts = around.flatMap((part) => [part, ...[...childrenOf(part)].map(([child]) => child)]);
    const node = parts.find((part) => isFunction(part) && nameOfFunction(part) === word);
    if (node) return { module: holder!, node };
  }
  return undefined;
}

/** The text of a definition, then that of the checks that it calls. */
function textsOf(definition: Definition | undefined, reading: Reading, depth = 0): string[] {
  if (!definition) return [];
  const { module, node } = definition;
  const inner =
    depth < 2 ? module.calls.filter((call) => contains(node, call) && suggestsCheck(lastName(call.callee) ?? "")).slice(0, 3) : [];
  return [module.source(node), ...inner.flatMap(({ callee }) => textsOf(homeOf(callee, module, reading), reading, depth + 1))];
}

const isOfViewer = ({ site, module }: Occurrence): boolean =>
  trace((site as ast.CallExpression).callee, module).names.some((name) => name.slice(0, -1).some(namesViewer));

function effectOfCall(
  { name, occurrences }: Receiver,
  definition: () => string | undefined,
): Pick<WrittenCheck, "effect" | "allowed" | "denied"> {
  const usages = occurrences.flatMap(({ site, module }) => usagesOf(site, module));
  const share = (usage: Usage): number => usages.filter((other) => other === usage).length / usages.length;
  if (!suggestsCheck(name) && !asksQuestion(name)) return { effect: "none" };
  if (occurrences.every(({ site }) => site.parent?.type === "Decorator")) return { effect: "throws" };
  if (share("unused") > 0.5) return { effect: demands(name) || /\bthrow\b/.test(definition() ?? "") ? "throws" : "none" };
  const isTested = share("tested") > 0;
  if (isNegative(name)) return { effect: isTested || asksQuestion(name) ? "unknown" : "none" };
  const [allowed, denied] = [ALLOWED, DENIED].map((keys) => usages.find((usage) => keys.test(usage))?.slice(1));
  if (allowed || denied) return allowed ? { allowed } : { denied };
  const isObject = usages.some((usage) => usage.startsWith(".") && !/^\.(then|value)$/.test(usage));
  // A list of tokens may as well be that of a key or a role that is being edited.
  if (/\.(includes|contains)$|s\.has$/.test(name)) return occurrences.every(isOfViewer) ? {} : { effect: "unknown" };
  if (!isObject && (asksQuestion(name) || (share("tested") > 0.5 && namesCheck(name)))) return {};
  return { effect: namesCheck(name) && (isTested || isObject) ? "unknown" : "none" };
}

/** A component whose code we have is followed, so it needs no effect. */
function effectOfElement({ name, occurrences }: Receiver, definition: () => string | undefined): Pick<WrittenCheck, "effect" | "fallback"> {
  const elements = occurrences.map(({ site }) => site as ast.JSXElement);
  const rendersItself = (element: ast.JSXElement): boolean =>
    element.children.some((child) => child.type === "JSXExpressionContainer" && isFunction(child.expression));
  if (!namesGate(name)) return { effect: "none" };
  if (isNegative(name.replace(/Restricted/, "")) || elements.some(rendersItself)) return { effect: definition() ? "none" : "unknown" };
  const fallback = FALLBACKS.find((attribute) =>
    elements.some((element) => attributeOf(element, attribute) ?? attributeOf(element, `#${attribute}`)),
  );
  return fallback ? { fallback } : {};
}

function effectOfDirective(name: string, definition: string | undefined): Pick<WrittenCheck, "effect"> {
  const hides = /removeChild|\.remove\(|replaceChild|replaceWith|display/.test(definition ?? "");
  if (/disabled/.test(definition ?? "")) return { effect: hides ? "unknown" : "disables" };
  return !hides && !suggestsCheck(name) ? { effect: "none" } : isNegative(name) ? { effect: "unknown" } : {};
}

/** A receiver as an entry of `checks`. */
export function guessCheck(receiver: Receiver, asks: "token" | "role", code: string[], reading: Reading): Guess {
  const { kind, name, path, occurrences } = receiver;
  const texts = once(() => textsOf(definitionOf(receiver, code, reading), reading));
  const definition = (): string | undefined => texts()[0];
  const check: WrittenCheck = { [kind]: name };
  if (receiver.resource) check.resource = receiver.resource;
  if (path && (path !== "0" || asks === "role" || receiver.resource)) check[asks] = path;
  if (kind !== "property")
    Object.assign(
      check,
      kind === "call"
        ? effectOfCall(receiver, definition)
        : kind === "element"
          ? effectOfElement(receiver, definition)
          : effectOfDirective(name, definition()),
    );

  const list = once(() => listModeOf(`${name} ${path}`, texts) ?? (asks === "role" ? "any" : "unknown"));
  const guards = kind !== "property" && check.effect !== "none" && check.effect !== "unknown";
  if (guards && occurrences.some(({ isList }) => isList) && list() === "any") check.list = "any";
  if (asks === "token" && receiver.values.some((value) => /[^*:./]/.test(value) && value.includes("*"))) check.patterns = true;
  return { check, list: guards ? list : undefined };
}
