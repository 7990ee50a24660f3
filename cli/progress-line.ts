import fs from "node:fs";

const MAX_TASK = 100;
const [LOCK, IS_SHOWN, DONE, TOTAL, TASK_LENGTH, CELLS] = [0, 1, 2, 3, 4, 5];
const ERASE = "\r\u001b[K";

/** The line that shows progress on standard error. Two threads share it: one says what is being done, and the other draws. */
export class ProgressLine {
  readonly memory: SharedArrayBuffer;
  private readonly cells: Int32Array;
  private readonly task: Uint16Array;
  private lastTask = "";

  constructor(memory = new SharedArrayBuffer(CELLS * 4 + MAX_TASK * 2)) {
    this.memory = memory;
    this.cells = new Int32Array(memory, 0, CELLS);
    this.task = new Uint16Array(memory, CELLS * 4);
  }

  set(task: string, done = 0, total = 0): void {
    this.locked(() => {
      if (task !== this.lastTask) this.task.set(Array.from({ length: MAX_TASK }, (_, index) => task.charCodeAt(index)));
      this.lastTask = task;
      this.cells.set([done, total, Math.min(task.length, MAX_TASK)], DONE);
    });
  }

  /** Nothing is drawn while there is no task. A line that filled the terminal's width could not be erased. */
  draw(spinner: string, seconds: number, width: number): void {
    this.locked(() => {
      const { cells } = this;
      if (!cells[TASK_LENGTH]) return;
      const task = String.fromCharCode(...this.task.subarray(0, cells[TASK_LENGTH]));
      const count = cells[TOTAL]! > 1 ? `: ${cells[DONE]} of ${cells[TOTAL]}` : "";
      this.write(`${spinner} ${task}${count} (${seconds} s)`.slice(0, width - 1));
    });
  }

  /** Takes the line away for as long as something else is printed. */
  erasedFor<T>(work: () => T): T {
    return this.locked(() => {
      if (this.cells[IS_SHOWN]) this.write("");
      return work();
    });
  }

  end(): void {
    this.set("");
    this.erasedFor(() => undefined);
  }

  private write(text: string): void {
    try {
      fs.writeSync(2, ERASE + text);
      this.cells[IS_SHOWN] = Number(!!text);
    } catch {
      // A terminal that is busy or gone must not stop the command.
    }
  }

  private locked<T>(work: () => T): T {
    while (Atomics.compareExchange(this.cells, LOCK, 0, 1)) Atomics.wait(this.cells, LOCK, 1);
    try {
      return work();
    } finally {
      Atomics.store(this.cells, LOCK, 0);
      Atomics.notify(this.cells, LOCK);
    }
  }
}
