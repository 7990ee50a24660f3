import { counted, someOf } from "../../base/wording.ts";
import type { FoundSet, Plan } from "../init/plan.ts";

/** What setting up has found, for someone who has only the editor. In its texts, code stands between backticks. */
export interface SetUpSummary {
  headline: string;
  found: string[];
  toCheck: string[];
  /** What looks like a check and is not read. `places` are `file:line`, from the config's folder. */
  unread: { text: string; places: string[] }[];
  next: string[];
}

const MAX_ROLES = 5;
const MAX_MISSED = 5;

/** The headline has the counts of a lone set. */
function linesOf({ set, library, tokens, roles, checks, uses, files }: FoundSet, isOnly: boolean): string[] {
  const [named, by] = [someOf(roles, MAX_ROLES), `in ${counted(files, "file")}, by ${someOf(checks.map((name) => `\`${name}\``))}`];
  if (isOnly)
    return [library && `Library: ${library}`, named && `Roles: ${named}`, uses && `Checks: ${by}`].filter((line) => !!line) as string[];
  const parts = [tokens && counted(tokens, "token"), named ? `roles ${named}` : "no roles", uses && `${counted(uses, "check")} ${by}`];
  return [`\`${set}\`${library ? ` (${library})` : ""}: ${parts.filter(Boolean).join(" · ")}`];
}

function headlineOf({ findings, isStarter, coverage }: Plan): string {
  if (isStarter) return "Found no code yet, so here is a catalog to start from.";
  if (!findings.length) return "Found no permission checks.";
  const total = (count: (set: FoundSet) => number): number => findings.reduce((sum, set) => sum + count(set), 0);
  const [tokens, roles] = [total((set) => set.tokens), total((set) => set.roles.length)];
  return `Found ${counted(tokens, "token")}, ${roles ? counted(roles, "role") : "no roles"} and ${counted(coverage.understood, "check")}.`;
}

export function setUpSummary(plan: Plan): SetUpSummary {
  const { findings, doubts, isStarter } = plan;
  const { missed } = plan.coverage;
  const unread = missed.slice(0, MAX_MISSED).map(({ name, places }) => ({
    text: `\`${name}\`${places.length > 1 ? `, ${places.length} times` : ""}:`,
    places: places.slice(0, 1),
  }));
  const rest = missed.slice(MAX_MISSED).map(({ name }) => `\`${name}\``);
  const hasRoles = isStarter || findings.some(({ roles }) => roles.length);
  const home = findings.length > 1 ? "a set of the config" : "the config";
  const next = [
    hasRoles
      ? "Hover a guarded tag to see which roles get it, or pick View as role in the status bar."
      : `Hover a token to see what it guards. To see who gets what, add \`"roles": "roles.json"\` to ${home}, and list each role's tokens in that file.`,
    "Problems lists the unknown tokens and other faults of the whole project.",
  ];
  return {
    headline: headlineOf(plan),
    found: findings.flatMap((set) => linesOf(set, findings.length === 1)),
    toCheck: doubts,
    unread: [...unread, ...(rest.length ? [{ text: `Also ${someOf(rest)}`, places: [] }] : [])],
    next: findings.length || isStarter ? next : ["Name your `catalog` and your `checks` in the config. Its keys complete as you type."],
  };
}
