import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { once } from "../../engine/base/memo.ts";
import { projectFiles } from "../support/fixture.ts";
import { folderWith, REPOSITORY } from "../support/on-disk.ts";
import { blocksIn, filesIn, readPage, sectionOf } from "../support/pages.ts";

const INSTALL_TIME = 1_200_000;
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "rbac-lens-")));
const copy = path.join(scratch, "rbac-lens");
const { devDependencies } = JSON.parse(fs.readFileSync(path.join(REPOSITORY, "package.json"), "utf8"));

// `npm test` hands its own settings down, and a git hook its repository. A user's shell has neither.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle|config_local)|GIT_|NODE_ENV|FORCE_COLOR)/.test(name)),
);
Object.assign(env, {
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_prefer_offline: "true",
  npm_config_fetch_retries: "5",
});
const sh = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
const bin = (cwd, name, ...args) => spawnSync(path.join(cwd, "node_modules/.bin", name), args, { cwd, env, encoding: "utf8" });

// Packing builds dist/ anew, which other tests are using, so it happens in a copy of the work tree.
beforeAll(() => {
  const names = sh(REPOSITORY, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const name of names.filter((name) => name && name !== "node_modules" && fs.existsSync(path.join(REPOSITORY, name)))) {
    fs.cpSync(path.join(REPOSITORY, name), path.join(copy, name));
  }
  sh(copy, "git", "init");
  sh(copy, "git", "add", ".");
  sh(copy, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false", "commit", "-m", "Copy");
  fs.symlinkSync(path.join(REPOSITORY, "node_modules"), path.join(copy, "node_modules"));
});
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

function appWith(name, ...packages) {
  const files = projectFiles({
    catalog: ["ui:dashboard"],
    "package.json": { private: true, type: "module" },
    "eslint.config.js": 'import rbacLens from "rbac-lens/eslint-plugin";\nexport default [rbacLens.configs.recommended];',
    "page.js": 'hasAccess("ui:dashbord");',
  });
  const app = folderWith(files, path.join(scratch, name));
  sh(app.root, "npm", "install", "--save-dev", ...packages);
  return app;
}

function expectTypoToFail(app) {
  for (const command of [
    ["eslint", "."],
    ["rbac-lens", "check"],
  ]) {
    const { status, stdout, stderr } = bin(app.root, ...command);
    expect({ status, stdout, stderr }).toEqual({ status: 1, stdout: expect.stringContaining('Did you mean "ui:dashboard"?'), stderr: "" });
  }
  app.write("page.js", 'hasAccess("ui:dashboard");');
  expect([bin(app.root, "eslint", ".").status, bin(app.root, "rbac-lens", "check").status]).toEqual([0, 0]);
}

test("installed from npm pack beside ESLint 10, it fails a typo and has types", { timeout: INSTALL_TIME }, () => {
  const tarball = sh(copy, "npm", "pack", "--silent", "--pack-destination", scratch).trim().split("\n").at(-1);
  const app = appWith("packed", path.join(scratch, tarball), `eslint@${devDependencies.eslint}`);
  expect(["typescript", "@typescript-eslint"].filter((name) => fs.existsSync(path.join(app.root, "node_modules", name)))).toEqual([]);
  expectTypoToFail(app);

  app.write(
    "typed.ts",
    `import { defineConfig } from "eslint/config";
    import rbacLens from "rbac-lens/eslint-plugin";
    import { compile } from "rbac-lens/runtime";
    export default defineConfig(rbacLens.configs.recommended, { plugins: { rbac: rbacLens } });
    export const allowed: boolean = compile(["ui"]).has("ui:dashboard");
    // @ts-expect-error: there is no such config
    rbacLens.configs.strict;`,
  );
  const tsc = path.join(REPOSITORY, "node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [tsc, "--noEmit", "--strict", "--module", "nodenext", "typed.ts"], {
    cwd: app.root,
    encoding: "utf8",
  });
  expect([status, stdout]).toEqual([0, ""]);
});

test("installed from a git URL beside ESLint 9, it fails a typo", { timeout: INSTALL_TIME }, () => {
  expectTypoToFail(appWith("cloned", `git+${pathToFileURL(copy).href}`, devDependencies.eslint9.replace("npm:", "")));
});

const archives = once(() => sh(copy, "npm", "run", "archives"));

/** Runs the first commands of a section of the docs in an app. */
function follow(app, page, title) {
  archives();
  const { text } = blocksIn(sectionOf(readPage(page), title)).find(({ language }) => language === "sh");
  sh(app.root, "sh", "-ec", text.replace("/path/to/rbac-lens", copy));
}

test("installed as the docs say beside ESLint 8 and React 17, it works in a fresh checkout", { timeout: INSTALL_TIME }, () => {
  const first = appWith("old", "eslint@8.57", "react@17", "react-dom@17", `oxlint@${devDependencies.oxlint}`);
  follow(first, "adopting.md", "Installing");
  follow(first, "rules/README.md", "With `.eslintrc`");
  const app = folderWith({}, path.join(scratch, "checkout"));
  fs.cpSync(first.root, app.root, { recursive: true, filter: (file) => path.basename(file) !== "node_modules" });
  fs.rmSync(first.root, { recursive: true });
  sh(app.root, "npm", "ci");
  expectTypoToFail(app);

  fs.rmSync(path.join(app.root, "eslint.config.js"));
  folderWith(
    { ...filesIn(readPage("rules/README.md").split("## Silencing")[0].split("### With")[1]), "page.js": 'hasAccess("ui:dashbord");' },
    app.root,
  );
  for (const linter of ["eslint", "oxlint"]) {
    expect(bin(app.root, linter, "page.js")).toMatchObject({ status: 1, stdout: expect.stringContaining('Did you mean "ui:dashboard"?') });
  }

  const render = `const { AccessGate, AccessProvider } = require("rbac-lens/react"), { createElement: h } = require("react");
    const gate = (resource) => h(AccessGate, { resource, fallback: "no" }, "yes");
    require("react-dom/server").renderToStaticMarkup(h(AccessProvider, { grants: ["ui:a"] }, gate("ui:a"), gate("ui:b")))`;
  expect(sh(app.root, process.execPath, "--input-type=commonjs", "--print", render)).toBe("yesno\n");
});

test("the runtime alone brings only jose, has types, and works in production", { timeout: INSTALL_TIME }, () => {
  const app = folderWith({ "package.json": { private: true, type: "module" } }, path.join(scratch, "production"));
  follow(app, "adopting.md", "Installing");
  fs.cpSync(path.join(copy, "out"), path.join(app.root, "vendor"), { recursive: true });
  follow(app, "runtime.md", "Installing");
  sh(app.root, "npm", "ci", "--omit=dev");
  const installed = sh(app.root, "npm", "ls", "--all", "--omit=dev", "--parseable").trim().split("\n").slice(1);
  expect(installed.map((folder) => path.basename(folder)).sort()).toEqual(["jose", "rbac-lens-runtime"]);

  const script = `import { compile } from "rbac-lens-runtime";
    import { mintEps, verifyEps } from "rbac-lens-runtime/eps";
    const key = new Uint8Array(32).fill(1);
    const eps = await verifyEps(await mintEps({ subject: "u", context: "c", grants: ["ui"], expiresIn: 60 }, key), key, { context: "c" });
    console.log(eps.has("ui:a"), compile(eps.grants).has("api:a"));`;
  for (const name of ["app.js", "typed.ts"]) app.write(name, script);
  expect(sh(app.root, process.execPath, "app.js")).toBe("true false\n");
  const tsc = path.join(REPOSITORY, "node_modules/typescript/bin/tsc");
  expect(sh(app.root, process.execPath, tsc, "--noEmit", "--strict", "--module", "nodenext", "typed.ts")).toBe("");
});

test("the extension for Alpine holds the parser for musl", { timeout: INSTALL_TIME }, () => {
  archives();
  sh(copy, process.execPath, "scripts/package-extension.js", "alpine-x64");
  const names = fs.readFileSync(path.join(copy, "out/rbac-lens-alpine-x64.vsix"), "latin1").match(/parser\.[\w-]+\.node/g);
  expect(new Set(names)).toEqual(new Set(["parser.linux-x64-musl.node"]));
});
