import { expect, test } from "vitest";
import { BILLING, connect } from "./client.ts";

const TYPO = ["no-unknown-token ui:dashbord"];
const APP = { ...BILLING, "A.tsx": '$0\nhasAccess("ui:dashbord");' };

test("a typo is marked, and unmarked once it is mended", async () => {
  const client = await connect(APP);
  expect((await client.diagnostics()).get("A.tsx")).toMatchObject([
    { severity: 1, message: 'Unknown token "ui:dashbord". Did you mean "ui:dashboard"?' },
  ]);
  await client.edit("A.tsx", 'hasAccess("ui:dashboard");');
  expect(await client.marked()).toEqual([]);
  await client.edit("A.tsx", 'hasAccess("ui:dashbord");');
  expect(await client.marked()).toEqual(TYPO);
});

test("files that are not open get their findings too, and follow the disk and the catalog", async () => {
  const client = await connect({ ...BILLING, "A.tsx": 'hasAccess("ui:dashbord");', "pkg/rbac-lens.json": "{ oops" });
  expect(await client.marked("A.tsx")).toEqual(TYPO);
  expect(await client.marked("pkg/rbac-lens.json")).toEqual(["valid-config oops"]);
  await client.edit("A.tsx", '\n\nhasAccess("ui:dashboard");');
  expect(await client.marked("A.tsx")).toEqual([]);
  await client.close("A.tsx");
  expect(await client.marked("A.tsx")).toEqual(TYPO);
  await client.edit("catalog.json", '{ "ui:dashbord": "Opens it." }');
  expect(await client.marked("A.tsx")).toEqual([]);
  await client.close("catalog.json");
  expect(await client.marked("A.tsx")).toEqual(TYPO);
  await client.write("A.tsx", undefined);
  expect(await client.marked("A.tsx")).toEqual([]);
});

test("with wholeProject off, or without its config, a file loses its findings when it is closed", async () => {
  const client = await connect(APP);
  const configure = (wholeProject) =>
    client.rpc.sendNotification("workspace/didChangeConfiguration", { settings: { rbacLens: { wholeProject } } });
  await client.settle();
  await configure(false);
  expect(await client.marked()).toEqual(TYPO);
  await client.close("A.tsx");
  expect(await client.marked()).toEqual([]);
  await configure(true);
  expect(await client.marked()).toEqual(TYPO);
  await client.write("rbac-lens.json", undefined);
  expect(await client.diagnostics()).toEqual(new Map());
});

test.each([
  ["warn", 4],
  ["error", 1],
])("an unused token is faded, and at the severity %s has the level %i", async (severity, level) => {
  const capabilities = { textDocument: { publishDiagnostics: { tagSupport: { valueSet: [1, 2] } } } };
  const client = await connect({ catalog: ["ui:a"], config: { rules: { "no-unused-token": severity } } }, { capabilities });
  expect((await client.diagnostics()).get("catalog.json")).toMatchObject([{ severity: level, tags: [1] }]);
});

test("a checker that is stuck keeps no hover, completion, hint or finding of an open file waiting", async () => {
  const text = 'export const A = () => hasAccess("ui:billing") && <b$0>{hasAccess("ui:dashbord")}</b>;';
  const client = await connect({ ...BILLING, "A.tsx": text }, { isCheckerStuck: true });
  await client.context.background.finish();
  expect(await client.hover()).toContain("Shown by `ui:billing`");
  expect(await client.ask("inlayHint", { range: { start: { line: 0, character: 0 }, end: { line: 1, character: 0 } } })).toHaveLength(2);
  expect(await client.goTo("A.tsx", "ui:billing").labels()).toContain("ui:billing");
  expect(client.received.findLast(({ params }) => params?.uri === client.uriOf("A.tsx")).params.diagnostics).toHaveLength(1);
});

test("findings stay with their text while the file is half typed, and saving names the fault", async () => {
  const client = await connect(APP);
  await client.settle();
  for (const letter of 'if (x) {\n  log("') {
    await client.type(letter);
    expect(await client.marked()).toEqual(TYPO);
  }
  await client.rpc.sendNotification("textDocument/didSave", { textDocument: { uri: client.uriOf("A.tsx") } });
  expect(await client.marked()).toEqual([expect.stringMatching(/^parse-error/), ...TYPO]);
});

test("an unsaved edit of the catalog takes effect, and so does closing it unsaved", async () => {
  const client = await connect(APP);
  await client.edit("catalog.json", '{ "ui:dashbord": "Opens it." }');
  expect(await client.marked("A.tsx")).toEqual([]);
  await client.close("catalog.json");
  expect(await client.marked("A.tsx")).toEqual(TYPO);
});

test.each(["rbac-lens.json", "catalog.json", "roles.json"])(
  "a broken %s gets its error, and the last good version serves",
  async (name) => {
    const client = await connect(APP);
    await client.settle();
    const good = client.text(name);
    await client.write(name, "{ oops");
    expect(await client.marked(name)).toEqual(["valid-config oops"]);
    expect(await client.marked("A.tsx")).toEqual(TYPO);
    expect(await client.goTo("A.tsx", '"ui').labels()).toContain("ui:billing");
    await client.write(name, good);
    expect(await client.marked(name)).not.toContain("valid-config oops");
  },
);

test("with no good version, code is not flooded and does not look clean", async () => {
  const client = await connect({ ...APP, "catalog.json": "{\n oops" });
  const diagnostics = await client.diagnostics();
  expect(diagnostics.get("A.tsx").map(({ message }) => message)).toEqual([
    "This file is not checked. catalog.json:2: Invalid JSON: invalid symbol.",
  ]);
  expect(await client.marked("catalog.json")).toEqual(["valid-config oops"]);
});

test("the catalog and roles get their findings while closed, and follow the code", async () => {
  const client = await connect({ catalog: ["ui:a", "ui:b"], roles: { admin: ["ui", "ui:a"] }, "A.ts": '$0hasAccess("ui:a")' });
  expect(await client.marked("catalog.json")).toEqual(["no-unused-token ui:b"]);
  expect(await client.marked("roles.json")).toEqual(["no-ineffective-grant ui:a"]);
  await client.write("lib/B.ts", 'hasAccess("ui:b")');
  expect(await client.marked("catalog.json")).toEqual([]);
});

test("leaveToEslint hides the findings that ESLint has, and no others", async () => {
  const client = await connect(APP);
  await client.rpc.sendNotification("workspace/didChangeConfiguration", { settings: { rbacLens: { leaveToEslint: true } } });
  expect(await client.marked("A.tsx")).toEqual([]);
  expect(await client.marked("catalog.json")).toContain("no-unused-token ui:billing");
});

test("changes on disk are noticed when the client cannot watch files", async () => {
  const client = await connect(APP, { capabilities: {} });
  expect(await client.marked()).toEqual(TYPO);
  client.disk.set("/app/catalog.json", '{ "ui:dashbord": "Opens it.", "ui:b": "Opens B." }');
  await expect.poll(() => client.marked("catalog.json"), { timeout: 60_000 }).toEqual(["no-unused-token ui:b"]);
  expect(await client.marked()).toEqual([]);
  client.disk.set("/app/new/B.ts", 'hasAccess("ui:b")');
  await expect.poll(() => client.marked("catalog.json"), { timeout: 60_000 }).toEqual([]);
  expect(client.received.map(({ method }) => method)).not.toContain("client/registerCapability");
});

test("a change without content still gives the document its version", async () => {
  const capabilities = {
    workspace: { workspaceEdit: { documentChanges: true } },
    textDocument: { publishDiagnostics: { versionSupport: true } },
  };
  const client = await connect({ catalog: ["ui:a"], "a.ts": 'hasAccess("ui:$0a");' }, { capabilities });
  const uri = client.uriOf("a.ts");
  await client.rpc.sendNotification("textDocument/didChange", { textDocument: { uri, version: 7 }, contentChanges: [] });
  await client.settle();
  expect(client.received.findLast(({ params }) => params?.uri === uri).params.version).toBe(7);
  const { documentChanges } = await client.ask("rename", { newName: "ui:b" });
  expect(documentChanges.map(({ textDocument }) => textDocument)).toContainEqual({ uri, version: 7 });
});

test("an edit to a back end's file makes a token used", async () => {
  const client = await connect({ catalog: ["ui:a"], "api/main.go": "package main" });
  expect(await client.marked("catalog.json")).toEqual(["no-unused-token ui:a"]);
  await client.write("api/main.go", 'var _ = Require("ui:a")');
  expect(await client.marked("catalog.json")).toEqual([]);
});
