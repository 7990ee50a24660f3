import { expect, test } from "vitest";
import { BILLING, connect } from "./client.ts";

const PAGE = `import { Actions } from "./Actions";
export default function Page() {
  return <main>{hasAccess("ui:billing") && <Actions />}</main>;
}`;
const ACTIONS = `export const Actions = ({ isAuthor }) => (
  <div>
    {hasAccess("ui:billing:refund") && <Refund><b /></Refund>}
    <button disabled={!hasAccess("ui:billing:refund")}><u /></button>
    <AccessGate resource="ui:dashboard" fallback={<Sorry />}><Chart /></AccessGate>
    {(hasAccess("ui:billing:refund") || isAuthor) && <Edit />}
  </div>
);`;
const APP = { ...BILLING, "Page.tsx": PAGE.replace("<Actions />", "<Actions isAuthor={mine()} />"), "Actions.tsx": `$0${ACTIONS}` };
const WHOLE = { range: { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } } };

const lines = (hover) => hover?.replace(/[*`\\]/g, "").split("  \n");

test("a tag's hover leads with the verdict, then lists the guards from outside in", async () => {
  const client = await connect(APP);
  const expected = `**\\<Refund\\>**  
✓ **admin**, **finance** · ✗ hidden from **support**, **viewer**  
Shown by \`ui:billing\` · Page.tsx:3  
Shown by \`ui:billing:refund\` · Actions.tsx:3  
**support** is denied by \`!ui:billing:refund\``;
  expect(await client.goTo("Actions.tsx", "<Refund").hover()).toBe(expected);
  expect(await client.goTo("Actions.tsx", "/Refund").hover()).toBe(expected);
  expect((await client.ask("hover")).contents.value).toContain("[Page.tsx:3](file:///app/Page.tsx#L3)");
});

test("a guard that several render sites share gets one line", async () => {
  const client = await connect({ ...APP, "Other.tsx": PAGE });
  expect(lines(await client.goTo("Actions.tsx", "<div").hover()).slice(2)).toEqual(["Shown by ui:billing · Other.tsx:3, Page.tsx:3"]);
});

test("the title is the element's visible label, which stays text", async () => {
  const text = 'export default () => <but$0ton disabled={!hasAccess("ui:billing")}>{"<b>Pay</b> [now](x)"}</button>;';
  expect((await (await connect({ ...BILLING, "A.tsx": text })).hover()).split("  \n").slice(0, 2)).toEqual([
    "**\\<b\\>Pay\\</b\\> \\[now\\](x)**",
    "✓ **admin**, **finance**, **support** · ◐ disabled for **viewer**",
  ]);
});

test.each([
  [undefined, undefined, "✓ **admin**"],
  [["span"], undefined, '<span style="color:#2da44e;">✓</span> **admin**'],
  [["span"], { rbacLens: {} }, '<span style="color:var(--vscode-charts-green);">✓</span> **admin**'],
])("marks have colour where the client allows it: %j, %j", async (allowedTags, experimental, expected) => {
  const client = await connect(APP, { capabilities: { general: { markdown: { parser: "marked", allowedTags } }, experimental } });
  expect((await client.goTo("Actions.tsx", "<Refund").hover()).split("\n")[1].slice(0, expected.length)).toBe(expected);
});

test("an element with no guard has no hover, nor has an attribute", async () => {
  const client = await connect(APP);
  expect(await client.goTo("Page.tsx", "<main").hover()).toBeUndefined();
  expect(await client.goTo("Actions.tsx", "disabled").hover()).toBeUndefined();
});

test("without roles, the hover states the guard in tokens", async () => {
  const client = await connect({ "A.vue": `<template><a$0 v-if="hasAccess('ui:a') && !hasAccess('ui:b')" /></template>` });
  expect(lines(await client.hover())).toEqual(["<a>", "Shown by ui:a · A.vue:1", "Shown without ui:b · A.vue:1"]);
});

test("two components that use one name for different checks are told apart", async () => {
  const text = `export function A() { const ok = hasAccess("ui:dashboard"); return ok && <One />; }
    export function B() { const ok = hasAccess("ui:billing"); return ok && <Two />; }`;
  const client = await connect({ ...BILLING, "A.tsx": text });
  expect(await client.goTo("A.tsx", "<One").hover()).toContain("Shown by `ui:dashboard`");
  expect(await client.goTo("A.tsx", "<Two").hover()).toContain("Shown by `ui:billing`");
});

test("hints name the roles at each gate, stay while the file is half typed, and can be turned off", async () => {
  const client = await connect(APP);
  const hints = async () =>
    (await client.ask("inlayHint", WHOLE))?.map(({ position, label }) => {
      return `${/[\w"]+$/.exec(client.slice("Actions.tsx", { start: { ...position, character: 0 }, end: position }))} ${label}`;
    });
  const expected = [
    'refund" admin, finance',
    "Refund hidden from support, viewer",
    "button disabled for support · hidden from viewer",
    'refund" admin, finance',
    'dashboard" admin, viewer',
    "Sorry hidden from admin, viewer",
    "Chart ✓ admin · else hidden",
    'refund" admin, finance',
    "Edit depends for support · hidden from viewer",
  ];
  expect(await hints()).toEqual(expected);
  await client.type("if (\n");
  expect(await hints()).toEqual(expected);
  await client.rpc.sendNotification("workspace/didChangeConfiguration", { settings: { rbacLens: { inlayHints: false } } });
  expect(await hints()).toBeUndefined();
});

test("a guard that is open for every role gets no hint", async () => {
  const client = await connect({
    ...BILLING,
    "A.tsx": '$0export default () => <p>{hasAccess(pick()) && <a />}{hasAccess("ui:dashboard") && <b />}</p>;',
  });
  expect((await client.ask("inlayHint", WHOLE)).map(({ label }) => label)).toEqual(["admin, viewer", "✓ admin, viewer · else hidden"]);
});

test("viewing as some roles marks what a user with all of them does not plainly get", async () => {
  const client = await connect(APP);
  const viewAs = async (...names) => {
    const dimmed = await client.rpc.sendRequest("rbacLens/viewAs", {
      uri: client.uriOf("Actions.tsx"),
      roles: names.map((role) => ({ set: "default", role })),
    });
    return dimmed?.map(({ reason, range }) => `${reason} ${/\w+/.exec(client.slice("Actions.tsx", range))}`);
  };
  expect(await viewAs("admin")).toEqual(["hidden Sorry"]);
  expect(await viewAs("support")).toEqual(["hidden Refund", "disabled button", "hidden Chart", "depends Edit"]);
  expect(await viewAs("finance", "viewer")).toEqual(["hidden Sorry"]);
  expect(await viewAs("viewer")).toEqual(["hidden div"]);
  await client.type("if (");
  expect(await viewAs("viewer")).toBeUndefined();
});
