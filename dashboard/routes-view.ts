import type { RouteData, RoutesData } from "../engine/api/dashboard-page.ts";
import { code, count, fill, h } from "./element.ts";

const MARKS = { yes: "✓", no: "✗", depends: "?" };

const markOf = ({ access, isPartial }: RouteData["answers"][number]): string => MARKS[access] + (isPartial ? "*" : "");

const introduction = (): HTMLElement =>
  h(
    "div",
    {},
    h("h2", {}, "Who can reach each route"),
    h("p", {}, "✓ reaches it, ✗ is turned away, and ? depends on something that cannot be told from the code. Select a route to see why."),
    h("p", {}, "A * marks an answer by checks and roles alone, where something else, such as membership, also has a say."),
    h("p", { className: "muted" }, "These answers are for the roles as they are saved. Ticks in other tabs do not change them."),
  );

function routeDetails({ name, file, middleware, answers }: RouteData, visitors: string[]): HTMLElement {
  const reasons = answers.map(({ access, because, at }, index) =>
    h(
      "li",
      { className: access },
      h("b", {}, markOf(answers[index]!)),
      h("strong", {}, visitors[index]),
      " ",
      because,
      at && h("small", { className: "muted" }, at),
    ),
  );
  return h(
    "div",
    {},
    h("h2", {}, code(name)),
    h("p", { className: "muted" }, file),
    middleware !== undefined && h("p", {}, middleware ? "The middleware runs here." : "The middleware's matcher skips this route."),
    h("ul", { className: "reasons hanging" }, reasons),
  );
}

/** Routes against visitors. It only informs. */
export function routesView({ visitors, rows }: RoutesData): HTMLElement {
  const search = h("input", { type: "search", placeholder: "Search routes and files", ariaLabel: "Search" });
  const tally = h("span", { className: "muted tally", role: "status" });
  const details = h("section", { className: "details scrolls", ariaLabel: "Details" }, introduction());
  const body = h("tbody", {});

  const drawn = rows.map((route) => {
    const select = (): void => {
      for (const other of drawn) other.classList.toggle("selected", other === row);
      fill(details, routeDetails(route, visitors));
    };
    const cells = route.answers.map((answer) =>
      h("td", { className: answer.access, ariaLabel: answer.access, title: answer.because }, markOf(answer)),
    );
    const name = h("th", { scope: "row" }, h("button", { className: "link", onfocus: select }, route.name));
    const row: HTMLElement = h("tr", { onclick: select }, name, cells);
    return row;
  });
  const showRows = (): void => {
    const wanted = search.value.trim().toLowerCase();
    const shown = drawn.filter((_, index) => `${rows[index]!.name}\n${rows[index]!.file}`.toLowerCase().includes(wanted));
    fill(body, shown);
    tally.textContent = (wanted ? `${shown.length.toLocaleString("en-US")} of ` : "") + count(rows.length, "route");
  };
  search.oninput = showRows;
  showRows();

  const head = h(
    "thead",
    {},
    h(
      "tr",
      {},
      ["Route", ...visitors].map((name) => h("th", { scope: "col" }, name)),
    ),
  );
  const table = h("div", { className: "grid" }, h("table", { className: "routes" }, head, body));
  return h("div", { className: "view" }, h("div", { className: "toolbar" }, search, tally), table, h("aside", {}, details));
}
