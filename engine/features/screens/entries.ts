import type { Guarded } from "../../analysis/guards/elements.ts";
import { type Chain, guardThrough } from "../../analysis/guards/through-tags.ts";
import { visibleLabel } from "../../analysis/markup/visible-label.ts";
import { append, remember } from "../../base/memo.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { bestOf, constant, type Formula, TRUE, withAtoms } from "../../logic/formula.ts";
import { labelsIn } from "../../logic/labels.ts";
import type { ast } from "../../syntax/ast.ts";

export interface Entry {
  label: string | undefined;
  shown: Formula;
}

/** A longer list is data and no menu. It stays one control, which is `depends` for a role that gets only some of its items. */
const MAX_ENTRIES = 200;

/** Chooses one item of each list around an element. */
type Picks = Map<string, boolean>;

/** The labels of one run of an element's code, each with the items that give it. */
function labelsOf(run: Site<ast.JSXElement>): Map<string | undefined, Picks[]> {
  const labels = new Map<string | undefined, Picks[]>();
  const pending: Picks[] = [new Map()];
  for (const picks of pending) {
    const pick = (key: string): boolean =>
      remember(picks, key, () => {
        pending.push(new Map([...picks, [key, false]]));
        return true;
      });
    append(labels, visibleLabel({ ...run, picks: pick }), picks);
    if (pending.length > MAX_ENTRIES) return new Map([[undefined, [new Map()]]]);
  }
  return labels;
}

function forItems(guard: Formula, runs: Picks[][]): Formula {
  const ways = Array.from({ length: Math.max(...runs.map(({ length }) => length)) }, (_, index) => {
    const picks = new Map(runs.flatMap((items) => [...(items[index] ?? items[0]!)]));
    return picks.size ? withAtoms(guard, (atom) => (picks.has(atom.key) ? constant(picks.get(atom.key)!) : atom)) : guard;
  });
  return ways.length > 1 ? bestOf(ways) : ways[0]!;
}

/**
 * One element may stand for many controls, as in a menu that is made of a list. Each label then has a guard of its own.
 * Undefined when the chains cannot be followed.
 */
export function entriesOf(element: Guarded, chains: Chain[] = [[]]): Entry[] | undefined {
  const known = new Map<Frame, ReturnType<typeof labelsOf>>();
  const labelsAt = (run: Site<ast.JSXElement>): ReturnType<typeof labelsOf> => remember(known, run.frame, () => labelsOf(run));
  if (!guardThrough(element, chains, (run) => !labelsAt(run)) || !known.size) return undefined;
  const labels = new Set([...known.values()].flatMap((own) => [...own.keys()]));
  if (labels.size === 1 && !chains[0]!.length) return [{ label: [...labels][0], shown: element.shown }];
  const entries = [...labels].map((label) => {
    const runs: Picks[][] = [];
    const shown = guardThrough(element, chains, (run) => labelsAt(run).has(label) && runs.push(labelsAt(run).get(label)!) > 0);
    return { label, shown: shown && runs.length ? forItems(shown, runs) : undefined };
  });
  return entries.every((entry): entry is Entry => !!entry.shown) ? entries : undefined;
}

/** Whether an entry's guard asks for something in the element's own file that the element around it does not. */
export function startsAt({ parent, place }: Guarded, guard: Formula): boolean {
  const inherited = new Set(labelsIn(parent?.shown ?? TRUE).map(({ key }) => key));
  return labelsIn(guard).some(({ key, at }) => at.file === place.file && !inherited.has(key));
}
