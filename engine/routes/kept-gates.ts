import { remember } from "../memo.ts";
import type { Project } from "../project.ts";
import { Reading } from "../syntax/modules.ts";
import type { Gate } from "./gate.ts";

interface Kept {
  gate: Gate;
  /** What it was read from. */
  contents: [file: string, content: unknown][];
}

/** Each is replaced when the definitions, the known checks or the list of files change. */
const basisOf = (project: Project): unknown[] => [project.sets, project.index.known, project.sourceFiles()];

const stores = new WeakMap<Project, { basis: unknown[]; gates: Map<string, Kept> }>();

/** A gate outlives edits to files that it was not read from, so that typing in a page does not read its layouts again. */
export function keptGate<G extends Gate>(project: Project, key: string, read: (reading: Reading) => G): G {
  const basis = basisOf(project);
  if (stores.get(project)?.basis.some((part, index) => part !== basis[index])) stores.delete(project);
  const { gates } = remember(stores, project, () => ({ basis, gates: new Map<string, Kept>() }));
  const { files } = project;
  const kept = gates.get(key);
  if (kept?.contents.every(([file, content]) => files.content(file) === content)) return kept.gate as G;
  const reading = new Reading(project.modules);
  const gate = read(reading);
  gates.set(key, { gate, contents: [...reading.read].map((file) => [file, files.content(file)]) });
  return gate;
}
