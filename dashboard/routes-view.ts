import type { RouteData, RoutesData } from "../engine/api/dashboard-page.ts";
import { answerTable, type Line } from "./answer-table.ts";
import { h, pathText } from "./element.ts";
import { legendOf } from "./marks.ts";

const introduction = (): HTMLElement =>
  h(
    "div",
    {},
    h("h2", {}, "Who can reach each route"),
    legendOf({ yes: "reaches it", depends: "depends on something that the code does not tell", no: "is turned away" }),
    h("p", {}, "A * marks an answer by checks and roles alone, where something else, such as membership, also has a say."),
    h("p", { className: "muted" }, "Select a route to see why."),
  );

const lineOf = ({ name, file, middleware, answers }: RouteData): Line => ({
  name,
  words: file,
  answers: answers.map(({ access, isPartial, because, at }) => ({ view: access, sign: isPartial ? "*" : "", because, at })),
  details: () => [
    h("p", { className: "muted" }, pathText(file)),
    middleware !== undefined && h("p", {}, middleware ? "The middleware runs here." : "The middleware's matcher skips this route."),
  ],
});

/** Every page and endpoint against every visitor, also one who is signed out. */
export function routesView({ visitors, rows }: RoutesData): HTMLElement {
  const groupOf = (name: string, kind: RouteData["kind"]): Line[] => {
    const lines = rows.filter((route) => route.kind === kind).map(lineOf);
    return lines.length ? [{ name, lines, answers: [], details: () => [] }] : [];
  };
  return answerTable({
    heading: "Route",
    noun: "route",
    placeholder: "Search routes and files",
    columns: visitors,
    lines: [...groupOf("Pages", "page"), ...groupOf("Endpoints", "endpoint")],
    introduction: introduction(),
    csv: {
      name: "routes.csv",
      headings: ["Route", "File"],
      cells: ({ name, words }, around) => (around.length ? [name, words!] : undefined),
    },
  });
}
