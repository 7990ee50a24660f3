import { createRequire } from "node:module";
import type { ParserOptions } from "oxc-parser";
import { LIMITS } from "../base/limits.ts";
import { remember } from "../base/memo.ts";
import { digestOf } from "../base/plain-data.ts";

const TRIAL_STACK_MB = 3;

const IN_WORKER = `
  const { workerData: [parser, lang] } = require("node:worker_threads");
  const fs = require("node:fs");
  import(require("node:url").pathToFileURL(parser).href).then(({ parseSync }) => {
    const text = fs.readFileSync(0, "utf8");
    fs.writeSync(1, "began");
    parseSync("", text, { lang });
    fs.writeSync(1, " and ended");
  });`;

const TRIAL = `new (require("node:worker_threads").Worker)(${JSON.stringify(IN_WORKER)}, {
  eval: true, workerData: JSON.parse(process.argv[1]), resourceLimits: { stackSizeMb: ${TRIAL_STACK_MB} },
});
setInterval(() => {
  if (process.memoryUsage.rss() < ${LIMITS.parserMemory}e6) return;
  require("node:fs").writeSync(1, " and grew");
  process.kill(process.pid, "SIGKILL");
}, 10).unref();`;

type Failure = "stack" | "memory" | undefined;

/** A file is parsed several times in one run. */
const outcomes = new Map<string, Failure>();
const MAX_OUTCOMES = 1_000;

/** What the native parser runs out of, if anything, tried in a process that may die. */
export function failureOfParser(text: string, lang: ParserOptions["lang"]): Failure {
  if (outcomes.size > MAX_OUTCOMES) outcomes.clear();
  return remember(outcomes, `${lang} ${digestOf(text)}`, () => tried(text, lang));
}

function tried(text: string, lang: ParserOptions["lang"]): Failure {
  const require = createRequire(import.meta.url);
  const { spawnSync } = require("node:child_process") as typeof import("node:child_process");
  const { stdout } = spawnSync(process.execPath, ["--eval", TRIAL, JSON.stringify([require.resolve("oxc-parser"), lang])], {
    input: text,
    encoding: "utf8",
    windowsHide: true,
    // In an editor, the program is Electron. The user's options could load the user's code.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: "1", NODE_OPTIONS: "" },
  });
  return stdout === "began" ? "stack" : stdout?.includes("grew") ? "memory" : undefined;
}
