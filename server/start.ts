import { Worker } from "node:worker_threads";
import { type Message, StreamMessageReader } from "vscode-languageserver/node";
import { Front } from "./front.ts";

/** The native parser recurses, and the limit on nesting assumes the stack of a main thread. */
const STACK_MB = 8;

/** The library's writer takes two writes and a turn of the event loop for a message, which is a third of a completion's time. */
function send(message: Message): void {
  const body = JSON.stringify(message);
  process.stdout.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
}

/** The language server, on standard input and output. */
export function startServer(): void {
  const startWorker = (): Worker =>
    // This module is bundled into dist/chunks.
    new Worker(new URL("../server-worker.js", import.meta.url), { resourceLimits: { stackSizeMb: STACK_MB } })
      .on("error", (error) => console.error("rbac-lens failed. This is a fault of ours:", error))
      .on("exit", (status) => process.stdout.write("", () => process.exit(status)));

  const front = new Front(new StreamMessageReader(process.stdin), send, startWorker);
  process.stdout.on("error", () => process.exit(1));
  // An editor that dies says no goodbye. What it sent before is decoded and answered first.
  process.stdin.on("end", () => setTimeout(() => front.take({ jsonrpc: "2.0", method: "exit" } as Message), 200));
}
