import { isNew, remember } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import type { Recorder } from "../base/store.ts";
import type { NamedWrite, Taint } from "../checks/taint.ts";
import type { Node } from "../syntax/ast.ts";
import { Reading } from "../syntax/modules.ts";
import { importersOf } from "./import-sites.ts";
import { addInput, forFramework, imported, type Input, keyOfMark, matters, type Output, taintOf } from "./module-taint.ts";
import type { Project } from "./project.ts";

/** Where a permission value is stored under a name. */
export interface StoredAt extends Place {
  type: Node["type"];
}

/** What permission values reach in one file, as plain data. Nodes are given by `rangeKey`. */
export interface FileRelevance {
  nodes: Set<number>;
  /** The functions in which permissions decide which statements run. */
  testing: Set<number>;
  throwing: Set<number>;
  writes: (Omit<NamedWrite, "node"> & { at: StoredAt })[];
  handedOver: Taint["handedOver"];
  nestings: Taint["nestings"];
  hasUi: boolean;
}

// A file has fewer characters than this, so two offsets fit one safe integer.
export const rangeKey = ({ start, end }: { start: number; end: number }): number => start * 2 ** 26 + end;

export const relevanceOfTaint = (taint: Taint): FileRelevance => ({
  nodes: new Set([...taint.reached()].map(rangeKey)),
  testing: new Set([...taint.testing()].map(rangeKey)),
  throwing: new Set([...taint.throwing].map(rangeKey)),
  writes: taint.writes.map(({ kind, key, node }) => ({ kind, key, at: { ...taint.module.place(node), type: node.type } })),
  handedOver: taint.handedOver,
  nestings: taint.nestings,
  hasUi: taint.module.elements.length > 0,
});

/** What a file gave out for each input, and what they reached in the end. It holds until a file that it read changes. */
export interface Transcript {
  entries: { input: Input; matters: boolean; outputs: Output[] }[];
  result?: FileRelevance;
}

type TranscriptOf = (file: string) => [Transcript, Recorder];

/** One file in one fixpoint. For as long as its inputs come as they did the last time, it repeats its transcript and is not parsed. */
class FileRun {
  private readonly file: string;
  private readonly project: Project;
  private readonly transcript: Transcript;
  private readonly record: Recorder;
  private readonly received = new Set<string>();
  private live: { taint: Taint | undefined; reading: Reading } | undefined;
  private outputs: Output[] = [];
  private position = 0;

  constructor(file: string, project: Project, [transcript, record]: ReturnType<TranscriptOf>) {
    this.record = record;
    this.file = file;
    this.project = project;
    this.transcript = transcript;
  }

  receive(input: Input): Output[] {
    if (!isNew(this.received, input.key)) return [];
    const [{ entries }, record] = [this.transcript, this.record];
    if (entries[this.position]?.input.key !== input.key) {
      this.forgetTheRest();
      const isUsed = record(() => matters(input, this.project.files.text(this.file)));
      entries.push({ input, matters: isUsed, outputs: isUsed ? record(() => this.run(input)) : [] });
    }
    return entries[this.position++]!.outputs;
  }

  finish(): FileRelevance | undefined {
    const { transcript } = this;
    if (this.position < transcript.entries.length) this.forgetTheRest();
    if (transcript.result || !transcript.entries.some((entry) => entry.matters)) return transcript.result;
    const { taint } = this.record(() => this.caughtUp());
    return (transcript.result = taint && relevanceOfTaint(taint));
  }

  private forgetTheRest(): void {
    this.transcript.entries.length = this.position;
    this.transcript.result = undefined;
  }

  private run(input: Input): Output[] {
    const { taint, reading } = this.caughtUp();
    this.outputs = [];
    if (taint) addInput(input, taint, this.project, reading);
    taint?.run();
    return this.outputs;
  }

  private caughtUp(): NonNullable<FileRun["live"]> {
    if (this.live) return this.live;
    const reading = new Reading(this.project.modules);
    const module = reading.module(this.file);
    this.live = { reading, taint: module && taintOf(module, { reading, send: (output) => this.outputs.push(output) }) };
    for (const entry of this.transcript.entries) if (entry.matters) this.run(entry.input);
    return this.live;
  }
}

/** One fixpoint over the modules that permission values reach. */
export function propagate(
  starts: { file: string; input: Input }[],
  project: Project,
  transcriptOf: TranscriptOf,
): Map<string, FileRelevance> {
  const runs = new Map<string, FileRun>();
  const exported = new Set<string>();
  const pending = [...starts];
  for (const { file, input } of pending)
    for (const output of remember(runs, file, () => new FileRun(file, project, transcriptOf(file))).receive(input)) {
      if ("input" in output) pending.push(output);
      else if (isNew(exported, `${file}#${output.exported} ${keyOfMark(output.mark)}`)) {
        const importers = importersOf(file, output.exported, project);
        if (!importers.length) pending.push({ file, input: forFramework(output.mark) });
        for (const importer of importers) pending.push({ file: importer.file, input: imported(importer, output.mark) });
      }
    }
  const results = new Map<string, FileRelevance>();
  for (const [file, run] of runs) {
    const result = run.finish();
    if (result) results.set(file, result);
  }
  return results;
}
