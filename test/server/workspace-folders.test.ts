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
