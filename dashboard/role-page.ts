import { answerOf, type AppData, type ControlData, type ScreenData, SIGNS, type View, type Viewer } from "../engine/api/dashboard-page.ts";
import { code, count, h, longList } from "./element.ts";
import { holdingsOf } from "./holdings.ts";
import { labelOf, titleOf } from "./marks.ts";

const HEADINGS: Record<View, string> = { yes: "Has", disabled: "Sees disabled", depends: "Depends", no: "Never sees" };
const VIEWS = Object.keys(HEADINGS) as View[];

const card = (title: string, ...content: (HTMLElement | HTMLElement[] | false)[]): HTMLElement =>
  h("section", { className: "card", ariaLabel: title }, h("h3", {}, title), content);

const chips = (view: View, heading: string, items: HTMLElement[]): HTMLElement | false =>
  items.length > 0 &&
  h("div", { className: `chips ${view}` }, h("h4", {}, h("b", {}, SIGNS[view]), heading), h("ul", { ariaLabel: heading }, items));

function appCards({ screens, endpoints, guards }: AppData, viewer: Viewer): (HTMLElement | false)[] {
  const answerAt = (guard: number | undefined): ReturnType<typeof answerOf> => answerOf(guards[guard ?? -1], viewer);
  const viewAt = (guard: number | undefined): View | undefined => answerAt(guard)?.view;
  const isRefused = ({ calls }: ControlData): boolean => calls.some((call) => viewAt(endpoints[call]!.guard) === "no");
  const viewOf = (control: ControlData): View | undefined =>
    viewAt(control.guard) ?? (control.calls.some((call) => viewAt(endpoints[call]!.guard)) ? "yes" : undefined);
  const chipOf = (control: ControlData): HTMLElement =>
    h(
      "li",
      { title: answerAt(control.guard)?.because ?? "", className: control.isControl && control.label ? "" : "section" },
      labelOf(control),
      control.isShared && viewOf(control) !== "no" && h("small", { className: "muted" }, " † at most"),
      viewOf(control) === "yes" && isRefused(control) && h("small", { className: "refused" }, " its endpoint refuses this role"),
    );
  const cardOf = (screen: ScreenData): HTMLElement | false => {
    const lists = VIEWS.map((view) => chips(view, HEADINGS[view], screen.controls.filter((one) => viewOf(one) === view).map(chipOf)));
    const opening = answerAt(screen.guard);
    const doubt = opening?.view === "depends" && h("p", { className: "muted" }, `Whether it opens depends: ${opening.because}`);
    const note = doubt || (!!opening && !lists.some(Boolean) && h("p", { className: "muted" }, "Can open it."));
    return (!!note || lists.some(Boolean)) && card(titleOf(screen), note, ...lists);
  };
  const named = (name: string, guard: number | undefined): HTMLElement => h("li", { title: answerAt(guard)!.because }, name);
  const closed = screens.filter(({ guard }) => viewAt(guard) === "no");
  const calls = (view: View, heading: string): HTMLElement | false =>
    chips(
      view,
      heading,
      endpoints.flatMap(({ name, guard }) => (viewAt(guard) === view ? named(name, guard) : [])),
    );
  const server = [calls("yes", "May call"), calls("depends", "Depends"), calls("no", "Is refused")];
  return [
    ...screens.filter((screen) => !closed.includes(screen)).map(cardOf),
    closed.length > 0 &&
      card(
        "Closed pages",
        chips(
          "no",
          "Cannot open",
          closed.map(({ title, guard }) => named(title, guard)),
        ),
      ),
    server.some(Boolean) && card("Endpoints", ...server),
  ];
}

/** What one role can do, page by page. */
export function rolePage(app: AppData | undefined, viewer: Viewer): HTMLElement {
  const { name, description } = viewer.set.viewers[viewer.index]!;
  const holds = holdingsOf(viewer);
  const tokens = viewer.set.tokens.filter((_, index) => holds(index));
  const tokenItem = ({ token, description: words }: (typeof tokens)[number]): HTMLLIElement =>
    h("li", {}, code(token), " ", h("span", { className: "muted" }, words));
  return h(
    "article",
    { className: "role scrolls", tabIndex: 0 },
    h("h2", {}, `What ${name} can do`),
    description && h("p", { className: "prose" }, description),
    app && h("p", { className: "muted" }, "Only what permissions decide is listed, for the role as it is saved."),
    app && appCards(app, viewer),
    viewer.set.tokens.length > 0 &&
      card(
        `Holds ${tokens.length.toLocaleString("en-US")} of ${count(viewer.set.tokens.length, "token")}`,
        longList("", tokens, tokenItem),
      ),
  );
}
