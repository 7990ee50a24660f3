import { createRequire } from "node:module";
import { resourceLimits } from "node:worker_threads";
import type { ParserOptions } from "oxc-parser";

/** Kilobytes of stack that the parser may take: three quarters of the thread's. A main thread has 8 MB. */
export const ROOM = (resourceLimits.stackSizeMb ?? 8) * 750;
const TRIAL_STACK_MB = 3;

/** Kilobytes of the parser's stack for one level of each kind, measured and rounded up. */
export const BRACKET = 3;
const KEYWORD = 1.7;
const MARKS = new Float32Array(128);
for (const [marks, cost] of [
  ["<@", 2.2],
  ["=?:", 1.5],
  [".+-*/%&|^!~>`)]", 0.2],
] as const)
  for (const mark of marks) MARKS[mark.charCodeAt(0)] = cost;
const KEYWORDS =
  /\b(?:if|for|while|do|with|new|typeof|void|delete|await|yield|in|instanceof|as|satisfies|keyof|readonly|unique|infer|extends)\b/g;

/** The stack that a text would need if all of its operators and keywords stood in one chain, within its deepest brackets. */
export function stackAtWorst(text: string): number {
  let [chain, depth, deepest] = [0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 92)
      at++; // An escaped bracket closes nothing.
    else if (code === 40 || code === 91 || code === 123) deepest = Math.max(deepest, ++depth);
    else if (code === 41 || code === 93 || code === 125) depth = Math.max(0, depth - 1);
    if (code < 128) chain += MARKS[code]!;
  }
  return chain + deepest * BRACKET + (text.match(KEYWORDS)?.length ?? 0) * KEYWORD;
}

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
})`;

/** Whether parsing overflows the native parser's stack, tried in a process that may die. */
export function overflowsParser(text: string, lang: ParserOptions["lang"]): boolean {
  const require = createRequire(import.meta.url);
  const { spawnSync } = require("node:child_process") as typeof import("node:child_process");
  const { stdout } = spawnSync(process.execPath, ["--eval", TRIAL, JSON.stringify([require.resolve("oxc-parser"), lang])], {
    input: text,
    encoding: "utf8",
    windowsHide: true,
    // In an editor, the program is Electron. The user's options could load the user's code.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: "1", NODE_OPTIONS: "" },
  });
  return stdout === "began";
}
