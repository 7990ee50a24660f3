import { holdsWord } from "../../files/words.ts";
import { importersOf, importSitesOf } from "../../project/import-sites.ts";
import { Spread } from "./spread.ts";
import { isNew, remember } from "../../base/memo.ts";
import type { Project } from "../../project/project.ts";
import { ancestorOf, type ast, isFunction, isJsx, nameOfKey, type Node, parentOf } from "../../syntax/ast.ts";
import { declarationOf } from "../../syntax/exports.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { declaredBy, keysTo, lookup, namesIn, topBindings } from "../../syntax/scope.ts";
import { trace } from "../../syntax/trace.ts";
import { camelCase } from "../../base/wording.ts";

/** A component that more files than this import is a building block: one of its users cannot decide who sees its parts. */
const MAX_USERS = 10;
/** With more files than this above it, working out where a component is rendered means reading much of the app. */
const MAX_FILES_ABOVE = 40;
const IMPORT = /^\s{0,8}import\s([^"';]{1,2000})["']([^"'\n]+)/gm;

const isTag = (node: Node): boolean => parentOf(node).type === "JSXOpeningElement";
const propOf = (part: ast.JSXAttributeItem): string => (part.type === "JSXAttribute" ? camelCase(nameOfKey(part.name, false)!) : "*");
const holdsContent = (tag: Node): boolean => (parentOf(parentOf(tag)) as ast.JSXElement).children.length > 0;

/** Follows values from file to file by their names alone, generously, to learn whose elements they may decide on. */
export class Trail {
  /** Files that are handed such a value as a prop or an argument. */
  readonly given = new Set<string>();
  /** Files that import one. */
  readonly taking = new Set<string>();
  readonly project: Project;
  readonly reading: Reading;
  private readonly followed = { inward: new Set<Node>(), anywhere: new Set<Node>() };
  private readonly exported = new Set<string>();
  private readonly pending: { module: Module; nodes: Node[]; way: "inward" | "anywhere" }[] = [];
  private readonly blocks = new Map<string, boolean>();

  constructor(project: Project) {
    this.project = project;
    this.reading = new Reading(project.modules);
  }

  /** What came in as an argument goes only `inward`: its way back out is the caller's. */
  follow(start: Module, sources: Node[], startWay: "inward" | "anywhere"): void {
    this.pending.push({ module: start, nodes: sources, way: startWay });
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      const { module, nodes, way } = next;
      const fresh = nodes.filter((node) => this.followed[way].size !== this.followed[way].add(node).size);
      if (!fresh.length) continue;
      const spread = new Spread(module, fresh);
      this.intoReceivers(module, spread);
      if (way === "anywhere") this.throughExports(module, spread);
    }
  }

  /** The files of the components that a file renders by these tags, or hands around as values. */
  renderedBy(file: string, tags: Set<string>): string[] {
    const module = this.reading.module(file);
    if (!module) return [];
    const names = module.elements.map(({ openingElement }) => openingElement.name).filter((name) => tags.has(module.source(name)));
    const mayRender = (id: Node & { name: string }): boolean =>
      !isTag(id) && (/^([A-Z].*[a-z]|render)/.test(id.name) || (parentOf(id).type === "CallExpression" && !!ancestorOf(id, isJsx)));
    const values = [...topBindings(module.program)].flatMap((binding) =>
      binding.import ? module.references(binding).filter(mayRender) : [],
    );
    const homesOf = (nodes: Node[]): string[] => nodes.flatMap((name) => this.homeOf(name, module)?.files ?? []);
    // Schemas and classes have capital names too.
    return [...homesOf(names), ...homesOf(values).filter((home) => this.reading.module(home)?.elements.length)];
  }

  /** Counts the files that import from this one, those that import from them, and so on. */
  isWidelyUsed(start: string): boolean {
    const above = new Set([start]);
    for (const file of above) {
      const module = this.reading.module(file);
      for (const name of module?.exports.named.keys() ?? []) {
        for (const taking of importersOf(file, name, this.project)) if (above.add(taking.file).size > MAX_FILES_ABOVE) return true;
      }
    }
    return false;
  }

  private homeOf(name: Node, module: Module): { files: string[]; node?: Node } | undefined {
    const { origins, names, home } = trace(name, module, this.reading);
    const files = origins.filter((file) => file !== module.file && this.project.sourceFiles().has(file));
    const word = names[0]?.[0];
    return files.length && word && !this.isBuildingBlock(word, files) ? { files, node: home?.node } : undefined;
  }

  private isBuildingBlock(word: string, homes: string[]): boolean {
    const { mentions, files } = this.project;
    const importsIt = (file: string): boolean =>
      [...files.text(file).matchAll(IMPORT)].some(
        ([, names, from]) => holdsWord(names!, word) && homes.includes(this.reading.resolve(from!, file)!),
      );
    return remember(this.blocks, `${word} ${homes}`, () => mentions.of(word).filter(importsIt).length > MAX_USERS);
  }

  private intoReceivers(module: Module, spread: Spread): void {
    for (const {
      openingElement: { name, attributes },
    } of module.elements) {
      const props = attributes
        .filter((part) => spread.reaches(part))
        .map(propOf)
        .filter((prop) => !/^on[A-Z]/.test(prop));
      if (props.includes("value")) this.throughContext(name.type === "JSXMemberExpression" ? name.object : name, module);
      if (props.length) this.enter(name, module, props);
    }
    for (const call of module.calls)
      if (call.arguments.some((argument) => spread.reaches(argument))) this.enter(call.callee, module, ["*"]);
  }

  private enter(name: Node, module: Module, props: string[]): void {
    const { files = [], node } = this.homeOf(name, module) ?? {};
    const ids = node && isFunction(node) ? node.params.flatMap((parameter) => [...namesIn(parameter)]) : [];
    const mayHold = (id: Node): boolean => props.includes("*") || !keysTo(id).length || props.includes(keysTo(id)[0]!);
    for (const home of files.flatMap((file) => this.reading.module(file) ?? []).filter(({ elements }) => elements.length)) {
      // A class or a Vue component reads its props by name.
      const named = [...props, ...(node && isFunction(node) ? [] : ["props"])].flatMap((prop) => home.named(prop));
      const own = ids.filter((id) => mayHold(id) && home.named(id.name).includes(id)).flatMap((id) => declaredBy(id) ?? []);
      this.given.add(home.file);
      this.pending.push({ module: home, nodes: [...named, ...own.flatMap((binding) => home.references(binding))], way: "inward" });
    }
  }

  private throughContext(name: Node, module: Module): void {
    const binding = name.type === "JSXIdentifier" ? lookup(name.name, name) : undefined;
    const target = binding?.import ? this.reading.imported(binding.import, module.file) : binding && { module, local: binding.name };
    const made = target && "local" in target ? lookup(target.local, target.module.program)?.declaration : undefined;
    if (!target || !("module" in target) || made?.type !== "VariableDeclarator" || !made.init) return;
    if (!/^[\w.]*createContext\b/.test(target.module.source(made.init))) return;
    this.taking.add(target.module.file);
    this.pending.push({ module: target.module, nodes: [made.init], way: "anywhere" });
  }

  private throughExports(module: Module, spread: Spread): void {
    for (const [name, entry] of module.exports.named) {
      const node = declarationOf(entry, module.program);
      if (node && spread.reaches(node)) this.toImporters(module, name);
    }
  }

  private toImporters(home: Module, name: string): void {
    if (!isNew(this.exported, `${home.file}#${name}`)) return;
    for (const taking of importSitesOf(home.file, name, this.project, this.reading)) {
      const { module = home } = taking;
      const reads = "binding" in taking ? module.references(taking.binding) : "node" in taking ? [taking.node] : [];
      for (const renamed of ("binding" in taking && module.exports.namesOf.get(taking.binding.name)) || [])
        this.toImporters(module, renamed);
      this.taking.add(module.file);
      // A component decides on what it is given, and on nothing else around its tag.
      this.pending.push({ module, nodes: reads.filter((read) => !isTag(read) || holdsContent(read)), way: "anywhere" });
    }
  }
}
