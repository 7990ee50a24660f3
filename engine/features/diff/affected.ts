import type { Project } from "../../project/project.ts";
import { reroutedFiles, touchedFiles } from "./causes.ts";
import { isPastLimit, roleKeysOf, type Snapshot, snapshotsOf } from "./snapshots.ts";
import { isWidelyUsed, renderedBy, usersOf } from "./neighbours.ts";
import { relevanceOf } from "../../project/relevance.ts";

/** Working out a shared component at each of its sites takes gigabytes on a large app. docs/diff.md states this. */
const MAX_OTHER_USERS = 10;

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
  const sides = past ? [now, past] : [now];

  const touched = new Set([...touchedFiles(now, past), ...(past ? touchedFiles(past, now) : [])]);
  const starts = new Set([...touched, ...(past ? reroutedFiles([...touched], past, now) : [])]);
  const wanted = new Set(starts);
  const affected = new Map<string, Sides>();
  for (const file of wanted) {
    // A file that is there on both sides, but is looked at on only one, has not changed for any user.
    if (past?.files.kind(file) && now.files.kind(file) && past.sourceFiles().has(file) !== now.sourceFiles().has(file)) continue;
    // A building block has users that the change leaves alone. Its tag is compared where it stands.
    const isOwnChange = past?.files.text(file) !== now.files.text(file) || now.index.hasChecks(file);
    if (!isOwnChange && new Set(usersOf(file, now).filter((user) => !wanted.has(user))).size > MAX_OTHER_USERS) continue;
    // Where the render sites are too many to follow, the components alone still show their own changes.
    const local = sides.some((project) => isWidelyUsed(file, project) || isPastLimit(project, file));
    const snapshots: Sides = [readOld(file, local), readNew(file, local)];
    affected.set(file, snapshots);
    const tags = differing(snapshots);
    // A file without elements may be a component's wrapper, which shows no difference itself.
    if (!tags.size && !starts.has(file) && snapshots[1].length) continue;
    for (const project of sides) {
      // A tag stands for what its component renders, so a difference travels upwards too.
      const users = tags.size || touched.has(file) ? usersOf(file, project) : [];
      const hasSay = users.length > 0 && relevanceOf(project).reachesFile(file);
      for (const next of [...renderedBy(file, tags, project), ...(hasSay ? users : [])]) wanted.add(next);
    }
  }
  return affected;
}
