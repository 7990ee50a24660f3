import fs from "node:fs";
import { CONFIG_NAME } from "../../engine/api/workspace.ts";
import { dirname } from "../../engine/api/files.ts";
import { type FoundSet, type Plan, planInit } from "../../engine/api/init.ts";
import { counted, someOf } from "../../engine/api/base.ts";
import type { Run } from "../command.ts";
import { UsageError } from "../context.ts";
import { colors, columns, plain, print, printJson } from "../output.ts";
import { writeFiles } from "../write.ts";

const ESLINT_LINES = [
  'import rbacLens from "rbac-lens/eslint-plugin";',
  "",
  "export default [",
  "  // …what you have,",
  "  rbacLens.configs.recommended,",
  "];",
];

const indented = (lines: string[]): string[] => lines.map((line) => line && `  ${line}`);

function describe({ set, library, isTokenless, tokens, roles, checks, uses, files }: FoundSet, isOnly: boolean): string[] {
  const rows = [
    ...(library ? [["library", library]] : []),
    ["catalog", tokens ? counted(tokens, "token") : "none, so its tokens are listed but not judged"],
    ["roles", roles.length ? someOf(roles) : 'none found; `who` needs "roles" in the config'],
    ["checks", uses ? `${uses} in ${counted(files, "file")}, by ${someOf(checks)}` : "none yet"],
  ].filter(([name]) => !isTokenless || name === "library" || name === "roles");
  return [colors.bold(isOnly ? "Found" : `Found the set ${plain(set)}`), ...indented(columns(rows.map((row) => row.map(plain)))), ""];
}

function report({ findings, doubts }: Plan): string[] {
  return [
    ...(findings.length
      ? findings.flatMap((finding) => describe(finding, findings.length === 1))
      : ["Found no permission tokens, so here is a catalog to start from.", ""]),
    ...(doubts.length ? [colors.bold("Please check"), ...doubts.map((doubt) => `  ${colors.yellow("?")} ${plain(doubt)}`), ""] : []),
  ];
}

export const run: Run<{ dryRun?: boolean }> = async (_, { config = CONFIG_NAME, dryRun, format }, context) => {
  const configFile = context.absolute(config);
  const root = dirname(configFile);
  if (context.workspace.files.kind(root) !== "folder") throw new UsageError(`The folder ${context.relative(root)} does not exist.`);
  if (!dryRun && fs.lstatSync(configFile, { throwIfNoEntry: false })) {
    throw new UsageError(
      `${context.relative(configFile)} exists, and init never overwrites a file. To see what it would write, add --dry-run.`,
    );
  }
  const plan = planInit(context.workspace, root, configFile);
  if (!dryRun) await writeFiles(plan.files);
  if (format === "json") {
    for (const doubt of plan.doubts) process.stderr.write(`${plain(doubt)}\n`);
    return printJson(plan.config);
  }

  const names = plan.files.map(({ file }) => plain(context.relative(file))).reverse();
  const written = dryRun
    ? [colors.bold(`Would write ${names.join(", ")}`), ...indented(plan.files.at(-1)!.text.trimEnd().split("\n").map(plain))]
    : [
        colors.bold(`Wrote ${names.join(", ")}`),
        "",
        "Next, run `rbac-lens check`. For ESLint, add this to eslint.config.js:",
        "",
        ...indented(ESLINT_LINES),
      ];
  print([...report(plan), ...written]);
};
