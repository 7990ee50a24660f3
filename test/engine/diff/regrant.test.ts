import { expect, test } from "vitest";
import { accessChanges } from "../../../engine/features/diff/changes.ts";
import { newFindings } from "../../../engine/features/diff/findings.ts";
import { Regrant } from "../../../engine/features/diff/regrant.ts";
import { routeChanges } from "../../../engine/features/diff/routes.ts";
import { fixture } from "../../support/fixture.ts";
import { MEMBER_HAS_NOTHING, MEMBER_MAY_DELETE, ROUTED_APPS } from "../../support/routed-apps.ts";

const sidesOf = (files, edit) => [files, { ...files, ...edit }].map((side) => fixture({ "note.ts": "", ...side }).project);

function reportOf([past, now]) {
  const changes = accessChanges(past, now);
  const findings = newFindings(past, now, changes).map(({ message }) => message);
  return { roles: changes.roles, routes: routeChanges(past, now), findings };
}

/** An edit to any other file sends `diff` the long way, which must give the same. */
function regranted(files, edit) {
  const sides = sidesOf(files, edit);
  expect(Regrant.of(...sides)).toBeDefined();
  const report = reportOf(sides);
  expect(report).toEqual(reportOf(sidesOf(files, { ...edit, "note.ts": "// Edited." })));
  return report;
}

test.each(Object.keys(ROUTED_APPS))("%s: guards that are worked out once give what both sides would", (name) => {
  for (const roles of [MEMBER_MAY_DELETE, MEMBER_HAS_NOTHING]) expect(regranted(ROUTED_APPS[name], { roles }).routes).not.toEqual([]);
});

const refusing = (token) => `if (!hasAccess("${token}")) return new Response(null, { status: 403 });`;
const DROP = '<button onClick={() => fetch("/api/keys", { method: "DELETE" })}>Drop</button>';
const KEYS = {
  catalog: ["ui:see", "ui:drop", "ui:page"],
  "package.json": { dependencies: { next: "16", swr: "2" } },
  "app/api/keys/route.ts": `export function GET() { ${refusing("ui:see")} return list(); }
export function DELETE() { ${refusing("ui:drop")} return drop(); }`,
  "app/keys/page.tsx": 'import { notFound } from "next/navigation";\nexport default () => (hasAccess("ui:page") ? <p /> : notFound());',
};
const REFUSED = 'clerk can press "Drop", but DELETE /api/keys needs ui:drop.';

test.each([
  ["an endpoint closes", `export default () => ${DROP};`, ["ui:drop"], [], REFUSED],
  ["a control opens", `export default () => hasAccess("ui:see") && ${DROP};`, [], ["ui:see"], REFUSED],
  [
    "the data above a control loads",
    `import useSWR from "swr";\nexport default function Home() { const { data } = useSWR("/api/keys", (url) => fetch(url)); return data && ${DROP}; }`,
    [],
    ["ui:see"],
    REFUSED,
  ],
  [
    "a page closes",
    'export default () => <a href="/keys">Keys</a>;',
    ["ui:page"],
    [],
    "clerk can follow this link, but /keys needs ui:page.",
  ],
])("a finding is new when %s", (_, home, before, after, message) => {
  const rolesWith = (clerk) => ({ roles: { admin: ["ui"], clerk } });
  expect(regranted({ ...KEYS, "app/page.tsx": home, ...rolesWith(before) }, rolesWith(after)).findings).toEqual([message]);
});

test.each([
  ["a token is left with no holder", 'hasAccess("ui:a") && <p />', [], ["ui:b"], /no role holds/],
  ["some UI is left for nobody", '!hasAccess("ui:a") && hasAccess("ui:b") && <p />', ["ui"], ["ui"], /Nobody/],
])("a finding is new when %s", (_, jsx, one, other, message) => {
  const files = { catalog: ["ui:a", "ui:b"], roles: { one: ["ui"], other: ["ui:b"] }, "Page.tsx": `export const Page = () => ${jsx};` };
  expect(regranted(files, { roles: { one, other } }).findings).toContainEqual(expect.stringMatching(message));
});

const table = (clerk, helper = "") => ({ "roles.ts": `export const ROLES = { admin: ["ui:a"], clerk: [${clerk}] };\n${helper}` });
const IN_CODE = { catalog: ["ui:a"], config: { roles: "roles.ts#ROLES" }, "package.json": { dependencies: { next: "16" } }, ...table("") };

test("a handler that reads the table of roles itself is worked out on both sides", () => {
  const route = `import { ROLES } from "../../roles";
export async function POST() {
  const session = await auth();
  if (!ROLES[session.user.role].includes("ui:a")) return new Response(null, { status: 403 });
  return save();
}`;
  const { routes } = regranted({ ...IN_CODE, "app/api/route.ts": route }, table('"ui:a"'));
  expect(routes).toMatchObject([{ before: "no", after: "yes", visitors: [{ role: "clerk" }] }]);
});

test.each([
  ["a helper beside the roles", table("", "export const isOpen = true;")],
  ["a new token", { catalog: ["ui:a", "ui:b"] }],
  ["a new file", { "Page.tsx": "" }],
])("%s is more than a change of grants", (_, edit) => expect(Regrant.of(...sidesOf(IN_CODE, edit))).toBeUndefined());
