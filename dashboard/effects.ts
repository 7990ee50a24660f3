import type { Effect } from "../engine/api/dashboard-page.ts";
import { h, longList } from "./element.ts";
import { labelOf, titleOf } from "./marks.ts";

const HEADINGS = { gains: "Gains", loses: "Loses", unsure: "May change, as too many of its checks do" };

function remarkOf({ before, after }: Effect): string {
  if (after === "disabled") return before === "no" ? " (disabled)" : " (stays in sight, disabled)";
  if (after === "depends") return before === "yes" ? " (except in some cases)" : " (in some cases)";
  return before === "disabled" && after === "no" ? " (was disabled)" : "";
}

const wordsOf = (effect: Effect): string =>
  (effect.endpoint ?? (effect.control ? `“${labelOf(effect.control)}”` : "the page")) + remarkOf(effect);

/** What a role gains and loses, page by page. */
export function effectLists(effects: Effect[]): HTMLElement[] {
  if (!effects.length) return [h("p", { className: "muted" }, "No page, control or endpoint was found that this changes.")];
  return Object.entries(HEADINGS).flatMap(([direction, heading]) => {
    const own = effects.filter((effect) => effect.direction === direction);
    const places = [...new Set(own.map(({ screen }) => screen))];
    const list = longList(`effects ${direction}`, places, (place) =>
      h(
        "li",
        {},
        h("span", { className: "muted" }, `${place ? titleOf(place) : "Endpoints"}: `),
        own.flatMap((effect) => (effect.screen === place ? wordsOf(effect) : [])).join(", "),
      ),
    );
    return own.length ? [h("h4", { className: direction }, heading), list] : [];
  });
}
