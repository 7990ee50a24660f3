import { groupBy } from "../../base/memo.ts";
import { nearest } from "../../base/nearest.ts";
import { quote, someOf } from "../../base/wording.ts";
import type { WrittenCheck, WrittenSet } from "../../policy/config/schema.ts";
import { ROLE_EXPRESSIONS } from "../../policy/config/load.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { guessCheck, probeOf } from "./behaviour.ts";
import type { Draft } from "./draft.ts";
import { asksForRole } from "./evidence.ts";
import { observe } from "./observations.ts";
import type { World } from "./probe.ts";
import { type Receiver, receiversIn } from "./receivers.ts";
import { flagChecksOf } from "./role-flags.ts";
import { bestListFor, isAmong, type RoleList, roleListsIn, schemaListsIn, withListedBeside } from "./role-names.ts";
import { screen } from "./screening.ts";
import type { Study } from "./study.ts";
import { expressionsReadBy, flagWordOf, roleFlagsIn, type RoleRead, roleReadsIn } from "./viewer-reads.ts";
import { constantsIn } from "./vocabularies.ts";
import { handlesData, isDistinctive, isUsualRole, namesCheck, namesGate, suggestsRoles } from "./words.ts";

type Roles = World["roles"];

/** `hasRole("admin")` asks about the user. `hasRole(member, "admin")` and `setRole("admin")` may not. */
function isNamedLikeRoleCheck(receiver: Receiver): boolean {
  const { kind, name, path, occurrences } = receiver;
  const takesLists = occurrences.some(({ isList }) => isList);
  if (kind === "property") return takesLists && /^(meta\.)?(roles|access|(allow|requir|permit|visible)\w*)$/.test(name);
  if (!asksForRole(receiver) && kind === "directive") return namesCheck(name);
  if (!asksForRole(receiver)) return kind === "call" && namesCheck(name) && !handlesData(name) && path === "0" && takesLists;
  if (kind === "element") return namesGate(name) || /^(Has|Require|Private|Only|Restrict)/.test(name);
  return /^(v-|\$|use)?(has|require|check|with|allow|only|ensure|roles?$)/i.test(name) && /^(0|\*|)$/.test(path);
}

/** Adds to a draft what an app says by role alone: who there is, which expressions hold the viewer's role, and the checks that take one. */
export class RoleSearch {
  private readonly study: Study;
  private readonly draft: Draft;
  private readonly lists: RoleList[];
  private readonly reads: RoleRead[];
  private readonly receivers: Receiver[];

  constructor(study: Study, draft: Draft, sets: TokenSet[]) {
    const { survey, reading, readers } = study;
    this.study = study;
    this.draft = draft;
    this.lists = [...roleListsIn(study.declarations(), readers.tables), ...schemaListsIn(study)];
    this.reads = roleReadsIn(survey.code, reading);
    const known = sets.flatMap(({ roles }) => [...roles.keys()]);
    const { samples } = screen(survey.code, this.lists, reading.files, readers, known);
    const modules = samples.flatMap((file) => reading.module(file) ?? []);
    const defining = new Set(sets.flatMap(({ config }) => config.roles.map(({ file }) => file)));
    const listsOnly = (receiver: Receiver): Receiver => {
      const occurrences = receiver.occurrences.filter(
        ({ isList, module }) => receiver.kind !== "property" || (isList && !defining.has(module.file)),
      );
      return { ...receiver, occurrences, values: occurrences.flatMap(({ values }) => values) };
    };
    this.receivers = receiversIn(
      modules,
      constantsIn(
        this.lists.map(({ declaration }) => declaration),
        true,
      ),
      () => false,
      study,
    ).map(listsOnly);
  }

  /** `sets` are the draft's, loaded. `add` writes a file beside the config. */
  run(sets: TokenSet[], add: (name: string, content: object) => string): void {
    const written = [...this.draft.sets.values()];
    const known = sets.map((set): Roles => [...set.roles.values()]);
    const withRoles = known.filter((roles) => roles.length).length;
    if (!withRoles && !sets[0]?.config.library) {
      const found = this.namedRoles(sets.length ? undefined : add);
      if (!found) return;
      if (!written.length) this.draft.sets.set("default", (written[0] = { preset: "exact" }));
      [written[0]!.roles, known[0]] = [found.source, found.roles];
    }
    for (const [index, set] of written.entries()) {
      if (withRoles && known[index]!.length && !sets[index]!.config.library)
        known[index] = this.withRolesLeftOut(set, known[index]!, withRoles > 1 ? sets[index] : undefined);
    }
    const onlySetOf = (values: RoleRead["values"]): number => {
      const fitting = known.flatMap((roles, index) => (roles.length && fits(values, roles) ? index : []));
      return fitting.length === 1 ? fitting[0]! : -1;
    };
    for (const [index, set] of written.entries()) {
      const roles = known[index] ?? [];
      if (!roles.length) continue;
      const isOurs = ({ values }: { values: RoleRead["values"] }): boolean => onlySetOf(values) === index;
      const theirs = sets[index]?.config.checks.map(({ tail }) => tail.at(-1)) ?? [];
      const checks = this.receivers
        .filter((one) => isOurs(one) && !theirs.includes(one.name))
        .flatMap((receiver) => this.checkOf(receiver, roles));
      const flags = known.filter((other) => other.length).length > 1 ? [] : flagChecksOf(roles, this.study.survey.code, this.study.reading);
      if (checks.length + flags.length) set.checks = [...(set.checks ?? []), ...checks, ...flags];
      const usual = sets[index]?.config.roleExpressions.map((tail) => tail.join(".")) ?? ROLE_EXPRESSIONS;
      this.chooseExpressions(set, usual, isOurs, known.flat());
    }
  }

  /** For an app whose roles have no table of grants. With `add`, the names that the code asks for may have to do. */
  private namedRoles(add?: (name: string, content: object) => string): { source: WrittenSet["roles"]; roles: Roles } | undefined {
    const { survey, reading } = this.study;
    const compared = this.reads.flatMap(({ expression, isNamedRole, values }) => (expression && isNamedRole ? values : []));
    const isCheck = (receiver: Receiver): boolean =>
      this.lists.some(({ roles }) => fits(receiver.values, roles) && this.checkOf(receiver, roles).length) ||
      ((asksForRole(receiver) || receiver.values.every((value) => isUsualRole(value) && !isDistinctive(value))) &&
        isNamedLikeRoleCheck(receiver));
    const asked = [...compared, ...this.receivers.filter((one) => one.kind !== "property" && isCheck(one)).flatMap(({ values }) => values)];
    const flagged = roleFlagsIn(["admin", "superadmin", "superuser", "staff"], survey.code, reading).map((flag) =>
      flagWordOf(flag.split(".").at(-1)!)!,
    );
    // With nothing better to go by, any `user.role` tells which list is that of the roles.
    const loosely = this.reads.flatMap(({ expression, isNamedRole, values }) =>
      expression || (isNamedRole && values.some((value) => isUsualRole(`${value}`))) ? values : [],
    );
    const hasViewer = this.reads.some(({ expression }) => expression);
    const list =
      bestListFor(asked.length ? asked : loosely, this.reads, this.lists) ??
      (asked.length
        ? undefined
        : this.lists.find(
            ({ declaration, tokens }) =>
              suggestsRoles(declaration.name) &&
              ((hasViewer && this.study.readers.tables.has(declaration.name)) ||
                [...tokens].some((name) => flagged.includes(name.toLowerCase()))),
          ));
    if (list) return list;
    const names = [...new Set((asked.length ? asked : flagged).filter((value) => typeof value === "string"))];
    if (!add || !(names.some(isUsualRole) || (names.length > 0 && asked.length > 1))) return undefined;
    const texts = survey.code.map((file) => reading.files.text(file)).filter((text) => text.includes(names[0]!));
    const all = withListedBeside(names, texts);
    const whole = all.length > 1 ? all : [...all, all[0] === all[0]!.toUpperCase() ? "OTHER" : "other"];
    const source = add("roles", whole);
    this.draft.doubts.push(
      `No list of the roles was found, so ${source} has the names that the code shows. Read it through${whole === all ? "" : `: ${quote(whole[1]!)} stands for everyone else`}.`,
    );
    return { source, roles: whole.map((name) => ({ name })) };
  }

  /** A table leaves out the roles that hold nothing, or everything. */
  private withRolesLeftOut(set: WrittenSet, roles: Roles, oneOfSeveral?: TokenSet): Roles {
    // Where sets have roles of like names, the list must be the one that the table itself is written with.
    const isItsOwn = ({ declaration }: RoleList): boolean =>
      !oneOfSeveral ||
      oneOfSeveral.config.roles.some(
        ({ file, read }) => read === "holders" && this.study.reading.files.text(file).includes(`[${declaration.name}.`),
      );
    const isLonger = ({ declaration, tokens, roles: listed }: RoleList): boolean =>
      suggestsRoles(declaration.name) &&
      roles.every(({ name }) => tokens.has(name)) &&
      listed.some(({ name, value }) => !roles.some((role) => role.name === name && role.value === value));
    const list = bestListFor(
      roles.map(({ name }) => name),
      this.reads,
      this.lists
        .filter(({ rank }) => rank)
        .filter(isLonger)
        .filter(isItsOwn),
    );
    if (list) set.roles = [...[set.roles!].flat(), list.source];
    const holders = [set.roles].flat().find((source) => typeof source === "object" && source.read === "holders");
    if (typeof holders === "object" && !list && !this.lists.some(({ tokens }) => roles.every(({ name }) => tokens.has(name))))
      this.draft.doubts.push(`Roles come from ${holders.from}, so one that holds no token is missing.`);
    return list?.roles ?? roles;
  }

  private checkOf(receiver: Receiver, roles: Roles): WrittenCheck[] {
    const probe = probeOf(receiver, { asks: "role", roles, grants: [] }, this.study);
    const mayCheck = receiver.kind !== "property" && !handlesData(receiver.name);
    const observed = mayCheck
      ? observe(
          probe,
          roles.map(({ name }) => name),
        )
      : undefined;
    if (!observed && !isNamedLikeRoleCheck(receiver)) return [];
    const { check, list } = guessCheck(receiver, "role", this.study, observed);
    if (list) this.draft.lists.set(check, list);
    if (observed) (this.draft.roleExpressions ??= []).push(...expressionsReadBy(probe, receiver, check.effect === "code"));
    return [check];
  }

  private chooseExpressions(set: WrittenSet, usual: string[], isOurs: (read: Pick<RoleRead, "values">) => boolean, all: Roles): void {
    const chosen = new Set([...usual, ...(isOurs({ values: [] }) ? (this.draft.roleExpressions ?? []) : [])]);
    for (const [expression, reads] of groupBy(this.reads, (read) => read.expression)) {
      const values = reads.flatMap((read) => read.values);
      if (expression && isOurs({ values }) && (values.length || reads.some(({ isNamedRole }) => isNamedRole))) chosen.add(expression);
      const stranger = reads.find((read) => !fits(read.values, all) && read.values.length);
      if (!expression || !stranger || fits(values, all) || !chosen.delete(expression)) continue;
      const where = this.study.reading.files.label(stranger.place, this.study.survey.root);
      this.draft.doubts.push(
        `${where} compares ${expression} with ${someOf(stranger.values.map((value) => quote(`${value}`)))}, which is none of the roles found. So it is not among the "roleExpressions".`,
      );
    }
    const own = [...chosen].filter((expression) => !usual.includes(expression));
    if (own.length || chosen.size < usual.length) set.roleExpressions = [...own, ...usual.filter((expression) => chosen.has(expression))];
  }
}

/** Whether some names are those of these roles, but for slips and a few strangers. */
function fits(values: RoleRead["values"], roles: Roles): boolean {
  const strangers = values.filter((value) => !isAmong(value, roles));
  const isSlip = (value: string | number): boolean =>
    typeof value === "string" &&
    value.length > 3 &&
    nearest(
      value,
      roles.map(({ name }) => name),
    ).some((name) => name.toLowerCase() !== value.toLowerCase());
  return strangers.filter((value) => !isSlip(value)).length <= values.length / 5 && (strangers.length < values.length || !values.length);
}
