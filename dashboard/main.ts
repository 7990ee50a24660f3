import type { DashboardData } from "../engine/api/dashboard-page.ts";
import { catalogView } from "./catalog-view.ts";
import { fill, h } from "./element.ts";
import { noticeElement } from "./notice.ts";
import { pagesView } from "./pages-view.ts";
import { rolesView } from "./roles-view.ts";
import { routesView } from "./routes-view.ts";

/** It is built when first opened, and then keeps its state. */
interface Tab {
  label: string;
  build(): HTMLElement;
}

const data: DashboardData = JSON.parse(document.getElementById("data")!.textContent!);
const { app, routes, sets } = data;

/** The part of the URL after the `#`, such as `tab=Roles&role=support`. */
const address = new URLSearchParams(location.hash.slice(1));
const moved = (): void => history.replaceState(null, "", `#${address}`);

const hasTokens = sets.some(({ tokens }) => tokens.length);
const tabs = [
  !!app?.screens.length && { label: "Pages", build: () => pagesView(app, sets) },
  sets.some(({ viewers }) => viewers.length) && { label: "Roles", build: () => rolesView(data, address, moved) },
  ...(hasTokens || !routes ? sets : []).map((set) => ({
    label: sets.length > 1 ? `Tokens: ${set.name}` : "Tokens",
    build: () => catalogView(set, app),
  })),
  !!routes && { label: "Routes", build: () => routesView(routes) },
].filter((tab): tab is Tab => !!tab);

const main = h("main", {});
const built = new Map<Tab, HTMLElement>();
const choose = (tab: Tab): void => {
  address.set("tab", tab.label);
  moved();
  open(tab);
};
const buttons = new Map(tabs.map((tab) => [tab, h("button", { onclick: () => choose(tab) }, tab.label)]));

function open(tab: Tab): void {
  if (!built.has(tab)) built.set(tab, tab.build());
  for (const [other, button] of buttons) button.ariaCurrent = other === tab ? "page" : null;
  fill(main, built.get(tab));
}

addEventListener("keydown", (event) => {
  const search = main.querySelector<HTMLElement>("[type=search]");
  if (event.key !== "/" || event.ctrlKey || event.metaKey || !search || event.target === search) return;
  event.preventDefault();
  search.focus();
});

document.title = `Permissions of ${data.title}`;
const heading = h("h1", {}, data.title, h("span", { className: "muted" }, " permissions"));
document.body.append(
  h("header", {}, heading, tabs.length > 1 && h("nav", { ariaLabel: "Views" }, [...buttons.values()])),
  ...(app?.gap ? [h("p", { className: "muted gap", role: "status" }, app.gap)] : []),
  main,
  noticeElement,
);
// Without pages, a role's own page says no more than the grid of tokens or routes.
open(tabs.find(({ label }) => label === address.get("tab")) ?? tabs.find(({ label }) => label !== "Roles")!);
