import type { MessagePort, Worker } from "node:worker_threads";
import {
  type CancellationToken,
  createMessageConnection,
  type MessageConnection,
  PortMessageReader,
  PortMessageWriter,
} from "vscode-languageserver/node";
import { type CheckerRequests, type Found, FOUND } from "./protocol.ts";

/** An idle checker gives its memory back after this long. */
const IDLE_MS = 5 * 60_000;

export interface Thread {
  port: MessagePort | Worker;
  stop(): void;
}

/** `onDeath` is for a thread that ends by itself. */
export type StartThread = (onDeath: (error: Error) => void) => Thread;

/** The worker's side of the checker. The thread starts on first use. */
export class CheckerLink {
  onFound: (found: Found) => void = () => undefined;
  /** The thread has died once, most likely for lack of memory. */
  hasFailed = false;
  private readonly startThread: StartThread;
  private readonly report: (error: unknown) => void;
  private running: { thread: Thread; connection: MessageConnection } | undefined;
  private pending = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(startThread: StartThread, report: (error: unknown) => void) {
    this.startThread = startThread;
    this.report = report;
  }

  get isRunning(): boolean {
    return !!this.running;
  }

  get isIdle(): boolean {
    return !!this.running && !this.pending;
  }

  async ask<Method extends keyof CheckerRequests>(
    method: Method,
    params: Parameters<CheckerRequests[Method]>[0],
    ...cancellation: CancellationToken[]
  ): Promise<ReturnType<CheckerRequests[Method]>> {
    clearTimeout(this.timer);
    this.pending++;
    try {
      return await (this.running ??= this.start()).connection.sendRequest(method, params, ...cancellation);
    } finally {
      if (!--this.pending) this.timer = setTimeout(() => this.stop(), IDLE_MS).unref();
    }
  }

  stop(): void {
    this.running?.connection.dispose();
    this.running?.thread.stop();
    this.running = undefined;
  }

  private start(): NonNullable<CheckerLink["running"]> {
    const thread = this.startThread((error) => {
      this.hasFailed = true;
      this.report(`Files that are not open are no longer checked. ${error.message}`);
      this.stop();
    });
    const connection = createMessageConnection(new PortMessageReader(thread.port), new PortMessageWriter(thread.port));
    connection.onNotification(FOUND, (found: Found) => this.onFound(found));
    connection.listen();
    return { thread, connection };
  }
}
