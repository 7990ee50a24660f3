import type { AppData, Viewer } from "../engine/api/dashboard-page.ts";
import { answerTable, type Line } from "./answer-table.ts";
import { AppLines } from "./app-lines.ts";
import { h } from "./element.ts";
import { holdingsOf } from "./holdings.ts";
import { legendOf, nameOf } from "./marks.ts";
import { MEANINGS } from "./pages-view.ts";

const differs = ({ answers: [one, other] }: Line): boolean => one?.view !== other?.view;

/** The lines that differ, within those that they belong to. */
const differing = (lines: Line[]): Line[] =>
  lines.flatMap((line) => {
    const inner = differing(line.lines ?? []);
    return differs(line) || inner.length ? { ...line, lines: inner } : [];
  });

const groupOf = (name: string, lines: Line[]): Line => ({ name, lines, answers: [], details: () => [] });

function tokenLines(viewers: Viewer[]): Line[] {
  const holdings = viewers.map(holdingsOf);
  return viewers[0]!.set.tokens.map(({ token, description }, index) => ({
    name: token,
    note: description,
    words: description,
    answers: holdings.map((holds) => (holds(index) ? { view: "yes", because: "holds it" } : { view: "no", because: "lacks it" })),
    details: () => [!!description && h("p", { className: "prose" }, description)],
  }));
}

/** Where two roles of one set differ. */
export function comparison(app: AppData | undefined, viewers: [Viewer, Viewer], tools: HTMLElement[]): HTMLElement {
  const made = app && new AppLines(app, viewers);
  const lines = differing([
    ...(app?.screens.map((screen) => made!.ofScreen(screen)) ?? []),
    groupOf("Endpoints", app?.endpoints.map((_, index) => made!.ofEndpoint(index)) ?? []),
    groupOf("Tokens", tokenLines(viewers)),
  ]);
  const names = viewers.map(nameOf);
  const introduction = h(
    "div",
    {},
    h("h2", {}, `${names[0]} and ${names[1]}`),
    h("p", {}, lines.length ? "Only what differs is listed, for the roles as they are saved." : "No difference was found."),
    lines.length > 0 && legendOf(MEANINGS),
  );
  return answerTable({
    ...{ heading: "What differs", noun: "difference", placeholder: "Search the differences", lines, introduction, tools },
    columns: names.map((name) => ({ name })),
    csv: {
      name: "comparison.csv",
      headings: ["Where", "What"],
      cells: (line, [top, ...between]) =>
        differs(line) ? [(top ?? line).name, top ? [...between, line].map(({ name }) => name).join(": ") : ""] : undefined,
    },
  });
}
