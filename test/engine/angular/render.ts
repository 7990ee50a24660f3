// Runs an app with Angular's own compiler, runtime and router, in a page.
import { basename } from "node:path";
import { setImmediate as turn } from "node:timers/promises";
import { buildSync } from "esbuild";
import { Window } from "happy-dom";
import ts from "typescript";
import { REPOSITORY } from "../../support/on-disk.ts";

const window = new Window({ url: "http://localhost/" });
const { document } = window;

/** Angular gets the page and a global object as arguments, and so leaves the process's globals alone. */
function loadRuntime() {
  const packages = ["compiler", "core", "core/rxjs-interop", "common", "platform-browser", "router"].map((name) => `@angular/${name}`);
  const entries = [...packages, "rxjs", "ngx-permissions"].map((specifier) => `"${specifier}": require("${specifier}")`);
  const settings = { bundle: true, write: false, format: "cjs", logLevel: "error" };
  const define = { ngDevMode: "false", ngServerMode: "false", ngJitMode: "true" };
  const { text } = buildSync({ stdin: { contents: `module.exports = { ${entries} };`, resolveDir: REPOSITORY }, ...settings, define })
    .outputFiles[0];
  const names = ["document", "navigator", "Node", "Element", "HTMLElement"];
  const scope = { module: {}, window, globalThis: {}, ...Object.fromEntries(names.map((name) => [name, window[name]])) };
  // A render is scheduled by a timer, which here runs as soon as nothing else is left.
  Object.assign(scope, { setTimeout: setImmediate, clearTimeout: clearImmediate });
  new Function(...Object.keys(scope), text)(...Object.values(scope));
  return scope.module.exports;
}

const runtime = loadRuntime();

/** Does what Angular's build does for its compiler in the page: it inlines the templates, and marks the inputs that are signals. */
function compiled(text, files) {
  const source = text
    .replace(/templateUrl: "(.*?)"/g, (_, url) => `template: ${JSON.stringify(files[basename(url)])}`)
    .replace(/^(?= *\w+ = input\b)/gm, '@(require("@angular/core").Input({ isSignal: true }))');
  const decorators = { experimentalDecorators: true, emitDecoratorMetadata: true, useDefineForClassFields: false };
  const { outputText } = ts.transpileModule(source, { compilerOptions: { module: "commonjs", target: "es2022", ...decorators } });
  return new Function("exports", "require", "Reflect", "hasAccess", "loadTokens", "loadPage", outputText);
}

/** Keeps the types of a constructor's parameters where the injector looks for them. */
const REFLECT = {
  metadata: (key, types) => (target, member) => {
    if (key === "design:paramtypes" && !member) target.ctorParameters = types.map((type) => ({ type }));
  },
};

const isInSight = (element) =>
  !element || (!element.matches("[hidden], .hidden, .d-none") && element.style.display !== "none" && isInSight(element.parentElement));

/** Waits until the page stays as it is, and clicks each button that it can. */
async function settle(root) {
  const clicked = new Set();
  for (let quiet = 0; quiet < 10; quiet++) {
    const before = root.innerHTML;
    await turn();
    const button = quiet > 4 && [...root.querySelectorAll("button")].find((one) => !clicked.has(one) && !one.disabled && isInSight(one));
    if (button && clicked.add(button)) button.click();
    if (button || root.innerHTML !== before) quiet = 0;
  }
}

/** A component is as usable as its controls. */
function stateOf(element) {
  const controls = element.matches("button, input") ? [element] : [...element.querySelectorAll("button, input")];
  if (controls.length) return controls.every(({ disabled }) => disabled) ? "disabled" : "enabled";
  return element.localName.startsWith("x-") || element.children.length ? "enabled" : undefined;
}

/** Gives a function that opens the app and goes to each URL. It tells which of them opened, and how each tag in sight ends up. */
export function visitorOf(files) {
  const scripts = Object.entries(files).filter(([name]) => name.endsWith(".ts"));
  const modules = new Map(scripts.map(([name, text]) => [`./${name.slice(0, -".ts".length)}`, compiled(text, files)]));
  return async (tokens, page, urls) => {
    const loaded = new Map(Object.entries(runtime));
    const given = [REFLECT, (token) => tokens.includes(token), () => tokens, () => page];
    const require = (specifier) => {
      if (!loaded.has(specifier)) modules.get(specifier)(loaded.set(specifier, {}).get(specifier), require, ...given);
      return loaded.get(specifier);
    };
    const { App, providers = [] } = require("./app");
    const root = document.body.appendChild(document.createElement("app-root"));
    const errors = [];
    const handler = { provide: runtime["@angular/core"].ErrorHandler, useValue: { handleError: (error) => errors.push(error) } };
    if (urls.length) window.history.replaceState(null, "", urls[0]);
    const app = await runtime["@angular/platform-browser"].bootstrapApplication(App, { providers: [...providers, handler] });
    const seen = new Map();
    const look = async () => {
      await settle(root);
      // As zone.js would, after a promise has set a plain field.
      app.components[0].changeDetectorRef.detectChanges();
      for (const element of [...root.querySelectorAll("*")].filter(isInSight)) seen.set(`<${element.localName}`, stateOf(element));
    };
    await look();
    for (const url of urls) {
      const router = app.injector.get(runtime["@angular/router"].Router);
      await router.navigateByUrl(url);
      await look();
      if (router.url === url) seen.set(url, "enabled");
    }
    app.destroy();
    root.remove();
    if (errors.length) throw errors[0];
    return seen;
  };
}
