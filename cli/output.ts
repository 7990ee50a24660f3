import picocolors from "picocolors";
import type { Context } from "./context.ts";
import { type Mark, type Place, SIGNS } from "../engine/api/base.ts";
import { WIDTH } from "./layout.ts";

export { columns, wrapped } from "./layout.ts";

const isOff = !!process.env.NO_COLOR || process.env.TERM === "dumb";
const isForced = !["", "0", undefined].includes(process.env.FORCE_COLOR);

export const colors = picocolors.createColors(!isOff && (isForced || !!process.stdout.isTTY));

/** A user's text without the control characters that could steer a terminal. */
// eslint-disable-next-line no-control-regex -- they are what it removes
export const plain = (text: string): string => text.replace(/[\t\r\n]/g, " ").replace(/[\u0000-\u001f\u007f-\u009f]/g, "\uFFFD");

export function print(lines: string[]): void {
  if (lines.length) process.stdout.write(`${lines.join("\n")}\n`);
}

export const printJson = (value: unknown): void => print([JSON.stringify(value, null, 2)]);

const PAINTS = { yes: colors.green, disabled: colors.blue, depends: colors.yellow, no: colors.red };

export const accessMark = (mark: Mark): string => PAINTS[mark](SIGNS[mark]);

/** With its gutter, an excerpt is as wide as all else. */
const EXCERPT_WIDTH = WIDTH - 12;

/** The source line of a place, with a mark beneath it. A long line is cut around the place. */
export function excerpt(place: Place, context: Context, paint: (text: string) => string = colors.red): string[] {
  const lines = context.workspace.files.lines(place.file);
  const { line, column } = lines.position(place.start);
  const whole = lines.line(line);
  if (!whole.trim()) return [];
  const from =
    whole.length > EXCERPT_WIDTH && column > EXCERPT_WIDTH / 2 ? column - EXCERPT_WIDTH / 3 : Math.min(column - 1, whole.search(/\S/));
  const shown = whole.slice(from, from + EXCERPT_WIDTH);
  const offset = column - 1 - from;
  const marks = "^".repeat(Math.max(1, Math.min(place.end - place.start, shown.length - offset)));
  const gutter = `  ${line} │ `;
  return [colors.dim(gutter) + plain(shown), colors.dim(`${" ".repeat(gutter.length - 2)}│ `) + " ".repeat(offset) + paint(marks)];
}
