import type { Config } from "../policy/config/types.ts";
import { LIMITS } from "../base/limits.ts";
import { compareText, InputError } from "../base/place.ts";
import { type Modules, Reading } from "../syntax/modules.ts";
import { type Facts, factsOf, keyOfCheck, NO_FACTS, refused, tooManyWrappers } from "./facts.ts";
import { KnownChecks } from "./known.ts";
import { type Needle, needlesOf, textFilter } from "./needles.ts";
import type { Wrapper } from "./wrappers.ts";
import { Store } from "../base/store.ts";
import { sameData, sameItems } from "../base/equality.ts";
import { digestOf } from "../base/plain-data.ts";
import { topic } from "../base/topics.ts";
import type { TextTests } from "../files/text-tests.ts";

interface Entry {
  facts: Facts;
  /** The files that the facts were read from. */
  read: Set<string>;
  resolvesImports: boolean;
}

/** What a file adds to the checks that other files can use. */
interface Offer extends Needle {
  key: string;
}

function offersOf({ wrappers, aliases }: Facts): Offer[] {
  const ofWrapper = ({ check, exportedAs, isPart }: Wrapper): Offer[] =>
    // A name that ends in `()` is that of the export, or of a file whose default it is.
    exportedAs.map((word) => ({
      key: `${word} ${keyOfCheck(check)}`,
      words: isPart && !check.name.endsWith("()") ? [word, check.name] : [word],
    }));
  return [...wrappers.flatMap(ofWrapper), ...aliases.map((word) => ({ key: word, words: [word] }))];
}

function without(offers: Offer[], others: Offer[]): Offer[] {
  const keys = new Set(others.map(({ key }) => key));
  return offers.filter(({ key }) => !keys.has(key));
}

type Owner = { index: CheckIndex };

/** A wrapper's check may hold a function of its preset, which the config decides. */
const textOf = (facts: Facts): string => JSON.stringify([facts, facts.error?.message]);

const ENTRY = topic("checks");
const COMPLETE = topic("complete", { ask: ({ index }: Owner) => index.complete() });
const KNOWN = topic("known", {
  ask: ({ index }: Owner) => (index.complete(), index.known),
  fingerprint: ({ index }: Owner) => index.digest,
});
const ALL = topic("all facts", {
  ask: ({ index }: Owner) => index.all(),
  fingerprint: (_, __, all: [string, Facts][]) => all.map(([file, facts]) => file + textOf(facts)).join(),
});
const FACTS = topic("facts", { ask: ({ index }: Owner, file) => index.facts(file), fingerprint: (_, __, facts: Facts) => textOf(facts) });
const HAS_CHECKS = topic("has checks", { ask: ({ index }: Owner, file) => index.hasChecks(file) });
const READ_FOR = topic("read for", { ask: ({ index }: Owner, file) => index.readFor(file) });

/** The facts of every file of a project. A wrapper in one file makes checks of calls in others, so it works in rounds. */
export class CheckIndex {
  /** Differs whenever the config or the checks known so far do. */
  digest = "";
  private readonly configDigest: string;
  private readonly config: Config;
  private readonly modules: Modules;
  private readonly textTests: TextTests;
  private readonly store: Store;
  private readonly listFiles: () => Set<string>;
  /** Only the files whose text can hold a check. */
  private readonly entries = new Map<string, Entry>();
  /** The last facts that each file had while it parsed, where they offer anything. */
  private readonly offering = new Map<string, Facts>();
  private pending: Set<string> | undefined;
  private queue: SetIterator<string> | undefined;
  private listed = new Set<string>();
  private newOffers: Offer[] = [];
  /** Since the index was last at rest. */
  private rounds = 0;
  private current!: KnownChecks;
  private mayHoldCheck!: ReturnType<typeof textFilter>;

  constructor(
    config: Config,
    { modules, store, textTests }: { modules: Modules; store: Store; textTests: TextTests },
    listFiles: () => Set<string>,
  ) {
    this.config = config;
    this.modules = modules;
    this.textTests = textTests;
    this.store = new Store(store);
    this.configDigest = modules.files.digest(config.file);
    this.listFiles = listFiles;
    this.learn();
  }

  /** The checks known so far: the configured ones at once, the wrappers as indexing finds them. */
  get known(): KnownChecks {
    this.store.read(this, () => KNOWN());
    return this.current;
  }

  /** Whether every file has been read once, and every wrapper followed. Edits since then may still be waiting. */
  isWhole = false;

  /** Whether a file's text names any known check. */
  mentionsCheck(file: string): boolean {
    // What was remembered of its text is no read of it.
    this.modules.files.content(file);
    return this.mayHoldCheck(file);
  }

  /** Reads one more file. Returns how many are known to be left, and 0 when the index is whole. */
  step(): number {
    const pending = this.waiting();
    const file = this.firstOf(pending);
    if (file !== undefined) {
      pending.delete(file);
      this.take(file);
    }
    if (!pending.size && this.newOffers.length) this.nextRound();
    const left = this.waiting().size;
    if (!left) [this.isWhole, this.rounds] = [true, 0];
    return left;
  }

  complete(): void {
    this.store.observe(COMPLETE(), () => {
      while (this.step());
    });
  }

  /** Every file that has facts. */
  all(): [file: string, facts: Facts][] {
    return this.store.observe(
      ALL(),
      () => {
        this.complete();
        return [...this.entries].map(([file, { facts }]): [string, Facts] => [file, facts]).sort(([a], [b]) => compareText(a, b));
      },
      sameData,
    );
  }

  /** Also for a file that the project does not list. With `soFar`, it does not wait for the wrappers of unread files. */
  facts(file: string, soFar = false): Facts {
    const look = (): Facts => this.entry(file, soFar)?.facts ?? NO_FACTS;
    return soFar ? look() : this.store.observe(FACTS(file), look, sameData);
  }

  /** Whether a listed file holds a check of any kind. */
  hasChecks(file: string): boolean {
    return this.store.observe(HAS_CHECKS(file), () => {
      this.complete();
      const { uses, roleUses } = this.entries.get(file)?.facts ?? NO_FACTS;
      return uses.length + roleUses.length > 0;
    });
  }

  /** The files that finding this file's checks has read. */
  readFor(file: string): Set<string> {
    return this.store.observe(READ_FOR(file), () => this.entry(file, false)?.read ?? new Set<string>(), sameItems);
  }

  changed(file: string): void {
    if (!this.pending) return;
    if (this.listed.has(file)) this.pending.add(file);
    for (const [reader, { read }] of this.entries) if (read.has(file)) this.pending.add(reader);
  }

  /** Files came or went, or a tsconfig changed, so any import may now lead elsewhere. */
  layoutChanged(): void {
    for (const [file, { resolvesImports }] of this.entries) if (resolvesImports) this.pending?.add(file);
  }

  private entry(file: string, soFar: boolean): Entry | undefined {
    while (!soFar && this.step());
    return this.waiting().has(file) || !this.listed.has(file) ? this.read(file) : this.entries.get(file);
  }

  /** One iterator serves many steps, because a new one would first pass over every entry that was deleted. */
  private firstOf(pending: Set<string>): string | undefined {
    return this.queue?.next().value ?? (this.queue = pending.values()).next().value;
  }

  private waiting(): Set<string> {
    const files = this.listFiles();
    if (!this.pending) this.pending = new Set(files);
    else if (files !== this.listed) {
      for (const file of files) if (!this.listed.has(file)) this.pending.add(file);
      for (const file of this.listed) if (!files.has(file)) this.pending.add(file);
    }
    this.listed = files;
    return this.pending;
  }

  private read(file: string): Entry | undefined {
    const text = this.modules.files.content(file);
    if (!(text instanceof InputError) && (text === undefined || !this.mayHoldCheck(file))) return undefined;
    return this.store.cached(ENTRY(`${this.digest} ${file}`), () => {
      const reading = new Reading(this.modules);
      return { facts: factsOf(file, this.current, this.config, reading), read: reading.read, resolvesImports: reading.resolvesImports };
    });
  }

  private take(file: string): void {
    const entry = this.listed.has(file) ? this.read(file) : undefined;
    if (entry) this.entries.set(file, entry);
    else this.entries.delete(file);
    // The rules go on to read only the trees with checks and elements, and a tree that dies young costs next to nothing.
    // They read in the same order, so a tree that pushed out an earlier one would be pushed out in turn, before its use.
    const isWorthKeeping =
      entry?.facts.hasElements && entry.facts.uses.length + entry.facts.roleUses.length > 0 && !this.modules.isNearlyFull;
    if (entry && !this.isWhole && !isWorthKeeping && !this.modules.isRereading) this.modules.drop(file);
    // While a file is half typed, its wrappers stay, so that findings elsewhere do not flicker.
    if (entry?.facts.error) return;

    const [before, after] = [offersOf(this.offering.get(file) ?? NO_FACTS), offersOf(entry?.facts ?? NO_FACTS)];
    if (without(before, after).length) return this.startOver(file);
    const news = without(after, before);
    if (news.length && this.rounds > LIMITS.wrapperChain)
      return void this.entries.set(file, { ...entry!, facts: refused(file, tooManyWrappers()) });
    if (after.length) this.offering.set(file, entry!.facts);
    for (const offer of news) this.newOffers.push(offer);
  }

  /** Wrappers may rest on the one that is gone, even in a circle, so all are found again. */
  private startOver(file: string): void {
    this.offering.clear();
    this.newOffers = [];
    this.learn();
    for (const other of [file, ...this.entries.keys()]) this.pending!.add(other);
  }

  private nextRound(): void {
    this.rounds++;
    const mentions = this.filterOf(this.newOffers);
    this.newOffers = [];
    this.learn();
    for (const file of this.listed) if (mentions(file)) this.pending!.add(file);
  }

  private learn(): void {
    const offered = [...this.offering].sort(([a], [b]) => compareText(a, b)).map(([, facts]) => facts);
    const wrappers = offered.flatMap((facts) => facts.wrappers.filter(({ exportedAs }) => exportedAs.length).map(({ check }) => check));
    const offers = offered.flatMap(offersOf);
    const words = [...new Set(offers.map((offer) => offer.words[0]!))];
    this.current = new KnownChecks([...this.config.sets.flatMap((set) => set.checks), ...wrappers], words);
    this.digest = digestOf(JSON.stringify([this.configDigest, wrappers, words]));
    this.store.advanced(this);
    this.mayHoldCheck = this.filterOf([...needlesOf(this.config), ...offers]);
  }

  private filterOf(needles: Needle[]): (file: string) => boolean {
    const [key, test] = [
      digestOf(JSON.stringify(needles.map(({ words, shape }) => [words, String(shape)]))),
      textFilter(needles, this.modules),
    ];
    return (file) => (this.listed.has(file) ? this.textTests.passes(key, test, file) : test(file));
  }
}
