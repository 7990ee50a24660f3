import type { Observed } from "../../analysis/probing/observations.ts";
import type { Code } from "../../analysis/probing/open-viewer.ts";
import { once } from "../../base/memo.ts";
import type { WrittenCheck } from "../../policy/config/schema.ts";
import { type ast, contains, isFunction, lastName, memberName, nameOfKey, type Node, parentOf, rewrap, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { declaredBy } from "../../syntax/scope.ts";
import { trace } from "../../syntax/trace.ts";
import { listModeOf } from "./list-mode.ts";
import { definitionOf, homeOf } from "./probes.ts";
import type { Occurrence, Receiver } from "./receivers.ts";
import type { Study } from "./study.ts";
import {
  asksQuestion,
  demands,
  handlesData,
  isNegative,
  meansAny,
  namesCheck,
  namesFallback,
  namesGate,
  namesViewer,
  spelledOut,
  suggestsCheck,
  suggestsRoles,
} from "./words.ts";

/** What a receiver does, and what could not be told about it. */
export interface Guess {
  check: WrittenCheck;
  /** How it takes a list, should it turn out to be given one. Undefined when that changes no answer. */
  list?: () => WrittenCheck["list"];
}

/** What a call's result is used as: nothing, a condition, one answer for each token, an object with these members, or something else. */
type Usage = "unused" | "tested" | "passed" | "taken apart" | `.${string}`;

const ALLOWED = /^\.(allowed|isAllowed|ok|granted|authori[sz]ed|isAuthori[sz]ed|permitted|success|can|permission|has(Access|Permission))$/;
const DENIED = /^\.(error|denied|isDenied|forbidden)$/;

const lengthOfList = (call: Node): number | undefined =>
  (call as ast.CallExpression).arguments?.map(unwrap).find((part) => part.type === "ArrayExpression")?.elements.length;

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
  if (parent.id.type === "ArrayPattern") return [parent.id.elements.length === lengthOfList(start) ? "taken apart" : ".0"];
  if (parent.id.type === "ObjectPattern")
    return parent.id.properties.map((part): Usage => `.${part.type === "Property" && nameOfKey(part.key, part.computed)}`);
  const binding = parent.id.type === "Identifier" ? declaredBy(parent.id) : undefined;
  return binding ? module.references(binding).flatMap((reference) => usagesOf(reference, module, depth + 1)) : ["passed"];
}

/** The text of a definition, then that of the checks that it calls. */
function textsOf(definition: Code | undefined, reading: Reading, depth = 0): string[] {
  if (!definition) return [];
  const { module, node } = definition;
  const inner =
    depth < 2 ? module.calls.filter((call) => contains(node, call) && suggestsCheck(lastName(call.callee) ?? "")).slice(0, 3) : [];
  return [module.source(node), ...inner.flatMap(({ callee }) => textsOf(homeOf(callee, module, reading), reading, depth + 1))];
}

/** Whether a method belongs to the viewer, by the parts of its name before the last `own`. */
export const isOfViewer = ({ site, module }: Occurrence, own = 1): boolean =>
  trace((site as ast.CallExpression).callee, module).names.some((name) => name.slice(0, -own).some(namesViewer));

function effectOfCall(
  { name, occurrences }: Receiver,
  definition: () => string | undefined,
): Pick<WrittenCheck, "effect" | "allowed" | "denied" | "list"> {
  const usages = occurrences.flatMap(({ site, module }) => usagesOf(site, module));
  const share = (usage: Usage): number => usages.filter((other) => other === usage).length / usages.length;
  if (!suggestsCheck(name) && !asksQuestion(name) && !suggestsRoles(name)) return { effect: "none" };
  if (occurrences.every(({ site }) => site.parent?.type === "Decorator")) return { effect: "throws" };
  if (share("unused") > 0.5) return { effect: demands(name) || /\bthrow\b/.test(definition() ?? "") ? "throws" : "none" };
  if (share("taken apart") > 0.5 && !handlesData(name)) return { list: "each" };
  const isTested = share("tested") > 0;
  // What a bare statement demands, it can only demand by throwing.
  if (share("unused") > 0 && !isTested && /^(require|assert|ensure|enforce)/.test(name)) return { effect: "throws" };
  if (isNegative(name)) return { effect: isTested || asksQuestion(name) ? "unknown" : "none" };
  const [allowed, denied] = [ALLOWED, DENIED].map((keys) => usages.find((usage) => keys.test(usage))?.slice(1));
  if (allowed || denied) return allowed ? { allowed } : { denied };
  const isObject = usages.some((usage) => usage.startsWith(".") && !/^\.(then|value)$/.test(usage));
  // A list of tokens may as well be that of a key or a role that is being edited.
  if (/\.(includes|contains)$|s\.has$/.test(name)) return occurrences.every((one) => isOfViewer(one)) ? {} : { effect: "unknown" };
  if (!isObject && (asksQuestion(name) || (share("tested") > 0.5 && namesCheck(name)))) return {};
  return { effect: namesCheck(name) && (isTested || isObject) ? "unknown" : "none" };
}

function fallbackOf(elements: ast.JSXElement[]): Pick<WrittenCheck, "fallback"> {
  const attributes = elements.flatMap(({ openingElement }) => openingElement.attributes);
  const names = attributes.flatMap((part) => (part.type === "JSXAttribute" ? nameOfKey(part.name, false)!.replace("#", "") : []));
  const fallback = names.find((name) => namesFallback(name) && !/load|pending|suspen|error|path|url|route|redirect|to$/i.test(name));
  return fallback ? { fallback } : {};
}

/** A component whose code we have is followed, so it needs no effect. */
function effectOfElement({ name, occurrences }: Receiver, definition: () => string | undefined): Pick<WrittenCheck, "effect" | "fallback"> {
  const elements = occurrences.map(({ site }) => site as ast.JSXElement);
  const rendersItself = (element: ast.JSXElement): boolean =>
    element.children.some((child) => child.type === "JSXExpressionContainer" && isFunction(child.expression));
  if (!namesGate(name)) return { effect: "none" };
  if (isNegative(name.replace(/Restricted/, "")) || elements.some(rendersItself)) return { effect: definition() ? "none" : "unknown" };
  return fallbackOf(elements);
}

function effectOfDirective(name: string, definition: string | undefined): Pick<WrittenCheck, "effect"> {
  const hides = /removeChild|\.remove\(|replaceChild|replaceWith|display/.test(definition ?? "");
  if (/disabled/.test(definition ?? "")) return { effect: hides ? "unknown" : "disables" };
  return !hides && !suggestsCheck(name) ? { effect: "none" } : isNegative(name) ? { effect: "unknown" } : {};
}

/** A receiver as an entry of `checks`: by what its code was seen to do, or else by its name and by how its result is used. */
export function guessCheck(receiver: Receiver, asks: "token" | "role", study: Study, observed?: Observed): Guess {
  const { kind, name, path, resource, read, depth, occurrences } = receiver;
  if (kind === "object") return { check: { object: name, ...(depth! > 1 && { depth }), ...(receiver.isTable && { effect: "none" }) } };
  const texts = once(() => textsOf(definitionOf(receiver, study), study.reading));
  const definition = (): string | undefined => texts()[0];
  const check: WrittenCheck = { [kind]: name, ...(resource && { resource }) };
  if (path && (path !== "0" || asks === "role" || resource)) check[asks] = path;
  if (!path && asks === "role") Object.assign(check, { role: "value" }, kind === "property" && { list: "any" });
  if (read) check.read = read;
  const elements = occurrences.map(({ site }) => site as ast.JSXElement);
  if (observed) Object.assign(check, observed.tells, kind === "element" && !observed.tells.effect && fallbackOf(elements));
  else if (asks === "role" && /\b(min|minimum|least|level|rank|above|higher)\b/.test(spelledOut(`${name} ${path}`)))
    check.effect = "unknown";
  else if (kind === "call") Object.assign(check, effectOfCall(receiver, definition));
  else if (kind === "element") Object.assign(check, effectOfElement(receiver, definition));
  else if (kind === "directive") Object.assign(check, effectOfDirective(name, definition()));

  const usual = asks === "role" ? "any" : read ? "all" : "unknown";
  const list = once(() => check.list ?? observed?.list() ?? (read ? undefined : listModeOf(`${name} ${path}`, texts)) ?? usual);
  const guards = kind !== "property" && !/^(none|unknown|code)$/.test(check.effect ?? "");
  if (guards && (occurrences.some(({ isList }) => isList) || (asks === "role" && meansAny(name))) && list() === "any") check.list = "any";
  if (asks === "token" && receiver.values.some((value) => /[^*:./]/.test(value) && value.includes("*"))) check.patterns = true;
  return { check, list: guards ? list : undefined };
}
