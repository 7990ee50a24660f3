// Shows the main job on a copy of the example app: who sees a button, and a typo caught by the command line and by ESLint.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";

const FILE = "components/InvoiceActions.tsx";
const app = fs.mkdtempSync(path.join(os.tmpdir(), "rbac-lens-tour-"));
const PROGRAMS = { "rbac-lens": path.resolve("dist/cli.js"), eslint: path.resolve("node_modules/eslint/bin/eslint.js") };

function show(title, command, expectedStatus) {
  const [program, ...args] = command.split(" ");
  console.log(`\n# ${title}\n$ ${command}\n`);
  const { status } = spawnSync(process.execPath, [PROGRAMS[program], ...args], { cwd: app, stdio: "inherit" });
  if (status !== expectedStatus) throw new Error(`${command} exited with ${status}, not ${expectedStatus}.`);
}

try {
  fs.cpSync("examples/billing", app, { recursive: true, filter: (file) => !/^(node_modules|\.next)$/.test(path.basename(file)) });
  const source = fs.readFileSync(path.join(app, FILE), "utf8");
  const before = source.slice(0, source.indexOf("<button")).split("\n");

  show("Who sees the Refund button?", `rbac-lens who ${FILE}:${before.length}:${before.at(-1).length + 1}`, 0);
  show("Who reaches each route?", "rbac-lens routes", 0);
  show("The app is clean.", "rbac-lens check", 0);

  fs.writeFileSync(path.join(app, FILE), source.replace('"ui:billing:refund"', '"ui:billing:refnd"'));
  show("Now with a typo in a token.", `rbac-lens check ${FILE}`, 1);

  const config = `import rbacLens from "${pathToFileURL("dist/eslint-plugin.js")}";
import tseslint from "${import.meta.resolve("typescript-eslint")}";
export default [{ files: ["**/*.tsx"], languageOptions: { parser: tseslint.parser } }, rbacLens.configs.recommended];`;
  fs.writeFileSync(path.join(app, "eslint.config.mjs"), config);
  show("ESLint fails it too.", `eslint ${FILE}`, 1);

  console.log("For completion and hovers, run `npm run package`, install the VSIX from out/, and open examples/billing in VS Code.");
} finally {
  fs.rmSync(app, { recursive: true, force: true });
}
