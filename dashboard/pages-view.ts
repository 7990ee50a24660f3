import type { AppData, SetData } from "../engine/api/dashboard-page.ts";
import { answerTable } from "./answer-table.ts";
import { AppLines } from "./app-lines.ts";
import { count, h } from "./element.ts";
import { legendOf, nameOf, viewersOf } from "./marks.ts";

export const MEANINGS = {
  yes: "sees it and can use it",
  disabled: "sees it, but it is disabled",
  depends: "depends on something that the code does not tell",
  no: "never sees it",
};

function introduction(hasRoles: boolean, openPages: number): HTMLElement {
  return h(
    "div",
    {},
    h("h2", {}, hasRoles ? "Who can do what on each page" : "What each page's controls need"),
    h("p", {}, "Under each page stand the buttons, links and sections that permissions decide, and under each the endpoint that it calls."),
    hasRoles ? legendOf(MEANINGS) : h("p", {}, "This project lists no roles, so each line names the tokens that it needs."),
    hasRoles && h("p", {}, "An empty cell means that the role makes no difference there. Select a line to see why."),
    openPages > 0 && h("p", { className: "muted" }, `Not listed: ${count(openPages, "page")} on which no gated control was found.`),
  );
}

/** Each page with its gated controls, by the names that users see. */
export function pagesView(app: AppData, sets: SetData[]): HTMLElement {
  const deciding = sets.filter(({ name }) => app.guards.some((guard) => guard.sets.some(({ set }) => set === name)));
  const viewers = viewersOf(deciding);
  const lines = new AppLines(app, viewers);
  const listed = app.screens.filter(({ controls, guard }) => controls.length || (guard !== undefined && app.guards[guard]!.sets.length));
  const open = app.screens.filter((screen) => screen.kind === "page" && !listed.includes(screen)).flatMap(({ paths }) => paths);
  const hasGroups = deciding.filter((set) => set.viewers.length).length > 1;
  return answerTable({
    heading: "Page and control",
    noun: "control",
    placeholder: "Search pages, controls and endpoints",
    columns: viewers.map((viewer) => ({ name: nameOf(viewer), group: hasGroups ? viewer.set.name : undefined })),
    lines: listed.map((screen) => lines.ofScreen(screen)),
    introduction: introduction(viewers.length > 0, open.length),
    csv: {
      name: "pages.csv",
      headings: ["Page", "Control", "Endpoint", "Needs"],
      cells: (line, around) => [...[0, 1, 2].map((level) => [...around, line][level]?.name ?? ""), line.needs ?? ""],
    },
  });
}
