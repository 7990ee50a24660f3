// Runs components with the real compiler and the real runtime, in a page.
import { setImmediate as turn } from "node:timers/promises";
import { buildSync, transformSync } from "esbuild";
import { Window } from "happy-dom";
import { loadParser } from "../../../engine/syntax/parsers.ts";
import { REPOSITORY } from "../../support/on-disk.ts";

const { compile, compileModule } = loadParser("svelte/compiler");
const window = new Window();
const { document } = window;

/** The runtime gets the page as arguments, and so leaves the process's globals alone. */
function loadRuntime() {
  const specifiers = [
    "svelte",
    "svelte/store",
    "svelte/internal/client",
    "svelte/internal/init-operations",
    "svelte/internal/flags/legacy",
  ];
  const contents = `module.exports = { ${specifiers.map((specifier) => `"${specifier}": require("${specifier}")`)} };`;
  const settings = { bundle: true, write: false, format: "cjs", conditions: ["production"], logLevel: "error" };
  const { text } = buildSync({ stdin: { contents, resolveDir: REPOSITORY }, ...settings }).outputFiles[0];
  const names = ["document", "navigator", "Node", "Element", "HTMLElement", "HTMLMediaElement", "Text", "Comment", "CustomEvent"];
  const scope = { module: {}, window, ...Object.fromEntries(names.map((name) => [name, window[name]])) };
  new Function(...Object.keys(scope), text)(...Object.values(scope));
  return scope.module.exports;
}

const runtime = loadRuntime();
const { mount, unmount, flushSync } = runtime.svelte;

function compiled(filename, text) {
  const { code } = filename.endsWith(".svelte")
    ? compile(text, { filename, discloseVersion: false }).js
    : filename.includes(".svelte.")
      ? compileModule(text, { filename }).js
      : { code: text };
  return new Function("module", "require", "hasAccess", "flags", transformSync(code, { format: "cjs" }).code);
}

const isInSight = (element) =>
  !element || (!element.classList.contains("hidden") && element.style.display !== "none" && isInSight(element.parentElement));

/** Gives a function that opens the app for some tokens and flags, clicks all that it can, and tells how each marked element ends up. */
export function visitorOf(files) {
  const modules = new Map(Object.entries(files).map(([name, text]) => [`./${name}`, compiled(name, text)]));
  return async (tokens, flags) => {
    const loaded = new Map();
    const require = (specifier) => {
      if (runtime[specifier]) return runtime[specifier];
      if (!loaded.has(specifier))
        modules.get(specifier)(loaded.set(specifier, {}).get(specifier), require, (token) => tokens.includes(token), flags);
      return loaded.get(specifier).exports;
    };
    const target = document.body.appendChild(document.createElement("main"));
    const app = mount(require("./App.svelte").default, { target });
    const clicked = new Set();
    for (let before = ""; before !== target.innerHTML;) {
      before = target.innerHTML;
      flushSync();
      await turn();
      for (const button of target.querySelectorAll("button")) {
        if (clicked.has(button) || button.disabled || !isInSight(button)) continue;
        clicked.add(button);
        button.click();
      }
      flushSync();
    }
    const shown = [...target.querySelectorAll("[id]")].filter(isInSight);
    const seen = new Map(shown.map((element) => [element.id, element.disabled ? "disabled" : "enabled"]));
    unmount(app);
    target.remove();
    return seen;
  };
}
