import { remember } from "../../base/memo.ts";
import type { Project } from "../../project/project.ts";
import { Reading } from "../../syntax/modules.ts";
import type { Gate } from "./gate.ts";

/** A reading that can tell whether it would go the same way again. */
class Recording extends Reading {
  private readonly imports = new Map<string, [specifier: string, from: string, found: string | undefined]>();

  override resolve(specifier: string, from: string): string | undefined {
    const found = super.resolve(specifier, from);
    this.imports.set(`${from}\n${specifier}`, [specifier, from, found]);
    return found;
  }

  inputs(): Inputs {
    return { contents: [...this.read].map((file) => [file, this.files.content(file)]), imports: [...this.imports.values()] };
  }
}

interface Inputs {
  contents: [file: string, content: unknown][];
  imports: [specifier: string, from: string, found: string | undefined][];
}

const areUnchanged = ({ contents, imports }: Inputs, { files, modules }: Project): boolean =>
  contents.every(([file, content]) => files.content(file) === content) &&
  imports.every(([specifier, from, found]) => modules.resolver.resolve(specifier, from) === found);

type Gates = Map<string, Inputs & { gate: Gate }>;

const stores = new WeakMap<Project, { basis: unknown[]; gates: Gates }>();

function gatesOf(project: Project): Gates {
  // Each is replaced when the definitions or the known checks change.
  const basis = [project.sets, project.index.known];
  if (stores.get(project)?.basis.some((part, index) => part !== basis[index])) stores.delete(project);
  return remember(stores, project, () => ({ basis, gates: new Map() })).gates;
}

/** A gate outlives edits to files that it was not read from, so that typing in a page does not read its layouts again. */
export function keptGate<G extends Gate>(project: Project, key: string, read: (reading: Reading) => G): G {
  const gates = gatesOf(project);
  const kept = gates.get(key);
  if (kept && areUnchanged(kept, project)) return kept.gate as G;
  const reading = new Recording(project.modules);
  const gate = read(reading);
  gates.set(key, { gate, ...reading.inputs() });
  return gate;
}

/** What a gate is read with. Grants are no part of it, and tokens only where they choose among sets. */
function vocabularyOf({ files, configFile, definitionFiles, sets }: Project): string {
  const names = sets.map(({ roles, catalog }) => [[...roles.keys()], sets.length > 1 ? [...catalog.tokens.keys()] : []]);
  const rules = sets.some(({ config }) => config.library) ? [...definitionFiles].map((file) => files.text(file)) : [];
  return JSON.stringify([files.text(configFile), names, rules]);
}

/** Lets another version of a project reuse the gates whose files it shares. */
export function lendGates(from: Project, to: Project): void {
  if (vocabularyOf(from) === vocabularyOf(to)) for (const [key, kept] of gatesOf(from)) gatesOf(to).set(key, kept);
}
