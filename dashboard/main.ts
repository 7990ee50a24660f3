import type { DashboardData } from "../engine/api/dashboard-page.ts";
import { catalogView } from "./catalog-view.ts";
import { fill, h } from "./element.ts";
import { noticeElement } from "./notice.ts";
import { routesView } from "./routes-view.ts";

/** A tab. It is built when first opened, and then keeps its state. */
interface View {
  label: string;
  build(): HTMLElement;
}

const data: DashboardData = JSON.parse(document.getElementById("data")!.textContent!);
const views: View[] = data.sets.map((set) => ({ label: data.sets.length > 1 ? set.name : "Tokens", build: () => catalogView(set) }));
const { routes } = data;
// An app that has only routes opens on them.
if (routes) views[data.sets.some(({ tokens }) => tokens.length) ? "push" : "unshift"]({ label: "Routes", build: () => routesView(routes) });

const main = h("main", {});
const built = new Map<View, HTMLElement>();
const tabs = new Map(views.map((view) => [view, h("button", { onclick: () => open(view) }, view.label)]));

function open(view: View): void {
  if (!built.has(view)) built.set(view, view.build());
  for (const [other, tab] of tabs) tab.ariaCurrent = other === view ? "page" : null;
  fill(main, built.get(view));
}

addEventListener("keydown", (event) => {
  const search = main.querySelector<HTMLElement>("[type=search]");
  if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target === search) return;
  event.preventDefault();
  search?.focus();
});

document.title = `Permissions of ${data.title}`;
const heading = h("h1", {}, data.title, h("span", { className: "muted" }, " permissions"));
document.body.append(
  h("header", {}, heading, views.length > 1 && h("nav", { ariaLabel: "Views" }, [...tabs.values()])),
  main,
  noticeElement,
);
open(views[0]!);
