import { execFileSync } from "node:child_process";
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { applyEdits } from "../../../engine/base/edits.ts";
import { disk, writeText } from "../../../engine/files/disk.ts";
import { decode, detectEncoding, encode } from "../../../engine/files/encoding.ts";
import { Lines } from "../../../engine/files/lines.ts";
import { foldersUp, join, normalizePath, relativePath, resolvePath } from "../../../engine/files/paths.ts";
import { openWorkspace } from "../../../engine/features/workspace.ts";
import { folderWith, onDisk } from "../../support/on-disk.ts";

test("a text comes back from every encoding, and so does the encoding", () => {
  const encodings = fc.record({ name: fc.constantFrom("utf-8", "utf-16le", "utf-16be"), bom: fc.boolean() });
  fc.assert(
    fc.property(fc.string({ unit: "grapheme" }), encodings, (rest, encoding) => {
      const bytes = encode(`{${rest}`, encoding);
      expect([decode(bytes), detectEncoding(bytes)]).toEqual([`{${rest}`, encoding]);
    }),
  );
});

test("positions count UTF-16 units, after any kind of line end", () => {
  const lines = new Lines("a\r\n😀b\rc\n");
  expect([0, 5, 7, 9].map((offset) => Object.values(lines.position(offset)))).toEqual([
    [1, 1],
    [2, 3],
    [3, 1],
    [4, 1],
  ]);
  expect([lines.offset({ line: 2, column: 3 }), lines.offset({ line: 2, column: 5 }), lines.offset({ line: 5, column: 1 })]).toEqual([
    5,
    undefined,
    undefined,
  ]);
});

test("a Windows path has one spelling", () => {
  expect(normalizePath("C:\\app\\a.ts")).toBe(normalizePath("c:/app/a.ts"));
  expect(resolvePath("c:/app", "..\\lib\\a.ts")).toBe("c:/lib/a.ts");
  expect(relativePath("c:/app/web", "c:/app/lib/a.ts")).toBe("../lib/a.ts");
});

test("an absolute path is tidied like a relative one", () => {
  expect(["/app/./src/../a.ts", "/app//a.ts", "C:\\app\\src\\..\\a.ts"].map((path) => resolvePath("/x", path))).toEqual([
    "/app/a.ts",
    "/app/a.ts",
    "c:/app/a.ts",
  ]);
});

test("edits apply in any order, and one that overlaps is left out", () => {
  const edit = (start, end, text) => ({ file: "a", start, end, text });
  expect(applyEdits("abcdef", [edit(4, 5, "E"), edit(0, 2, "-"), edit(1, 3, "!")])).toBe("-cdEf");
});

test("writing keeps a file's mode and the link to it, and leaves nothing beside it", () => {
  const { root, read } = folderWith({ "real.js": "a" });
  fs.chmodSync(`${root}/real.js`, 0o777);
  fs.symlinkSync("real.js", `${root}/link.js`);
  writeText(`${root}/link.js`, "b");
  expect([read("real.js"), fs.statSync(`${root}/real.js`).mode & 0o777, fs.readdirSync(root)]).toEqual([
    "b",
    0o777,
    ["link.js", "real.js"],
  ]);
});

test("a file in a legacy code page is not rewritten", () => {
  const bytes = Buffer.from("// caf\xe9", "latin1");
  const { root } = folderWith({ "a.js": bytes });
  expect(() => writeText(`${root}/a.js`, "x")).toThrow("Save it as UTF-8");
  expect(fs.readFileSync(`${root}/a.js`)).toEqual(bytes);
});

test("refresh finds edits, new folders and removals on disk", () => {
  const app = onDisk({ catalog: ["ui:a"], "src/a.ts": 'hasAccess("ui:a")' });
  const workspace = openWorkspace({ watches: true });
  const tokens = () => (
    workspace.refresh(),
    workspace
      .projectAt(app.root)
      .uses()
      .map(({ token }) => token)
  );
  expect(tokens()).toEqual(["ui:a"]);
  expect(workspace.refresh()).toBe(false);
  app.write("src/a.ts", 'hasAccess("ui:aa")');
  app.write("src/new/deep/b.ts", 'hasAccess("ui:b")');
  expect(tokens()).toEqual(["ui:aa", "ui:b"]);
  fs.rmSync(`${app.root}/src/new`, { recursive: true });
  expect(tokens()).toEqual(["ui:aa"]);
  app.write(".gitignore", "src");
  expect(tokens()).toEqual([]);
});

test("an editor's text hides the file's until it is taken away", () => {
  const app = onDisk({ catalog: ["ui:a"], "a.ts": 'hasAccess("ui:a")' });
  const workspace = openWorkspace({ watches: true });
  const tokens = () =>
    workspace
      .projectAt(app.root)
      .uses()
      .map(({ token }) => token);
  for (const name of ["a.ts", "new/b.ts"]) workspace.setText(`${app.root}/${name}`, 'hasAccess("ui:b")');
  expect(tokens()).toEqual(["ui:b", "ui:b"]);
  for (const name of ["a.ts", "new/b.ts"]) workspace.setText(`${app.root}/${name}`, undefined);
  expect(tokens()).toEqual(["ui:a"]);
});

test("a file of any size is read whole, and a folder or a pipe is refused at once", () => {
  const sizes = [0, 1, 2 ** 18 - 1, 2 ** 18, 2 ** 18 + 1, 2 ** 20];
  const { root } = onDisk(Object.fromEntries(sizes.map((size) => [`${size}.js`, "ab".repeat(size).slice(0, size)])));
  for (const size of sizes) expect(disk.read(`${root}/${size}.js`)).toBe("ab".repeat(size).slice(0, size));
  expect(disk.read(`${root}/missing.js`)).toBeUndefined();
  expect(() => disk.read(root)).toThrow("This is not a file.");
  if (process.platform === "win32") return;
  execFileSync("mkfifo", [`${root}/pipe.js`]);
  expect(() => disk.read(`${root}/pipe.js`)).toThrow("This is not a file.");
});

test("a UNC path keeps both slashes, and nothing is above its share", () => {
  const share = "//wsl.localhost/Ubuntu";
  const spellings = ["\\\\WSL.localhost\\Ubuntu\\app", "\\\\?\\UNC\\wsl.localhost\\Ubuntu\\app", `${share}/x/../app`];
  expect(spellings.map((path) => resolvePath("c:/x", path))).toEqual(spellings.map(() => `${share}/app`));
  expect([join(`${share}/app`, "../lib", "a.ts"), resolvePath(`${share}/app`, "..\\..\\.."), normalizePath("\\\\?\\C:\\a")]).toEqual([
    `${share}/lib/a.ts`,
    share,
    "c:/a",
  ]);
  expect([...foldersUp(`${share}/app/src`)]).toEqual([`${share}/app/src`, `${share}/app`, share]);
  expect([relativePath(`${share}/app`, `${share}/lib/a.ts`), resolvePath("/x", "//app/a.ts")]).toEqual(["../lib/a.ts", "/app/a.ts"]);
});
