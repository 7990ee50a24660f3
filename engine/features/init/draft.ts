import { DEFAULT_PRESET, presetsOf } from "../../policy/config/presets.ts";
import type { WrittenCheck, WrittenConfig, WrittenSet } from "../../policy/config/schema.ts";
import type { Preset } from "../../policy/config/types.ts";
import { stemOf } from "../../files/paths.ts";
import { isNew, remember } from "../../base/memo.ts";
import { holds, type Place } from "../../base/place.ts";
import type { Reading } from "../../syntax/modules.ts";
import { guessCheck } from "./behaviour.ts";
import { shortened, toldApart } from "./check-list.ts";
import { type Declaration, declarationsIn, isBitField } from "./declarations.ts";
import { type Group, groupsOf } from "./grouping.ts";
import { languageOf } from "./language.ts";
import { type Receiver, receiversIn } from "./receivers.ts";
import { isRoleCheck, roleNamesIn } from "./role-names.ts";
import { type RoleTable, roleTablesIn, strayGrants, withoutRivals } from "./role-tables.ts";
import { screen } from "./screening.ts";
import type { Survey } from "./survey.ts";
import { constantsIn, vocabulariesIn } from "./vocabularies.ts";
import { separatorOf, subjectOf } from "./words.ts";

/** A config in the making. */
export interface Draft {
  sets: Map<string, WrittenSet>;
  shared: Pick<WrittenConfig, "exclude" | "rules">;
  /** How each check takes a list, should it be given one. */
  lists: Map<WrittenCheck, () => WrittenCheck["list"]>;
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
function rolesByGroup(groups: Group[], declarations: Declaration[]): Map<Group, RoleTable[]> {
  const bySeparator = new Map<string, RoleTable[]>();
  const fits = groups.flatMap((group) => {
    const [tokens, separator] = [tokensOf(group), separatorFor(group)];
    const tables = remember(bySeparator, separator, () => roleTablesIn(declarations, separator));
    const isBeside = ({ declaration }: RoleTable): boolean =>
      group.vocabularies.some((vocabulary) => vocabulary.declaration.file === declaration.file);
    return tables.flatMap((table) => {
      const stray = strayGrants(table, tokens, separator).length / table.grants.length;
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

/** Guesses the sets of an app from its own code. */
export function draftOf(survey: Survey, reading: Reading): Draft {
  const declarations = declarationsIn(survey, reading);
  const readings = vocabulariesIn(declarations);
  const { vocabularies, samples } = screen(survey.code, readings, reading.files);
  const constants = constantsIn(new Set(vocabularies.map(({ declaration }) => declaration)));
  const modules = samples.flatMap((file) => reading.module(file) ?? []);
  const isDefinition = (place: Place, value: string): boolean =>
    vocabularies.some(
      ({
        tokens,
        declaration: {
          value: { at },
        },
      }) => at.file === place.file && holds(at, place.start) && tokens.has(value),
    );
  const receivers = receiversIn(modules, constants, isDefinition);

  const groups = groupsOf(receivers, vocabularies);
  if (!groups.length) {
    // Tokens that nothing checks yet are a catalog all the same, if they are named as one.
    const [best] = readings.filter(({ isSure }) => isSure).sort((a, b) => b.rank - a.rank || b.tokens.size - a.tokens.size);
    if (best) groups.push({ vocabularies: [best], receivers: [] });
  }

  const draft: Draft = { sets: new Map(), shared: survey.exclude.length ? { exclude: survey.exclude } : {}, lists: new Map(), doubts: [] };
  const everyReceiver = groups.flatMap((group) => group.receivers);
  const usesRuntime = survey.code.some((file) => /["']rbac-lens\/(react|runtime|eps)["']/.test(reading.files.text(file)));
  const guess =
    (asks: "token" | "role") =>
    (receiver: Receiver): WrittenCheck => {
      const { check, list } = guessCheck(receiver, asks, survey.code, reading);
      if (list) draft.lists.set(check, list);
      return check;
    };
  for (const [group, tables] of rolesByGroup(groups, declarations)) {
    const grants = tables.flatMap((table) => table.grants);
    const { preset, grammar } = languageOf(tokensOf(group), grants, separatorFor(group), usesRuntime && !draft.sets.size);
    if (grants.some((grant) => grant.startsWith("!")) && !usesRuntime) {
      draft.doubts.push(
        `Grants that start with "!" are read as denies that ${preset ? "always win" : "a narrower allow beats"}: see "deny" in "grammar".`,
      );
    }
    for (const { source } of tables) {
      if (typeof source !== "string" && source.read === "holders")
        draft.doubts.push(`Roles come from ${source.from}, so one that holds no token is missing.`);
    }
    const own = toldApart(
      group.receivers.filter((receiver) => !isKnownTo(presetsOf(reading.plugins).get(preset ?? DEFAULT_PRESET)!, receiver)),
      everyReceiver,
      draft.doubts,
    );
    const roleNames = new Set(tables.flatMap((table) => table.roles));
    const ofRoles = receivers.filter((receiver) => isRoleCheck(receiver) && receiver.values.every((value) => roleNames.has(value)));
    const checks = [...shortened(own.map(guess("token"))), ...ofRoles.map(guess("role"))];
    draft.sets.set(nameFor(group, draft.sets), {
      preset,
      grammar: Object.keys(grammar!).length ? grammar : undefined,
      catalog: oneOrList(group.vocabularies.map(({ source }) => source)),
      roles: oneOrList(tables.map(({ source }) => source)),
      checks: checks.length ? checks : undefined,
    });
  }
  const named = groups.length ? undefined : roleNamesIn(declarations, survey.code, reading);
  if (named) draft.sets.set("default", { preset: "exact", roles: named.from, checks: named.receivers.map(guess("role")) });
  if (!groups.length)
    draft.doubts.push(...declarations.filter(isBitField).map(({ from }) => `${from} holds numbers, and only strings can be tokens.`));
  return draft;
}

export function configOf({ sets, shared }: Draft): WrittenConfig {
  return sets.size > 1 ? { sets: Object.fromEntries(sets), ...shared } : { ...[...sets.values()][0], ...shared };
}
