import { describe, expect, test } from "vitest";
import { ADMINS, code, EVERY_ROLE, IN_DOUBT, middleware, nextApp, PAGE } from "./next-app.ts";

const config = { checks: [{ call: "demand", effect: "throws" }] };
const CAN = 'hasAccess("ui:admin")';

describe("a server action", () => {
  const permitted = (body, more = {}) => {
    const text = `"use server"; import { helper } from "../helper"; import pkg, { guard } from "pkg"; ${code(`export async function act(id) { ${body} }`)}`;
    return nextApp({ config, "app/actions.ts": text, "helper.ts": "export function helper() {}", ...more }).permits()["app/actions.ts#act"];
  };

  test.each([
    ["await db.remove(id);", EVERY_ROLE],
    ['if (!(await getServerSession())) throw new Error("Sign in"); await db.remove(id);', EVERY_ROLE],
    [`if (!${CAN}) throw new Error(); await db.remove(id);`, ADMINS],
    ['demand("ui:admin"); await db.remove(id);', ADMINS],
    ['const row = await db.find(id); if (!row) notFound(); demand("ui:admin"); if (row.locked) throw new Error(); return row;', ADMINS],
    [`if (!${CAN}) return { error: "No" }; await db.remove(id); return { ok: true };`, ADMINS],
    [`if (!${CAN}) return { success: false }; return db.all();`, ADMINS],
    [`if (!${CAN}) return { status: 403 }; return db.all();`, ADMINS],
    [`if (!${CAN}) return new TypeError(id); return db.all();`, ADMINS],
    [`if (!${CAN}) return pkg.forbidden(id); return db.all();`, ADMINS],
    [`if (!${CAN}) return; await db.remove(id);`, ADMINS],
    [`if (!${CAN}) { console.warn(id); return null; } return db.all();`, ADMINS],
    [`if (${CAN}) { await db.remove(id); return; } throw new Error();`, ADMINS],
    [`if (!${CAN}) return []; return db.all();`, IN_DOUBT],
    [`if (${CAN}) await db.remove(id);`, IN_DOUBT],
    [`if (${CAN}) await db.note(id); await db.remove(id);`, EVERY_ROLE],
    [`return ${CAN} ? db.all() : db.own();`, EVERY_ROLE],
    [`return { rows: await db.all(), canEdit: ${CAN} };`, EVERY_ROLE],
    ['demand("ui:admin"); const { done, errors } = await db.all(); return { done, errors };', ADMINS],
    [`${CAN}; await db.remove(id);`, EVERY_ROLE],
    ['if (!id.length) return []; demand("ui:admin"); return db.all();', ADMINS],
    ['if (id) demand("ui:admin"); return db.all();', IN_DOUBT],
    [`const row = await db.find(id); if (!${CAN} && !row.isMine) throw new Error(); await db.remove(id);`, IN_DOUBT],
    ['demand("ui:admin"); await db.remove(id); redirect("/orders");', ADMINS],
    [`if (!${CAN}) redirect("/"); await db.remove(id); redirect("/orders");`, ADMINS],
    ['try { demand("ui:admin"); await db.remove(id); } catch (error) { console.error(error); }', ADMINS],
    ['try { demand("ui:admin"); return await db.all(); } catch (error) { return pkg.describe(error); }', ADMINS],
    ['try { demand("ui:admin"); return await db.all(); } catch { return await db.some(); }', IN_DOUBT],
    ['try { demand("ui:admin"); } catch {} await db.remove(id);', EVERY_ROLE],
    ['try { demand("ui:admin"); } catch { return { error: "No" }; } await db.remove(id);', ADMINS],
    ['await db.$transaction(async (tx) => { demand("ui:admin"); await tx.remove(id); });', ADMINS],
    ['["ui:home", "ui:admin"].forEach((token) => demand(token)); await db.remove(id);', ADMINS],
    ['const verify = async () => demand("ui:admin"); await Promise.all([verify(), db.find(id)]); await db.remove(id);', ADMINS],
    ['const verify = async () => demand("ui:admin"); verify(); await db.remove(id);', EVERY_ROLE],
    ['const { user } = await getServerSession(); if (user.role !== "admin") throw new Error(); await db.remove(id);', ADMINS],
    [`invariant(${CAN}); await db.remove(id);`, ADMINS],
    ["await guard(); await db.remove(id);", EVERY_ROLE],
    ['await guard("ui:admin"); await db.remove(id);', "depends depends"],
    ['await db.user.update({ data: { role: "admin" } });', EVERY_ROLE],
  ])("that does %s", (body, answers) => expect(permitted(body)).toBe(answers));

  test.each([
    ["await helper(); await db.remove(id);", 'export async function helper() { demand("ui:admin"); }', ADMINS],
    [`if (!${CAN}) helper(); await db.remove(id);`, "export function helper() { throw new Error(); }", ADMINS],
    [`if (!${CAN}) return helper(id); return db.all();`, "export const helper = (id) => ({ error: `No ${id}` });", ADMINS],
    [
      `if (!${CAN}) await helper(id); await db.remove(id);`,
      "export async function helper(id) { if (!(await db.owns(id))) throw new Error(); }",
      IN_DOUBT,
    ],
    [`if (!${CAN}) await helper(id); await db.remove(id);`, "export async function helper(id) { await db.note(id); }", EVERY_ROLE],
    ["return helper(id);", `export async function helper(id) { if (!${CAN}) return null; return db.find(id); }`, ADMINS],
    ["await db.save(await helper(id));", `export async function helper(id) { if (!${CAN}) return null; return db.find(id); }`, EVERY_ROLE],
    ["helper.admin(); await db.remove(id);", 'export const helper = { admin() { demand("ui:admin"); } };', ADMINS],
    ["helper.admin(); await db.remove(id);", 'export class helper { static admin() { demand("ui:admin"); } }', ADMINS],
    [
      "const found = await helper(); if (!found.ok) return found; await db.remove(id);",
      `export const helper = async () => (${CAN} ? { ok: true } : { ok: false });`,
      ADMINS,
    ],
    [
      "const { can } = await helper(); if (!can) throw new Error(); await db.remove(id);",
      `export const helper = async () => ({ can: ${CAN} });`,
      ADMINS,
    ],
    [`helper(${CAN}); await db.remove(id);`, "export function helper(holds) { if (!holds) throw new Error(); }", ADMINS],
    [`const ok = ${CAN}; helper({ ok }); await db.remove(id);`, "export function helper({ ok }) { if (!ok) throw new Error(); }", ADMINS],
    [`${CAN} || helper(); await db.remove(id);`, "export function helper() { throw new Error(); }", ADMINS],
    [
      'return helper("ui:admin")(() => db.remove(id));',
      "export const helper = (token) => (work) => { demand(token); return work(); };",
      ADMINS,
    ],
    [
      'const { helper: verify } = await import("../helper"); await verify(); await db.remove(id);',
      'export async function helper() { demand("ui:admin"); }',
      ADMINS,
    ],
    ["await helper().then(() => db.remove(id));", 'export async function helper() { demand("ui:admin"); }', ADMINS],
    ["const done = helper(); await done; await db.remove(id);", 'export async function helper() { demand("ui:admin"); }', ADMINS],
    [
      'const user = await helper(id); if (user.role !== "admin") throw new Error(); await db.remove(id);',
      "export const helper = (id) => db.user.find(id);",
      "depends depends",
    ],
    [
      'await helper(() => demand("ui:admin")); await db.remove(id);',
      "export async function helper(work) { try { return await work(); } finally { span.end(); } }",
      ADMINS,
    ],
    ["await new helper().remove(id);", 'export class helper { async remove(id) { demand("ui:admin"); await db.remove(id); } }', ADMINS],
    [
      'const { user } = await getServerSession(); helper(user.role, ["admin"]); await db.remove(id);',
      "export function helper(own, wanted) { if (!wanted.includes(own)) throw new Error(); }",
      ADMINS,
    ],
  ])("that does %s, given %s", (body, helper, answers) => expect(permitted(body, { "helper.ts": helper })).toBe(answers));

  test("keeps its verdict among many ways to fail", () => {
    const failing = (from) => Array.from({ length: 120 }, (_, n) => `if (id.a${from + n} && id.b${from + n}) throw new Error();`).join(" ");
    expect(permitted(`${failing(0)} demand("ui:admin"); ${failing(200)} await db.remove(id);`)).toBe(ADMINS);
  });

  test("may be declared within a page", () => {
    const page = `export default function Page() {
      async function remove() { "use server"; demand("ui:admin"); await db.remove(); }
      return <form action={remove}><button formAction={async () => { "use server"; await db.save(); }} /></form>; }`;
    expect(nextApp({ config, "app/page.tsx": page }).permits()).toEqual({
      "/": EVERY_ROLE,
      "app/page.tsx#remove": ADMINS,
      "app/page.tsx#action2": EVERY_ROLE,
    });
  });

  test("is followed through next-safe-action's middleware and metadata", () => {
    const clients = `import { createMiddleware, createSafeActionClient } from "next-safe-action";
      export const open = createSafeActionClient().use(async ({ next, metadata }) => {
        if (metadata?.needs) demand(metadata.needs);
        return next({ ctx: { isAdmin: ${CAN} } });
      });
      export const strict = open.use(createMiddleware().define(({ ctx, next }) => { if (!ctx.isAdmin) throw new Error(); return next(); }));`;
    const actions = `"use server"; import { open, strict } from "../clients"; export type Input = string;
      export const a = open.metadata({}).inputSchema(schema).action(async () => db.all());
      export const b = open.metadata({ needs: "ui:admin" }).action(async () => db.all());
      export const c = strict.metadata({}).schema(schema).action(async () => db.all());
      export const d = open.metadata({}).action(async ({ ctx }) => { if (!ctx.isAdmin) throw new Error(); return db.all(); });`;
    const permits = nextApp({ config, "clients.ts": clients, "app/actions.ts": actions }).permits();
    expect(Object.values(permits)).toEqual([EVERY_ROLE, ADMINS, ADMINS, ADMINS]);
  });
});

describe("a route handler", () => {
  const permitted = (text, more = {}) => nextApp({ config, "app/a/[id]/route.ts": code(text), ...more }).permits()["GET /a/[id]"];
  const wrapper = `import { traced } from "tracing";
    export const withTeam = (handler, { needs = [], roles = [] } = {}) => traced(logger)(async (request, context) => {
      try {
        if (request.nextUrl.pathname === "/open") return await handler(request);
        const team = await db.team.find(request.headers.get("x-team"));
        if (!team) throw new ApiError("Not found");
        if (team.isMachine) team.users[0].role = "admin";
        const permissions = grantsOf(team.users[0].role);
        if (needs.length > 0) demandAll({ permissions, needs });
        if (roles.length > 0 && !roles.includes(team.users[0].role)) throw new ApiError("Forbidden");
        const response = await handler(request, team);
        waitUntil(log(response));
        return response;
      } catch (error) {
        return Response.json({ error }, { status: statusOf(error) });
      }
    });`;

  test.each([
    ["async () => Response.json(await db.all())", EVERY_ROLE],
    ['async () => Response.json(await db.all()), { needs: ["ui:admin"] }', ADMINS],
    ['async () => Response.json(await db.all()), { roles: ["admin"] }', ADMINS],
    [`async () => (${CAN} ? Response.json(await db.all()) : new Response(null, { status: 404 }))`, ADMINS],
  ])("in the app's wrapper, in a package's: %s", (args, answers) => {
    const own = { checks: [{ call: "demandAll", token: "0.needs", effect: "throws" }] };
    expect(
      permitted(`import { withTeam } from "../../../team"; export const GET = withTeam(${args});`, { "team.ts": wrapper, config: own }),
    ).toBe(answers);
  });

  test.each([
    [`import { wrap } from "pkg"; export const GET = wrap({ name: "a" }, () => { demand("ui:admin"); return new Response(); });`, ADMINS],
    ['import { wrap } from "pkg"; export const GET = wrap(() => new Response(), { role: "admin" });', "depends depends"],
    [
      `const compose = (...all) => (handler) => all.reduceRight((next, wrap) => wrap(next), handler);
      const logged = (next) => async (...args) => { const answer = await next(...args); console.log(answer); return answer; };
      const needs = (token) => (next) => (request) => (hasAccess(token) ? next(request) : new Response(null, { status: 403 }));
      export const GET = compose(logged, needs("ui:admin"))(async () => Response.json(await db.all()));`,
      ADMINS,
    ],
    [
      `export async function GET() { let answer = new Response(null, { status: 403 }); if (${CAN}) answer = Response.json(await db.all()); return answer; }`,
      ADMINS,
    ],
    [`import { chain } from "pkg"; export const GET = chain(() => {}, () => demand("ui:admin"), () => new Response());`, "depends depends"],
    ['import { wrap } from "./gone"; export const GET = wrap(() => new Response());', "depends depends"],
    [`import { reply } from "pkg"; export const GET = (request) => (${CAN} ? Response.json([]) : reply(request));`, IN_DOUBT],
    [
      `const no = (request) => Response.json(request.url, { status: 403 }); export const GET = (request) => (${CAN} ? Response.json([]) : no(request));`,
      ADMINS,
    ],
    [
      `const refusal = async () => (${CAN} ? null : new Response(null, { status: 403 }));
      export async function GET() { const refused = await refusal(); if (refused) return refused; return Response.json(await db.all()); }`,
      ADMINS,
    ],
    [
      `export const GET = async () => tracer.span("a", async () => (${CAN} ? Response.json([]) : new Response(null, { status: 403 })));`,
      ADMINS,
    ],
    [`export const GET = () => tracer.span("a", async () => (${CAN} ? Response.json([]) : new Response(null, { status: 403 })));`, ADMINS],
  ])("%s", (text, answers) => expect(permitted(text)).toBe(answers));
});

describe("a handler in pages/api", () => {
  const permits = (text) => nextApp({ config, "pages/api/a.ts": text }).permits();
  const handler = (body) => permits(`export default async function handler(req, res) { ${body} }`);

  test.each([
    'switch (req.method) { case "GET": return res.json(await db.all()); case "DELETE": demand("ui:admin"); await db.remove(); return res.json({}); default: res.status(405).end(); }',
    `const { method } = req; if (method === "GET") res.json([]); else if (method === "DELETE") { if (!${CAN}) return res.status(403).end(); await db.remove(); res.status(204).end(); }`,
    'const all = { GET: () => res.json([]), DELETE: () => { demand("ui:admin"); res.json({}); } }; if (!all[req.method]) return res.status(405).end(); return all[req.method]();',
  ])("has a row for each method that it serves: %s", (body) =>
    expect(handler(body)).toEqual({ "GET /api/a": EVERY_ROLE, "DELETE /api/a": ADMINS }),
  );

  test.each([
    [`if (!${CAN}) return res.status(403).end(); await db.remove(); res.json({});`, ADMINS],
    [`if (!${CAN}) { res.status(403).end(); await db.note(); return; } await db.remove(); res.json({});`, ADMINS],
    [`if (!${CAN}) res.status(403).end(); else { await db.remove(); res.json({}); }`, ADMINS],
    [`if (!${CAN}) res.status(403).end(); await db.remove(); res.json({});`, IN_DOUBT],
    [`const verify = () => { if (!${CAN}) res.status(403).end(); }; verify(); await db.remove(); res.json({});`, IN_DOUBT],
    [`const verify = () => ${CAN} || void res.status(403).end(); if (!verify()) return; await db.remove(); res.json({});`, ADMINS],
  ])("that does %s", (body, answers) => expect(handler(body)).toEqual({ "/api/a": answers }));
});

describe("a page", () => {
  test("is not permitted behind a layout's guard, though its content may be sent", () => {
    const layout = code(`export default function Layout({ children }) { if (!${CAN}) redirect("/"); return children; }`);
    const app = nextApp({ pages: ["/a"], "app/a/layout.tsx": layout });
    expect([app.permits()["/a"], app.at("/a")]).toEqual([ADMINS, "depends yes depends"]);
  });

  test("is permitted whatever data guards it", () => {
    const page = code(
      "export default async function Page() { if (!(await db.isMember(await getServerSession()))) forbidden(); return <main />; }",
    );
    const app = nextApp({ "app/page.tsx": page });
    expect([app.permits()["/"], app.at("/")]).toEqual([EVERY_ROLE, "depends depends depends"]);
  });

  test("is guarded by a check's result that comes through a context", () => {
    const context = `import { createContext } from "react"; export const Can = createContext(false);
      export const Provider = ({ children }) => <Can.Provider value={${CAN}}>{children}</Can.Provider>;`;
    const layout = 'import { Provider } from "../can"; export default ({ children }) => <Provider>{children}</Provider>;';
    const page =
      'import { useContext } from "react"; import { Can } from "../can"; export default () => (useContext(Can) ? <main /> : null);';
    expect(nextApp({ "can.tsx": context, "app/layout.tsx": layout, "app/page.tsx": page }).permits()["/"]).toBe(ADMINS);
  });

  test.each([
    [`export function useGuard() { if (!${CAN}) notFound(); }`, ADMINS],
    [`const leave = () => redirect("/"); export function useGuard() { const can = ${CAN}; if (!can) leave(); }`, ADMINS],
    [
      `export function useGuard() { const [router, can] = [useRouter(), ${CAN}]; useEffect(() => { if (!can) router.push("/login"); }); }`,
      IN_DOUBT,
    ],
    [`export const useGuard = () => ${CAN};`, EVERY_ROLE],
  ])("is guarded by the hook %s", (hook, answers) => {
    const page = 'import { useGuard } from "../hook"; export default function Page() { useGuard(); return <main />; }';
    expect(nextApp({ "hook.ts": code(hook), "app/page.tsx": page }).permits()["/"]).toBe(answers);
  });

  test("is reached through the middleware's rewrite", () => {
    const rewriting = middleware(`if (pathname.startsWith("/admin") && !${CAN}) return away;
      return NextResponse.rewrite(new URL(\`/shop\${pathname}\`, request.url));`);
    const app = nextApp({ "middleware.ts": rewriting, "app/shop/admin/page.tsx": PAGE, "app/shop/orders/[id]/page.tsx": PAGE });
    expect(app.permits()).toEqual({ "/shop/admin": ADMINS, "/shop/orders/[id]": EVERY_ROLE });
    expect([app.at("/admin"), app.at("/orders/7"), app.at("/shop/orders/7")]).toEqual(["no yes no", "yes yes yes", "no no no"]);
  });
});
