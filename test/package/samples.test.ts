// Files as users have them on disk, and permission sets as they sit in cookies. A later version must read them the same.
import fs from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { mintEps, verifyEps } from "../../runtime/eps.ts";
import { folderWith } from "../support/on-disk.ts";

const SAMPLES = `${import.meta.dirname}/samples`;
const files = Object.fromEntries(fs.readdirSync(SAMPLES).map((name) => [name, fs.readFileSync(`${SAMPLES}/${name}`, "utf8")]));
const generate = { typescript: "generated.ts", markdown: "generated.md", json: "generated.json" };

test("the stored config gives each role its tokens, and its generated files are up to date", () => {
  const app = folderWith(files);
  expect(app.json("roles").roles.map(({ role, tokens }) => [role, tokens])).toEqual([
    ["support", ["ui:billing", "ui:billing:ledger"]],
    ["lead", ["ui:billing", "ui:billing:ledger", "ui:billing:refund"]],
  ]);
  expect(app.json("generate", "--check")).toEqual({ files: Object.values(generate), stale: [] });
});

test.each([
  ["catalog.yaml", "roles.yaml"],
  ["catalog.md", "roles.json"],
  ["catalog.ts#tokens", "roles.ts#roles"],
])("%s and %s say the same", (catalog, roles) => {
  const app = folderWith({ ...files, "rbac-lens.json": { catalog, roles, generate } });
  expect(app.json("generate", "--check")).toEqual({ files: Object.values(generate), stale: [] });
});

test.each(["sarif", "github"])("check's %s format", async (format) => {
  const app = folderWith({
    ...files,
    "a b.ts": 'hasAccess("ui:biling");\nhasAccess("ui:billing:ledger");\nhasAccess("ui:billing:refund");',
  });
  const output = app.run("check", "--format", format).stdout.replace(/(?<="rbac-lens",\s+"version": ")[^"]+/, "VERSION");
  await expect(output).toMatchFileSnapshot(`surface/check.${format}`);
});

const eps = JSON.parse(files["eps.json"]);
const secret = new TextEncoder().encode(eps.secret);

function atMinting() {
  vi.useFakeTimers({ now: new Date(eps.mintedAt), toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
}

test.each([
  ["withSecret", secret],
  ["withKeyPair", eps.publicKey],
])("the stored EPS %s verifies", async (name, key) => {
  atMinting();
  const { subject, context, grants } = eps.request;
  const verified = await verifyEps(eps[name], key, { context });
  expect(verified).toMatchObject({ subject, context, grants });
  expect(["ui:billing:ledger", "ui:billing:refund"].map((token) => verified.has(token))).toEqual([true, false]);
});

test("minting gives the stored bytes, so a server of an older version can verify them", async () => {
  atMinting();
  expect(await mintEps(eps.request, secret)).toBe(eps.withSecret);
});
