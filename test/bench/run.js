// `npm run bench`. docs/performance.md gives the method. The table goes to stdout, progress to stderr.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { generateApp, SIZE } from "./generated-app.js";
import { PEERS } from "./peers.js";
import { check, checkEdited, checkFiles, diff, routes } from "./rows/check.js";
import { hover, keystroke, start } from "./rows/editor.js";
import { edits } from "./rows/edits.js";
import { eslint, eslintFew } from "./rows/eslint.js";
import { has, size } from "./rows/runtime.js";
import { scaling } from "./rows/scaling.js";
import { survey } from "./survey.js";
import { markdownTable, shown } from "./table.js";
import { copyOf, Workbench } from "./workbench.js";

const OF_APPS = {
  "check-files": checkFiles,
  check,
  "check-edited": checkEdited,
  routes,
  diff,
  start,
  keystroke,
  hover,
  eslint,
  "eslint-few": eslintFew,
  edits,
};

/** These turn on no app that is given, so they run once. */
const OF_NO_APP = {
  has,
  size,
  "scale-files": scaling("files"),
  "scale-tokens": scaling("tokens"),
  "scale-roles": scaling("roles"),
  "scale-all": scaling("files", "tokens", "roles"),
};

const ROWS = { ...OF_APPS, ...OF_NO_APP };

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
  .argument("[apps...]", "folders with an rbac-lens.json, which are copied (default: a generated app)")
  .option("--rows <names>", `some of ${Object.keys(ROWS).join(", ")}, or scale for the last four`, rowNames)
  .option("--runs <count>", "how often each side runs", count, 5)
  .option("--cpu", "also give CPU times, in brackets")
  .option("--files <count>", "files of the generated app", count, SIZE.files)
  .option("--tokens <count>", "its tokens", count, SIZE.tokens)
  .option("--roles <count>", "its roles", count, SIZE.roles)
  .option("--write <folder>", "only write the generated app, to profile on")
  .parse();
const { rows = Object.keys(ROWS), runs, write, cpu, ...appSize } = command.opts();
const given = (folder) => path.resolve(process.env.INIT_CWD ?? ".", folder);
const folders = command.args.map(given);
shown.cpu = !!cpu;

if (write) {
  if (fs.existsSync(given(write))) command.error(`${write} exists already.`);
  generateApp(given(write), appSize);
  process.exit();
}
for (const folder of folders) if (!fs.existsSync(path.join(folder, "rbac-lens.json"))) command.error(`${folder} has no rbac-lens.json.`);

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "rbac-lens-bench-")));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

const generated = new Map();
function generatedApp(wanted) {
  const root = path.join(scratch, `${wanted.files}-${wanted.tokens}-${wanted.roles}`);
  if (!generated.has(root)) generated.set(root, survey(generateApp(root, wanted)));
  return generated.get(root);
}

const results = new Map();
const notes = [];
const number = (value) => value.toLocaleString("en-US");

async function measure(folder, names) {
  const title = folder ? path.basename(folder) : "generated";
  let made;
  const app = async () => {
    const surveyed = await (folder
      ? survey(copyOf(fs.realpathSync(folder), path.join(fs.mkdtempSync(`${scratch}/app-`), title)))
      : generatedApp(appSize));
    const { files, checks, tokens, roles } = surveyed;
    notes.push(`${title}: ${number(files.length)} files, ${number(checks)} checks, ${number(tokens.length)} tokens, ${roles} roles.`);
    return new Workbench(surveyed, scratch);
  };
  const workbench = () => (made ??= app());
  results.set(title, []);
  for (const name of names) {
    console.error(`${title}: ${name}...`);
    try {
      const measured = await ROWS[name]({ runs, scratch, appSize, generatedApp, workbench, app: async () => (await workbench()).app });
      for (const { work, ours, peer = "", ratio = "" } of measured) console.error(`  ${work}: ${ours}  ${peer}  ${ratio}`);
      results.get(title).push(...measured);
    } catch (error) {
      console.error(`${name} failed:`, error);
      process.exitCode = 1;
    }
  }
}

const [first, ...others] = folders;
await measure(first, rows);
for (const folder of others)
  await measure(
    folder,
    rows.filter((name) => name in OF_APPS),
  );

console.log([markdownTable(results), "", ...notes].join("\n"));
const peers = Object.entries(PEERS).map((peer) => peer.join(" "));
console.log(`Machine: ${os.availableParallelism()} cores of ${os.cpus()[0]?.model.trim()}, load ${os.loadavg()[1].toFixed(1)}.`);
console.log(`Node ${process.versions.node}, ${peers.join(", ")}; \`--runs ${runs}\`.`);
process.exit();
