const rounded = (value) => Number(value.toPrecision(value < 10 ? 2 : 3)).toLocaleString("en-US", { maximumFractionDigits: 3 });

export function duration(ms) {
  if (ms < 0.01) return `${rounded(ms * 1e6)} ns`;
  return ms < 1000 ? `${rounded(ms)} ms` : `${(ms / 1000).toFixed(ms < 10_000 ? 2 : 0)} s`;
}

export const bytes = (count) =>
  count < 1e4 ? `${count.toLocaleString("en-US")} B` : count < 1e6 ? `${rounded(count / 1e3)} kB` : `${rounded(count / 1e6)} MB`;

/** `--cpu` sets it. */
export const shown = { cpu: false };

/** Wall time, with CPU time where that is asked for and the system tells it. */
export const time = ({ wall, cpu }) => duration(wall) + (shown.cpu && cpu ? ` (${duration(cpu)})` : "");

/** `a` over `b`, in the same times. */
export const ratio = (a, b, write = times) => write(a.wall / b.wall) + (shown.cpu && a.cpu && b.cpu ? ` (${write(a.cpu / b.cpu)})` : "");
export const times = (value) => `${rounded(value)}×`;
export const added = (value) => `${value < 1 ? "" : "+"}${((value - 1) * 100).toFixed(0)}%`;

const partsOf = ({ peer = "" }) => /^(?:(.*): )?(.*)/.exec(peer).slice(1);

function cellOf(row) {
  const [, peer] = partsOf(row);
  const head = [row.ratio && `**${row.ratio}**`, row.aim && (row.isMet ? "✓" : "✗")];
  return [...head, peer ? `${row.ours} / ${peer}` : row.ours].filter(Boolean).join(" ");
}

/** A column for each app. A row has `work` and `ours`, and may have `peer` as `name: figure`, `ratio`, and an `aim` that `isMet` or not. */
export function markdownTable(rowsByApp) {
  const head = ["work", "beside", "aim", ...rowsByApp.keys()];
  const lists = [...rowsByApp.values()];
  const body = [...new Map(lists.flat().map((row) => [row.work, row])).values()].map((row) => [
    ...[row.work, partsOf(row)[0] ?? "", row.aim ?? ""],
    ...lists.map((rows) =>
      rows
        .filter(({ work }) => work === row.work)
        .map(cellOf)
        .join(),
    ),
  ]);
  return [head, head.map(() => "---"), ...body].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
