import { realPath, tooLarge } from "../../files/disk.ts";
import { decode } from "../../files/encoding.ts";
import type { Host } from "../../files/host.ts";
import { basename, join, relativePath } from "../../files/paths.ts";
import { Ignored } from "../../files/walk.ts";
import { InputError } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { openWorkspace } from "../workspace.ts";
import { Commit } from "./commit.ts";
import { commitOf, pathInRepository } from "./git.ts";

/**
 * The file system as it was at a commit, under today's paths. What git cannot know is taken as it is now: ignored files,
 * such as a generated enum, and files outside the repository. So is the config, where the commit has none.
 */
function hostAt(ref: string, { root, files, configFile }: Project): Host {
  const prefix = pathInRepository(root);
  const top = join(realPath(root), relativePath(`/${prefix}`, "/"));
  const commit = new Commit(top, commitOf(root, ref), (folder) => files.list(folder).has(".git"));
  const ignored = new Ignored(files, root);
  const storedPath = (path: string): string => join(prefix, relativePath(root, path));
  const isLent = (path: string, isFolder: boolean): boolean =>
    path === configFile || /^\.\.(\/|$)/.test(storedPath(path)) || basename(path) === ".git" || ignored.hasOnPath(path, isFolder);

  return {
    read(file) {
      const bytes = commit.read(storedPath(file));
      if (bytes === "too large") throw tooLarge(file);
      const content = bytes ? decode(bytes) : isLent(file, false) ? files.content(file) : undefined;
      if (content instanceof InputError) throw content;
      return content;
    },
    list(folder) {
      const entries = commit.list(storedPath(folder));
      for (const [name, kind] of files.list(folder)) {
        const path = join(folder, name);
        if (!entries.has(name) && (isLent(path, kind !== "file") || configFile.startsWith(`${path}/`))) entries.set(name, kind);
      }
      return entries;
    },
    stamp: () => "",
  };
}

/** A project as it was at a commit. It may have an error. Throws a GitError when the commit cannot be read. */
export const projectAtCommit = (ref: string, now: Project): Project => openWorkspace({ host: hostAt(ref, now) }).project(now.configFile);

/** Whether a project that cannot be read simply did not have its catalog or roles yet. */
export function isBeforeAdoption(past: Project, now: Project): boolean {
  const sources = now.sets.flatMap(({ config }) => [...config.catalog, ...config.roles]);
  const hasSameConfig = past.files.text(now.configFile) === now.files.text(now.configFile);
  return hasSameConfig && sources.some(({ file }) => past.files.content(file) === undefined);
}
