import { describe, expect, test } from "vitest";
import { BILLING, connect } from "./client.ts";

const TOKENS = Object.keys(BILLING.catalog);
const ROLES = Object.keys(BILLING.roles);

const config = {
  checks: [
    { call: "acl.check", token: "0.scope" },
    { call: "$can", token: "*" },
    { call: "useHasRole", role: "0" },
    { call: "can", from: "./rbac.ts" },
    { element: "Can", token: "permission" },
    { directive: "v-permission" },
    { property: "meta.permissions" },
  ],
};
const others = {
  "rbac.ts": "export const can = (token) => granted.has(token);",
  "wrappers.tsx": `export const useCan = (token) => hasAccess(token);
    export const Gate = ({ needs, children }) => (hasAccess(needs) ? children : null);`,
};
const labelsIn = async (name, text) => (await connect({ ...BILLING, config, ...others, [name]: text })).labels();

describe("the catalog is offered, before anything is indexed", () => {
  test.each([
    'hasAccess("$0")',
    'hasAccess("ui:$0',
    "function A() { return <div>{hasAccess('$0\n</div> }",
    "hasAccess(`$0`)",
    'hasAccess(["ui:billing", "$0"])',
    'hasAccess(open ? "ui:billing" : "$0")',
    'this.acl?.check({ id, scope: "$0',
    '$can("ui:billing", "$0")',
    '<AccessGate resource="$0',
    '<Can permission={["$0"]} />',
    'const routes = [{ meta: { permissions: ["$0',
    'const meta = { permissions: ["$0"] }',
    'const { hasAccess: may } = useAccess(); may("$0")',
    'function A() { const { hasAccess: may } = useAccess(); if (open) { return <p>{may("$0',
    'const guard = useGuard(); guard("$0',
    'import { can } from "./rbac"; can("$0")',
    'import { useCan } from "./wrappers"; useCan("$0',
    'import { Gate as Only } from "./wrappers"; const a = <Only needs="$0\nconst b = 1;',
    'const may = (token) => hasAccess(token); may("$0',
  ])("%s", async (text) => expect(await labelsIn("A.tsx", text)).toEqual(TOKENS));

  test.each([
    `<template><a v-permission="'$0'" /></template>`,
    `<template><a v-if="$can('$0`,
    '<template><Can permission="$0"></template>',
  ])("%s", async (text) => expect(await labelsIn("A.vue", text)).toEqual(TOKENS));
});

test.each([
  'scan("$0")',
  'hasAccess("ui:billing", "$0")',
  'acl.check({ id: "$0" })',
  'acl.check({ "$0": 1 })',
  'import { can } from "other"; can("$0")',
  '// hasAccess("$0")',
  '<Can title="$0" />',
  'message.role === "$0"',
])("nothing is offered in %s", async (text) => expect(await labelsIn("A.tsx", text)).toEqual([]));

test.each([
  'useHasRole("$0',
  'if (session.user.role === "$0',
  'const { role } = session.user; role === "$0"',
  'switch (session.user.role) { case "$0": }',
])("roles are offered in %s", async (text) => expect(await labelsIn("A.tsx", text)).toEqual(ROLES));

test("a wrapper is known by its name where the code is past mending", async () => {
  const client = await connect({ ...BILLING, ...others, "A.tsx": 'const = ; useCan("$0' });
  await client.settle();
  expect(await client.labels()).toEqual(TOKENS);
});

test("an item has its description and roles, and the best match is first", async () => {
  const client = await connect({ ...BILLING, "A.tsx": 'hasAccess("ref$0")' });
  const { items, isIncomplete } = await client.ask("completion");
  expect(isIncomplete).toBe(true);
  expect(items).toMatchObject([
    { label: "ui:billing:refund", detail: "Shows Refund on an invoice.", documentation: "Held by admin, finance." },
  ]);
});

test.each([
  ['hasAccess("ui:bil$0")', 'hasAccess("ui:billing:refund")'],
  ['hasAccess("ui:b$0oard") && 1', 'hasAccess("ui:billing:refund") && 1'],
  ["hasAccess('ui:bil$0", "hasAccess('ui:billing:refund'"],
  ['hasAccess("ui:bil$0) && 1', 'hasAccess("ui:billing:refund") && 1'],
])("accepting in %s", async (text, result) => {
  expect(await (await connect({ ...BILLING, "A.tsx": text })).accept("ui:billing:refund")).toBe(result);
});

test("without a catalog, the tokens that the code uses are offered", async () => {
  const client = await connect({ "B.ts": 'hasAccess("ui:b"); hasAccess("ui:a")', "A.ts": 'hasAccess("ui:$0")' });
  await client.settle();
  expect(await client.labels()).toEqual(["ui:a", "ui:b"]);
});

describe("in a roles file", () => {
  const editing = async (name, good, typed) => {
    const client = await connect({ catalog: BILLING.catalog, config: { roles: name }, [name]: good });
    await client.settle();
    await client.edit(name, typed);
    return client;
  };
  const JSON_ROLES = '{ "roles": { "viewer": ["ui:dashboard"] } }';
  const TS_ROLES = 'export const roles = { viewer: ["ui:dashboard"] };';

  test("grants include branches and wildcards", async () => {
    const client = await editing("roles.json", JSON_ROLES, '{ "roles": { "viewer": ["ui:dashboard", "$0');
    expect(await client.labels()).toEqual(["ui", "ui:*", "ui:dashboard", "ui:billing", "ui:billing:*", "ui:billing:refund"]);
  });

  test.each([
    ["roles.json", JSON_ROLES, '{ "viewer": { "grants": ["!ui:b$0"] } }', '{ "viewer": { "grants": ["!ui:billing"] } }'],
    ["roles.ts", TS_ROLES, "export const roles = { viewer: ['!$0", "export const roles = { viewer: ['!ui:billing'"],
  ])("a deny keeps its sign in %s", async (name, good, typed, result) => {
    expect(await (await editing(name, good, typed)).accept("ui:billing")).toBe(result);
  });

  test("extends offers roles, and a description nothing", async () => {
    expect(await (await editing("roles.json", JSON_ROLES, '{ "viewer": [], "lead": { "extends": ["$0')).labels()).toEqual(["viewer"]);
    expect(await (await editing("roles.json", JSON_ROLES, '{ "viewer": { "description": "$0" } }')).labels()).toEqual([]);
  });
});
