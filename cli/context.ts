import { CacheFolder, CONFIG_NAME, openWorkspace, type Project, type Workspace } from "../engine/api/workspace.ts";
import { isInside, normalizePath, type Position, relativePath, resolvePath, withoutLinkedFolders } from "../engine/api/files.ts";
import type { Place } from "../engine/api/base.ts";

/** A wrong argument, or anything else that stops a command and has no place in a file. */
export class UsageError extends Error {}

export interface CommonOptions {
  config?: string;
  cache?: boolean;
  format: string;
}

/** What one run of a command works in. */
export class Context {
  readonly cwd = normalizePath(process.cwd());
  readonly workspace: Workspace;
  private readonly config: string | undefined;

  constructor({ config, cache }: Partial<CommonOptions> = {}) {
    this.workspace = openWorkspace({ cacheOf: cache ? CacheFolder.of : undefined });
    this.config = config === undefined ? undefined : this.absolute(config);
  }

  absolute(path: string): string {
    const resolved = resolvePath(this.cwd, path).replace(/(?<=.)\/$/, "");
    // The working directory is known without links, so a path that reaches it through one must lose them too.
    return isInside(this.cwd, resolved) ? resolved : withoutLinkedFolders(resolved);
  }

  relative(path: string): string {
    return relativePath(this.cwd, path) || ".";
  }

  locate({ file, start }: Pick<Place, "file" | "start">, files = this.workspace.files): { file: string } & Position {
    return { file: this.relative(file), ...files.lines(file).position(start) };
  }

  /** `file:line:column`. */
  label(place: Pick<Place, "file" | "start">, files = this.workspace.files): string {
    const { file, line, column } = this.locate(place, files);
    return `${file}:${line}:${column}`;
  }

  /** The projects that govern some files and folders, or the working directory. They may be broken. */
  projects(paths = [this.cwd]): Project[] {
    const { workspace } = this;
    if (this.config !== undefined) return [workspace.project(this.config)];
    const found = paths.flatMap((path) => {
      const isFolder = workspace.files.kind(path) === "folder";
      const nearest = isFolder ? workspace.projectAt(path) : workspace.projectFor(path);
      return [...(nearest ? [nearest] : []), ...(isFolder ? workspace.projectsUnder(path) : [])];
    });
    if (found.length) return [...new Set(found)];
    throw new UsageError(
      `No ${CONFIG_NAME} governs ${paths[0] === this.cwd ? "this folder" : this.relative(paths[0]!)}. Run \`rbac-lens init\` to write one.`,
    );
  }

  /** As `projects`, but throws the error of one that is broken. */
  soundProjects(paths?: string[]): Project[] {
    return this.projects(paths).map(sound);
  }

  /** The one project that governs a file or the working directory. Throws when it is broken. */
  project(file?: string): Project {
    const nearest = this.config === undefined && (file ? this.workspace.projectFor(file) : this.workspace.projectAt(this.cwd));
    if (nearest) return sound(nearest);
    const [only, ...others] = this.projects(file ? [file] : undefined);
    if (others.length) throw new UsageError(`There are several configs here. Name one, as in --config ${this.relative(only!.configFile)}`);
    return sound(only!);
  }
}

function sound(project: Project): Project {
  if (project.error) throw project.error;
  return project;
}
