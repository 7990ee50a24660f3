import { endpointsOf, nameOfEndpoint, type Served, writes } from "../../analysis/calls/endpoints.ts";
import { keptTablesOf } from "../../analysis/kept-tables.ts";
import type { ListedEntry } from "../../analysis/routes/permitted.ts";
import { groupBy } from "../../base/memo.ts";
import { holds, type Place } from "../../base/place.ts";
import { topic } from "../../base/topics.ts";
import { type Formula, hasPermissions, permissionAtoms } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { type Node, parentOf } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { nodeAt } from "../../syntax/ranges.ts";
import { inBatch, wantedFiles } from "./batch.ts";
import type { Report, SteppedRule } from "./finding.ts";
import { isOpenOnPurpose } from "./open-handlers.ts";
import { hasChecks, joined, placeOfCheck } from "./refusal.ts";

const MAX_RELATED = 3;
/** Two handlers with a check, and one without. */
const MIN_GROUP = 3;

const permitsOf = ({ table, route, entry }: ListedEntry): Formula => table.permits(route, entry);

/** The statement, method or property that declares a handler. */
function declarationOf(at: Place, module: Module): Node {
  let node = nodeAt(at, module);
  while (node.parent?.parent && !/^(Property|MethodDefinition|PropertyDefinition|\w+(Statement|Declaration))$/.test(node.type))
    node = parentOf(node);
  return node;
}

/** What a handler asks for, and where. */
interface Asking {
  name: string;
  at: Place;
  token?: string;
}

/** The checks and role tests that are written in a handler's declaration. */
function writtenChecksOf({ entry }: ListedEntry, project: Project, reading: Reading): Asking[] {
  const module = reading.module(entry.at.file);
  const declaration = module && declarationOf(entry.at, module);
  const { uses, roleUses } = project.facts(entry.at.file);
  return [
    ...uses.map(({ token, check, place }) => ({ name: token ?? check, at: place })),
    ...roleUses.map(({ role, place }) => ({ name: `the role ${role}`, at: place })),
  ].filter(({ at }) => declaration && holds(declaration, at.start));
}

/** A check that is written in a handler counts even where we cannot tell whom it lets through. */
function checksOf(handler: ListedEntry, project: Project, reading: Reading): Asking[] {
  const permits = permitsOf(handler);
  const sure = permissionAtoms(permits).flatMap((atom): Asking | [] =>
    atom.kind === "token"
      ? { name: atom.token, at: atom.at, token: atom.token }
      : atom.kind === "role"
        ? { name: `the role ${atom.role}`, at: atom.at }
        : [],
  );
  return sure.length || !hasPermissions(permits) ? sure : writtenChecksOf(handler, project, reading);
}

/** A check that refuses nobody may do something else, such as narrow what is changed. */
function isExempt(handler: ListedEntry, project: Project, reading: Reading): boolean {
  const module = reading.module(handler.entry.at.file);
  return (
    !module ||
    isOpenOnPurpose(handler, declarationOf(handler.entry.at, module), module) ||
    writtenChecksOf(handler, project, reading).length > 0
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
  const checked = group.map((handler) => ({ handler, checks: checksOf(handler, project, reading) })).filter(({ checks }) => checks.length);
  if (checked.length < 2 || checked.length * 3 < group.length * 2) return [];
  const asked = joined([...new Set(checked.flatMap(({ checks }) => checks.map(({ name }) => name)))], "or");
  const related = checked.slice(0, MAX_RELATED).map(({ handler, checks }) => ({
    message: `${nameOfEndpoint(handler)} has its check here.`,
    place: placeOfCheck(checks[0]!, endpointsOf(project).permitsOf(handler)),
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

function* allReports(project: Project, isWanted: (file: string) => boolean): Generator<void, Report[]> {
  const reports: Report[] = [];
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
    yield;
  }
  for (const group of groupBy(handlers.values(), ({ route, entry }) => entry.group ?? route.file).values()) {
    if (group.length < MIN_GROUP || !group.some(({ entry }) => isWanted(entry.at.file))) continue;
    for (const handler of group) {
      permitsOf(handler);
      yield;
    }
    reports.push(...reportsIn(group, project, isWanted));
  }
  return reports;
}

const UNCHECKED = topic("unchecked handlers");

export const noUncheckedHandler: SteppedRule = function* (project, isWanted) {
  if (!hasChecks(project)) return;
  // A route's file need not be among the sources.
  const files = keptTablesOf(project).flatMap(({ routes }) => routes.map(({ file }) => file));
  const wanted = new Set([...project.sourceFiles(), ...files].filter(isWanted));
  const isAll = !wantedFiles(project, isWanted) && files.every(isWanted);
  yield yield* inBatch(project, UNCHECKED, isAll || [...wanted], () => allReports(project, (file) => isAll || wanted.has(file)));
};
