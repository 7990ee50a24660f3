import { observed } from "../base/lookups.ts";
import { append, groupBy, isNew, remember } from "../base/memo.ts";
import { dirname, join, relativePath } from "../files/paths.ts";
import { type ImportEntry, summarizeAhead, summaryOf } from "../syntax/summary.ts";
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

interface Pattern {
  file: string;
  prefix: string;
  written: string;
}

interface Links {
  edges: Map<string, Edge[]>;
  named: Map<string, Map<string, [position: number, edge: Edge][]>>;
  /** The imports that lead to no file, by the name that they ask for. */
  dangling: Map<string, Edge[]>;
  patterns: Pattern[];
}

/** Files near the root come first, since a search for render sites ends at the first that is open to all. */
function filesByDepth(project: Project): string[] {
  const depthOf = new Map([...project.sourceFiles()].map((file) => [file, file.split("/").length]));
  return [...depthOf.keys()].sort((a, b) => depthOf.get(a)! - depthOf.get(b)! || (a < b ? -1 : 1));
}

const prepared = new WeakSet<Project>();

/** Call it as soon as it is known that the graph will be needed, so that other cores can begin. */
export function prepareGraph(project: Project): void {
  if (prepared.has(project) || !project.usable) return;
  prepared.add(project);
  summarizeAhead(filesByDepth(project), project.modules);
}

function link(project: Project): Links {
  const links: Links = { edges: new Map(), named: new Map(), dangling: new Map(), patterns: [] };
  const { modules } = project;
  // A resolver lasts until an import may lead somewhere else.
  const resolver = project.store.observe("resolver", () => modules.resolver);
  prepareGraph(project);
  for (const file of filesByDepth(project)) {
    const { imports, prefixes } = summaryOf(file, modules);
    for (const entry of imports) {
      const target = resolver.resolve(entry.specifier, file);
      append(target ? links.edges : links.dangling, target ?? entry.name, { ...entry, file });
    }
    for (const written of prefixes)
      links.patterns.push({ file, written, prefix: written.startsWith(".") ? join(dirname(file), written) : "" });
  }
  return links;
}

const lookUp = <T>(name: string, look: (links: Links, key: string) => T): ((project: Project, key: string) => T) =>
  observed(name, (project: Project, key) =>
    look(
      project.store.query("module graph", () => link(project)),
      key,
    ),
  );

const importsOf = lookUp("imports of", ({ edges }, file) => edges.get(file) ?? []);

const danglingImportsOf = lookUp("dangling imports", ({ dangling }, name) => dangling.get(name) ?? []);

const importsOfName = lookUp("imports of name", ({ edges, named }, key) => {
  const [file, name] = [key.slice(0, key.indexOf("\0")), key.slice(key.indexOf("\0") + 1)];
  const byName = remember(named, file, () => groupBy((edges.get(file) ?? []).entries(), ([, edge]) => edge.name));
  return [...(byName.get(name) ?? []), ...(byName.get("*") ?? [])].sort(([a], [b]) => a - b).map(([, edge]) => edge);
});

const patternsCovering = lookUp("patterns", ({ patterns }, target) => {
  const covers = ({ prefix, written }: Pattern): boolean =>
    prefix ? target.startsWith(prefix) : /^[@~#/$]/.test(written) && target.includes(written.slice(written.indexOf("/")));
  return patterns.filter((pattern) => pattern.file !== target && covers(pattern));
});

/** Who imports each file of a project, from the files' summaries. */
export class ModuleGraph {
  private readonly project: Project;

  constructor(project: Project) {
    this.project = project;
  }

  importsOf(file: string): Edge[] {
    return importsOf(this.project, file);
  }

  /** Those that may take one name. A barrel has thousands of others. */
  importsOfName(file: string, name: string): Edge[] {
    return name === "default" ? this.importsOf(file) : importsOfName(this.project, `${file}\0${name}`);
  }

  /** The imports of a name that lead to no file. */
  danglingImportsOf(name: string): Edge[] {
    return danglingImportsOf(this.project, name);
  }

  /** The files that load others by a pattern which may cover this one. An alias in a pattern may stand for any folder. */
  patternsCovering(target: string): { file: string; written: string }[] {
    return patternsCovering(this.project, target);
  }

  /** Tests and stories render components, but no user sees them. A file in a folder named for tests ships if the app uses it. */
  isShipped(file: string, isEntry: (file: string) => boolean): boolean {
    const isNamedSo = (other: string): boolean => TEST_NAME.test(other);
    const isPlacedSo = (other: string): boolean => TEST_FOLDER.test(relativePath(this.project.root, other)) && !isEntry(other);
    const seen = new Set<string>();
    const ships = (other: string): boolean =>
      isNew(seen, other) && !isNamedSo(other) && (!isPlacedSo(other) || this.importsOf(other).some((edge) => ships(edge.file)));
    return ships(file);
  }
}

export const graphOf = (project: Project): ModuleGraph => new ModuleGraph(project);
