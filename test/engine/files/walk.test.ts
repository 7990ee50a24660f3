import { execFileSync } from "node:child_process";
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { openWorkspace } from "../../../engine/features/workspace.ts";
import { Ignored } from "../../../engine/files/git/ignored.ts";
import { walk } from "../../../engine/files/walk.ts";
import { folderWith, onDisk, temporaryFolder } from "../../support/on-disk.ts";

const SETTINGS = [
  "user.name=test",
  "user.email=test@example.com",
  "commit.gpgsign=false",
  "core.excludesFile=",
  "protocol.file.allow=always",
];
const git = (cwd, ...args) =>
  execFileSync("git", ["--literal-pathspecs", ...SETTINGS.flatMap((pair) => ["-c", pair]), ...args], {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
  });
const listedByGit = (root) => git(root, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0").slice(0, -1).sort();
const walked = (root) =>
  walk(openWorkspace().files, root, { enters: () => true, takes: () => true }).map((file) => file.slice(root.length + 1));

test("the walk gives what git lists", () => {
  const some = (...values) => fc.constantFrom(...values);
  const folder = fc.array(some("a/", "b/", "[c] é/"), { maxLength: 3 }).map((names) => names.join(""));
  const file = fc.tuple(folder, some("x.ts", "y.js", "X.js")).map((parts) => parts.join(""));
  const segments = fc.array(some("a", "b", "*", "**", "*.ts", "x.*", "?", "[ab]", "\\[c] é", "y.js"), { minLength: 1, maxLength: 3 });
  const pattern = fc
    .tuple(some("", "", "!"), some("", "/"), segments, some("", "/", " "))
    .map(([not, start, names, end]) => not + start + names.join("/") + end);
  const patterns = fc.array(pattern, { maxLength: 4 }).map((lines) => lines.join("\n"));
  const scratch = temporaryFolder();
  let [count, rescued] = [0, 0];

  const agrees = (files, ignoreFiles, excludes, [format, ...indexing]) => {
    const root = `${scratch}/${count++}`;
    const written = [...files.map(([name]) => [name, ""]), ...ignoreFiles.map(([place, text]) => [`${place}.gitignore`, text])];
    const app = folderWith(Object.fromEntries(written), root);
    git(root, "init", "--template=", `--object-format=${format}`);
    app.write(".git/info/exclude", excludes);
    const untracked = listedByGit(root);
    git(root, "update-index", "--add", ...indexing, "--", ...files.flatMap(([name, isTracked]) => (isTracked ? name : [])));
    const listed = listedByGit(root);
    rescued += listed.length - untracked.length;
    expect(walked(root)).toEqual(listed);
    const ignored = new Ignored(openWorkspace().files, root);
    expect([...new Set(written.map(([name]) => name))].filter((name) => !ignored.hasOnPath(`${root}/${name}`, false)).sort()).toEqual(
      listed,
    );
  };
  const indexes = some(["sha1"], ["sha1", "--index-version=4"], ["sha256"], ["sha1", "--split-index"]);
  const files = fc.array(fc.tuple(file, some(false, false, true)), { minLength: 10, maxLength: 20 });
  const ignoreFiles = fc.array(fc.tuple(some("", "", "a/", "a/b/", "[c] é/"), patterns), { minLength: 1, maxLength: 4 });
  fc.assert(fc.property(files, ignoreFiles, patterns, indexes, agrees), { numRuns: 60 });
  expect(rescued).toBeGreaterThan(20);
});

test("a linked worktree has its own index and the shared excludes, and a submodule its own rules", () => {
  const library = folderWith({ "build/a.ts": "" }).root;
  const main = folderWith({ ".gitignore": "build\nlibrary", "build/kept.ts": "" });
  for (const root of [library, main.root]) for (const line of ["init", "add --force .", "commit -m Start"]) git(root, ...line.split(" "));
  main.write(".git/info/exclude", "scratch.ts");
  const root = `${temporaryFolder()}/side`;
  git(main.root, "worktree", "add", root);
  git(root, "submodule", "add", "--force", library, "library");
  folderWith({ "scratch.ts": "", "build/new.ts": "", "build/planned.ts": "", "library/build/b.ts": "" }, root);
  git(root, "add", "--force", "--intent-to-add", "build/planned.ts");
  expect(walked(root)).toEqual([
    ".gitignore",
    ".gitmodules",
    "build/kept.ts",
    "build/planned.ts",
    "library/build/a.ts",
    "library/build/b.ts",
  ]);
});

test("a process that lives on sees a file become tracked, and outlives a damaged index", () => {
  const app = onDisk({ catalog: ["ui:a"], ".gitignore": "build", "build/a.ts": 'hasAccess("ui:a")' });
  git(app.root, "init");
  const workspace = openWorkspace({ watches: true });
  const count = () => (workspace.refresh(), workspace.projectAt(app.root).uses().length);
  expect(count()).toBe(0);
  git(app.root, "add", "--force", "build/a.ts");
  expect(count()).toBe(1);
  fs.truncateSync(`${app.root}/.git/index`, 40);
  expect(count()).toBe(0);
});
