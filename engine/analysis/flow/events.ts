import { and, assuming, FALSE, type Formula, LOOKING, not, TRUE } from "../../logic/formula.ts";
import { literal } from "../../eval/value.ts";
import { whenSubmittable, whenUnusable } from "../markup/controls.ts";
import { openPropsOf, popupPartOf, triggerValuesOf, whenTriggered, wrapsTrigger } from "../markup/popups.ts";
import { ifRelevant } from "../markup/presence.ts";
import { propOf, type Tag, whenSet } from "../markup/tags.ts";
import type { Flow } from "./flow.ts";
import { guardOfPackage } from "./packages.ts";
import { type CallStep, EVENT, merged, NEVER, under, type Ways } from "./path.ts";
import { isIdiom } from "../../syntax/idioms.ts";

/** Marks what a disabled `fieldset` asks: it holds for an element that is no control. */
export const IS_NO_CONTROL: Formula = { kind: "other", key: "no control", at: { file: "", start: 0, end: 0 } };

/** A way to an element, as a way to use it. */
export const usable = (way: Formula): Formula => assuming(assuming(way, LOOKING, false), IS_NO_CONTROL, false);

/** A popup's root reports the state that its triggers ask for, and may ask to close at any time. */
function throughRoot(root: Tag, prop: string, step: CallStep, flow: Flow): Ways | undefined {
  const { frame } = root;
  const at = frame.module.place(root.element.openingElement);
  const tabs = triggerValuesOf(root, flow);
  if (tabs.length && /Change$|^onUpdate:/.test(prop)) {
    const choose = (tab: Tag): Ways =>
      under(
        whenTriggered(root, flow, (other) => (other === tab ? TRUE : FALSE))!,
        step.enter({ args: [propOf(tab, "value")?.value ?? literal(undefined, at)], from: frame }),
      );
    return merged(tabs.flatMap(choose));
  }
  if (!/^on(OpenChange|Open|Toggle|VisibleChange|Close|Update:(open|modelValue|visible|show))$/.test(prop)) return undefined;
  const asks = (isOpen: boolean): Ways => step.enter({ args: [literal(isOpen, at)], from: frame });
  const triggered = prop === "onClose" ? undefined : whenTriggered(root, flow);
  const hasState = openPropsOf(root).some((name) => propOf(root, name));
  if (
    !triggered &&
    (!hasState || /dropdown|popover|tooltip|popconfirm/i.test(root.name)) &&
    !wrapsTrigger(root) &&
    !/^on(Close|Update)/.test(prop) &&
    !isIdiom("opensByTrigger", root.specifier)
  )
    return undefined;
  // Only an open popup asks to close, which matters to a handler that toggles without looking at what is asked.
  const mayClose = hasState && triggered && step.fn?.params.length === 0 ? whenSet(root, ...openPropsOf(root)) : TRUE;
  return merged([...(prop === "onOpen" ? [] : under(mayClose, asks(false))), ...(triggered ? under(triggered, asks(true)) : [])]);
}

/** A handler of an HTML element, or of a package's component, runs only for a user who can work that. */
export function throughEvent(tag: Tag, prop: string, step: CallStep, flow: Flow): Ways {
  if (!flow.wantsWays || flow.search.goal === "effects") return NEVER;
  const ofRoot = popupPartOf(tag) === "root" ? throughRoot(tag, prop, step, flow) : undefined;
  if (ofRoot) return under(EVENT, ofRoot);
  const isPointerOver = /^on(Mouse|Pointer)(Enter|Over|Move|Leave|Out)$/.test(prop);
  const enabled = isPointerOver ? TRUE : ifRelevant(not(whenUnusable(tag)));
  const submitted = tag.host === "form" && /^(onSubmit|action)$/.test(prop) ? whenSubmittable(tag, flow) : TRUE;
  const shown = tag.host || /^on(Open|Show)/.test(prop) ? TRUE : guardOfPackage(tag, prop, flow);
  return under(and(EVENT, shown, enabled, submitted), step.enter({ from: tag.frame }));
}
