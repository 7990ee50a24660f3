import { setImmediate as nextTurn } from "node:timers/promises";

/** Quiet time after a change before the work starts. It outlasts the gap between keystrokes, whose findings would be stale at once. */
const PAUSE_MS = 250;
/** How long the work may keep a request waiting, beyond the file at hand. */
const SLICE_MS = 5;

/** Runs steps for one slice of time. Returns whether there are more. */
export function runSlice(step: () => boolean): boolean {
  const until = performance.now() + SLICE_MS;
  do if (!step()) return false;
  while (performance.now() < until);
  return true;
}

/** Work that nobody waits for. It yields between steps, and starts afresh after each change. */
export class Background {
  /** In order. */
  readonly jobs: (() => Iterable<unknown>)[] = [];
  private readonly report: (error: unknown) => void;
  private readonly onRestart: () => void;
  private timer: NodeJS.Timeout | undefined;
  private run = 0;
  private waiting: (() => void)[] | undefined;

  constructor(report: (error: unknown) => void, onRestart: () => void) {
    this.onRestart = onRestart;
    this.report = report;
  }

  get isPaused(): boolean {
    return !!this.timer;
  }

  restart(): void {
    this.onRestart();
    this.stop();
    this.waiting ??= [];
    this.timer = setTimeout(() => void this.work(), PAUSE_MS);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.run++;
  }

  /** Skips the pause, and resolves when all is done. */
  finish(): Promise<void> {
    if (this.timer) void this.work();
    return new Promise((resolve) => (this.waiting ? this.waiting.push(resolve) : resolve()));
  }

  private async work(): Promise<void> {
    this.stop();
    const { run } = this;
    for (const job of this.jobs) {
      try {
        const steps = job()[Symbol.iterator]();
        while (run === this.run && runSlice(() => !steps.next().done)) await nextTurn();
      } catch (error) {
        this.report(error);
      }
      if (run !== this.run) return;
    }
    for (const resolve of this.waiting ?? []) resolve();
    this.waiting = undefined;
  }
}
