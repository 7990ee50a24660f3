import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { projectFiles } from "../support/fixture.ts";
import { folderWith, REPOSITORY } from "../support/on-disk.ts";

const INSTALL_TIME = 1_200_000;
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "rbac-lens-")));
const copy = path.join(scratch, "rbac-lens");
const { devDependencies } = JSON.parse(fs.readFileSync(path.join(REPOSITORY, "package.json"), "utf8"));

// `npm test` hands its own settings down, and a git hook its repository. A user's shell has neither.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle|config_local)|GIT_|NODE_ENV|FORCE_COLOR)/.test(name)),
);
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
  sh(app.root, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", "--fetch-retries=5", "--save-dev", ...packages);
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
