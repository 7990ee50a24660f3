import { holds, type Place } from "../../base/place.ts";
import {
  allOf,
  and,
  doubtAbout,
  type Formula,
  hasPermissions,
  labelled,
  not,
  or,
  replacePermissions,
  TRUE,
  unresolved,
} from "../../logic/formula.ts";
import { type ast, lastName, nameOfFunction, nameOfKey, type Node, stringOf, unspread } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/ranges.ts";
import { equals, truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { fromPlugins } from "../../eval/plugin.ts";
import { branchesOf, type Entry, literal, type Plain, stringIn, type Value } from "../../eval/value.ts";
import {
  OPEN_PROPS,
  openPropsOf,
  popupPartOf,
  showsChildrenWhileClosed,
  TRIGGER_PROP,
  triggerPropsOf,
  whenOpened,
  whenTriggered,
  wrapsTrigger,
} from "../markup/popups.ts";
import { ifRelevant, inSight } from "../markup/presence.ts";
import { propOf, propsOf, type Tag } from "../markup/tags.ts";
import type { Plugin } from "../plugin.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { callStepOf, isUi, OPAQUE, orShown, type Path, under, type Ways, within } from "./path.ts";

/*
 * A package that we have no model for treats all roles alike, unless it gets a permission value, a token or a role's name.
 * Conventional props keep their meaning on any package's component.
 */

const SHOWING = [...OPEN_PROPS, "visible", "isVisible", "show", "when", "in", "mounted"];
const HIDING = ["isHidden", "hide"];

/** Such a name most likely shows or hides, but no convention says so. */
const MAY_SHOW =
  /^(is|should)?(when|if|in|condition|show|shown|visible|open|opened|mounted|enabled|allowed|authorized|permitted|has(Access|Permission))$/i;
const MAY_HIDE = /^(is|should)?(hidden|hide|unless)$/i;

/** These say how a thing looks, reads or reacts, and not whether it is there. */
const HARMLESS =
  /^(on#|aria-|data-|v-|#|\*)|^(children|key|ref|id|name|type|role|href|to|target|src|alt|htmlFor|tabIndex|asChild|style|sx|css|display|variant|size|width|height|checked|selected|required|value|defaultValue|modelValue|content|message|description|placeholder|fallback|cursor|opacity|draggable|editable|contentEditable)$|(class|className|classNames|color|icon|title|label|text|tooltip|disabled|readOnly|loading|hint|header|cell)$/i;

const isHarmless = (name: string): boolean => isHandler(name) || HARMLESS.test(name);

const isConventional = (name: string): boolean => isHarmless(name) || SHOWING.includes(name) || HIDING.includes(name) || name === "hidden";

/** A role that the checks favour loses nothing by such a prop or key. For the others it depends. */
function guardOfLikelySwitch(name: string, value: Value, at: Place, frame: Frame): Formula {
  const shows = MAY_HIDE.test(name) ? not(truthy(value, frame)) : truthy(value, frame);
  if (!hasPermissions(shows)) return ifRelevant(truthy(frame.evaluator.derived("given", [value], at), frame));
  const ignored = doubtAbout(shows, { kind: "package's prop", name }, at);
  return labelled(
    replacePermissions(shows, (atom, positive) => (positive ? or(atom, ignored) : and(atom, not(ignored)))),
    at,
  );
}

const ASKING_KEYS = ["role", "roles", "permission", "permissions", "scope", "scopes", "requires", "allow"];

const stringsIn = (value: Value): string[] =>
  branchesOf(value)
    .flatMap((branch) =>
      branch.kind === "object"
        ? ASKING_KEYS.flatMap((key) => (branch.entries().some((entry) => entry.key === key) && branch.get(key)) || [])
        : branch,
    )
    .flatMap((branch) => (branch.kind === "list" ? branch.items.map((item) => item.value) : branch))
    .flatMap((part) => stringIn(part) ?? []);

/** Whether a value is a token or a role's name, or a list with one. */
export const namesPermission = (value: Value, { project }: Flow): boolean =>
  stringsIn(value).some((name) => project.sets.some((set) => set.roles.has(name) || set.catalog.tokens.has(name)));

/** Whether a token stands at any depth of an object or list that is written out. A plain word may as well mean something else. */
function spellsToken({ kind, at }: Value, { project, evaluator }: Flow): boolean {
  const module = kind === "object" || kind === "list" ? evaluator.reading.module(at.file) : undefined;
  const isToken = (text = ""): boolean => /\W/.test(text) && project.sets.some((set) => set.catalog.tokens.has(text));
  const within = (node: Node | null): boolean =>
    node?.type === "ObjectExpression"
      ? node.properties.some((part) => part.type === "Property" && within(part.value))
      : node?.type === "ArrayExpression"
        ? node.elements.some(within)
        : !!node && isToken(stringOf(node)) && !project.facts(at.file).uses.some(({ place }) => holds(node, place.start));
  return !!module && module.source(at).split(/["'`]/).some(isToken) && within(nodeAt(at, module));
}

/** Harmless props that a gate may yet take its token or role by. */
const MAY_NAME = /^(name|role|to|type)$/;

function namesToken({ key, value }: Entry, { project }: Flow): boolean {
  const names = MAY_NAME.test(key) ? stringsIn(value()) : [];
  return names.some((name) =>
    project.sets.some((set) => (key === "role" && set.roles.has(name)) || (set.catalog.tokens.has(name) && !/^\w+$/.test(name))),
  );
}

const isUiOrNothing = (value: Value): boolean =>
  branchesOf(value).every((branch) => branch.kind === "element" || (branch.kind === "literal" && !branch.value)) &&
  branchesOf(value).some(({ kind }) => kind === "element");

/** What unread code may do about one thing that it is given beside what we follow. */
function guardOfGiven({ key, at, value: read }: Entry, isReached: boolean, frame: Frame, flow: Flow, tag?: Tag): Formula {
  const value = read();
  const modelled = fromPlugins(frame, (plugin: Plugin) => plugin.flow?.beside?.(key, value, frame, flow, tag));
  if (modelled) return modelled;
  if (namesPermission(value, flow) || spellsToken(value, flow)) return unresolved({ kind: "named to a package" }, at);
  if (!isReached || isUiOrNothing(value)) return TRUE;
  if ((MAY_SHOW.test(key) || MAY_HIDE.test(key)) && branchesOf(value).some(({ kind }) => kind !== "function"))
    return guardOfLikelySwitch(key, value, at, frame);
  const atoms = permissionsIn(value, frame);
  if (atoms.length) return doubtAbout(allOf(atoms), { kind: "given to a package" }, at);
  return ifRelevant(truthy(frame.evaluator.derived("given", [value], at), frame));
}

/** For `{ show: canEdit, content: <X /> }` on its way into code that we cannot read. */
export function guardsBeside(path: Path, frame: Frame, flow: Flow): Formula[] {
  return path.flatMap((step) => {
    const object = step.kind === "key" ? step.object?.() : undefined;
    if (step.kind !== "key" || object?.kind !== "object") return [];
    const isReached = flow.relevance.reaches(object.at, object.at);
    const others = object.entries().filter(({ key }) => key !== step.key && !isHarmless(key) && !(isHandler(step.key) && !isUi(path)));
    return others.map((entry) => guardOfGiven(entry, isReached, frame, flow));
  });
}

export const isHandler = (prop: string): boolean => /^on[A-Z]/.test(prop);

function whenShownBy(tag: Tag, name: string): Formula {
  const { value, source } = propOf(tag, name) ?? {};
  if (!value || branchesOf(value).every(({ kind }) => kind === "function")) return TRUE;
  const isOn = truthy(value, tag.frame);
  const isLeftOut = source!.type === "JSXAttribute" ? undefined : equals(value, literal(undefined, value.at), tag.frame);
  return ifRelevant(labelled(HIDING.includes(name) ? not(isOn) : isLeftOut ? or(isLeftOut, isOn) : isOn, tag.frame.module.place(source!)));
}

/** When the conventional props of a package's component let it show one of its props, or itself. */
export function switchesOf(tag: Tag, key: string | undefined, flow: Flow): Formula {
  const isKeptInSight = (key === undefined || key === "children") && showsChildrenWhileClosed(tag, flow);
  const opening = openPropsOf(tag);
  const names = [...new Set([...SHOWING, ...HIDING, ...opening])].filter(
    (name) => !(isKeptInSight || TRIGGER_PROP.test(key ?? "")) || !opening.includes(name),
  );
  const shown = allOf(names.map((name) => whenShownBy(tag, name)));
  if (key === "fallback" && shown !== TRUE) return not(shown);
  const isOpenedByTrigger =
    key !== undefined &&
    !TRIGGER_PROP.test(key) &&
    popupPartOf(tag) === "root" &&
    (key === "children" ? triggerPropsOf(tag).length > 0 : wrapsTrigger(tag)) &&
    !opening.some((name) => propOf(tag, name));
  return and(shown, isOpenedByTrigger ? ifRelevant(whenTriggered(tag, flow) ?? TRUE) : TRUE);
}

/** What the other props of a package's component may do to one of them, or to the component itself. */
export function doubtsOf(tag: Tag, key: string | undefined, flow: Flow): Formula {
  const { element, frame } = tag;
  const { attributes } = element.openingElement;
  const isSpreadReached = attributes.some(
    (part) => part.type === "JSXSpreadAttribute" && (!!frame.args || flow.relevance.reaches(part, frame.module)),
  );
  const isReached = (name: string): boolean => {
    const written = attributes.findLast((part) => part.type === "JSXAttribute" && nameOfKey(part.name, false) === name);
    return written ? flow.relevance.reaches(written, frame.module) : isSpreadReached;
  };
  // A name that nothing declares is no package's, and stands for itself.
  if (key === undefined && tag.type.kind === "unknown" && tag.type.origin && !tag.specifier) return TRUE;
  const isKnownByName = !!popupPartOf(tag) || /Provider$/.test(tag.name);
  if (key !== undefined && !isHandler(key) && tag.type.kind === "unknown" && tag.type.isLost && !isKnownByName)
    return unresolved(tag.type.cause ?? "its file cannot be read", frame.module.place(element.openingElement.name));
  const { known } = flow.project.index;
  const isDirective = (name: string): boolean => known.has("directive") && known.looselyNamed([name], "directive").length > 0;
  const others = propsOf(element, frame)
    .entries()
    .filter((entry) => entry.key !== key && !isDirective(entry.key) && (!isConventional(entry.key) || namesToken(entry, flow)));
  // What a package was given when it made the component counts too.
  const { type } = tag;
  const isMadeWithChecks =
    (type.kind === "object" || (type.kind === "unknown" && !!type.call && !type.wrapping)) && flow.relevance.reaches(type.at, type.at);
  return allOf([
    ...others.map((entry) => guardOfGiven(entry, isReached(entry.key), frame, flow, tag)),
    isMadeWithChecks
      ? unresolved(
          "this component is made with a permission value, in a way that we cannot follow",
          frame.module.place(element.openingElement.name),
        )
      : TRUE,
  ]);
}

/** When a package's component shows one of its props, given that it is rendered. */
export const guardOfPackage = (tag: Tag, key: string | undefined, flow: Flow): Formula =>
  flow.memo(tag.frame, tag.element, `package ${tag.name} ${key}`, () =>
    and(
      inSight(tag, flow),
      popupPartOf(tag) === "content" ? whenOpened(tag, flow) : TRUE,
      switchesOf(tag, key, flow),
      doubtsOf(tag, key, flow),
    ),
  );

type Call = ast.CallExpression | ast.NewExpression;

/**
 * A package's function gets the value, as `from`. Its UI counts as shown where the call's result is, or at once when that is
 * dropped, as with `toast(<X />)`. `isCheck` says that the other arguments have been accounted for.
 */
export function intoPackage(call: Call, from: Node, frame: Frame, path: Path, flow: Flow, isCheck = false): Ways {
  const [head] = path;
  if (path === OPAQUE) return follow(call, frame, path, flow);
  const others = (): Value[] =>
    [call.callee, ...call.arguments].flatMap((part) => (part === from || isCheck ? [] : evaluate(unspread(part), frame)));
  if (!isUi(path) && !callStepOf(path)) return flow.escape(path, frame);
  const callee = lastName(call.callee) ?? "";
  const makesComponent = /^([A-Z][\w$]*|default)$/.test(nameOfFunction(call) ?? "") || /^(with[A-Z]|connect$|bind$)/.test(callee);
  // A function that is wrapped, as by `debounce`, runs when the wrapper is called. A hook or a timer calls it unasked.
  const wrapsFunction = flow.search.goal !== "ui" && !/^(use|set|request|queue|add|on|watch|subscribe)/.test(callee);
  if (head?.kind === "call" && (makesComponent || wrapsFunction || isMadeComponent(call, frame))) {
    const enter: typeof head.enter = (inner) =>
      head.enter(inner.site?.type === "JSXElement" ? inner : { from: inner.from, given: () => [...others(), ...(inner.args ?? [])] });
    const ways = [...follow(call, frame, [{ ...head, id: `${head.id} wrapped`, isWrapped: true, enter }], flow)];
    const made = ways.length || !makesComponent ? undefined : evaluate(call, frame);
    if (made?.kind === "unknown" && made.wrapping)
      ways.push(...head.enter({ args: [made.wrapping.props(unknownAt(call.callee, frame), frame)], from: frame }));
    if (ways.length) return flow.search.goal !== "ui" || isCheck ? ways : under(doubtsOfCall(call, from, frame, flow), ways);
  }
  if (flow.search.goal !== "ui" && callStepOf(path)) return flow.escape(path, frame, others);
  const doubts = isCheck ? TRUE : doubtsOfCall(call, from, frame, flow);
  return within(orShown(follow(call, frame, OPAQUE, flow)), under(doubts, flow.escape(path, frame, others)));
}

/** What a package's function may do to one argument, for all else that it is given. */
export function doubtsOfCall(call: Call, from: Node, frame: Frame, flow: Flow): Formula {
  const callee = evaluate(call.callee, frame);
  if (callee.kind === "unknown" && callee.apply && callee.call) return TRUE;
  const earlier =
    callee.kind === "unknown" && callee.call?.frame === frame && "arguments" in callee.call.node ? callee.call.node.arguments : [];
  const guardOfPart = (part: Node): Formula =>
    guardOfGiven(
      { key: "", at: frame.module.place(part), value: () => evaluate(unspread(part), frame) },
      flow.relevance.reaches(part, frame.module),
      frame,
      flow,
    );
  return allOf([call.callee, ...earlier, ...call.arguments].filter((part) => part !== from).map(guardOfPart));
}

/** What a package that wrapped one of the app's own components may do to it. */
export function doubtsOfWrapper(type: Plain, flow: Flow): Formula {
  const { node, frame } = (type.kind === "unknown" && type.wrapping && type.call) || {};
  return node?.type === "CallExpression" ? doubtsOfCall(node, node.arguments[0]!, frame!, flow) : TRUE;
}

/** Whether a call's result is rendered as a tag, whatever it is named. */
function isMadeComponent(call: Call, frame: Frame): boolean {
  const value = evaluate(call, frame);
  return (
    value.kind === "unknown" &&
    !!value.wrapping &&
    call.parent?.type === "CallExpression" &&
    /^([A-Z]|default$)/.test(nameOfFunction(call.parent) ?? "")
  );
}
