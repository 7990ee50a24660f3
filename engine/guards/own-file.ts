import { Flow } from "../flow/flow.ts";
import type { Project } from "../project.ts";
import type { Module } from "../syntax/module.ts";
import { Elements } from "./elements.ts";

export interface OwnFile {
  module: Module;
  flow: Flow;
  elements: Elements;
}

/**
 * A file's elements, with the guards that stand in that file. It reads only the imports that lead to checks or their
 * constants, since a rule runs on every file. Only the latest file is kept.
 */
export function ownFile(project: Project, file: string): OwnFile | undefined {
  const latest = project.cached<{ file?: string; own?: OwnFile }>("own file", () => ({}));
  if (latest.file === file) return latest.own;
  const { index } = project;
  const read = index.readFor(file);
  const flow = new Flow(project, "file", (binding, importer, reading) => {
    const target = reading.resolve(binding.import!.specifier, importer.file);
    return !target || read.has(target) || index.hasChecks(target) || (importer.file !== file && index.readFor(importer.file).has(target));
  });
  const module = flow.evaluator.reading.module(file);
  return Object.assign(latest, { file, own: module && { module, flow, elements: new Elements(module, flow) } }).own;
}
