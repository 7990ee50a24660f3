import { limitOf } from "../../base/limits.ts";
import { InputError, type Place, startOf } from "../../base/place.ts";
import { type Formula, not, TRUE, withAtoms } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { withRivalsDoubted } from "../guards/subjects.ts";
import { barrierOf, roughBarrierOf } from "./access/projection.ts";
import { AccessVisit } from "./access/visit.ts";
import { Wrappers } from "./access/wrappers.ts";
import { type Barrier, unreadBarrier } from "./barrier.ts";
import type { CallSite, Question, Request } from "./models.ts";
import { compact } from "./permits/compact.ts";
import { PermitsVisit } from "./permits/visit.ts";
import type { RequestVisit } from "./request/visit.ts";
import { anyStop, SIGNED_IN, type Stop, under } from "./stops.ts";

/** One file's part in a request. */
export interface Reader {
  project: Project;
  question: Question;
  request: Request;
  file: string;
  /** Tells this part from the others in the file. */
  name: string;
  /** For `access`: reads through this, apart from all other requests, so that the result lasts as long as the files that it read. */
  reading?: Reading;
}

export type StopsOf = (module: Module, site: CallSite) => Stop[];

interface Shared {
  visit?: RequestVisit;
  wrappers?: Wrappers;
}

const sharedFor = (project: Project, question: Question): Shared => project.store.volatile(`visit for ${question}`, (): Shared => ({}));

const reading = new WeakSet<Project>();

/** Working out a request's state may lead to a page, and so to the question of who may request that. */
export const isReading = (project: Project): boolean => reading.has(project);

/** Does some work with the project's visit for a question. */
export function visiting<T>(project: Project, question: Question, work: (visit: RequestVisit) => T): T {
  const shared = sharedFor(project, question);
  if (shared.visit?.evaluator.isSpent ?? true)
    shared.visit =
      question === "access" ? new AccessVisit(project, undefined, (shared.wrappers ??= new Wrappers())) : new PermitsVisit(project);
  const isOutermost = question === "permitted" && !reading.has(project);
  if (isOutermost) reading.add(project);
  try {
    return work(shared.visit!);
  } finally {
    if (isOutermost) reading.delete(project);
  }
}

/** An error that answers for a caught refusal is one itself. */
function withCaughtRefusals(stops: Stop[], caught: Stop[]): Stop[] {
  const errors = stops.filter(({ kind }) => kind === "failure");
  return errors.length && caught.length ? [...stops, ...under(anyStop(errors), caught)] : stops;
}

/** A guard outlives its evaluator, which an atom's query would keep in memory, and is joined with those of other files. */
const detached = (guard: Formula, name: string): Formula =>
  withAtoms(guard, (atom) => {
    if (atom.kind === "token" || atom.kind === "role") return atom.key === SIGNED_IN.key ? TRUE : { ...atom, query: undefined };
    return { ...atom, query: undefined, key: `${name} ${atom.key}` };
  });

function readPermits({ request, file, name }: Reader, visit: PermitsVisit, stopsIn: () => Stop[]): Barrier {
  visit.begin(request);
  visit.flow.begin();
  const stops = visit.weighed(stopsIn().filter(({ kind }) => kind !== "onward"));
  const passes = withRivalsDoubted(visit.withState(not(anyStop(stops))));
  return { guard: detached(compact(passes), `${file} ${name}`), stops: [] };
}

function readAccess({ request, file, name }: Reader, visit: AccessVisit, stopsIn: () => Stop[]): Barrier {
  const read = (verified = new Set<string>()): Barrier => {
    const before = verified.size;
    let stops: Stop[] | undefined;
    try {
      visit.begin(request, verified);
      stops = withCaughtRefusals(
        stopsIn().filter(({ kind }) => kind !== "onward"),
        visit.caughtRefusals,
      );
      if (verified.size > before) return read(verified);
      return barrierOf(stops, `${file} ${name}`, visit.evaluator.reading, request.kind === "endpoint");
    } catch (error) {
      const [reason, at] = [`its code is ${limitOf(error)}`, startOf(file)];
      return stops ? roughBarrierOf(stops, reason, at) : unreadBarrier(reason, at);
    }
  };
  return request.kind === "endpoint"
    ? visit.wrappers.around(visit.evaluator.reading.module(file)!, read, () => visit.evaluator.work)
    : read();
}

/** What cannot be read gives a barrier that says so. One for `permitted` is only its guard, other conditions included. */
export function readBarrier(reader: Reader, stopsOf: StopsOf): Barrier {
  const { project, question, file, reading } = reader;
  const at: Place = startOf(file);
  const read = (visit: RequestVisit): Barrier => {
    const parsed = visit.evaluator.reading.parsed(file);
    if (parsed instanceof InputError) return unreadBarrier("this file cannot be parsed", parsed.place);
    if (!parsed) return unreadBarrier("this file cannot be read", at);
    const stopsIn = (): Stop[] => stopsOf(parsed, { visit, frame: visit.evaluator.top(parsed), at });
    try {
      return visit instanceof PermitsVisit ? readPermits(reader, visit, stopsIn) : readAccess(reader, visit as AccessVisit, stopsIn);
    } catch (error) {
      return unreadBarrier(`its code is ${limitOf(error)}`, at);
    }
  };
  return reading && question === "access" ? read(new AccessVisit(project, reading)) : visiting(project, question, read);
}
