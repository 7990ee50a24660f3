import { expect, test } from "vitest";
import { ADMIN, code, nextApp, SIGNED_IN } from "./next-app.ts";

const OK = "async () => Response.json({})";
const ROLES = { admin: ["ui:admin"], member: [] };
const answer = (preset, file, text) =>
  Object.values(nextApp({ roles: ROLES, config: { preset }, [`app/x/${file}`]: code(text) }).table()).join();

const GATE = 'import { createServerGate, withGate } from "gatehouse/next"; const gate = createServerGate({});';
const SERVER =
  'import { requireAuth, requireUserCan, withAuth, withCustomPermission, withPermission } from "@raburski/next-auth-permissions/server";';
const handler = (body) => `export async function GET() { ${body} return Response.json({}); }`;

test.each([
  ["gatehouse", `${GATE} export const GET = withGate(async () => { await gate("ui:admin"); return Response.json({}); });`, ADMIN],
  ["gatehouse", GATE + handler("await gate();"), SIGNED_IN],
  ["gatehouse", GATE + handler('await gate.role("member");'), SIGNED_IN],
  ["gatehouse", GATE + handler('if (!(await gate.check())) return new Response("", { status: 401 });'), SIGNED_IN],
  ["next-auth-permissions", `${SERVER} export const GET = withPermission("ui:admin")(${OK});`, ADMIN],
  ["next-auth-permissions", `${SERVER} export const GET = withCustomPermission((session) => session.user.role === "admin")(${OK});`, ADMIN],
  ["next-auth-permissions", `${SERVER} export const GET = withAuth(${OK});`, SIGNED_IN],
  ["next-auth-permissions", SERVER + handler('const { error } = await requireUserCan("ui:admin"); if (error) return error;'), ADMIN],
  ["next-auth-permissions", SERVER + handler("const { error } = await requireAuth(); if (error) return error;"), SIGNED_IN],
  [
    "secure-role-guard",
    `import { withPermission } from "secure-role-guard/adapters/nextjs"; export const GET = withPermission("ui:admin", registry, {}, ${OK});`,
    ADMIN,
  ],
  [
    "authrail",
    `import { createRail, requireAuth } from "authrail"; const rail = createRail("in", [requireAuth("/login")]);
    ${handler('const { decision } = await rail.evaluate({ user: (await getServerSession())?.user }); if (decision.type === "redirect") redirect(decision.to);')}`,
    SIGNED_IN,
  ],
])("%s: a handler, case %#", (preset, text, expected) => expect(answer(preset, "route.ts", text)).toBe(expected));

test.each([
  ['<Gate allow="ui:admin">', ADMIN],
  ["<Gate>", SIGNED_IN],
])("gatehouse: a page inside %s", (tag, expected) => {
  expect(answer("gatehouse", "page.tsx", `import { Gate } from "gatehouse/react"; export default () => ${tag}<main /></Gate>;`)).toBe(
    expected,
  );
});
