import { workerData } from "node:worker_threads";
import { ProgressLine } from "./progress-line.ts";

const QUIET_MS = 1000;
const FRAME_MS = 120;
const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";

const { memory, started, width } = workerData as { memory: SharedArrayBuffer; started: number; width: number };
const line = new ProgressLine(memory);
let frame = 0;

setInterval(() => {
  const elapsed = Date.now() - started;
  if (elapsed >= QUIET_MS) line.draw(SPINNER[frame++ % SPINNER.length]!, Math.floor(elapsed / 1000), width);
}, FRAME_MS);
