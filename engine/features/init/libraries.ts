import { attempt } from "../../base/limits.ts";
import { groupBy } from "../../base/memo.ts";
import { byScore } from "../../base/ranking.ts";
import { relativePath, stemOf } from "../../files/paths.ts";
import { presetsOf } from "../../policy/config/presets.ts";
import type { WrittenSet } from "../../policy/config/schema.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { separatorOf } from "../../policy/definitions/tokens.ts";
import type { Candidate, Library, SourceFinder } from "../../policy/presets/library.ts";
import { handedFinder } from "../../policy/presets/sources.ts";
import type { Draft } from "./draft.ts";
import { bestFirst, strayGrants, tablesFor } from "./role-tables.ts";
import type { Study } from "./study.ts";
import { catalogsFor } from "./vocabularies.ts";

export interface LibrarySet {
  name: string;
  written: WrittenSet;
  doubts: string[];
  /** What the app asks of the library. Many only sign users in with one, or compare its roles. */
  use: "tokens" | "roles" | "none";
}

type Kind = "catalog" | "roles";
type Found = Candidate & { from: string };
type Weighed = Found & { names: string[] };

/** Finds one library's definitions by trying each likely source on the project. */
class LibrarySearch {
  readonly written: WrittenSet;
  readonly doubts: string[] = [];
  /** Code that tells other roles apart, as for a project beside an organization, is a set of its own. */
  readonly others = new Map<string, WrittenSet>();
  /** Whether the app defines permissions for it, or asks it for any. */
  hasTokens = false;
  private readonly library: Library;
  private readonly study: Study;
  private readonly draft: Draft;

  constructor(preset: string, library: Library, study: Study, draft: Draft) {
    this.written = { preset };
    this.library = library;
    this.study = study;
    this.draft = draft;
  }

  /** `asked` are the tokens that the library's checks get. */
  run(asked: string[], isPart: boolean): this {
    const { library, written, study } = this;
    const separator = separatorOf(asked);
    if (library.separatesFreely && separator !== this.set().grammar.separator && asked.some((token) => token.includes(separator)))
      written.grammar = { separator };
    if (library.readers) this.takeBest(asked, isPart);
    for (const kind of library.readers ? [] : (["catalog", "roles"] as const))
      this.takeFirst(kind, this.sources(handedFinder(kind, library)));
    // A rule that could not be read may outrank any grant.
    if ((library.hasRules && this.doubts.length) || (isPart && !written.roles && !written.catalog)) return this;
    if (!written.roles && library.rolesFinder) this.takeFirst("roles", this.sources(library.rolesFinder));
    const { catalog, grammar, roles } = this.set();
    const tokens = new Set([...catalog.tokens.keys(), ...asked]);
    if (!written.roles || (library.readers && ![...roles.values()].some(({ complete }) => complete))) {
      // The library is told only the current user's grants, or its roles have a shape that only a table can stand in for.
      const fitting = bestFirst(tablesFor(tokens, grammar.separator, study))
        .filter(({ declaration }) => !library.readRoles || declaration.readings)
        .filter(
          (table) => strayGrants(table, tokens, grammar.separator).length < table.grants.filter((one) => /[^*!:./]/.test(one)).length,
        );
      written.roles = fitting.find(({ source }) => this.draft.tryOut({ ...written, roles: source }))?.source ?? written.roles;
    }
    written.catalog ??= catalogsFor(this.set(), asked, study, !library.readers).find((source) =>
      this.draft.tryOut({ ...written, catalog: source }),
    );
    const set = this.set();
    this.hasTokens ||= asked.some((token) => !isPart || set.knows(token));
    return this;
  }

  set(): TokenSet {
    return this.draft.tryOut(this.written)!;
  }

  private found({ mark, find }: SourceFinder): Found[] {
    const { survey, reading } = this.study;
    return survey.definitions
      .flatMap((file) => (mark.test(this.study.text(file)) && reading.module(file)) || [])
      .flatMap((module) =>
        (attempt(() => find(module, reading)) ?? []).map((candidate) => ({
          ...candidate,
          from: relativePath(survey.root, candidate.file ?? module.file) + (candidate.selector && `#${candidate.selector}`),
        })),
      );
  }

  /** The sources that hold one role each come last, and together. */
  private sources(finder: SourceFinder): (string | string[])[] {
    const found = groupBy(this.found(finder), ({ isOneRole }) => !!isOneRole);
    const [whole = [], single = []] = [false, true].map((key) => found.get(key)?.map(({ from }) => from));
    return [...whole, ...(single.length > 1 ? [single] : single)];
  }

  /** The code in the library's own shape, best first: by rank, then by the tokens in use that it knows, then by size. */
  private weighed(kind: Kind, asked: string[]): Weighed[] {
    const all = this.found(this.library.readers![kind]).map((candidate) => {
      const set = this.draft.tryOut({ ...this.written, [kind]: candidate.from });
      const names = [...((kind === "roles" ? set?.roles : set?.catalog.tokens)?.keys() ?? [])];
      const known = [...new Set(asked)].filter((token) => (kind === "roles" ? set?.isHeld(token) : set?.knows(token)));
      return { ...candidate, names, score: [+!!set, candidate.rank ?? 0, known.length, names.length, -candidate.from.length] };
    });
    // What the library brings must not stand in for definitions that could not be read.
    const own = all.filter(({ isDefault }) => !isDefault);
    this.hasTokens ||= own.length > 0;
    return byScore(own.length ? own : all, ({ score }) => score);
  }

  private takeBest(asked: string[], isPart: boolean): void {
    const base = { ...this.written };
    const [tables, catalogs] = [this.weighed("roles", asked), this.weighed("catalog", asked)];
    const isWithin = (one: Weighed, other: Weighed): boolean => one.names.every((name) => other.names.includes(name));
    const rivals = tables.filter(
      (one, index) => !isPart && index > 0 && !tables.slice(0, index).some((better) => isWithin(one, better) || isWithin(better, one)),
    );
    const catalogsBeside = (roles = ""): string[] =>
      byScore(catalogs, ({ from }) => [+(rivals.length > 0 && from.split("#")[0] === roles.split("#")[0])]).map(({ from }) => from);
    this.takeFirst(
      "roles",
      tables.map(({ from }) => from),
    );
    this.takeFirst("catalog", catalogsBeside(tables[0]?.from), !!this.written.roles);
    for (const { from } of rivals) {
      const catalog = catalogsBeside(from).find((one) => this.draft.tryOut({ ...base, roles: from, catalog: one }));
      this.others.set(from.split("#")[1] ?? stemOf(from), { ...base, catalog, roles: from });
    }
  }

  /** Takes the first source that can be read. With `isMeant`, one that cannot is worth a word. */
  private takeFirst(kind: Kind, sources: (string | string[])[], isMeant = true): void {
    let fault: string | undefined;
    for (const source of sources) {
      if (this.draft.tryOut({ ...this.written, [kind]: source })) return void (this.written[kind] = source);
      const { place, message } = this.draft.project.error!;
      fault ??= `${this.study.where(place)}: ${message}`;
    }
    if (isMeant && fault) this.doubts.push(`The ${kind} that the library is given ${kind === "roles" ? "are" : "is"} left out. ${fault}`);
  }
}

/** A set for each library that package.json names, or for each part of one that the app sets up. */
export function librarySetsOf(study: Study, draft: Draft): LibrarySet[] {
  const { dependencies, code } = study.survey;
  return [...presetsOf(study.plugins)].flatMap(([preset, { library, parts = {} }]) => {
    if (!library?.packages.some((name) => dependencies.has(name))) return [];
    const isImported = code.some((file) =>
      library.packages.some((name) => ["'", '"'].some((mark) => study.text(file).includes(mark + name))),
    );
    draft.tryOut({ preset });
    const asked = draft.project.uses().flatMap(({ token }) => token ?? []);
    const asksRoles = draft.project.roleUses().some(({ set }) => set);
    const setUp = Object.entries(parts)
      .map(([name, part]) => ({ name, search: new LibrarySearch(preset, part.library!, study, draft).run(asked, true) }))
      .filter(({ search }) => search.written.roles ?? search.written.catalog ?? search.doubts.length);
    const all = setUp.length ? setUp : [{ name: preset, search: new LibrarySearch(preset, library, study, draft).run(asked, false) }];
    const hasTokens = !library.signsIn || asksRoles || all.some(({ search }) => search.hasTokens);
    const sets = library.signsIn ? all.map(({ search }) => search.set()) : [];
    const reads = library.signsIn ? study.roleReads().filter(({ expression }) => /role/i.test(expression ?? "")) : [];
    // Beside its tokens, only its own expressions show that the app has a use for another part.
    const comparesRoles = ({ roles, config }: TokenSet): boolean => {
      const own = reads.filter(({ expression }) => !hasTokens || config.roleExpressions.some((tail) => tail.join(".") === expression));
      const names = own.flatMap(({ values }) => values.map(({ value }) => `${value}`));
      return (
        names.some((name) => roles.has(name)) &&
        names.every((name) => (hasTokens ? roles.has(name) : sets.some((set) => set.roles.has(name))))
      );
    };
    return all.flatMap(({ name, search: { written, doubts, others, ...search } }, index): LibrarySet[] => {
      if (library.signsIn && !search.hasTokens && !asksRoles && !comparesRoles(sets[index]!)) return [];
      const use = !isImported ? "none" : hasTokens ? "tokens" : "roles";
      const { grammar, catalog, roles: source } = written;
      return [
        { name, written: { preset, grammar, catalog, roles: source }, doubts, use },
        ...[...others].map(([other, set]) => ({ name: other, written: set, doubts: [], use }) as LibrarySet),
      ];
    });
  });
}
