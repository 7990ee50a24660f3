import type { ElementChange, RoleChanges, RouteChange, Shortfall } from "../../engine/api/diff.ts";
import { codeSpan, plainText } from "../../engine/api/generate.ts";
import { compareText, counted, groupBy, quote, someOf } from "../../engine/api/base.ts";
import { colors, columns, plain, wrapped } from "../output.ts";
import type { Diagnostic } from "./diagnostic.ts";

export interface ChangeReport {
  ref: string;
  roles: RoleChanges[];
  routes: RouteChange[];
  /** Those that the change brings. */
  findings: Diagnostic[];
  /** The files that were not compared in full. */
  partial: { file: string; omitted: Shortfall }[];
  hasSets: boolean;
  position(element: ElementChange): string;
}

interface Line {
  verb: string;
  /** Whether the role can do more than before, or less. */
  widens: boolean;
  subject: string;
  /** For an element: what users call it and the controls in it, and where they see it. */
  labels?: string[];
  pages?: string;
  position?: string;
  otherPlaces?: number;
  /** For whom a route has changed. */
  visitors?: string;
  note?: string;
}

/** The lines of one role, or without a role those of the pages or the endpoints. */
interface Block {
  title?: string;
  role?: RoleChanges;
  lines: Line[];
}

const RANKS = ["no", "disabled", "depends", "yes"];
const VIEWS = { yes: "shown", no: "hidden", depends: "shown in some cases", disabled: "disabled" };
const USES = { ...VIEWS, yes: "enabled", depends: "enabled in some cases" };

function linesOf({ gained, lost, shown, hidden, altered }: RoleChanges, { position }: ChangeReport): Line[] {
  const lineOf = (element: ElementChange): Line => {
    const { name, labels, description, before, after, isRemoved, isAboutUse } = element;
    const views = isAboutUse ? USES : VIEWS;
    const verb = before === "disabled" && after === "yes" ? "enabled" : after === "depends" ? "depends" : views[after];
    const isPlain =
      (verb === "enabled" && before === "disabled") ||
      [before, after].every((view) => view === "yes" || view === "no") ||
      (before === "yes" && after === "disabled");
    const note = isRemoved ? "removed from the code" : isPlain ? undefined : `was ${views[before]}`;
    const [widens, pages] = [RANKS.indexOf(after) > RANKS.indexOf(before), someOf(element.pages, 1)];
    return { verb, widens, subject: description ?? `<${name}>`, labels, pages, position: position(element), note };
  };
  // The tag of a component and the button within it read alike.
  const alike = groupBy([...shown, ...hidden, ...altered].map(lineOf), (line) =>
    line.labels!.length ? JSON.stringify({ ...line, subject: "", position: "" }) : line,
  );
  const elements = [...alike.values()].map((lines) => ({ ...lines.at(-1)!, otherPlaces: lines.length - 1 }));
  return [
    ...gained.map((subject) => ({ verb: "gained", widens: true, subject })),
    ...lost.map((subject) => ({ verb: "lost", widens: false, subject })),
    ...elements.sort((a, b) => compareText(a.pages!, b.pages!)),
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
  const routes = Object.entries({ page: "Pages", endpoint: "Endpoints" }).flatMap(([kind, title]) => {
    const lines = report.routes.filter((route) => route.kind === kind).map((route) => lineOfRoute(route, report));
    return lines.length ? { title, lines } : [];
  });
  return [...routes, ...report.roles.map((role) => ({ role, lines: linesOf(role, report) }))];
}

function whatChanged({ roles, routes }: ChangeReport): string {
  const paths = new Set(routes.map(({ path }) => path)).size;
  return [roles.length && counted(roles.length, "role"), paths && counted(paths, "route")].filter(Boolean).join(" and ");
}

const asideOf = ({ set, status }: RoleChanges, { hasSets }: ChangeReport): string =>
  (hasSets ? ` in ${set}` : "") + { added: " (new role)", removed: " (removed role)", changed: "" }[status];

const SHORTFALLS: Record<Shortfall, string> = {
  insides: "only by their tags in other files",
  "render sites": "without the places that render them",
};

/** A sentence for each way in which files were not compared in full. */
const caveatsOf = ({ partial }: ChangeReport, written: (file: string) => string): string[] =>
  Object.entries(SHORTFALLS).flatMap(([kind, words]) => {
    const files = partial.filter(({ omitted }) => omitted === kind).map(({ file }) => written(file.replace(/.*\/(?!index\.)/, "")));
    return files.length ? `To save time, the components of ${counted(files.length, "file")} were compared ${words}: ${someOf(files)}.` : [];
  });

const andMore = (places = 0): string => (places ? ` and ${places} more` : "");

const nothingFound = ({ partial }: ChangeReport): string =>
  partial.length ? "No change of access was found" : "No role's access has changed";

function textOf({ subject, labels = [], position, otherPlaces, visitors, note = "" }: Line): string {
  const name = plain(labels.length ? someOf(labels.map(quote), 2) : subject);
  const words = position
    ? `${name}  ${colors.dim(plain(position) + andMore(otherPlaces))}`
    : [name, visitors && plain(visitors)].filter(Boolean).join(" ");
  return `${words}  ${colors.dim(note)}`.trimEnd();
}

function accessAsText(report: ChangeReport): string[] {
  const { ref } = report;
  const caveats = caveatsOf(report, plain).flatMap((caveat) => wrapped("", caveat));
  if (!whatChanged(report)) return [plain(`${nothingFound(report)} since ${ref}.`), ...caveats];
  const blocks = blocksOf(report).flatMap(({ title, role, lines }) => {
    const body = [...groupBy(lines, ({ pages }) => pages || "")].flatMap(([pages, own]) => {
      const indent = pages ? "    " : "  ";
      const rows = own.map((line) => [
        indent + (line.widens ? colors.green(`+ ${line.verb}`) : colors.red(`- ${line.verb}`)),
        textOf(line),
      ]);
      return [...(pages ? wrapped("  on ", plain(pages)) : []), ...columns(rows)];
    });
    return [role ? colors.bold(plain(role.role)) + plain(asideOf(role, report)) : colors.bold(title), ...body, ""];
  });
  return [...blocks, plain(`Access has changed for ${whatChanged(report)} since ${ref}.`), ...caveats];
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

function markdownOf({ title, role, lines }: Block, most: number, report: ChangeReport): string[] {
  const items = lines.slice(0, most).map(({ verb, widens, subject, labels = [], pages, position, otherPlaces, visitors, note }) => {
    const what = labels.length ? someOf(labels.map(codeSpan)) : codeSpan(subject);
    const where = position ? `at ${codeSpan(position)}${andMore(otherPlaces)}` : visitors && plainText(plain(visitors));
    const parts = [widens ? "➕" : "➖", verb, what, pages && `on ${codeSpan(pages)}`, where, note && `(${note})`];
    return `- ${parts.filter(Boolean).join(" ")}`;
  });
  if (lines.length > most) items.push(`- and ${lines.length - most} more`);
  const rest = items.splice(MAX_LINES_OPEN);
  const folded = rest.length
    ? ["", `<details><summary>${lines.length - MAX_LINES_OPEN} more</summary>`, "", ...rest, "", "</details>"]
    : [];
  return ["", `#### ${role ? codeSpan(role.role) + plainText(plain(asideOf(role, report))) : title}`, "", ...items, ...folded];
}

function accessAsMarkdown(report: ChangeReport, size: number): string[] {
  const { ref } = report;
  if (!whatChanged(report)) return [`${nothingFound(report)} since ${codeSpan(ref)}.`];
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
  const caveats = caveatsOf(report, codeSpan).flatMap((caveat) => ["", caveat]);
  const section = [...caveats, ...(items.length ? ["", `### ${counted(findings.length, "new finding")}`, "", ...items, ...more] : [])];
  return [...accessAsMarkdown(report, COMMENT_SIZE - section.join("\n").length), ...section];
}
