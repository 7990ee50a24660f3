import fs from "node:fs";
import { CONFIG_NAME } from "../../engine/api/workspace.ts";
import { dirname } from "../../engine/api/files.ts";
import { type FoundSet, type Plan, planInit } from "../../engine/api/init.ts";
import { counted, someOf } from "../../engine/api/base.ts";
import type { Run } from "../command.ts";
import { UsageError } from "../context.ts";
import { WIDTH } from "../layout.ts";
import { colors, columns, plain, print, printJson, wrapped } from "../output.ts";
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

function describe({ set, library, isTokenless, hasTokens, tokens, roles, checks, uses, files }: FoundSet, isOnly: boolean): string[] {
  const rows = [
    ...(library ? [["library", library]] : []),
    [
      "catalog",
      tokens ? counted(tokens, "token") : hasTokens ? "none, so its tokens are listed but not judged" : "none: the app asks only for roles",
    ],
    ["roles", roles.length ? someOf(roles) : 'none found; `who` needs "roles" in the config'],
    ["checks", uses ? `${uses} in ${counted(files, "file")}, by ${someOf(checks)}` : "none yet"],
  ].filter(([name]) => !isTokenless || name === "library" || name === "roles");
  return [
    colors.bold(isOnly ? "Found" : `Found the set ${plain(set)}`),
    ...columns(rows.map(([name, text]) => [`  ${name}`, plain(text!)])),
    "",
  ];
}

const MAX_MISSED = 10;

function coverageLines({ coverage: { understood, missed } }: Plan): string[] {
  const others = missed.reduce((sum, { places }) => sum + places.length, 0);
  if (!others) return understood ? [`It reads ${counted(understood, "check")}, and saw no others.`] : [];
  const share = Math.floor((understood / (understood + others)) * 100);
  const rows = missed.slice(0, MAX_MISSED).map(({ name, places }) => [name, someOf(places, 2)].map(plain));
  return [
    `It reads ${understood} of ${counted(understood + others, "likely check")} (${share}%). It did not understand these:`,
    ...indented(columns(rows, { width: WIDTH - 4 })),
    ...(missed.length > MAX_MISSED ? [`  and ${counted(missed.length - MAX_MISSED, "other name")}`] : []),
    'Add those that are checks to "checks", or to "roleExpressions". Until then, do not rely on `who` for what they guard.',
  ];
}

const NOTHING = [
  "Found no permission checks that it can vouch for, so the config names no catalog or roles.",
  'To start, give it a "catalog" and "checks".',
];

function report({ findings, doubts, isStarter }: Plan): string[] {
  return [
    ...(findings.length
      ? findings.flatMap((finding) => describe(finding, findings.length === 1))
      : [...(isStarter ? ["Found no code, so here is a catalog to start from."] : NOTHING), ""]),
    ...(doubts.length
      ? [colors.bold("Please check"), ...doubts.flatMap((doubt) => wrapped(`  ${colors.yellow("?")} `, plain(doubt))), ""]
      : []),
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
    for (const line of [...plan.doubts.map(plain), ...coverageLines(plan)]) process.stderr.write(`${line}\n`);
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
  const coverage = coverageLines(plan);
  print([...report(plan), ...written, ...(coverage.length ? ["", colors.bold("Coverage"), ...indented(coverage)] : [])]);
};
