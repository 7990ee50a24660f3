const rounded = (value) => Number(value.toPrecision(value < 10 ? 2 : 3)).toLocaleString("en-US", { maximumFractionDigits: 3 });

export function duration(ms) {
  if (ms < 0.01) return `${rounded(ms * 1e6)} ns`;
  return ms < 1000 ? `${rounded(ms)} ms` : `${(ms / 1000).toFixed(2)} s`;
}

export const bytes = (count) =>
  count < 1e4 ? `${count.toLocaleString("en-US")} B` : count < 1e6 ? `${rounded(count / 1e3)} kB` : `${rounded(count / 1e6)} MB`;

/** Wall time, with CPU time where the system tells it. */
export const time = ({ wall, cpu }) => duration(wall) + (cpu ? ` (${duration(cpu)})` : "");

/** `a` over `b`, in wall time and in CPU time. */
export const ratio = (a, b, write = times) => write(a.wall / b.wall) + (a.cpu && b.cpu ? ` (${write(a.cpu / b.cpu)})` : "");
export const times = (value) => `${rounded(value)}×`;
export const added = (value) => `${value < 1 ? "" : "+"}${((value - 1) * 100).toFixed(1)}%`;

/** A row has `work` and `ours`, and may have `peer`, `ratio`, and an `aim` that `isMet` or not. */
export function markdownTable(rows) {
  const head = ["work", "rbac-lens (CPU)", "beside it (CPU)", "ratio (CPU)", "aim", "met"];
  const body = rows.map(({ work, ours, peer = "", ratio = "", aim = "", isMet }) => [
    work,
    ours,
    peer,
    ratio,
    aim,
    aim && (isMet ? "yes" : "no"),
  ]);
  return [head, head.map(() => "---"), ...body].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
