// Faults that users of similar tools have reported. The two about ESLint's caching are in the plugin's tests.
import fs from "node:fs";
import { expect, test } from "vitest";
import { BILLING, connect } from "./client.ts";

const TYPO = 'hasAccess("ui:dash$0bord")';
const UNKNOWN = ["no-unknown-token ui:dashbord"];

test("accepting a token does not double its prefix", async () => {
  const client = await connect({ ...BILLING, "A.tsx": 'hasAccess("ui:bil$0")' });
  expect(await client.accept("ui:billing:refund")).toBe('hasAccess("ui:billing:refund")');
});

// The real-editor test sees the list open.
test("the extension can tell a token from any other string, to open the list there", async () => {
  const client = await connect({ ...BILLING, "A.tsx": 'hasAccess("ui:b");\nconsole.l("ui:b");' });
  const textDocument = { uri: client.uriOf("A.tsx") };
  await client.edit("A.tsx");
  const expects = (line) => client.rpc.sendRequest("rbacLens/expectsToken", { textDocument, position: { line, character: 14 } });
  expect([await expects(0), await expects(1)]).toEqual([true, false]);
});

test("with fast typing, each answer fits the text that it was asked about", async () => {
  const client = await connect({ ...BILLING, "A.tsx": 'hasAccess("$0")' });
  const answers = [..."ui:billing"].map((letter) => {
    void client.type(letter);
    return client.ask("completion");
  });
  const ranges = (await Promise.all(answers)).map(({ items: [{ textEdit }] }) => [
    textEdit.range.start.character,
    textEdit.range.end.character,
  ]);
  expect(ranges).toEqual(answers.map((_, index) => [11, 12 + index]));
});

test("a set's own separator serves completion and edits", async () => {
  const dotted = { catalog: ["ui.a", "ui.a.b"], roles: { r: ["ui.a.*"] }, config: { grammar: { separator: "." } } };
  const client = await connect({ ...dotted, "A.ts": 'hasAccess("ui.a"); hasAccess("ui.a.$0")' });
  expect(client.capabilities.completionProvider.triggerCharacters).toContain(".");
  expect(await client.labels()).toEqual(["ui.a.b"]);
  await client.type("b");
  const files = client.applied(await client.goTo("A.ts", "ui.a").ask("rename", { newName: "ui.z" }));
  expect([files["A.ts"], JSON.parse(files["roles.json"]).roles.r]).toEqual(['hasAccess("ui.z"); hasAccess("ui.z.b")', ["ui.z.*"]]);
});

test("scan is not can", async () => {
  const client = await connect({ ...BILLING, config: { checks: [{ call: "can" }] }, "A.ts": '$0scan("ui:x"); can("ui:y")' });
  expect(await client.marked()).toEqual(["no-unknown-token ui:y"]);
});

test("a token that reaches its check through a wrapper's prop is not unused", async () => {
  const client = await connect({
    catalog: ["ui:a", "ui:b"],
    "Only.tsx": "export const Only = ({ needs, children }) => hasAccess(needs) && children;",
    "A.tsx": 'import { Only } from "./Only"; export const A = () => <Only needs="ui:a" />;',
  });
  expect(await client.marked("catalog.json")).toEqual(["no-unused-token ui:b"]);
});

test("adding a token keeps the catalog's other bytes", async () => {
  const [head, tail] = ['/* ours */ {"tokens":\r\n\t{\r\n\t\t"ui:z" :  "\\u005a.",', "\r\n\t},}  \r\n\r\n"];
  const client = await connect({ ...BILLING, "catalog.json": head + tail, "A.ts": TYPO });
  const [{ range }] = (await client.diagnostics()).get("A.ts");
  const actions = await client.ask("codeAction", { range, context: { diagnostics: [] } });
  expect(client.applied(actions.find(({ title }) => title.startsWith("Add")).edit)).toEqual({
    "catalog.json": `${head}\r\n\t\t"ui:dashbord": "",${tail}`,
  });
});

test("a check that is renamed in destructuring is a check", async () => {
  expect(await (await connect({ ...BILLING, "A.ts": '$0const { hasAccess: can } = useAccess(); can("ui:dashbord")' })).marked()).toEqual(
    UNKNOWN,
  );
});

test("a rename to a token that exists is refused", async () => {
  const client = await connect({ ...BILLING, "A.ts": 'hasAccess("ui:dash$0board")' });
  await expect(client.ask("rename", { newName: "ui:billing" })).rejects.toThrow('"ui:billing" is taken.');
  expect(client.received.map(({ method }) => method)).not.toContain("workspace/applyEdit");
});

test("a check with no argument, a spread or null breaks nothing", async () => {
  const client = await connect({
    ...BILLING,
    "A.tsx": `hasAccess(); hasAccess(...all); hasAccess(null); <AccessGate resource {...all} />; ${TYPO}`,
  });
  expect(await client.marked()).toEqual(UNKNOWN);
  for (const text of ["()", "...all", "null", "resource"]) expect(await client.goTo("A.tsx", text).ask("definition")).toBeNull();
});

test.each([
  ["CRLF", "\r\n\r\n\r\n"],
  ["CR", "\r\r"],
  ["a byte-order mark", "\uFEFF"],
  ["characters beyond the first plane", "/* 😀😀 */"],
])("ranges do not drift after %s", async (_, before) => {
  const client = await connect({ ...BILLING, "A.ts": before + TYPO });
  expect(await client.marked()).toEqual(UNKNOWN);
  expect(await client.accept("ui:dashboard")).toBe(`${before}hasAccess("ui:dashboard")`);
});

test("a path may have spaces, accents and brackets", async () => {
  const client = await connect({ ...BILLING, "(é #1)/A.ts": `${TYPO}; hasAccess("ui:billing")` }, { root: "/my café" });
  expect(await client.marked()).toEqual(UNKNOWN);
  expect(await client.goTo("(é #1)/A.ts", "ui:billing").ask("definition")).toMatchObject([{ uri: "file:///my%20caf%C3%A9/catalog.json" }]);
});

test("c: and C: are the same drive", async () => {
  const client = await connect({ ...BILLING, "A.ts": 'hasAccess("ui:billing")' }, { root: "c:/app" });
  await client.edit("A.ts", '\nhasAccess("ui:dash$0board")', "file:///C:/app/A.ts");
  const found = await client.goTo("catalog.json", "ui:dashboard").ask("references", { context: { includeDeclaration: false } });
  expect(found.map(({ uri }) => uri)).toEqual(["file:///C:/app/A.ts", "file:///c%3A/app/roles.json"]);
});

test("in a monorepo, each file uses the nearest config", async () => {
  const inner = { "app/rbac-lens.json": { extraTokens: ["ui:inner"] }, "app/B.ts": 'hasAccess("$0")' };
  const client = await connect({ catalog: ["ui:outer"], ...inner, "A.ts": 'hasAccess("")' });
  expect(await client.labels()).toEqual(["ui:inner"]);
  expect(await client.goTo("A.ts", '""').labels()).toEqual(["ui:outer"]);
});

test("without a config the server does no work, until one is made", async () => {
  const touched = [];
  const wrapHost = (host) => ({
    ...host,
    read: (file) => (touched.push(file), host.read(file)),
    list: (folder) => (touched.push(folder), host.list(folder)),
  });
  const client = await connect({ "src/A.ts": TYPO, "src/B.ts": "", "lib/C.ts": "" }, { bare: true, wrapHost });
  expect([await client.labels(), await client.hover(), await client.marked()]).toEqual([[], undefined, []]);
  expect(await client.rpc.sendRequest("rbacLens/tree", { path: [] })).toEqual([]);
  expect(new Set(touched)).toEqual(new Set(["/", "/app", "/app/src", "/app/src/A.ts"]));
  await client.write("rbac-lens.json", { extraTokens: ["ui:dashboard"] });
  expect(await client.marked()).toEqual(UNKNOWN);
});

test("checks after a nested <template> are found", async () => {
  const text = `$0<template><div><template v-if="a"><b /></template><i v-if="hasAccess('ui:dashbord')" /></div></template>`;
  expect(await (await connect({ ...BILLING, "A.vue": text })).marked()).toEqual(UNKNOWN);
});

// The real-editor test runs in such a folder.
test("the extension declares that it works in a folder that is not trusted", () => {
  const manifest = JSON.parse(fs.readFileSync(new URL("../../client/package.json", import.meta.url), "utf8"));
  expect(manifest.capabilities.untrustedWorkspaces).toEqual({ supported: true });
});

test("roles that extend each other get an error that names the circle", async () => {
  const client = await connect({ ...BILLING, roles: { a: { extends: ["b"] }, b: { extends: ["a"] } } });
  expect((await client.diagnostics()).get("roles.json")).toMatchObject([{ severity: 1, message: expect.stringContaining("a → b → a") }]);
});

test("a chat message's role, or a listed member's, is no role check", async () => {
  const text =
    '$0message.role === "user"; message.role === "assistant"; members.map((user) => user.role === "usr"); session.user.role === "admn";';
  const client = await connect({ ...BILLING, roles: { user: ["ui"], admin: ["ui"] }, "A.ts": text });
  expect(await client.marked()).toEqual(["no-unknown-role admn"]);
  expect(await client.goTo("A.ts", '"user').hover()).toBeUndefined();
});
