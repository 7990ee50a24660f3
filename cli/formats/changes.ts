import type { ElementChange, RoleChanges, RouteChange } from "../../engine/api/diff.ts";
import { codeSpan, plainText } from "../../engine/api/generate.ts";
import { counted } from "../../engine/api/base.ts";
import { colors, columns, plain } from "../output.ts";
import type { Diagnostic } from "./diagnostic.ts";

export interface ChangeReport {
  ref: string;
  roles: RoleChanges[];
  routes: RouteChange[];
  /** Those that the change brings. */
  findings: Diagnostic[];
  hasSets: boolean;
  position(element: ElementChange): string;
}

interface Line {
  verb: string;
  /** Whether the role can do more than before, or less. */
  widens: boolean;
  subject: string;
  position?: string;
  /** For whom a route has changed. */
  visitors?: string;
  note?: string;
}

/** The lines of one role, or without a role those of the routes. */
interface Block {
  role?: RoleChanges;
  lines: Line[];
}

const RANKS = ["no", "disabled", "depends", "yes"];
const VIEWS = { yes: "shown", no: "hidden", depends: "shown in some cases", disabled: "disabled" };

function linesOf({ gained, lost, shown, hidden, altered }: RoleChanges, { position }: ChangeReport): Line[] {
  const lineOf = (element: ElementChange): Line => {
    const { name, before, after, isRemoved } = element;
    const verb = before === "disabled" && after === "yes" ? "enabled" : after === "depends" ? "depends" : VIEWS[after];
    const isPlain =
      verb === "enabled" || [before, after].every((view) => view === "yes" || view === "no") || (before === "yes" && after === "disabled");
    const note = isRemoved ? "removed from the code" : isPlain ? undefined : `was ${VIEWS[before]}`;
    return { verb, widens: RANKS.indexOf(after) > RANKS.indexOf(before), subject: `<${name}>`, position: position(element), note };
  };
  return [
    ...gained.map((subject) => ({ verb: "gained", widens: true, subject })),
    ...lost.map((subject) => ({ verb: "lost", widens: false, subject })),
    ...[...shown, ...hidden, ...altered].map(lineOf),
  ];
}

const ROUTE_VERBS = { yes: "opened", no: "closed", depends: "depends" };
const ROUTE_STATES = { yes: "open", no: "closed", depends: "open in some cases" };

function lineOfRoute({ path, method, status, before, after, visitors, isForEveryone }: RouteChange, { hasSets }: ChangeReport): Line {
  const names = visitors.map((visitor) =>
    typeof visitor === "string" ? visitor : hasSets ? `${visitor.set}/${visitor.role}` : visitor.role,
  );
  const was = before === "depends" || after === "depends" ? `was ${ROUTE_STATES[before]}` : undefined;
  return {
    verb: ROUTE_VERBS[after],
    widens: RANKS.indexOf(after) > RANKS.indexOf(before),
    subject: method ? `${method} ${path}` : path,
    visitors: `for ${isForEveryone ? "everyone" : names.join(", ")}`,
    note: { added: "new route", removed: "removed from the code", changed: was }[status],
  };
}

function blocksOf(report: ChangeReport): Block[] {
  const routes = report.routes.length ? [{ lines: report.routes.map((route) => lineOfRoute(route, report)) }] : [];
  return [...routes, ...report.roles.map((role) => ({ role, lines: linesOf(role, report) }))];
}

function whatChanged({ roles, routes }: ChangeReport): string {
  const paths = new Set(routes.map(({ path }) => path)).size;
  return [roles.length && counted(roles.length, "role"), paths && counted(paths, "route")].filter(Boolean).join(" and ");
}

const asideOf = ({ set, status }: RoleChanges, { hasSets }: ChangeReport): string =>
  (hasSets ? ` in ${set}` : "") + { added: " (new role)", removed: " (removed role)", changed: "" }[status];

function accessAsText(report: ChangeReport): string[] {
  const { ref } = report;
  if (!whatChanged(report)) return [plain(`No role's access has changed since ${ref}.`)];
  const blocks = blocksOf(report).flatMap(({ role, lines }) => {
    const rows = lines.map(({ verb, widens, subject, position, visitors, note = "" }) => [
      widens ? colors.green(`  + ${verb}`) : colors.red(`  - ${verb}`),
      `${plain([position, subject, visitors].filter(Boolean).join(" "))}  ${colors.dim(note)}`.trimEnd(),
    ]);
    return [role ? colors.bold(plain(role.role)) + plain(asideOf(role, report)) : colors.bold("Routes"), ...columns(rows), ""];
  });
  return [...blocks, plain(`Access has changed for ${whatChanged(report)} since ${ref}.`)];
}

const positionOf = ({ file, line, column }: Diagnostic): string => `${file}:${line}:${column}`;

export function changesAsText(report: ChangeReport): string[] {
  const rows = report.findings.map(
    (finding) => `  ${plain(`${positionOf(finding)}: ${finding.message}`)} ${colors.dim(`[${finding.rule}]`)}`,
  );
  return [...(rows.length ? [colors.bold("New findings"), ...rows, ""] : []), ...accessAsText(report)];
}

/** GitHub refuses a comment of over 65,536 characters. */
const COMMENT_SIZE = 60_000;
const MAX_LINES_OPEN = 12;
const MAX_FINDINGS = 25;
const MAX_MESSAGE = 400;

function markdownOf({ role, lines }: Block, most: number, report: ChangeReport): string[] {
  const items = lines.slice(0, most).map(({ verb, widens, subject, position, visitors, note }) => {
    const where = position ? `at ${codeSpan(position)}` : visitors && plainText(plain(visitors));
    const parts = [widens ? "➕" : "➖", verb, codeSpan(subject), where, note && `(${note})`];
    return `- ${parts.filter(Boolean).join(" ")}`;
  });
  if (lines.length > most) items.push(`- and ${lines.length - most} more`);
  const rest = items.splice(MAX_LINES_OPEN);
  const folded = rest.length
    ? ["", `<details><summary>${lines.length - MAX_LINES_OPEN} more</summary>`, "", ...rest, "", "</details>"]
    : [];
  return ["", `#### ${role ? codeSpan(role.role) + plainText(plain(asideOf(role, report))) : "Routes"}`, "", ...items, ...folded];
}

function accessAsMarkdown(report: ChangeReport, size: number): string[] {
  const { ref } = report;
  if (!whatChanged(report)) return [`No role's access has changed since ${codeSpan(ref)}.`];
  const title = `### Access has changed for ${whatChanged(report)} since ${codeSpan(ref)}`;
  const all = blocksOf(report);
  // Every role's list is cut alike. Roles are left out only when that is not enough.
  for (let [most, count] = [1024, all.length]; ; most > 1 ? (most >>= 1) : (count >>= 1)) {
    const isCut = count < all.length || all.some(({ lines }) => lines.length > most);
    const body = all.slice(0, count).flatMap((block) => markdownOf(block, most, report));
    const comment = [title, ...body, ...(isCut ? ["", "This is cut to fit a comment. Run `rbac-lens diff` to see it all."] : [])];
    if (!count || comment.join("\n").length <= size) return comment;
  }
}

export function changesAsMarkdown(report: ChangeReport): string[] {
  const { findings } = report;
  const items = findings
    .slice(0, MAX_FINDINGS)
    .map(
      (finding) =>
        `- ${codeSpan(positionOf(finding))} ${plainText(plain(finding.message.slice(0, MAX_MESSAGE)))} (${codeSpan(finding.rule)})`,
    );
  const more = findings.length > MAX_FINDINGS ? [`- and ${findings.length - MAX_FINDINGS} more`] : [];
  const section = items.length ? ["", `### ${counted(findings.length, "new finding")}`, "", ...items, ...more] : [];
  return [...accessAsMarkdown(report, COMMENT_SIZE - section.join("\n").length), ...section];
}
