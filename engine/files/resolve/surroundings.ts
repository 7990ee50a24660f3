import { remember } from "../../base/memo.ts";
import type { Files } from "../files.ts";
import { foldersUp, resolvePath } from "../paths.ts";
import { dependenciesOf, isWorkspaceRoot, type Manifest, manifestIn, workspacePackages } from "./packages.ts";

/** A dependency on a folder, rather than on an archive. */
const LOCAL = /^(?:file:|link:|portal:|(?:workspace:)?(?=\.\.?\/))(?!.*\.(?:tgz|tar|tar\.gz)$)(.*)/;
const RENAMED_MEMBER = /^workspace:(@?[^@]+)@/;

/** They are often installed from a clone's folder, and are still no part of the app. */
const OUR_PACKAGES = ["rbac-lens", "rbac-lens-runtime"];

/** The packages around a folder: its own, those that it depends on, and the members of its monorepo. */
export class Surroundings {
  private readonly files: Files;
  private readonly manifests = new Map<string, Partial<Manifest>>();
  private readonly dependencies = new Map<string, Map<string, string>>();
  private readonly homesAbove = new Map<string, string[]>();
  private readonly workspaces = new Map<string, Map<string, string> | undefined>();

  constructor(files: Files) {
    this.files = files;
  }

  manifest(home: string): Partial<Manifest> {
    return remember(this.manifests, home, () => manifestIn(this.files, home));
  }

  /** The folders with a package.json, nearest first. */
  homes(folder: string): string[] {
    return remember(this.homesAbove, folder, () => [...foldersUp(folder)].filter((above) => this.files.list(above).has("package.json")));
  }

  /** What the nearest manifest that names a package says of it. */
  declaration(name: string, folder: string): { range: string; home: string } | undefined {
    for (const home of this.homes(folder)) {
      const range = remember(this.dependencies, home, () => dependenciesOf(this.manifest(home))).get(name);
      if (range !== undefined) return { range, home };
    }
    return undefined;
  }

  members(folder: string): Map<string, string> {
    const { files } = this;
    for (const above of foldersUp(folder)) {
      const members = remember(this.workspaces, above, () => (isWorkspaceRoot(files, above) ? workspacePackages(files, above) : undefined));
      if (members) return members;
    }
    return new Map();
  }

  /** The folder of a package that is the project's own. */
  folderOf(name: string, folder: string): string | undefined {
    if (OUR_PACKAGES.includes(name)) return undefined;
    const [own] = this.homes(folder);
    if (own && this.manifest(own).name === name && this.manifest(own).exports) return own;
    const { range = "", home = folder } = this.declaration(name, folder) ?? {};
    const path = LOCAL.exec(range)?.[1];
    if (path !== undefined) return resolvePath(home, path).replace(/(?<=.)\/$/, "");
    return range.startsWith("npm:") ? undefined : this.members(folder).get(RENAMED_MEMBER.exec(range)?.[1] ?? name);
  }
}
