import { expect, test } from "vitest";
import { code, MANIFEST, middleware, PAGE } from "../engine/routes/next-app.ts";
import { BILLING, connect } from "./client.ts";

const GUARD = 'if (!token || (pathname.startsWith("/billing") && !hasAccess("ui:billing:refund"))) return away;';
const APP = {
  ...BILLING,
  ...MANIFEST,
  ...Object.fromEntries(["", "home/", "billing/", "billing/[id]/"].map((folder) => [`app/${folder}page.tsx`, PAGE])),
  "middleware.ts": middleware(GUARD, ["/home", "/billing/:path*", "/billing/secret", "/gone"]),
};

async function lenses(client, name) {
  const found = (await client.goTo(name, "export").ask("codeLens")) ?? [];
  return found.map(({ range, command }) => [range.start.line, command.title]);
}

test("a lens on each page says who reaches it, and follows edits", async () => {
  const client = await connect(APP);
  expect(await lenses(client, "app/page.tsx")).toEqual([[0, "/ · everyone"]]);
  expect(await lenses(client, "app/home/page.tsx")).toEqual([[0, "/home · anyone signed in"]]);
  expect(await lenses(client, "app/billing/[id]/page.tsx")).toEqual([[0, "/billing/[id] · admin, finance"]]);
  await client.edit("middleware.ts", middleware("if (token) return away;"));
  expect(await lenses(client, "app/page.tsx")).toEqual([[0, "/ · signed-out visitors"]]);
  await client.edit("app/page.tsx", "export default function Page( {");
  expect(await lenses(client, "app/page.tsx")).toEqual([]);
  expect(await lenses(client, "middleware.ts")).toEqual([]);
});

test("each method of a handler has its own lens", async () => {
  const handler = code(`export const GET = () => new Response(null, { status: 403 });
    export async function POST() {
      const session = await getServerSession();
      return hasAccess("ui:billing") || session?.user.isOwner ? new Response() : new Response(null, { status: 403 });
    }`);
  expect(await lenses(await connect({ ...APP, "app/api/route.ts": handler }), "app/api/route.ts")).toEqual([
    [1, "GET /api · nobody"],
    [2, "POST /api · admin, finance, support · depends for viewer"],
  ]);
});

test("hovering a matcher lists the routes that it selects", async () => {
  const client = await connect(APP);
  const hover = (source) => client.goTo("middleware.ts", source).hover();
  expect(await hover("/billing/:path*")).toBe(
    "`/billing/:path*` selects 2 of 4 routes\n\n`/billing` · `/billing/[id]`\n\nNo matcher selects `/`",
  );
  expect(await hover("/gone")).toContain("`/gone` selects no route\n\nNo matcher");
  expect(await hover("/billing/secret")).toContain("`/billing/[id]` (some of its URLs)");
  expect(await hover("/login")).toBeUndefined();
});

test("a dead guard is marked while it is typed", async () => {
  const client = await connect(APP);
  await client.edit("middleware.ts", middleware(GUARD, "/billing"));
  expect(await client.marked()).toEqual(["no-dead-route-guard /billing"]);
  await client.edit("middleware.ts", middleware(GUARD, "/billing/:path*"));
  expect(await client.marked()).toEqual([]);
});

test("an action has a lens and a hover, which say when something besides its checks guards it", async () => {
  const actions = `"use server";\n${code(`export async function refund(id) {
    if (!(await db.isMember(await getServerSession()))) throw new Error("Forbidden");
    if (!hasAccess("ui:billing:refund")) throw new Error("Forbidden");
    await db.refund(id);
  }`)}`;
  const client = await connect({ ...APP, "lib/actions.ts": actions });
  expect((await lenses(client, "lib/actions.ts"))[0]).toEqual([2, "refund · admin, finance · other guards too"]);
  const hover = await client.goTo("lib/actions.ts", "refund(id) {").hover();
  expect(hover).toMatch(
    /^\*\*refund\*\* +\n✓ \*\*admin\*\*, \*\*finance\*\* · ✗ refused to .*\nNeeds `ui:billing:refund`[^]*Also guarded by /,
  );
});
