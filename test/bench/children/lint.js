// One run of ESLint with typescript-eslint's recommended rules: node lint.js FILE-LIST [ours]
import fs from "node:fs";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";

const [list, withOurs] = process.argv.slice(2);
const files = JSON.parse(fs.readFileSync(list, "utf8"));
const config = [...tseslint.configs.recommended, { files: ["**/*.jsx"] }];
if (files.some((file) => file.endsWith(".vue"))) {
  const { default: parser } = await import("vue-eslint-parser");
  config.push({ files: ["**/*.vue"], languageOptions: { parser, parserOptions: { parser: tseslint.parser } } });
}

let inOurs = 0;
let passes = 0;
/** Wall time only: asking for the CPU time at each call of a rule would itself add some percent to the run. */
function startClock() {
  const started = performance.now();
  return () => (inOurs += performance.now() - started);
}
const timed =
  (work) =>
  (...args) => {
    const stop = startClock();
    const result = work(...args);
    stop();
    return result;
  };

if (withOurs) {
  const stop = startClock();
  const { default: plugin } = await import("../../../dist/eslint-plugin.js");
  config.push(plugin.configs.recommended);
  stop();
  for (const rule of Object.values(plugin.rules)) {
    const create = timed(rule.create);
    rule.create = (context) => {
      passes++;
      return Object.fromEntries(Object.entries(create(context)).map(([selector, listener]) => [selector, timed(listener)]));
    };
  }
}

const results = await new ESLint({ overrideConfigFile: true, overrideConfig: config, allowInlineConfig: false }).lintFiles(files);
if (withOurs && !passes) throw new Error("Our rules did not run.");
console.log(JSON.stringify({ ourWall: inOurs, linted: results.length }));
