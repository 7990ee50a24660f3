// What users' code, configs and scripts rely on. Adding to it is fine: run `npx vitest run test/package/surface -u` and read the diff.
// Removing or renaming anything here breaks them.
import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { DEFAULT_SEVERITIES } from "../../engine/policy/config/rule-ids.ts";
import { plugin } from "../support/eslint.ts";
import { copyOfExample } from "../support/example-app.ts";
import { REPOSITORY } from "../support/on-disk.ts";
import { readPage, rowsIn, sectionOf } from "../support/pages.ts";
import { commands, readJson, schemaKeys } from "../support/surface.ts";

const pin = (name, lines) => expect(`${lines.join("\n")}\n`).toMatchFileSnapshot(`surface/${name}.txt`);

test("the bin and the exports", async () => {
  const { bin, exports } = readJson("package.json");
  const namesIn = async (file) =>
    Object.keys(await import(pathToFileURL(`${REPOSITORY}/${file}`).href))
      .sort()
      .join(", ");
  const lines = Object.entries(exports).map(async ([path, entry]) => (entry.default ? `${path}: ${await namesIn(entry.default)}` : path));
  await pin("exports", [`bin: ${Object.keys(bin)}`, ...(await Promise.all(lines))]);
});

/** A command's row in the manual, and its section if it has one. */
function manualOf(command) {
  const page = readPage("cli.md");
  return rowsIn(page).find(([usage]) => new RegExp(`^\\[?\`${command}\\b`).test(usage))[0] + sectionOf(page, command);
}

test("the commands and their flags, which the manual lists too", async () => {
  await pin(
    "commands",
    Object.entries(commands()).map(([name, parts]) => [name, ...parts].join("  ")),
  );
  for (const [name, parts] of Object.entries(commands())) {
    for (const flag of parts.filter((part) => part.startsWith("--"))) expect(manualOf(name)).toContain(flag.replace(/ <.*/, ""));
  }
});

test("the rules", async () => {
  await pin("rules", [
    ...Object.entries(DEFAULT_SEVERITIES).map(([id, severity]) => `${id}: ${severity}${id in plugin.rules ? ", ESLint" : ""}`),
    `ESLint configs: ${Object.keys(plugin.configs)}`,
  ]);
});

test("the keys of the config, the catalog and the roles", async () => {
  // A set repeats the keys above it, and every rule takes the same values.
  const isRepeated = (key) => /^sets\.\*\.\w+[.=]|^rules\./.test(key);
  await pin(
    "keys",
    ["config", "catalog", "roles"].flatMap((name) =>
      schemaKeys(name)
        .filter((key) => !isRepeated(key))
        .map((key) => `${name}: ${key}`),
    ),
  );
});

test("the extension's settings and commands", async () => {
  const { configuration, commands: actions } = readJson("client/package.json").contributes;
  const settings = Object.entries(configuration.properties).map(([key, setting]) => `${key} = ${JSON.stringify(setting.default)}`);
  await pin("extension", [...settings, ...actions.map(({ command }) => command)]);
});

function fieldsOf(value, path = "") {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${path}[]`));
  if (value === null || typeof value !== "object") return [`${path}: ${value === null ? null : typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, path ? `${path}.${key}` : key));
}

/** The example, committed and then changed so that every list of every command has an entry. */
function changedExample() {
  const app = copyOfExample();
  const identity = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"].flatMap((pair) => ["-c", pair]);
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Start"]])
    execFileSync("git", [...identity, ...args], { cwd: app.root, stdio: "pipe" });
  const { roles } = JSON.parse(app.read("permissions/roles.json"));
  app.write("permissions/roles.json", { ...roles, admin: ["ui", "!ui:billing:void", "!ui:settings"], viewer: ["ui:dashboard"] });
  app.write("typo.ts", 'hasAccess("ui:biling");\nhasAccess(location.hash);');
  app.write("Export.tsx", 'export const Export = () => <button onClick={() => fetch("/api/invoices/export")} />;');
  return app;
}

test("the fields of each command's JSON, which the manual lists too", async () => {
  const app = changedExample();
  const runs = [
    ["check"],
    ["who", "ui:billing"],
    ["uses"],
    ["roles"],
    ["routes"],
    ["diff", "HEAD"],
    ["generate", "--check"],
    ["dashboard"],
  ];
  const fields = runs.map((args) => [args[0], [...new Set(fieldsOf(app.json(...args)))].sort()]);
  await pin(
    "json",
    fields.flatMap(([command, paths]) => paths.map((path) => `${command}  ${path}`)),
  );
  for (const [command, paths] of fields) {
    const listed = rowsIn(sectionOf(readPage("cli.md"), "JSON"))
      .find(([name]) => name === `\`${command}\``)[1]
      .match(/\w+/g);
    // The findings of `diff` are told as those of `check`.
    const names = paths.flatMap((path) => path.replace(/: .*|(?<=^findings)\[.*/, "").match(/\w+/g));
    expect(new Set(listed)).toEqual(new Set(names));
  }
});
