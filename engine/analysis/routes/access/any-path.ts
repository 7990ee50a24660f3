import { limitOf } from "../../../base/limits.ts";
import { remember } from "../../../base/memo.ts";
import { type Place, startOf } from "../../../base/place.ts";
import { type Cell, queryOf } from "../../../eval/cells.ts";
import type { Value } from "../../../eval/value.ts";
import { type Atom, atomsIn, type Formula, withAtoms } from "../../../logic/formula.ts";
import type { Reading } from "../../../syntax/modules.ts";
import { type Barrier, unreadBarrier } from "../barrier.ts";
import { anyStop, type Stop } from "../stops.ts";
import { barrierOf } from "./projection.ts";

/** What one route holds under some keys of the cell that stood for any route. */
export type Filling = (keys: string[], at: Place) => Value;

/** For stops that were read with the route left open, as a cell: their barrier for each route, without reading the code again. */
export function barriersByRoute(stops: Stop[], cell: Cell, file: string, reading: Reading): (fill: Filling) => Barrier {
  const askedOf = (atom: Atom, fill: Filling): Formula | undefined => {
    const { value, ask } = queryOf(atom) ?? {};
    const read = value?.kind === "unknown" ? value.read : undefined;
    if (read?.cell !== cell || !ask) return undefined;
    const held = fill(read.path, atom.at);
    return ask(read.replay?.(held) ?? held);
  };
  const atoms = atomsIn(anyStop(stops));
  const barriers = new Map<string, Barrier>();
  return (fill) => {
    try {
      const answers = new Map(atoms.map((atom) => [atom.key, askedOf(atom, fill)]));
      const filled = (atom: Atom): Formula => (answers.get(atom.key)?.kind === "constant" ? answers.get(atom.key)! : atom);
      const key = [...answers.values()].map((answer) => (answer?.kind === "constant" ? answer.value : "")).join();
      const own = (): Stop[] => stops.map((stop) => ({ ...stop, when: withAtoms(stop.when, filled) }));
      return remember(barriers, key, () => barrierOf(own(), `${file} ${barriers.size}`, reading, false));
    } catch (error) {
      return unreadBarrier(`its code is ${limitOf(error)}`, startOf(file));
    }
  };
}
