import { CONFIG_NAME } from "../policy/config/load.ts";
import { disk } from "../files/disk.ts";
import type { CacheFolder } from "../files/cache-folder.ts";
import { Files } from "../files/files.ts";
import { entryOf, listingOf } from "../files/listing.ts";
import type { Host } from "../files/host.ts";
import { basename, dirname, foldersUp, join } from "../files/paths.ts";
import { walk } from "../files/walk.ts";
import { remember } from "../base/memo.ts";
import type { PolicyPlugin } from "../policy/plugin.ts";
import { Project } from "./project.ts";
import { Modules } from "../syntax/modules.ts";

/** Files that decide where imports lead, or which files belong to a project. */
const SHAPES_LAYOUT =
  /^(package\.json|[jt]sconfig.*\.json|.*\.tsconfig\.json|\.gitignore|exclude|pnpm-workspace\.yaml|(lerna|rush)\.json)$/;

export interface WorkspaceOptions {
  host?: Host;
  /** For a process that lives on: it lets `refresh` find what changed. */
  watches?: boolean;
  /** Where each project's results are kept on disk. Without it, nowhere. */
  cacheOf?: (configFile: string) => CacheFolder | undefined;
}

/** The projects that one process knows, over one set of files. Paths are absolute and normalized. */
export class Workspace {
  readonly files: Files;
  /** Rises with every change. */
  version = 0;
  readonly modules: Modules;
  private readonly byConfig = new Map<string, Project>();
  private readonly cacheOf: WorkspaceOptions["cacheOf"];

  constructor(plugins: readonly PolicyPlugin[], { host = disk, watches = false, cacheOf }: WorkspaceOptions) {
    this.cacheOf = cacheOf;
    this.files = new Files(host, watches);
    this.modules = new Modules(this.files, plugins);
  }

  /** The projects that have been asked for, and whose config is still there. */
  get projects(): Project[] {
    return [...this.byConfig.values()];
  }

  project(configFile: string): Project {
    return remember(this.byConfig, configFile, () => new Project(configFile, this.modules, this.cacheOf?.(configFile)));
  }

  /** The project of the nearest config in or above a folder. */
  projectAt(folder: string): Project | undefined {
    const root = [...foldersUp(folder)].find((above) => this.files.list(above).get(CONFIG_NAME) === "file");
    return root === undefined ? undefined : this.project(join(root, CONFIG_NAME));
  }

  projectFor(file: string): Project | undefined {
    return this.projectAt(dirname(file));
  }

  /** The projects whose config is in or beneath a folder. It walks the folder. */
  projectsUnder(folder: string): Project[] {
    return walk(this.files, folder, { enters: () => true, takes: (file) => file.endsWith(`/${CONFIG_NAME}`) }).map((file) =>
      this.project(file),
    );
  }

  /** Writes what has been worked out since the last time. It never fails. */
  saveCache(): void {
    for (const { cache } of this.byConfig.values()) cache?.write();
  }

  /** Lays an editor's text over a file; undefined takes it away again. */
  setText(file: string, text: string | undefined): void {
    const before = this.files.content(file);
    this.files.setUnsaved(file, text);
    if (text === undefined) this.files.forgetText(file);
    const after = this.files.content(file);
    if (after !== before) this.announce([file], before === undefined || after === undefined ? this.relistAbove(file) : []);
  }

  /** Tells of files or folders that were changed, made or removed on the host. */
  changed(paths: string[]): void {
    const moved = paths.flatMap((path) => [...this.files.relist(path), ...this.relistAbove(path)]);
    const touched = new Set([...paths, ...moved.flatMap((path) => [path, ...this.files.knownUnder(path)])]);
    for (const path of touched) {
      this.files.forgetText(path);
      moved.push(...this.files.relist(path));
    }
    this.announce([...touched], moved);
  }

  /** Looks for changes on the host, among some paths or all that were read. Returns whether there were any. */
  refresh(paths?: Iterable<string>): boolean {
    const stale = this.files.stale(paths);
    if (stale.length) this.changed(stale);
    return stale.length > 0;
  }

  /** Lists the path's folder again, and each folder above that came or went with it. */
  private relistAbove(path: string): string[] {
    const folder = dirname(path);
    if (folder === path) return [];
    const wasListed = this.files.isListed(folder);
    const moved = this.files.relist(folder);
    return wasListed && !moved.length ? [] : [...moved, ...this.relistAbove(folder)];
  }

  private announce(files: string[], moved: string[]): void {
    this.version++;
    this.files.store.changed([...files, ...moved.flatMap((path) => [entryOf(path), listingOf(dirname(path))])]);
    const retracked = files.filter((file) => this.files.retrack(file));
    const layoutChanged =
      moved.length + retracked.length > 0 ||
      files.some((file) => SHAPES_LAYOUT.test(basename(file)) || this.modules.resolver.hasRead(file)) ||
      files.some((file) => this.modules.languages.namesOthers(file));
    if (layoutChanged) this.modules.resetResolver();
    for (const [configFile, project] of this.byConfig) {
      for (const file of files) project.changed(file);
      if (layoutChanged) project.layoutChanged();
      if (layoutChanged && !this.files.kind(configFile)) this.byConfig.delete(configFile);
    }
  }
}
