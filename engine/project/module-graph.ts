import { append, groupBy, isNew, remember } from "../base/memo.ts";
import { dirname, join, relativePath } from "../files/paths.ts";
import { type ImportEntry, summaryOf } from "../syntax/summary.ts";
import type { Project } from "./project.ts";

export interface Edge extends ImportEntry {
  /** The importing file. */
  file: string;
}

const TEST_NAME = /\.(\w*test|spec|stories|story|cy)\.\w+$/;
const TEST_FOLDER = /(^|\/)(__\w+__|tests?|e2e|cypress|\.storybook)\//;

/** By its path alone. A folder within `app` is a part of a URL, whatever it is called. */
export const isTestFile = (file: string, root: string): boolean =>
  TEST_NAME.test(file) || TEST_FOLDER.test(relativePath(root, file).replace(/(^|\/)app\/.*/, ""));

/** Who imports each file of a project, from the files' summaries. */
export class ModuleGraph {
  private readonly project: Project;
  private readonly edges = new Map<string, Edge[]>();
  private readonly named = new Map<string, Map<string, [position: number, edge: Edge][]>>();
  /** The imports that lead to no file, by the name that they ask for. */
  private readonly dangling = new Map<string, Edge[]>();
  private readonly patterns: { file: string; prefix: string; written: string }[] = [];
  private readonly shipped = new Map<string, boolean>();

  constructor(project: Project) {
    this.project = project;
    const { modules } = project;
    // A resolver lasts until an import may lead somewhere else.
    const resolver = project.store.observe("resolver", () => modules.resolver);
    // Files near the root come first, since a search for render sites ends at the first that is open to all.
    const depthOf = new Map([...project.sourceFiles()].map((file) => [file, file.split("/").length]));
    for (const file of [...depthOf.keys()].sort((a, b) => depthOf.get(a)! - depthOf.get(b)! || (a < b ? -1 : 1))) {
      const { imports, prefixes } = summaryOf(file, modules);
      for (const entry of imports) {
        const target = resolver.resolve(entry.specifier, file);
        append(target ? this.edges : this.dangling, target ?? entry.name, { ...entry, file });
      }
      for (const written of prefixes)
        this.patterns.push({ file, written, prefix: written.startsWith(".") ? join(dirname(file), written) : "" });
    }
  }

  importsOf(file: string): Edge[] {
    return this.edges.get(file) ?? [];
  }

  /** Those that may take one name. A barrel has thousands of others. */
  importsOfName(file: string, name: string): Edge[] {
    if (name === "default") return this.importsOf(file);
    const byName = remember(this.named, file, () => groupBy(this.importsOf(file).entries(), ([, edge]) => edge.name));
    return [...(byName.get(name) ?? []), ...(byName.get("*") ?? [])].sort(([a], [b]) => a - b).map(([, edge]) => edge);
  }

  /** The imports of a name that lead to no file. */
  danglingImportsOf(name: string): Edge[] {
    return this.dangling.get(name) ?? [];
  }

  /** The files that load others by a pattern which may cover this one. An alias in a pattern may stand for any folder. */
  patternsCovering(target: string): { file: string; written: string }[] {
    const covers = ({ prefix, written }: { prefix: string; written: string }): boolean =>
      prefix ? target.startsWith(prefix) : /^[@~#/$]/.test(written) && target.includes(written.slice(written.indexOf("/")));
    return this.patterns.filter((pattern) => pattern.file !== target && covers(pattern));
  }

  /** Tests and stories render components, but no user sees them. A file in a folder named for tests ships if the app uses it. */
  isShipped(file: string, isEntry: (file: string) => boolean): boolean {
    const isNamedSo = (other: string): boolean => TEST_NAME.test(other);
    const isPlacedSo = (other: string): boolean => TEST_FOLDER.test(relativePath(this.project.root, other)) && !isEntry(other);
    const seen = new Set<string>();
    const ships = (other: string): boolean =>
      isNew(seen, other) && !isNamedSo(other) && (!isPlacedSo(other) || this.importsOf(other).some((edge) => ships(edge.file)));
    return remember(this.shipped, file, () => ships(file));
  }
}

export const graphOf = (project: Project): ModuleGraph => project.store.query("module graph", () => new ModuleGraph(project));
