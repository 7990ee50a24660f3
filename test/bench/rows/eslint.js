import fs from "node:fs";
import path from "node:path";
import { childScript, medians, runNode } from "../measure.js";
import { added, ratio, time } from "../table.js";

/** Each round lints files that have just been edited, and our plugin has the cache of the files as they were. */
function lintBothWays(bench, files, edited, runs) {
  const list = path.join(bench.scratch, "files.json");
  fs.writeFileSync(list, JSON.stringify(files));
  const lint = (...flags) => {
    const run = runNode([childScript("lint.js"), list, ...flags], bench.app.root, { RBAC_LENS_CACHE: bench.cache });
    return { ...run, ...JSON.parse(run.stdout) };
  };
  const side =
    (...flags) =>
    () =>
      bench.whileChanged(
        edited.map((sample) => bench.edited(sample)),
        () => lint(...flags),
      );
  lint("ours");
  return medians(runs, [side("ours"), side()]);
}

const wholeRuns = (work, ours, peer) => ({ work, ours: time(ours), peer: `without them: ${time(peer)}`, ratio: ratio(ours, peer, added) });

/** Two long runs differ by more than 5% on their own, so the aim is held against the time inside our code. */
export async function eslint({ workbench, runs }) {
  const bench = await workbench();
  const [ours, peer] = await lintBothWays(bench, bench.app.files, [], Math.ceil(runs / 3));
  const inside = { wall: ours.ourWall };
  const rest = { wall: ours.wall - inside.wall };
  return [
    wholeRuns("ESLint on every file, with our rules", ours, peer),
    {
      work: "the time inside our plugin",
      ours: time(inside),
      peer: `the rest of that run: ${time(rest)}`,
      ratio: ratio(ours, rest, added),
      aim: "under 5% added",
      isMet: inside.wall < rest.wall * 0.05,
    },
  ];
}

/** As a commit hook runs it. */
export async function eslintFew({ workbench, runs }) {
  const bench = await workbench();
  const { samples } = bench.app;
  const [ours, peer] = await lintBothWays(
    bench,
    samples.map(({ file }) => file),
    samples,
    runs,
  );
  return [
    { ...wholeRuns(`ESLint on ${samples.length} edited files with checks`, ours, peer), aim: "+25%", isMet: ours.wall <= peer.wall * 1.25 },
  ];
}
