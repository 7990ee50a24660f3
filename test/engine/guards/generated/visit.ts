import { document, libraries, settle } from "./browser.ts";
import { isRefusal, packagesFor } from "./packages.ts";

/** As in Tailwind and Bootstrap. */
const HIDING_CLASS = /(^| )(hidden|invisible|d-none)( |$)/;

const lineOf = (element) => (element ? [element, ...lineOf(element.parentElement)] : []);
const hides = (element) =>
  element.hasAttribute("hidden") ||
  HIDING_CLASS.test(element.className) ||
  /display: none|visibility: hidden/.test(element.getAttribute("style")) ||
  (element.tagName === "DIALOG" && !element.hasAttribute("open"));
const isShown = (element) => !lineOf(element).some(hides);
const isUsable = (element) => element.tagName === "BUTTON" && !lineOf(element).some((at) => at.hasAttribute("disabled"));
const siteOf = (element) => `${lineOf(element).flatMap((at) => at.getAttribute("data-site") ?? [])}`;

function mount(App, container, user, onError) {
  if (App.mount) {
    App.config.errorHandler = onError;
    App.mount(container);
    return App;
  }
  const { createElement } = libraries.react;
  const root = libraries["react-dom/client"].createRoot(container, { onCaughtError: onError, onUncaughtError: onError });
  root.render(createElement(libraries["rbac-lens/react"].AccessProvider, { grants: user.tokens }, createElement(App)));
  return root;
}

/** Renders an app and clicks every trigger that the user can. Gives each marked element that was seen on the way. */
export async function visit(start, user, world) {
  const container = document.body.appendChild(document.createElement("div"));
  const errors = [];
  const app = mount(start(packagesFor(user, world)), container, user, (error) => errors.push(error));
  const shown = (selector) => [...container.querySelectorAll(selector)].filter(isShown);
  const [seen, clicked] = [[], new Set()];
  for (;;) {
    await settle();
    seen.push(...shown("[id]").map((element) => ({ id: element.id, site: siteOf(element), isUsable: isUsable(element) })));
    // The last comes first, so that what a dialog holds is tried before another trigger replaces it.
    const trigger = shown("[data-opens]").findLast((element) => isUsable(element) && !clicked.has(element));
    if (!trigger) break;
    clicked.add(trigger);
    trigger.click();
  }
  app.unmount();
  container.remove();
  const fault = errors.find((error) => !isRefusal(error));
  if (fault) throw fault;
  return seen;
}
