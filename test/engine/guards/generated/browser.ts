import { setImmediate as turn } from "node:timers/promises";
import { buildSync } from "esbuild";
import { Window } from "happy-dom";
import { REPOSITORY } from "../../../support/on-disk.ts";

const SPECIFIERS = [
  ..."react react/jsx-runtime react-dom/client @reduxjs/toolkit react-redux zustand clsx vue pinia vuex".split(" "),
  ...["react-router", "@tanstack/react-router", "vue-router"],
];
const DOM_NAMES = ["document", "navigator", "Element", "SVGElement", "Document", "ShadowRoot", "self", "history"];

const window = new Window();
export const { document } = window;

// The libraries' timers run as soon as nothing else is left, so that no result turns on the clock.
const tasks = new Map();
let lastTask = 0;
const later = (task) => (tasks.set(++lastTask, task), lastTask);

/** Waits until every effect, promise and render is done. */
export async function settle() {
  for (await turn(); tasks.size; await turn()) {
    const [[key, task]] = tasks;
    tasks.delete(key);
    task();
  }
}

/** The real libraries' production builds, by specifier. They get the page as arguments, and so leave the process's globals alone. */
function loadLibraries() {
  const entries = [...SPECIFIERS.map((specifier) => [specifier, specifier]), ["rbac-lens/react", "./runtime/react.tsx"]];
  const contents = `module.exports = { ${entries.map(([specifier, path]) => `"${specifier}": require("${path}")`)} };`;
  const flags = { __VUE_OPTIONS_API__: "true", __VUE_PROD_DEVTOOLS__: "false", __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: "false" };
  const { text } = buildSync({
    stdin: { contents, resolveDir: REPOSITORY },
    ...{ bundle: true, write: false, format: "cjs", jsx: "automatic", logLevel: "error" },
    define: { "process.env.NODE_ENV": '"production"', ...flags },
  }).outputFiles[0];
  const scope = {
    module: {},
    window,
    // Routers log each URL that has no page.
    console: { ...console, warn() {}, error() {} },
    ...Object.fromEntries(DOM_NAMES.map((name) => [name, window[name]])),
    ...{ setImmediate: later, setTimeout: later, clearTimeout: (key) => tasks.delete(key) },
  };
  window.requestAnimationFrame = later;
  new Function(...Object.keys(scope), text)(...Object.values(scope));
  return scope.module.exports;
}

export const libraries = loadLibraries();
