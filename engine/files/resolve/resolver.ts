import { isBuiltin } from "node:module";
import { LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import type { Files } from "../files.ts";
import { basename, dirname, foldersUp, isAbsolute, isInside, join, relativePath } from "../paths.ts";
import { type Alias, type BuildSettings, isRelative, rewritten } from "./aliases.ts";
import { entriesOf, type Package, subpathImportsOf } from "./entries.ts";
import { fileAt } from "./file-at.ts";
import { packageNameOf } from "./packages.ts";
import { Surroundings } from "./surroundings.ts";
import type { Tsconfig } from "./tsconfig.ts";
import { type Governing, Tsconfigs } from "./tsconfigs.ts";

/** A template imports from here the names that it uses without an import, such as global components. */
export const AUTO_IMPORTS = "auto-import:/";

/** The file behind each name that the package at `root` can use without an import. */
export type AutoImporter = (files: Files, root: string) => Map<string, string>;

const PACKAGE_NAME = /^(@[a-z\d][\w.-]*\/)?[a-z\d][\w.-]*$/;
const SCHEME = /^[a-z][\w-]*:/;

const aliasFor = (specifier: string, aliases: Alias[]): Alias | undefined => aliases.find((alias) => rewritten(specifier, alias));

/** Finds the project's own file behind an import. Installed packages are never read. */
export class Resolver {
  /** The tsconfigs and build settings that were read. When one changes, any import may lead elsewhere. */
  readonly read = new Set<string>();
  private readonly files: Files;
  private readonly importers: AutoImporter[];
  private readonly readSettings: (folder: string) => BuildSettings;
  private readonly around: Surroundings;
  private readonly tsconfigs: Tsconfigs;
  private readonly governing = new Map<string, Governing & { key: string }>();
  private readonly resolved = new Map<string, string | undefined>();
  private readonly settings = new Map<string, BuildSettings>();
  private readonly autoImports = new Map<string, Map<string, string>>();

  constructor(files: Files, importers: AutoImporter[], readSettings: (folder: string) => BuildSettings) {
    this.files = files;
    this.importers = importers;
    this.readSettings = readSettings;
    this.around = new Surroundings(files);
    this.tsconfigs = new Tsconfigs(files, this.read, (base, folder) => {
      const home = this.around.folderOf(packageNameOf(base), folder);
      const own = home ? entriesOf({ folder: home, manifest: this.around.manifest(home), tsconfigs: [] }, base, []) : [];
      return [...own, ...[...foldersUp(folder)].map((above) => join(above, "node_modules", base))];
    });
  }

  resolve(specifier: string, from: string): string | undefined {
    const folder = dirname(from);
    if (specifier.startsWith(AUTO_IMPORTS)) return this.autoImported(specifier.slice(AUTO_IMPORTS.length), folder);
    const { configs, isIncluded, key } = this.governingOf(from);
    return remember(this.resolved, `${key}\n${specifier}`, () => {
      const stated = new Set(configs.flatMap((config) => this.firstFile(this.byTsconfig(specifier, folder, config), config) ?? []));
      // Which of them compiles a file that none includes is not known, so they must agree.
      if (stated.size) return isIncluded || stated.size === 1 ? [...stated][0] : undefined;
      return this.firstFile(this.byOthers(specifier, folder, configs), configs[0]);
    });
  }

  /** Whether an import is meant to lead to the project's own code, even where it leads nowhere. */
  isOwn(specifier: string, from: string): boolean {
    if (isRelative(specifier) || isAbsolute(specifier) || this.resolve(specifier, from)) return true;
    if (isBuiltin(specifier) || SCHEME.test(specifier)) return false;
    const folder = dirname(from);
    const name = packageNameOf(specifier);
    if (this.around.folderOf(name, folder)) return true;
    const declared = this.around.declaration(name, folder);
    if (declared) return declared.range.startsWith("workspace:");

    const { configs } = this.governingOf(from);
    const targets = this.aliased(specifier, folder, configs);
    if (targets) return !targets.length || targets.some((target) => this.isOwnTarget(target));
    // A catch-all in `paths` says nothing about whose a name is.
    if (configs.some(({ paths }) => (aliasFor(specifier, paths)?.pattern ?? "*") !== "*") || !PACKAGE_NAME.test(name)) return true;
    if ([...foldersUp(folder)].some((above) => this.files.list(above).has("node_modules") && this.isInstalled(name, above))) return false;
    return this.looksLikeAlias(specifier, folder);
  }

  private isOwnTarget(target: string): boolean {
    return isAbsolute(target) && !target.includes("/node_modules/");
  }

  private isInstalled(name: string, folder: string): boolean {
    return !!this.files.kind(join(folder, "node_modules", name));
  }

  /** It starts like one of the project's folders, or in the scope of its packages. */
  private looksLikeAlias(specifier: string, folder: string): boolean {
    const [first] = specifier.split("/") as [string];
    const [home] = this.around.homes(folder);
    const names = [...this.around.members(folder).keys(), (home && this.around.manifest(home).name) ?? ""];
    if (names.some((name) => name === first || (first.startsWith("@") && String(name).startsWith(`${first}/`)))) return true;
    const top = this.topOf(folder);
    const places = [join(top, "src"), ...[...foldersUp(folder)].filter((above) => isInside(top, above))];
    return places.some((place) => this.files.kind(join(place, first.replace(/^@/, ""))) === "folder");
  }

  private governingOf(file: string): Governing & { key: string } {
    return remember(this.governing, file, () => {
      const found = this.tsconfigs.of(file);
      return { ...found, key: [dirname(file), found.isIncluded, ...found.configs.map((config) => config.file)].join("\n") };
    });
  }

  private firstFile(paths: Iterable<string>, config: Tsconfig | undefined): string | undefined {
    for (const path of paths) {
      const file = fileAt(this.files, path, config?.moduleSuffixes);
      if (file) return this.linksTo(file) > LIMITS.linkedFolders ? undefined : file;
    }
    return undefined;
  }

  /** Through a link to its own folder, a file has ever new names, and an import of itself would never end. */
  private linksTo(file: string): number {
    return [...foldersUp(dirname(file))].filter((folder) => this.files.list(dirname(folder)).get(basename(folder)) === "linked folder")
      .length;
  }

  private byTsconfig(specifier: string, folder: string, { paths, baseUrl, rootDirs }: Tsconfig): string[] {
    if (!isRelative(specifier)) {
      const alias = aliasFor(specifier, paths);
      return alias ? rewritten(specifier, alias)! : baseUrl ? [join(baseUrl, specifier)] : [];
    }
    const path = pathFrom(folder, specifier);
    const [own] = rootDirs.filter((root) => path.startsWith(`${root}/`)).sort((a, b) => b.length - a.length);
    return [path, ...(own ? rootDirs.map((root) => `${root}/${relativePath(own, path)}`) : [])];
  }

  private *byOthers(specifier: string, folder: string, configs: Tsconfig[]): Generator<string> {
    if (isRelative(specifier)) return yield pathFrom(folder, specifier);
    const conditions = configs.flatMap((config) => config.customConditions);
    const targets = this.aliased(specifier, folder, configs);
    // An alias that leads nowhere may start at a folder that we do not know, and a package of that name is then the best guess.
    for (const target of [...(targets ?? []), specifier]) {
      if (isAbsolute(target)) yield target;
      else {
        for (const { roots } of this.settingsAbove(folder)) for (const root of roots) yield join(root, target);
        const home = this.around.folderOf(packageNameOf(target), folder);
        if (home) yield* entriesOf(this.packageAt(home), target, conditions);
      }
    }
    // Where no config could be read, this is what nearly all of them say.
    const path = targets?.length ? undefined : /^(?:[@~]\/|(?=\/))(.*)/.exec(specifier)?.[1];
    if (path !== undefined) yield* [join(this.topOf(folder), "src", path), join(this.topOf(folder), path)];
  }

  /** What a package's `imports` or a build tool makes of a specifier. */
  private aliased(specifier: string, folder: string, configs: Tsconfig[]): string[] | undefined {
    const [home] = this.around.homes(folder);
    const conditions = configs.flatMap((config) => config.customConditions);
    const imported = home && specifier.startsWith("#") ? subpathImportsOf(this.packageAt(home), specifier, conditions) : [];
    if (imported.length) return imported;
    const aliases = this.settingsAbove(folder).flatMap((settings) => settings.aliases);
    const once = (name: string): string[] | undefined => rewritten(name, aliasFor(name, aliases) ?? { pattern: "", targets: [] });
    // One alias may be written in terms of another.
    return once(specifier)?.flatMap((target) => (isAbsolute(target) ? target : (once(target) ?? target)));
  }

  private settingsAbove(folder: string): BuildSettings[] {
    const top = this.around.homes(folder).at(-1) ?? this.topOf(folder);
    return [...foldersUp(folder)]
      .filter((above) => isInside(top, above))
      .map((above) =>
        remember(this.settings, above, () => {
          const settings = this.readSettings(above);
          for (const file of settings.read) this.read.add(file);
          return settings;
        }),
      );
  }

  private packageAt(folder: string): Package {
    return { folder, manifest: this.around.manifest(folder), tsconfigs: this.tsconfigs.in(folder) };
  }

  /** The folder of the package, or else of the project. */
  private topOf(folder: string): string {
    return this.around.homes(folder)[0] ?? [...foldersUp(folder)].find((above) => this.files.list(above).has("rbac-lens.json")) ?? folder;
  }

  private autoImported(name: string, folder: string): string | undefined {
    const home = [...foldersUp(folder)].find((above) =>
      ["package.json", "rbac-lens.json"].some((mark) => this.files.list(above).has(mark)),
    );
    return (
      home &&
      remember(this.autoImports, home, () => new Map(this.importers.flatMap((importer) => [...importer(this.files, home)]))).get(name)
    );
  }
}

/** `.` and `..` name a folder, never a file beside it. */
const pathFrom = (folder: string, specifier: string): string => join(folder, specifier.replace(/(?<=^|\/)\.\.?$/, "$&/"));
