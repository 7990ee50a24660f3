import path from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { childScript, medians, runNode } from "../measure.js";
import { peerHome, REPOSITORY } from "../peers.js";
import { bytes, ratio, time, times } from "../table.js";

export async function has({ runs }) {
  const casl = peerHome("@casl/ability");
  const compared = async (work, distinct) => {
    const side =
      (...more) =>
      () =>
        JSON.parse(runNode(["--expose-gc", childScript("rate.js"), String(distinct), ...more]).stdout);
    const [ours, peer] = await medians(runs, [side(), side(casl)]);
    if (ours.allowed !== peer.allowed) throw new Error(`We allowed ${ours.allowed} checks, and CASL ${peer.allowed}.`);
    return [ours, peer, { work, ours: time(ours), peer: `CASL: ${time(peer)}`, ratio: `${ratio(peer, ours)} the rate` }];
  };
  const [ours, peer, repeated] = await compared("`has()`, 1,000 grants, 2,000 tokens in turn", 2_000);
  const [flooded, floodedPeer, unseen] = await compared("the same, 200,000 tokens, of which it remembers none", 200_000);
  return [
    { ...repeated, aim: "3× the rate", isMet: ours.wall * 3 <= peer.wall },
    { ...unseen, aim: "0.5× the rate", isMet: flooded.wall <= floodedPeer.wall * 2 },
    {
      work: "the memory that it keeps of those",
      ours: bytes(Math.max(0, flooded.kept)),
      aim: "bounded: under 5 MB",
      isMet: flooded.kept < 5e6,
    },
  ];
}

async function gzippedSize(contents, resolveDir) {
  const { outputFiles } = await build({ stdin: { contents, resolveDir }, bundle: true, minify: true, format: "esm", write: false });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

export async function size() {
  const ours = await gzippedSize('export { compile } from "./runtime.js";', path.join(REPOSITORY, "dist"));
  const peer = await gzippedSize('export { createMongoAbility } from "@casl/ability";', peerHome("@casl/ability"));
  const work = "`rbac-lens/runtime`, minified and gzipped";
  return [{ work, ours: bytes(ours), peer: `CASL: ${bytes(peer)}`, ratio: times(ours / peer), aim: "under 1,500 B", isMet: ours < 1500 }];
}
