import { endpointsOf, nameOfEndpoint, type Served, writes } from "../../analysis/calls/endpoints.ts";
import type { ListedEntry } from "../../analysis/routes/permitted.ts";
import { groupBy } from "../../base/memo.ts";
import { holds, type Place } from "../../base/place.ts";
import { wordsOf } from "../../base/wording.ts";
import { type Atom, type Formula, hasPermissions, permissionAtoms } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { ancestorOf, type ast, lastName, type Node, parentOf, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { inRange, nodeAt } from "../../syntax/ranges.ts";
import type { Report, SteppedRule } from "./finding.ts";
import { hasChecks, joined, placeOfCheck } from "./refusal.ts";

const MAX_RELATED = 3;
/** Two handlers with a check, and one without. */
const MIN_GROUP = 3;

/** The names of what people do before they have a role. */
const SIGNS_IN =
  / (sign ?(in|up|on|out)|log ?(in|on|out)|authenticate|register( (user|account))?(?= (action |handler )?$)|(forgot|reset|recover) password|password (reset|recovery)|verify (email|otp)|magic link|refresh token) /;

/** A mutation or an action is also the way to read on demand. */
const ONLY_READS = /^ (get(?! or )|list|fetch|find(?! or )|search|load|count) /;

const permitsOf = ({ table, route, entry }: ListedEntry): Formula => table.permits(route, entry);

const checksOf = (handler: ListedEntry): Atom[] => permissionAtoms(permitsOf(handler)).filter(({ kind }) => kind !== "unresolved");

/** The statement, method or property that declares a handler. */
function declarationOf(at: Place, module: Module): Node {
  let node = nodeAt(at, module);
  while (node.parent?.parent && !/^(Property|MethodDefinition|PropertyDefinition|\w+(Statement|Declaration))$/.test(node.type))
    node = parentOf(node);
  return node;
}

/** Whether an exit is taken for lack of a right that the viewer has apart from any role, as in `if (!user.canCreateTeams) throw`. */
function lacksOwnRight(exit: Node): boolean {
  const test = ancestorOf(exit, (node): node is ast.IfStatement => node.type === "IfStatement")?.test;
  const flag = test?.type === "UnaryExpression" && test.operator === "!" ? unwrap(test.argument) : undefined;
  return (
    flag?.type === "MemberExpression" &&
    /^(user|currentUser|viewer|me|session)$/.test(lastName(flag.object) ?? "") &&
    /^ (can|may) | (admin|staff|superuser) $/.test(wordsOf(lastName(flag) ?? ""))
  );
}

/** Whether it signs people in or up, only reads, asks for a right of its own, or does something with a check other than refuse, such as narrowing what it changes. */
function isExempt(handler: ListedEntry, project: Project, reading: Reading): boolean {
  const { entry } = handler;
  const module = reading.module(entry.at.file);
  if (!module || [nameOfEndpoint(handler), entry.name ? module.source(entry.name) : ""].some((name) => SIGNS_IN.test(wordsOf(name))))
    return true;
  if (!entry.method && entry.name && ONLY_READS.test(wordsOf(module.source(entry.name)))) return true;
  const declaration = declarationOf(entry.at, module);
  const { uses, roleUses } = project.facts(module.file);
  const calls = inRange(module.calls, declaration);
  return (
    [...uses, ...roleUses].some(({ place }) => holds(declaration, place.start)) ||
    [...inRange(module.throws, declaration), ...inRange(module.returns, declaration)].some(lacksOwnRight) ||
    calls.some((call) => /^(sign|log)(In|Up|in|up)([A-Z]|$)/.test(lastName(call.callee) ?? ""))
  );
}

/** As in `export const PUT = PATCH`: the same handler under a second method. */
function isAlias({ entry }: ListedEntry, all: ListedEntry[], reading: Reading): boolean {
  const module = entry.method ? reading.module(entry.at.file) : undefined;
  const declarator = module && entry.name && parentOf(nodeAt(entry.name, module));
  const given = declarator?.type === "VariableDeclarator" ? declarator.init : undefined;
  return given?.type === "Identifier" && all.some((other) => other.entry.method === given.name);
}

function reportsIn(all: ListedEntry[], project: Project, isWanted: (file: string) => boolean): Report[] {
  const reading = new Reading(project.modules);
  const group = all.filter((handler) => !isAlias(handler, all, reading));
  const checked = group.filter((handler) => checksOf(handler).length);
  if (checked.length < 2 || checked.length * 3 < group.length * 2) return [];
  const nameOf = (atom: Atom): string => (atom.kind === "token" ? atom.token : atom.kind === "role" ? `the role ${atom.role}` : "");
  const asked = joined([...new Set(checked.flatMap((handler) => checksOf(handler).map(nameOf)))], "or");
  const related = checked.slice(0, MAX_RELATED).map((handler) => ({
    message: `${nameOfEndpoint(handler)} has its check here.`,
    place: placeOfCheck(checksOf(handler)[0]!, endpointsOf(project).permitsOf(handler)),
  }));
  return group
    .filter((handler) => isWanted(handler.entry.at.file) && !hasPermissions(permitsOf(handler)) && !isExempt(handler, project, reading))
    .map((handler) => ({
      message: `${nameOfEndpoint(handler)} writes and has no check, though ${checked.length} of the ${group.length} writing handlers in its group ask for ${asked}.`,
      place: handler.entry.name ?? handler.entry.at,
      subject: nameOfEndpoint(handler),
      siteStart: handler.entry.at.start,
      related,
    }));
}

/** A file that tells methods apart by name serves no more of them than it names. */
function mayServeGroup(text: string): boolean {
  const named = new Set(text.match(/\b(GET|POST|PUT|PATCH|DELETE)\b/g));
  return !named.size || /\bexport\s*\*/.test(text) || named.size - Number(named.has("GET")) >= MIN_GROUP;
}

export const noUncheckedHandler: SteppedRule = function* (project, isWanted) {
  if (!hasChecks(project)) return;
  const endpoints = endpointsOf(project);
  // A group spans files only within one table, whose entries are at hand. One that goes by files would parse them all.
  const tables = new Set(endpoints.served.filter(({ route }) => isWanted(route.file)).map(({ table }) => table));
  const handlers = new Map<string, ListedEntry>();
  const mayCount = ({ table, route }: Served): boolean =>
    table.goesByFiles ? isWanted(route.file) && mayServeGroup(project.files.text(route.file)) : tables.has(table);
  for (const served of endpoints.served.filter(mayCount)) {
    // A handler that is mounted twice counts once.
    for (const handler of endpoints.entriesOf(served).filter(writes)) {
      const key = `${handler.entry.at.file} ${(handler.entry.name ?? handler.entry.at).start} ${handler.entry.method}`;
      if (!handlers.has(key) || hasPermissions(permitsOf(handlers.get(key)!))) handlers.set(key, handler);
    }
    yield [];
  }
  for (const group of groupBy(handlers.values(), ({ route, entry }) => entry.group ?? route.file).values()) {
    if (group.length < MIN_GROUP || !group.some(({ entry }) => isWanted(entry.at.file))) continue;
    for (const handler of group) {
      permitsOf(handler);
      yield [];
    }
    yield reportsIn(group, project, isWanted);
  }
};
