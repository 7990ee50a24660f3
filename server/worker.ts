import { parentPort, resourceLimits, Worker } from "node:worker_threads";
import { serve } from "./server.ts";

void serve(parentPort!, (onDeath) => {
  const { stackSizeMb } = resourceLimits;
  const port = new Worker(new URL("./server-checker.js", import.meta.url), { resourceLimits: { stackSizeMb } }).on("error", onDeath);
  return { port, stop: () => void port.terminate() };
});
