import fs from "node:fs";
import path from "node:path";
import { parse } from "jsonc-parser";
import { interleaved, medians, summary } from "../measure.js";
import { bytes, ratio, time } from "../table.js";

const WHOLE_APP_RULES = ["no-refused-action", "no-refused-link", "no-unchecked-handler"];
const PEER_RUNS = 3;

function row(work, ours, peer, most, mostMegabytes) {
  return {
    work,
    ours: time(ours) + (mostMegabytes ? `, ${bytes(ours.memory)}` : ""),
    peer: `oxlint: ${time(peer)}`,
    ratio: ratio(ours, peer),
    aim: `${most}×${mostMegabytes ? `, ${mostMegabytes} MB` : ""}`,
    isMet: ours.wall <= most * peer.wall && ours.memory <= (mostMegabytes ?? Infinity) * 1e6,
  };
}

/** For work that takes so long that it runs a fifth as often. oxlint runs several times beside each. */
async function besideLong(bench, runs, work) {
  const peers = () => summary(Array.from({ length: PEER_RUNS }, () => bench.oxlint()));
  return medians(Math.ceil(runs / 5), [work, peers]);
}

export async function checkFiles({ workbench, runs }) {
  const bench = await workbench();
  const file = path.join(bench.app.root, "rbac-lens.json");
  const config = parse(fs.readFileSync(file, "utf8"));
  for (const part of [config, ...Object.values(config.sets ?? {}).filter(({ rules }) => rules)])
    part.rules = { ...part.rules, ...Object.fromEntries(WHOLE_APP_RULES.map((rule) => [rule, "off"])) };
  const ours = () => bench.whileChanged([[file, JSON.stringify(config)]], () => bench.run(["check"], bench.emptyCache()));
  bench.oxlint();
  const both = await medians(Math.ceil(runs / 2), [ours, () => bench.oxlint()]);
  return [row("cold `check`, without the three rules that need the whole app", ...both, 3, 350)];
}

export async function check({ workbench, runs }) {
  const bench = await workbench();
  return [row("cold `check`, all default rules", ...(await besideLong(bench, runs, () => bench.runCold("check"))), 10, 700)];
}

export async function routes({ workbench, runs }) {
  const bench = await workbench();
  return [row("cold `routes`", ...(await besideLong(bench, runs, () => bench.runCold("routes"))), 10, 700)];
}

export async function checkEdited({ workbench, runs }) {
  const bench = await workbench();
  const { samples, plainSamples } = bench.app;
  bench.prime("check");
  const after = (files) => (round) => bench.whileChanged([bench.edited(files[round % files.length])], () => bench.run(["check"]));
  const [ofChecks, ofOthers, peer] = (await interleaved(runs, [after(samples), after(plainSamples), () => bench.oxlint()])).map((each) =>
    summary(each),
  );
  return [
    row("`check` after an edit to a file with checks", ofChecks, peer, 1),
    row("`check` after an edit to any other file", ofOthers, peer, 1),
  ];
}

export async function diff({ workbench, runs }) {
  const bench = await workbench();
  const { roleEdits } = bench.app;
  if (roleEdits.length < Math.ceil(runs / 5)) throw new Error("Too few grants of this app are spelled out.");
  bench.commit();
  bench.prime("check", "routes");
  const ours = (round) => bench.whileChanged([roleEdits[round]], () => bench.run(["diff", "HEAD"]));
  return [row("`diff` of a one-line change to a role, with routes", ...(await besideLong(bench, runs, ours)), 10)];
}
