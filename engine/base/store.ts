type Equals<T> = (before: T, after: T) => boolean;

/** One computed value, or one state of an input. A value that is computed again is a new result, unless it is equal. */
interface Result {
  value?: unknown;
  /** In the order of reading, since a later read may make sense only while the earlier ones hold. */
  reads: Set<Result>;
  state: "computing" | "verifying" | "done" | "stale";
  verifiedAt: number;
  /** Its only read is `Clock.anyInput`. */
  isVolatile?: boolean;
  /** Set where equal values can be told: it computes the value again. */
  refresh?: () => void;
}

/** Runs work whose reads count for the result that was being computed when it was made. */
export type Recorder = <T>(work: () => T) => T;

/** A long-lived server drops the results that nothing has used for this many changes. */
const IDLE_REVISIONS = 500;

const newResult = (state: Result["state"], verifiedAt: number): Result => ({ reads: new Set(), state, verifiedAt });

function discard(result: Result): void {
  result.state = "stale";
  result.value = result.refresh = undefined;
  result.reads = new Set();
}

/** What all the stores of one workspace share. */
class Clock {
  revision = 0;
  /** The result that reads count for now. */
  reader: Result | undefined;
  readonly inputs = new Map<unknown, Result>();
  anyInput = newResult("done", 0);
  /** They may hold much memory, so they go at the next change rather than at their next use. */
  readonly doomed: Result[] = [];

  record(read: Result): void {
    const { reader } = this;
    if (reader && !reader.isVolatile && reader !== read) reader.reads.add(read);
  }

  as<T>(reader: Result | undefined, work: () => T): T {
    const outer = this.reader;
    this.reader = reader;
    try {
      return work();
    } finally {
      this.reader = outer;
    }
  }

  /** A result that is met again on the way counts as changed, which is always safe. */
  holds(result: Result): boolean {
    if (result.state !== "done") return false;
    const { revision } = this;
    if (result.verifiedAt === revision) return true;
    result.state = "verifying";
    let isUnchanged = true;
    try {
      for (const read of result.reads) if (!(isUnchanged = this.holds(read))) break;
    } finally {
      if (result.state === "verifying") result.state = "done";
    }
    if (isUnchanged) result.verifiedAt = revision;
    else if (result.refresh) this.as(undefined, result.refresh);
    else discard(result);
    return result.state === "done";
  }
}

/**
 * Keeps results for as long as what they read stays the same. A result depends on its key and on what it reads through a store,
 * so its function must take nothing else from the code around it. A query must not ask for itself.
 */
export class Store {
  private readonly clock: Clock;
  private readonly results = new Map<unknown, Result>();
  private sweptAt: number;

  /** With a parent, it has keys of its own, and lives only as long as its owner. */
  constructor(parent?: Store) {
    this.clock = parent?.clock ?? new Clock();
    this.sweptAt = this.clock.revision;
  }

  /** With `equals`, a value that comes out equal leaves its readers valid. That is only for plain data. */
  query<T>(key: unknown, compute: () => T, equals?: Equals<T>): T {
    return this.get(key, compute, equals, false);
  }

  /** A query that counts as reading every input, for work that reads too much to record. */
  volatile<T>(key: unknown, compute: () => T, equals?: Equals<T>): T {
    return this.get(key, compute, equals, true);
  }

  /** Looks at something that keeps itself up to date. A query that does so holds while `look` gives an equal value. */
  observe<T>(key: unknown, look: () => T, equals: Equals<T> = Object.is): T {
    const { reader } = this.clock;
    return reader && !reader.isVolatile ? this.volatile(key, look, equals) : look();
  }

  /** For an object that goes on reading after its query has returned it. Whoever uses it depends on all that it has read. */
  recorder(): Recorder {
    const { clock } = this;
    const owner = clock.reader;
    return (work) => {
      if (!owner || owner === clock.reader) return work();
      clock.record(owner);
      return clock.as(owner, work);
    };
  }

  /** Notes that the running query reads an input, such as a file. */
  read(input: unknown): void {
    const { clock } = this;
    if (!clock.reader || clock.reader.isVolatile) return;
    if (!clock.inputs.has(input)) clock.inputs.set(input, newResult("done", 0));
    clock.record(clock.inputs.get(input)!);
  }

  /** Tells of inputs that were changed from outside. */
  changed(inputs: Iterable<unknown>): void {
    const { clock } = this;
    for (const result of [clock.anyInput, ...clock.doomed.splice(0)]) discard(result);
    clock.anyInput = newResult("done", 0);
    clock.revision++;
    for (const input of inputs) this.advanced(input);
  }

  /** Tells of an input that moved on without a change from outside, as an index does. Volatile results stay. */
  advanced(input: unknown): void {
    const { clock } = this;
    const known = clock.inputs.get(input);
    if (!known) return;
    discard(known);
    clock.inputs.delete(input);
    clock.revision++;
  }

  private get<T>(key: unknown, compute: () => T, equals: Equals<T> | undefined, isVolatile: boolean): T {
    const { clock, results } = this;
    if (clock.revision - this.sweptAt > IDLE_REVISIONS) this.sweep();
    const known = results.get(key);
    // Verifying may have computed it again.
    let result = known && clock.holds(known) ? known : results.get(key);
    if (result?.state === "computing") throw new Error(`The query ${String(key)} asks for itself.`);
    if (result?.state !== "done") result = this.run(key, compute, equals, isVolatile);
    clock.record(result);
    return result.value as T;
  }

  private run<T>(key: unknown, compute: () => T, equals: Equals<T> | undefined, isVolatile: boolean): Result {
    const { clock, results } = this;
    const before = results.get(key);
    const isComparable = before?.state === "done";
    if (isComparable) before.state = "verifying";
    const result: Result = { ...newResult("computing", clock.revision), isVolatile };
    if (isVolatile) result.reads.add(clock.anyInput);
    results.set(key, result);
    try {
      result.value = clock.as(result, compute);
    } catch (error) {
      // A caller that catches the error depends on what led to it.
      for (const read of result.reads) clock.record(read);
      results.delete(key);
      for (const failed of before ? [result, before] : [result]) discard(failed);
      throw error;
    }
    result.state = "done";
    if (isComparable && before.state === "verifying" && equals?.(before.value as T, result.value as T)) {
      results.set(key, before);
      return Object.assign(before, { state: "done", reads: result.reads, verifiedAt: result.verifiedAt });
    }
    if (before) discard(before);
    if (equals) result.refresh = this.refresher(key, compute, equals, isVolatile);
    else if (isVolatile) clock.doomed.push(result);
    return result;
  }

  private refresher<T>(key: unknown, compute: () => T, equals: Equals<T>, isVolatile: boolean): () => void {
    return () => {
      try {
        this.run(key, compute, equals, isVolatile);
      } catch {
        // The result is stale now, so whoever still needs it computes it and meets the error there.
      }
    };
  }

  private sweep(): void {
    for (const [key, result] of this.results) {
      const isIdle = result.state === "done" && result.verifiedAt < this.sweptAt;
      if (isIdle) discard(result);
      if (result.state === "stale") this.results.delete(key);
    }
    this.sweptAt = this.clock.revision;
  }
}
