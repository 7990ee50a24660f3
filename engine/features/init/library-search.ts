import type { WrittenSet } from "../../policy/config/schema.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { permissionAtoms } from "../../logic/formula.ts";
import { once } from "../../base/memo.ts";
import { stemOf } from "../../files/paths.ts";
import type { Place } from "../../base/place.ts";
import type { Candidate, Library } from "../../policy/presets/library.ts";
import type { Project } from "../../project/project.ts";
import { Reading } from "../../syntax/modules.ts";
import type { Workspace } from "../../project/workspace.ts";
import { configText } from "./config-text.ts";
import { declarationsIn } from "./declarations.ts";
import { configOf, type Draft } from "./draft.ts";
import { candidateSources, handedSources, policySources, roleNameSources } from "./library-sources.ts";
import { roleTablesIn, strayGrants } from "./role-tables.ts";
import type { Survey } from "./survey.ts";
import { FULL_RANK, vocabulariesIn } from "./vocabularies.ts";
import { separatorOf } from "./words.ts";

/** The share of the tokens in use that a list must hold to be their catalog. */
const MIN_LISTED = 0.7;

/** Writes a file beside the config, and gives its path. */
export type Add = (name: string, content: object) => string;

type Weighed = Candidate & { from: string; names: string[] };

/** Finds one library's definitions by trying each likely source on the project. */
export class LibrarySearch {
  private readonly workspace: Workspace;
  private readonly project: Project;
  private readonly survey: Survey;
  private readonly library: Library;
  private readonly reading: Reading;
  private readonly declarations = once(() => declarationsIn(this.survey, this.reading));
  readonly doubts: string[] = [];
  written: WrittenSet;
  /** Further sets, by name. */
  readonly others = new Map<string, WrittenSet>();
  private readonly isPart: boolean;
  private hasOwnDefinitions = false;

  constructor(workspace: Workspace, configFile: string, survey: Survey, preset: WrittenSet["preset"], library: Library, isPart = false) {
    this.isPart = isPart;
    this.workspace = workspace;
    this.project = workspace.project(configFile);
    this.survey = survey;
    this.library = library;
    this.reading = new Reading(this.project.modules);
    this.written = { preset };
  }

  /** For a library that also signs users in: whether the app defines permissions for it or asks it for any, or only for roles. */
  use(): "tokens" | "roles" | undefined {
    const set = this.set();
    const isOwn = this.hasOwnDefinitions || this.project.uses().some(({ token }) => token && (!this.isPart || set.knows(token)));
    const roleUses = this.project.index.all().flatMap(([, facts]) => facts.roleUses);
    if (isOwn || roleUses.some((use) => use.set)) return "tokens";
    return roleUses.length && roleUses.every(({ role }) => set.roles.has(role)) ? "roles" : undefined;
  }

  run(): void {
    const { survey, library, reading } = this;
    const asked = this.load(this.written) ? this.project.uses().flatMap(({ token }) => token ?? []) : [];
    const separator = separatorOf(asked);
    const { grammar } = this.set();
    if (library.separatesFreely && separator !== grammar.separator && asked.some((token) => token.includes(separator))) {
      this.written.grammar = { separator };
    }

    if (library.readers) return this.takeBest(asked);
    for (const kind of ["catalog", "roles"] as const) this.takeFirst(kind, handedSources(kind, library, survey, reading), true);
    // A rule that could not be read may outrank any grant.
    if (!this.written.roles && !(library.hasRules && this.doubts.length))
      this.takeFirst("roles", library.readRoles ? policySources(survey, reading) : this.roleTables(asked), !!library.readRoles);
    if (!this.written.catalog) this.takeFirst("catalog", this.catalogs(asked), false);
  }

  /** The code in the library's own shape, best first: by rank, then by the tokens in use that it knows, then by size. */
  private candidates(kind: "catalog" | "roles", asked: string[], base: WrittenSet): Weighed[] {
    const weighed = candidateSources(this.library.readers![kind], this.survey, this.reading).map((candidate) => {
      const set = this.load({ ...base, [kind]: candidate.from }) ? this.project.sets[0] : undefined;
      const names = [...((kind === "roles" ? set?.roles : set?.catalog.tokens)?.keys() ?? [])];
      const known = new Set(asked.filter((token) => (kind === "roles" ? set?.isHeld(token) : set?.knows(token))));
      return { ...candidate, names, weights: [set ? 1 : 0, candidate.rank ?? 0, known.size, names.length, -candidate.from.length] };
    });
    const sorted = weighed.sort((a, b) => a.weights.map((weight, index) => b.weights[index]! - weight).find(Boolean) ?? 0);
    // What the library brings must not stand in for definitions that could not be read.
    const own = sorted.filter(({ isDefault }) => !isDefault);
    this.hasOwnDefinitions ||= own.length > 0;
    return own.length ? own : sorted;
  }

  /** Code that tells other roles apart, as for a project beside an organization, is a set of its own. */
  private takeBest(asked: string[]): void {
    const base = { ...this.written };
    const [tables, catalogs] = [this.candidates("roles", asked, base), this.candidates("catalog", asked, base)];
    const isWithin = (one: Weighed, other: Weighed): boolean => one.names.every((name) => other.names.includes(name));
    const distinct = tables.filter(
      (one, index) => !tables.slice(0, index).some((better) => isWithin(one, better) || isWithin(better, one)),
    );
    const rivals = this.isPart ? [] : distinct.slice(1);
    const catalogsFor = (roles: string | undefined): string[] => {
      const isBeside = ({ from }: Weighed): boolean => rivals.length > 0 && from.split("#")[0] === roles?.split("#")[0];
      return [...catalogs.filter(isBeside), ...catalogs.filter((one) => !isBeside(one))].map(({ from }) => from);
    };
    this.takeFirst(
      "roles",
      tables.map(({ from }) => from),
      true,
    );
    this.takeFirst("catalog", catalogsFor(tables[0]?.from), !!this.written.roles);
    for (const { from } of rivals) {
      const catalog = catalogsFor(from).find((one) => this.load({ ...base, roles: from, catalog: one }));
      this.others.set(from.split("#")[1] ?? stemOf(from), { ...base, catalog, roles: from });
    }
  }

  private load(written: WrittenSet): boolean {
    const draft: Draft = { sets: new Map([["default", written]]), shared: { exclude: this.survey.exclude }, lists: new Map(), doubts: [] };
    this.workspace.setText(this.project.configFile, configText(configOf(draft)));
    return !this.project.error;
  }

  private set(): TokenSet {
    this.load(this.written);
    return this.project.sets[0]!;
  }

  /** Takes the first source that can be read. With `isMeant`, one that cannot is worth a word. */
  private takeFirst(kind: "catalog" | "roles", sources: NonNullable<WrittenSet["catalog"]>[], isMeant: boolean): void {
    const faults: string[] = [];
    for (const source of sources) {
      if (this.load({ ...this.written, [kind]: source })) return void (this.written[kind] = source);
      const { place, message } = this.project.error!;
      faults.push(`${this.project.files.label(place, this.survey.root)}: ${message}`);
    }
    if (isMeant && faults.length)
      this.doubts.push(`The ${kind} that the library is given ${kind === "roles" ? "are" : "is"} left out. ${faults[0]}`);
  }

  /** The app's own tables that grant its tokens, for a library that is told only the current user's grants. */
  private roleTables(asked: string[]): NonNullable<WrittenSet["roles"]>[] {
    const { catalog, grammar } = this.set();
    const tokens = new Set([...catalog.tokens.keys(), ...asked]);
    const fitting = roleTablesIn(this.declarations(), grammar.separator).filter((table) => {
      const named = table.grants.filter((grant) => /[^*!:./]/.test(grant));
      return strayGrants(table, tokens, grammar.separator).length < named.length;
    });
    return fitting.sort((a, b) => b.grants.length - a.grants.length).map(({ source }) => source);
  }

  /** The app's own lists of the tokens that are granted or checked. */
  private catalogs(asked: string[]): NonNullable<WrittenSet["catalog"]>[] {
    const { catalog, roles } = this.set();
    const inUse = [...new Set([...catalog.tokens.keys(), ...asked])].filter(
      (token) => !catalog.under(token).some((entry) => entry.token !== token),
    );
    const isAmongRoles = ({ file, start, end }: Place): boolean =>
      [...roles.values()].some(({ place }) => place.file === file && start <= place.start && place.end <= end);
    const readings = inUse.length ? vocabulariesIn(this.declarations()) : [];
    const lists = readings.filter(({ declaration, rank }) => rank >= FULL_RANK && !isAmongRoles(declaration.value.at));
    const share = ({ tokens }: (typeof lists)[number]): number => inUse.filter((token) => tokens.has(token)).length / inUse.length;
    return lists
      .filter((list) => share(list) >= MIN_LISTED)
      .sort((a, b) => share(b) - share(a) || b.rank - a.rank)
      .map(({ source }) => source);
  }

  /** A type that lists the roles, or else a new file with the names that the checks and rules compare. */
  nameRoles(add: Add): void {
    if (this.written.roles || !this.library.goesByNames || !this.load(this.written)) return;
    const asked = this.project.index.all().flatMap(([, { roleUses }]) => roleUses.flatMap(({ role, set }) => (set ? role : [])));
    const checked = [...(this.library.defaultRoles ?? []), ...asked];
    const ruled = [...this.set().catalog.tokens.values()].flatMap(({ rule }) => (rule ? permissionAtoms(rule.allows) : []));
    const names = [...new Set([...checked, ...ruled.flatMap((atom) => (atom.kind === "role" ? atom.role : []))])];
    const weighed = roleNameSources(this.declarations(), this.survey, this.reading).flatMap((roles) => {
      const listed = this.load({ ...this.written, roles }) ? this.project.sets[0]!.roles : undefined;
      return listed?.size ? { roles, known: names.filter((name) => listed.has(name)).length } : [];
    });
    const [best] = weighed.sort((a, b) => b.known - a.known);
    if (best && best.known >= names.length / 2) this.written.roles = best.roles;
    else if (names.length) {
      this.written.roles = add("roles", names);
      this.doubts.push(`No list of the roles was found, so ${this.written.roles} has the names that the code asks for. Add the others.`);
    }
  }
}
