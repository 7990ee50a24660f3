import { availableParallelism } from "node:os";
import { getHeapStatistics } from "node:v8";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { ImportEntry } from "./summary.ts";

/** Set by the build, which puts the threads' program beside its chunks. */
declare const IS_BUILT: true | undefined;

/** A thread takes as long to start as some two hundred files take to read. */
const FILES_PER_THREAD = 400;
const MAX_THREADS = 7;
/** As the main thread's, which the limit on nesting assumes. */
const STACK_MB = 8;
const AMPLE_HEAP = 1_500 * 2 ** 20;

export interface Job {
  files: string[];
  /** For each file, whether some thread has taken it. */
  taken: Int32Array;
  port: MessagePort;
}

/** `digest` is that of the text which the thread read. */
export type Found = [file: string, digest: string, imports: ImportEntry[]];

const isShortOfMemory = (): boolean => getHeapStatistics().heap_size_limit < AMPLE_HEAP || !!process.env.RBAC_LENS_SUPERVISED;

/** Has the other cores read scripts from disk and list their imports. Nobody waits for them: what is not there in time is done as usual. */
export class ReadAhead {
  private readonly positions: Map<string, number>;
  private readonly taken: Int32Array;
  private readonly ports: MessagePort[] = [];
  private readonly found = new Map<string, Found>();

  /** `files` are in the order in which they will be asked for. The threads start at the other end. */
  constructor(files: string[]) {
    this.positions = new Map(files.map((file, at) => [file, at]));
    this.taken = new Int32Array(new SharedArrayBuffer(files.length * 4));
    const count = Math.min(availableParallelism() - 1, Math.floor(files.length / FILES_PER_THREAD), MAX_THREADS);
    try {
      while (this.ports.length < count && typeof IS_BUILT !== "undefined" && !isShortOfMemory()) this.start(files);
    } catch {
      // The system, or Node's permissions, allow no more threads.
    }
  }

  importsOf(file: string, digest: () => string): ImportEntry[] | undefined {
    const position = this.positions.get(file);
    if (position === undefined || !Atomics.exchange(this.taken, position, 1)) return undefined;
    for (const port of this.found.has(file) ? [] : this.ports)
      for (let next; (next = receiveMessageOnPort(port));)
        for (const found of JSON.parse(next.message) as Found[]) this.found.set(found[0], found);
    const found = this.found.get(file);
    this.found.delete(file);
    return found?.[1] === digest() ? found[2] : undefined;
  }

  private start(files: string[]): void {
    const { port1, port2: port } = new MessageChannel();
    const workerData: Job = { files, taken: this.taken, port };
    const options = { workerData, transferList: [port], execArgv: [], resourceLimits: { stackSizeMb: STACK_MB } };
    new Worker(new URL("../read-ahead.js", import.meta.url), options).on("error", () => {}).unref();
    this.ports.push(port1);
  }
}
