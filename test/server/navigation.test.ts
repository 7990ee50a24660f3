import { expect, test } from "vitest";
import { BILLING, connect } from "./client.ts";

const APP = {
  ...BILLING,
  "A.tsx": 'hasAccess("ui:billing:refund");\nlog("ui:billing:refund");\nhasAccess("ui:billing:refunds");\nsession.user.role === "support";',
  "closed/B.ts": 'const REFUND = "ui:billing:refund";\nhasAccess(REFUND);',
};
const written = (client, locations) =>
  locations.map(({ uri, range }) => `${client.nameOf(uri)} ${client.slice(client.nameOf(uri), range)}`);

test.each([
  ["A.tsx", "ui:billing:refund", ["catalog.json ui:billing:refund"]],
  ["A.tsx", "ui:billing:refunds", ["catalog.json ui:billing:refund"]],
  ["A.tsx", "support", ["roles.json support"]],
  ["roles.json", "!ui:billing:refund", ["catalog.json ui:billing:refund"]],
  ["roles.json", 'ui"', ["catalog.json ui:dashboard", "catalog.json ui:billing", "catalog.json ui:billing:refund"]],
])("the definition from %s of %s", async (name, text, expected) => {
  const client = await connect(APP);
  expect(written(client, await client.goTo(name, text).ask("definition"))).toEqual(expected);
});

test("references are checks, grants and aliases, in closed files too", async () => {
  const client = await connect(APP);
  const references = (includeDeclaration) =>
    client.goTo("catalog.json", "ui:billing:refund").ask("references", { context: { includeDeclaration } });
  expect(written(client, await references(false))).toEqual([
    "A.tsx ui:billing:refund",
    "A.tsx ui:billing:refunds",
    "catalog.json ui:billing:refunds",
    "closed/B.ts REFUND",
    "roles.json !ui:billing:refund",
  ]);
  expect(written(client, await references(true))).toContain("catalog.json ui:billing:refund");
});

test("highlights leave out a string that only looks like the token", async () => {
  const client = await connect(APP);
  expect((await client.goTo("A.tsx", "ui:billing").ask("documentHighlight")).map(({ range }) => range.start.line)).toEqual([0, 2]);
});

test("workspace symbols are tokens and roles", async () => {
  const client = await connect(APP);
  const names = async (query) => (await client.rpc.sendRequest("workspace/symbol", { query })).map(({ name }) => name);
  expect(await names("bill")).toEqual(["ui:billing", "ui:billing:refund"]);
  expect(await names("supp")).toEqual(["support"]);
});

test("lenses count uses and tokens, until the setting turns them off", async () => {
  const client = await connect(APP);
  const titles = async (name) => (await client.goTo(name, "{").ask("codeLens"))?.map(({ command }) => command.title);
  expect(await titles("catalog.json")).toEqual(["0 uses · admin, viewer", "0 uses · admin, finance, support", "3 uses · admin, finance"]);
  expect(await titles("roles.json")).toEqual(["3 tokens", "2 tokens", "1 token", "1 token"]);
  await client.rpc.sendNotification("workspace/didChangeConfiguration", { settings: { rbacLens: { codeLens: false } } });
  expect(await titles("roles.json")).toBeUndefined();
});

test("the tree has each token's roles and uses", async () => {
  const client = await connect(APP);
  const rows = async (...labels) => {
    let nodes = await client.rpc.sendRequest("rbacLens/tree", { path: [] });
    for (const label of labels)
      nodes = await client.rpc.sendRequest(
        "rbacLens/tree",
        nodes.find((node) => node.label === label),
      );
    return nodes.map(({ label, detail }) => `${label} ${detail}`.trim());
  };
  expect(await rows()).toEqual(["dashboard 0 uses · admin, viewer", "billing 0 uses · admin, finance, support"]);
  expect(await rows("billing")).toEqual(["Roles 3", "refund 3 uses · admin, finance"]);
  expect(await rows("billing", "refund", "Roles")).toEqual(["admin by ui", "finance by ui:billing"]);
  expect(await rows("billing", "refund", "Uses")).toEqual(["A.tsx:1", "A.tsx:3", "B.ts:2 closed"]);
});

test("the status says which config governs a file, or why none does", async () => {
  const client = await connect({ ...APP, config: { exclude: ["closed"] } });
  const status = (uri) => client.rpc.sendRequest("rbacLens/status", { uri });
  expect(await status("file:///app/A.tsx")).toMatchObject({
    config: "file:///app/rbac-lens.json",
    state: "governed",
    detail: "3 tokens, 4 roles",
  });
  expect(await status("file:///app/closed/B.ts")).toMatchObject({ state: "excluded" });
  expect(await status("file:///elsewhere/B.ts")).toMatchObject({ config: null, state: "no-config" });
  await client.write("roles.json", "{");
  expect(await status("file:///app/A.tsx")).toMatchObject({
    state: "broken",
    detail: expect.stringMatching(/^roles.json: Invalid JSON.*last good/),
  });
});
