import { type Link, stopsOfChain } from "../../analysis/routes/chain.ts";
import { firstLineOf } from "../../analysis/routes/exported.ts";
import { callable, type CallSite, data, model, type Run, thrownIn } from "../../analysis/routes/models.ts";
import { type Context, contextAfter } from "../../analysis/routes/request/contexts.ts";
import { stopsOfData } from "../../analysis/routes/request/results.ts";
import { lost, type Stop } from "../../analysis/routes/stops.ts";
import type { Endpoint } from "../../analysis/routes/table.ts";
import type { Place } from "../../base/place.ts";
import { merged } from "../../eval/objects.ts";
import { branchesOf, type Entry, literal, type Value } from "../../eval/value.ts";
import { nodeAt } from "../../analysis/routes/request/public-names.ts";
import { parentOf } from "../../syntax/ast.ts";
import { meaningOf, type Procedure } from "./builders.ts";

/** Where the procedures of a root router are served. */
export interface Mount {
  /** Such as `/api/trpc/`. Empty where it is not found. */
  prefix: string;
  context(site: CallSite): Run;
}

function stopsOfProcedure({ middleware, meta, resolver, writes }: Procedure, name: string, mount: Mount, site: CallSite): Stop[] {
  const { at, frame } = site;
  const given = {
    path: literal(name, at),
    type: literal(writes ? "mutation" : "query", at),
    meta: meta.length ? meta.reduce((earlier, later) => merged(earlier, later, frame)) : literal(undefined, at),
    input: data("input", at),
  };
  const links = middleware.map((fn): Link<Context> => ({
    fn,
    args: (ctx, next) => {
      const onward = callable(fn.at, ([options], called) => next(contextAfter(ctx, options), called));
      return [model(fn.at, { ...given, next: onward }, (key) => (key === "ctx" ? ctx(site) : undefined))];
    },
  }));
  const args = (ctx: Context): Value[] => [model(resolver.at, given, (key) => (key === "ctx" ? ctx(site) : undefined))];
  const context = mount.context(site);
  return [...thrownIn(context), ...stopsOfChain([...links, { fn: resolver, args, judge: stopsOfData }], () => context.value, site)];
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
