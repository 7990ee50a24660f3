import type { ElementChange, RoleChanges } from "../../engine/diff/changes.ts";
import { codeSpan, plainText } from "../../engine/generate/markdown.ts";
import { colors, columns, counted, plain } from "../output.ts";

export interface ChangeReport {
  ref: string;
  roles: RoleChanges[];
  hasSets: boolean;
  position(element: ElementChange): string;
}

interface Line {
  verb: string;
  /** Whether the role can do more than before, or less. */
  widens: boolean;
  subject: string;
  position?: string;
  note?: string;
}

const RANKS = ["no", "disabled", "depends", "yes"];
const VIEWS = { yes: "shown", no: "hidden", depends: "shown in some cases", disabled: "disabled" };

function linesOf({ gained, lost, shown, hidden, altered }: RoleChanges, { position }: ChangeReport): Line[] {
  const lineOf = (element: ElementChange): Line => {
    const { name, before, after, isRemoved } = element;
    const verb = before === "disabled" && after === "yes" ? "enabled" : after === "depends" ? "depends" : VIEWS[after];
    const isPlain = verb === "enabled" || [before, after].every((view) => view === "yes" || view === "no") || (before === "yes" && after === "disabled");
    const note = isRemoved ? "removed from the code" : isPlain ? undefined : `was ${VIEWS[before]}`;
    return { verb, widens: RANKS.indexOf(after) > RANKS.indexOf(before), subject: `<${name}>`, position: position(element), note };
  };
  return [
    ...gained.map((subject) => ({ verb: "gained", widens: true, subject })),
    ...lost.map((subject) => ({ verb: "lost", widens: false, subject })),
    ...[...shown, ...hidden, ...altered].map(lineOf),
  ];
}

const asideOf = ({ set, status }: RoleChanges, { hasSets }: ChangeReport): string =>
  (hasSets ? ` in ${set}` : "") + { added: " (new role)", removed: " (removed role)", changed: "" }[status];

export function changesAsText(report: ChangeReport): string[] {
  const { ref, roles } = report;
  if (!roles.length) return [plain(`No role's access has changed since ${ref}.`)];
  const blocks = roles.flatMap((role) => {
    const rows = linesOf(role, report).map(({ verb, widens, subject, position, note = "" }) => [
      widens ? colors.green(`  + ${verb}`) : colors.red(`  - ${verb}`),
      `${plain(position ? `${position} ${subject}` : subject)}  ${colors.dim(note)}`.trimEnd(),
    ]);
    return [colors.bold(plain(role.role)) + plain(asideOf(role, report)), ...columns(rows), ""];
  });
  return [...blocks, plain(`Access has changed for ${counted(roles.length, "role")} since ${ref}.`)];
}

/** GitHub refuses a comment of over 65,536 characters. */
const COMMENT_SIZE = 60_000;
const MAX_LINES_OPEN = 12;

function markdownOf(role: RoleChanges, lines: Line[], most: number, report: ChangeReport): string[] {
  const items = lines.slice(0, most).map(({ verb, widens, subject, position, note }) => {
    const parts = [widens ? "➕" : "➖", verb, codeSpan(subject), position && `at ${codeSpan(position)}`, note && `(${note})`];
    return `- ${parts.filter(Boolean).join(" ")}`;
  });
  if (lines.length > most) items.push(`- and ${lines.length - most} more`);
  const rest = items.splice(MAX_LINES_OPEN);
  const folded = rest.length ? ["", `<details><summary>${lines.length - MAX_LINES_OPEN} more</summary>`, "", ...rest, "", "</details>"] : [];
  return ["", `#### ${codeSpan(role.role)}${plainText(plain(asideOf(role, report)))}`, "", ...items, ...folded];
}

export function changesAsMarkdown(report: ChangeReport): string[] {
  const { ref, roles } = report;
  if (!roles.length) return [`No role's access has changed since ${codeSpan(ref)}.`];
  const title = `### Access has changed for ${counted(roles.length, "role")} since ${codeSpan(ref)}`;
  const all = roles.map((role) => ({ role, lines: linesOf(role, report) }));
  // Every role's list is cut alike. Roles are left out only when that is not enough.
  for (let [most, count] = [1024, all.length]; ; most > 1 ? (most >>= 1) : (count >>= 1)) {
    const isCut = count < all.length || all.some(({ lines }) => lines.length > most);
    const body = all.slice(0, count).flatMap(({ role, lines }) => markdownOf(role, lines, most, report));
    const comment = [title, ...body, ...(isCut ? ["", "This is cut to fit a comment. Run `rbac-lens diff` to see it all."] : [])];
    if (!count || comment.join("\n").length <= COMMENT_SIZE) return comment;
  }
}
