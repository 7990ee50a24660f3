import { groupBy } from "../../base/memo.ts";
import { nearest } from "../../base/nearest.ts";
import { quote, someOf } from "../../base/wording.ts";
import { NO_FACTS, type Use } from "../../checks/facts.ts";
import type { WrittenCheck, WrittenSet } from "../../policy/config/schema.ts";
import { pathOf } from "../../policy/definitions/grants.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { malformation } from "../../policy/definitions/tokens.ts";
import { allFindings } from "../rules/run.ts";
import { patternSourceFor } from "./back-end-patterns.ts";
import type { Draft } from "./draft.ts";
import { isPureEnough } from "./evidence.ts";
import { isDefinedElsewhere, isSlip, isStrange } from "./slips.ts";
import type { Study } from "./study.ts";
import { globOf } from "../../project/survey.ts";
import { catalogsFor } from "./vocabularies.ts";
import { couldBeToken, isStatus, namesCheck, namesFlag, suggestsCheck, tokensJoinedIn } from "./words.ts";

const MAX_ROUNDS = 4;

const nameOf = (check: WrittenCheck): string =>
  (check.call ?? check.element ?? check.directive ?? check.property ?? check.object ?? check.flag)!;

/** Tries a draft on the whole project, as `check` would, and takes out what would raise false errors. */
class Trial {
  private readonly study: Study;
  private readonly draft: Draft;
  /** The tokens that `check` is meant to report. */
  private readonly slips = new Set<string>();

  constructor(study: Study, draft: Draft) {
    this.study = study;
    this.draft = draft;
  }

  run(isFound: boolean): void {
    const { draft } = this;
    const inAnySet = (step: (written: WrittenSet, set: TokenSet) => boolean): boolean =>
      draft.load().filter(([written, set]) => step.call(this, written, set)).length > 0;
    inAnySet(this.splitLists);
    if (isFound) inAnySet(this.findCatalog);
    inAnySet(this.exceptOtherMembers);
    // A check that goes takes its wrappers with it, which changes what the others get.
    for (let round = 0; round < MAX_ROUNDS && inAnySet(this.dropStrangers);) round++;
    for (const [index, [written, set]] of draft.load().entries()) {
      this.vouch(written, set);
      this.chooseListModes(written, set);
      if (isFound && !index && !set.judges) this.draftCatalog(written, set);
    }
    this.mentionUnknowns();
    for (const [file, { error }] of draft.project.index.all()) {
      if (!error) continue;
      draft.exclude.push(globOf(this.study.survey.root, file));
      draft.doubts.push(`${this.study.where(error.place)} is excluded. ${error.message}`);
    }
    this.soften();
  }

  private usesIn({ name }: TokenSet): Use[] {
    return this.draft.project.uses().filter((use) => use.set === name && use.token !== null && !use.missing);
  }

  /** Where some strings list several tokens, as `"a:b,a:c"` does, any check may get one through a wrapper. */
  private splitLists({ checks = [] }: WrittenSet, set: TokenSet): boolean {
    const isJoined = this.usesIn(set).some(({ token }) => !set.knows(token!) && tokensJoinedIn(token!).length > 1);
    for (const check of isJoined ? checks : []) if (!check.role && !check.object) check.split = ",";
    return isJoined;
  }

  /** Only the whole project shows all the tokens in use, and so which table or back-end file lists them. */
  private findCatalog(written: WrittenSet, set: TokenSet): boolean {
    const uses = set.judges ? [] : this.usesIn(set).filter(({ parts }) => !parts);
    const asked = [...new Set(uses.map(({ token }) => token!))];
    if (!asked.length) return false;
    const [listed] = catalogsFor(set, asked, this.study, false);
    const pattern = listed ? undefined : patternSourceFor(asked, new Set(uses.map(({ place }) => place.file)), this.study);
    if (pattern)
      this.draft.doubts.push(`The catalog is what a pattern finds in ${pattern.from}. Narrow its "pattern" if it takes other strings too.`);
    return !!(written.catalog = listed ?? pattern);
  }

  /** An object of flags may have other members too, such as `isLoading`. */
  private exceptOtherMembers({ checks = [] }: WrittenSet, set: TokenSet): boolean {
    for (const check of checks.filter(({ object }) => object)) {
      const strange = this.usesIn(set).filter((use) => use.check === check.object && (!set.judges || isStrange(use, set)));
      const others = strange.flatMap(({ token }) => {
        const key = token!.split(set.grammar.separator)[0]!;
        return isStatus(key) || (set.judges && !check.depth && !namesFlag(key) && !isSlip(token!, set)) ? key : [];
      });
      if (others.length) check.except = [...new Set(others)].sort();
    }
    return checks.some(({ except }) => except);
  }

  /** A name that gets other strings too is not just a check. */
  private dropStrangers(written: WrittenSet, set: TokenSet): boolean {
    const [byCheck, before] = [groupBy(this.usesIn(set), ({ check }) => check), written.checks ?? []];
    written.checks &&= before.filter((check) => {
      const [name, uses = []] = [nameOf(check), byCheck.get(nameOf(check))];
      const strange = uses.filter((use) => isStrange(use, set));
      const stranger = strange.find((use) => !couldBeToken(use.token!));
      const isTrusted = !check.property && (suggestsCheck(name) || !!check.object || check.effect !== "none");
      const isKept =
        (!stranger || (isTrusted && namesCheck(name) && check.effect !== "unknown")) &&
        isPureEnough(uses.length - strange.length, uses.length, isTrusted);
      if (isKept || !strange.length) return true;
      const { token, place } = stranger ?? strange[0]!;
      this.draft.doubts.push(`${name} gets tokens, but also ${quote(token!)} at ${this.study.where(place)}, so it is left out.`);
      return false;
    });
    return (written.checks?.length ?? 0) < before.length;
  }

  /** Lists under `extraTokens` what the catalog lacks, but for the slips that `check` is there to report. */
  private vouch(written: WrittenSet, set: TokenSet): void {
    const strange = groupBy(set.judges ? this.usesIn(set).filter((use) => isStrange(use, set)) : [], ({ token }) => token!);
    const isWellFormed = (token: string): boolean => (token === "*" || !token.includes("*")) && !malformation(token, set.grammar);
    const granted = [...set.roles.values()].flatMap(({ own }) =>
      own.flatMap(({ text, parsed }) => (parsed && !set.catalog.coveredBy(parsed).length && !set.knows(text) ? [text] : [])),
    );
    const slips = [...strange].filter(
      ([token, uses]) =>
        isSlip(token, set) && (!isWellFormed(token) || !isDefinedElsewhere(token, uses, set, this.draft.project, this.study)),
    );
    for (const [token] of slips) this.slips.add(token);
    const lacking = [...strange.keys(), ...(written.catalog ? granted.filter((grant) => !written.catchAll?.includes(grant)) : [])];
    const extra = [...new Set(lacking)].filter((token) => isWellFormed(token) && !this.slips.has(token)).sort();
    if (extra.length) {
      written.extraTokens = extra;
      this.draft.doubts.push(`The catalog lacks ${someOf(extra.map(quote))}. Under "extraTokens", remove any that is a mistake.`);
    }
    for (const [token, uses] of slips)
      this.draft.doubts.push(
        `${quote(token)} at ${someOf(uses.map(({ place }) => this.study.where(place)))} is in no catalog, so it is reported as an error.`,
      );
  }

  /** Only the whole project shows which checks are given several tokens at once. */
  private chooseListModes({ checks = [] }: WrittenSet, set: TokenSet): void {
    const uses = this.usesIn(set);
    const followsInList = ({ place, siteStart }: Use, index: number): boolean => {
      const before = uses[index - 1];
      if (before?.place.file !== place.file || before.siteStart !== siteStart) return false;
      const between = this.study.text(place.file).slice(before.place.end, place.start);
      return before.place.start === place.start || /^["'`]?\s*,/.test(between);
    };
    const givenLists = new Set(uses.filter(followsInList).map(({ check }) => check));
    for (const check of checks) {
      const list = check.split || givenLists.has(nameOf(check)) ? this.draft.lists.get(check)?.() : undefined;
      if (list && list !== "all") check.list = list;
    }
  }

  /** Gives a set a catalog of the tokens that its checks ask for and its roles grant. */
  private draftCatalog(written: WrittenSet, set: TokenSet): void {
    const { parents, separator } = set.grammar;
    const asked = this.usesIn(set).flatMap(({ token, parts }) => (parts ? [] : token!));
    const granted = [...set.roles.values()]
      .flatMap(({ own }) => own.map(({ text }) => pathOf(text)))
      .filter((grant) => !grant.includes("*") && !(parents && asked.some((token) => token.startsWith(grant + separator))));
    const tokens = [...new Set([...asked, ...granted])].filter((token) => !malformation(token, set.grammar)).sort();
    if (!tokens.length || !this.draft.project.uses().some((use) => use.set === set.name)) return;
    const { preset, grammar, ...rest } = written;
    const catalog = this.draft.add("catalog", { tokens: Object.fromEntries(tokens.map((token) => [token, ""])) });
    const isUi = !preset && tokens.every((token) => token.startsWith("ui:"));
    const [name] = this.draft.sets.keys();
    this.draft.sets.set(name!, { preset, grammar: isUi ? { ...grammar, namespaces: ["ui"] } : grammar, ...rest, catalog });
    this.draft.doubts.unshift(
      `No catalog was found, so ${catalog} lists what the code names. Read it through: a slip in the code is a slip there too.`,
    );
  }

  private mentionUnknowns(): void {
    const checks = [...this.draft.sets.values()].flatMap((set) => set.checks ?? []);
    const [lists, effects] = (["list", "effect"] as const).map((key) =>
      someOf([...new Set(checks.filter((check) => check[key] === "unknown").map(nameOf))]),
    );
    if (lists) this.draft.doubts.push(`A list given to ${lists} may ask for all of its tokens or for any. Set "list" to say which.`);
    if (effects) this.draft.doubts.push(`What ${effects} may hide is answered as "depends", until "effect" says what it does.`);
  }

  /** Whatever else `check` would fail on, by any rule, only warns. The slips that it is there to report stay errors. */
  private soften(): void {
    const { draft } = this;
    const roles = draft.load().flatMap(([, set]) => [...set.roles.keys()]);
    for (const { rule, severity, place, message, token } of allFindings(draft.project)) {
      if (severity !== "error" || rule in (draft.rules ?? {}) || this.slips.has(token ?? "")) continue;
      const { uses, roleUses } = rule.startsWith("no-unknown") ? draft.project.facts(place.file) : NO_FACTS;
      const use = [...uses, ...roleUses].find((one) => one.place.start === place.start);
      const isSlipped = use && "role" in use && nearest(use.role, roles).some((role) => role.toLowerCase() !== use.role.toLowerCase());
      if (use?.missing || isSlipped) draft.doubts.push(`An error at ${this.study.where(place)}: ${message}`);
      else {
        draft.rules = { ...draft.rules, [rule]: "warn" };
        draft.doubts.push(`${rule} only warns, because of ${this.study.where(place)}: ${message}`);
      }
    }
  }
}

/** `isFound` is false for a draft that only stands in for permissions that were not found. */
export const tryDraft = (study: Study, draft: Draft, isFound: boolean): void => new Trial(study, draft).run(isFound);
