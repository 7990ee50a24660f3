import { expect, test } from "vitest";
import { connect } from "./client.ts";

const KIT = {
  config: { preset: "access-control-kit", catalog: "access.ts" },
  "access.ts": `import { createAccessControl } from "access-control-kit/react";
    export const { useAccessControl } = createAccessControl({ POST: ["read", "update"], USER: ["invite"] });`,
};
const RULES = {
  config: { preset: "react-auth-gate", catalog: "rules.ts", roles: "roles.json" },
  "roles.json": ["admin", "editor"],
  "rules.ts":
    'export const rules = {\n/** Edits a post. */\n"post.edit": ({ user, resource }) => user.role === "admin" || user.id === resource.id };',
};

test("an action's label is the whole token, and accepting it writes the action", async () => {
  const page = 'import { useAccessControl } from "./access"; const { can } = useAccessControl(); can("POST", "up$0");';
  const client = await connect({ ...KIT, "Page.tsx": page });
  expect(await client.labels()).toEqual(["POST:update"]);
  expect(await client.accept("POST:update")).toContain('can("POST", "update");');
});

test("gatehouse's server gate is completed before anything is indexed", async () => {
  const client = await connect({
    config: { preset: "gatehouse", roles: "gate.ts#gh" },
    "gate.ts": `import { createGatehouse } from "gatehouse"; import { createServerGate } from "gatehouse/next";
      const gh = createGatehouse({ roles: { admin: ["task:read"] } }); export const gate = createServerGate({ gatehouse: gh });`,
    "route.ts": 'import { gate } from "./gate"; export async function GET() { await gate("$0',
  });
  expect(await client.labels()).toEqual(["task:read"]);
});

test("a token's hover tells what its rule gives each role, and follows an edit of the rule", async () => {
  const client = await connect({ ...RULES, "Page.tsx": 'import { usePermission } from "react-auth-gate"; usePermission("post.$0edit");' });
  expect(await client.hover()).toMatch(/Edits a post.*✓ \*\*admin\*\* by its rule.*\? \*\*editor\*\* \(its rule asks more than the role/s);
  await client.write("rules.ts", 'export const rules = { "post.edit": ({ roles }) => roles.includes("editor") };');
  expect(await client.hover()).toMatch(/✓ \*\*editor\*\*.*✗ \*\*admin\*\*/s);
});

test("a matrix in CSV is hovered, marked at its line, and read again when it is saved", async () => {
  const matrix = (mark) => `Who may do what\r\nPermission;owner;clerk\r\nui:orders;x;${mark}\r\n`;
  const client = await connect({
    config: { catalog: "access.csv", roles: "access.csv", rules: { "require-description": "off" } },
    "access.csv": matrix(""),
    "Page.tsx": 'hasAccess("ui:$0orders");',
  });
  expect(await client.hover()).toMatch(/✗ \*\*clerk\*\*/);
  expect(await client.ask("definition")).toMatchObject([{ uri: expect.stringContaining("access.csv"), range: { start: { line: 2 } } }]);
  await client.write("access.csv", matrix("own"));
  expect(await client.marked("access.csv")).toEqual([expect.stringContaining("own")]);
  await client.write("access.csv", matrix("x"));
  expect(await client.hover()).not.toContain("✗");
});

test("either half of a CASL token has its hover", async () => {
  const client = await connect({
    config: { preset: "casl", catalog: "ability.ts", roles: "ability.ts" },
    "ability.ts": `import { defineAbility } from "@casl/ability";
      export const of = (user) => defineAbility((can) => { if (user.role === "author") can("edit", "Post", { by: user.id }); });`,
    "Page.tsx": 'ability.can("edit", "Po$0st");',
  });
  expect(await client.hover()).toMatch(/Post:edit.*✓ \*\*author\*\* by can edit Post, for some records/s);
});
