import { append, groupBy, isNew, remember } from "../base/memo.ts";
import { holds, type Place } from "../base/place.ts";
import { sourcesIn } from "../checks/sources.ts";
import { isCollection, type Mark, type NamedWrite, type Outlets, Taint, WHOLE } from "../checks/taint.ts";
import { stemOf } from "../files/paths.ts";
import { escapeRegExp } from "../files/words.ts";
import { type FunctionNode, isClass, isFunction, memberName, type Node, parentOf, unwrap } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import { Reading } from "../syntax/modules.ts";
import { initOf, lookup, topBindings } from "../syntax/scope.ts";
import { trace } from "../syntax/trace.ts";
import { importersOf, importSitesOf } from "./import-sites.ts";
import type { Project } from "./project.ts";
import { sameItems } from "../base/equality.ts";

/** Where a permission value is stored under a name. */
export interface StoredAt extends Place {
  type: Node["type"];
}

interface FileRelevance {
  nodes: Set<number>;
  /** The functions in which permissions decide which statements run. */
  testing: Set<number>;
  throwing: Set<number>;
}

// A file has fewer characters than this, so two offsets fit one safe integer.
const rangeKey = ({ start, end }: { start: number; end: number }): number => start * 2 ** 26 + end;

/** The fields that go into unread code, themselves or within another. */
function handedOverBy(taints: Taint[]): Set<string> {
  const keys = new Set(taints.flatMap((taint) => [...taint.handedOver]));
  const within = groupBy(
    taints.flatMap(({ nestings }) => nestings),
    ([, outer]) => outer,
  );
  for (const key of keys) for (const [inner] of within.get(key) ?? []) keys.add(inner);
  return keys;
}

/** What permission values may reach, by place, so that it holds no trees. It may say too much. What it does not reach is never doubted. */
export class Relevance {
  private readonly files = new Map<string, FileRelevance>();
  private readonly stored = new Map<string, StoredAt[]>();

  constructor(taints: Taint[]) {
    const anywhere = handedOverBy(taints);
    for (const taint of taints) {
      const { module } = taint;
      // An object that a file without UI builds is there for other files to hand over.
      const handedOver = module.elements.length ? handedOverBy([taint]) : anywhere;
      this.files.set(module.file, {
        nodes: new Set([...taint.reached()].map(rangeKey)),
        throwing: new Set([...taint.throwing].map(rangeKey)),
        testing: new Set([...taint.testing()].map(rangeKey)),
      });
      for (const { kind, key, node } of taint.writes)
        if (node.type !== "Property" || handedOver.has(key))
          append(this.stored, `${kind} ${key}`, { ...module.place(node), type: node.type });
    }
  }

  reaches(node: { start: number; end: number }, { file }: { file: string }): boolean {
    return !!this.files.get(file)?.nodes.has(rangeKey(node));
  }

  reachesWithin({ start, end }: Node, { file }: Module): boolean {
    return [...(this.files.get(file)?.nodes ?? [])].some(
      (key) => key >= rangeKey({ start, end: 0 }) && key < rangeKey({ start: end, end: 0 }),
    );
  }

  reachesFile(file: string): boolean {
    return !!this.files.get(file)?.nodes.size;
  }

  mayThrow(node: Node, { file }: Module): boolean {
    return !!this.files.get(file)?.throwing.has(rangeKey(node));
  }

  decidesStatementsOf(fn: Node, { file }: Module): boolean {
    return !!this.files.get(file)?.testing.has(rangeKey(fn));
  }

  storedAs(kind: NamedWrite["kind"], key: string): StoredAt[] {
    return this.stored.get(`${kind} ${key}`) ?? [];
  }
}

/** The functions that a call or tag may run, where they are the project's own. */
function functionsBehind(callee: Node, module: Module, reading: Reading | undefined): { file: string; fn: FunctionNode }[] {
  const { home } = trace(callee, module, reading);
  if (home?.node && isFunction(home.node)) return [{ file: home.file, fn: home.node }];
  if (home?.node && isClass(home.node))
    return home.node.body.body.flatMap((part) =>
      part.type === "MethodDefinition" && part.kind === "constructor" ? { file: home.file, fn: part.value } : [],
    );
  // A wrapper, such as a higher-order component, hands its arguments on to what it was made of.
  const named = unwrap(callee);
  const binding = named.type === "Identifier" || named.type === "JSXIdentifier" ? lookup(named.name, named) : undefined;
  const target = binding?.import && reading?.imported(binding.import, module.file);
  const owner = target && "module" in target ? target.module : module;
  const made = !target
    ? initOf(binding)
    : "node" in target
      ? target.node
      : "local" in target
        ? initOf(lookup(target.local, owner.program))
        : undefined;
  const call = made && unwrap(made);
  const inner = call?.type === "CallExpression" ? call.arguments[0] : undefined;
  return inner &&
    inner !== callee &&
    (isFunction(inner) || inner.type === "Identifier") &&
    !initOf(inner.type === "Identifier" ? lookup(inner.name, inner) : undefined)?.type.startsWith("Call")
    ? functionsBehind(inner, owner, reading)
    : [];
}

/** One fixpoint over the modules that permission values reach. */
class Propagation {
  readonly taints = new Map<string, Taint>();
  private readonly project: Project;
  private readonly reading: Reading;
  private readonly isLocal: boolean;
  private readonly callees = new Map<Node, ReturnType<typeof functionsBehind>>();
  private readonly done = new Set<unknown>();

  constructor(project: Project, reading: Reading, isLocal: boolean) {
    this.project = project;
    this.reading = reading;
    this.isLocal = isLocal;
  }

  seed(module: Module, isWanted: (source: Node) => boolean = () => true): Taint {
    const { index, sets } = this.project;
    const taint = this.of(module);
    const roles = {
      names: new Set(sets.flatMap((set) => [...set.roles.keys()])),
      expressions: sets.flatMap((set) => set.config.roleExpressions),
    };
    for (const node of sourcesIn(module, index.known, roles, this.reading).filter(isWanted)) {
      if (node.type === "CallExpression") taint.addCheck(node);
      else taint.add(node, { part: WHOLE });
    }
    return taint;
  }

  finish(): Relevance {
    for (let isBusy = true; isBusy;) {
      isBusy = false;
      for (const taint of this.taints.values()) isBusy = taint.run() || isBusy;
    }
    return new Relevance([...this.taints.values()]);
  }

  private of(module: Module): Taint {
    return remember(this.taints, module.file, () => new Taint(module, this.outletsOf(module)));
  }

  private outletsOf(module: Module): Outlets {
    const { reading, isLocal } = this;
    return {
      given: (callee, index, mark) => {
        const functions = remember(this.callees, callee, () => functionsBehind(callee, module, isLocal ? undefined : reading));
        for (const { file, fn } of functions) this.of(reading.module(file)!).addParameter(fn, index, mark);
        return functions.length > 0;
      },
      held: (binding, mark) => !isLocal && module.exports.namesOf.get(binding.name)?.forEach((name) => this.exported(module, name, mark)),
      stored: (binding, mark, needsCollection) => {
        const target = isLocal ? undefined : reading.imported(binding.import!, module.file);
        const home = target && "local" in target ? lookup(target.local, target.module.program) : undefined;
        if (home && "module" in target! && (!needsCollection || isCollection(home)))
          this.of(target.module).addBinding(home, { ...mark, bound: undefined });
        else if (isLocal) this.of(module).addBinding(binding, mark);
      },
      exportedDefault: (mark) => !isLocal && this.exported(module, "default", mark),
    };
  }

  private exported(module: Module, name: string, { part, isIndirect }: Mark): void {
    const { file } = module;
    if (!isNew(this.done, `${file}#${name} ${part} ${isIndirect}`)) return;
    const { files } = this.project;
    // What nothing imports is there for a framework, such as a loader whose result a page gets.
    if (!importersOf(file, name, this.project).length) this.of(module).handOver({ part, isIndirect });
    // A file that names it only in its import and in tags gets no value from it.
    const readsValue = ({ file: importer, local }: { file: string; local?: string }): boolean =>
      !local ||
      (files.text(importer).match(new RegExp(`(?<![\\w$</"'.-])${escapeRegExp(local)}(?![\\w$])`, "g"))?.length ?? 0) > 1 ||
      !/^[A-Z]/.test(local);
    for (const site of importSitesOf(file, name, this.project, this.reading, readsValue)) {
      if ("lost" in site) continue;
      const taint = this.of(site.module);
      if ("node" in site) taint.add(site.node, { part: WHOLE, isIndirect });
      else if (!site.keys.length) taint.addBinding(site.binding, { part, isIndirect });
      else
        for (const read of site.module.references(site.binding))
          if ((memberName(parentOf(read)) ?? site.keys[0]) === site.keys[0]) taint.add(read, { part: `.${site.keys[0]}`, isIndirect });
    }
  }
}

/** The files whose text may hold a check or a read of the viewer's role. */
function filesWithSources({ index, mentions, sets, files }: Project): Set<string> {
  const naming = sets.flatMap((set) => [...set.roles.keys()]).flatMap((role) => mentions.of(role));
  const asking = [
    ...mentions.of("role").filter((file) => /\buser[?!]?\.role\b/i.test(files.text(file))),
    ...naming.filter((file) => /role/i.test(files.text(file))),
  ];
  return new Set([...index.all().map(([file]) => file), ...asking]);
}

export function relevanceOf(project: Project): Relevance {
  return project.store.volatile("relevance", () => {
    const reading = new Reading(project.modules);
    const propagation = new Propagation(project, reading, false);
    for (const file of filesWithSources(project)) {
      const module = reading.module(file);
      if (module) propagation.seed(module);
    }
    return propagation.finish();
  });
}

/** Some permission values of a file: those of the checks at these offsets, or without any, all that it has or is handed. */
export interface Start {
  file: string;
  offsets?: number[];
}

export function relevanceFrom(project: Project, starts: Start[]): Relevance {
  const reading = new Reading(project.modules);
  const propagation = new Propagation(project, reading, false);
  for (const { file, offsets } of starts) {
    const module = reading.module(file);
    if (!module) continue;
    const isAtOffset = (node: Node): boolean => offsets!.some((offset) => holds(node, offset));
    const isFound = (offset: number): boolean => module.calls.some(({ start }) => start === offset);
    // A check that is no call may be a key or a comparison, whose value enters the file somewhere else.
    const taint = propagation.seed(module, offsets?.every(isFound) ? isAtOffset : undefined);
    const names = offsets ? [] : [...module.allNames()].flatMap((name) => module.named(name));
    for (const id of names) if (relevanceOf(project).reaches(id, module)) taint.add(id, { part: WHOLE });
  }
  return propagation.finish();
}

/** For the rules, which run on every file: what one file's own checks reach in it, and what it imports from files with checks. */
export function relevanceWithin(module: Module, project: Project, reading: Reading): Relevance {
  const propagation = new Propagation(project, reading, true);
  const taint = propagation.seed(module);
  const offered = project.store.query(
    "exports beside checks",
    () => new Set(project.index.all().flatMap(([, facts]) => facts.exported)),
    sameItems,
  );
  for (const binding of topBindings(module.program)) {
    const { name, specifier } = binding.import ?? {};
    if (name && offered.has(name === "default" || name === "*" ? stemOf(specifier!) : name)) taint.addBinding(binding, { part: WHOLE });
  }
  return propagation.finish();
}
