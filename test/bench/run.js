// `npm run bench`. docs/performance.md gives the method. The table goes to stdout, progress to stderr.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { generateApp, SIZE } from "./generated-app.js";
import { PEERS } from "./peers.js";
import { check } from "./rows/check.js";
import { hover, keystroke, start } from "./rows/editor.js";
import { edits } from "./rows/edits.js";
import { eslint, eslintFew } from "./rows/eslint.js";
import { has, size } from "./rows/runtime.js";
import { scaling } from "./rows/scaling.js";
import { survey } from "./survey.js";
import { markdownTable } from "./table.js";

const ROWS = {
  check,
  start,
  keystroke,
  hover,
  eslint,
  "eslint-few": eslintFew,
  has,
  size,
  edits,
  "scale-files": scaling("files"),
  "scale-tokens": scaling("tokens"),
  "scale-roles": scaling("roles"),
  "scale-all": scaling("files", "tokens", "roles"),
};

function rowNames(text) {
  return text.split(",").flatMap((wanted) => {
    const names = Object.keys(ROWS).filter((name) => name === wanted || (wanted === "scale" && name.startsWith("scale-")));
    if (!names.length) throw new InvalidArgumentError(`There is no row "${wanted}".`);
    return names;
  });
}

function count(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It takes a whole number.");
  return Number(text);
}

const command = new Command("npm run bench --")
  .argument("[app]", "a folder with an rbac-lens.json, which is only read (default: a generated app)")
  .option("--rows <names>", `some of ${Object.keys(ROWS).join(", ")}, or scale for the last four`, rowNames)
  .option("--runs <count>", "how often each side runs", count, 7)
  .option("--files <count>", "files of the generated app", count, SIZE.files)
  .option("--tokens <count>", "its tokens", count, SIZE.tokens)
  .option("--roles <count>", "its roles", count, SIZE.roles)
  .option("--write <folder>", "only write the generated app, to profile on")
  .parse();
const { rows = Object.keys(ROWS), runs, write, ...appSize } = command.opts();
const given = (folder) => path.resolve(process.env.INIT_CWD ?? ".", folder);
const [folder] = command.args.map(given);

if (write) {
  if (fs.existsSync(given(write))) command.error(`${write} exists already.`);
  generateApp(given(write), appSize);
  process.exit();
}
if (folder && !fs.existsSync(path.join(folder, "rbac-lens.json"))) command.error(`${folder} has no rbac-lens.json.`);

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "rbac-lens-bench-")));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

const generated = new Map();
function generatedApp(wanted) {
  const root = path.join(scratch, `${wanted.files}-${wanted.tokens}-${wanted.roles}`);
  if (!generated.has(root)) generated.set(root, survey(generateApp(root, wanted)));
  return generated.get(root);
}

let app;
const bench = {
  runs,
  scratch,
  appSize,
  generatedApp,
  app: async () => (app ??= await (folder ? survey(fs.realpathSync(folder)) : generatedApp(appSize))),
};
const results = [];
for (const name of rows) {
  console.error(`${name}...`);
  try {
    const measured = await ROWS[name](bench);
    for (const { work, ours, ratio = "" } of measured) console.error(`  ${work}: ${ours}  ${ratio}`);
    results.push(...measured);
  } catch (error) {
    console.error(`${name} failed:`, error);
    process.exitCode = 1;
  }
}

const number = (value) => value.toLocaleString("en-US");
console.log(markdownTable(results));
if (app) {
  const facts = `${number(app.files.length)} files, ${number(app.checks)} checks, ${number(app.tokens.length)} tokens, ${app.roles} roles`;
  console.log(`\nApp: ${folder ? path.basename(folder) : "generated"}, ${facts}.`);
}
const peers = Object.entries(PEERS).map((peer) => peer.join(" "));
console.log(
  `${app ? "" : "\n"}Machine: ${os.availableParallelism()} cores of ${os.cpus()[0]?.model.trim()}, load ${os.loadavg()[1].toFixed(1)}.`,
);
console.log(`Node ${process.versions.node}, ${peers.join(", ")}; \`--runs ${runs}\`.`);
process.exit();
