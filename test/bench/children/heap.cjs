// Loaded into each thread of a server that runs with --expose-gc. Answers each message of its parent with the memory of them all.
const { BroadcastChannel, isMainThread } = process.getBuiltinModule("worker_threads");
const { setTimeout: sleep } = process.getBuiltinModule("timers/promises");

async function heapOfThread() {
  globalThis.gc();
  // Native memory is freed by finalizers, a turn later.
  await sleep(100);
  globalThis.gc();
  // Not `external`: it counts the gigabytes of address space that the parser reserves, which would hide any leak.
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const threads = new BroadcastChannel("heap");
threads.unref();
if (isMainThread) {
  let workers = 0;
  process.on("worker", (worker) => {
    workers++;
    worker.on("exit", () => workers--);
  });
  process.on("message", async () => {
    const heaps = [await heapOfThread()];
    threads.onmessage = ({ data }) => heaps.push(data);
    threads.postMessage("measure");
    while (heaps.length <= workers) await sleep(20);
    process.send({ heap: heaps.reduce((a, b) => a + b), resident: process.memoryUsage.rss() });
  });
} else {
  threads.onmessage = async ({ data }) => data === "measure" && threads.postMessage(await heapOfThread());
}
