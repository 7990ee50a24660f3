import type { Project } from "../../project/project.ts";
import { causesIn, reroutedFiles } from "./causes.ts";
import { isPastLimit, roleKeysOf, type Snapshot, snapshotsOf } from "./snapshots.ts";
import { Trail } from "./trail.ts";

export type Sides = [before: Snapshot[], after: Snapshot[]];

/** The names of the elements that one side has, with some audience, more often than the other. */
function differing([before, after]: Sides): Set<string> {
  const counts = new Map<string, number>();
  for (const [snapshots, step] of [
    [before, 1],
    [after, -1],
  ] as const) {
    for (const { name, audience } of snapshots) counts.set(`${name} ${audience}`, (counts.get(`${name} ${audience}`) ?? 0) + step);
  }
  return new Set([...counts].flatMap(([key, count]) => (count ? key.slice(0, key.indexOf(" ")) : [])));
}

/**
 * The elements of the files that a change can reach. Working out every guard of a large app would take many minutes,
 * so this starts at the causes and goes on only where something is handed on, or has been found to differ.
 */
export function affectedFiles(past: Project | undefined, now: Project): Map<string, Sides> {
  const oldRoles = new Set(roleKeysOf(past));
  const shared = roleKeysOf(now).filter((key) => oldRoles.has(key));
  const [readOld, readNew] = [past ? snapshotsOf(past, shared) : (): Snapshot[] => [], snapshotsOf(now, shared)];
  const read = (file: string, local: boolean): Sides => [readOld(file, local), readNew(file, local)];

  const trails = [new Trail(now), ...(past ? [new Trail(past)] : [])];
  const causes = trails.flatMap((trail) => causesIn(trail, trail.project === now ? past : now));
  const taking = new Set(trails.flatMap((trail) => [...trail.taking]));
  const rerouted = past ? reroutedFiles([...causes, ...taking], past, now) : [];
  const wanted = new Set([...causes, ...rerouted, ...trails.flatMap(({ given }) => [...given])]);
  // What an import decides shows without the render sites, which are most of the cost.
  for (const file of taking) {
    if (wanted.has(file)) continue;
    const [before, after] = read(file, true);
    if (before.some(({ audience }, index) => audience !== after[index]?.audience)) wanted.add(file);
  }

  const reached = new Set(wanted);
  const affected = new Map<string, Sides>();
  for (const file of wanted) {
    // A file that is there on both sides, but is looked at on only one, has not changed for any user.
    if (past?.files.kind(file) && now.files.kind(file) && past.sourceFiles().has(file) !== now.sourceFiles().has(file)) continue;
    // Where the render sites are too many to follow, the components alone still show their own changes.
    const isTooWide = (trail: Trail): boolean => !!trail.reading.module(file)?.elements.length && trail.isWidelyUsed(file);
    const sides = read(file, trails.some(isTooWide) || isPastLimit(now, file) || isPastLimit(past, file));
    affected.set(file, sides);
    const tags = differing(sides);
    // A file without elements may be a component's wrapper, which shows no difference itself.
    if (!tags.size && !reached.has(file) && sides[1].length) continue;
    for (const trail of trails) for (const home of trail.renderedBy(file, tags)) wanted.add(home);
  }
  return affected;
}
