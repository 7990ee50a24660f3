import type { Entry } from "./shelf.ts";
import type { Question } from "./topics.ts";

/** One computed value, or one state of an input. A value that is computed again is a new result, unless it is equal. */
export interface Result {
  value: unknown;
  /** In the order of reading, since a later read may make sense only while the earlier ones hold. */
  reads: Set<Result>;
  state: "computing" | "verifying" | "done" | "stale";
  verifiedAt: number;
  /** Its only read is `Clock.anyInput`. */
  isVolatile: boolean;
  /** A limit that turns on the machine was met on the way, so another process may find otherwise. */
  isByChance: boolean;
  /** Set where equal values can be told: it computes the value again. */
  refresh: (() => void) | undefined;
  question: Question | undefined;
  fingerprint: string | undefined;
  /** What the cache on disk holds of it, unless it has grown since. */
  entry: Entry | undefined;
  /** Set once it has read something volatile: the only room in which it may be used. */
  room: Room | undefined;
  table: Table | undefined;
  key: unknown;
}

export type Table = Map<unknown, Result>;

/** Every field is set, so that all results have one shape. */
export const newResult = (state: Result["state"], verifiedAt: number, question?: Question, table?: Table, key?: unknown): Result => ({
  value: undefined,
  reads: new Set(),
  state,
  verifiedAt,
  isVolatile: false,
  isByChance: false,
  refresh: undefined,
  question,
  fingerprint: undefined,
  entry: undefined,
  room: undefined,
  table,
  key,
});

export function discard(result: Result): void {
  result.state = "stale";
  result.value = result.refresh = result.entry = undefined;
  result.reads = new Set();
}

/**
 * Where volatile results live. They go on reading for whoever uses them next, so nobody can tell which reader a read was for.
 * A result that is to be kept on disk therefore has a room to itself: all that is read in it counts for that result.
 */
export class Room {
  /** By the table of the store that they were asked of. */
  private readonly tables = new Map<Table, Table>();

  tableFor(shared: Table): Table {
    return this.tables.get(shared) ?? this.tables.set(shared, new Map()).get(shared)!;
  }

  find(shared: Table, key: unknown): Result | undefined {
    return this.tables.get(shared)?.get(key);
  }

  /** Only their reads are still needed. */
  close(): void {
    for (const table of this.tables.values()) for (const result of table.values()) result.value = result.refresh = result.table = undefined;
    this.tables.clear();
  }
}

/** What all the stores of one workspace share. */
export class Clock {
  revision = 0;
  /** The result that reads count for now. */
  reader: Result | undefined;
  /** The room of all work that has none of its own. Its volatile results last until anything changes. */
  readonly hall = new Room();
  room = this.hall;
  readonly inputs = new Map<unknown, Result>();
  anyInput = newResult("done", 0);
  /** They may hold much memory, so they go at the next change rather than at their next use. */
  readonly doomed: Result[] = [];

  record(read: Result): void {
    const { reader } = this;
    if (!reader || reader.isVolatile || reader === read) return;
    reader.reads.add(read);
    if (!read.room) return;
    if (read.room !== this.room || (reader.room && reader.room !== read.room)) reader.reads.add(this.anyInput);
    else if (!reader.room && !reader.question) this.confine(reader);
  }

  /** Takes a result out of the reach of other rooms. */
  confine(result: Result): void {
    const { room } = this;
    const { table, key } = result;
    result.room = room;
    if (room === this.hall || !table) return;
    if (table.get(key) === result) table.delete(key);
    result.table = room.tableFor(table).set(key, result);
  }

  as<T>(reader: Result | undefined, work: () => T, room = this.room): T {
    const { reader: outerReader, room: outerRoom } = this;
    this.reader = reader;
    this.room = room;
    try {
      return work();
    } finally {
      this.reader = outerReader;
      this.room = outerRoom;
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
    else if (result.refresh) this.as(undefined, result.refresh, this.hall);
    else discard(result);
    return result.state === "done";
  }
}
