import type { World } from "../../analysis/probing/open-viewer.ts";
import { groupBy } from "../../base/memo.ts";
import { nearest } from "../../base/nearest.ts";
import { quote, someOf } from "../../base/wording.ts";
import { permissionAtoms } from "../../logic/formula.ts";
import type { WrittenCheck, WrittenSet } from "../../policy/config/schema.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { roleCheckOf } from "./check-list.ts";
import type { Draft } from "./draft.ts";
import { asksForRole, isNamedLikeRoleCheck } from "./evidence.ts";
import { flagWordOf, rolesWithFlag, wordOfRole } from "./probes.ts";
import type { Found, Receiver } from "./receivers.ts";
import { bestListFor, isAmong, type RoleList, withListedBeside } from "./role-names.ts";
import { roleFlagsIn, type RoleRead } from "./role-reads.ts";
import type { Study } from "./study.ts";
import { isRoleName, isUsualRole, mayNamePeoplesRoles, suggestsRoles } from "./words.ts";

type Roles = World["roles"];
type Names = (string | number)[];

const namesIn = (reads: RoleRead[]): Names => reads.flatMap(({ values }) => values.map(({ value }) => value));

/** False for a field such as `user.type`, which counts only beside roles that are known. */
const isNamedRole = ({ expression, module, node }: RoleRead): boolean => /role/i.test(expression?.split(".").at(-1) ?? module.source(node));

/** Whether some names are those of these roles, but for slips and a few strangers. */
function fits(values: Names, roles: Roles): boolean {
  const [names, strangers] = [roles.map(({ name }) => name), values.filter((value) => !isAmong(value, roles))];
  const isSlip = (value: string | number): boolean =>
    typeof value === "string" && value.length > 3 && nearest(value, names).some((name) => name.toLowerCase() !== value.toLowerCase());
  return strangers.filter((value) => !isSlip(value)).length <= values.length / 5 && (strangers.length < values.length || !values.length);
}

function draftRoles(names: string[], advice: string, draft: Draft): string {
  const source = draft.add("roles", names);
  draft.doubts.push(`No list of the roles was found, so ${source} has the names that the code shows. ${advice}`);
  return source;
}

/** A new file with these roles, and with those that the code lists beside them. */
function rolesNamed(names: string[], study: Study, draft: Draft): string {
  const all = withListedBeside(
    names,
    study.mentions.of(names[0]!).map((file) => study.text(file)),
  );
  const other = all[0] === all[0]!.toUpperCase() ? "OTHER" : "other";
  return all.length > 1
    ? draftRoles(all, "Read it through.", draft)
    : draftRoles([...all, other], `Read it through: ${quote(other)} stands for everyone else.`, draft);
}

/** For a library whose checks go by a role's name: a list of the roles, or else the names that its checks and rules ask for. */
function rolesOfLibrary(set: TokenSet, study: Study, draft: Draft): WrittenSet["roles"] {
  const ruled = [...set.catalog.tokens.values()].flatMap(({ rule }) => (rule ? permissionAtoms(rule.allows) : []));
  const names = new Set([
    ...(set.config.library!.defaultRoles ?? []),
    ...draft.project.roleUses().flatMap((use) => (use.set === set.name ? use.role : [])),
    ...ruled.flatMap((atom) => (atom.kind === "role" ? atom.role : [])),
  ]);
  const lists = study.roleLists().filter(({ declaration }) => suggestsRoles(declaration.name));
  const list = names.size ? bestListFor([...names], [], lists, true) : lists[0];
  return list || !names.size ? list?.source : draftRoles([...names], "Add the others.", draft);
}

/** For an app whose roles have no table of grants. Where it has no tokens either, the names that the code asks for may have to do. */
function rolesWithoutGrants(receivers: Receiver[], study: Study, draft: Draft): WrittenSet["roles"] {
  const [reads, lists] = [study.roleReads(), study.roleLists()];
  const isCheck = (receiver: Receiver): boolean =>
    ((asksForRole(receiver) || receiver.values.every(isRoleName)) && isNamedLikeRoleCheck(receiver, study)) ||
    !!roleCheckOf(receiver, lists.find(({ roles }) => fits(receiver.values, roles))?.roles ?? [], study);
  const asked = [
    ...namesIn(reads.filter((read) => read.expression && isNamedRole(read))),
    ...receivers.filter((one) => one.kind !== "property" && isCheck(one)).flatMap(({ values }) => values),
  ];
  const flagged = asked.length
    ? []
    : roleFlagsIn(["admin", "superadmin", "superuser", "staff"], study).map((flag) => flagWordOf(flag.split(".").at(-1)!)!);
  // With nothing better to go by, any `user.role` tells which list is that of the roles.
  const loosely = reads.filter((read) => read.expression || (isNamedRole(read) && namesIn([read]).some((name) => isUsualRole(`${name}`))));
  const isInUse = ({ declaration: { name }, tokens }: RoleList): boolean =>
    suggestsRoles(name) &&
    ((reads.some(({ expression }) => expression) && study.readers().tables.has(name)) ||
      [...tokens].some((role) => flagged.includes(role.toLowerCase())));
  const likely = lists.filter(({ declaration }) => mayNamePeoplesRoles(declaration.selector[0] ?? declaration.name));
  const list = asked.length ? bestListFor(asked, reads, lists) : (bestListFor(namesIn(loosely), reads, likely) ?? lists.find(isInUse));
  const names = [...new Set([...asked, ...flagged].filter((value) => typeof value === "string"))];
  const isCredible = !draft.sets.size && (names.some(isUsualRole) || (names.length > 0 && asked.length > 1));
  return list?.source ?? (isCredible ? rolesNamed(names, study, draft) : undefined);
}

/** A table leaves out the roles that hold nothing, or everything. */
function addRolesLeftOut(written: WrittenSet, { roles, config }: TokenSet, isOneOfSeveral: boolean, study: Study, draft: Draft): void {
  const holders = config.roles.find(({ read }) => read === "holders");
  const whole = study.roleLists().filter(({ tokens }) => [...roles.keys()].every((name) => tokens.has(name)));
  const isLonger = ({ declaration: { name }, rank, roles: listed }: RoleList): boolean =>
    rank > 0 &&
    suggestsRoles(name) &&
    listed.some((role) => !roles.has(role.name) || roles.get(role.name)!.value !== role.value) &&
    // Where sets have roles of like names, the list must be the one that the table itself is written with.
    (!isOneOfSeveral || (!!holders && study.text(holders.file).includes(`[${name}.`)));
  const list = bestListFor([...roles.keys()], study.roleReads(), whole.filter(isLonger));
  if (list) written.roles = [...[written.roles!].flat(), list.source];
  if (holders && !whole.length)
    draft.doubts.push(`Roles come from ${study.reading.files.slice(holders.place)}, so one that holds no token is missing.`);
}

/** The viewer's flags that stand for roles. */
function flagChecksOf(roles: Roles, study: Study): WrittenCheck[] {
  const byWord = new Map(roles.map(({ name }) => [wordOfRole(name), name]));
  return roleFlagsIn([...byWord.keys()].filter(Boolean), study).map((flag) => {
    const field = flag.split(".").at(-1)!;
    const having = rolesWithFlag(field, roles, study);
    return having ? { flag, role: having.join(", ") } : { flag, role: byWord.get(flagWordOf(field)!), effect: "unknown" };
  });
}

function chooseExpressions(written: WrittenSet, set: TokenSet, isOurs: (names: Names) => boolean, study: Study, draft: Draft): void {
  const usual = set.config.roleExpressions.map((tail) => tail.join("."));
  const all = draft.project.sets.flatMap(({ roles }) => [...roles.values()]);
  const chosen = new Set([...usual, ...(isOurs([]) ? draft.roleExpressions : [])]);
  for (const [expression, reads] of groupBy(study.roleReads(), (read) => read.expression)) {
    const values = namesIn(reads);
    if (expression && isOurs(values) && (values.length || reads.some(isNamedRole))) chosen.add(expression);
    const stranger = reads.find((read) => !fits(namesIn([read]), all));
    if (!expression || !stranger || fits(values, all) || !chosen.delete(expression)) continue;
    draft.doubts.push(
      `${study.where(stranger.module.place(stranger.node))} compares ${expression} with ${someOf(namesIn([stranger]).map((value) => quote(`${value}`)))}, which is none of the roles found. So it is not among the "roleExpressions".`,
    );
  }
  const own = [...chosen].filter((expression) => !usual.includes(expression));
  if (own.length || chosen.size < usual.length) written.roleExpressions = [...own, ...usual.filter((expression) => chosen.has(expression))];
}

/** Adds to a draft what an app says by role alone: who there is, which expressions hold the viewer's role, and the checks that take one. */
export function addRoles({ receivers }: Found, study: Study, draft: Draft): void {
  const before = draft.load();
  const withRoles = before.filter(([, set]) => set.roles.size).length;
  for (const [written, set] of before) {
    if (!written.roles && set.config.library?.goesByNames) written.roles = rolesOfLibrary(set, study, draft);
    else if (set.roles.size && !set.config.library) addRolesLeftOut(written, set, withRoles > 1, study, draft);
  }
  if (!withRoles && !before[0]?.[1].config.library) {
    const roles = rolesWithoutGrants(receivers, study, draft);
    if (!roles) return;
    if (before[0]) before[0][0].roles = roles;
    else draft.sets.set("default", { preset: "exact", roles });
  }
  const sets = draft.load().filter(([, set]) => set.roles.size);
  const defining = new Set(sets.flatMap(([, { config }]) => config.roles.map(({ file }) => file)));
  for (const [written, set] of sets) {
    const roles = [...set.roles.values()];
    const isOurs = (names: Names): boolean => sets.every(([, other]) => fits(names, [...other.roles.values()]) === (other === set));
    const checks = receivers.flatMap((receiver) => {
      const { kind, name } = receiver;
      const occurrences = receiver.occurrences.filter(
        ({ isList, module }) => kind !== "property" || (isList && !defining.has(module.file)),
      );
      const values = occurrences.flatMap((one) => one.values);
      const isNew = values.length > 0 && isOurs(values) && !set.config.checks.some(({ tail }) => tail.at(-1) === name);
      return (isNew && roleCheckOf({ ...receiver, occurrences, values }, roles, study, draft)) || [];
    });
    const flags = sets.length > 1 ? [] : flagChecksOf(roles, study);
    if (checks.length + flags.length) written.checks = [...(written.checks ?? []), ...checks, ...flags];
    chooseExpressions(written, set, isOurs, study, draft);
  }
}
