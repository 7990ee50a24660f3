import { type Audience, byMark, isEveryRole, type Marked, type Markup } from "../../engine/api/answers.ts";
import { groupBy } from "../../engine/api/base.ts";
import type { Context } from "../context.ts";
import { accessMark, colors, columns, plain } from "../output.ts";

export const terminalMarkup = (context: Context): Markup => ({
  text: plain,
  strong: (text) => colors.bold(plain(text)),
  code: (text) => colors.cyan(plain(text)),
  link: (written) => written,
  place: (place) => colors.dim(plain(context.label(place))),
  sign: accessMark,
  lines: (lines) => lines.join("\n"),
});

export interface Wording<Row> {
  /** Roles of one answer share a line where this is equal too. */
  keyOf(row: Row): string;
  because(row: Row, isPlural: boolean): string;
}

/** A line for the roles that share an answer and its reason. `above` are further rows of the same table. */
export function audienceLines<Row extends Marked>(audiences: Audience<Row>[], wording: Wording<Row>, above: string[][] = []): string[] {
  const table = audiences.flatMap(({ set, rows }) =>
    byMark(rows).flatMap(([mark, marked]) =>
      [...groupBy(marked, wording.keyOf).values()].map((some) => {
        const isAll = isEveryRole(some, rows);
        const names = isAll ? ["every role"] : [...new Set(some.map(({ role }) => role))];
        const inSet = set === undefined ? "" : colors.dim(plain(` in ${set}`));
        return [`  ${accessMark(mark)} ${colors.bold(plain(names.join(", ")))}${inSet}`, wording.because(some[0]!, names.length > 1)];
      }),
    ),
  );
  return columns([...above, ...table]);
}
