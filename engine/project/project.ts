import { CheckIndex } from "../checks/check-index.ts";
import type { Facts, RoleUse, Use } from "../checks/facts.ts";
import { loadConfig } from "../policy/config/load.ts";
import { SourceScope } from "../policy/config/source-scope.ts";
import type { Config } from "../policy/config/types.ts";
import { loadSet } from "../policy/definitions/load.ts";
import { TokenSet } from "../policy/definitions/token-set.ts";
import { isInNamespaces } from "../policy/definitions/tokens.ts";
import type { Files } from "../files/files.ts";
import { Mentions } from "../files/mentions.ts";
import { dirname } from "../files/paths.ts";
import { groupBy } from "../base/memo.ts";
import { nearest } from "../base/nearest.ts";
import { InputError } from "../base/place.ts";
import { type Modules, Reading } from "../syntax/modules.ts";
import { Store } from "../base/store.ts";
import { sameData, sameItems } from "../base/equality.ts";
import type { Names } from "../base/plain-data.ts";
import { topic } from "../base/topics.ts";
import type { CacheFolder } from "../files/cache-folder.ts";
import { TextTests } from "../files/text-tests.ts";
import { observed } from "../base/lookups.ts";

/** A config with its sets. While a file of theirs is broken, the last good one stays in use. */
interface Loaded {
  config: Config;
  configText: string;
  sets: TokenSet[];
  index: CheckIndex;
}

interface Definitions {
  loaded: Loaded | undefined;
  fault?: InputError;
  read: Set<string>;
}

const DEFINITIONS = topic("definitions");
const GOVERNS = topic("governs", { ask: (project: Project, file) => project.governs(file) });
const SOURCE_FILES = topic("source files", { ask: (project: Project) => project.sourceFiles() });
const USES_OF = topic("uses of", { ask: (project: Project, token) => project.usesOf(token) });

const sourceFilesNamed = observed("source files named", (project: Project, key) => {
  const pattern = new RegExp(...(JSON.parse(key) as [string, string]));
  return [...project.sourceFiles()].filter((file) => file.search(pattern) >= 0);
});

/** One rbac-lens.json and the files that it governs. Everything is read on first use. */
export class Project {
  readonly configFile: string;
  readonly root: string;
  readonly files: Files;
  readonly modules: Modules;
  readonly mentions: Mentions;
  readonly textTests: TextTests;
  readonly store: Store;
  readonly cache: CacheFolder | undefined;
  private lastGood: Loaded | undefined;
  private scope: SourceScope | undefined;

  constructor(configFile: string, modules: Modules, cache?: CacheFolder) {
    this.configFile = configFile;
    this.root = dirname(configFile);
    this.files = modules.files;
    this.modules = modules;
    this.store = new Store(modules.store);
    this.textTests = new TextTests(this.files, this.store);
    this.mentions = new Mentions(this.files, this.textTests, () => this.sourceScope().all());
    this.cache = cache;
    const names: Names = {
      nameOf: (value) => (value instanceof TokenSet ? value.name : undefined),
      named: (name) => this.set(name),
    };
    cache?.add(this.store.openCache({ project: this, names, shelfOf: (name) => cache.shelfOf(name) }));
  }

  /** Why the config or one of its sources cannot be read now. */
  get error(): InputError | undefined {
    return this.definitions().fault;
  }

  /** False when no good version of the definitions has been seen. Then `config` and `index` throw the error. */
  get usable(): boolean {
    return !!this.definitions().loaded;
  }

  get config(): Config {
    return this.good().config;
  }

  get index(): CheckIndex {
    return this.good().index;
  }

  get sets(): TokenSet[] {
    return this.definitions().loaded?.sets ?? [];
  }

  /** The config, its sources, and the files that those import. */
  get definitionFiles(): Set<string> {
    return this.definitions().read;
  }

  set(name: string): TokenSet {
    return this.sets.find((set) => set.name === name)!;
  }

  /** Whether a source file is inside `include`, outside `exclude`, and not ignored by git. */
  governs(file: string): boolean {
    return this.store.observe(GOVERNS(file), () => this.usable && this.sourceScope().has(file));
  }

  /** Whether the config leaves a file out. That is known even when no catalog could be read. */
  excludes(file: string): boolean {
    if (this.usable) return !this.governs(file);
    try {
      return !this.store
        .volatile("bare scope", () => new SourceScope(this.modules, loadConfig(this.files, this.configFile, this.modules.plugins)))
        .has(file);
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  }

  sourceFiles(): Set<string> {
    return this.store.observe(SOURCE_FILES(), () => this.sourceScope().all(), sameItems);
  }

  /** Those whose path matches. A query that asks this holds while other files come and go. */
  sourceFilesNamed(pattern: RegExp): string[] {
    return sourceFilesNamed(this, JSON.stringify([pattern.source, pattern.flags]));
  }

  /** With `soFar`, the answer comes at once, but may lack calls of wrappers that indexing has not reached. */
  facts(file: string, soFar = false): Facts {
    return this.withRolesNamed(this.inTheirSets(this.index.facts(file, soFar)));
  }

  uses(): Use[] {
    return this.store.query("uses", () => this.index.all().flatMap(([, facts]) => this.inTheirSets(facts).uses));
  }

  roleUses(): RoleUse[] {
    return this.index.all().flatMap(([, facts]) => this.withRolesNamed(facts).roleUses);
  }

  /** The checks that name this token, in one set or in any. */
  usesOf(token: string, set?: string): Use[] {
    const byToken = (): Map<Use["token"], Use[]> => this.store.query("uses by token", () => groupBy(this.uses(), (use) => use.token));
    return this.store
      .observe(USES_OF(token), () => byToken().get(token) ?? [], sameData)
      .filter((use) => set === undefined || use.set === set);
  }

  /** Of the sets that share a check, those that a token is meant for. */
  setsFor(token: string, candidates: TokenSet[]): TokenSet[] {
    if (candidates.length < 2) return candidates;
    const knowing = candidates.filter((set) => set.knows(token));
    if (knowing.length) return knowing;
    const possible = candidates.filter((set) => isInNamespaces(token, set.grammar));
    const [near] = nearest(
      token,
      possible.flatMap((set) => [...set.catalog.tokens.keys()]),
      1,
    );
    return [
      possible.find((set) => !set.judges) ?? possible.find((set) => near !== undefined && set.knows(near)) ?? possible[0] ?? candidates[0]!,
    ];
  }

  changed(file: string): void {
    this.lastGood?.index.changed(file);
    this.textTests.changed(file);
  }

  layoutChanged(): void {
    this.scope = undefined;
    this.lastGood?.index.layoutChanged();
  }

  /** A number is a role only where the app numbers its roles. */
  private withRolesNamed(facts: Facts): Facts {
    if (facts.roleUses.every(({ value }) => value === undefined)) return facts;
    const roleUses = facts.roleUses.flatMap((use) => {
      if (use.value === undefined) return use;
      const sets = this.sets.filter(
        ({ name, roles }) => (use.set ?? name) === name && [...roles.values()].some(({ value }) => value !== undefined),
      );
      const role = sets.map((set) => set.roleNumbered(use.value!)).find(Boolean);
      return role ? { ...use, role } : sets.length ? use : [];
    });
    return { ...facts, roleUses };
  }

  /** Where sets share a check, each use stays only in those that its token is meant for. */
  private inTheirSets(facts: Facts): Facts {
    if (this.sets.length < 2) return facts;
    const rivals = groupBy(facts.uses, ({ place, token }) => `${place.start} ${token}`);
    const uses = [...rivals.values()].flatMap((group) => {
      const { token } = group[0]!;
      const meant =
        token === null
          ? undefined
          : this.setsFor(
              token,
              group.map((use) => this.set(use.set)),
            );
      return group.filter((use) => meant?.some((set) => set.name === use.set) ?? true);
    });
    return { ...facts, uses };
  }

  private sourceScope(): SourceScope {
    const { config } = this;
    return (this.scope ??= new SourceScope(this.modules, config));
  }

  private good(): Loaded {
    const { loaded, fault } = this.definitions();
    if (!loaded) throw fault;
    return loaded;
  }

  private definitions(): Definitions {
    return this.store.query(DEFINITIONS(), this.load);
  }

  private readonly load = (): Definitions => {
    const reading = new Reading(this.modules);
    try {
      const configText = reading.text(this.configFile);
      const same = this.lastGood?.configText === configText && configText ? this.lastGood : undefined;
      const config = same?.config ?? loadConfig(this.files, this.configFile, this.modules.plugins);
      const sets = config.sets.map((set) => loadSet(set, reading));
      const globsOf = ({ include, exclude }: Config): string => JSON.stringify([include, exclude]);
      if (!this.lastGood || globsOf(config) !== globsOf(this.lastGood.config)) this.scope = undefined;
      const index = same?.index ?? new CheckIndex(config, this, () => this.sourceScope().all());
      this.lastGood = { config, configText, sets, index };
      return { loaded: this.lastGood, read: reading.read };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      reading.text(error.place.file);
      // What rests on the last good version cannot be worked out again, so it stays off the disk.
      this.store.read(this);
      return { loaded: this.lastGood, fault: error, read: reading.read };
    }
  };
}
