import fs from "node:fs";
import path from "node:path";
import { childScript, medians, runNode } from "../measure.js";
import { added, ratio, time } from "../table.js";

function lintBothWays(root, files, runs, scratch) {
  const list = path.join(scratch, "files.json");
  fs.writeFileSync(list, JSON.stringify(files));
  const side =
    (...flags) =>
    () => {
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
export async function eslintFew({ app, runs, scratch }) {
  const { root, samples } = await app();
  const [ours, peer] = await lintBothWays(
    root,
    samples.map(({ file }) => file),
    runs,
    scratch,
  );
  return [wholeRuns(`ESLint on ${samples.length} files with checks`, ours, peer)];
}
