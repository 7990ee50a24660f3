import type { Files } from "../../files/files.ts";
import { append } from "../../base/memo.ts";
import type { Snapshot } from "./snapshots.ts";

/** One element before and after. An element that came or went has only one side. */
export interface Pair {
  before?: Snapshot;
  after?: Snapshot;
}

/** What tells an element from others, wherever it stands and however it is laid out. */
interface Traits extends Pick<Snapshot, "name" | "audience" | "asks"> {
  /** Empty for a file that only one side has, so that a renamed file counts as the same. */
  file: string;
  code: string;
  /** Its attributes. */
  head: string;
  /** What it holds. */
  body: string;
}

/** From the surest to the least sure. A rule with `unique` pairs only where there is no other candidate. */
const RULES: { same: (keyof Traits)[]; unique?: true }[] = [
  { same: ["file", "code", "asks", "audience"] },
  { same: ["file", "code", "asks"] },
  { same: ["code", "asks"] },
  { same: ["file", "code", "audience"] },
  { same: ["code", "audience"] },
  { same: ["file", "code"] },
  { same: ["file", "name", "head", "audience"] },
  { same: ["file", "name", "body", "audience"] },
  { same: ["code"], unique: true },
  { same: ["file", "name", "head"] },
  { same: ["file", "name", "body"] },
  { same: ["file", "body", "audience"] },
  { same: ["file", "name", "audience"] },
  { same: ["file", "name", "asks"] },
  { same: ["file", "name"], unique: true },
];

/** Only so much of an element is compared, or deep nesting would cost quadratic time. */
const COMPARED = { source: 4000, words: 400 };
const wordsOf = (source: string): string => source.replace(/[^\p{L}\p{N}]+/gu, "").slice(0, COMPARED.words);

function traitsOf({ name, place, entry = "", audience, asks }: Snapshot, files: Files, otherFiles: Files): Traits {
  const source = files.slice({ ...place, end: Math.min(place.end, place.start + COMPARED.source) });
  const headEnd = source.search(/(?<!=)>|$/);
  return {
    name,
    audience,
    asks,
    file: otherFiles.kind(place.file) ? place.file : "",
    code: entry + wordsOf(source),
    head: wordsOf(source.slice(name.length + 1, headEnd)),
    body: wordsOf(source.slice(headEnd).replace(/<\/[^<>]*>$/, "")),
  };
}

function pairByRules(before: Map<Snapshot, Traits>, after: Map<Snapshot, Traits>): Required<Pair>[] {
  const pairs: Required<Pair>[] = [];
  for (const { same, unique } of RULES) {
    const [olds, news] = [before, after].map((side) => {
      const groups = new Map<string, Snapshot[]>();
      for (const [snapshot, traits] of side) {
        if (same.some((trait) => (trait === "head" || trait === "body") && !traits[trait])) continue;
        append(groups, same.map((trait) => traits[trait]).join("\n"), snapshot);
      }
      return groups;
    });
    for (const [key, group] of olds!) {
      const others = news!.get(key) ?? [];
      if (unique && (group.length > 1 || others.length > 1)) continue;
      for (const [index, old] of group.slice(0, others.length).entries()) {
        pairs.push({ before: old, after: others[index]! });
        before.delete(old);
        after.delete(others[index]!);
      }
    }
  }
  return pairs;
}

/**
 * When a component is extracted or inlined, a guard leaves one element and starts at another, with the same audience.
 * What then comes, goes or loses its guard is only the component's tag. Returns the pairs without those.
 */
function withoutMovedGuards(pairs: Pair[]): Pair[] {
  const dropped = new Set<Pair>();
  for (const [from, to] of [
    ["before", "after"],
    ["after", "before"],
  ] as const) {
    const vacated = new Map<string, Pair[]>();
    for (const pair of pairs) {
      if (pair[from]?.isGate && pair[to]?.isGate === false && pair[from].audience === pair[to].audience)
        append(vacated, pair[from].audience, pair);
    }
    for (const pair of pairs) {
      const [other, tag] = [pair[from], pair[to]];
      const isNewGate = tag?.isGate && !other?.isGate && other?.audience !== tag.audience;
      if (isNewGate && /^[A-Z]|[-.]/.test(tag.name) && vacated.get(tag.audience)?.pop()) dropped.add(pair);
    }
  }
  return pairs.filter((pair) => !dropped.has(pair));
}

/** Pairs the elements of the files that were edited. One that came or went is kept only where a guard came or went with it. */
export function matchElements(before: Snapshot[], oldFiles: Files, after: Snapshot[], newFiles: Files): Pair[] {
  const gone = new Map(before.map((snapshot) => [snapshot, traitsOf(snapshot, oldFiles, newFiles)]));
  const come = new Map(after.map((snapshot) => [snapshot, traitsOf(snapshot, newFiles, oldFiles)]));
  const pairs = pairByRules(gone, come);

  // A new or removed wrapper is no change: what it holds answers for itself.
  const wrappers = new Set<Snapshot>();
  for (const snapshot of pairs.flatMap((pair) => [pair.before, pair.after])) {
    for (let above = snapshot.parent; above && !wrappers.has(above); above = above.parent) wrappers.add(above);
  }
  const counts = (snapshot: Snapshot): boolean => snapshot.isGate && !wrappers.has(snapshot);
  const removed = [...gone.keys()].filter(counts).map((snapshot) => ({ before: snapshot }));
  const added = [...come.keys()].filter(counts).map((snapshot) => ({ after: snapshot }));
  return withoutMovedGuards([...pairs, ...removed, ...added]);
}
