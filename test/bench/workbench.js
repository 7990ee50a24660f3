import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { runNode } from "./measure.js";
import { BIN, oxlintScript } from "./peers.js";

/** A copy of an app, without its packages or its history. */
export function copyOf(folder, root) {
  fs.cpSync(folder, root, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (from) => !/^(node_modules|\.git)$/.test(path.basename(from)),
  });
  return root;
}

/** An app that may be edited, with the commands that run on it. */
export class Workbench {
  #edits = 0;
  #primed = new Set();

  constructor(app, scratch) {
    this.app = app;
    this.scratch = scratch;
    this.cache = this.emptyCache();
  }

  emptyCache() {
    return fs.mkdtempSync(path.join(this.scratch, "cache-"));
  }

  run(args, cache = this.cache) {
    return runNode([BIN, ...args], this.app.root, { RBAC_LENS_CACHE: cache });
  }

  /** A run with an empty cache, which it fills. Where the app's own cache is still empty, that serves. */
  runCold(command) {
    if (this.#primed.size) return this.run([command], this.emptyCache());
    this.#primed.add(command);
    return this.run([command]);
  }

  /** Fills the app's cache by running some commands on the files as they are. */
  prime(...commands) {
    for (const command of commands.filter((each) => !this.#primed.has(each))) this.run([command]);
    for (const command of commands) this.#primed.add(command);
  }

  /** On the files that we check. An empty config gives it its default rules, whatever the app has set up. */
  oxlint() {
    const { root, files } = this.app;
    const config = path.join(this.scratch, "oxlintrc.json");
    fs.writeFileSync(config, "{}");
    const flags = ["--config", config, "--disable-nested-config", "--no-ignore", "--format", "default", "--silent"];
    const sample = runNode([oxlintScript(), ...flags, ...files.map((file) => path.relative(root, file))], root);
    // It passes over the few that are no scripts.
    if (!(/ (\d+) files/.exec(sample.stdout)?.[1] > files.length * 0.99))
      console.error(`oxlint did not take all ${files.length} files: ${sample.stdout}`);
    return sample;
  }

  /** Does some work while files have other texts. */
  whileChanged(texts, work) {
    const before = texts.map(([file]) => [file, fs.readFileSync(file)]);
    try {
      for (const [file, text] of texts) fs.writeFileSync(file, text);
      return work();
    } finally {
      for (const [file, bytes] of before) fs.writeFileSync(file, bytes);
    }
  }

  /** A text that no cache has seen, in which all that is in a script has moved. */
  edited({ file, text }) {
    const line = `// edit ${"x".repeat(++this.#edits)}\n`;
    return [file, /\.[cm]?[jt]sx?$/.test(file) ? line + text : text.replace(/<script[^>]*>\n?/, (tag) => tag + line)];
  }

  commit() {
    const settings = ["user.name=bench", "user.email=bench@example.com", "commit.gpgsign=false", "gc.auto=0"].flatMap((each) => [
      "-c",
      each,
    ]);
    for (const args of [["init"], ["add", "--all"], ["commit", "--no-verify", "--allow-empty", "--message", "Start"]])
      execFileSync("git", [...settings, ...args], { cwd: this.app.root, stdio: "ignore" });
  }
}
