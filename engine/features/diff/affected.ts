import { Flow } from "../../analysis/flow/flow.ts";
import { Elements, elementsIn, type Guarded } from "../../analysis/guards/elements.ts";
import { once } from "../../base/memo.ts";
import { reportProgress } from "../../base/progress.ts";
import type { Project } from "../../project/project.ts";
import { relevanceOf } from "../../project/relevance.ts";
import { regrantedFiles, reroutedFiles, touchedFiles } from "./causes.ts";
import { isWidelyUsed, renderedBy, usersOf } from "./neighbours.ts";
import type { Regrant } from "./regrant.ts";
import { roleKeysOf, type Snapshot, snapshotsOf } from "./snapshots.ts";

/** A file with more users than this that the change leaves alone is a building block, such as a button. */
const MAX_OTHER_USERS = 10;

/** The steps that each side may take. docs/diff.md states them. */
export const BUDGET = {
  /** For all shared components together. Working one out at each of its sites takes minutes on a large app. */
  shared: 300_000,
  /** For one file. Its elements share an evaluator, which keeps all that it works out. */
  file: 2_000_000,
};

export type Budget = typeof BUDGET;

export type Sides = [before: Snapshot[], after: Snapshot[]];

/** What was left out of a file's comparison: all but its tags in other files, or the places that render it. */
export type Shortfall = "insides" | "render sites";

export interface Affected {
  files: Map<string, Sides>;
  shortfalls: Map<string, Shortfall>;
}

type Extent = "whole" | "shared" | "local";

/** Stops at the first such guard, since each takes seconds to give up on. A component read alone is ended only by its work. */
function isPastLimit(elements: Guarded[], how: Extent, maxWork: number): boolean {
  const evaluator = elements[0]?.flow.evaluator;
  if (!evaluator) return false;
  const end = evaluator.work + maxWork;
  return evaluator.atMost(maxWork, () =>
    elements.some(({ shown }) => (shown.kind === "unresolved" && how !== "local") || evaluator.work > end),
  );
}

/** Takes what it needs of a file's elements. Undefined for a file that takes more work than it may. */
type Reader = <T>(file: string, how: Extent, take: (elements: Guarded[]) => T) => T | undefined;

function readerOf(project: Project | undefined, budget: Budget): Reader {
  // What is cut short stays in a flow as a doubt, so these files have one of their own.
  const sharedFlow = once((): Flow => {
    const flow = new Flow(project!, "project");
    flow.evaluator.ceiling = budget.shared;
    return flow;
  });
  return (file, how, take) => {
    if (!project?.sourceFiles().has(file)) return take([]);
    const flow = how === "shared" ? sharedFlow() : undefined;
    const isSpent = (): boolean => !!flow && flow.evaluator.work > budget.shared;
    const module = flow?.evaluator.reading.module(file);
    if (module?.elements.length && isSpent()) return undefined;
    const elements = module ? new Elements(module, flow!).all() : elementsIn(project, file, { local: how === "local" });
    const read = isPastLimit(elements, how, budget.file) ? undefined : take(elements);
    return elements.length && isSpent() ? undefined : read;
  };
}

/** Returns a reader of both sides of a file. */
function sidesReaderOf(
  past: Project | undefined,
  now: Project,
  budget: Budget,
  regrant?: Regrant,
): (file: string, how: Extent) => Sides | undefined {
  const oldRoles = new Set(roleKeysOf(past));
  const shared = roleKeysOf(now).filter((key) => oldRoles.has(key));
  const [readOld, readNew] = [readerOf(past, budget), readerOf(now, budget)];
  const [asOld, asNew] = [snapshotsOf(past ?? now, shared), snapshotsOf(now, shared)];
  return (file, how) => {
    const asBoth = (elements: Guarded[]): [Snapshot[], Snapshot[] | undefined] => [
      asOld(elements),
      !regrant || elements.some(({ shown }) => regrant.mayRewrite(shown)) ? undefined : asNew(elements),
    ];
    const [before, judged] = readOld(file, how, asBoth) ?? [];
    const after = before && (judged ?? readNew(file, how, asNew));
    return after && [before, after];
  };
}

/** The names of the elements that one side has, with some audience, more often than the other. */
function differing([before, after]: Sides): Set<string> {
  const counts = new Map<string, number>();
  const keyOf = ({ name, audience }: Snapshot): string => `${name} ${audience}`;
  for (const key of before.map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  for (const key of after.map(keyOf)) counts.set(key, (counts.get(key) ?? 0) - 1);
  return new Set([...counts].flatMap(([key, count]) => (count ? key.slice(0, key.indexOf(" ")) : [])));
}

/**
 * The elements of the files that a change can reach. Working out every guard of a large app would take many minutes,
 * so this starts at the causes and goes on only where something is handed on, or has been found to differ.
 */
export function affectedFiles(past: Project | undefined, now: Project, budget = BUDGET, regrant?: Regrant): Affected {
  const read = sidesReaderOf(past, now, budget, regrant);
  // The sides whose code counts.
  const sides = regrant ? [past!] : past ? [now, past] : [now];
  const code = sides[0]!;
  const regranted = regrant && regrantedFiles(regrant, past!, now);
  const touched = new Set(regranted?.touched ?? [...touchedFiles(now, past), ...(past ? touchedFiles(past, now) : [])]);
  const starts = new Set([...touched, ...(regranted?.rerouted ?? (past ? reroutedFiles([...touched], past, now) : []))]);
  const wanted = new Set(starts);
  const affected: Affected = { files: new Map(), shortfalls: new Map() };
  let done = 0;
  for (const file of wanted) {
    reportProgress("Comparing files", done++, wanted.size);
    // A file that is there on both sides, but is looked at on only one, has not changed for any user.
    if (past?.files.kind(file) && now.files.kind(file) && past.sourceFiles().has(file) !== now.sourceFiles().has(file)) continue;
    const isOwnChange = past?.files.text(file) !== now.files.text(file) || code.index.hasChecks(file);
    const isBuildingBlock = !isOwnChange && new Set(usersOf(file, code).filter((user) => !wanted.has(user))).size > MAX_OTHER_USERS;
    const whole = read(file, isBuildingBlock || sides.some((project) => isWidelyUsed(file, project)) ? "shared" : "whole");
    // A building block's tag is still compared where it stands, and other components alone still show their own changes.
    const snapshots = whole ?? (isBuildingBlock ? undefined : read(file, "local"));
    if (!whole) affected.shortfalls.set(file, snapshots ? "render sites" : "insides");
    if (!snapshots) continue;
    affected.files.set(file, snapshots);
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
  reportProgress();
  return affected;
}
