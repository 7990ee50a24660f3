import { expect, test } from "vitest";
import { mentionsAt } from "../../../engine/features/editor/mentions.ts";
import { renameToken } from "../../../engine/features/editor/rename.ts";
import { initOn, libraryApp } from "../../support/library-app.ts";

const KIT = {
  "access.ts": `import { createAccessControl } from "access-control-kit/react";
    export const config = { POST: ["read", "update", "delete"], USER: ["read", "invite"] } as const;
    export const { useAccessControl, AccessControlGuard, withAccessControl } = createAccessControl(config);`,
};
const policies = (viewer = '{ resource: "POST", actions: ["read"], effect: "allow" }') => ({
  "policies.ts": `export function policyFor(role: "admin" | "editor" | "viewer" | "guest") {
    switch (role) {
      case "admin": return [
        { resource: "POST", actions: ["*"], effect: "allow" },
        { resource: "POST", actions: ["update"], effect: "deny", contexts: [{ locked: true }] },
        { resource: "USER", actions: ["*"], effect: "allow" },
        { resource: "USER", actions: ["invite"], effect: "deny" }];
      case "editor": return [
        { resource: "POST", actions: ["read", "update"], effect: "allow" },
        { resource: "POST", actions: ["delete"], effect: "allow", contexts: [{ authorId: me() }] }];
      case "viewer": return [${viewer}];
      default: return [];
    }
  }`,
});
const IMPORTS = `import { getAccessControl } from "access-control-kit"; import { AccessControlGuard, useAccessControl, withAccessControl } from "./access";
  const { can, canAll, canAny, isLoading, policy } = useAccessControl();`;
const app = libraryApp("access-control-kit", { ...KIT, ...policies() }, IMPORTS);

test("init finds the resources, and the function that gives each role's policy", () => {
  expect(app.config).toEqual({ preset: "access-control-kit", catalog: "access.ts#config", roles: "policies.ts#policyFor" });
});

test.each([
  ["export const policies = { admin: LIST, viewer: [] };", "policies.ts#policies", ["admin", "viewer"]],
  [
    "export const adminPolicy = LIST; export const editorPolicy = LIST;",
    ["policies.ts#adminPolicy", "policies.ts#editorPolicy"],
    ["admin", "editor"],
  ],
  ['export const policyOf = (role) => (role === "boss" ? LIST : []);', "policies.ts#policyOf", ["boss"]],
])("init reads %s", (code, roles, names) => {
  const plan = initOn("access-control-kit", {
    ...KIT,
    "policies.ts": code.replaceAll("LIST", '[{ resource: "POST", actions: ["read"], effect: "allow" }]'),
  });
  expect([plan.config.roles, plan.findings[0].roles]).toEqual([roles, names]);
});

test.each([
  ['!isLoading && can("POST", "read") && <i />', "admin editor viewer"],
  ['can("USER", "invite") && <i />', ""],
  ['canAll("POST", ["read", "update"]) && <i />', "admin editor"],
  ['canAny("POST", ["delete", "update"]) && <i />', "admin editor"],
  ['can("POST", "delete") && <i />', "admin"],
  ['can("POST", "delete", { authorId }) && <i />', "admin editor?"],
  ['can("POST", "update", post) && <i />', "admin? editor"],
  ['can("POST", "delete", a) && !can("POST", "delete", b) && <i />', "editor?"],
  ['can(props.resource, "read") && <i />', "admin? editor? viewer? guest?"],
  ["policy.length > 0 && <i />", "admin? editor? viewer? guest?"],
  ['getAccessControl(given).can("USER", "read") && <i />', "admin"],
  [
    '<AccessControlGuard resource="POST" action="update" fallback={<i id="out" />} loadingFallback={<i id="wait" />}><i id="in" /></AccessControlGuard>',
    { in: "admin editor", out: "viewer guest", wait: "admin editor viewer guest" },
  ],
  [
    '<AccessControlGuard resource="POST" action="update" passThrough>{({ allowed }) => <i disabled={!allowed} />}</AccessControlGuard>',
    "admin editor viewer~ guest~",
  ],
  [
    'export default withAccessControl(() => <i id="in" />, "USER", "read", undefined, () => <i id="out" />, () => <i id="wait" />);',
    { in: "admin", out: "editor viewer guest", wait: "admin editor viewer guest" },
  ],
])("%s", (code, seen) => expect(app.who(code)).toEqual(seen));

test("an unknown pair is marked at its action, which the suggestion replaces", () => {
  const page = app.page('canAny("POST", ["read", "updte"]);');
  const [finding] = page.findings("no-unknown-token");
  expect([finding.message, page.marked("no-unknown-token"), finding.suggestions[0].edits[0].text]).toEqual([
    'Unknown token "POST:updte". Did you mean "POST:update"?',
    ["updte"],
    "update",
  ]);
  expect(app.errors('<AccessControlGuard action="invite" resource="POST" />;')).toEqual(["invite"]);
});

test("the resource * grants nothing, and is said to", () => {
  const star = policies('{ resource: "*", actions: ["*"], effect: "allow" }');
  expect(app.who('can("POST", "read") && <i />', star)).toBe("admin editor");
  expect(app.errors("", star)).toEqual(["*"]);
});

test("a statement's mistakes are found, with contexts too", () => {
  expect(app.errors("", policies('{ resource: "POST", actions: ["raed"], effect: "allow", contexts: [{ a: 1 }] }'))).toEqual(["raed"]);
  const mistyped = policies('{ resource: "POST", actions: ["read"], effect: "Deny" }');
  expect([app.errors("", mistyped), app.who('can("POST", "read") && <i />', mistyped)]).toEqual([["Deny"], "admin editor viewer?"]);
});

test("each half is completed", () => {
  for (const code of ['can("$0', '<AccessControlGuard resource="$0" />', 'withAccessControl(A, "$0")'])
    expect(app.offers(code), code).toEqual(["POST", "USER"]);
  const actions = [
    'can("USER", "$0',
    'canAll("USER", ["read", "$0"])',
    '<AccessControlGuard action="$0" resource="USER" />',
    'const R = "USER"; can(R, "$0")',
  ];
  for (const code of actions) expect(app.offers(code), code).toEqual(["read", "invite"]);
  expect(app.offers('can(props.resource, "$0")')).toEqual(["read", "update", "delete", "invite"]);
  expect(app.offers("", policies('{ resource: "USER", actions: ["$0"], effect: "allow" }'))).toEqual(["*", "read", "invite"]);
  expect(app.offers("", policies('{ resource: "$0", actions: [], effect: "allow" }'))).toEqual(["POST", "USER"]);
});

test("renaming an action reaches the statements that have contexts", () => {
  const { project, cursor, workspace } = app.page('can("POST", "del$0ete");');
  const { edits } = renameToken(mentionsAt(project, cursor.file, cursor.offset)[0], "POST:remove", [project]);
  expect(edits.map((edit) => `${edit.file} ${workspace.files.slice(edit)} ${edit.text}`)).toEqual(
    ["Page.tsx", "access.ts", "policies.ts"].map((name) => `/app/${name} delete remove`),
  );
});
