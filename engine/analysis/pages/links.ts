import { LIMITS } from "../../base/limits.ts";
import type { Place } from "../../base/place.ts";
import { and, anyOf, type Atom, atomsIn, constant, FALSE, type Formula, ifElse, not, or, TRUE } from "../../logic/formula.ts";
import {
  type ast,
  functionAround,
  isCallee,
  lastName,
  nameOfKey,
  type Node,
  parentOf,
  rewrap,
  stringOf,
  unwrap,
} from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import type { Module } from "../../syntax/module.ts";
import { declaredBy, lookup } from "../../syntax/scope.ts";
import { nodeAt } from "../../syntax/ranges.ts";
import { truthy } from "../../eval/conditions.ts";
import { concatenate, evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { literal, branchesOf, foldChoices, stringIn, type Value } from "../../eval/value.ts";
import type { Flow } from "../flow/flow.ts";
import { follow } from "../flow/follow.ts";
import { guardOfPackage, guardsBeside } from "../flow/packages.ts";
import { type CallStep, EVENT, keysOf, NEVER, type Path, under, underKeys, type Ways } from "../flow/path.ts";
import { guardAt } from "../guards/elements.ts";
import { whenUnusable } from "../markup/controls.ts";
import { type Tag, whenDisabled } from "../markup/tags.ts";
import type { Argument } from "../plugin.ts";
import { routersOf } from "../router.ts";

/** A place where the app says where a link, a menu entry or a navigation leads. */
export interface Target {
  /** The expression that gives the address. */
  at: Place;
  /** The prop that holds the address, where that expression is spread into a tag. */
  prop?: string;
  /** The link's tag, the entry, or the call. */
  place: Place;
  /** With a number for each part that is not known. */
  url?: string;
  /** A route's name, in place of a URL. */
  name?: string;
  /** Whether all of the URL is known. */
  isExact: boolean;
}

const TARGET_KEY = /^(to|href|path|pathname|url|link|route|key)$|[a-z](To|Href|Path|Url|Link)$/;

export const NAVIGATIONS = /^(navigate|navigateTo|push|replace)$/;

/** An expression's alternatives, as far as they are written there. */
function alternativesIn(wrapped: Node): Node[] {
  const node = unwrap(wrapped);
  if (node.type === "ConditionalExpression") return [node.consequent, node.alternate].flatMap(alternativesIn);
  return node.type === "LogicalExpression"
    ? (node.operator === "&&" ? [node.right] : [node.left, node.right]).flatMap(alternativesIn)
    : [node];
}

function addressIn(value: Value, frame: Frame): Pick<Target, "url" | "name" | "isExact"> | undefined {
  // A router may take a path as the list of its segments.
  if (value.kind === "list" && value.items.length) {
    const slashed = value.items
      .map((item) => item.value)
      .reduce((left, right) => concatenate(concatenate(left, literal("/", value.at), value.at, frame), right, value.at, frame));
    return stringIn(value.items[0]!.value)?.startsWith("/") ? addressIn(slashed, frame) : undefined;
  }
  if (value.kind === "object") {
    const [path] = ["to", "pathname", "path"].flatMap((key) => value.get(key) ?? []);
    const name = stringIn(value.get("name"));
    return path ? addressIn(path, frame) : name === undefined ? undefined : { name, isExact: false };
  }
  const parts = stringIn(value) === undefined ? (value.kind === "unknown" && value.parts) || [] : [stringIn(value)!];
  const path = parts.join("\0").replace(/[?#].*/s, "");
  // What is not known may hold slashes of its own, unless it stands between two.
  if (!/^\/(?!\/)/.test(path) || /[^/]\0|\0[^/]/.test(path)) return undefined;
  const url = path.replace(/\0|(?<=\/)(\$\w+|\[\w+\])(?=\/|$)/g, "1");
  return { url, isExact: url === path };
}

const isItem = (object: Node): boolean => {
  const holder = parentOf(rewrap(object));
  if (/^(Conditional|Logical)Expression$/.test(holder.type)) return isItem(holder);
  return holder.type === "ArrayExpression" || (holder.type === "CallExpression" && /^(push|unshift)$/.test(lastName(holder.callee) ?? ""));
};

/** The props, the keys of a list's entries and the calls in a file that are given an address within the app. */
export function targetsIn(module: Module, flow: Flow): Target[] {
  const isTarget = (key: Node, computed = false): boolean => TARGET_KEY.test(nameOfKey(key, computed) ?? "");
  const entries = module.properties.filter((part) => isTarget(part.key, part.computed) && isItem(parentOf(part)));
  const written: [value: Node, holder: Node][] = [
    ...entries.map((part): [Node, Node] => [part.value, part]),
    ...module.elements.flatMap(({ openingElement: { name, attributes } }) =>
      attributes.flatMap((part): [Node, Node][] =>
        part.type === "JSXAttribute" && part.value && isTarget(part.name) && lastName(part.name) !== "key" ? [[part.value, name]] : [],
      ),
    ),
    ...module.calls.flatMap((call): [Node, Node][] =>
      call.arguments[0] && NAVIGATIONS.test(lastName(call.callee) ?? "") ? [[call.arguments[0], call.callee]] : [],
    ),
  ];
  // A helper may make a link's props or an entry of the address that it is given.
  const handed = module.calls.flatMap((call) => call.arguments.filter(isAddress).map((part): [Node, Node] => [part, call.callee]));
  const targetsOf = ([value, holder]: [Node, Node]): Target[] =>
    alternativesIn(value).flatMap((node): Target | [] => {
      const find = (frame: Frame): ReturnType<typeof addressIn> => addressIn(evaluate(node, frame), frame);
      const address = flow.evaluator.optionally(() => find(flow.evaluator.top(module).around(node)), LIMITS.irrelevantSteps);
      // A list of one entry gives its address to the tag too, and the entry stands for that.
      const isOfEntry = holder.type !== "Property" && isOfParameter(node);
      return address && !isOfEntry ? { at: module.place(node), place: module.place(holder), ...address } : [];
    });
  const direct = written.flatMap(targetsOf);
  return [
    ...direct,
    ...module.elements.flatMap((element) => spreadTargetsOf(element, module, flow)),
    ...handed.filter(([value]) => !direct.some(({ at }) => at.start <= value.start && value.end <= at.end)).flatMap(targetsOf),
  ];
}

/** The addresses in the objects that are spread into a tag. A list's entry, or a component's props, is judged where it is written. */
function spreadTargetsOf({ openingElement: { name, attributes } }: ast.JSXElement, module: Module, { evaluator }: Flow): Target[] {
  const spread = attributes.flatMap((part) => (part.type === "JSXSpreadAttribute" ? alternativesIn(part.argument) : []));
  // A helper that is given the address is reported at its call.
  const isHanded = (node: Node): boolean => node.type === "CallExpression" && node.arguments.some(isAddress);
  return spread.flatMap((node) => {
    const find = (frame: Frame): Target[] =>
      branchesOf(evaluate(node, frame)).flatMap((props) =>
        ["href", "to"].flatMap((prop) => {
          const value = props.kind === "object" ? props.get(prop) : undefined;
          const address = value && addressIn(value, frame);
          return address ? { at: module.place(node), place: module.place(name), prop, ...address } : [];
        }),
      );
    if (isOfParameter(node) || isHanded(node)) return [];
    const found = evaluator.optionally(() => find(evaluator.top(module).around(node)), LIMITS.irrelevantSteps) ?? [];
    // Among several, a check may choose.
    return found.length === 1 ? found : [];
  });
}

const isAddress = (node: Node): boolean => !!stringOf(node)?.startsWith("/");

/** Whether an expression reads a parameter, such as the item that a list's callback is given. */
const isOfParameter = (node: Node): boolean =>
  node.type === "MemberExpression"
    ? isOfParameter(node.object)
    : node.type === "Identifier" && lookup(node.name, node)?.kind === "parameter";

/** The step that an address is followed with. Only a link or a navigation gets a way from it. */
interface LinkStep extends CallStep {
  isLink: true;
}

const linkStepOf = (path: Path): LinkStep | undefined => (path.at(-1) && "isLink" in path.at(-1)! ? (path.at(-1) as LinkStep) : undefined);

/** Marks a way to a navigation, which counts only where the user starts it. */
const NAVIGATED: Formula = { kind: "other", key: "navigated", at: { file: "", start: 0, end: 0 } };

/** When someone can use a link or a navigation to a target. Each place that it is rendered at is a way of its own. */
export function whenOffered({ at, prop }: Target, flow: Flow): Formula {
  const module = flow.evaluator.reading.module(at.file)!;
  const node = nodeAt(at, module);
  const step: LinkStep = { kind: "call", id: `link ${module.file} ${node.start}`, isLink: true, enter: () => NEVER };
  const isChosen = (way: Formula): boolean => !atomsIn(way).includes(NAVIGATED as Atom) || atomsIn(way).includes(EVENT as Atom);
  const waysIn = (frame: Frame): Ways => {
    if (!prop) return follow(node, frame, [step], flow);
    const hasAddress = foldChoices(evaluate(node, frame), (props) => constant(props.kind === "object" && !!props.get(prop)), ifElse);
    return under(hasAddress, follow(node, frame, underKeys([prop], [step]), flow));
  };
  return guardAt(module.program, module, flow, (top) => flow.at(node, top, waysIn).filter(isChosen));
}

/** A kit's button or menu item often has the link as its child. */
function whenOff(tag: Tag): Formula {
  const parent = parentOf(tag.element);
  return or(whenUnusable(tag), parent.type === "JSXElement" ? whenDisabled({ element: parent, frame: tag.frame }) : FALSE);
}

/** An address goes into a link, or into a package's menu as a part of an entry. */
export function intoLink(tag: Tag, path: Path, flow: Flow): Ways | undefined {
  if (!linkStepOf(path)) return undefined;
  const [[prop], last] = [keysOf(path), path.at(-2)];
  const isRedirect = routersOf(flow.project).some((router) => router.redirectOf?.(tag)) || isIdiom("notLinks", tag.name);
  const isLink = path.length === 2 && (tag.host ? tag.host === "a" && prop === "href" : /^(to|href)$/.test(prop!));
  const isEntry = !tag.host && path[1]?.kind === "item" && last?.kind === "key" && /^(to|href)$/.test(last.key);
  if (isRedirect || (!isLink && !isEntry)) return NEVER;
  const entry = isEntry ? last.object?.() : undefined;
  const isOff = entry ? anyOf(["disabled", "hidden"].map((key) => truthy(member(entry, key, tag.frame), tag.frame))) : whenOff(tag);
  return [and(tag.host ? TRUE : guardOfPackage(tag, prop, flow), not(isOff), ...guardsBeside(path, tag.frame, flow))];
}

const CHOICE = /^(on(Click|Select|Press)|action|command|perform|run)$/;

/** Whether a function runs as soon as the user picks something. */
function isPicked(fn: Node | undefined, module: Module, passed: Node[] = []): boolean {
  if (!fn || passed.includes(fn) || ("async" in fn && fn.async)) return false;
  const isPickedAt = (node: Node): boolean => {
    const holder = parentOf(rewrap(node));
    if (holder.type === "JSXAttribute" || holder.type === "Property")
      return CHOICE.test(nameOfKey(holder.type === "Property" ? holder.key : holder.name, false) ?? "");
    if (holder.type === "CallExpression")
      return isCallee(node)
        ? isPicked(functionAround(holder), module, [...passed, fn])
        : isIdiom("passesThrough", lastName(holder.callee)) && isPickedAt(holder);
    const id = node.type === "FunctionDeclaration" ? node.id : holder.type === "VariableDeclarator" ? holder.id : undefined;
    return id?.type === "Identifier" && module.references(declaredBy(id)!).some(isPickedAt);
  };
  return isPickedAt(fn);
}

/** An address goes into a navigation that follows a click at once. One that waits for an action belongs to that action. */
export function intoNavigation({ node, frame, index, path, flow }: Argument): Ways | undefined {
  if (!linkStepOf(path) || !routersOf(flow.project).some((router) => router.navigationOf?.(node, frame))) return undefined;
  return index || path.length > 1 || !isPicked(functionAround(node), frame.module) ? NEVER : [NAVIGATED];
}
