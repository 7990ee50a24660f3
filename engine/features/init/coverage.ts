import { groupBy, once } from "../../base/memo.ts";
import { comparePlaces, holds } from "../../base/place.ts";
import { isRoleExpression } from "../../checks/role-expressions.ts";
import { sitesIn } from "../../checks/sites.ts";
import { namesOf } from "../search/origins.ts";
import { isGenerated } from "../search/text-files.ts";
import type { Project } from "../../project/project.ts";
import { type Relevance, relevanceWithin } from "../../project/relevance.ts";
import { functionAround, isCallee, isTested, lastName, type Node, parentOf, readAt, rewrap, stringOf, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";
import { isAmong } from "./role-names.ts";
import type { RoleRead } from "./role-reads.ts";
import type { Study } from "./study.ts";
import { isOfAnother } from "./viewer.ts";
import { handlesData, isStatus, isUsualRole, namesCheck, namesFlags, namesGate } from "./words.ts";

export interface Coverage {
  /** The places at which a token or a role is asked for. */
  understood: number;
  /** What looks like a check and is not read, as it is written but without its arguments. The most frequent first. */
  missed: { name: string; places: string[] }[];
}

interface Likely {
  node: Node;
  name: string;
}

const ASKS_ROLE = /^(use)?(has|is|require|check|assert|ensure|with)\w*(Roles?|Admin)$/i;
const HANDLES_RECORDS =
  /^use(?!Has|Can|Check|Auth|Permi|Abilit|Access|User|My|Current)|(Errors?|Results?|In[A-Z]\w*|Exists?|Changed|Auth)$/;
const FLAG = /^is_?(\w*admin|superuser|staff)$/i;

const namesCall = (name: string): boolean =>
  /^(use|has|can|check|require|assert|ensure|verify|is|may|with|authori[sz]e|\$)/.test(name) &&
  namesCheck(name) &&
  !handlesData(name) &&
  !HANDLES_RECORDS.test(name);

/** A model or a device has capabilities too, and a cache has a policy. */
const holdsGrants = (name: string): boolean => namesFlags(name) && !/capabilit|polic/i.test(name);

const namesTag = (name: string): boolean => /^[A-Z]/.test(name) && !handlesData(name) && (namesGate(name) || /^AuthZ/i.test(name));

const written = (node: Node, module: Module): string =>
  module
    .source(unwrap(node))
    .replace(/\s+|[?!](?=\.)/g, "")
    .replace(/\(.*\)/, "()")
    .slice(-60);

/** The calls, tags and flags that are named like checks. */
function likelyIn(module: Module): Likely[] {
  const source = (node: Node): string => written(node, module);
  const calls = module.calls.flatMap((call) => {
    const name = lastName(call.callee) ?? "";
    const owner = call.callee.type === "MemberExpression" ? (lastName(call.callee.object) ?? "") : "";
    const searchesGrants = /^(includes|has)$/.test(name) && holdsGrants(owner) && stringOf(call.arguments[0] ?? call) !== undefined;
    // A bare `can()` or `authorize(request)` is an editor's or a sign-in's.
    const asks =
      namesCall(name) && (/[A-Z]/.test(name) || call.arguments.some((part) => /["'`]|\b[A-Z]|action|perm/.test(module.source(part))));
    const isUsed = isTested(call) || !name.startsWith("use") || call.arguments.some((part) => /^["'`[A-Z]|["']/.test(module.source(part)));
    return searchesGrants || (asks && isUsed) || ASKS_ROLE.test(name)
      ? { node: call, name: `${searchesGrants ? source(call.callee) : name}()` }
      : [];
  });
  const gates = module.elements.flatMap(({ openingElement: tag }) => {
    const name = lastName(tag.name) ?? "";
    const isGiven = tag.attributes.some(
      (part) =>
        part.type === "JSXAttribute" && /^(\w*(permissions?|roles?|scopes?)|checks?|policy|do|I|action)$/i.test(module.source(part.name)),
    );
    return isGiven && namesTag(name) ? { node: tag, name: `<${name}>` } : [];
  });
  const flags = [...module.allNames()].flatMap((name) =>
    module.named(name).flatMap((id) => {
      const read = readAt(id);
      if (read?.type !== "MemberExpression" || isCallee(read) || isStatus(name) || !isTested(read)) return [];
      const owner = unwrap(read.object);
      const path = { node: read, module };
      if (isOfAnother(path) || namesOf(path)[0]!.some((part) => /^(permission|access|navigator)$/.test(part))) return [];
      const holder = [owner, ...(owner.type === "MemberExpression" ? [owner.object] : [])].find((part) =>
        holdsGrants(lastName(part) ?? ""),
      );
      return FLAG.test(name) ? { node: read, name: source(read) } : holder ? { node: read, name: `${source(holder)}.…` } : [];
    }),
  );
  return [...calls, ...gates, ...flags];
}

/** Whether the engine follows a call, a tag or a flag to a check or to the viewer's role, although it is no check itself. */
function isFollowed(node: Node, module: Module, relevance: Relevance, { index }: Project): boolean {
  // `can.edit` is reached by the name of a check `can`, but is no call of it.
  if (node.type === "MemberExpression" && index.known.looselyNamed([lastName(node.object) ?? ""], "call").length) return false;
  const named = node.type === "CallExpression" ? node.callee : node.type === "JSXOpeningElement" ? node.name : node;
  const isOwn = named.type !== "Identifier" || !!lookup(named.name, named);
  return isOwn && relevance.reaches(named, module) && parentOf(rewrap(node)).type !== "Decorator";
}

/** Whether a role that may be the viewer's is compared with a role's name, unknown to the engine. */
function isMissed(read: RoleRead, { sets }: Project): boolean {
  const roles = sets.flatMap((set) => [...set.roles.values()]);
  const expressions = sets.flatMap((set) => (set.roles.size ? set.config.roleExpressions : []));
  return (
    read.values.some(({ value }) => (roles.length ? isAmong(value, roles) : isUsualRole(`${value}`))) &&
    !(read.isHanded && roles.length) &&
    !isOfAnother(read) &&
    !isRoleExpression(read.node, read.module, expressions)
  );
}

/** How many checks the engine reads in a project, and what else looks like one. */
export function coverageOf(project: Project, study: Study): Coverage {
  const { hinted, reading } = study;
  const startsIn = (file: string): number[] => {
    const { uses, roleUses } = project.facts(file);
    return [...new Set([...uses, ...roleUses].map(({ siteStart }) => siteStart))];
  };
  const reads = groupBy(
    study.roleReads().filter((read) => isMissed(read, project)),
    ({ module }) => module.file,
  );
  const files = [
    ...reads.keys(),
    ...hinted.filesWith((word) => namesCall(word) || ASKS_ROLE.test(word), /\(/y),
    ...hinted.filesWith(namesTag, /\s+\w+=/y),
    ...hinted.filesWith(holdsGrants, /\??\.\w/y),
    ...hinted.filesWith((word) => FLAG.test(word)),
  ].filter((file) => project.governs(file) && !isGenerated(file, project));
  const granted = project.sets.flatMap((set) => [...set.roles.values()].flatMap(({ own }) => own.map(({ place }) => place)));
  const missed = study.modulesOf(files).flatMap((module) => {
    // What stands beside grants, as a builder's `can` does, defines the roles.
    const isBesideGrants = (fn: Node | undefined): boolean =>
      !!fn && granted.some(({ file, start }) => file === module.file && holds(fn, start));
    const relevance = once(() => relevanceWithin(module, project, reading));
    const starts = once(() => [...startsIn(module.file), ...sitesIn(module, project.index.known, reading).map(({ node }) => node.start)]);
    const isRead = ({ node }: Likely): boolean =>
      starts().some((start) => start === node.start || (node.type === "CallExpression" && holds(node, start))) ||
      isFollowed(node, module, relevance(), project);
    const compared = (reads.get(module.file) ?? []).map(({ node }) => ({ node, name: written(node, module) }));
    return [...likelyIn(module).filter((likely) => !isRead(likely)), ...compared]
      .filter(({ node }) => !isBesideGrants(functionAround(node)))
      .map(({ node, name }) => ({ name, place: module.place(node) }));
  });
  const groups = [...groupBy(missed, ({ name }) => name)].map(([name, all]) => ({
    name,
    places: all
      .map(({ place }) => place)
      .sort(comparePlaces)
      .map((place) => study.where(place)),
  }));
  return {
    understood: project.index.all().reduce((sum, [file]) => sum + startsIn(file).length, 0),
    missed: groups.sort((a, b) => b.places.length - a.places.length),
  };
}
