import fc from "fast-check";
import { expect, test } from "vitest";
import { fixture, ROOT } from "../../support/fixture.ts";

const NAMES = ["a.ts", "app/(shop)/[id]/page.tsx", "lib/.hidden/b.mjs", "src/c.vue", "src/c.test.ts", "src/old/d.jsx", "srcs/e.cts"];
const EMPTY = Object.fromEntries(NAMES.map((name) => [name, ""]));
const listed = (description) => [...fixture({ ...EMPTY, ...description }).project.sourceFiles()].map((file) => file.slice(ROOT.length + 1));
const without = (...names) => NAMES.filter((name) => !names.includes(name)).sort();

test("by default, every supported file outside node_modules", () => {
  expect(listed({ "notes.md": "", "node_modules/x/index.js": "", "src/node_modules/y.js": "", ".git/hooks/z.js": "" })).toEqual(without());
});

test.each([
  [{ include: ["src"] }, ["src/c.test.ts", "src/c.vue", "src/old/d.jsx"]],
  [{ include: ["./src/"], exclude: ["**/*.test.*", "src/old"] }, ["src/c.vue"]],
  [{ include: ["src/**", "!src/old/**"] }, ["src/c.test.ts", "src/c.vue"]],
  [{ include: ["src\\old"] }, ["src/old/d.jsx"]],
  [{ include: ["*.ts"] }, ["a.ts"]],
  [{ include: ["{lib,srcs}/**/*.{mjs,cts}"] }, ["lib/.hidden/b.mjs", "srcs/e.cts"]],
  [{ include: ["app/(shop)/**"] }, ["app/(shop)/[id]/page.tsx"]],
  [{ include: ["app/(shop)/[id]/page.tsx"] }, ["app/(shop)/[id]/page.tsx"]],
  [{ include: ["app/(shop)/**/*.tsx"] }, ["app/(shop)/[id]/page.tsx"]],
  [{ include: ["**/*.@(vue|jsx)"] }, ["src/c.vue", "src/old/d.jsx"]],
  [{ exclude: ["app/(shop)"] }, without("app/(shop)/[id]/page.tsx")],
  [{ exclude: ["src", "!src/old"] }, without("src/c.vue", "src/c.test.ts")],
  [{ include: ["."] }, without()],
])("%j", (config, expected) => expect(listed({ config })).toEqual(expected));

test("what git ignores is left out, by the nearest rule", () => {
  const ignores = { ".gitignore": "*.test.ts\r\n/lib\r\n*.jsx\r\n", "src/old/.gitignore": "!d.jsx", ".git/info/exclude": "srcs/" };
  expect(listed(ignores)).toEqual(without("src/c.test.ts", "lib/.hidden/b.mjs", "srcs/e.cts"));
});

test("the repository's .gitignore counts in a project further down", () => {
  const { workspace } = fixture({ ".git/HEAD": "", ".gitignore": "dist", "web/rbac-lens.json": {}, "web/a.ts": "", "web/dist/a.js": "" });
  expect([...workspace.projectAt(`${ROOT}/web`).sourceFiles()]).toEqual([`${ROOT}/web/a.ts`]);
});

test("a folder with its own config belongs to that one", () => {
  expect(listed({ "src/rbac-lens.json": {} })).toEqual(without("src/c.vue", "src/c.test.ts", "src/old/d.jsx"));
});

test("asking for one file agrees with walking", () => {
  const globs = fc.array(fc.constantFrom("src", "src/*", "**/*.ts", "!src/old", "s*", "app/(shop)", "lib/**", "old", "*.vue", "**/old/"), {
    maxLength: 3,
  });
  fc.assert(
    fc.property(globs, globs, globs, (include, exclude, ignored) => {
      const { project } = fixture({ ...EMPTY, config: { include, exclude }, ".gitignore": ignored.join("\n") });
      const files = NAMES.map((name) => `${ROOT}/${name}`).sort();
      expect(files.filter((file) => project.governs(file))).toEqual([...project.sourceFiles()]);
    }),
    { numRuns: 300 },
  );
});
