import fs from "node:fs";
import path from "node:path";
import { medians, runNode } from "../measure.js";
import { BIN, oxlintScript } from "../peers.js";
import { bytes, ratio, time, times } from "../table.js";

export async function check({ app: surveyed, runs, scratch }) {
  const { root, files } = await surveyed();
  // An empty config gives oxlint its default rules, whatever the app has set up.
  const config = path.join(scratch, "oxlintrc.json");
  fs.writeFileSync(config, "{}");
  const names = files.map((file) => path.relative(root, file));
  const oxlint = [
    oxlintScript(),
    "--config",
    config,
    "--disable-nested-config",
    "--no-ignore",
    "--format",
    "default",
    "--silent",
    ...names,
  ];
  const sides = [() => runNode([BIN, "check"], root), () => runNode(oxlint, root)];
  const [, warmUp] = sides.map((side) => side());
  if (!warmUp.stdout.includes(` ${files.length} files`)) console.error(`oxlint did not take all ${files.length} files: ${warmUp.stdout}`);

  const [ours, peer] = await medians(runs, sides);
  return [
    {
      work: "cold `check`",
      ours: time(ours),
      peer: `oxlint: ${time(peer)}`,
      ratio: ratio(ours, peer),
      aim: "at most 1.5×",
      isMet: ours.wall <= 1.5 * peer.wall,
    },
    {
      work: "its peak memory",
      ours: bytes(ours.memory),
      peer: `oxlint: ${bytes(peer.memory)}`,
      ratio: times(ours.memory / peer.memory),
      aim: "at most 300 MB",
      isMet: ours.memory <= 300e6,
    },
  ];
}
