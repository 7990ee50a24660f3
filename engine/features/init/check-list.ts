import { observe, type Observed } from "../../analysis/probing/observations.ts";
import type { World } from "../../analysis/probing/open-viewer.ts";
import type { Probe } from "../../analysis/probing/probe.ts";
import { remember } from "../../base/memo.ts";
import type { WrittenCheck, WrittenSet } from "../../policy/config/schema.ts";
import type { RoleEntry } from "../../policy/definitions/types.ts";
import { type ast, lastName, unwrap } from "../../syntax/ast.ts";
import { guessCheck } from "./behaviour.ts";
import type { Draft } from "./draft.ts";
import { isNamedLikeRoleCheck } from "./evidence.ts";
import { probeOf, rolesWithFlag } from "./probes.ts";
import type { Receiver } from "./receivers.ts";
import type { Study } from "./study.ts";
import { viewerExpressionOf } from "./viewer.ts";
import { endsInRole, handlesData, isUsualRole, namesEverything, namesPermissions } from "./words.ts";

/* Makes the entries of `checks` from receivers. */

/** The word before the dot, when every call of a receiver has the same one. */
function ownerOf({ occurrences }: Receiver): string | undefined {
  const owners = occurrences.map(({ site }) => {
    const callee = unwrap((site as ast.CallExpression).callee);
    return callee.type === "MemberExpression" ? lastName(callee.object) : undefined;
  });
  return new Set(owners).size === 1 ? owners[0] : undefined;
}

/**
 * Two functions of one name may take their token in different arguments, and each would find a non-token in the other's calls.
 * So one gets a longer name, or else the rarer is left out.
 */
export function toldApart(receivers: Receiver[], all: Receiver[], doubts: string[]): Receiver[] {
  const clash = (a: Receiver, b: Receiver): boolean =>
    a.kind === "call" &&
    b.kind === "call" &&
    a.name === b.name &&
    a.path !== b.path &&
    !a.read &&
    !b.read &&
    [a, b].some(({ path }) => !path.includes("."));
  return receivers.flatMap((receiver) => {
    const rivals = all.filter((other) => clash(receiver, other));
    const owner = rivals.length ? ownerOf(receiver) : undefined;
    if (owner && rivals.every((rival) => ownerOf(rival) !== owner)) return [{ ...receiver, name: `${owner}.${receiver.name}` }];
    const beats = (rival: Receiver): boolean =>
      (rival.occurrences.length - receiver.occurrences.length || all.indexOf(receiver) - all.indexOf(rival)) > 0;
    if (!rivals.some((rival) => beats(rival) && ownerOf(rival) === owner)) return [receiver];
    doubts.push(
      `Some calls of ${receiver.name} have a token at "${receiver.path}". They are left out: if that is another function, add it with "from".`,
    );
    return [];
  });
}

/** Several components that are given tokens in the same attribute become one entry. */
function shortened(checks: WrittenCheck[]): WrittenCheck[] {
  const isPlain = ({ element, effect, token }: WrittenCheck): boolean => !!element && effect === "none" && namesPermissions(token ?? "");
  return checks.flatMap((check) => {
    const alike = isPlain(check) ? checks.filter((other) => isPlain(other) && other.token === check.token) : [];
    return alike.length < 3 ? [check] : alike[0] === check ? [{ ...check, element: "*" }] : [];
  });
}

/** The entry for a receiver. The draft learns how it takes a list, and where its code has read the viewer's role from. */
function checkOf(receiver: Receiver, probe: Probe, observed: Observed | undefined, study: Study, draft?: Draft): WrittenCheck {
  const { check, list } = guessCheck(receiver, probe.world.asks, study, observed);
  // What gives a function, as a middleware's maker does, guards through that.
  if (check.call && check.effect === "none" && probe.run(receiver.values.slice(0, 1))?.result.kind === "function") check.effect = "code";
  if (list) draft?.lists.set(check, list);
  // Where its code is followed, it may get the viewer as an argument.
  const given = (check.effect === "code" ? receiver.occurrences : []).flatMap(({ site, module }) =>
    site.type === "CallExpression" ? site.arguments.map((node) => ({ node, module, fields: ["role"] })) : [],
  );
  const subjects = given.filter(({ node }) => !/id$|roles?$/i.test(lastName(node) ?? ""));
  for (const path of observed ? [...probe.reads, ...subjects] : [])
    draft?.roleExpressions.push(...[viewerExpressionOf(path, endsInRole) ?? []].flat());
  return check;
}

/** Undefined unless its code or its name shows that it holds the names which it gets against the viewer's role. */
export function roleCheckOf(receiver: Receiver, roles: World["roles"], study: Study, draft?: Draft): WrittenCheck | undefined {
  if (!roles.length || receiver.kind === "object") return undefined;
  const probe = probeOf(receiver, { asks: "role", roles, grants: [] }, study);
  const names = roles.map(({ name }) => name).filter((name) => /^\w/.test(name));
  const observed = receiver.kind === "property" || handlesData(receiver.name) ? undefined : observe(probe, names);
  return observed || isNamedLikeRoleCheck(receiver, study) ? checkOf(receiver, probe, observed, study, draft) : undefined;
}

/** The entries of `checks` for some receivers, and who passes all of those whatever they are asked. */
export function checksOf(receivers: Receiver[], tokens: Set<string>, roles: RoleEntry[], study: Study, draft: Draft): WrittenSet {
  const grants = [...new Set([...roles.flatMap((role) => role.grants.map(({ name }) => name)), ...tokens])];
  const flags = new Map<string, string[] | undefined>();
  const rolesWith = (flag: string): string[] | undefined =>
    /^is[A-Z_]/.test(flag) && isUsualRole(flag) ? remember(flags, flag, () => rolesWithFlag(flag, roles, study)) : undefined;
  const all = receivers.map((receiver) => {
    const asked = receiver.values.filter((value) => tokens.has(value));
    const probe = probeOf(receiver, { asks: "token", roles, grants, rolesWith }, study);
    const seen = receiver.isProven || roles.length ? observe(probe, asked) : undefined;
    // Without a table of grants, only its code says who passes.
    const observed =
      seen?.isByRole && !roles.length && !draft.sets.size && seen.tells.effect !== "throws"
        ? { ...seen, tells: { effect: "code" as const } }
        : seen;
    return { check: checkOf(receiver, probe, observed, study, draft), observed };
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
