import { observed } from "../base/lookups.ts";
import { append, groupBy, remember } from "../base/memo.ts";
import { holds } from "../base/place.ts";
import { topic } from "../base/topics.ts";
import { WHOLE } from "../checks/marks.ts";
import type { Taint } from "../checks/taint.ts";
import { stemOf } from "../files/paths.ts";
import type { PolicyPlugin } from "../policy/plugin.ts";
import type { Node } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Reading } from "../syntax/modules.ts";
import { topBindings } from "../syntax/scope.ts";
import { prepareGraph } from "./module-graph.ts";
import { addSources, handedOnAs, type Input, OWN_SOURCES, taintOf } from "./module-taint.ts";
import type { Project } from "./project.ts";
import { type FileRelevance, propagate, rangeKey, relevanceOfTaint, type StoredAt, type Transcript } from "./propagation.ts";

/** The fields that go into unread code, themselves or within another. */
function handedOverBy(files: FileRelevance[]): Set<string> {
  const keys = new Set(files.flatMap(({ handedOver }) => [...handedOver]));
  const within = groupBy(
    files.flatMap(({ nestings }) => nestings),
    ([, outer]) => outer,
  );
  for (const key of keys) for (const [inner] of within.get(key) ?? []) keys.add(inner);
  return keys;
}

interface Reached {
  inFile(file: string): FileRelevance | undefined;
  storedAs(name: string): StoredAt[];
}

function reachedIn(files: Map<string, FileRelevance>): Reached {
  const stored = new Map<string, StoredAt[]>();
  const anywhere = handedOverBy([...files.values()]);
  for (const each of files.values()) {
    // An object that a file without UI builds is there for other files to hand over.
    const handedOver = each.hasUi ? handedOverBy([each]) : anywhere;
    for (const { kind, key, at } of each.writes) if (at.type !== "Property" || handedOver.has(key)) append(stored, `${kind} ${key}`, at);
  }
  return { inFile: (file) => files.get(file), storedAs: (name) => stored.get(name) ?? [] };
}

/** What permission values may reach, by place, so that it holds no trees. It may say too much. What it does not reach is never doubted. */
export class Relevance {
  private readonly reached: Reached;
  private readonly sorted = new Map<string, Float64Array>();

  constructor(reached: Reached) {
    this.reached = reached;
  }

  reaches(node: { start: number; end: number }, { file }: { file: string }): boolean {
    return !!this.reached.inFile(file)?.nodes.has(rangeKey(node));
  }

  reachesWithin({ start, end }: Node, { file }: Module): boolean {
    const keys = remember(this.sorted, file, () => Float64Array.from(this.reached.inFile(file)?.nodes ?? []).sort());
    const from = rangeKey({ start, end: 0 });
    let [low, high] = [0, keys.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (keys[middle]! < from) low = middle + 1;
      else high = middle;
    }
    return low < keys.length && keys[low]! < rangeKey({ start: end, end: 0 });
  }

  reachesFile(file: string): boolean {
    return !!this.reached.inFile(file)?.nodes.size;
  }

  mayThrow(node: Node, { file }: Module): boolean {
    return !!this.reached.inFile(file)?.throwing.has(rangeKey(node));
  }

  decidesStatementsOf(fn: Node, { file }: Module): boolean {
    return !!this.reached.inFile(file)?.testing.has(rangeKey(fn));
  }

  /** `name` is a write's kind and key. */
  storedAs(name: string): StoredAt[] {
    return this.reached.storedAs(name);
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

const TRANSCRIPT = topic("taint");

function reachedInProject(project: Project): Reached {
  const { store } = project;
  return store.volatile("relevance", () => {
    prepareGraph(project);
    const starts = [...filesWithSources(project)].sort().map((file) => ({ file, input: OWN_SOURCES }));
    const plugins: readonly PolicyPlugin[] = project.modules.plugins;
    for (const name of starts.length ? plugins.flatMap(({ handsOn = [] }) => handsOn) : [])
      for (const file of project.mentions.of(name)) starts.push({ file, input: handedOnAs(name) });
    for (const { handsOnIn } of starts.length ? plugins : [])
      for (const file of handsOnIn ? project.sourceFiles() : [])
        for (const name of handsOnIn!(file, () => project.files.text(file))) starts.push({ file, input: handedOnAs(name) });
    return reachedIn(propagate(starts, project, (file) => store.growing(TRANSCRIPT(file), (): Transcript => ({ entries: [] }))));
  });
}

const isKnown = observed("relevance", (project: Project) => !!reachedInProject(project));
const reachedInFile = observed("reached in", (project: Project, file) => reachedInProject(project).inFile(file));
const storedAs = observed("stored as", (project: Project, name) => reachedInProject(project).storedAs(name));

/** The query that asks for it holds for as long as the parts that it has looked at stay the same. */
export function relevanceOf(project: Project): Relevance {
  const record = project.store.recorder();
  const recorded = <T>(ask: (project: Project, key: string) => T): ((key: string) => T) => {
    const known = new Map<string, T>();
    return (key) => remember(known, key, () => record(() => ask(project, key)));
  };
  // It is worked out now, and not from deep within some evaluation, where the stack may be nearly full.
  isKnown(project);
  return new Relevance({ inFile: recorded(reachedInFile), storedAs: recorded(storedAs) });
}

/** Some permission values of a file: those of the checks at these offsets, or without any, all that it has or is handed. */
export interface Start {
  file: string;
  offsets?: number[];
}

export function relevanceFrom(project: Project, starts: Start[]): Relevance {
  const inputOf = ({ offsets }: Start): Input => ({
    key: `start ${offsets}`,
    kind: "own",
    apply(taint: Taint, reading: Reading): void {
      const { module } = taint;
      const isAtOffset = (node: Node): boolean => offsets!.some((offset) => holds(node, offset));
      const isFound = (offset: number): boolean => module.calls.some(({ start }) => start === offset);
      // A check that is no call may be a key or a comparison, whose value enters the file somewhere else.
      addSources(taint, project, reading, offsets?.every(isFound) ? isAtOffset : undefined);
      if (offsets) return;
      const whole = relevanceOf(project);
      for (const name of module.allNames())
        for (const id of module.named(name)) if (whole.reaches(id, module)) taint.add(id, { part: WHOLE });
    },
  });
  const inputs = starts.map((start) => ({ file: start.file, input: inputOf(start) }));
  return new Relevance(reachedIn(propagate(inputs, project, () => [{ entries: [] }, project.store.recorder()])));
}

const exportsBesideChecks = observed("exports beside checks", (project: Project) =>
  project.store.query("exports beside checks", () => new Set(project.index.all().flatMap(([, facts]) => facts.exported))),
);

/** For the rules, which run on every file: what one file's own checks reach in it, and what it imports from files with checks. */
export function relevanceWithin(module: Module, project: Project, reading: Reading): Relevance {
  const taint = taintOf(module);
  addSources(taint, project, reading);
  const offered = exportsBesideChecks(project);
  for (const binding of topBindings(module.program)) {
    const { name, specifier } = binding.import ?? {};
    if (name && offered.has(name === "default" || name === "*" ? stemOf(specifier!) : name)) taint.addBinding(binding, { part: WHOLE });
  }
  taint.run();
  return new Relevance(reachedIn(new Map([[module.file, relevanceOfTaint(taint)]])));
}
