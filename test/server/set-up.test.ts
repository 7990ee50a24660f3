import { expect, test } from "vitest";
import { BILLING, connect } from "./client.ts";

const stateOf = async (client) => (await client.rpc.sendRequest("rbacLens/overview", {})).state;

test.each([
  ["no-config", { "a.ts": "" }],
  ["no-catalog", { "rbac-lens.json": "{}" }],
  ["broken", { "rbac-lens.json": "{ oops" }],
  ["ready", { "apps/web/rbac-lens.json": '{ "catalog": "c.json" }', "apps/web/c.json": '["ui:a"]' }],
])("the Permissions view is told %s", async (state, files) => {
  expect(await stateOf(await connect(files, { bare: true }))).toBe(state);
});

test("setting up drafts a config, and a summary that needs no command line", async () => {
  const files = {
    "permissions/catalog.json": JSON.stringify({ tokens: BILLING.catalog }),
    "permissions/roles.json": JSON.stringify({ roles: BILLING.roles }),
    "A.tsx": 'export const A = () => hasAccess("ui:billing") && hasAccess("ui:dashboard") && hasAccess("ui:dashbord") && <a />;',
  };
  const client = await connect(files, { bare: true });
  const draft = await client.rpc.sendRequest("rbacLens/draftConfig", { folder: "file:///app" });
  expect(draft.summary.headline).toBe("Found 3 tokens, 4 roles and 3 checks.");
  expect(draft.summary.toCheck).toContainEqual(expect.stringContaining("ui:dashbord"));
  expect(JSON.stringify(draft.summary)).not.toMatch(/eslint|npx|`(rbac-lens|check|who)[` ]/i);
  for (const { uri, text } of draft.files) await client.write(client.nameOf(uri), text);
  expect(await stateOf(client)).toBe("ready");
  expect(await client.marked("A.tsx")).toEqual(["no-unknown-token ui:dashbord"]);
});
