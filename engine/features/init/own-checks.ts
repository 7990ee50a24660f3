import { once, remember } from "../../base/memo.ts";
import { holds, type Place, startOf } from "../../base/place.ts";
import { keysAbove } from "../../checks/names.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { list } from "../../eval/value.ts";
import type { WrittenSet } from "../../policy/config/schema.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { RoleEntry } from "../../policy/definitions/types.ts";
import type { Project } from "../../project/project.ts";
import type { Module } from "../../syntax/module.ts";
import { guessCheck, probeOf } from "./behaviour.ts";
import { shortened, toldApart } from "./check-list.ts";
import type { Draft } from "./draft.ts";
import { objectReceiversIn } from "./flag-objects.ts";
import { asksForRole, isEvidence } from "./evidence.ts";
import { observe, type Observed } from "./observations.ts";
import { type Receiver, receiversIn } from "./receivers.ts";
import { rolesWithFlag } from "./role-flags.ts";
import { roleTablesIn } from "./role-tables.ts";
import { screen, screenFlags } from "./screening.ts";
import type { Study } from "./study.ts";
import { expressionsReadBy } from "./viewer-reads.ts";
import { constantsIn, FULL_RANK, type Vocabulary } from "./vocabularies.ts";
import { handlesData, isUsualRole, namesEverything } from "./words.ts";

/** The receivers of some vocabularies' tokens, and whatever else may be a check. */
export function receiversOf(all: Vocabulary[], study: Study): { vocabularies: Vocabulary[]; receivers: Receiver[] } {
  const { survey, reading, readers } = study;
  const modulesOf = (files: string[]): Module[] => files.flatMap((file) => reading.module(file) ?? []);
  const { vocabularies: live, samples } = screen(survey.code, all, reading.files, readers);
  const isDefinition = (place: Place, value: string): boolean =>
    live.some(
      ({
        tokens,
        declaration: {
          value: { at },
        },
      }) => at.file === place.file && holds(at, place.start) && tokens.has(value),
    );
  const tokens = new Set(all.flatMap((vocabulary) => [...vocabulary.tokens]));
  const named = receiversIn(
    modulesOf(samples),
    constantsIn(new Set(live.map(({ declaration }) => declaration))),
    isDefinition,
    study,
    tokens,
  );
  const provable = named.map((receiver): Receiver => {
    const { kind, name, values } = receiver;
    const isWorthTrying =
      (kind === "call" || kind === "element") && (readers.functions.has(name) || values.some((value) => tokens.has(value)));
    return isWorthTrying
      ? { ...receiver, isProven: once(() => !!observe(probeOf(receiver, { asks: "token", roles: [], grants: values }, study), values)) }
      : receiver;
  });

  const holders = roleTablesIn(study.declarations(), ":", readers.tables).filter(
    ({ source, roles }) => typeof source === "object" && source.read === "holders" && roles.length > 1,
  );
  const tables = new Set(
    holders
      .filter(({ roles, declaration }) => roles.some(isUsualRole) || readers.holders.has(declaration.name))
      .map(({ declaration }) => declaration.name),
  );
  const objects = objectReceiversIn(
    modulesOf(screenFlags(survey.code, tables, reading.files)),
    tables,
    (text) => tokens.has(text),
    reading,
  );
  const flagged = all.filter((vocabulary) => objects.some(({ values }) => values.some((value) => vocabulary.tokens.has(value))));
  return { vocabularies: [...new Set([...live, ...flagged])], receivers: [...provable, ...objects] };
}

/** The entries of `checks` for some receivers, and who passes all of those whatever they are asked. */
export function checksOf(receivers: Receiver[], tokens: Set<string>, roles: RoleEntry[], study: Study, draft: Draft): WrittenSet {
  const grants = [...new Set([...roles.flatMap((role) => role.grants.map(({ name }) => name)), ...tokens])];
  const flags = new Map<string, string[] | undefined>();
  const rolesWith = (flag: string): string[] | undefined =>
    remember(flags, flag, () => rolesWithFlag(flag, roles, study.survey.code, study.reading));
  const all = receivers.map((receiver) => {
    const asked = receiver.values.filter((value) => tokens.has(value));
    const probe = probeOf(receiver, { asks: "token", roles, grants, rolesWith }, study);
    const seen = receiver.isProven && observe(probe, asked);
    // Without a table of grants, only its code says who passes.
    const observed =
      seen?.isByRole && !roles.length && !draft.sets.size && seen.tells.effect !== "throws"
        ? { ...seen, tells: { effect: "code" as const } }
        : seen;
    if (observed) (draft.roleExpressions ??= []).push(...expressionsReadBy(probe, receiver, observed.tells.effect === "code"));
    const { check, list } = guessCheck(receiver, "token", study, observed);
    // What gives a function, as a middleware's maker does, guards through that.
    if (check.call && check.effect === "none" && probe.run(asked.slice(0, 1))?.result.kind === "function") check.effect = "code";
    if (list) draft.lists.set(check, list);
    return { check, observed };
  });
  const seen = all.flatMap(({ check, observed }) => (observed ? { check, ...shortcutsIn(observed, roles) } : []));
  const inAll = (kind: "superRoles" | "catchAll"): string[] | undefined => {
    const shared = seen[0]?.[kind].filter((name) => seen.every((other) => other[kind].includes(name))) ?? [];
    // A shortcut that only some checks take is no fact about the role.
    for (const { check } of seen.filter((one) => one[kind].length > shared.length && !one.check.effect)) check.effect = "code";
    return shared.length ? shared : undefined;
  };
  const checks = shortened(all.map(({ check }) => check));
  return { catchAll: inAll("catchAll"), superRoles: inAll("superRoles"), checks: checks.length ? checks : undefined };
}

/** A role that passes whatever is asked may do so by a grant that only such roles have. The grammar deals with `*`. */
function shortcutsIn({ superRoles, catchAll }: Observed, roles: RoleEntry[]): Pick<Observed, "superRoles" | "catchAll"> {
  const grantsOf = (name: string): string[] => roles.find((role) => role.name === name)?.grants.map((grant) => grant.name) ?? [];
  const isTheirs = (grant: string): boolean => roles.every(({ name }) => superRoles.includes(name) || !grantsOf(name).includes(grant));
  const wide = [...catchAll, ...superRoles.flatMap(grantsOf).filter((grant) => isTheirs(grant) && namesEverything(grant))];
  return {
    catchAll: [...new Set(wide)].filter((grant) => !grant.includes("*") && roles.some(({ name }) => grantsOf(name).includes(grant))),
    superRoles: roles.length ? superRoles.filter((name) => !grantsOf(name).some((grant) => wide.includes(grant))) : [],
  };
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

/** Adds to a library's set the app's own checks of its tokens, where they do not lead to the library. */
export function addOwnChecks(written: WrittenSet, set: TokenSet, project: Project, study: Study, draft: Draft): void {
  const tokens = new Set(set.catalog.tokens.keys());
  const at = startOf(project.configFile);
  const declaration = { file: at.file, selector: [], name: "", from: "", value: list([], at), evaluator: new Evaluator(study.reading) };
  const { separator } = set.grammar;
  const vocabulary: Vocabulary = { declaration, source: { from: "", read: "pairs" }, tokens, separator, rank: FULL_RANK, isSure: true };
  const isRead = ({ module, site }: Receiver["occurrences"][number]): boolean =>
    project.definitionFiles.has(module.file) || project.facts(module.file).uses.some(({ place }) => holds(site, place.start));
  const built = once(() => flagsBuiltFromChecks(project, study, separator));
  const isBuilt = ({ kind, values }: Receiver): boolean =>
    kind === "object" && values.filter((value) => built().has(value)).length > values.length / 2;
  const own = (tokens.size ? receiversOf([vocabulary], study).receivers : []).filter(
    (receiver) =>
      !asksForRole(receiver) &&
      !isBuilt(receiver) &&
      !handlesData(receiver.name) &&
      receiver.occurrences.filter(isRead).length < receiver.occurrences.length / 2 &&
      isEvidence(
        receiver,
        receiver.values.filter((value) => tokens.has(value)),
      ),
  );
  const { checks = [] } = checksOf(toldApart(own, own, draft.doubts), tokens, [], study, draft);
  // A call that only seems to guard nothing may hand its token to one that does, as a middleware's factory would.
  for (const check of checks) if (check.call && check.effect === "none") check.effect = "code";
  if (checks.length) written.checks = [...(written.checks ?? []), ...checks];
}
