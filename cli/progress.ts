import { Worker } from "node:worker_threads";
import { onProgress } from "../engine/api/base.ts";
import { ProgressLine } from "./progress-line.ts";

/** On a terminal, shows what is being done once it has taken a second. The engine never yields, so a thread of its own draws. */
export async function withProgress<T>(task: string, work: () => T | Promise<T>): Promise<T> {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return work();
  const line = new ProgressLine();
  line.set(task);
  onProgress((current = task, done, total) => line.set(current, done, total));
  const workerData = { memory: line.memory, started: performance.timeOrigin, width: process.stderr.columns || 80 };
  // This module is bundled into dist/chunks.
  new Worker(new URL("../progress-worker.js", import.meta.url), { workerData }).on("error", () => undefined).unref();

  // Whatever is printed takes the line's place.
  const streams = [process.stdout, process.stderr].map((stream) => ({ stream, write: stream.write }));
  for (const { stream, write } of streams) stream.write = (...args: unknown[]) => line.erasedFor(() => Reflect.apply(write, stream, args));
  try {
    return await work();
  } finally {
    line.end();
    onProgress(undefined);
    for (const { stream, write } of streams) stream.write = write;
  }
}
