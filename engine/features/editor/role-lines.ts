import { groupBy } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { counted, someOf } from "../../base/wording.ts";
import { type Audience, byMark, isEveryRole, type Marked, type Reasoned } from "../explain/audience.ts";
import type { Markup } from "../explain/markup.ts";
import { doubtPhrase, keyOfDoubt, type Subject } from "../explain/doubts.ts";
import type { Shown } from "../../analysis/guards/answer.ts";

export interface RoleLine extends Marked {
  /** Already written in the markup. */
  because(isPlural: boolean): string;
  /** The same without its links, where those differ from role to role. */
  reason?: string;
  /** Where the role's name links to. */
  place?: Place;
}

const MAX_NAMES = 6;
const MAX_REASONS = 4;

/** Some of the roles in `all`. */
export function namesOf(rows: (Marked & { place?: Place })[], all: Marked[], markup: Markup): string {
  if (isEveryRole(rows, all)) return markup.strong("every role");
  const names = rows.map(({ role, place }) => (place ? markup.link(markup.strong(role), place) : markup.strong(role)));
  return someOf(names, MAX_NAMES);
}

/** The definite answers of one set, in a line. Empty when it has none. */
export function verdictLine({ set, rows }: Audience<Marked>, refusal: string, markup: Markup): string {
  const leads = { yes: "", disabled: "disabled for ", no: `${refusal} ` };
  const parts = byMark(rows).flatMap(([mark, some]) =>
    mark === "depends" ? [] : `${markup.sign(mark)} ${leads[mark]}${namesOf(some, rows, markup)}`,
  );
  return parts.length ? `${parts.join(" · ")}${set === undefined ? "" : ` (${markup.text(set)})`}` : "";
}

/** A line for each doubt, with the roles that share it. */
export function doubtLines(guard: Shown, audiences: Audience<Reasoned>[], verb: Subject["verb"], markup: Markup): string[] {
  const all = audiences.flatMap(({ rows }) => rows);
  const doubted = all.filter(({ mark }) => mark === "depends");
  return [...groupBy(doubted, ({ reasons }) => keyOfDoubt(reasons, guard)).values()].map((rows) => {
    const parts = audiences.flatMap(({ set, rows: whole }) => {
      const own = whole.filter((row) => rows.includes(row));
      // A lone set is named by its verdict, if it has one.
      const isNamed = set !== undefined && (audiences.length > 1 || whole.every(({ mark }) => mark === "depends"));
      return own.length ? `${namesOf(own, whole, markup)}${isNamed ? ` in ${markup.text(set)}` : ""}` : [];
    });
    const subject = {
      isPlural:
        parts.length > 1 || (rows.length > 1 && !audiences.some((one) => isEveryRole(rows, one.rows) && one.rows.includes(rows[0]!))),
      verb,
      isBesideOthers: all.some(({ mark }) => mark === "yes"),
    };
    return `${markup.sign("depends")} ${parts.join(" and ")} ${doubtPhrase(rows[0]!.reasons, guard, subject, markup)}`;
  });
}

/** A line for each answer. Roles with the same reason stand together, and those that do not fit are counted. */
export function roleLines(rows: RoleLine[], markup: Markup): string {
  const lines = byMark(rows).map(([mark, marked]) => {
    const linked = [...groupBy(marked, ({ because }) => because(false)).values()];
    const groups = linked.length > MAX_REASONS + 1 ? [...groupBy(marked, (row) => row.reason ?? row.because(false)).values()] : linked;
    const shown = groups.length > MAX_REASONS + 1 ? MAX_REASONS : groups.length;
    const parts = groups.slice(0, shown).map((roles) => `${namesOf(roles, [], markup)} ${roles[0]!.because(roles.length > 1)}`.trim());
    const rest = groups.slice(shown).flat().length;
    return `${markup.sign(mark)} ${[...parts, ...(rest ? [counted(rest, "more role")] : [])].join(" · ")}`;
  });
  return markup.lines(lines);
}
