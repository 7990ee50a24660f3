import type { Finding } from "../../engine/api/rules.ts";
import { counted } from "../../engine/api/base.ts";
import type { Context } from "../context.ts";
import { colors, excerpt, plain } from "../output.ts";

export function findingLines({ place, severity, message, rule, related = [] }: Finding, context: Context): string[] {
  const paint = severity === "error" ? colors.red : colors.yellow;
  const head = `${colors.bold(plain(context.label(place)))}: ${paint(severity === "error" ? "error" : "warning")}: ${plain(message)}`;
  const notes = related.map((other) => colors.dim(plain(`${context.label(other.place)}: note: ${other.message}`)));
  return [`${head} ${colors.dim(`[${rule}]`)}`, ...excerpt(place, context, paint), ...notes, ""];
}

export function summaryLine(findings: Finding[], { files, checks }: { files: number; checks: number }, hasOmissions: boolean): string {
  const checked = `${counted(files, "file")} with ${counted(checks, "check")}`;
  if (!findings.length && !checks && hasOmissions) return `${colors.yellow("!")} Nothing was checked: ${checked}.`;
  if (!findings.length) return `${colors.green("✓")} No problems in ${checked}.`;
  const errors = findings.filter(({ severity }) => severity === "error").length;
  const fixable = findings.filter(({ fix }) => fix).length;
  const counts = `${counted(errors, "error")} and ${counted(findings.length - errors, "warning")} in ${checked}.`;
  return `${errors ? colors.red("✗") : colors.yellow("!")} ${counts}${fixable ? ` --fix mends ${fixable}.` : ""}`;
}
