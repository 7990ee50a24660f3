import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { LIMITS } from "../../engine/base/limits.ts";
import { BIN, onDisk, REPOSITORY, temporaryFolder } from "../support/on-disk.ts";
import { MENDED_INVOICE, REFUSED_APP, REFUSED_MESSAGE } from "../support/refused-app.ts";

const WRAPPED = 'import { may } from "./may";\nexport const Help = () => may("ui:billing:refunt") && <a />;\n';
const APP = { ...REFUSED_APP, "app/may.ts": "export const may = (token) => hasAccess(token);\n", "app/Help.tsx": WRAPPED };

/** Ends the process at once, halfway through writing its nth file. */
const KILLER = `const fs = require("node:fs"), write = fs.writeFileSync;
let left = Number(process.env.WRITES);
fs.writeFileSync = (file, bytes, options) => {
  write(file, left-- ? bytes : bytes.subarray(0, bytes.length / 2), options);
  if (left < 0) process.kill(process.pid, "SIGKILL");
};`;

function setUp(files = APP) {
  const [app, cache] = [onDisk(files), temporaryFolder()];
  const options = (env) => ({ cwd: app.root, encoding: "utf8", env: { ...process.env, RBAC_LENS_CACHE: cache, ...env } });
  const printed = (args, env = {}, program = [BIN]) => {
    const { status, signal, stdout, stderr } = spawnSync(process.execPath, [...program, ...args], options(env));
    return { status, signal, stdout, stderr };
  };
  const expectSame = (...args) => expect(printed(args)).toEqual(printed([...args, "--no-cache"]));
  return { ...app, cache, options, printed, expectSame, cached: () => fs.readdirSync(cache).map((name) => path.join(cache, name)) };
}

/** Swaps two words of one length, in place, and puts the file's times back. */
function swapKeepingStats(file) {
  if (!fs.existsSync(file)) return;
  fs.utimesSync(file, 1e9, 1e9);
  const swap = (word) => (word === "refund" ? "refunt" : "refund");
  fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(/(?<=:)refun[dt]/, swap), { flag: "r+" });
  fs.utimesSync(file, 1e9, 1e9);
}

const config = (more) => ({ catalog: "catalog.json", roles: "roles.json", ...more });
const STEPS = {
  "mend the button": ({ write }) => write("app/Invoice.tsx", MENDED_INVOICE),
  "break the button": ({ write }) => write("app/Invoice.tsx", `\n${APP["app/Invoice.tsx"]}`),
  "unwrap the check": ({ write }) => write("app/may.ts", "export const may = () => true;"),
  "create a route": ({ write }) => write("app/a/route.ts", 'import { refund } from "../actions"; export const POST = () => refund(1);'),
  "delete the action": ({ root }) => fs.rmSync(`${root}/app/actions.ts`, { force: true }),
  "rename the wrapper": ({ root }) => fs.existsSync(`${root}/app/may.ts`) && fs.renameSync(`${root}/app/may.ts`, `${root}/app/can.ts`),
  "keep size and time": ({ root }) => ["Help.tsx", "actions.ts"].forEach((name) => swapKeepingStats(`${root}/app/${name}`)),
  "grant more": ({ write }) => write("roles.json", { roles: { admin: ["ui:billing"], support: ["ui:billing"] } }),
  "exclude a file": ({ write }) => write("rbac-lens.json", config({ exclude: ["app/Help.tsx"] })),
  "raise a rule": ({ write }) => write("rbac-lens.json", config({ rules: { "no-refused-action": "error" } })),
  "break the config": ({ write }) => write("rbac-lens.json", "{"),
  "ignore a file": ({ write }) => write(".gitignore", "Help.tsx"),
};

test("after any changes and killed runs, a run with the cache prints what one without it does", () => {
  const step = fc.record({
    name: fc.constantFrom(...Object.keys(STEPS)),
    command: fc.constantFrom(["check"], ["check", "--format", "json"], ["check", "app/Invoice.tsx"], ["routes"]),
    killedAfter: fc.option(fc.nat(4), { freq: 2 }),
  });
  const killer = path.join(temporaryFolder(), "killer.cjs");
  fs.writeFileSync(killer, KILLER);
  let kills = 0;
  fc.assert(
    fc.property(fc.array(step, { minLength: 3, maxLength: 5 }), (steps) => {
      const app = setUp();
      expect(app.printed(["check"]).stdout).toContain(REFUSED_MESSAGE);
      for (const { name, command, killedAfter } of steps) {
        STEPS[name](app);
        if (killedAfter !== null && app.printed(command, { WRITES: String(killedAfter) }, ["--require", killer, BIN]).signal) kills++;
        app.expectSame(...command);
      }
    }),
    { numRuns: 6 },
  );
  expect(kills).toBeGreaterThan(0);
}, 300_000);

test("an edit that keeps a file's size and time is seen", () => {
  const { root, printed } = setUp();
  fs.utimesSync(`${root}/app/Help.tsx`, 1e9, 1e9);
  expect(printed(["check"]).stdout).toContain("refunt");
  swapKeepingStats(`${root}/app/Help.tsx`);
  expect(printed(["check"]).stdout).not.toContain("refunt");
});

test("a damaged cache is passed over, and mended", () => {
  const { printed, cached } = setUp();
  const expected = printed(["check"]);
  const damages = [() => "", (text) => text.slice(0, -9), (text) => text.replaceAll("refun", "REFUN"), () => "\0\n[]"];
  for (const damage of damages) {
    for (const file of cached()) fs.writeFileSync(file, damage(fs.readFileSync(file, "latin1")), "latin1");
    expect(printed(["check"])).toEqual(expected);
    expect(cached().some((file) => fs.readFileSync(file, "utf8").includes("refunt"))).toBe(true);
  }
});

test("a cache that cannot be written costs nothing else", () => {
  const { root, printed, cached } = setUp();
  const expected = printed(["check"]);
  expect(printed(["check"], { RBAC_LENS_CACHE: `${root}/roles.json/cache` })).toEqual(expected);
  const files = cached();
  for (const file of files) {
    fs.rmSync(file);
    fs.mkdirSync(file);
  }
  expect(printed(["check"])).toEqual(expected);
  expect(cached()).toEqual(files);
});

test("several runs may write it at once", async () => {
  const { options, printed, expectSame } = setUp();
  const commands = ["check", "routes", "check", "routes"];
  const outputs = await Promise.all(
    commands.map(async (command) => {
      const child = spawn(process.execPath, [BIN, command], options());
      return (await Promise.all([child.stdout.toArray(), once(child, "exit")]))[0].join("");
    }),
  );
  expect(outputs).toEqual(commands.map((command) => printed([command, "--no-cache"]).stdout));
  expectSame("check");
});

test("its place, and turning it off", () => {
  const { root, printed, cached } = setUp();
  const home = temporaryFolder();
  const unnamed = { RBAC_LENS_CACHE: "", XDG_CACHE_HOME: home };
  printed(["check", "--no-cache"]);
  printed(["check"], { ...unnamed, RBAC_LENS_CACHE: "off" });
  expect([cached(), fs.readdirSync(home), fs.existsSync(`${root}/off`)]).toEqual([[], [], false]);
  printed(["check"], unnamed);
  expect(fs.readdirSync(`${home}/rbac-lens`)).not.toEqual([]);
  fs.mkdirSync(`${root}/node_modules`);
  printed(["check"], unnamed);
  expect(fs.readdirSync(`${root}/node_modules/.cache/rbac-lens`)).not.toEqual([]);
});

test("a cache among the project's files is no use of a token", () => {
  const { printed } = setUp({ ...APP, catalog: [...APP.catalog, "ui:spare"] });
  const [first, second] = [1, 2].map(() => printed(["check"], { RBAC_LENS_CACHE: "app/cache" }));
  expect(first.stdout).toContain('No check asks for "ui:spare"');
  expect(second).toEqual(first);
});

test("it stays within its size, and removes only its own files", () => {
  const { cache, printed, cached } = setUp();
  const plant = (name, size, ageMs) => {
    const file = path.join(cache, name);
    fs.writeFileSync(file, "");
    fs.truncateSync(file, size);
    fs.utimesSync(file, new Date(), new Date(Date.now() - ageMs));
    return file;
  };
  const [large, minute, year] = [LIMITS.cacheSize * 0.6, 60_000, 3e10];
  const kept = [plant("notes.bin", large, year), plant("rbac-lens-0000000000000000-newer.bin", large, minute)];
  plant("rbac-lens-0000000000000000-older.bin", large, 2 * minute);
  plant("rbac-lens-0000000000000000-unused.bin", 1, year);
  plant("rbac-lens-0000000000000000-left.x.part.bin", 1, 5 * minute);
  printed(["check"]);
  expect(cached().filter((file) => /notes|-0{16}-/.test(file))).toEqual(kept);
});

test("the commands and ESLint share it", () => {
  const eslintConfig = `import plugin from ${JSON.stringify(path.join(REPOSITORY, "dist/eslint-plugin.js"))};
    export default [{ files: ["**/*.tsx"], languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } }, plugin.configs.recommended];`;
  const { printed, cached } = setUp({ ...APP, "eslint.config.mjs": eslintConfig });
  const lint = (env) => printed(["app/Help.tsx"], env, [path.join(REPOSITORY, "node_modules/eslint/bin/eslint.js")]);
  expect(lint().stdout).toContain("refunt");
  expect(cached()).not.toEqual([]);
  printed(["check"]);
  const stamps = () => cached().map((file) => fs.statSync(file).mtimeMs);
  const before = stamps();
  expect(lint()).toEqual(lint({ RBAC_LENS_CACHE: "off" }));
  expect(stamps()).toEqual(before);
});

test("with enough files for other threads to read, every importer is found", () => {
  const users = Array.from({ length: 900 }, (_, at) => [
    `ui/user${at}.tsx`,
    `import { Part } from "../Part"; export const User = () => hasAccess("ui:billing${at === 899 ? "" : ":refund"}") && <Part />;`,
  ]);
  const { printed } = setUp({ ...APP, ...Object.fromEntries(users), "Part.tsx": "export const Part = () => <b />;" });
  const { stdout } = printed(["who", "Part.tsx:1:27", "--format", "json"]);
  expect(stdout).toMatch(/"role": "support",\s+"access": "yes"/);
});
