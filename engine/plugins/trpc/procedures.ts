import type { Link } from "../../analysis/routes/chain.ts";
import { type Passage, passageOf, stopsBehind } from "../../analysis/routes/shared-links.ts";
import { firstLineOf } from "../../analysis/routes/exported.ts";
import { callable, type CallSite, data, model, type Run, thrownIn } from "../../analysis/routes/models.ts";
import { type Context, contextAfter } from "../../analysis/routes/request/contexts.ts";
import { stopsOfData } from "../../analysis/routes/request/results.ts";
import { lost, type Stop } from "../../analysis/routes/stops.ts";
import type { Endpoint } from "../../analysis/routes/table.ts";
import type { Place } from "../../base/place.ts";
import { remember } from "../../base/memo.ts";
import { queryOf } from "../../eval/cells.ts";
import { atomsIn, type Formula } from "../../logic/formula.ts";
import { merged } from "../../eval/objects.ts";
import { branchesOf, type Entry, literal, type Unknown, type Value } from "../../eval/value.ts";
import { parentOf } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/ranges.ts";
import { meaningOf, type Procedure } from "./builders.ts";

/** Where the procedures of a root router are served. */
export interface Mount {
  /** Such as `/api/trpc/`. Empty where it is not found. */
  prefix: string;
  context(site: CallSite): Run;
}

/** By the list of middleware, which the procedures of one builder share. */
const passages = new WeakMap<Value[], Map<string, Passage<Context> | undefined>>();

function stopsOfProcedure({ middleware, meta, resolver, writes }: Procedure, name: string, mount: Mount, site: CallSite): Stop[] {
  const { at, frame, visit } = site;
  const context = mount.context(site);
  const optionsOf = (ctx: Context, path: Value, fn: Value, more: Record<string, Value> = {}): Value[] => {
    const type = literal(writes ? "mutation" : "query", at);
    const whole = meta.length ? meta.reduce((earlier, later) => merged(earlier, later, frame)) : literal(undefined, at);
    return [model(fn.at, { path, type, meta: whole, ...more }, (key) => (key === "ctx" ? ctx(site) : undefined))];
  };
  const through = (path: Value): Passage<Context> => {
    const links = middleware.map((fn): Link<Context> => ({
      fn,
      args: (ctx, next) =>
        optionsOf(ctx, path, fn, { next: callable(fn.at, ([options], called) => next(contextAfter(ctx, options), called)) }),
    }));
    return passageOf(links, () => context.value, site);
  };
  // Most middleware never tests the procedure's name.
  const shared = remember(
    remember(passages, middleware, () => new Map()),
    `${mount.prefix} ${writes} ${[...visit.verified]}`,
    () => {
      const path = data("procedure's name", at);
      const passage = through(path);
      return isTestedIn([...passage.stops, ...passage.arrivals], path) ? undefined : passage;
    },
  );
  const handler: Link<Context> = { fn: resolver, args: (ctx) => optionsOf(ctx, literal(name, at), resolver), judge: stopsOfData };
  return [...thrownIn(context), ...stopsBehind(shared ?? through(literal(name, at)), handler, site)];
}

function isTestedIn(parts: { when: Formula }[], path: Unknown): boolean {
  const isOfPath = (value: Value, depth: number): boolean =>
    value.kind === "unknown" && (value.key === path.key || (depth > 0 && !!value.inputs?.().some((input) => isOfPath(input, depth - 1))));
  return parts.flatMap(({ when }) => atomsIn(when)).some((atom) => !!queryOf(atom) && isOfPath(queryOf(atom)!.value, 4));
}

/** A procedure is declared at its key, unless the key only names a variable. */
function placesOf(key: Place, made: Place, { frame }: CallSite): { at: Place; name: Place } {
  const isWrittenThere = key.file === made.file && key.start < made.start;
  const module = frame.evaluator.reading.module(isWrittenThere ? key.file : made.file)!;
  const holder = parentOf(nodeAt(isWrittenThere ? key : made, module));
  const name = isWrittenThere ? key : holder?.type === "VariableDeclarator" ? module.place(holder.id) : undefined;
  if (name) return { at: firstLineOf(holder, module), name };
  return { at: key, name: key };
}

/** The procedures of a router, and of those within it. `seen` gets the places at which those routers are made. */
export function proceduresOf(root: Value, mount: Mount, site: CallSite, seen = new Set<string>()): Endpoint[] {
  const within = (value: Value, keys: string[], group: string, key: Place, above: Value[]): Endpoint[] =>
    branchesOf(value).flatMap((branch): Endpoint[] => {
      const { procedure, records } = meaningOf(branch);
      const name = keys.join(".");
      if (above.includes(branch)) return [];
      if (procedure) {
        const stops = (request: CallSite): Stop[] => stopsOfProcedure(procedure, name, mount, request);
        return [{ path: mount.prefix + name, ...placesOf(key, branch.at, site), group, writes: procedure.writes, stops }];
      }
      const own = `${branch.at.file} ${branch.at.start}`;
      if (records && above.length) seen.add(own);
      if (records) return records.flatMap((record) => within(record, keys, own, key, [...above, branch]));
      if (branch.kind === "unknown" && keys.length)
        return [{ path: mount.prefix + name, at: key, name: key, group, stops: () => [lost("its declaration cannot be followed", key)] }];
      const entries: Entry[] = branch.kind === "object" ? [...new Map(branch.entries().map((entry) => [entry.key, entry])).values()] : [];
      // A module's only export, as `lazy` takes it, adds no name.
      const isModule = branch.at.end === 0 && entries.length === 1 && !!meaningOf(entries[0]!.value()).records;
      return entries.flatMap((entry) => within(entry.value(), isModule ? keys : [...keys, entry.key], own, entry.at, [...above, branch]));
    });
  return within(root, [], "", root.at, []);
}
