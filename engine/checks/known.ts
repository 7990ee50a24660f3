import type { Check } from "../policy/config/types.ts";
import { moduleNameOf, stemOf } from "../files/paths.ts";
import { append, remember } from "../base/memo.ts";
import { packageNameOf } from "../files/resolve/packages.ts";
import { type ast, nameOfKey, type Node } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Reading } from "../syntax/modules.ts";
import { requiredBy } from "../syntax/scope.ts";
import { endsWith, type Trace, trace } from "../syntax/trace.ts";
import { AUTO_IMPORTS } from "../files/resolve/resolver.ts";
import { pascalCase } from "../base/wording.ts";
import { calledWord, folded, functionsAround, keysAbove, namesBoundTo, wordOf } from "./names.ts";
import type { PolicyPlugin } from "../policy/plugin.ts";

const NONE: Check[] = [];

const fitting = (checks: Check[], name: string[], kind: Check["kind"]): Check[] =>
  checks.filter((check) => check.kind === kind && endsWith(name, check.tail));

/** Known checks that a layer adds to. Those at home in one file are left out. */
interface Base {
  known: KnownChecks;
  without?: string;
}

/** The checks of a project, and which of them a piece of code is. */
export class KnownChecks {
  /** Those of the config and the presets. */
  readonly configured: Check[];
  /** Those that are written as members. */
  readonly objects: Check[];
  /** Some of them store tokens as metadata. */
  readonly hasKeys: boolean;
  /** Names under which some file exports a check. */
  private readonly aliases: Set<string>;
  private readonly base: Base | undefined;
  private readonly byWord = new Map<string, Check[]>();
  /** By word, then by their file. Many files may have one of the same name. */
  private readonly wrappers = new Map<string, Map<string, Check[]>>();
  private readonly foldedWrappers = new Set<string>();
  private readonly kinds: Set<Check["kind"]>;
  private readonly suspects = new WeakMap<Module, Set<string>>();

  constructor(all: Check[], aliases: string[] = [], base?: Base) {
    this.configured = base?.known.configured ?? all.filter(({ home }) => !home);
    this.objects = base?.known.objects ?? all.filter(({ kind }) => kind === "object");
    this.hasKeys = !!base?.known.hasKeys || all.some(({ key }) => key !== undefined);
    this.aliases = new Set(aliases);
    this.base = base;
    this.kinds = new Set([...(base?.known.kinds ?? []), ...all.map(({ kind }) => kind)]);
    for (const check of all.filter(({ kind }) => kind !== "object")) {
      const word = check.kind === "directive" ? folded(check.name) : wordOf(check.tail.at(-1)!);
      if (check.home) {
        this.foldedWrappers.add(folded(check.name));
        append(
          remember(this.wrappers, word, () => new Map()),
          check.home,
          check,
        );
      } else append(this.byWord, word, check);
      // A template's `<access-gate>` is lowered to `<AccessGate>`.
      const tag = check.kind === "element" && !check.home ? pascalCase(check.name) : check.name;
      if (tag !== check.name && check.tail.length === 1) append(this.byWord, tag, { ...check, tail: [tag] });
    }
  }

  /** These checks and some wrappers, which take the place of those at home in the file `without`. */
  with(wrappers: Check[], without?: string): KnownChecks {
    return new KnownChecks(wrappers, [], { known: this, without });
  }

  has(kind: Check["kind"]): boolean {
    return this.kinds.has(kind);
  }

  /** Whether a name in a module may stand for a check. */
  isSuspect(word: string, module: Module): boolean {
    return this.isKnownWord(word) || this.suspectsIn(module).has(word);
  }

  /** The checks that a callee or tag stands for. */
  named(node: Node, kind: "call" | "element", module: Module, reading: Reading): Check[] {
    const anyElement = kind === "element" ? this.ofWord("*") : [];
    if (!this.isSuspect(calledWord(node) ?? "", module)) return anyElement;
    // Most checks are known by their name alone, which spares parsing the files behind their imports.
    const near = trace(node, module);
    const found = this.matching(node, near, kind, module, reading);
    const isDecided =
      !near.origins.length || (found.length > 0 && !found[0]!.home && !this.candidates(near, kind).some((check) => check.from));
    return [...(isDecided ? found : this.matching(node, trace(node, module, reading), kind, module, reading)), ...anyElement];
  }

  /** For code that does not parse, where only a dotted name is at hand. */
  looselyNamed(name: string[], kind: Check["kind"]): Check[] {
    const word = wordOf(name.at(-1)!);
    if (kind === "directive") return this.ofWord(folded(name[0]!)).filter((check) => check.kind === kind);
    return [...fitting([...this.ofWord(word), ...this.wrappersOf(word)], name, kind), ...(kind === "element" ? this.ofWord("*") : [])];
  }

  ofDirective(attribute: ast.JSXAttribute): Check[] {
    return this.looselyNamed([nameOfKey(attribute.name, false) ?? ""], "directive");
  }

  ofProperty(property: ast.ObjectProperty): Check[] {
    const key = nameOfKey(property.key, property.computed) ?? "";
    const checks = [...this.ofWord(key), ...this.wrappersOf(key)].filter((check) => check.kind === "property");
    return checks.length ? checks.filter((check) => endsWith(keysAbove(property), check.tail)) : [];
  }

  /** The names in a module that may stand for a check: the checks' own, and those that are bound to them. */
  suspectsIn(module: Module): Set<string> {
    return remember(this.suspects, module, () => {
      const words = new Set([...module.allNames()].filter((name) => this.isKnownWord(name)));
      const isSuspect = (word: string): boolean => words.has(word) || this.isKnownWord(word);
      for (const statement of module.program.body) {
        const auto =
          statement.type === "ImportDeclaration" && statement.source.value.startsWith(AUTO_IMPORTS) && statement.specifiers[0]!.local.name;
        if (auto && this.endsInWrapper(folded(auto))) words.add(auto);
        if (statement.type !== "ImportDeclaration" || !isSuspect(stemOf(statement.source.value))) continue;
        for (const { type, local } of statement.specifiers) if (type === "ImportDefaultSpecifier") words.add(local.name);
      }
      for (const { parent } of module.named("require")) {
        const specifier = requiredBy(parent ?? null);
        if (specifier && isSuspect(stemOf(specifier))) for (const name of namesBoundTo(parent!, true)) words.add(name);
      }
      for (const { source, parent } of module.dynamicImports) {
        if (source.type === "Literal" && isSuspect(stemOf(String(source.value))))
          for (const name of namesBoundTo(parent!, true)) words.add(name);
      }
      for (const word of words) for (const id of module.named(word)) for (const name of namesBoundTo(id)) words.add(name);
      return words;
    });
  }

  /** Those that are no wrappers. */
  private ofWord(word: string): Check[] {
    return this.base?.known.ofWord(word) ?? this.byWord.get(word) ?? NONE;
  }

  /** Those of one file, or of all. */
  private wrappersOf(word: string, file?: string): Check[] {
    const byFile = this.wrappers.get(word);
    const own = file === undefined ? [...(byFile?.values() ?? [])].flat() : (byFile?.get(file) ?? NONE);
    return [...(this.base?.known.wrappersOf(word, file).filter(({ home }) => home !== this.base!.without) ?? NONE), ...own];
  }

  private isKnownWord(word: string): boolean {
    return this.byWord.has(word) || this.wrappers.has(word) || (this.base?.known.isKnownWord(word) ?? this.aliases.has(word));
  }

  /** An auto-imported component may have its folders before its name. */
  private endsInWrapper(name: string): boolean {
    return [...name].some((_, at) => this.foldedWrappers.has(name.slice(at))) || !!this.base?.known.endsInWrapper(name);
  }

  private candidates({ names, home }: Trace, kind: Check["kind"]): Check[] {
    const named = (name: string[], word: string): Check[] =>
      fitting([...this.ofWord(word), ...(home ? this.wrappersOf(word, home.file) : NONE)], name, kind);
    return [...new Set(names.flatMap((name) => named(name, wordOf(name.at(-1)!))))];
  }

  private matching(node: Node, traced: Trace, kind: Check["kind"], module: Module, reading: Reading): Check[] {
    const isOrigin = (from: string): boolean => comesFrom(traced, from);
    const isAtHome = ({ home, within }: Check): boolean =>
      traced.home?.file === home && (within === undefined || !traced.home?.node || functionsAround(traced.home.node) === within);
    // A library's check goes by the name that it is imported under: `const can = useGate("x")` is no `can`.
    const isLibrarys = (check: Check): boolean =>
      check.model?.fits
        ? check.model.fits(node, traced, module, reading)
        : endsWith(traced.names.at(-1)!, check.tail) &&
          (check.from!.some(isOrigin) || (check.origin === "presumed" && isUntraced(traced, kind, reading.plugins)));
    const fits = (check: Check): boolean =>
      check.home ? isAtHome(check) : check.origin ? isLibrarys(check) : (check.from?.some(isOrigin) ?? true);
    const found = this.candidates(traced, kind).filter(fits);
    // What the config says of a function counts above what we found out about it, and the longer name above the shorter.
    const configured = found.filter((check) => !check.home);
    const isOutranked = (check: Check): boolean =>
      configured.some((other) => other.tail.length > check.tail.length && endsWith(other.tail, check.tail));
    return configured.length ? configured.filter((check) => !isOutranked(check)) : found;
  }
}

/** It comes from no other library, and is not the app's own function: a global, a prop, a context's part or an import that leads nowhere. */
function isUntraced({ home, origins }: Trace, kind: Check["kind"], plugins: readonly PolicyPlugin[]): boolean {
  if (home) return kind === "call" && !home.node;
  const origin = origins.at(-1) ?? "";
  return (
    /^([./#~]|@\/|[a-z]:\/|$)/.test(origin) || origin.startsWith(AUTO_IMPORTS) || plugins.some(({ relays }) => relays?.includes(origin))
  );
}

export const comesFrom = ({ origins }: Trace, from: string): boolean =>
  origins.some((origin) => origin === from || packageNameOf(origin) === from || (/^([a-z]:)?\//.test(from) && sameModule(origin, from)));

const sameModule = (a: string, b: string): boolean => moduleNameOf(a) === moduleNameOf(b);
