import { NO_FACTS, type Use } from "../../checks/facts.ts";
import type { WrittenCheck, WrittenSet } from "../../policy/config/schema.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { malformation } from "../../policy/definitions/tokens.ts";
import { append } from "../../base/memo.ts";
import { nearest } from "../../base/nearest.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { definitionFindings, fileFindings } from "../rules/run.ts";
import { quote, someOf } from "../../base/wording.ts";
import type { Workspace } from "../../project/workspace.ts";
import { configText } from "./config-text.ts";
import { configOf, type Draft } from "./draft.ts";
import { isPureEnough } from "./evidence.ts";
import { isDefinedElsewhere, isSlip, isStrange } from "./slips.ts";
import { globOf, type Survey } from "./survey.ts";
import { couldBeToken, isStatus, namesCheck, namesFlag, suggestsCheck } from "./words.ts";

const MAX_ROUNDS = 3;

export const nameOf = (check: WrittenCheck): string =>
  (check.call ?? check.element ?? check.directive ?? check.property ?? check.object ?? check.flag)!;

/** Tries a draft on the whole project, as `check` would, and takes out what would raise false errors. */
export class Trial {
  private readonly workspace: Workspace;
  private readonly project: Project;
  private readonly survey: Survey;
  private readonly draft: Draft;
  /** Checks that are out of the draft, but may still be in the loaded project, by set and name. */
  private readonly dropped = new Set<string>();
  /** The tokens that `check` is meant to report. */
  private readonly slips = new Set<string>();

  constructor(workspace: Workspace, configFile: string, survey: Survey, draft: Draft) {
    this.workspace = workspace;
    this.project = workspace.project(configFile);
    this.survey = survey;
    this.draft = draft;
  }

  /** The project as the final draft makes it. */
  run(): Project {
    for (let round = 1; round <= MAX_ROUNDS; round++) {
      this.load();
      if (round === 1 && this.exceptOtherMembers()) this.load();
      // Only a call or element can have made checks of its wrappers, which must go with it.
      if (this.dropStrangers().every((check) => check.property)) break;
    }
    for (const [written, set] of this.sets()) {
      this.vouch(written, set);
      this.chooseListModes(written, set);
    }
    this.mentionUnknowns();
    this.excludeUnreadable();
    return this.project;
  }

  usesIn({ name }: TokenSet): Use[] {
    return this.project.uses().filter((use) => use.set === name && !this.dropped.has(`${name} ${use.check}`));
  }

  /** Whatever else `check` would fail on, but for the slips that it is there to report, only warns. */
  soften(): void {
    const project = this.load();
    const roles = project.sets.flatMap((set) => [...set.roles.keys()]);
    const inFiles = project.index.all().flatMap(([file]) => fileFindings(project, file, true));
    for (const { rule, severity, place, message, token } of [...definitionFindings(project), ...inFiles]) {
      if (severity !== "error" || (this.draft.shared.rules && rule in this.draft.shared.rules) || this.slips.has(token ?? "")) continue;
      const { uses, roleUses } = rule.startsWith("no-unknown") ? project.facts(place.file) : NO_FACTS;
      const use = [...uses, ...roleUses].find((one) => one.place.start === place.start);
      if (
        use?.missing ||
        (use && "role" in use && nearest(use.role, roles).some((role) => role.toLowerCase() !== use.role.toLowerCase()))
      ) {
        this.draft.doubts.push(`\`check\` will report ${this.where(place)}: ${message}`);
        continue;
      }
      this.draft.shared.rules = { ...this.draft.shared.rules, [rule]: "warn" };
      this.draft.doubts.push(`${rule} only warns, because of ${this.where(place)}: ${message}`);
    }
  }

  load(): Project {
    this.dropped.clear();
    this.workspace.setText(this.project.configFile, configText(configOf(this.draft)));
    if (this.project.error) throw this.project.error;
    return this.project;
  }

  private sets(): [WrittenSet, TokenSet][] {
    return [...this.draft.sets.values()].map((written, index) => [written, this.project.sets[index]!]);
  }

  private where(place: Place): string {
    return this.project.files.label(place, this.survey.root);
  }

  /** A name that gets other strings too is not just a check. Returns those that are left out. */
  private dropStrangers(): WrittenCheck[] {
    const left: WrittenCheck[] = [];
    for (const [written, set] of this.sets()) {
      const byCheck = new Map<string, Use[]>();
      for (const use of this.usesIn(set)) if (use.token !== null && !use.missing) append(byCheck, use.check, use);
      written.checks &&= written.checks.filter((check) => {
        const uses = byCheck.get(nameOf(check)) ?? [];
        const strange = uses.filter((use) => isStrange(use, set));
        const isTrusted = !check.property && (suggestsCheck(nameOf(check)) || !!check.object || check.effect !== "none");
        if (
          !strange.length ||
          (isTrusted &&
            (namesCheck(nameOf(check)) || strange.every((use) => couldBeToken(use.token!))) &&
            isPureEnough(uses.length - strange.length, uses.length, true))
        )
          return true;
        if (isPureEnough(uses.length - strange.length, uses.length, false) && strange.every((use) => couldBeToken(use.token!))) return true;
        this.draft.doubts.push(
          `${nameOf(check)} gets tokens, but also ${quote(strange[0]!.token!)} at ${this.where(strange[0]!.place)}, so it is left out.`,
        );
        this.dropped.add(`${set.name} ${nameOf(check)}`);
        left.push(check);
        return false;
      });
    }
    return left;
  }

  /** Lists under `extraTokens` what the catalog lacks, but for the slips that `check` is there to report. */
  private vouch(written: WrittenSet, set: TokenSet): void {
    const strange = new Map<string, Use[]>();
    for (const use of set.judges ? this.usesIn(set) : []) if (isStrange(use, set) && !use.missing) append(strange, use.token!, use);
    const isWellFormed = (token: string): boolean => (token === "*" || !token.includes("*")) && !malformation(token, set.grammar);
    const granted = [...set.roles.values()].flatMap(({ own }) =>
      own.flatMap(({ text, parsed }) => (parsed && !set.catalog.coveredBy(parsed).length && !set.knows(text) ? [text] : [])),
    );
    const slips = [...strange].filter(
      ([token, uses]) => isSlip(token, set) && (!isWellFormed(token) || !isDefinedElsewhere(token, uses, this.survey, this.project.files)),
    );
    const extra = [
      ...new Set([...strange.keys(), ...(written.catalog ? granted.filter((grant) => !written.catchAll?.includes(grant)) : [])]),
    ].filter((token) => isWellFormed(token) && !slips.some(([slip]) => slip === token));
    if (extra.length) {
      written.extraTokens = extra.sort();
      this.draft.doubts.push(
        `The catalog lacks ${someOf(extra.map(quote))}. They are under "extraTokens": remove those that are mistakes.`,
      );
    }
    for (const [token] of slips) this.slips.add(token);
    for (const [token, uses] of slips)
      this.draft.doubts.push(
        `${quote(token)} at ${someOf(uses.map(({ place }) => this.where(place)))} is in no catalog, so \`check\` will report it.`,
      );
  }

  /** An object of flags may have other members too, such as `isLoading`. Returns whether any has. */
  private exceptOtherMembers(): boolean {
    const objects = this.sets().flatMap(([{ checks = [] }, set]) => checks.flatMap((check) => (check.object ? { check, set } : [])));
    for (const { check, set } of objects) {
      const strange = this.usesIn(set).filter((use) => use.check === check.object && use.token && (!set.judges || isStrange(use, set)));
      const keys = strange.map(({ token }) => ({ token: token!, key: token!.split(set.grammar.separator)[0]! }));
      const isOther = ({ token, key }: (typeof keys)[number]): boolean =>
        isStatus(key) || (set.judges && !check.depth && !namesFlag(key) && !isSlip(token, set));
      const except = [...new Set(keys.filter(isOther).map(({ key }) => key))];
      if (except.length) check.except = except.sort();
    }
    return objects.some(({ check }) => check.except);
  }

  /** Only the whole project shows which checks are given several tokens at once. */
  private chooseListModes(written: WrittenSet, set: TokenSet): void {
    const uses = this.usesIn(set).filter(({ token }) => token !== null);
    const followsInList = ({ place, siteStart }: Use, index: number): boolean => {
      const before = uses[index - 1];
      if (before?.place.file !== place.file || before.siteStart !== siteStart) return false;
      return (
        before.place.start === place.start ||
        /^["'`]?\s*,/.test(this.project.files.slice({ ...place, start: before.place.end, end: place.start }))
      );
    };
    const givenLists = new Set(uses.filter(followsInList).map(({ check }) => check));
    for (const check of written.checks ?? []) {
      const list = givenLists.has(nameOf(check)) ? this.draft.lists.get(check)?.() : undefined;
      if (list && list !== "all") check.list = list;
    }
  }

  private mentionUnknowns(): void {
    const checks = [...this.draft.sets.values()].flatMap((set) => set.checks ?? []);
    const [lists, effects] = (["list", "effect"] as const).map((key) =>
      someOf([...new Set(checks.filter((check) => check[key] === "unknown").map(nameOf))]),
    );
    if (lists) this.draft.doubts.push(`A list given to ${lists} may ask for all of its tokens or for any. Set "list" to say which.`);
    if (effects) this.draft.doubts.push(`What ${effects} may hide is answered as "depends", until "effect" says what it does.`);
  }

  private excludeUnreadable(): void {
    for (const [file, { error }] of this.project.index.all()) {
      if (!error) continue;
      this.draft.shared.exclude = [...(this.draft.shared.exclude ?? []), globOf(this.survey.root, file)];
      this.draft.doubts.push(`${this.where(error.place)} is excluded. ${error.message}`);
    }
  }
}
