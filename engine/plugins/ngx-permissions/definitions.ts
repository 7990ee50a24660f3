import { argumentsOf } from "../../eval/calls.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, type Entry, list, objectOf, stringIn, type Value } from "../../eval/value.ts";
import type { Factory } from "../../policy/presets/library.ts";
import { type ast, lastName } from "../../syntax/ast.ts";

/** An app hands its definitions over in several calls, so those of one file are taken together. */
const argumentsOfAll = (names: RegExp, top: Frame): Value[][] =>
  top.module.calls.filter(({ callee }) => names.test(lastName(callee) ?? "")).map((call) => argumentsOf(call, top.around(call)));

const topOf = ({ evaluator, module }: Frame): Frame => evaluator.top(module);

function rolesGivenBy(node: ast.CallExpression, frame: Frame): Value | undefined {
  const entries = argumentsOfAll(/^addRoles?(WithPermissions)?$/, topOf(frame)).flatMap(([first, grants]): Entry[] => {
    if (first?.kind === "object") return first.entries();
    return grants && stringIn(first) ? [{ key: stringIn(first)!, at: first!.at, value: () => grants }] : [];
  });
  return entries.length ? objectOf(entries, frame.module.place(node)) : undefined;
}

/** Undefined where some of them come from elsewhere, as from a server. */
function permissionsGivenBy(node: ast.CallExpression, frame: Frame): Value | undefined {
  const given = argumentsOfAll(/^(loadPermissions|addPermission)$/, topOf(frame)).flatMap(([first]) => (first ? branchesOf(first) : []));
  const names = given.flatMap((one) => (one.kind === "list" ? one.items.map(({ value }) => value) : one));
  const distinct = [...new Map(names.map((name) => [stringIn(name), name])).values()];
  return names.length && names.every(stringIn) ? list(distinct, frame.module.place(node)) : undefined;
}

export const ROLE_FACTORIES: Factory[] = ["addRoles", "addRole", "addRolesWithPermissions", "addRoleWithPermissions"].map((call) => ({
  call,
  read: rolesGivenBy,
}));

export const CATALOG_FACTORIES: Factory[] = [{ call: "loadPermissions", read: permissionsGivenBy }];
