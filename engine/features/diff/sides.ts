import { disk, realPath, tooLarge } from "../../files/disk.ts";
import { decode } from "../../files/encoding.ts";
import { Ignored } from "../../files/git/ignored.ts";
import type { Host } from "../../files/host.ts";
import { basename, isCode, isInside, join, relativePath } from "../../files/paths.ts";
import { InputError } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { openWorkspace } from "../workspace.ts";
import { Commit } from "./commit.ts";
import { commitOf, entriesOf, missingIds, pathInRepository, skippedFiles, type TreeEntry } from "./git.ts";

/** What a diff compares. Either project may have an error. */
export interface Sides {
  past: Project;
  now: Project;
  /** The source files that neither side has, because a sparse checkout leaves them out and a partial clone has not fetched them. */
  unfetched: string[];
}

/** A project's place in its repository. */
interface Home {
  project: Project;
  top: string;
  storedPath(path: string): string;
}

/** Stored files under today's paths. Where `isLent` says so, a path that is not stored is taken as it is now. */
function hostOf(
  entries: Map<string, TreeEntry>,
  { project: { files }, top, storedPath }: Home,
  isLent: (path: string, isFolder: boolean) => boolean,
): Required<Host> {
  const commit = new Commit(top, entries, (folder) => files.list(folder).has(".git"));
  return {
    read(file) {
      const bytes = commit.read(storedPath(file));
      if (bytes === "too large") throw tooLarge(file);
      const content = bytes ? decode(bytes, file) : isLent(file, false) ? files.content(file) : undefined;
      if (content instanceof InputError) throw content;
      return content;
    },
    list(folder) {
      const listed = commit.list(storedPath(folder));
      for (const [name, kind] of files.list(folder)) {
        if (!listed.has(name) && isLent(join(folder, name), kind !== "file")) listed.set(name, kind);
      }
      return listed;
    },
    stamp: () => "",
    tracked: (checkout) => commit.filesIn(storedPath(checkout.top)),
  };
}

/**
 * The file system as it was at a commit. What git cannot know is taken as it is now: ignored files, such as a generated enum,
 * and files outside the repository. So is the config, where the commit has none.
 */
function pastHost(entries: Map<string, TreeEntry>, home: Home): Host {
  const { root, files, configFile } = home.project;
  const ignored = new Ignored(files, root);
  return hostOf(
    entries,
    home,
    (path, isFolder) =>
      isInside(path, configFile) ||
      /^\.\.(\/|$)/.test(home.storedPath(path)) ||
      basename(path) === ".git" ||
      ignored.hasOnPath(path, isFolder),
  );
}

/** The working tree, with the files that a sparse checkout leaves out as they are stored. */
function wholeHost(absent: Map<string, TreeEntry>, home: Home): Host {
  const host = hostOf(absent, home, () => true);
  return { ...host, tracked: (checkout) => [...disk.tracked!(checkout), ...host.tracked(checkout)] };
}

const only = (entries: Map<string, TreeEntry>, keeps: (path: string) => boolean): Map<string, TreeEntry> =>
  new Map([...entries].filter(([path]) => keeps(path)));

/** A project as it was at a commit, and as it is. Throws a GitError when the commit cannot be read. */
export function sidesOf(ref: string, project: Project): Sides {
  const { root, files, configFile } = project;
  const prefix = pathInRepository(root);
  const top = join(realPath(root), relativePath(`/${prefix}`, "/"));
  const home: Home = { project, top, storedPath: (path) => join(prefix, relativePath(root, path)) };
  const todaysPath = (path: string): string => join(root, relativePath(`/${prefix}`, `/${path}`));
  const open = (host: Host): Project => openWorkspace({ host, cacheOf: () => project.cache }).project(configFile);

  const commit = commitOf(root, ref);
  const then = entriesOf(top, commit);
  const absent = new Set(skippedFiles(top).filter((path) => !files.kind(todaysPath(path))));
  if (!absent.size) return { past: open(pastHost(then, home)), now: project, unfetched: [] };

  const head = commitOf(root, "HEAD");
  const latest = entriesOf(top, head);
  const missing = new Set([...missingIds(top, commit), ...missingIds(top, head)]);
  const isUnfetched = (path: string): boolean =>
    [then, latest].some((entries) => missing.has(entries.get(path)?.id ?? "")) &&
    (absent.has(path) || !files.kind(todaysPath(`${path}/..`)));
  return {
    past: open(
      pastHost(
        only(then, (path) => !isUnfetched(path)),
        home,
      ),
    ),
    now: open(
      wholeHost(
        only(latest, (path) => absent.has(path) && !isUnfetched(path)),
        home,
      ),
    ),
    unfetched: [...new Set([...then.keys(), ...absent])]
      .filter((path) => isCode(path) && isUnfetched(path))
      .map(todaysPath)
      .filter((file) => project.governs(file)),
  };
}

/** Whether a project that cannot be read simply did not have its catalog or roles yet. */
export function isBeforeAdoption(past: Project, now: Project): boolean {
  const sources = now.sets.flatMap(({ config }) => [...config.catalog, ...config.roles]);
  const hasSameConfig = past.files.text(now.configFile) === now.files.text(now.configFile);
  return hasSameConfig && sources.some(({ file }) => past.files.content(file) === undefined);
}
