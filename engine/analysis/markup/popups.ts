import { and, anyOf, bestOf, FALSE, type Formula, ifElse, labelled, not, or, TRUE } from "../../logic/formula.ts";
import type { ast } from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import { argumentOf } from "../../eval/bindings.ts";
import { equals, truthy } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { invoke } from "../../eval/calls.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import { branchesOf, literal, mapChoices, type Value } from "../../eval/value.ts";
import type { Flow } from "../flow/flow.ts";
import { ancestorsOf } from "./ancestors.ts";
import { controlsIn, whenUnusable } from "./controls.ts";
import { ifRelevant } from "./presence.ts";
import { propOf, propsOf, type Tag, whenSet } from "./tags.ts";
import { TreeWalk } from "./tree.ts";

/*
 * Component kits agree on how a popup is put together: a root holds a trigger, which is always shown, and content, which is shown
 * while the root is open. Tabs are the same with a value for each pair.
 */

const FAMILY = /dialog|popover|sheet|drawer|menu|modal|dropdown|tooltip|hover-?card|collapsible|disclosure|popconfirm|overlay|tabs/i;
const ROOT = /(Root|Dialog|Popover|Sheet|Drawer|Menu|Modal|Dropdown|Tooltip|HoverCard|Collapsible|Disclosure|Popconfirm|Tabs|Sub)$/;
const CONTENT =
  /(Content|Portal|Popup|Panel|Items|Positioner|Overlay|Title|Actions|Header|Footer|Body)$|^(Menu|Popover)(List|Dropdown)$|^DropdownMenu(?=\W)/;
const TRIGGER = /(Trigger|Target|Toggle)$|^(Menu|Popover|Disclosure)Button$|^TabsTab$/;

/** These open on a pointer that merely rests on the trigger, even a disabled one. */
const OPENS_ON_HOVER = /tooltip|hover-?card/i;

export const OPEN_PROPS = ["open", "isOpen", "opened"];

/** A prop or slot that holds a root's trigger. */
export const TRIGGER_PROP = /trigger|activator|reference/i;

/** The props that say whether a component is open. On a popup's root, a two-way binding does too. */
export const openPropsOf = (tag: Tag): string[] =>
  popupPartOf(tag) === "root" && !isTabs(tag) && !/menu$/i.test(tag.name) ? [...OPEN_PROPS, "modelValue", "visible", "show"] : OPEN_PROPS;

export type PopupPart = "root" | "trigger" | "content" | "anchor";

export function popupPartOf({ host, name, specifier }: Tag): PopupPart | undefined {
  if (host || !(FAMILY.test(`${specifier} ${name}`) || isIdiom("popups", specifier))) return undefined;
  return CONTENT.test(name)
    ? "content"
    : TRIGGER.test(name)
      ? "trigger"
      : /Anchor$/.test(name)
        ? "anchor"
        : ROOT.test(name)
          ? "root"
          : undefined;
}

const isTabs = ({ name, specifier }: Tag): boolean => /tabs/i.test(`${specifier} ${name}`);

interface Parts {
  triggers: { tag: Tag; when: Formula }[];
  /** Children that we cannot read, which may be triggers. */
  unread: Formula[];
  hasParts: boolean;
}

function partsOf(root: Tag, flow: Flow): Parts {
  return flow.memo(root.frame, root.element, "popup parts", () => {
    const parts: Parts = { triggers: [], unread: [], hasParts: false };
    const walk: TreeWalk = new TreeWalk(flow, ({ tag, when, value }) => {
      const part = tag && popupPartOf(tag);
      // Content that is kept for a closing animation is no trigger.
      const kept = !tag && value.kind === "unknown" && !value.read?.replay ? value.read?.cell.initial(value.read.path) : undefined;
      if (kept?.kind === "element") {
        walk.value(kept, when, root.frame);
        return false;
      }
      if (part === "trigger") parts.triggers.push({ tag: tag!, when });
      if (!tag && (value.kind === "unknown" || value.kind === "function")) parts.unread.push(when);
      parts.hasParts ||= !!part && part !== "root";
      // A tooltip around a trigger is another popup's trigger.
      return (
        !part ||
        part === "anchor" ||
        (part !== "content" && OPENS_ON_HOVER.test(tag!.name + tag!.specifier) && !OPENS_ON_HOVER.test(root.name + root.specifier))
      );
    });
    walk.children(root);
    const isHover = (tag: Tag): boolean => OPENS_ON_HOVER.test(tag.name + tag.specifier);
    parts.triggers = parts.triggers.filter(({ tag }) => isHover(tag) === isHover(root));
    return parts;
  });
}

/** Whether a root keeps its children in sight while it is closed. */
export function showsChildrenWhileClosed(root: Tag, flow: Flow): boolean {
  return popupPartOf(root) === "root" && (wrapsTrigger(root) || partsOf(root, flow).hasParts);
}

/** As in `<Popover content={…}><button /></Popover>`, where the children are the trigger. */
export const wrapsTrigger = (root: Tag): boolean =>
  /tooltip|popover|popconfirm|dropdown/i.test(root.name) &&
  !propOf(root, "anchorEl") &&
  ["content", "title", "label", "overlay", "menu", "onConfirm"].some((name) => propOf(root, name));

/** The triggers that a root is given as props or slots. */
export const triggerPropsOf = ({ element, frame }: Tag): Value[] =>
  propsOf(element, frame)
    .entries()
    .flatMap((entry) => (TRIGGER_PROP.test(entry.key) ? entry.value() : []))
    .filter((value) => branchesOf(value).some(({ kind }) => kind === "element" || kind === "function"));

/** When the children of a trigger let it be used. */
function whenChildrenUsable(tag: Tag, flow: Flow): Formula {
  const controls = controlsIn((walk) => walk.children(tag), flow);
  return controls.length ? bestOf(controls.map(({ when, isUsable }) => and(when, isUsable))) : TRUE;
}

/** When a user can work one of a root's triggers. Undefined when it has none. `fits` picks among those of tabs. */
export function whenTriggered(root: Tag, flow: Flow, fits: (trigger: Tag) => Formula = () => TRUE): Formula | undefined {
  const onHover = OPENS_ON_HOVER.test(root.name + root.specifier);
  if (wrapsTrigger(root)) return onHover ? TRUE : and(not(whenUnusable(root)), whenChildrenUsable(root, flow));
  const given = triggerPropsOf(root);
  if (given.length) {
    const shown = (value: Value): Value =>
      value.kind === "function" ? invoke(value, [unknownAt(root.element, root.frame)], value.at, root.frame) : value;
    const controls = controlsIn((walk) => given.forEach((value) => walk.value(mapChoices(value, shown), TRUE, root.frame)), flow);
    return controls.length
      ? bestOf(controls.map(({ when, isUsable }) => and(when, onHover ? TRUE : isUsable)))
      : anyOf(given.map((value) => truthy(value, root.frame)));
  }
  const { triggers, unread } = partsOf(root, flow);
  const isUsable = (tag: Tag): Formula =>
    onHover
      ? TRUE
      : labelled(and(not(whenUnusable(tag)), whenChildrenUsable(tag, flow)), tag.frame.module.place(tag.element.openingElement));
  const ways = [...triggers.map(({ tag, when }) => and(when, fits(tag), isUsable(tag))), ...unread];
  return triggers.length ? bestOf(ways) : unread.length && !openPropsOf(root).some((name) => propOf(root, name)) ? bestOf(ways) : undefined;
}

export const triggerValuesOf = (root: Tag, flow: Flow): Tag[] => (isTabs(root) ? partsOf(root, flow).triggers.map(({ tag }) => tag) : []);

/** The root that an element is, or that its component starts with. */
function rootAt(element: ast.JSXElement, frame: Frame, content: Tag, flow: Flow): Tag | undefined {
  const isSameSort = (root: Tag): boolean =>
    isTabs(root) === isTabs(content) &&
    OPENS_ON_HOVER.test(root.name + root.specifier) === OPENS_ON_HOVER.test(content.name + content.specifier);
  let root: Tag | undefined;
  const walk = new TreeWalk(flow, ({ tag }) => {
    if (tag && popupPartOf(tag) === "root" && isSameSort(tag)) root ??= tag;
    return !!tag && tag.element !== element && /Provider$/.test(tag.name);
  });
  walk.element(element, frame, TRUE);
  return root;
}

function whenOpen(root: Tag, content: Tag, flow: Flow): Formula {
  const { frame } = root;
  const chosen = isTabs(root) ? propOf(content, "value")?.value : undefined;
  const fits = (tag: Tag, name: string): Formula => {
    const value = propOf(tag, name)?.value;
    return value && chosen ? equals(value, chosen, frame) : FALSE;
  };
  if (isTabs(root) && !chosen) return TRUE;
  const triggered = whenTriggered(root, flow, chosen ? (trigger) => fits(trigger, "value") : undefined) ?? TRUE;
  const onItsOwn = or(chosen ? fits(root, "defaultValue") : whenSet(root, "defaultOpen"), triggered);
  const controlling = (chosen ? ["value", "modelValue"] : openPropsOf(root)).flatMap((name) => propOf(root, name) ?? [])[0];
  if (!controlling) return onItsOwn;
  const { value, source } = controlling;
  const controlled = labelled(chosen ? equals(value, chosen, frame) : truthy(value, frame), frame.module.place(source));
  return source.type === "JSXAttribute" && value.kind === "unknown"
    ? controlled
    : ifElse(equals(value, literal(undefined, value.at), frame), onItsOwn, controlled);
}

/** When the root around a popup's content lets it show. */
export function whenOpened(content: Tag, flow: Flow): Formula {
  return flow.memo(content.frame, content.element, "opened", () => {
    for (const above of ancestorsOf(content.element, content.frame)) {
      // The root lies with the callers, so each is asked.
      if ("generic" in above)
        return truthy(flow.evaluator.derived("root", [argumentOf(above.generic, 0, content.type.at)], content.type.at), above.generic);
      const root = rootAt(above.element, above.frame, content, flow);
      if (root) return ifRelevant(whenOpen(root, content, flow));
    }
    return TRUE;
  });
}
