import { isNew, once } from "../../base/memo.ts";
import { holds, startOf } from "../../base/place.ts";
import { byScore } from "../../base/ranking.ts";
import { camelCase, someOf } from "../../base/wording.ts";
import { keysAbove } from "../../checks/names.ts";
import { basename, isMarkdown } from "../../files/paths.ts";
import { DEFAULT_PRESET, presetsOf } from "../../policy/config/presets.ts";
import type { WrittenSet } from "../../policy/config/schema.ts";
import type { Preset } from "../../policy/config/types.ts";
import { isNumbered } from "../../policy/definitions/numbered-tokens.ts";
import { separatorOf } from "../../policy/definitions/tokens.ts";
import type { Project } from "../../project/project.ts";
import { type ast, lastName } from "../../syntax/ast.ts";
import { checksOf, toldApart } from "./check-list.ts";
import type { Declaration } from "./declarations.ts";
import type { Draft } from "./draft.ts";
import { asksForRole, isEvidence, isSurelyNamed } from "./evidence.ts";
import { grantsAddedTo } from "./granting-code.ts";
import { type Group, groupsOf } from "./grouping.ts";
import { languageOf } from "./language.ts";
import type { Found, Occurrence, Receiver } from "./receivers.ts";
import { type RoleTable, roleTablesIn, strayGrants, tablesFor, withoutRivals } from "./role-tables.ts";
import type { Study } from "./study.ts";
import type { Vocabulary } from "./vocabularies.ts";
import { endsInTokensOrRoles, handlesData, isDistinctive, namesEverything, spelledOut, subjectOf } from "./words.ts";

const oneOrList = <T>(items: T[]): T | T[] | undefined => (items.length > 1 ? items : items[0]);

function tokensOf({ vocabularies, receivers }: Group): Set<string> {
  return new Set(vocabularies.length ? vocabularies.flatMap(({ tokens }) => [...tokens]) : receivers.flatMap(({ values }) => values));
}

const separatorFor = (group: Group): string => group.vocabularies[0]?.separator ?? separatorOf([...tokensOf(group)]);

/** By what its tokens or roles are about, as the app's names say it, or else by its catalog's or its commonest check's own name. */
function nameFor({ vocabularies: [first], receivers }: Group, [table]: RoleTable[], study: Study, taken: Map<string, unknown>): string {
  const lists = study
    .roleLists()
    .filter(({ tokens }) => tokens.size === table?.roles.length && table.roles.every((role) => tokens.has(role)));
  const declarations = [first, table].flatMap((one) => one?.declaration ?? []);
  const about = [...declarations.map(({ name }) => name), ...declarations.map(({ file }) => basename(file).split(".")[0]!)].map(subjectOf);
  const [check] = byScore(receivers, ({ kind, occurrences }) => [+(kind === "call"), occurrences.length]);
  const names = [
    ...about,
    ...(taken.size ? [] : lists.map(({ declaration }) => subjectOf(declaration.name))),
    camelCase(spelledOut(first?.declaration.name ?? "").replaceAll(" ", "-")),
    check?.name.replace(/^.*\.|\W/g, ""),
  ];
  return names.find((candidate) => candidate && !taken.has(candidate)) ?? `permissions${taken.size + 1}`;
}

/** Where the tokens are numbers, any table of ranks could pass for grants, so it must be written with the catalog's constants. */
function numberedTablesFor({ vocabularies: [first] }: Group, study: Study): RoleTable[] | undefined {
  if (typeof first?.source !== "object" || !isNumbered(first.source)) return undefined;
  const { file, selector, name } = first.declaration;
  return roleTablesIn(study.declarations(), study, ":", { read: first.source.read, file, selector, place: startOf(file) }).filter(
    ({ declaration }) => declaration !== first.declaration && study.reading.files.slice(declaration.value.at).includes(`${name}.`),
  );
}

/** Gives each role table to the group whose tokens it grants. */
function rolesByGroup(groups: Group[], study: Study): Map<Group, RoleTable[]> {
  const fits = groups.flatMap((group) => {
    const [tokens, separator] = [tokensOf(group), separatorFor(group)];
    const tables = numberedTablesFor(group, study) ?? [
      ...tablesFor(tokens, separator, study),
      ...roleTablesIn(study.seeds(), study, separator),
    ];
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
function isCredible({ vocabularies, receivers }: Group, { checks = [], preset }: WrittenSet, tables: RoleTable[], study: Study): boolean {
  const guards = checks.some((check) => !check.property && (check.effect !== "none" || !!check.object));
  const asks = (one: Receiver): boolean =>
    one.kind === "property"
      ? one.occurrences.some((place) => isLink(place) || keysAbove(place.site as ast.ObjectProperty).some((key) => study.isRouteData(key)))
      : isSurelyNamed(one) && !handlesData(one.name);
  const isCatalog = ({ isSure, declaration }: Vocabulary): boolean =>
    isSure || (receivers.length > 0 && endsInTokensOrRoles(declaration.name));
  return guards || !preset || (tables.length > 0 && vocabularies.length > 0) || receivers.some(asks) || vocabularies.some(isCatalog);
}

function copyOf({ declaration, entries }: RoleTable, draft: Draft): string {
  const source = draft.add("roles", {
    roles: Object.fromEntries(entries.map(({ name, grants }) => [name, grants.map((one) => one.name)])),
  });
  draft.doubts.push(`${source} is a copy of the roles that ${declaration.from} stores. Keep it in step with the database.`);
  return source;
}

/** Guesses the sets of an app from its own code. */
export function addOwnSets({ receivers, vocabularies }: Found, study: Study, draft: Draft): void {
  const groups = groupsOf(receivers, vocabularies);
  // Tokens that nothing checks yet are a catalog all the same, if they are named as one.
  const named = study.vocabularies().filter(({ isSure, tokens, declaration }) => isSure && tokens.size > 1 && !declaration.isRemote);
  const [best] = byScore(named, ({ rank, tokens }) => [rank, tokens.size]);
  if (best && !groups.length) groups.push({ vocabularies: [best], receivers: [] });

  const everyReceiver = groups.flatMap((group) => group.receivers);
  const usesRuntime = study.hinted.filesWith((word) => word === "rbac-lens", /\/(react|runtime|eps)["']/y).length > 0;
  for (const [group, tables] of rolesByGroup(groups, study)) {
    const grants = tables.flatMap((table) => table.grants);
    const { preset, grammar } = languageOf(tokensOf(group), grants, separatorFor(group), usesRuntime && !draft.sets.size);
    const own = group.receivers.filter((receiver) => !isKnownTo(presetsOf(study.plugins).get(preset ?? DEFAULT_PRESET)!, receiver));
    const set: WrittenSet = {
      preset,
      grammar: Object.keys(grammar!).length ? grammar : undefined,
      catalog: oneOrList(group.vocabularies.map(({ source }) => source)),
      roles: undefined,
      ...checksOf(
        toldApart(own, everyReceiver, draft.doubts),
        tokensOf(group),
        tables.flatMap(({ entries }) => entries),
        study,
        draft,
      ),
    };
    if (!isCredible(group, set, tables, study)) continue;
    set.roles = oneOrList(tables.map((table) => (table.declaration.isSeed ? copyOf(table, draft) : table.source)));
    const added = grantsAddedTo(tables, tokensOf(group), study);
    if (added.length) {
      set.conditionalTokens = added;
      draft.doubts.push(`Code adds ${someOf(set.conditionalTokens)} to a role's grants, so a role that lacks one gets "depends".`);
    }
    for (const { file, from } of tables.map(({ declaration }) => declaration))
      if (isMarkdown(file)) draft.doubts.push(`The roles come from ${from}. Make sure that the app grants what it says.`);
    const wide = grants.find((grant) => namesEverything(grant) && !isDistinctive(grant));
    if (wide && [set.catalog].flat().some((source) => typeof source === "object" && isNumbered(source)))
      draft.doubts.push(`If a role with ${wide} passes every check, list that under "catchAll".`);
    if (grants.some((grant) => grant.startsWith("!")) && !usesRuntime) {
      draft.doubts.push(
        `Grants that start with "!" are read as denies that ${preset ? "always win" : "a narrower allow beats"}: see "deny" in "grammar".`,
      );
    }
    draft.sets.set(nameFor(group, tables, study, draft.sets), set);
  }
}

/** The paths of the members that the app fills with its checks' results. Their code is followed, so their names are no tokens. */
function flagsBuiltFromChecks(project: Project, { reading }: Study, separator: string): Set<string> {
  const paths = project.index.all().flatMap(([file, { uses }]) => {
    const asked = uses.filter(({ token }) => token);
    const properties = asked.length ? (reading.module(file)?.properties ?? []) : [];
    return properties.filter(({ value }) => asked.some(({ siteStart }) => holds(value, siteStart))).map(keysAbove);
  });
  return new Set(paths.flatMap((keys) => [keys.at(-1)!, keys.slice(-2).join(separator)]));
}

/** Adds to the libraries' sets the app's own checks of their tokens, where those do not lead to the library. */
export function addOwnChecks({ receivers }: Found, study: Study, draft: Draft): void {
  const { project } = draft;
  const isRead = ({ module, site }: Occurrence): boolean =>
    project.definitionFiles.has(module.file) || project.facts(module.file).uses.some(({ place }) => holds(site, place.start));
  for (const [written, set] of draft.load()) {
    const tokens = new Set(set.catalog.tokens.keys());
    const built = once(() => flagsBuiltFromChecks(project, study, set.grammar.separator));
    const isBuilt = ({ kind, values }: Receiver): boolean =>
      kind === "object" && values.filter((value) => built().has(value)).length > values.length / 2;
    const own = receivers.filter((receiver) => {
      const { name, values, occurrences } = receiver;
      const known = values.filter((value) => tokens.has(value));
      const mayCheck = known.length > 0 && !asksForRole(receiver) && !handlesData(name) && !isBuilt(receiver);
      return mayCheck && occurrences.filter(isRead).length < occurrences.length / 2 && isEvidence(receiver, known);
    });
    const { checks = [] } = checksOf(toldApart(own, own, draft.doubts), tokens, [], study, draft);
    // A call that only seems to guard nothing may hand its token to one that does, as a middleware's factory would.
    for (const check of checks) if (check.call && check.effect === "none") check.effect = "code";
    if (checks.length) written.checks = checks;
  }
}
