import { expect, test } from "vitest";
import { connect } from "./client.ts";

const NAMES = ["admin", "shop", "blog"];
const FILES = Object.fromEntries(
  NAMES.flatMap((name) => [
    [`${name}/rbac-lens.json`, JSON.stringify({ catalog: "catalog.json" })],
    [`${name}/catalog.json`, JSON.stringify({ [`ui:${name}`]: "Opens it.", [`ui:${name}-old`]: "Is not used." })],
    [`${name}/a.ts`, `hasAccess("ui:${name}"); hasAccess("ui:shop");`],
  ]),
);

test("a folder that is removed loses its findings, once none of its files is open", async () => {
  const client = await connect(FILES, { bare: true, folders: NAMES, capabilities: { workspace: { workspaceFolders: true } } });
  const marked = async () => [...(await client.diagnostics()).keys()].sort();
  await client.edit("blog/a.ts");
  const removed = ["admin", "blog"].map((name) => ({ name, uri: client.uriOf(name) }));
  expect(await marked()).toContain("admin/catalog.json");
  await client.rpc.sendNotification("workspace/didChangeWorkspaceFolders", { event: { added: [], removed } });
  expect(await marked()).toEqual(["blog/a.ts", "blog/catalog.json", "shop/catalog.json"]);
  await client.close("blog/a.ts");
  expect(await marked()).toEqual(["shop/catalog.json"]);
});

test("a folder on a network share, as WSL's are, works like any other", async () => {
  const files = {
    catalog: ["ui:a"],
    "src/t.ts": 'export const T = "ui:b";',
    "src/a.ts": 'import { T } from "./t"; hasAccess(T); hasAccess("ui:$0a");',
  };
  const client = await connect(files, { root: "//wsl.localhost/Ubuntu/app" });
  expect(await client.marked()).toEqual(["no-unknown-token T"]);
  expect([await client.ask("definition")].flat()[0].uri).toBe("file://wsl.localhost/Ubuntu/app/catalog.json");
});

test("each workspace folder is checked by its own config, also one that is added later", async () => {
  const client = await connect(FILES, { bare: true, folders: ["admin", "shop"], capabilities: { workspace: { workspaceFolders: true } } });
  const marked = (file) =>
    Promise.all(NAMES.map(async (name) => (await client.marked(`${name}/${file}`)).map((mark) => mark.split(" ")[1]).join()));
  expect(await marked("catalog.json")).toEqual(["ui:admin-old", "ui:shop-old", ""]);

  await client.rpc.sendNotification("workspace/didChangeWorkspaceFolders", {
    event: { added: [{ name: "blog", uri: client.uriOf("blog") }], removed: [] },
  });
  expect(await marked("catalog.json")).toEqual(["ui:admin-old", "ui:shop-old", "ui:blog-old"]);
  for (const name of NAMES) await client.edit(`${name}/a.ts`);
  expect(await marked("a.ts")).toEqual(["ui:shop", "", "ui:shop"]);
});
