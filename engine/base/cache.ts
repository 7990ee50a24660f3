import { type Clock, newResult, type Result } from "./clock.ts";
import { decode, digestOf, encode, type Names, NotPlain } from "./plain-data.ts";
import type { Entry, Premise, Shelf } from "./shelf.ts";
import { type Question, topics } from "./topics.ts";

export interface CacheOptions {
  /** What the topics' questions are asked of. */
  project: unknown;
  names: Names;
  shelfOf(topic: string): Shelf;
}

/** Shorter texts stand for themselves. */
const DIGEST_LENGTH = 27;

const shortened = (text: string): string => (text.length < DIGEST_LENGTH ? text : digestOf(text));

/** Turns results into entries for the disk, and entries back into results where their premises still hold. */
export class Cache {
  /** Set where another workspace in this process may use its results at once. */
  isShared = false;
  private readonly clock: Clock;
  private readonly options: CacheOptions;
  private readonly results = new Set<Result>();
  /** The entry that each result last had, for those that grow. */
  private readonly origins = new WeakMap<Result, Entry>();
  /** The result that bore each premise out. */
  private readonly witnesses = new WeakMap<Premise, Result>();
  private readonly premises = new WeakMap<Result, Premise>();

  constructor(clock: Clock, options: CacheOptions) {
    this.clock = clock;
    this.options = options;
  }

  /** Gives a new result its value and its reads, if an entry holds. */
  restore(result: Result): boolean {
    const { topic, key } = result.question!;
    for (const entry of this.options.shelfOf(topic.name).versionsOf(key)) {
      const reads = this.witnessesOf(entry);
      if (!reads) continue;
      try {
        result.value = this.clock.as(undefined, () => decode(entry.text, this.options.names), this.clock.hall);
      } catch (error) {
        if (error instanceof NotPlain) continue;
        throw error;
      }
      result.reads = reads;
      result.entry = entry;
      return true;
    }
    return false;
  }

  mayHave({ topic, key }: Question): boolean {
    return this.options.shelfOf(topic.name).versionsOf(key).length > 0;
  }

  note(result: Result): void {
    this.results.add(result);
    if (result.entry) this.origins.set(result, result.entry);
    else if (this.isShared) this.shelve([result]);
  }

  /** Puts on the shelves what has been worked out. */
  shelve(results: Iterable<Result> = this.results): void {
    for (const result of results) {
      const shelf = this.options.shelfOf(result.question!.topic.name);
      if (result.state === "stale") this.results.delete(result);
      else if (result.entry) shelf.use(result.entry);
      else if (result.state === "done" && (result.entry = this.entryOf(result))) {
        shelf.add(result.entry, this.origins.get(result));
        this.origins.set(result, result.entry);
      }
    }
  }

  private witnessesOf({ premises }: Entry): Set<Result> | undefined {
    const reads = new Set<Result>();
    for (const premise of premises) {
      const known = this.witnesses.get(premise);
      const witness = known && this.clock.holds(known) ? known : this.witnessOf(premise);
      if (!witness) return undefined;
      reads.add(witness);
    }
    return reads;
  }

  private witnessOf(premise: Premise): Result | undefined {
    const [topic, asker] = [topics.get(premise.topic), newResult("computing", 0)];
    try {
      this.clock.as(asker, () => topic?.ask?.(this.options.project as never, premise.key), this.clock.hall);
      for (const read of asker.reads) {
        if (read.question?.topic !== topic || read.question?.key !== premise.key) continue;
        if (read.state !== "done" || this.fingerprintOf(read) !== premise.fingerprint) return undefined;
        this.witnesses.set(premise, read);
        return read;
      }
    } catch {
      // The result is computed then, and meets the error itself if it still asks this.
    }
    return undefined;
  }

  private entryOf(result: Result): Entry | undefined {
    try {
      return { key: result.question!.key, premises: this.premisesOf(result), text: encode(result.value, this.options.names) };
    } catch (error) {
      if (error instanceof NotPlain) return undefined;
      throw error;
    }
  }

  /** The nearest reads that can be made again, in order. Throws `NotPlain` where some cannot. */
  private premisesOf(start: Result): Premise[] {
    const [found, seen] = [[] as Premise[], new Set([start])];
    const visit = ({ reads, isByChance }: Result): void => {
      if (isByChance) throw new NotPlain("a result by chance");
      for (const read of reads) {
        if (seen.size === seen.add(read).size) continue;
        if (read.state !== "done") throw new NotPlain("a stale result");
        if (read.question?.topic.ask) found.push(this.premiseOf(read));
        // An input is in no table.
        else if (read.isVolatile || !(read.table || read.room || read.question)) throw new NotPlain(`the read of ${String(read.key)}`);
        else visit(read);
      }
    };
    visit(start);
    return found;
  }

  private premiseOf(result: Result): Premise {
    let premise = this.premises.get(result);
    const { topic, key } = result.question!;
    if (!premise) this.premises.set(result, (premise = { topic: topic.name, key, fingerprint: this.fingerprintOf(result) }));
    return premise;
  }

  private fingerprintOf(result: Result): string {
    const { project, names } = this.options;
    const { topic, key } = result.question!;
    const textOf = (): string =>
      topic.fingerprint?.(project as never, key, result.value as never) ?? result.entry?.text ?? encode(result.value, names);
    return (result.fingerprint ??= shortened(this.clock.as(undefined, textOf, this.clock.hall)));
  }
}
