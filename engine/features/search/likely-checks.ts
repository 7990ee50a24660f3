import { groupBy, once } from "../../base/memo.ts";
import { comparePlaces, holds, type Place } from "../../base/place.ts";
import { sitesIn } from "../../checks/sites.ts";
import type { Project } from "../../project/project.ts";
import { type Relevance, relevanceWithin } from "../../project/relevance.ts";
import { functionAround, isCallee, isTested, lastName, type Node, parentOf, readAt, rewrap, stringOf, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { lookup } from "../../syntax/scope.ts";
import { ITEM_CALLBACKS } from "../../eval/builtins.ts";
import { endsWith, trace } from "../../syntax/trace.ts";
import { handlesData, isOfSomeoneElse, isStatus, isUsualRole, namesCheck, namesFlags, namesGate, namesRole } from "../init/words.ts";
import { asHeld } from "../../checks/role-expressions.ts";
import { passedAs } from "./passed-values.ts";
import { isGenerated } from "./text-files.ts";

/** Code that looks like a permission check, and that the engine takes for none. */
export interface LikelyCheck {
  /** As it is written, without its arguments. */
  name: string;
  places: Place[];
}

export interface Coverage {
  /** The places at which a token or a role is asked for. */
  understood: number;
  /** The most frequent first. */
  missed: LikelyCheck[];
}

const MAY_HOLD_ONE =
  /\b(?:use|has|can|check|require|assert|ensure|verify|is|may|with)\w*(?:Permi|Privileg|Authori|Auth[zZ]|Rbac|Abilit|Role|Admin|Access|Scope)\w*\(|\b(?:can|useCan|authori[sz]e)\(|<(?:Can\b|\w*(?:Gate|Guard|Protect|Restricted|Authori|Auth[zZ]|Permi))|[rR]ole\)? [=!]=|[=!]= [\w.?]*[rR]ole\b|switch \(.*[rR]ole|\.is_?(?:\w*[aA]dmin|superuser|staff)\b|(?:ermissions|rights|\bcan|bility)\??\.\w/;
const ASKS_ROLE = /^(use)?(has|is|require|check|assert|ensure|with)\w*(Roles?|Admin)$/i;
const HANDLES_RECORDS =
  /^use(?!Has|Can|Check|Auth|Permi|Abilit|Access|User|My|Current)|(Errors?|Results?|In[A-Z]\w*|Exists?|Changed|Auth)$/;
const FLAG = /^is_?(\w*admin|superuser|staff)$/i;

/** A row of a list, or a form's input, is not the viewer. */
function isOfAnother(node: Node, module: Module): boolean {
  const [name = []] = trace(node, module).names;
  const { kind, declaration } = lookup(name[0] ?? "", node) ?? {};
  const call = kind === "parameter" && declaration!.parent;
  const isItem = !!call && call.type === "CallExpression" && ITEM_CALLBACKS.has(lastName(call.callee) ?? "");
  return isItem || name.some((part) => isOfSomeoneElse(part) || /^(permission|access)$/.test(part));
}

function likelyIn(module: Module, roles: Set<string>): { node: Node; name: string; role?: Node }[] {
  const source = (node: Node): string =>
    module
      .source(node)
      .replace(/\s+|[?!](?=\.)/g, "")
      .replace(/\(.*\)/, "()")
      .slice(-60);
  const calls = module.calls.flatMap((call) => {
    const name = lastName(call.callee) ?? "";
    const owner = call.callee.type === "MemberExpression" ? (lastName(call.callee.object) ?? "") : "";
    const searchesGrants = /^(includes|has)$/.test(name) && namesFlags(owner) && stringOf(call.arguments[0] ?? call) !== undefined;
    const asks =
      /^(use|has|can|check|require|assert|ensure|verify|is|may|with|authori[sz]e|\$)/.test(name) &&
      namesCheck(name) &&
      !handlesData(name) &&
      !HANDLES_RECORDS.test(name);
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
    return isGiven && /^[A-Z]/.test(name) && !handlesData(name) && (namesGate(name) || /^AuthZ/i.test(name))
      ? { node: tag, name: `<${name}>` }
      : [];
  });
  const comparisons = module.comparisons.flatMap((node) => {
    const sides =
      node.type === "SwitchStatement" ? [node.discriminant, ...node.cases.flatMap(({ test }) => test ?? [])] : [node.left, node.right];
    const role = sides.find((side) => namesRole(lastName(side) ?? ""));
    const named = sides.map((side) =>
      side === role ? "" : (stringOf(side) ?? (unwrap(side).type === "MemberExpression" && lastName(side)) ?? "") || "",
    );
    return role && !isOfAnother(role, module) && named.some((name) => roles.has(name.toLowerCase()) || (!roles.size && isUsualRole(name)))
      ? { node, name: source(role), role }
      : [];
  });
  const flags = [...module.allNames()].flatMap((name) =>
    module.named(name).flatMap((id) => {
      const read = readAt(id);
      if (read?.type !== "MemberExpression" || isCallee(read) || isStatus(name) || !isTested(read)) return [];
      const owner = unwrap(read.object);
      const holder =
        lastName(owner.type === "MemberExpression" ? owner.object : owner) === "navigator" || isOfAnother(read, module)
          ? undefined
          : [owner, ...(owner.type === "MemberExpression" ? [owner.object] : [])].find((part) => namesFlags(lastName(part) ?? ""));
      return FLAG.test(name) ? { node: read, name: source(read) } : holder ? { node: read, name: `${source(holder)}.…` } : [];
    }),
  );
  return [...calls, ...gates, ...comparisons, ...flags];
}

/** Whether the engine follows a call, a tag or a flag to a check or to the viewer's role, although it is no check itself. */
function isFollowed(node: Node, module: Module, relevance: Relevance, { index }: Project): boolean {
  // `can.edit` is reached by the name of a check `can`, but is no call of it.
  if (node.type === "MemberExpression" && index.known.looselyNamed([lastName(node.object) ?? ""], "call").length) return false;
  const named = node.type === "CallExpression" ? node.callee : node.type === "JSXOpeningElement" ? node.name : node;
  const isOwn = named.type !== "Identifier" || !!lookup(named.name, named);
  return isOwn && relevance.reaches(named, module) && parentOf(rewrap(node)).type !== "Decorator";
}

/** Whether a role is read from a parameter, for which every caller gives the viewer's. */
function isHandedViewer(node: Node, module: Module, project: Project, reading: Reading): boolean {
  const expressions = project.sets.flatMap(({ config, roles }) => (roles.size ? config.roleExpressions : []));
  return passedAs({ node, module, fields: [] }, project.sourceFiles(), reading).every((given) =>
    trace(given.node, given.module).names.some((name) =>
      expressions.some((tail) => endsWith(asHeld([...name, ...given.fields]), tail) || endsWith([...name, ...given.fields], tail)),
    ),
  );
}

/** How many checks the engine reads in a project, and what else looks like one. */
export function coverageOf(project: Project): Coverage {
  const reading = new Reading(project.modules);
  const roles = new Set(project.sets.flatMap((set) => [...set.roles.keys()].map((name) => name.toLowerCase())));
  const startsIn = (file: string): number[] => {
    const { uses, roleUses } = project.facts(file);
    return [...new Set([...uses, ...roleUses].map(({ siteStart }) => siteStart))];
  };
  const understood = project.index.all().reduce((sum, [file]) => sum + startsIn(file).length, 0);
  const files = [...project.sourceFiles()].filter((file) => MAY_HOLD_ONE.test(project.files.text(file)) && !isGenerated(file, project));
  const written = project.sets.flatMap((set) => [...set.roles.values()].flatMap(({ own }) => own.map(({ place }) => place)));
  const grants = groupBy(written, ({ file }) => file);
  const missed = files.flatMap((file) => {
    const module = reading.module(file);
    // What stands beside grants, as a builder's `can` does, defines the roles.
    const isBesideGrants = (fn: Node | undefined): boolean => !!fn && !!grants.get(file)?.some(({ start }) => holds(fn, start));
    const likely = module ? likelyIn(module, roles).filter(({ node }) => !isBesideGrants(functionAround(node))) : [];
    const relevance = once(() => relevanceWithin(module!, project, reading));
    const starts = new Set(
      likely.length ? [...startsIn(file), ...sitesIn(module!, project.index.known, reading).map(({ node }) => node.start)] : [],
    );
    return likely
      .filter(({ node }) => ![...starts].some((start) => start === node.start || (node.type === "CallExpression" && holds(node, start))))
      .filter(({ node, role }) =>
        role ? !isHandedViewer(role, module!, project, reading) : !isFollowed(node, module!, relevance(), project),
      )
      .map(({ node, name }) => ({ name, place: module!.place(node) }));
  });
  const groups = [...groupBy(missed, ({ name }) => name)].map(([name, all]) => ({
    name,
    places: all.map(({ place }) => place).sort(comparePlaces),
  }));
  return { understood, missed: groups.sort((a, b) => b.places.length - a.places.length) };
}
