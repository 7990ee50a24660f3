// Loaded into a server that runs with --expose-gc. Answers each message of its parent with the memory in use.
process.on("message", () => {
  globalThis.gc();
  // Native memory is freed by finalizers, a turn later.
  setTimeout(() => {
    globalThis.gc();
    const { heapUsed, external, rss } = process.memoryUsage();
    process.send({ heap: heapUsed + external, resident: rss });
  }, 100);
});
