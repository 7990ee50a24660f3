// Each generated app runs on the real framework, on loopback or in process. Every role requests every endpoint that we list.
import "reflect-metadata";
import { once } from "node:events";
import { createRequire } from "node:module";
import ts from "typescript";
import { expect, test } from "vitest";
import { allRoutes } from "../../../../engine/analysis/routes/reach.ts";
import { SHOP } from "../../../cases/case-file.ts";
import { fixture } from "../../../support/fixture.ts";
import { rolls } from "./dice.ts";
import { nestApp } from "./nest-apps.ts";
import { stackApp } from "./stacks.ts";

const require = createRequire(import.meta.url);
const RUNS = Number(process.env.RUNS ?? 20);
const HELD = { owner: ["ui:orders", "ui:orders:cancel", "ui:stock:adjust"], clerk: ["ui:orders"], picker: ["ui:stock:adjust"] };
const OPTIONS = {
  module: "commonjs",
  target: "es2022",
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  useDefineForClassFields: false,
};

/** The default export of an app's `app` file. */
function load(files, packages, globals) {
  const loaded = new Map();
  const own = (specifier) => {
    const name = Object.keys(files).find((file) => file.startsWith(`${specifier.slice(2)}.`));
    if (!specifier.startsWith("./")) return packages[specifier] ?? require(specifier);
    if (!loaded.has(name)) {
      loaded.set(name, { exports: {} });
      const { outputText } = ts.transpileModule(files[name], { fileName: name, compilerOptions: OPTIONS });
      const scope = { module: loaded.get(name), exports: loaded.get(name).exports, require: own, ...globals };
      new Function(...Object.keys(scope), outputText)(...Object.values(scope));
    }
    return loaded.get(name).exports;
  };
  return own("./app").default ?? own("./app");
}

async function onLoopback(server) {
  if (!server.listening) await once(server, "listening");
  return {
    send: async (method, path) => (await fetch(`http://127.0.0.1:${server.address().port}${path}`, { method, redirect: "manual" })).text(),
    close: () => server.close().closeAllConnections(),
  };
}

const onExpress = (name) => (files, globals) => {
  const app = load(files, { express: require(name) }, globals);
  return onLoopback(app.set("env", "test").listen(0, "127.0.0.1"));
};

function onHono(files, globals) {
  const app = load(files, {}, globals).onError((_, c) => c.text("failed", 500));
  return { send: (method, path) => app.request(path, { method }), close() {} };
}

async function onNest(files, globals) {
  const packages = { "@nestjs/common": await import("@nestjs/common"), "@nestjs/core": await import("@nestjs/core") };
  const app = await load(files, packages, globals)();
  return onLoopback(await app.listen(0, "127.0.0.1"));
}

const FRAMEWORKS = [
  ["Express 4", (dice) => stackApp("express4", dice), onExpress("express4")],
  ["Express 5", (dice) => stackApp("express5", dice), onExpress("express")],
  ["Hono", (dice) => stackApp("hono", dice), onHono],
  ["NestJS", nestApp, onNest],
];

const asCase = (files) =>
  Object.entries(files)
    .map(([name, text]) => `-- ${name} --\n${text}`)
    .join("\n");

test.each(FRAMEWORKS)("no yes or no disagrees with %s", async (name, generate, start) => {
  const tally = { answers: 0, permitted: 0, access: 0, no: 0 };
  for (const dice of rolls(RUNS)) {
    const { files, count } = generate(dice);
    const visitor = { role: "", worked: new Set() };
    const server = await start(files, { hasAccess: (token) => HELD[visitor.role].includes(token), work: (id) => visitor.worked.add(id) });
    const listed = allRoutes(fixture({ ...SHOP, ...files }).project).flatMap(({ path, entries }) =>
      entries.map((entry) => ({ path, ...entry })),
    );
    const ids = listed.map(({ path }) => Number(/\/r(\d+)/.exec(path)?.[1]));
    const wrong = [];
    for (const [index, { path, method, roles }] of listed.entries())
      for (const { role, permitted, access, because } of roles) {
        Object.assign(visitor, { role, worked: new Set() });
        await server.send(method, path.replace(/:\w+/g, "7"));
        const opposite = visitor.worked.has(ids[index]) ? "no" : "yes";
        if (permitted === opposite || access === opposite) wrong.push(`${method} ${path} for ${role}: ${permitted}, ${access}: ${because}`);
        if (process.env.DOUBTS && access === "depends") console.log(name, method, path, role, permitted, because);
        tally.answers++;
        tally.permitted += permitted !== "depends";
        tally.access += access !== "depends";
        tally.no += permitted === "no";
      }
    server.close();
    expect(wrong, asCase(files)).toEqual([]);
    expect(
      ids.toSorted((a, b) => a - b),
      asCase(files),
    ).toEqual(Array.from({ length: count }, (_, id) => id));
  }
  if (process.env.RUNS) console.log(name, tally);
  expect(tally.no).toBeGreaterThan(tally.answers / 10);
  expect(Math.min(tally.permitted, tally.access)).toBeGreaterThan(tally.answers * 0.8);
});
