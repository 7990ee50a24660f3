import { groupBy } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { counted, someOf } from "../../base/wording.ts";
import type { Markup } from "./markup.ts";

export interface RoleLine {
  role: string;
  mark: keyof typeof MARKS;
  /** Already written in the markup. */
  because: string;
  /** The same without its links, where those differ from role to role. */
  reason?: string;
  /** Where the role's name links to. */
  place?: Place;
}

const MARKS = { yes: "✓", disabled: "◐", depends: "?", no: "✗" };
const MAX_NAMES = 6;
const MAX_REASONS = 4;

function groupsOf(rows: RoleLine[], keyOf: (row: RoleLine) => string): RoleLine[][] {
  const groups = groupBy(rows, keyOf);
  return [...groups.values()];
}

/** A line for each answer. Roles with the same reason stand together, and those that do not fit are counted. */
export function roleLines(rows: RoleLine[], markup: Markup): string {
  const nameOf = ({ role, place }: RoleLine): string => (place ? markup.link(markup.strong(role), place) : markup.strong(role));
  const lines = Object.entries(MARKS).flatMap(([mark, sign]) => {
    const marked = rows.filter((row) => row.mark === mark);
    const linked = groupsOf(marked, ({ because }) => because);
    const groups = linked.length > MAX_REASONS + 1 ? groupsOf(marked, ({ because, reason }) => reason ?? because) : linked;
    const shown = groups.length > MAX_REASONS + 1 ? MAX_REASONS : groups.length;
    const parts = groups.slice(0, shown).map((roles) => {
      const { because } = roles[0]!;
      const reason = roles.length > 1 ? because.replace(/^has\b/, "have").replace(/^(lack|hold)s\b/, "$1") : because;
      return `${someOf(roles.map(nameOf), MAX_NAMES)} ${reason}`.trim();
    });
    const rest = groups.slice(shown).flat().length;
    return parts.length ? `${sign} ${[...parts, ...(rest ? [counted(rest, "more role")] : [])].join(" · ")}` : [];
  });
  return markup.lines(lines);
}
