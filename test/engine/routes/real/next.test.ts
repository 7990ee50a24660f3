// A generated app is built with the real Next.js and served on loopback. Every role requests every entry point that we list.
import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { projectFiles } from "../../../support/fixture.ts";
import { folderWith, REPOSITORY } from "../../../support/on-disk.ts";
import { expectToHold, GUARDS, HELD, POLICY } from "./handlers.ts";

const NEXT = path.join(REPOSITORY, "node_modules/next/dist/bin/next");
const ENV = { ...process.env, NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1" };

// One request runs at a time, so its visitor and data can stand in a file, where every runtime finds them.
const LIBRARY = `import fs from "node:fs";
  const now = () => JSON.parse(fs.readFileSync("now.json", "utf8"));
  export async function may(token) { return now().held.includes(token); }
  export async function demand(token) { if (!now().held.includes(token)) throw new Error("Forbidden"); }
  export async function isOwn() { return now().isOwn; }
  export async function work() { fs.writeFileSync("done", ""); }`;

const importing = (file) => `import { demand, isOwn, may, work } from "${"../".repeat(file.split("/").length - 1) || "./"}library.js";`;
const NAVIGATION = 'import { redirect } from "next/navigation";';
const DYNAMIC = 'export const dynamic = "force-dynamic";';
const PAGE = `${DYNAMIC} export default async function Page() { await work(); return <main />; }`;

function filesOf(guard, n) {
  const refusing = (...ways) => guard.replaceAll("REFUSE", ways[n % ways.length]);
  const answering = refusing("return new Response(null, { status: 403 });", 'return Response.json({ error: "No" });');
  return {
    [`app/handler${n}/route.js`]: `export async function POST() { ${answering} await work(); return Response.json({}); }`,
    [`app/page${n}/page.js`]: `${NAVIGATION} ${DYNAMIC}
      export default async function Page() { ${refusing('redirect("/");', "return null;")} await work(); return <main />; }`,
    [`pages/api/a${n}.js`]: `export default async function handler(req, res) {
      if (req.method === "GET") { await work(); return res.json({}); }
      if (req.method !== "POST") return res.status(405).end();
      ${refusing("return res.status(403).end();", "res.status(403).end();")} await work(); res.end(); }`,
  };
}

const actions = GUARDS.map(
  (guard, n) => `export async function act${n}() { ${guard.replaceAll("REFUSE", 'return { error: "No" };')} await work(); }`,
);
const SOURCES = {
  ...Object.assign({}, ...GUARDS.map(filesOf)),
  "app/layout.js": "export default function Layout({ children }) { return <html><body>{children}</body></html>; }",
  "app/page.js": `import * as all from "./actions.js"; ${DYNAMIC}
    export default async function Home() { await work(); return <form>${GUARDS.map((_, n) => `<button formAction={all.act${n}} />`).join("")}</form>; }`,
  "app/beneath/layout.js": `${NAVIGATION} export default async function Layout({ children }) { if (!(await may("ui:b"))) redirect("/"); return children; }`,
  "app/beneath/page.js": PAGE,
  "app/shop/inner/page.js": PAGE,
  "pages/loaded.js": `export default function Loaded() { return <main />; }
    export async function getServerSideProps() { if (!(await may("ui:a"))) return { notFound: true }; await work(); return { props: {} }; }`,
  "proxy.js": `import { NextResponse } from "next/server";
    export const config = { matcher: "/shop/:path*" };
    export async function proxy(request) { if (!(await may("ui:b"))) return NextResponse.redirect(new URL("/", request.url)); }`,
};

async function serve(root) {
  execFileSync(process.execPath, [NEXT, "build"], { cwd: root, env: ENV });
  const server = spawn(process.execPath, [NEXT, "start", "--hostname", "127.0.0.1", "--port", "0"], { cwd: root, env: ENV });
  onTestFinished(() => void server.kill());
  server.stderr.resume();
  return new Promise((resolve, reject) => {
    let output = "";
    server.on("exit", () => reject(new Error(output)));
    server.stdout.on("data", (text) => /Ready/.test((output += text)) && resolve(/http:\/\/127\.0\.0\.1:\d+/.exec(output)[0]));
  });
}

test("no yes or no disagrees with Next.js", { timeout: 600_000 }, async () => {
  // Within the repository, Next.js finds its packages.
  const root = fs.mkdtempSync(path.join(REPOSITORY, ".next-app-"));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  const app = folderWith(
    projectFiles({
      ...POLICY,
      ...Object.fromEntries(Object.entries(SOURCES).map(([file, text]) => [file, `${importing(file)} ${text}`])),
      "app/actions.js": `"use server"; ${importing("app/actions.js")} ${actions.join("\n")}`,
      "library.js": LIBRARY,
      "package.json": { type: "module", dependencies: { next: "^16.0.0" } },
      "next.config.js": `export default { turbopack: { root: ${JSON.stringify(REPOSITORY)} } };`,
    }),
    root,
  );
  const { routes } = app.json("routes");
  const origin = await serve(root);
  const ids = Object.entries(JSON.parse(app.read(".next/server/server-reference-manifest.json")).node);

  function requestOf(route, method) {
    const action = ids.find(([, { exportedName }]) => route.path.endsWith(`#${exportedName}`))?.[0];
    return action ? ["/", { method: "POST", headers: { "next-action": action }, body: "[]" }] : [route.path, { method }];
  }
  async function doneFor(role, [url, init]) {
    const done = [];
    for (const isOwn of [false, true]) {
      app.write("now.json", { held: HELD[role], isOwn });
      fs.rmSync(path.join(root, "done"), { force: true });
      await (await fetch(origin + url, { ...init, redirect: "manual" })).text();
      // Work that follows an answer may still be under way.
      await new Promise((resolve) => setTimeout(resolve, 20));
      done.push(fs.existsSync(path.join(root, "done")));
    }
    return done;
  }

  expect(routes).toHaveLength(4 * GUARDS.length + 4);
  const definite = [];
  for (const route of routes)
    for (const { method = "GET", roles } of route.methods ?? [route]) {
      const request = requestOf(route, method);
      const forOwner = await doneFor("owner", request);
      expect.soft(forOwner, `${method} ${route.path} does its work`).toContain(true);
      for (const answer of roles) {
        const name = `${method} ${route.path} ${answer.role}`;
        definite.push(expectToHold(name, answer, await doneFor(answer.role, request), forOwner, route.path === "/beneath"));
      }
    }
  expect(definite.filter(Boolean).length / definite.length).toBeGreaterThan(0.8);
  // The layout refuses, and the page runs all the same.
  expect(await doneFor("clerk", ["/beneath", {}])).toEqual([true, true]);
});
