import fc from "fast-check";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { fixture, ROOT } from "../../support/fixture.ts";

const resolverOf = (files) => fixture(files).workspace.modules.resolver;
const resolved = (files, specifier, from = "src/a.ts") =>
  resolverOf(files)
    .resolve(specifier, `${ROOT}/${from}`)
    ?.slice(ROOT.length + 1);

describe("a build tool's alias", () => {
  const files = {
    "package.json": {},
    "lib/rules/keys.ts": "",
    "paths.js": 'exports.rules = require("path").join(__dirname, "lib/rules");',
  };
  const vite = (alias, above = "") => [
    "vite.config.ts",
    `${above}\nexport default defineConfig(() => ({ resolve: { alias: ${alias} } }));`,
  ];

  test.each([
    vite('{ "@r": path.resolve(__dirname, "./lib/rules") }'),
    vite('{ "@r": fileURLToPath(new URL("./lib/rules", import.meta.url)) }'),
    vite('{ "@r": new URL("lib/rules", import.meta.url).pathname }'),
    vite('{ "@r/": `${here}/lib/rules/` }', "const here = path.dirname(fileURLToPath(import.meta.url));"),
    vite('{ "@r": import.meta.dirname + "/lib/rules" }'),
    vite('{ "@r": "/lib/rules" }'),
    vite('{ "@": "/elsewhere", "@r": at("lib", "rules") }', 'import { resolve as at } from "node:path";'),
    vite('[{ find: "@r", replacement: under("rules") }]', 'const under = (name) => resolve(process.cwd(), "lib", name);'),
    vite('[{ find: /^@r\\/(.*)$/, replacement: resolve("lib/rules/$1") }]'),
    vite('[{ find: /^@r\\//, replacement: resolve("lib/rules") + "/" }]'),
    vite("{ ...shared }", 'import { rules } from "./paths.js"; const shared = { "@r": rules };'),
    ["webpack.config.js", 'module.exports = { resolve: { alias: { "@r/keys$": require.resolve("./lib/rules/keys.ts") } } };'],
    ["webpack.prod.js", 'module.exports = { resolve: { alias: { "@r": [path.resolve("gone"), path.resolve("lib/rules")] } } };'],
    ["webpack.config.js", 'module.exports = { resolve: { alias: [{ name: "@r", alias: path.resolve("lib/rules") }] } };'],
    ["config/webpack.config.js", 'const paths = require("../paths"); module.exports = { resolve: { alias: { "@r": paths.rules } } };'],
    [
      "build/webpack.base.conf.js",
      'function at(dir) { return path.join(__dirname, "..", dir); } exports.resolve = { alias: { "@r": at("lib/rules") } };',
    ],
    ["next.config.js", 'module.exports = { webpack(config) { config.resolve.alias["@r"] = path.resolve("lib/rules"); return config; } };'],
    ["next.config.mjs", 'export default { webpack(c) { c.resolve.alias = { ...c.resolve.alias, "@r": path.resolve("lib/rules") }; } };'],
    [
      "vue.config.js",
      'module.exports = { chainWebpack: (c) => c.resolve.alias.set("@", resolve("src")).set("@r", resolve("lib/rules")) };',
    ],
    ["babel.config.js", 'module.exports = { plugins: [["module-resolver", { alias: { "@r": "./lib/rules" } }]] };'],
    ["nuxt.config.ts", 'export default defineNuxtConfig({ alias: { "@r": "~~/lib/rules" } });'],
  ])("%s: %s", (name, text) => expect(resolved({ ...files, [name]: text }, "@r/keys")).toBe("lib/rules/keys.ts"));

  test("one for tests does not count, and one that cannot be worked out is still the project's", () => {
    const text =
      'export default { test: { alias: { mocked: "/lib/rules" } }, resolve: { alias: { rules: unknown(), loop } } }; var loop = loop + loop;';
    const resolver = resolverOf({ ...files, "vite.config.js": text });
    const answers = ["mocked/keys", "rules/keys", "loop"].map((name) => [
      resolver.resolve(name, "/app/a.ts"),
      resolver.isOwn(name, "/app/a.ts"),
    ]);
    expect(answers).toEqual([
      [undefined, false],
      [undefined, true],
      [undefined, true],
    ]);
  });

  test("an edit to it, or to what it imports, leads imports elsewhere", () => {
    const [name, text] = vite('{ "@r": rules }', 'import { rules } from "./paths.js";');
    const tokens = { "lib/rules/keys.ts": 'export const T = "a";', "new/keys.ts": 'export const T = "b";' };
    const app = fixture({ ...files, ...tokens, [name]: text, "a.ts": 'import { T } from "@r/keys"; hasAccess(T);' });
    expect(app.tokens()).toEqual(["a"]);
    app.write("paths.js", 'export const rules = "./new";');
    expect(app.tokens()).toEqual(["b"]);
  });
});

test.each([
  ["4", "{}", "app/keys.ts"],
  ["^3.17", "{}", "keys.ts"],
  ["^3.17", "{ future: { compatibilityVersion: 4 } }", "app/keys.ts"],
  ["4", '{ srcDir: "client/" }', "client/keys.ts"],
])("in Nuxt %s with %s, ~ and @ hold %s", (nuxt, config, file) => {
  const files = { "package.json": { devDependencies: { nuxt } }, "nuxt.config.ts": `export default defineNuxtConfig(${config});` };
  for (const folder of ["", "app/", "client/", "src/", "shared/"]) files[`${folder}keys.ts`] = "";
  expect(["~/keys", "@/keys", "~~/keys", "@@/keys", "#shared/keys"].map((name) => resolved(files, name))).toEqual([
    file,
    file,
    "keys.ts",
    "keys.ts",
    "shared/keys.ts",
  ]);
});

describe("a package of the project's own", () => {
  const packages = Object.fromEntries(
    ["examples/ui", "packages/old", "packages/ui", "src/ui"].flatMap((folder) => [
      [`${folder}/package.json`, { name: "ui", main: "out/main.js" }],
      [`${folder}/tsconfig.json`, { compilerOptions: { rootDir: "code", outDir: "out" } }],
      [`${folder}/code/main.ts`, ""],
    ]),
  );

  test.each([
    [{ "package.json": { dependencies: { ui: "file:examples/ui" } } }, "examples/ui"],
    [{ "package.json": { workspaces: ["packages/*"], devDependencies: { ui: "link:./src/ui/" } } }, "src/ui"],
    [{ "package.json": { workspaces: ["src/*"] } }, "src/ui"],
    [{ "package.json": { workspaces: ["packages/*", "!packages/old"] } }, "packages/ui"],
    [{ "pnpm-workspace.yaml": "packages:\n  - packages/**\n  - '!**/old'", "package.json": { workspaces: ["examples/*"] } }, "packages/ui"],
    [{ "lerna.json": { packages: ["src/*"] } }, "src/ui"],
    [{ "rush.json": { projects: [{ projectFolder: "packages/ui" }] } }, "packages/ui"],
    [{ "pnpm-workspace.yaml": "onlyBuiltDependencies: [esbuild]" }, undefined],
    [{ "package.json": { dependencies: { ui: "file:ui.tgz" } } }, undefined],
  ])("%j", (files, folder) => expect(resolved({ ...packages, ...files }, "ui")).toBe(folder && `${folder}/code/main.ts`));
});

test("rbac-lens itself is no part of an app that links to its folder", () => {
  const resolver = resolverOf({ "package.json": { dependencies: { "rbac-lens": "file:lens" } }, "lens/eps.js": "" });
  expect([resolver.resolve("rbac-lens/eps", "/app/a.ts"), resolver.isOwn("rbac-lens/eps", "/app/a.ts")]).toEqual([undefined, false]);
});

test("a file that no referenced tsconfig includes follows them only where they agree", () => {
  const project = (name) => ({ include: [name], compilerOptions: { paths: { "$own/*": [`./${name}/*`], "$both/*": ["./web/*"] } } });
  const files = {
    "tsconfig.json": { files: [], references: [{ path: "./config/all.json" }] },
    "config/all.json": { files: [], references: [{ path: "../web.json" }, { path: "../admin.json" }] },
    ...{ "web.json": project("web"), "admin.json": project("admin"), "web/t.ts": "", "admin/t.ts": "" },
  };
  expect([resolved(files, "$own/t", "admin/a.ts"), resolved(files, "$own/t"), resolved(files, "$both/t")]).toEqual([
    "admin/t.ts",
    undefined,
    "web/t.ts",
  ]);
});

describe("an import that leads nowhere", () => {
  const resolver = resolverOf({
    "package.json": {
      workspaces: ["packages/*"],
      imports: { "#fetch": "undici" },
      dependencies: { redux: "5", "@shop/billing": "1", gone: "workspace:*" },
    },
    "tsconfig.json": { compilerOptions: { paths: { "generated/*": ["./gen/*"], "*": ["./types/*"] } } },
    "vite.config.js": 'export default { resolve: { alias: { react: "preact/compat" } } };',
    "packages/ui/package.json": { name: "@shop/ui" },
    "node_modules/parts/index.js": "",
    ...{ "src/redux/a.ts": "", "src/parts/a.ts": "", "src/screens/a.ts": "" },
  });
  const isOwn = (specifier) => resolver.isOwn(specifier, `${ROOT}/src/a.ts`);

  test("is the project's own when it matches or looks like an alias", () => {
    const own = ["./x", "..", "#x", "@/x", "~/x", "~x", "$lib/x", "@rules", "Screens/x", "screens/x", "@screens/x", "generated/x"];
    expect([...own, "@shop/ui/x", "@shop/unknown", "gone"].filter((specifier) => !isOwn(specifier))).toEqual([]);
  });

  test("is not when it names a package", () => {
    const others = [
      "redux",
      "parts/x",
      "@shop/billing",
      "antd",
      "@mui/material/Button",
      "react",
      "#fetch",
      "fs",
      "node:fs",
      "virtual:routes",
    ];
    expect(others.filter(isOwn)).toEqual([]);
  });
});

test("it finds the file that TypeScript finds", () => {
  const some = (...values) => fc.constantFrom(...values);
  const folder = some("", "src/", "src/a/", "gen/", "gen/a/", "src/b/");
  const file = fc
    .tuple(folder, some("a", "b", "index"), some("", "", ".ios"), some(".ts", ".tsx", ".js", ".jsx"))
    .map((parts) => parts.join(""));
  const specifier = fc
    .tuple(some("./", "../", "./a/", "", "src/", "$x/", "$x/a/", "#in/", "self/"), some("a", "b", "a.js", "b.jsx", "index", "b/"))
    .map((parts) => parts.join(""));
  const targets = fc.subarray(["./src/*", "./gen/*", "./*.ios", "${configDir}/gen/a/*"], { minLength: 1 });
  const options = fc.record(
    {
      baseUrl: some(".", "src"),
      paths: fc.record({ "$x/*": targets, "$x/a/*": targets, "*": targets, "$x/b": fc.constant(["./gen/a"]) }, { requiredKeys: [] }),
      rootDirs: some(["src", "gen"], [".", "gen/a", "src"]),
      moduleSuffixes: some([".ios", ""], ["", ".ios"], [".ios"]),
    },
    { requiredKeys: [] },
  );
  const manifest = { name: "self", exports: { "./*": "./gen/*" }, imports: { "#in/*": "./src/*" } };
  let found = 0;

  const agrees = (names, own, inherited, imports) => {
    const config = { extends: "./src/base.json", compilerOptions: { ...own, allowJs: true, jsx: "preserve", moduleResolution: "bundler" } };
    const { texts, workspace } = fixture({
      ...Object.fromEntries(names.map((name) => [name, ""])),
      ...{ "package.json": manifest, "tsconfig.json": config, "src/base.json": { compilerOptions: inherited } },
    });
    const host = {
      fileExists: (path) => texts.has(path),
      readFile: (path) => texts.get(path),
      readDirectory: () => [],
      useCaseSensitiveFileNames: true,
    };
    const parsed = ts.parseJsonConfigFileContent(config, host, ROOT, undefined, `${ROOT}/tsconfig.json`).options;
    for (const [name, place] of imports) {
      const from = `${ROOT}/${place}importer.ts`;
      const expected = ts.resolveModuleName(name, from, parsed, host).resolvedModule?.resolvedFileName;
      // Bundlers take more from `exports` and `imports` than TypeScript does, such as a path without its extension.
      if (expected || !/^(#in|self)\//.test(name))
        expect([name, from, workspace.modules.resolver.resolve(name, from)]).toEqual([name, from, expected]);
      if (expected) found++;
    }
  };
  const imports = fc.array(fc.tuple(specifier, folder), { minLength: 20, maxLength: 20 });
  fc.assert(fc.property(fc.uniqueArray(file, { minLength: 8, maxLength: 30, size: "max" }), options, options, imports, agrees), {
    numRuns: 150,
  });
  expect(found).toBeGreaterThan(300);
});
