import { PassThrough } from "node:stream";
import { Worker } from "node:worker_threads";
import { type Message, StreamMessageReader } from "vscode-languageserver/node";
import { Front } from "./front.ts";

/** The native parser recurses, and the limit on nesting assumes the stack of a main thread. */
const STACK_MB = 8;
const FAREWELL_MS = 10_000;

/** The library's writer takes two writes and a turn of the event loop for a message, which is a third of a completion's time. */
function framed(message: Message): string {
  const body = JSON.stringify(message);
  return `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
}

function explain(error: NodeJS.ErrnoException): void {
  if (!/^ERR_WORKER_(OUT_OF_MEMORY|INIT_FAILED)$/.test(error.code ?? ""))
    console.error("rbac-lens failed. This is a fault of ours:", error);
  else console.error('rbac-lens ran out of memory. Give it more, or list large files under "exclude".');
}

/** The language server, on standard input and output. */
export function startServer(): void {
  const startWorker = (): Worker =>
    // This module is bundled into dist/chunks.
    new Worker(new URL("../server-worker.js", import.meta.url), { resourceLimits: { stackSizeMb: STACK_MB } })
      .on("error", explain)
      .on("exit", (status) => process.stdout.write("", () => process.exit(status)));

  const input = process.stdin.pipe(new PassThrough(), { end: false });
  const reader = new StreamMessageReader(input);
  // Otherwise it sets a timer for each message that comes in two parts, to warn of a delay that nobody listens for.
  reader.partialMessageTimeout = 0;
  new Front(reader, (message) => process.stdout.write(framed(message)), startWorker);
  process.stdout.on("error", () => process.exit(1));
  // An editor that dies says no goodbye, so we say it, behind its last message. That one may be cut short and swallow ours.
  process.stdin.on("end", () => {
    input.write(framed({ jsonrpc: "2.0", method: "exit" } as Message));
    setTimeout(() => process.exit(1), FAREWELL_MS);
  });
}
