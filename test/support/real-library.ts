import { createRequire } from "node:module";
import { buildSync, transformSync } from "esbuild";
import { expect } from "vitest";
import { fixture } from "./fixture.ts";
import { seenIn } from "./library-app.ts";
import { REPOSITORY } from "./on-disk.ts";

export const requirePackage = createRequire(`${REPOSITORY}/`);

function run(code, require) {
  const module = { exports: {} };
  new Function("module", "exports", "require", code)(module, module.exports, require);
  return module.exports;
}

/** A library's entry points as Node can run them, sharing their state. */
export function bundled(specifiers) {
  const contents = `module.exports = { ${specifiers.map((specifier) => `"${specifier}": require("${specifier}")`)} };`;
  const external = ["react", "react-dom", "next", "server-only"];
  const options = { bundle: true, write: false, format: "cjs", platform: "node", conditions: ["import"], external, logLevel: "error" };
  const { text } = buildSync({ ...options, stdin: { contents, resolveDir: REPOSITORY } }).outputFiles[0];
  return run(text, (specifier) => (specifier === "server-only" ? {} : requirePackage(specifier)));
}

/** Runs a generated module against the real library. */
export function loaded(source, library) {
  const { code } = transformSync(source, { loader: "tsx", format: "cjs", jsx: "automatic" });
  return run(code, (specifier) => library[specifier] ?? requirePackage(specifier));
}

/** Our answers for a module's `<i id>` elements must be exactly the roles for whom `render` gives them. */
export async function expectAgreement(source, config, roles, render) {
  const pages = [];
  for (const role of roles) pages.push(await render(role));
  const ids = [...source.matchAll(/<i id="([^"]*)"/g)].map(([, id]) => id);
  const real = Object.fromEntries(ids.map((id) => [id, roles.filter((_, index) => pages[index].includes(`id="${id}"`)).join(" ")]));
  expect(seenIn(fixture({ config, "app.tsx": source }).project, "app.tsx")).toEqual(real);
}
