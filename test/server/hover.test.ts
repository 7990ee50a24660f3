import { expect, test } from "vitest";
import { typescriptFile } from "../../engine/features/generate/typescript.ts";
import { vocabularyOf } from "../../engine/features/generate/vocabulary.ts";
import { fixture } from "../support/fixture.ts";
import { BILLING, connect } from "./client.ts";

const REFUND = `**ui:billing:refund** Shows Refund on an invoice.

✓ **admin** by \`ui\` · **finance** by \`ui:billing\`  
✗ **support** denied by \`!ui:billing:refund\` · **viewer** has no grant`;

test.each([
  'hasAccess("ui:billing:re$0fund")',
  'const REFUND = "ui:billing:refund"; hasAccess(RE$0FUND)',
  'const REFUND = "ui:billing:re$0fund"; hasAccess(REFUND)',
  'if (hasAccess("ui:billing:re$0fund") {',
])("the hover of %s leads with the answer", async (text) => {
  expect(await (await connect({ ...BILLING, "A.tsx": text })).hover()).toBe(REFUND);
});

test("a catalog entry has the same hover, and each grant links to its line", async () => {
  const client = await connect(BILLING);
  expect(await client.goTo("catalog.json", "ui:billing:refund").hover()).toBe(REFUND);
  const line =
    client
      .text("roles.json")
      .split("\n")
      .findIndex((text) => text.includes("!ui")) + 1;
  expect((await client.ask("hover")).contents.value).toContain(`[\`!ui:billing:refund\`](file:///app/roles.json#L${line})`);
});

test.each(['log("ui:bil$0ling")', 'hasAccess("ui:dash$0bord")'])("%s has no hover", async (text) => {
  expect(await (await connect({ ...BILLING, "A.tsx": text })).hover()).toBeUndefined();
});

test("an alias names its token, and is answered as written", async () => {
  const hover = await (await connect({ ...BILLING, "A.tsx": 'hasAccess("ui:billing:ref$0unds")' })).hover();
  expect(hover).toContain("An alias of `ui:billing:refund`");
  expect(hover).toContain("**support** by `ui:billing`");
});

test("a grant lists what it covers, and what the role is denied of that", async () => {
  const client = await connect({ ...BILLING, roles: { support: ["ui:*", "!ui:billing:refund"] } });
  expect(await client.goTo("roles.json", "ui:*").hover()).toBe(
    "**ui:\\*** covers 3 tokens.\n\n`ui:dashboard` · `ui:billing` · `ui:billing:refund`\n\n**support** is denied `ui:billing:refund`",
  );
  expect(await client.goTo("roles.json", "support").hover()).toBe("**support**\n\nHolds 2 of 3 tokens.\n\n`ui:dashboard` · `ui:billing`");
});

test("many roles are grouped and counted", async () => {
  const roles = Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`r${index}`, [index % 2 ? "ui" : "ui:dashboard"]]));
  const hover = await (await connect({ ...BILLING, roles, "A.ts": 'hasAccess("ui:bil$0ling")' })).hover();
  expect(hover).toContain("**r11** and 144 more by `ui`");
  expect(hover).toContain("**r10** and 144 more have no grant");
});

test("what the user wrote stays text", async () => {
  const catalog = { "ui:a": "[run](command:x) <img src=x> $(bug) https://example.com\n# big" };
  const client = await connect({ catalog, roles: { "*a*": ["ui"] }, "A.ts": 'hasAccess("ui$0:a")' });
  expect(await client.hover()).toBe(
    "**ui:a** \\[run\\](command:x) \\<img src=x\\> $\\(bug) https\\://example.com \\# big\n\n✓ **\\*a\\*** by `ui`",
  );
});

test("a client that shows no Markdown gets plain text", async () => {
  const capabilities = { textDocument: { hover: { contentFormat: ["plaintext"] } } };
  const client = await connect({ ...BILLING, "A.ts": 'hasAccess("ui:billing:re$0fund")' }, { capabilities });
  expect((await client.ask("hover")).contents).toEqual({ kind: "plaintext", value: REFUND.replace(/[*`]| {2}/g, "") });
});

test("a member of the generated enum has its token's hover, and guards an element", async () => {
  const generated = typescriptFile([vocabularyOf(fixture(BILLING).project.sets[0])], "UIResources");
  const text = 'import { UIResources } from "./gen";\nexport const A = () => hasAccess(UIResources.Billing$0Refund) && <Refund />;';
  const client = await connect({ ...BILLING, "gen.ts": generated, "A.tsx": text });
  expect(await client.hover()).toBe(REFUND);
  expect(await client.goTo("A.tsx", "<Refund").hover()).toContain("**support** is denied by `!ui:billing:refund`");
});

test("a hover that was given before does not wait for the worker", async () => {
  const client = await connect({ ...BILLING, "A.ts": 'hasAccess("ui:billing:re$0fund")' });
  await client.hover();
  await client.settle();
  client.silenceWorker();
  expect(await client.goTo("A.ts", "billing").hover()).toBe(REFUND);
});

test.each([
  ["an edit", (client) => client.edit("Page.tsx", client.text("Page.tsx").replace("ui:billing", "ui:dashboard"))],
  ["a file that a watcher reports", (client) => client.write("Page.tsx", client.text("Page.tsx").replace("ui:billing", "ui:dashboard"))],
  ["roles that no watcher reports", (client) => client.disk.set("/app/roles.json", '{ "viewer": ["ui"] }')],
  [
    "a file that only polling finds",
    async (client) => {
      client.disk.set("/app/Page.tsx", client.text("Page.tsx").replace("ui:billing", "ui:dashboard"));
      client.context.refresh();
      await client.settle();
    },
  ],
])("the same hover is worked out again after %s", async (_, change) => {
  const page = 'import { A } from "./A";\nexport const Page = () => hasAccess("ui:billing") && <A />;';
  const client = await connect({ ...BILLING, "Page.tsx": page, "A.tsx": "export const A = () => <Re$0fund />;" });
  await client.settle();
  expect(await client.hover()).toMatch(/✗.*viewer/);
  await change(client);
  expect(await client.goTo("A.tsx", "<Refund").hover()).toMatch(/✓.*viewer/);
});

test("a token's hover does not wait for a worker that is busy", async () => {
  const client = await connect({ ...BILLING, "A.ts": 'hasAccess("ui:billing:re$0fund")' });
  client.silenceWorker();
  expect(await client.hover()).toBe(REFUND);
});

test("without roles, a token's hover has its description, what it guards, its uses and how to add roles", async () => {
  const client = await connect({
    catalog: BILLING.catalog,
    "A.tsx": 'export const A = () => hasAccess("ui:bil$0ling") && <a>Invoices <b /></a>;',
    "B.vue": `<template>\n<Pay v-if="hasAccess('ui:billing')" /></template>`,
  });
  expect((await client.hover()).split(/ *\n+/)).toEqual([
    "**ui:billing** Opens Billing.",
    "Guards Invoices, \\<Pay\\>",
    "2 uses · A.tsx:1, B.vue:2",
    'To see who holds it, add `"roles": "roles.json"` to rbac-lens.json.',
    'That file lists each role\'s tokens: `{ "admin": ["ui:billing"] }`',
  ]);
});
