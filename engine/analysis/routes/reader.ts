import { limitOf } from "../../base/limits.ts";
import { InputError, type Place, startOf } from "../../base/place.ts";
import type { Module } from "../../syntax/module.ts";
import { valueOfTarget } from "../../eval/bindings.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import { behind, run, wrapperName } from "./request/calls.ts";
import { barrierOf, roughBarrierOf } from "./access/projection.ts";
import { type Barrier, unreadBarrier } from "./barrier.ts";
import { type CallSite, modelIn, type Run } from "./models.ts";
import { anyStop, casesOf, type Stop, under, unread } from "./stops.ts";
import { NextVisit, type VisitOptions } from "./access/visit.ts";

export interface Context extends Omit<VisitOptions, "verified"> {
  /** For a handler. What stands before an element keeps each doubt, since only some of them count there. */
  mergesDoubts?: boolean;
}

/** An error that answers for a caught refusal is one itself. */
function withCaughtRefusals(stops: Stop[], caught: Stop[]): Stop[] {
  const errors = stops.filter(({ kind }) => kind === "failure");
  return errors.length && caught.length ? [...stops, ...under(anyStop(errors), caught)] : stops;
}

/** Reads one file's part in a request. What cannot be read gives a barrier that says so. */
export function readBarrier(file: string, name: string, context: Context, stopsOf: (module: Module, site: CallSite) => Stop[]): Barrier {
  const { reading } = context;
  const parsed = reading.parsed(file);
  if (parsed instanceof InputError) return unreadBarrier("this file cannot be parsed", parsed.place);
  if (!parsed) return unreadBarrier("this file cannot be read", startOf(file));
  try {
    const verified = new Set<string>();
    for (;;) {
      const before = verified.size;
      const visit = new NextVisit({ ...context, verified });
      const stops = withCaughtRefusals(
        stopsOf(parsed, { visit, frame: visit.evaluator.top(parsed), at: startOf(file) }),
        visit.caughtRefusals,
      );
      if (verified.size > before) continue;
      try {
        return barrierOf(stops, `${file} ${name}`, reading, !!context.mergesDoubts);
      } catch (error) {
        return roughBarrierOf(stops, `its code is ${limitOf(error)}`, startOf(file));
      }
    }
  } catch (error) {
    return unreadBarrier(`its code is ${limitOf(error)}`, startOf(file));
  }
}

/** Where a module exports a name. */
export function placeOfExport(module: Module, name: string): Place {
  const names = (statement: Module["program"]["body"][number]): boolean =>
    name === "default" && statement.type === "ExportDefaultDeclaration"
      ? true
      : /^Export/.test(statement.type) && module.named(name).some((id) => statement.start <= id.start && id.end <= statement.end);
  const statement = module.program.body.find(names);
  if (!statement) return startOf(module.file);
  const head = module.source(statement).search(/[\r\n]|$/);
  return { file: module.file, start: statement.start, end: statement.start + head };
}

export function exportOf(module: Module, name: string, { visit }: CallSite): Value | undefined {
  const { evaluator } = visit;
  const target = evaluator.reading.exported(module, name);
  // `export * from` a package may hold any name, but is not taken for a handler.
  return target && (!("outside" in target) || module.exports.named.has(name))
    ? valueOfTarget(target, evaluator, placeOfExport(module, name))
    : undefined;
}

/** Calls what a file exports, as Next.js does. */
export function runEntry(entry: Value, args: Value[], site: CallSite): Run {
  const unreadable = casesOf(entry, site.frame).flatMap(([written, when]) => {
    const fn = branchesOf(behind(written)).find((branch) => branch.kind !== "function" && !modelIn(branch)?.behaviour);
    if (!fn) return [];
    const name = fn.kind === "unknown" ? wrapperName(fn).replace("()", "") : "";
    return under(when, [unread(name && name !== "default" ? `\`${name}\` cannot be read` : "what it exports cannot be read", fn.at)]);
  });
  const result = run(entry, args, site);
  return { value: result.value, sent: result.sent, thrown: () => [...unreadable, ...(result.thrown?.() ?? [])] };
}
