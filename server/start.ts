import { Worker } from "node:worker_threads";
import { type Message, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { Front } from "./front.ts";

/** The native parser recurses, and the limit on nesting assumes the stack of a main thread. */
const STACK_MB = 8;

/** The language server, on standard input and output. */
export function startServer(): void {
  const writer = new StreamMessageWriter(process.stdout);
  let written: Promise<unknown> = Promise.resolve();
  const send = (message: Message): void => void (written = writer.write(message).catch(() => process.exit(1)));

  const startWorker = (): Worker =>
    // This module is bundled into dist/chunks.
    new Worker(new URL("../server-worker.js", import.meta.url), { resourceLimits: { stackSizeMb: STACK_MB } })
      .on("error", (error) => console.error("rbac-lens failed. This is a fault of ours:", error))
      .on("exit", (status) => void written.then(() => process.exit(status)));

  const front = new Front(new StreamMessageReader(process.stdin), send, startWorker);
  // An editor that dies says no goodbye. What it sent before is decoded and answered first.
  process.stdin.on("end", () => setTimeout(() => front.take({ jsonrpc: "2.0", method: "exit" } as Message), 200));
}
