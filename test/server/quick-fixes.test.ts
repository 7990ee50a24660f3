import { describe, expect, test } from "vitest";
import { BILLING, connect } from "./client.ts";

async function actionsIn(description) {
  const client = await connect(description);
  const [name, text] = Object.entries(description).find(([, value]) => typeof value === "string" && value.includes("$0"));
  const position = client.documentOf(name).positionAt(text.indexOf("$0"));
  const actions = await client.ask("codeAction", { range: { start: position, end: position }, context: { diagnostics: [] } });
  return { client, actions, after: (title) => client.applied(actions.find((action) => action.title.startsWith(title)).edit) };
}

test("a typo can be replaced, added to the catalog, or ignored", async () => {
  const { actions, after } = await actionsIn({ ...BILLING, "A.ts": "hasAccess('ui:dash$0bord')" });
  expect(actions.map(({ title, isPreferred }) => [title, isPreferred])).toEqual([
    ['Replace with "ui:dashboard"', true],
    ['Add "ui:dashbord" to the catalog', false],
    ["Ignore no-unknown-token here", false],
  ]);
  expect(after("Replace")).toEqual({ "A.ts": "hasAccess('ui:dashboard')" });
});

test("an alias can be replaced", async () => {
  const { after } = await actionsIn({ ...BILLING, "A.ts": 'hasAccess("ui:billing:re$0funds")' });
  expect(after("Replace")).toEqual({ "A.ts": 'hasAccess("ui:billing:refund")' });
});

/** «» marks what the fix adds or removes. */
const without = (text) => text.replace(/«[^»]*»/g, "");
const withAll = (text) => text.replace(/[«»]/g, "");

describe("a token is added beside its relatives, and every other byte stays", () => {
  test.each([
    ["c.json", '{\r\n\t// first\r\n\t"ui:a": "A.", // why\r\n«\t"ui:a:new-one": "",\r\n»\t"ui:b": "B."\r\n}'],
    ["c.json", '{ "tokens": {\n  "ui:a": {\n    "description": "A."\n  }«,» // last\n«  "ui:a:new-one": ""\n»} }'],
    ["c.json", '["ui:a"«, "ui:a:new-one"», "ui:b"]'],
    ["c.json", '{ "tokens": {« "ui:a:new-one": "" »} }'],
    ["c.json", '[\n  { "id": 1, "name": "ui:a" }«,\n  { "name": "ui:a:new-one" }»\n]', { token: "name" }],
    ["c.json", '[{ "group": "a", "names": ["ui:a"«, "ui:a:new-one"»] }]', { token: "names" }],
    ["c.yaml", 'tokens:\n  ui:a:\n    description: A. # why\n«  ui:a:new-one: ""\n»\n  ui:b: B.\n'],
    ["c.yaml", "- 'ui:a' # why\n«- 'ui:a:new-one'\n»- 'ui:b'"],
    ["c.yaml", "[ui:a«, ui:a:new-one», ui:b]"],
    ["c.yaml", "- id: 1\n  name: ui:a\n«- name: ui:a:new-one\n»", { token: "name" }],
    ["c.md", "| Token | Description |\n|---|---|\n| `ui:a` | A. |\n«| `ui:a:new-one` | |\n»\nThe end."],
    ["c.md", "- `ui:a`: A,\n  at length.\n«- `ui:a:new-one`\n»- `ui:b`: B."],
    ["c.ts", "export const all = [\n  'ui:a', // why\n«  'ui:a:new-one',\n»] as const;"],
    ["c.ts", 'export enum T {\n  /** Old. */\n  AOld = "ui:a:old",\n«  ANewOne = "ui:a:new-one",\n»}'],
    ["c.ts", 'export const T = { UI_A: "ui:a"«, UI_A_NEW_ONE: "ui:a:new-one"» };'],
    ["c.ts", 'export const T = { "ui:a": "A."«, "ui:a:new-one": ""» };'],
    ["c.ts", 'export type T =\n  | "ui:b"\n  | "ui:a"«\n  | "ui:a:new-one"»;'],
    ["c.ts", 'export const uiA = "ui:a";\n«export const uiANewOne = "ui:a:new-one";\n»', { from: "c.ts#*" }],
    ["c.ts", 'export default { "ui:a": ["old"«, "new-one"»] };', { read: "pairs" }],
  ])("%s %j", async (name, text, source = {}) => {
    const { after } = await actionsIn({
      config: { catalog: { from: name, ...source } },
      [name]: without(text),
      "A.ts": 'hasAccess("ui:a:new$0-one")',
    });
    expect(after("Add")).toEqual({ [name]: withAll(text) });
  });
});

describe("a grant without effect is removed, and comments stay", () => {
  test.each([
    ["r.json", '{ "r": ["ui"«, "ui:$0a"»] }'],
    ["r.json", '{ "r": [«"ui:$0a", »"ui"] }'],
    ["r.json", '{ "r": [\r\n  "ui"«,» // all\r\n«  "ui:$0a"\r\n»] }'],
    ["r.json", '{ "r": [\n  «"ui:$0a", »// why\n  "ui"\n] }'],
    ["r.json", '[{ "role": "r", "grant": "ui" }«, { "role": "r", "grant": "ui:$0a" }»]', { role: "role", token: "grant" }],
    ["r.yaml", "r:\n«  - ui:$0a\n»  - ui # all\n"],
    ["r.yaml", "r: [ui«, ui:$0a»]"],
    ["r.ts", "export default {\n  r: [\n    'ui',\n«    'ui:$0a',\n»  ],\n};"],
  ])("%s %j", async (name, text, source = {}) => {
    const { after } = await actionsIn({ catalog: ["ui:a", "ui:b"], config: { roles: { from: name, ...source } }, [name]: withAll(text) });
    expect(after("Remove")).toEqual({ [name]: without(text) });
  });
});

describe("a finding is ignored with the comment that fits its place", () => {
  test.each([
    ["A.ts", 'if (a) {\r\n«\t// rbac-lens-ignore no-unknown-token\r\n»\thasAccess("ui:$0x");\r\n}'],
    ["A.ts", '// rbac-lens-ignore «no-unknown-token, »no-dynamic-token\nhasAccess("ui:$0x");'],
    ["A.tsx", '<p>\n«  {/* rbac-lens-ignore no-unknown-token */}\n»  {hasAccess("ui:$0x") && <b />}\n</p>'],
    ["A.tsx", '<AccessGate\n«  // rbac-lens-ignore no-unknown-token\n»  resource="ui:$0x"\n/>'],
    [
      "A.vue",
      `<template>\n«  <!-- rbac-lens-ignore no-unknown-token -->\n»  <a\n    v-if="n > 1 && hasAccess('ui:$0x')"\n  />\n</template>`,
    ],
    ["A.vue", '<script setup>\n«// rbac-lens-ignore no-unknown-token\n»defineExpose({ may: hasAccess("ui:$0x") });\n</script>'],
    ["c.yaml", "«# rbac-lens-ignore no-unused-token\n»ui:$0a: A."],
  ])("%s %j", async (name, text) => {
    const { client, after } = await actionsIn({ config: { catalog: "c.yaml" }, "c.yaml": "ui:a: A.", [name]: without(text) });
    const expected = withAll(text).replace("$0", "");
    expect(after("Ignore")).toEqual({ [name]: expected });
    await client.edit(name, expected);
    expect(await client.marked(name)).toEqual([]);
  });

  test("but not inside a Markdown table", async () => {
    const { actions } = await actionsIn({ config: { catalog: "c.md" }, "c.md": "| Token | Description |\n|---|---|\n| ui:$0a | A. |" });
    expect(actions).toEqual([]);
  });
});
