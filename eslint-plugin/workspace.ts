import { dirname, foldersUp, join } from "../engine/api/files.ts";
import { remember } from "../engine/api/base.ts";
import { CacheFolder, openWorkspace, type Project } from "../engine/api/workspace.ts";

/** It lives as long as ESLint does, which in an editor is days, and nothing tells it of changes. */
export const workspace = openWorkspace({ watches: true, cacheOf: CacheFolder.of });

process.once("exit", () => workspace.saveCache());

/** Looking at every file that was read may take one part in this many of the time. */
const FULL_REFRESH_SHARE = 100;
const LONGEST_PAUSE_MS = 5_000;
let nextFullRefresh = 0;

const around = new Map<string, Project[]>();

function refresh(paths?: string[]): void {
  if (workspace.refresh(paths)) around.clear();
}

export function refreshDefinitions(projects: Project[]): void {
  refresh(projects.flatMap((project) => [...project.definitionFiles]));
}

/** A run over many files meets each once, in quick succession. An editor comes back to the same ones, or pauses. */
const BATCH_FILES = 20;
const BATCH_PAUSE_MS = 1_000;
const linted = new Set<string>();
let batch = { project: undefined as Project | undefined, files: 0, last: 0 };

function isInBatch(file: string, now: number): boolean {
  const project = workspace.projectFor(file);
  const goesOn = !linted.has(file) && project === batch.project && now - batch.last < BATCH_PAUSE_MS;
  linted.add(file);
  batch = { project, files: goesOn ? batch.files + 1 : 1, last: now };
  return batch.files > BATCH_FILES;
}

/**
 * Sees a change to this file, to which config governs it, or to its definitions at once, and any other change soon.
 * A run over many files keeps to what it began with.
 */
export function catchUp(file: string): void {
  const started = performance.now();
  if (isInBatch(file, started)) return;
  if (started >= nextFullRefresh) {
    refresh();
    const ended = performance.now();
    nextFullRefresh = ended + Math.min(LONGEST_PAUSE_MS, (ended - started) * FULL_REFRESH_SHARE);
    return;
  }
  refresh([file, ...foldersUp(dirname(file))]);
  const project = workspace.projectFor(file);
  if (project) refreshDefinitions([project]);
}

/** The projects that `check` would take in this folder. */
export function projectsAround(folder: string): Project[] {
  refresh([...foldersUp(folder)]);
  return remember(around, folder, () => {
    const nearest = workspace.projectAt(folder);
    // An editor may start ESLint anywhere, and a home folder is too large to search.
    const isSearched = nearest || ["package.json", ".git"].some((name) => workspace.files.kind(join(folder, name)));
    return [...new Set([...(nearest ? [nearest] : []), ...(isSearched ? workspace.projectsUnder(folder) : [])])];
  });
}

/** The text holds only for this work: an editor may drop it unsaved, and we would never hear. */
export function withText<T>(file: string, text: string, work: () => T): T {
  if (workspace.files.content(file) === text) return work();
  workspace.setText(file, text);
  try {
    return work();
  } finally {
    workspace.setText(file, undefined);
  }
}
