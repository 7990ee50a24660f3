import type { Files } from "../files.ts";
import { basename, dirname, foldersUp, join, TEMPLATE_EXTENSIONS } from "../paths.ts";
import { LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import { entriesOf, isWorkspaceRoot, packageNameOf, subpathImportsOf, workspacePackages } from "./packages.ts";
import { nearestTsconfig, type PathMapper, pathMapperOf } from "./tsconfig.ts";

const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs", ...TEMPLATE_EXTENSIONS, ".json", ".d.ts"];

/** A template imports from here the names that it uses without an import, such as global components. */
export const AUTO_IMPORTS = "auto-import:/";

/** The file behind each name that the package at `root` can use without an import. */
export type AutoImporter = (files: Files, root: string) => Map<string, string>;

/** Finds the project's own file behind an import. Installed packages are never read. */
export class Resolver {
  private readonly files: Files;
  private readonly importers: AutoImporter[];
  private readonly resolved = new Map<string, string | undefined>();
  private readonly mappers = new Map<string, PathMapper>();
  private readonly areRoots = new Map<string, boolean>();
  private readonly packages = new Map<string, Map<string, string>>();
  private readonly autoImports = new Map<string, Map<string, string>>();

  constructor(files: Files, importers: AutoImporter[] = []) {
    this.files = files;
    this.importers = importers;
  }

  resolve(specifier: string, from: string): string | undefined {
    const folder = dirname(from);
    return remember(this.resolved, `${folder}\n${specifier}`, () => {
      for (const path of this.candidates(specifier, folder)) {
        const file = this.fileAt(path.replace(/\/$/, ""));
        if (file) return this.linksTo(file) > LIMITS.linkedFolders ? undefined : file;
      }
      return undefined;
    });
  }

  /** Through a link to its own folder, a file has ever new names, and an import of itself would never end. */
  private linksTo(file: string): number {
    return [...foldersUp(dirname(file))].filter((folder) => this.files.list(dirname(folder)).get(basename(folder)) === "linked folder")
      .length;
  }

  private *candidates(specifier: string, folder: string): Generator<string> {
    if (/^\.\.?(\/|$)/.test(specifier)) return yield join(folder, specifier);
    if (specifier.startsWith(AUTO_IMPORTS)) return yield* this.autoImported(specifier.slice(AUTO_IMPORTS.length), folder);
    const tsconfig = nearestTsconfig(this.files, folder);
    if (tsconfig) {
      const findBase = (base: string, from: string): string[] => [
        ...this.inWorkspace(base, dirname(from)),
        ...[...foldersUp(dirname(from))].map((above) => join(above, "node_modules", base)),
      ];
      yield* remember(this.mappers, tsconfig, () => pathMapperOf(this.files, tsconfig, findBase))(specifier);
    }
    if (!/^(#|[@~]\/)/.test(specifier)) return yield* this.inWorkspace(specifier, folder);
    const home = [...foldersUp(folder)].find((above) => this.files.list(above).has("package.json"));
    if (!home) return;
    if (specifier.startsWith("#")) yield* subpathImportsOf(this.files, home, specifier);
    // Bundler configs are code, which we do not run, but this is what nearly all of them say.
    else yield* [join(home, "src", specifier.slice(2)), join(home, specifier.slice(2))];
  }

  private autoImported(name: string, folder: string): string[] {
    const home = [...foldersUp(folder)].find((above) =>
      ["package.json", "rbac-lens.json"].some((mark) => this.files.list(above).has(mark)),
    );
    const file =
      home &&
      remember(this.autoImports, home, () => new Map(this.importers.flatMap((importer) => [...importer(this.files, home)]))).get(name);
    return file ? [file] : [];
  }

  private inWorkspace(specifier: string, folder: string): string[] {
    const root = [...foldersUp(folder)].find((above) => remember(this.areRoots, above, () => isWorkspaceRoot(this.files, above)));
    const home = root && remember(this.packages, root, () => workspacePackages(this.files, root)).get(packageNameOf(specifier));
    return home ? entriesOf(this.files, home, specifier) : [];
  }

  private fileAt(path: string): string | undefined {
    // TypeScript sources import each other by the name that they will have once compiled.
    const compiled = /\.([cm]?)jsx?$/.exec(path);
    const sources = compiled ? [`.${compiled[1]}ts`, ".tsx"].map((extension) => path.slice(0, compiled.index) + extension) : [];
    const isFile = (candidate: string): boolean => this.files.kind(candidate) === "file";
    const file = [...sources, path, ...EXTENSIONS.map((extension) => path + extension)].find(isFile);
    return file ?? (this.files.kind(path) ? EXTENSIONS.map((extension) => `${path}/index${extension}`).find(isFile) : undefined);
  }
}
