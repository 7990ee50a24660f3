// A generated router runs on the real tRPC, in process. Every role calls every procedure that we list.
import * as trpc from "@trpc/server";
import { fetchRequestHandler } from "@trpc/server/adapters/fetch";
import { expect, test } from "vitest";
import { allRoutes } from "../../../../engine/analysis/routes/reach.ts";
import { fixture } from "../../../support/fixture.ts";
import { expectToHold, GUARDS, HELD, POLICY } from "./handlers.ts";

const THROW = 'throw new TRPCError({ code: "FORBIDDEN" });';
const BUILDERS = [
  "t.procedure",
  ...GUARDS.slice(1).map((guard) => `t.procedure.use(async ({ next }) => { ${guard.replaceAll("REFUSE", THROW)} return next(); })`),
  `t.procedure.use(async ({ meta, next }) => { await demand(meta.needs); return next(); }).meta({ needs: "ui:b" })`,
  `t.procedure.use(async (options) => options.next({ ctx: { can: await may("ui:a") } })).use(({ ctx, next }) => { if (!ctx.can) ${THROW} return next(); })`,
  `t.procedure.use(async ({ next }) => { const result = await next(); await demand("ui:b"); return result; })`,
];
const BODIES = [
  "",
  ...GUARDS.slice(1).map((guard, index) => guard.replaceAll("REFUSE", [THROW, 'return { error: "No" };', "return;"][index % 3])),
];

const groups = BUILDERS.map((_, group) => {
  const bodies = group ? [BODIES[0], BODIES[group % BODIES.length]] : BODIES;
  return `g${group}: t.router({ ${bodies.map((body, index) => `p${index}: b${group}.mutation(async () => { ${body} await work(); })`).join(",\n")} })`;
});
const ROUTER = `const t = initTRPC.create();
  ${BUILDERS.map((builder, index) => `const b${index} = ${builder};`).join("\n")}
  const router = t.router({ ${groups.join(",\n")} });`;

test("no yes or no disagrees with tRPC", async () => {
  const { project } = fixture({
    ...POLICY,
    "checks.ts": "export async function may(token) {} export async function demand(token) {}",
    "server.ts": `import { initTRPC, TRPCError } from "@trpc/server";
      import { fetchRequestHandler } from "@trpc/server/adapters/fetch";
      import { isOwn, work } from "db";
      import { demand, may } from "./checks";
      ${ROUTER}
      export default (req) => fetchRequestHandler({ endpoint: "/rpc", req, router });`,
  });
  const now = { role: "", isOwn: false, isDone: false };
  const may = async (token) => HELD[now.role].includes(token);
  const scope = {
    ...{ initTRPC: trpc.initTRPC, TRPCError: trpc.TRPCError, may },
    demand: async (token) => (await may(token)) || Promise.reject(new Error("Forbidden")),
    isOwn: async () => now.isOwn,
    work: async () => (now.isDone = true),
  };
  const router = new Function(...Object.keys(scope), `${ROUTER} return router;`)(...Object.values(scope));
  async function doneFor(role, path) {
    const done = [];
    for (const isOwn of [false, true]) {
      Object.assign(now, { role, isOwn, isDone: false });
      const req = new Request(`http://localhost${path}`, { method: "POST", headers: { "content-type": "application/json" }, body: "{}" });
      await fetchRequestHandler({ endpoint: "/rpc", req, router });
      done.push(now.isDone);
    }
    return done;
  }

  const routes = allRoutes(project);
  expect(routes.map(({ path }) => path).sort()).toEqual(
    Object.keys(router._def.procedures)
      .map((name) => `/rpc/${name}`)
      .sort(),
  );
  const definite = [];
  for (const { path, roles } of routes) {
    const forOwner = await doneFor("owner", path);
    for (const answer of roles) definite.push(expectToHold(`${path} ${answer.role}`, answer, await doneFor(answer.role, path), forOwner));
  }
  expect(definite.filter(Boolean).length / definite.length).toBeGreaterThan(0.8);
});
