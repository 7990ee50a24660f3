import fs from "node:fs";
import path from "node:path";
import { childScript, medians, runNode } from "../measure.js";
import { added, duration, ratio, time } from "../table.js";

function lintBothWays(root, files, runs, scratch) {
  const list = path.join(scratch, "files.json");
  fs.writeFileSync(list, JSON.stringify(files));
  const side = (...flags) => () => {
    const run = runNode([childScript("lint.js"), list, ...flags], root);
    return { ...run, ...JSON.parse(run.stdout) };
  };
  return medians(runs, [side("ours"), side()]);
}

const wholeRuns = (work, ours, peer) => ({ work, ours: time(ours), peer: `without them: ${time(peer)}`, ratio: ratio(ours, peer, added) });

/** Two long runs differ by more than 5% on their own, so the aim is held against the time inside our code. */
export async function eslint({ app, runs, scratch }) {
  const { root, files } = await app();
  const [ours, peer] = await lintBothWays(root, files, Math.ceil(runs / 3), scratch);
  const rest = ours.wall - ours.inOurs;
  return [
    wholeRuns("ESLint on every file, with our rules", ours, peer),
    {
      work: "the time inside our plugin",
      ours: duration(ours.inOurs),
      peer: `the rest of that run: ${duration(rest)}`,
      ratio: added(ours.wall / rest),
      aim: "under 5% added",
      isMet: ours.inOurs < rest * 0.05,
    },
  ];
}

/** As a commit hook runs it. */
export async function eslintFew({ app, runs, scratch }) {
  const { root, samples } = await app();
  const [ours, peer] = await lintBothWays(root, samples.map(({ file }) => file), runs, scratch);
  return [wholeRuns(`ESLint on ${samples.length} files with checks`, ours, peer)];
}
