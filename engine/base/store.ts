import { Cache, type CacheOptions } from "./cache.ts";
import { Clock, discard, newResult, type Result, Room, type Table } from "./clock.ts";
import { mishaps } from "./limits.ts";
import type { Question } from "./topics.ts";

type Equals<T> = (before: T, after: T) => boolean;

/** Runs work whose reads count for the result that was being computed when it was made. */
export type Recorder = <T>(work: () => T) => T;

type Kind = "query" | "local" | "volatile" | "observed" | "cached";

/** A long-lived server drops the results that nothing has used for this many changes. */
const IDLE_REVISIONS = 500;

const isQuestion = (key: unknown): key is Question => typeof key === "object" && key !== null && "topic" in key;

/**
 * Keeps results for as long as what they read stays the same. A result depends on its key and on what it reads through a store,
 * so its function must take nothing else from the code around it. A query must not ask for itself.
 */
export class Store {
  private readonly clock: Clock;
  private readonly parent: Store | undefined;
  private readonly results: Table = new Map();
  private readonly byTopic = new Map<unknown, Table>();
  private ownCache: Cache | undefined;
  private sweptAt: number;

  /** With a parent, it has keys of its own, and lives only as long as its owner. */
  constructor(parent?: Store) {
    this.parent = parent;
    this.clock = parent?.clock ?? new Clock();
    this.sweptAt = this.clock.revision;
  }

  /** From now on, the `cached` results of this store and those beneath it come from a cache on disk. */
  openCache(options: CacheOptions): Cache {
    const cache = (this.ownCache = new Cache(this.clock, options));
    // What all projects share stands with the first.
    if (this.parent) this.parent.ownCache ??= cache;
    return cache;
  }

  /** With `equals`, a value that comes out equal leaves its readers valid. That is only for plain data. */
  query<T>(key: unknown, compute: () => T, equals?: Equals<T>): T {
    return this.get(key, compute, equals, "query").value as T;
  }

  /** A query that goes on working for its later users, as an evaluator does. A `cached` one shares it with nobody. */
  local<T>(key: unknown, compute: () => T): T {
    return this.get(key, compute, undefined, "local").value as T;
  }

  /** As `local`, but it counts as reading every input, so its users need no `recorder`. */
  volatile<T>(key: unknown, compute: () => T, equals?: Equals<T>): T {
    return this.get(key, compute, equals, "volatile").value as T;
  }

  /**
   * Looks at something that keeps itself up to date. A query that does so holds while `look` gives an equal value.
   * It can be kept on disk only if the key is a question that can be asked again.
   */
  observe<T>(key: Question | string, look: () => T, equals: Equals<T> = Object.is): T {
    const { reader } = this.clock;
    return reader && !reader.isVolatile ? (this.get(key, look, equals, "observed").value as T) : look();
  }

  /** A query whose value, which is plain data, is also kept on disk. It starts with no volatile result, with or without a cache. */
  cached<T>(question: Question, compute: () => T, equals?: Equals<T>): T {
    return this.get(question, compute, equals, "cached").value as T;
  }

  /** As `cached`, for a value that its users add to. They do so within the recorder. */
  growing<T>(question: Question, start: () => T): [value: T, record: Recorder] {
    const result = this.get(question, start, undefined, "cached");
    const record = this.recorderFor(result);
    return [result.value as T, (work) => ((result.entry = undefined), record(work))];
  }

  /** As `cached`, for work that yields now and then. Nothing is kept of it unless it is run to its end. */
  *cachedInSteps<T>(question: Question, steps: () => Generator<unknown, T>): Generator<void, T> {
    const { clock, cache } = this;
    const table = this.tableOf(question);
    let result = table.get(question.key);
    if (!result || !clock.holds(result)) {
      result = newResult("computing", clock.revision, question);
      const [room, running, before] = [new Room(), steps(), mishaps.count];
      if (!cache?.restore(result)) {
        let step: IteratorResult<unknown, T>;
        while (!(step = clock.as(result, () => running.next(), room)).done) yield;
        Object.assign(result, { value: step.value, isByChance: mishaps.count > before });
      }
      room.close();
      result.state = "done";
      table.set(question.key, result);
      cache?.note(result);
    }
    clock.record(result);
    return result.value as T;
  }

  /** Whether a `cached` result was ever worked out, here or by another process. It may no longer hold. */
  mayHave(question: Question): boolean {
    return this.tableOf(question).has(question.key) || !!this.cache?.mayHave(question);
  }

  /** For an object that goes on reading after its query has returned it. Whoever uses it depends on all that it has read. */
  recorder(): Recorder {
    return this.recorderFor(this.clock.reader);
  }

  /** Whether reads are being noted. */
  get isRecording(): boolean {
    return this.clock.reader?.isVolatile === false;
  }

  /** Notes that the running query reads an input, such as a file. What reads one that has no question is not kept on disk. */
  read<T>(input: T, questionOf?: (input: T) => Question): void {
    const { clock } = this;
    if (!this.isRecording) return;
    let known = clock.inputs.get(input);
    if (!known) clock.inputs.set(input, (known = newResult("done", 0, questionOf?.(input))));
    clock.record(known);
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

  private get cache(): Cache | undefined {
    return this.ownCache ?? this.parent?.cache;
  }

  private tableOf({ topic }: Question): Table {
    return this.byTopic.get(topic) ?? this.byTopic.set(topic, new Map()).get(topic)!;
  }

  private recorderFor(owner: Result | undefined): Recorder {
    const { clock } = this;
    return (work) => {
      if (!owner || owner === clock.reader) return work();
      clock.record(owner);
      if (owner.room) return clock.as(owner, work);
      try {
        return clock.as(owner, work);
      } finally {
        if (owner.room) clock.record(owner);
      }
    };
  }

  private get<T>(asked: unknown, compute: () => T, equals: Equals<T> | undefined, kind: Kind): Result {
    const { clock } = this;
    if (clock.revision - this.sweptAt > IDLE_REVISIONS) this.sweep();
    const question = isQuestion(asked) ? asked : undefined;
    const key = question ? question.key : asked;
    const isInRoom = clock.room !== clock.hall && !question && kind !== "observed";
    const shared = question ? this.tableOf(question) : this.results;
    const isConfined = (): boolean => kind !== "query" || !!clock.room.find(shared, key) || !!shared.get(key)?.room;
    const find = (): Result | undefined => (isInRoom && isConfined() ? clock.room.find(shared, key) : shared.get(key));
    const known = find();
    // Verifying may have computed it again.
    let result = known && clock.holds(known) && known.state === "done" && !(isInRoom && known.room === clock.hall) ? known : find();
    if (result?.state === "computing")
      throw new Error(`The query ${question ? `${question.topic.name} ` : ""}${String(key)} asks for itself.`);
    if (result?.state !== "done") {
      result = newResult("computing", clock.revision, question, shared, key);
      if (isInRoom && isConfined()) clock.confine(result);
      result = this.run(result, compute, equals, isInRoom ? "query" : kind);
    }
    clock.record(result);
    return result;
  }

  private run<T>(result: Result, compute: () => T, equals: Equals<T> | undefined, kind: Kind): Result {
    const { clock } = this;
    const { key, question } = result;
    const before = result.table!.get(key) === result ? undefined : result.table!.get(key);
    const isComparable = before?.state === "done";
    if (isComparable) before.state = "verifying";
    result.table!.set(key, result);
    result.isVolatile = kind === "volatile" || kind === "observed";
    if (result.isVolatile) result.reads.add(clock.anyInput);
    if (kind === "local" || (result.isVolatile && !question)) result.room = clock.hall;
    const cache = kind === "cached" ? this.cache : undefined;
    const room = kind === "cached" ? new Room() : question || result.isVolatile ? clock.hall : clock.room;
    const mishapsBefore = mishaps.count;
    try {
      if (!cache?.restore(result)) result.value = clock.as(result, compute, room);
    } catch (error) {
      // A caller that catches the error depends on what led to it.
      for (const read of result.reads) clock.record(read);
      result.table!.delete(key);
      for (const failed of before ? [result, before] : [result]) discard(failed);
      throw error;
    } finally {
      if (kind === "cached") room.close();
    }
    result.state = "done";
    result.isByChance = !result.entry && mishaps.count > mishapsBefore;
    const isShared = !result.room || result.room === clock.hall;
    if (isShared && isComparable && before.state === "verifying" && equals?.(before.value as T, result.value as T)) {
      const { reads, verifiedAt, entry, isByChance } = result;
      result.table!.set(key, Object.assign(before, { state: "done", reads, verifiedAt, entry, isByChance, room: result.room }));
      cache?.note(before);
      return before;
    }
    if (before) discard(before);
    if (equals && isShared) result.refresh = this.refresher(result, compute, equals, kind);
    else if (result.isVolatile) clock.doomed.push(result);
    cache?.note(result);
    return result;
  }

  private refresher<T>({ key, question, table }: Result, compute: () => T, equals: Equals<T>, kind: Kind): () => void {
    return () => {
      try {
        this.run(newResult("computing", this.clock.revision, question, table, key), compute, equals, kind);
      } catch {
        // The result is stale now, so whoever still needs it computes it and meets the error there.
      }
    };
  }

  private sweep(): void {
    for (const table of [this.results, ...this.byTopic.values()])
      for (const [key, result] of table) {
        const isIdle = result.state === "done" && result.verifiedAt < this.sweptAt;
        if (isIdle) discard(result);
        if (result.state === "stale") table.delete(key);
      }
    this.sweptAt = this.clock.revision;
  }
}
