import { spawnSync } from "node:child_process";
import path from "node:path";

export const childScript = (name) => path.join(import.meta.dirname, "children", name);

export function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (sorted.length - 1) * share;
  return (sorted[Math.floor(at)] + sorted[Math.ceil(at)]) / 2;
}

/** For each number that the samples hold, its median or another quantile. */
export function summary(samples, share = 0.5) {
  const keys = Object.keys(samples[0]).filter((key) => typeof samples[0][key] === "number");
  return Object.fromEntries(
    keys.map((key) => [
      key,
      quantile(
        samples.map((sample) => sample[key]),
        share,
      ),
    ]),
  );
}

/** Runs the sides in turn, a different one first in each round, so that a busy machine slows all alike. Returns each side's samples. */
export async function interleaved(rounds, sides) {
  const samples = sides.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < sides.length; turn++) {
      const side = (round + turn) % sides.length;
      samples[side].push(await sides[side](round));
    }
  }
  return samples;
}

export const medians = async (rounds, sides) => (await interleaved(rounds, sides)).map((samples) => summary(samples));

/** One run of Node: wall and CPU milliseconds, peak bytes and output. Status 1 is a linter's way to report findings. */
export function runNode(args, cwd, env) {
  const started = performance.now();
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8", maxBuffer: 1 << 30, stdio: ["ignore", "pipe", "pipe", "pipe"] };
  const { status, signal, error, output } = spawnSync(process.execPath, ["--require", childScript("usage.cjs"), ...args], options);
  const wall = performance.now() - started;
  if (error) throw error;
  const [, stdout, stderr, usage] = output;
  if (signal || status > 1 || !stdout) throw new Error(`${args.slice(0, 3).join(" ")} ended with ${signal ?? status}: ${stderr || stdout}`);
  return { wall, ...JSON.parse(usage), stdout };
}
