import { type Code, rolesSetting, type World } from "../../analysis/probing/open-viewer.ts";
import { MAX_ASKED, Probe, type ProbedSite } from "../../analysis/probing/probe.ts";
import { attempt } from "../../base/limits.ts";
import { once } from "../../base/memo.ts";
import { byScore } from "../../base/ranking.ts";
import { folded } from "../../checks/names.ts";
import { stemOf } from "../../files/paths.ts";
import { escapeRegExp } from "../../files/words.ts";
import { isFunction, nameOfFunction, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import { childrenOf } from "../../syntax/children.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { trace } from "../../syntax/trace.ts";
import type { Receiver } from "./receivers.ts";
import type { Study } from "./study.ts";
import { namesEverything, namesGrants, namesRole, namesRoleList, suggestsCheck, suggestsRoles } from "./words.ts";

/* Tells the engine's probe what names suggest: where a receiver's code is, and what in it holds the viewer's role or grants. */

/** Each grant is an atom of the outcome, and a loop over them multiplies those. */
const MAX_GRANTS = 16;

const meaningOf: World["meaningOf"] = (name) =>
  namesRole(name) ? "role" : namesRoleList(name) ? "roles" : namesGrants(name) ? "grants" : undefined;

export function homeOf(callee: Node, module: Module, reading: Reading): Code | undefined {
  const home = attempt(() => trace(callee, module, reading).home);
  return home?.node && { module: reading.module(home.file)!, node: home.node };
}

/** A function, or a whole file for a directive: by its import if it has one, or else by its name. */
export function definitionOf({ kind, name, occurrences }: Receiver, study: Study): Code | undefined {
  const { reading } = study;
  const { site, module } = occurrences[0]!;
  const callee = site.type === "CallExpression" ? site.callee : site.type === "JSXElement" ? site.openingElement.name : undefined;
  const imported = callee && homeOf(callee, module, reading);
  if (imported) return imported;

  const word = kind === "directive" ? name.replace(/^(\w[-:]|\W+)/, "") : name.split(".").at(-1)!;
  const filesWith = (pattern: string): string[] => {
    const expression = new RegExp(pattern.replace("NAME", () => escapeRegExp(word)));
    return study.mentions.of(word).filter((file) => expression.test(study.text(file)));
  };
  if (kind === "directive") {
    const isOwn = (file: string): boolean => /directive/i.test(file) && folded(stemOf(file)) === folded(word);
    const holder = reading.module(study.survey.code.find(isOwn) ?? filesWith(String.raw`directive\(\s*["']NAME["']`)[0]);
    return holder && { module: holder, node: holder.program };
  }
  for (const file of filesWith(String.raw`NAME\s*(?:[=:]\s*(?:async\s*)?(?:function\b|\()|\([^()]*\)\s*[:{])`).slice(0, 4)) {
    const holder = reading.module(file);
    const around = holder?.named(word).flatMap((id) => [parentOf(id), parentOf(parentOf(id))]) ?? [];
    const parts = around.flatMap((part) => [part, ...[...childrenOf(part)].map(([child]) => child)]);
    const node = parts.find((part) => isFunction(part) && nameOfFunction(part) === word);
    if (node) return { module: holder!, node };
  }
  return undefined;
}

export function probeOf(receiver: Receiver, world: Omit<World, "meaningOf">, study: Study): Probe {
  const { occurrences, values, read, path } = receiver;
  const asked = [...new Set(values.filter((value) => world.grants.includes(value)))].slice(0, MAX_ASKED);
  // Beside those that it is asked for, only a grant that may stand for all others can matter.
  const grants = byScore([...new Set(world.grants)], (grant) => [
    +asked.includes(grant),
    +namesEverything(grant),
    +/manage|\*/i.test(grant),
  ]);
  const sample = occurrences.find(({ isList }) => isList) ?? occurrences[0]!;
  const probed: ProbedSite = {
    ...sample,
    form: read ?? (path === "*" ? "arguments" : sample.isList ? "list" : undefined),
    isResultUsed: occurrences.some(({ site }) => parentOf(rewrap(site)).type !== "ExpressionStatement"),
    definition: once(() => definitionOf(receiver, study)),
    isNear: (name) => suggestsCheck(name) || suggestsRoles(name),
  };
  return new Probe(probed, { ...world, meaningOf, grants: grants.slice(0, MAX_GRANTS) }, study.reading);
}

export const flagWordOf = (part: string): string | undefined => /^is_?([A-Za-z_]+)$/.exec(part)?.[1]!.replaceAll("_", "").toLowerCase();

/** What a role's flag would be called after `is`. */
export const wordOfRole = (role: string): string => role.replace(/^role_|^\w+:|[^a-z]/gi, "").toLowerCase();

/** The roles that have a flag: by the code that sets it, or else its namesake. An owner may or may not count as an admin, and an admin as an editor. */
export function rolesWithFlag(field: string, roles: World["roles"], study: Study): string[] | undefined {
  const namesake = roles.find(({ name }) => wordOfRole(name) === flagWordOf(field))?.name;
  const isAlone = roles.length < 3 || roles.every(({ name }) => namesEverything(name) === (name === namesake));
  const setting = study.modulesOf(study.mentions.matching(field, new RegExp(String.raw`\b${field}\s*[:=(][^;]{0,100}[rR]ole`)));
  return (
    rolesSetting(field, setting, { asks: "role", roles, grants: [], meaningOf }, study.reading) ??
    (namesake && isAlone ? [namesake] : undefined)
  );
}
