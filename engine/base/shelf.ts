import { digestOf } from "./plain-data.ts";

/** That a question had a certain answer. */
export interface Premise {
  topic: string;
  key: string;
  fingerprint: string;
}

/** A value that holds wherever its premises do, whichever process wrote it and whenever. */
export interface Entry {
  key: string;
  premises: Premise[];
  text: string;
}

/** So that undoing an edit, another branch and the other side of a diff find theirs. */
const VERSIONS_OF_KEY = 3;

/** Beside the entries that were used, as many again are kept, or at least so many. */
const SPARE_ENTRIES = 200;

interface Contents {
  /** The most entries that one process has used. */
  peak: number;
  topics: string[];
  premises: [topic: number, key: string, fingerprint: string][];
  entries: [key: string, premises: number[]][];
}

/** The entries of one topic. As a file: a digest of the rest, a line of contents, and a line for each value. */
export class Shelf {
  /** Whether it has more than its file. */
  isChanged = false;
  /** Those that were used last come first. */
  private readonly entries: Entry[] = [];
  private readonly byKey = new Map<string, Entry[]>();
  private readonly used = new Set<Entry>();
  private peak = 0;

  /** Bytes that are not as they were written give an empty shelf. */
  constructor(bytes: Buffer | undefined) {
    const end = bytes?.indexOf("\n") ?? -1;
    if (end < 0 || bytes!.toString("latin1", 0, end) !== digestOf(bytes!.subarray(end + 1))) return;
    const lines = bytes!.toString("utf8", end + 1).split("\n");
    const { peak, topics, premises, entries } = JSON.parse(lines[0]!) as Contents;
    const all = premises.map((each): Premise => ({ topic: topics[each[0]]!, key: each[1], fingerprint: each[2] }));
    this.peak = peak;
    this.entries = entries.map((each, at) => ({ key: each[0], premises: each[1].map((id) => all[id]!), text: lines[at + 1]! }));
    for (const entry of this.entries) this.byKey.set(entry.key, [...this.versionsOf(entry.key), entry]);
  }

  versionsOf(key: string): Entry[] {
    return this.byKey.get(key) ?? [];
  }

  use(entry: Entry): void {
    this.used.add(entry);
  }

  /** `outgrown` is the one that it has grown from. */
  add(entry: Entry, outgrown?: Entry): void {
    const others = this.versionsOf(entry.key).filter((other) => other !== outgrown);
    const older = [...others.filter((other) => this.used.has(other)), ...others.filter((other) => !this.used.has(other))];
    for (const gone of [...older.splice(VERSIONS_OF_KEY - 1), outgrown]) this.used.delete(gone!);
    this.byKey.set(entry.key, [entry, ...older]);
    this.used.add(entry);
    this.isChanged = true;
  }

  /** What is not written is forgotten. */
  toBytes(): Buffer {
    this.peak = Math.max(this.peak, this.used.size);
    const current = [...new Set([...this.used, ...this.entries])].filter((entry) => this.versionsOf(entry.key).includes(entry));
    for (const gone of current.splice(this.peak + Math.max(this.peak, SPARE_ENTRIES))) {
      const left = this.versionsOf(gone.key).filter((other) => other !== gone);
      if (left.length) this.byKey.set(gone.key, left);
      else this.byKey.delete(gone.key);
    }
    this.entries.length = 0;
    for (const entry of current) this.entries.push(entry);
    this.used.clear();
    this.isChanged = false;

    const contents: Contents = { peak: this.peak, topics: [], premises: [], entries: [] };
    const [ids, idsByText] = [new Map<Premise, number>(), new Map<string, number>()];
    const idOf = (premise: Premise): number => {
      let id = ids.get(premise);
      if (id !== undefined) return id;
      const { topic, key, fingerprint } = premise;
      if (!contents.topics.includes(topic)) contents.topics.push(topic);
      const text = `${topic}\n${fingerprint}\n${key}`;
      id = idsByText.get(text) ?? contents.premises.push([contents.topics.indexOf(topic), key, fingerprint]) - 1;
      idsByText.set(text, id);
      ids.set(premise, id);
      return id;
    };
    contents.entries = current.map(({ key, premises }) => [key, premises.map(idOf)]);
    const body = Buffer.from([JSON.stringify(contents), ...current.map(({ text }) => text)].join("\n"));
    return Buffer.concat([Buffer.from(`${digestOf(body)}\n`), body]);
  }
}
