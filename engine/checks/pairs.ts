import { concatenate } from "../eval/evaluate.ts";
import type { Frame } from "../eval/frame.ts";
import { oneOf } from "../eval/objects.ts";
import { isNothing, literal, mapChoices, type Value } from "../eval/value.ts";
import type { Site, Slot } from "../policy/presets/check-model.ts";
import { slotsAtPath } from "./sites.ts";

/** A resource and an action, or a list of actions, as whole tokens. Each keeps its action's place. */
export function paired(resource: Value, actions: Value, frame: Frame): Value {
  return mapChoices(actions, (action) => {
    if (action.kind === "list")
      return { ...action, items: action.items.map((item) => ({ ...item, value: paired(resource, item.value, frame) })) };
    return isNothing(action)
      ? action
      : concatenate(concatenate(resource, literal(":", action.at), action.at, frame), action, action.at, frame);
  });
}

export function pairSlots(site: Site, frame: Frame): Slot[] {
  const resources = slotsAtPath(site, site.check.model!.lead!, frame).map(({ value }) => value);
  const actions = resources.length ? slotsAtPath(site, site.check.path.join("."), frame) : [];
  return actions.map(({ node, value }) => ({ node, value: paired(oneOf(resources, value.at, frame), value, frame) }));
}
