import { once, remember } from "../base/memo.ts";
import type { Recorder, Store } from "../base/store.ts";
import { topic } from "../base/topics.ts";
import type { Files } from "./files.ts";

/** Bounds the memory of a long-lived server, in which each keystroke may make a new name. */
const MAX_TESTS = 5_000;

/** A test that has missed more changes than this is forgotten. */
const MAX_UNKNOWN = 500;

/** What one test has said, by the files' numbers. Of those from `count` on, nothing is known. */
interface Outcomes {
  passed: Set<number>;
  unknown: Set<number>;
  count: number;
}

/** It names the content that it is about, and so holds whatever has changed since. */
interface Known {
  files: string[];
  digests: string[];
  byTest: Map<string, Outcomes>;
}

const TEXT_TESTS = topic("text tests");

type Test = (file: string) => boolean;

/** Remembers which files pass tests of their text, so that after an edit only the edited file is tested again. `key` names a test. */
export class TextTests {
  private readonly files: Files;
  private readonly kept: () => { known: Known; numbers: Map<string, number>; record: Recorder };
  /** The numbers of the files whose digest is up to date. */
  private readonly compared = new Map<string, number>();
  private allCompared: Set<string> | undefined;
  private readonly changedSince = new Set<string>();

  constructor(files: Files, store: Store) {
    this.files = files;
    this.kept = once(() => {
      const [known, record] = store.growing<Known>(TEXT_TESTS(), () => ({ files: [], digests: [], byTest: new Map() }));
      for (const [key, { unknown }] of known.byTest) if (unknown.size > MAX_UNKNOWN) known.byTest.delete(key);
      return { known, record, numbers: new Map(known.files.map((file, number) => [file, number])) };
    });
  }

  passes(key: string, test: Test, file: string): boolean {
    const number = this.numberOf(file);
    const outcomes = this.outcomesOf(key);
    while (outcomes.count <= number) outcomes.unknown.add(outcomes.count++);
    if (outcomes.unknown.has(number)) this.note(outcomes, number, test(file));
    return outcomes.passed.has(number);
  }

  /** Sorted. */
  among(listed: Set<string>, key: string, test: Test): string[] {
    for (const file of listed === this.allCompared ? this.changedSince : listed) if (listed.has(file)) this.numberOf(file);
    this.allCompared = listed;
    this.changedSince.clear();
    const { known, record } = this.kept();
    const outcomes = this.outcomesOf(key);
    for (const number of outcomes.unknown) if (listed.has(known.files[number]!)) this.note(outcomes, number, test(known.files[number]!));
    const first = outcomes.count;
    for (let number = first; number < known.files.length; number++) {
      if (!listed.has(known.files[number]!)) outcomes.unknown.add(number);
      else if (test(known.files[number]!)) outcomes.passed.add(number);
    }
    if (first < known.files.length) record(() => (outcomes.count = known.files.length));
    return [...outcomes.passed]
      .map((number) => known.files[number]!)
      .filter((file) => listed.has(file))
      .sort();
  }

  changed(file: string): void {
    this.compared.delete(file);
    this.changedSince.add(file);
  }

  private note({ passed, unknown }: Outcomes, number: number, passes: boolean): void {
    passed[passes ? "add" : "delete"](number);
    this.kept().record(() => unknown.delete(number));
  }

  private outcomesOf(key: string): Outcomes {
    const { byTest } = this.kept().known;
    if (byTest.size > MAX_TESTS && !byTest.has(key)) byTest.clear();
    return remember(byTest, key, () => ({ passed: new Set(), unknown: new Set(), count: 0 }));
  }

  private numberOf(file: string): number {
    return remember(this.compared, file, () => {
      const [{ known, numbers, record }, digest] = [this.kept(), this.files.digest(file)];
      const number = remember(numbers, file, () => known.files.push(file) - 1);
      if (known.digests[number] === digest) return number;
      for (const { unknown, count } of known.byTest.values()) if (number < count) unknown.add(number);
      record(() => (known.digests[number] = digest));
      return number;
    });
  }
}
