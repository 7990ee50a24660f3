import { getHeapStatistics } from "node:v8";
import type { Files } from "../files/files.ts";
import { isCode, isTemplate } from "../files/paths.ts";
import { sameData } from "../base/equality.ts";
import { limitOf } from "../base/limits.ts";
import { isNew, remember } from "../base/memo.ts";
import { InputError, startOf } from "../base/place.ts";
import { AUTO_IMPORTS, Resolver } from "../files/resolve/resolver.ts";
import type { Node } from "./ast.ts";
import { Languages } from "./languages.ts";
import { Module } from "./module.ts";
import { parseFile } from "./parse.ts";
import type { SyntaxPlugin } from "./plugin.ts";
import type { Import } from "./scope.ts";
import { type Recorder, Store } from "../base/store.ts";
import { topic } from "../base/topics.ts";
import { Resolutions } from "./resolutions.ts";
import { starsFor, starsOf } from "./stars.ts";
import type { ReadAhead } from "./read-ahead.ts";

/**
 * Characters of source whose trees are kept: enough for all that stands above a widely shared component, or a fifth of a small heap.
 * A tree takes some twenty times the memory of its text.
 */
const KEPT_SOURCE = Math.min(10_000_000, getHeapStatistics().heap_size_limit / 100);

const importOf = (key: string): [specifier: string, from: string] => [key.slice(key.indexOf("\0") + 1), key.slice(0, key.indexOf("\0"))];

const IMPORT = topic("import", { ask: ({ modules }: { modules: Modules }, key) => modules.resolve(...importOf(key)) });
const OWN_IMPORT = topic("own import", { ask: ({ modules }: { modules: Modules }, key) => modules.isOwn(...importOf(key)) });

interface Parsed {
  text: string;
  result: Module | InputError;
  /** For a template: whether each thing that was asked about other files is still so. */
  premises: (() => boolean)[];
  /** The other files that it was made from. */
  sources: string[];
}

/** Parses on demand, and keeps only the trees that were used last. */
export class Modules {
  readonly files: Files;
  readonly plugins: readonly SyntaxPlugin[];
  /** For results that hold for every project, such as what one file says. */
  readonly store: Store;
  readonly languages: Languages;
  resolver: Resolutions;
  /** Set while the same files are read under one config after another, so that no tree is dropped early. */
  isRereading = false;
  readAhead: ReadAhead | undefined;
  private readonly kept = new Map<string, Parsed>();
  private keptSize = 0;

  constructor(files: Files, plugins: readonly SyntaxPlugin[]) {
    this.files = files;
    this.plugins = plugins;
    this.store = new Store(files.store);
    this.resolver = this.newResolver();
    this.languages = new Languages(files, plugins, (specifier, from) => this.resolve(specifier, from));
  }

  /** Whether one more tree may push out another. */
  get isNearlyFull(): boolean {
    return this.keptSize > KEPT_SOURCE * 0.9;
  }

  /** Undefined when there is no such file, or it is markup that no host names. */
  get(file: string): Module | InputError | undefined {
    if (isTemplate(file) && !this.languages.reads(file)) return undefined;
    const text = this.files.content(file);
    if (typeof text !== "string") return text;
    const known = this.kept.get(file);
    const entry = known?.text === text && known.premises.every((holds) => holds()) ? known : parse(file, text, this.languages);
    this.drop(file);
    this.kept.set(file, entry);
    this.keptSize += text.length;
    for (const oldest of this.kept.keys()) {
      if (this.keptSize <= KEPT_SOURCE || oldest === file) break;
      this.drop(oldest);
    }
    return entry.result;
  }

  /** The other files that the tree which `get` has just given was made from. */
  sourcesOf(file: string): string[] {
    return this.kept.get(file)?.sources ?? [];
  }

  parses(file: string): boolean {
    return isCode(file) && this.get(file) instanceof Module;
  }

  /** The project's own file behind an import. A query must ask here, since the resolver does not tell what it read. */
  resolve(specifier: string, from: string): string | undefined {
    return this.store.observe(IMPORT(`${from}\0${specifier}`), () => this.resolver.resolve(specifier, from));
  }

  /** Whether an import is meant to lead to the project's own code, even where it leads nowhere. */
  isOwn(specifier: string, from: string): boolean {
    return this.store.observe(OWN_IMPORT(`${from}\0${specifier}`), () => this.resolver.isOwn(specifier, from));
  }

  resetResolver(): void {
    this.languages.reset();
    this.resolver = this.newResolver();
  }

  drop(file: string): void {
    this.keptSize -= this.kept.get(file)?.text.length ?? 0;
    this.kept.delete(file);
  }

  private newResolver(): Resolutions {
    const resolver = new Resolver(
      this.files,
      this.plugins.flatMap(({ autoImports }) => autoImports ?? []),
      (folder) => {
        const moduleAt = (file: string): Module | undefined => {
          const module = isCode(file) ? this.get(file) : undefined;
          return module instanceof Module ? module : undefined;
        };
        const all = this.plugins.flatMap((plugin) => plugin.buildSettingsIn?.(this.files, folder, moduleAt) ?? []);
        return {
          aliases: all.flatMap(({ aliases }) => aliases),
          roots: all.flatMap(({ roots }) => roots),
          read: all.flatMap(({ read }) => read),
        };
      },
    );
    return new Resolutions(resolver, this.store);
  }
}

function parse(file: string, text: string, languages: Languages): Parsed {
  const premises: Parsed["premises"] = [];
  const sources: string[] = [];
  const noted = <T>(ask: () => T): T => {
    const answer = ask();
    premises.push(() => sameData(ask(), answer));
    return answer;
  };
  const around = languages.neighboursOf(file);
  if (isTemplate(file)) {
    const language = languages.of(file, text);
    premises.push(() => languages.of(file, text) === language);
  }
  try {
    const syntax = parseFile(file, text, languages, {
      hosts: () => noted(around.hosts),
      declarations: (word) => noted(() => around.declarations(word)),
      resolve: (specifier, from) => noted(() => around.resolve(specifier, from)),
      text(other) {
        sources.push(other);
        return noted(() => around.text(other));
      },
    });
    return { text, premises, sources, result: new Module(file, text, syntax) };
  } catch (error) {
    const result = error instanceof InputError ? error : new InputError(`This file is ${limitOf(error)}.`, startOf(file));
    return { text, premises, sources, result };
  }
}

/** What an export finally is: a top-level name, an expression, a whole module, or something outside the project. */
export type Target =
  { module: Module; local: string } | { module: Module; node: Node } | { namespace: Module } | { outside: Import; file?: string };

/** The modules that one piece of work reads. It holds their trees while it lives. Its reads count for the query that made it. */
export class Reading {
  readonly files: Files;
  readonly plugins: readonly SyntaxPlugin[];
  /** Every file that was looked at. */
  readonly read = new Set<string>();
  /** Whether the result could change when files come or go. */
  resolvesImports = false;
  private readonly modules: Modules;
  private readonly record: Recorder;
  private readonly barrels = new Set<Module>();
  private readonly held = new Map<string, Module | InputError | undefined>();

  constructor(modules: Modules) {
    this.modules = modules;
    this.files = modules.files;
    this.plugins = modules.plugins;
    this.record = modules.store.recorder();
  }

  parsed(file: string): Module | InputError | undefined {
    this.read.add(file);
    const get = (): Module | InputError | undefined => {
      const parsed = this.modules.get(file);
      for (const source of this.modules.sourcesOf(file)) this.read.add(source);
      this.resolvesImports ||= isTemplate(file);
      return parsed;
    };
    return this.record(() => remember(this.held, file, get));
  }

  module(file: string | undefined): Module | undefined {
    const parsed = file && isCode(file) ? this.parsed(file) : undefined;
    return parsed instanceof Module ? parsed : undefined;
  }

  text(file: string): string {
    this.read.add(file);
    return this.record(() => this.files.text(file));
  }

  resolve(specifier: string, from: string): string | undefined {
    this.resolvesImports = true;
    return this.record(() => this.modules.resolve(specifier, from));
  }

  isOwn(specifier: string, from: string): boolean {
    return this.record(() => this.modules.isOwn(specifier, from));
  }

  /** Follows an import through re-exports. `passed` collects the files on the way. */
  imported(wanted: Import, from: string, passed = new Set<string>()): Target {
    const file = this.resolve(wanted.specifier, from);
    const module = this.module(file);
    if (module && wanted.name === "*") return { namespace: module };
    const names = wanted.specifier.startsWith(AUTO_IMPORTS) ? [wanted.name, "default"] : [wanted.name];
    return (
      (module && names.reduce<Target | undefined>((found, name) => found ?? this.exported(module, name, passed), undefined)) ?? {
        outside: wanted,
        file,
      }
    );
  }

  /** `passed` gets a `file#name` entry for each step. */
  exported(module: Module, name: string, passed = new Set<string>()): Target | undefined {
    if (!isNew(passed, `${module.file}#${name}`)) return undefined;
    const entry = module.exports.named.get(name);
    if (entry) return "specifier" in entry ? this.imported(entry, module.file, passed) : { module, ...entry };
    if (name === "default" || !module.exports.stars.length) return undefined;

    let outside: Target | undefined;
    this.resolvesImports = true;
    if (isNew(this.barrels, module))
      for (const { file } of this.record(() => starsOf(this.modules, module.file))) if (file) this.read.add(file);
    for (const { specifier, file } of this.record(() => starsFor(name, this.modules, module.file))) {
      if (!file) outside ??= { outside: { specifier, name } };
      const inner = this.module(file);
      const target = inner && this.exported(inner, name, passed);
      if (target && !("outside" in target)) return target;
      outside = target ?? outside;
    }
    return outside;
  }
}
