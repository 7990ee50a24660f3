import { resolvePath } from "../../files/paths.ts";
import { memberNames } from "../generate/names.ts";
import { type Output, outputsOf } from "../generate/outputs.ts";
import { vocabularyOf } from "../generate/vocabulary.ts";
import { type Edit, InputError } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { parentOf } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { preview } from "./preview.ts";
import type { Move } from "./rename-proof.ts";

/** Edits for the code that names a member of the generated enum whose name changes with its token. */
function memberEdits(project: Project, after: Project, enumFile: string, moves: Map<string, Move>): Edit[] {
  const reading = new Reading(project.modules);
  return project.sets.flatMap((set) => {
    const namesAfter = memberNames(vocabularyOf(after.set(set.name)));
    return [...memberNames(vocabularyOf(set))].flatMap(([name, member]) => {
      const text = namesAfter.get(moves.get(set.name)?.(name) ?? name);
      if (text === undefined || text === member) return [];
      const token = set.catalog.aliases.get(name)?.token ?? name;
      const files = [...project.sourceFiles()].filter((file) => file !== enumFile && project.files.text(file).includes(`.${member}`));
      return files.flatMap((file) => {
        const module = reading.module(file);
        const members = module?.named(member).filter((id) => parentOf(id).type === "MemberExpression") ?? [];
        return members.flatMap((id) => {
          const value = evaluate(parentOf(id), new Evaluator(reading, []).top(module!).around(id));
          return value.kind === "literal" && value.value === token && value.at.file === enumFile ? { ...module!.place(id), text } : [];
        });
      });
    });
  });
}

/** A running app may take its grants from the generated files, so they change in the same edit. */
export function withGenerated(project: Project, edits: Edit[], moves: Map<string, Move>): Edit[] {
  const { generate } = project.config;
  const after = generate && preview(project, edits);
  if (!after || after.error) return edits;
  let outputs: Output[];
  try {
    outputs = outputsOf(after).filter(({ file }) => project.files.text(file));
  } catch (error) {
    if (error instanceof InputError) return edits; // `generate` cannot run either, and says why.
    throw error;
  }
  const enumFile = outputs.find(({ file }) => file === resolvePath(project.root, generate.typescript ?? ""))?.file;
  return [
    ...edits.filter((edit) => !outputs.some(({ file }) => file === edit.file)),
    ...outputs.flatMap(({ file, text }) =>
      text === project.files.text(file) ? [] : { file, start: 0, end: project.files.text(file).length, text },
    ),
    ...(enumFile ? memberEdits(project, after, enumFile, moves) : []),
  ];
}
