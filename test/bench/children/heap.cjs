// Loaded into both threads of a server that runs with --expose-gc. Answers each message of its parent with the memory in use.
const { BroadcastChannel, isMainThread } = process.getBuiltinModule("node:worker_threads");

async function heap() {
  globalThis.gc();
  // Native memory is freed by finalizers, a turn later.
  await new Promise((resolve) => setTimeout(resolve, 100));
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

const threads = new BroadcastChannel("heap");
if (isMainThread) {
  process.on("message", () => threads.postMessage("measure"));
  threads.onmessage = async ({ data: ofWorker }) => process.send({ heap: ofWorker + (await heap()), resident: process.memoryUsage.rss() });
} else threads.onmessage = async () => threads.postMessage(await heap());
