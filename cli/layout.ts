export const WIDTH = 120;

const GAP = "  ";
/** The last column keeps this much room, if it needs it. */
const MIN_LAST_COLUMN = 48;
const OVERFLOW_INDENT = 6;

/** Colours take no room. */
// eslint-disable-next-line no-control-regex -- a colour starts with one
const widthOf = (text: string): number => text.replace(/\u001b\[\d+m/g, "").length;

const widest = (text: string): number => Math.max(...text.split("\n").map(widthOf));

/** Breaks text at spaces and at its own line ends. A word that is too long for its place, such as a path, starts further left. */
export function wrapped(lead: string, text: string, indent = widthOf(lead), width = WIDTH): string[] {
  const lines = [lead];
  for (const [index, paragraph] of text.split("\n").entries()) {
    if (index) lines.push(" ".repeat(indent));
    for (const [, space, word] of paragraph.matchAll(/( *)([^ ]+)/g)) {
      const size = widthOf(word!);
      if (widthOf(lines.at(-1)!) + space!.length + size <= width) lines.push(lines.pop()! + space + word);
      else {
        if (!lines.at(-1)!.trim()) lines.pop();
        lines.push(" ".repeat(indent + size <= width ? indent : Math.max(0, Math.min(OVERFLOW_INDENT, width - size))) + word);
      }
    }
  }
  return lines.map((line) => line.trimEnd());
}

/** The width of each column but the last. Where the table is too wide, the widest give up their longest cells. */
function widthsOf(rows: string[][], width: number): number[] {
  const count = rows.reduce((most, row) => Math.max(most, row.length), 1);
  const sizes = Array.from({ length: count }, (_, index) => rows.map((row) => widest(row[index] ?? "")).sort((a, b) => a - b));
  const room = width - Math.min(sizes.pop()!.at(-1) ?? 0, MIN_LAST_COLUMN) - GAP.length * sizes.length;
  const widthsNow = (): number[] => sizes.map((column) => column.at(-1) ?? 0);
  for (let now = widthsNow(); now.reduce((a, b) => a + b, 0) > Math.max(0, room); now = widthsNow())
    sizes[now.indexOf(Math.max(...now))]!.pop();
  return widthsNow();
}

/**
 * Aligns cells within `width`. The last column wraps, and a cell that is too long for its column pushes the rest to a new line.
 * With `keepsRows`, a row that fits on one line stays there, at the cost of its alignment.
 */
export function columns(rows: string[][], { width = WIDTH, keepsRows = false } = {}): string[] {
  const widths = widthsOf(rows, width);
  const padded = (cells: string[]): string =>
    cells.map((cell, index) => cell + " ".repeat(Math.max(0, widths[index]! - widthOf(cell))) + GAP).join("");
  return rows.flatMap((row) => {
    const [cells, last] = [row.slice(0, -1), row.at(-1) ?? ""];
    const cut = cells.findLastIndex((cell, index) => widthOf(cell) > widths[index]!) + 1;
    if (!cut || (keepsRows && widthOf(padded(cells) + last) <= width)) return wrapped(padded(cells), last, undefined, width);
    const rest = padded(cells.map((cell, index) => (index < cut ? "" : cell)));
    const indent = Math.max(OVERFLOW_INDENT, widthOf(rest));
    const below = wrapped(rest.padStart(OVERFLOW_INDENT), last, indent, width).filter(Boolean);
    return [...wrapped("", padded(cells.slice(0, cut)), OVERFLOW_INDENT, width), ...below];
  });
}
