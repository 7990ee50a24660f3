import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { LanguageServer } from "../bench/language-server.js";
import { PLUGIN_URL, VERSIONS } from "../support/eslint.ts";
import { BIN, onDisk } from "../support/on-disk.ts";

const CAP = "--max-old-space-size=256";
/** Only to end a hang. */
const PATIENCE_MS = 100_000;

/** A project on disk, with the three front ends to run on it, each in a process with little memory. */
export function capped({ links = {}, config, ...files }) {
  const app = onDisk({
    catalog: ["ui:a"],
    roles: { member: ["ui:a"], guest: [] },
    config: { rules: { "no-unused-token": "off" }, ...config },
    // By its name, its finding comes last.
    "z.js": 'hasAccess("ui:aa");',
    // ESLint's own parser would meet these limits first, so it gets one that reads nothing.
    "eslint.config.mjs": `import plugin from "${PLUGIN_URL}";
      const start = { line: 1, column: 0 };
      const parse = () => ({ type: "Program", body: [], tokens: [], comments: [], range: [0, 0], loc: { start, end: start } });
      export default [{ files: ["**/*.{js,jsx,ts,vue}"], languageOptions: { parser: { parse } } }, plugin.configs.recommended];`,
    ...files,
  });
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, path.join(app.root, name));

  const node = (...args) => {
    const run = spawnSync(process.execPath, [CAP, ...args], { cwd: app.root, encoding: "utf8", timeout: PATIENCE_MS, maxBuffer: 1 << 28 });
    if (run.signal || !run.stdout)
      throw new Error(`${args.join(" ")} ended with ${run.signal ?? run.status}: ${run.stderr.slice(0, 2000)}`);
    return { status: run.status, output: JSON.parse(run.stdout) };
  };

  return {
    command: (...args) => node(BIN, ...args, "--format", "json"),
    /** Each front end gives `FILE: MESSAGE` lines. */
    check() {
      const { status, output } = this.command("check");
      return { status, said: output.diagnostics.map(({ file, message }) => `${file}: ${message}`) };
    },
    eslint(...names) {
      const { status, output } = node(VERSIONS.at(-1).bin, "--format", "json", ...names);
      return {
        status,
        said: output.flatMap(({ filePath, messages }) => messages.map(({ message }) => `${path.relative(app.root, filePath)}: ${message}`)),
      };
    },
    /** Opens files, waits for their findings, and asks for a hover and a completion in each. */
    async server(names, unopened = []) {
      const server = new LanguageServer(process.execPath, [CAP, BIN, "lsp", "--stdio"], app.root);
      onTestFinished(() => server.stop());
      const published = new Map();
      server.rpc.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) =>
        published.set(path.relative(app.root, new URL(uri).pathname), diagnostics),
      );
      const faults = [];
      server.rpc.onNotification("window/logMessage", ({ type, message }) => type === 1 && faults.push(message));
      await server.initialize();
      const texts = new Map(names.map((name) => [path.join(app.root, name), app.read(name)]));
      for (const [file, text] of texts) await server.open(file, text);
      const ask = async () => {
        for (const [file, { length }] of texts) for (const method of ["hover", "completion"]) await server.ask(method, file, length - 5);
      };
      await ask();
      // A request fails once the process is gone, which ends the wait.
      while (!faults.length && ![...names, ...unopened].every((name) => published.get(name)?.length)) {
        await sleep(20);
        await server.rpc.sendRequest("rbacLens/status", { uri: "untitled:" });
      }
      await ask();
      return { said: [...faults, ...[...published].flatMap(([name, list]) => list.map(({ message }) => `${name}: ${message}`))].sort() };
    },
  };
}
