import { isNew, remember } from "../../base/memo.ts";
import { keysAbove } from "../../checks/names.ts";
import { stemOf } from "../../files/paths.ts";
import { DEFAULT_PRESET, presetsOf } from "../../policy/config/presets.ts";
import type { WrittenCheck, WrittenConfig, WrittenSet } from "../../policy/config/schema.ts";
import type { Preset } from "../../policy/config/types.ts";
import { type ast, lastName } from "../../syntax/ast.ts";
import { toldApart } from "./check-list.ts";
import { type Declaration, isBitField } from "./declarations.ts";
import { type Group, groupsOf } from "./grouping.ts";
import { languageOf } from "./language.ts";
import { checksOf, receiversOf } from "./own-checks.ts";
import type { Occurrence, Receiver } from "./receivers.ts";
import { type RoleTable, roleTablesIn, strayGrants, withoutRivals } from "./role-tables.ts";
import type { Study } from "./study.ts";
import { vocabulariesIn, type Vocabulary } from "./vocabularies.ts";
import { endsInTokensOrRoles, handlesData, namesCheck, namesEverything, separatorOf, subjectOf } from "./words.ts";

/** A config in the making. */
export interface Draft {
  sets: Map<string, WrittenSet>;
  shared: Pick<WrittenConfig, "exclude" | "rules">;
  /** How each check takes a list, should it be given one. */
  lists: Map<WrittenCheck, () => WrittenCheck["list"]>;
  /** The expressions from which some checks' own code takes the viewer's role. */
  roleExpressions?: string[];
  /** What the user should look at. */
  doubts: string[];
}

const oneOrList = <T>(items: T[]): T | T[] | undefined => (items.length > 1 ? items : items[0]);

function tokensOf({ vocabularies, receivers }: Group): Set<string> {
  return new Set(vocabularies.length ? vocabularies.flatMap(({ tokens }) => [...tokens]) : receivers.flatMap(({ values }) => values));
}

const separatorFor = (group: Group): string => group.vocabularies[0]?.separator ?? separatorOf([...tokensOf(group)]);

function nameFor({ vocabularies: [first] }: Group, taken: Map<string, unknown>): string {
  const { name = "", file = "" } = first?.declaration ?? {};
  const folders = file
    .split("/")
    .filter((_, index, all) => all[index + 1] === "src")
    .reverse();
  const names = first ? [subjectOf(name), ...(taken.size ? folders.map(subjectOf) : []), "main", stemOf(file)] : ["other"];
  return names.find((candidate) => candidate && !taken.has(candidate)) ?? `set${taken.size + 1}`;
}

/** Gives each role table to the group whose tokens it grants. */
function rolesByGroup(groups: Group[], { declarations, readers }: Study): Map<Group, RoleTable[]> {
  const bySeparator = new Map<string, RoleTable[]>();
  const fits = groups.flatMap((group) => {
    const [tokens, separator] = [tokensOf(group), separatorFor(group)];
    const tables = remember(bySeparator, separator, () => roleTablesIn(declarations(), separator, readers.tables));
    const isBeside = ({ declaration }: RoleTable): boolean =>
      group.vocabularies.some((vocabulary) => vocabulary.declaration.file === declaration.file);
    return tables.flatMap((table) => {
      const strays = strayGrants(table, tokens, separator);
      // One of them may be a catch-all.
      const catchAll = strays.length < table.grants.length ? strays.find(namesEverything) : undefined;
      const stray = strays.filter((grant) => grant !== catchAll).length / table.grants.length;
      const namesOne = table.grants.some((grant) => /[^*!:./]/.test(grant));
      // Without a catalog we know only the tokens that are checked, which may be few of those granted.
      return namesOne && stray <= (group.vocabularies.length ? 0.2 : 0.9)
        ? [{ group, table, cost: stray - (isBeside(table) ? 0.001 : 0) }]
        : [];
    });
  });
  const taken = new Set<Declaration>();
  const best = fits.sort((a, b) => a.cost - b.cost).filter(({ table }) => isNew(taken, table.declaration));
  return new Map(groups.map((group) => [group, withoutRivals(best.filter((fit) => fit.group === group).map(({ table }) => table))]));
}

function isKnownTo({ checks }: Preset, { kind, name }: Receiver): boolean {
  return checks.some((check) => check[kind] === name || check[kind]?.endsWith(`.${name}`));
}

const isLink = ({ site }: Occurrence): boolean =>
  (site.parent as ast.ObjectExpression).properties.some(
    (part) => part.type === "Property" && /^(path|href|to|url|route|link|component|element|icon)$/.test(lastName(part.key) ?? ""),
  );

/** Strings that are only listed and handed around, such as the steps of a form or the choices of one, are no permissions. */
function isCredible({ vocabularies, receivers }: Group, { checks = [], preset }: WrittenSet, tables: RoleTable[]): boolean {
  const guards = checks.some((check) => !check.property && (check.effect !== "none" || !!check.object));
  const asks = ({ kind, name, occurrences }: Receiver): boolean =>
    kind === "property"
      ? occurrences.some(isLink) || occurrences.some(({ site }) => keysAbove(site as ast.ObjectProperty).includes("meta"))
      : namesCheck(name) && !handlesData(name);
  const isCatalog = ({ isSure, declaration }: Vocabulary): boolean =>
    isSure || (receivers.length > 0 && endsInTokensOrRoles(declaration.name));
  return guards || !preset || (tables.length > 0 && vocabularies.length > 0) || receivers.some(asks) || vocabularies.some(isCatalog);
}

/** Guesses the sets of an app from its own code. */
export function draftOf(study: Study): Draft {
  const { survey, reading } = study;
  const readings = vocabulariesIn(study.declarations());
  const { vocabularies, receivers } = receiversOf(readings, study);
  const groups = groupsOf(receivers, vocabularies);
  if (!groups.length) {
    // Tokens that nothing checks yet are a catalog all the same, if they are named as one.
    const [best] = readings
      .filter(({ isSure, tokens }) => isSure && tokens.size > 1)
      .sort((a, b) => b.rank - a.rank || b.tokens.size - a.tokens.size);
    if (best) groups.push({ vocabularies: [best], receivers: [] });
  }

  const draft: Draft = { sets: new Map(), shared: survey.exclude.length ? { exclude: survey.exclude } : {}, lists: new Map(), doubts: [] };
  const everyReceiver = groups.flatMap((group) => group.receivers);
  const usesRuntime = survey.code.some((file) => /["']rbac-lens\/(react|runtime|eps)["']/.test(reading.files.text(file)));
  for (const [group, tables] of rolesByGroup(groups, study)) {
    const grants = tables.flatMap((table) => table.grants);
    const { preset, grammar } = languageOf(tokensOf(group), grants, separatorFor(group), usesRuntime && !draft.sets.size);
    const own = group.receivers.filter((receiver) => !isKnownTo(presetsOf(reading.plugins).get(preset ?? DEFAULT_PRESET)!, receiver));
    const set: WrittenSet = {
      preset,
      grammar: Object.keys(grammar!).length ? grammar : undefined,
      catalog: oneOrList(group.vocabularies.map(({ source }) => source)),
      roles: oneOrList(tables.map(({ source }) => source)),
      ...checksOf(
        toldApart(own, everyReceiver, draft.doubts),
        tokensOf(group),
        tables.flatMap(({ entries }) => entries),
        study,
        draft,
      ),
    };
    if (!isCredible(group, set, tables)) continue;
    if (grants.some((grant) => grant.startsWith("!")) && !usesRuntime) {
      draft.doubts.push(
        `Grants that start with "!" are read as denies that ${preset ? "always win" : "a narrower allow beats"}: see "deny" in "grammar".`,
      );
    }
    draft.sets.set(nameFor(group, draft.sets), set);
  }
  if (!draft.sets.size)
    draft.doubts.push(
      ...study
        .declarations()
        .filter(isBitField)
        .map(({ from }) => `${from} holds numbers, and only strings can be tokens.`),
    );
  return draft;
}

export function configOf({ sets, shared }: Draft): WrittenConfig {
  return sets.size > 1 ? { sets: Object.fromEntries(sets), ...shared } : { ...[...sets.values()][0], ...shared };
}
