import { groupBy } from "../../base/memo.ts";
import { ALWAYS, Decisions } from "../../logic/decisions.ts";
import {
  and,
  anyOf,
  type Atom,
  atomsIn,
  FALSE,
  type Formula,
  hasPermissions,
  LOOKING,
  not,
  or,
  type OtherAtom,
  TRUE,
  unresolved,
} from "../../logic/formula.ts";
import { gateOfElement, guardOf, isSameProp } from "../guards/gates.ts";
import { type ast, attributeOf, nameOfKey, type Node, parentOf } from "../../syntax/ast.ts";
import { enterComponent, renderOf, withAdded, withDefaults } from "../../eval/components.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { childrenIn, merged as mergedObjects } from "../../eval/objects.ts";
import { fromPlugins } from "../../eval/plugin.ts";
import { branchesOf, foldChoices, type Plain, type Value } from "../../eval/value.ts";
import { ifRelevant, presenceOf } from "../markup/presence.ts";
import { propsOf, type Tag, tagOf, typeOf, whenDisabled } from "../markup/tags.ts";
import type { Plugin } from "../plugin.ts";
import { intoFunction } from "./calls.ts";
import { IS_NO_CONTROL, throughEvent, usable } from "./events.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { whenDialogOpen } from "./refs.ts";
import { doubtsOfWrapper, guardOfPackage, isHandler } from "./packages.ts";
import {
  callStepOf,
  isPossible,
  isUi,
  ITSELF,
  keysOf,
  merged,
  NEVER,
  OPAQUE,
  orShown,
  type Path,
  under,
  underKeys,
  type Ways,
  whichever,
  within,
} from "./path.ts";
import { mayTurnOnPermissions } from "./state.ts";

/** Marks a way on which an element is copied with more props. */
export interface Cloned extends OtherAtom {
  props: Value;
}

/** Marks a way on which a component looks at its children one by one. */
export const INSPECTED: Formula = { kind: "other", key: "inspected", at: { file: "", start: 0, end: 0 } };

/** When an element is on the page, given that it is evaluated. */
export const displayed = (element: ast.JSXElement, frame: Frame, flow: Flow): Ways =>
  flow.memo(frame, element, "displayed", () =>
    flow.apart("ui", () => under(presenceOf(element, frame, flow), follow(element, frame, ITSELF, flow))),
  );

export const clonesOn = (way: Formula): Cloned[] =>
  atomsIn(way, (part) => part.kind === "and").filter((atom) => "props" in atom) as Cloned[];

/** The props that a tag's component gets on one way to the page. */
function propsOn(way: Formula, element: ast.JSXElement, frame: Frame): Value {
  return clonesOn(way).reduce<Value>((props, clone) => mergedObjects(props, clone.props, frame), propsOf(element, frame));
}

/** `<C />`, where the followed value is `C`. */
export function asTag(element: ast.JSXElement, frame: Frame, path: Path, flow: Flow): Ways {
  const [head] = path;
  if (head && head.kind !== "call" && path !== OPAQUE) return [];
  flow.countSite();
  if (head?.kind !== "call") return displayed(element, frame, flow);
  const enter = (props: Value): Ways => {
    const renders = branchesOf(typeOf(element, frame)).flatMap((type) => renderOf(type, props, frame) ?? []);
    const own = renders.find(({ fn }) => fn.node === head.fn);
    const lost = (): Value =>
      head.isWrapped
        ? withAdded(props, unknownAt(element, frame), frame)
        : withDefaults(props, renders[0]?.fn ?? unknownAt(element, frame), frame);
    return head.enter({ args: own?.args ?? [lost()], from: frame, site: props === propsOf(element, frame) ? element : undefined });
  };
  if (!flow.wantsWays)
    return flow.search.goal === "arguments" || flow.relevance.reaches(element.openingElement, frame.module)
      ? enter(propsOf(element, frame))
      : NEVER;
  // A site whose own fate we lost still renders the component.
  const byProps = groupBy(orShown(displayed(element, frame, flow)), (way) => propsOn(way, element, frame));
  return merged([...byProps].flatMap(([props, ways]) => (flow.leadOn(ways) ? within(ways, enter(props)) : ways)));
}

export function asChild(child: Node, parent: ast.JSXElement | ast.JSXFragment, frame: Frame, path: Path, flow: Flow): Ways {
  if (parent.type === "JSXFragment") return within(follow(parent, frame, ITSELF, flow), flow.escape(path, frame));
  const asOne = intoProps(parent, frame, [{ kind: "key", key: "children" }, ...path], flow);
  if (path !== ITSELF || !asOne.some((way) => atomsIn(way, (part) => part.kind === "and").includes(INSPECTED as Atom))) return asOne;
  const index = childrenIn(parent).indexOf(child);
  return intoProps(
    parent,
    frame,
    [
      { kind: "key", key: "children" },
      { kind: "item", value: () => evaluate(child, frame), index },
    ],
    flow,
  );
}

export function asProp(attribute: ast.JSXAttribute | ast.JSXSpreadAttribute, frame: Frame, path: Path, flow: Flow): Ways {
  const element = parentOf(parentOf(attribute)) as ast.JSXElement;
  if (attribute.type === "JSXAttribute")
    return intoProps(element, frame, [{ kind: "key", key: nameOfKey(attribute.name, false)! }, ...path], flow);
  const [head] = path;
  if (head?.kind !== "key")
    return path === OPAQUE ? displayed(element, frame, flow) : head?.kind === "model" ? flow.escape(path, frame) : [];
  const isReplaced =
    (attributeOf(element, head.key)?.start ?? 0) > attribute.start || (head.key === "children" && childrenIn(element).length > 0);
  return isReplaced ? [] : intoProps(element, frame, [{ kind: "key", key: head.key }, ...path.slice(1)], flow);
}

/** `path` starts with the prop's name. */
function intoProps(element: ast.JSXElement, frame: Frame, path: Path, flow: Flow): Ways {
  const [key = ""] = keysOf(path);
  const inside = (): Ways => merged(withinElement(element, key, frame, path, flow));
  const ways = path.length === 1 ? flow.memo(frame, element, `prop ${key}`, () => flow.apart("ui", inside)) : inside();
  if (!flow.leadOn(ways)) return ways;
  const shown = isUi(path) ? displayed(element, frame, flow) : orShown(displayed(element, frame, flow));
  return within(isHandler(key) && !isUi(path) ? shown.map(usable) : shown, ways);
}

function withinGate(element: ast.JSXElement, key: string, frame: Frame, path: Path, flow: Flow): Ways | undefined {
  const gate = gateOfElement(element, frame, flow.project);
  if (!gate) return undefined;
  const [part, step] = [gate.question?.part(keysOf(path), gate.passes), callStepOf(path)];
  const escaping = (when: Formula): Ways => under(when, flow.escape(path, frame));
  if (part) return step && part.args ? under(part.when, step.enter({ args: part.args, from: frame })) : escaping(part.when);
  if (isSameProp(key, gate.check.fallback ?? "fallback")) return escaping(not(gate.passes));
  // A function that is told the outcome decides for itself, and a prop other than the content may be shown either way.
  const isSure = /^(children|element|component|render)$/.test(key) ? !step?.fn?.params.length : gate.check.name === "*";
  const unsure = unresolved("we cannot see what the gate does with it", frame.module.place(element.openingElement));
  if (isSure) return escaping(guardOf(gate));
  const whenPassed = step && isHandler(key) ? undefined : comparedWithContent(element, frame, path, flow);
  return escaping(whenPassed === undefined ? unsure : whenPassed ? gate.passes : not(gate.passes));
}

/** From the code of the app's own gate: whether it shows a prop exactly when it shows its children, or exactly when it does not. */
function comparedWithContent(element: ast.JSXElement, frame: Frame, path: Path, flow: Flow): boolean | undefined {
  const type = typeOf(element, frame);
  if (type.kind !== "function" || !isUi(path)) return undefined;
  const decisions = new Decisions();
  const [prop, content] = [path, underKeys(["children"], ITSELF)].map((each) =>
    decisions.of(anyOf(intoComponent(type, element, frame, each, flow) ?? [])),
  );
  return content === ALWAYS ? undefined : prop === content ? true : prop === decisions.not(content!) ? false : undefined;
}

function withinElement(element: ast.JSXElement, key: string, frame: Frame, path: Path, flow: Flow): Ways {
  if (frame.evaluator.semantics.isPlain?.(element.openingElement, frame)) return flow.escape(path, frame);
  const intoType = (type: Plain): Ways => {
    const ways = intoComponent(type, element, frame, path, flow);
    return ways ? under(isUi(path) ? doubtsOfWrapper(type, flow) : TRUE, ways) : intoTag(tagOf(type, element, frame), key, path, flow);
  };
  return withinGate(element, key, frame, path, flow) ?? foldChoices(typeOf(element, frame), intoType, whichever);
}

/** Follows a prop into an HTML element or a package's component. */
function intoTag(tag: Tag, key: string, path: Path, flow: Flow): Ways {
  const { frame, type } = tag;
  const modelled = fromPlugins(frame, (plugin: Plugin) => plugin.flow?.intoTag?.(tag, path, flow));
  if (modelled) return modelled;
  if (!isUi(path) && !callStepOf(path)) return tag.host ? [] : flow.escape(path, frame);
  const step = path[1]?.kind === "call" ? path[1] : undefined;
  if (step && (isHandler(key) || (tag.host === "form" && key === "action"))) return throughEvent(tag, key, step, flow);
  if (tag.host) {
    if (tag.host === "dialog") return under(whenDialogOpen(tag, flow), flow.escape(path, frame));
    const disabled = tag.host === "fieldset" ? ifRelevant(whenDisabled(tag), FALSE) : FALSE;
    return under(disabled === FALSE ? TRUE : or(not(disabled), LOOKING, IS_NO_CONTROL), flow.escape(path, frame));
  }
  // A component that is a prop may be one of the app's own gates.
  const isGiven =
    type.kind === "unknown" && type.read?.cell.parametersOf ? truthy(frame.evaluator.derived("tag", [type], type.at), frame) : TRUE;
  const given = (): Value[] =>
    propsOf(tag.element, frame)
      .entries()
      .flatMap((entry) => (entry.key === key || isHandler(entry.key) ? [] : entry.value()));
  return under(and(isGiven, guardOfPackage(tag, key, flow)), flow.escape(path, frame, given));
}

/** Follows a prop into the app's own component, which may be a gate without the config knowing. Undefined for any other. */
function intoComponent(type: Plain, element: ast.JSXElement, frame: Frame, path: Path, flow: Flow): Ways | undefined {
  const props = propsOf(element, frame);
  if (!renderOf(type, props, frame)) return undefined;
  const called = enterComponent(type, props, element, frame);
  const modelled = called && fromPlugins(frame, (plugin: Plugin) => plugin.flow?.intoComponent?.(type, called, path, flow));
  const ways = modelled ?? (called && intoFunction(called, 0, path, flow)) ?? [];
  if (!isUi(path)) return ways.length || !callStepOf(path) ? ways : flow.escape(path, frame);
  // UI that a component never shows, whoever asks, most likely went somewhere that we lost.
  if (!ways.some(isPossible)) return flow.escape(path, frame);
  const matters = (way: Formula): boolean =>
    mayTurnOnPermissions(way) || atomsIn(way, (part) => part.kind === "and").some((atom) => atom === INSPECTED || "props" in atom);
  return ways.every(matters) || ways.some(hasPermissions) ? ways : [TRUE];
}
