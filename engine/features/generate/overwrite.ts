import { readOwnOutput, realPath } from "../../files/disk.ts";
import { InputError, startOf } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";

/** The files that define a project. One that the roles merely import, such as the generated enum, is not among them. */
function sourcesOf({ configFile, sets }: Project): Set<string> {
  const named = sets.flatMap(({ config }) => [...config.catalog, ...config.roles].map(({ file }) => file));
  const entries = sets.flatMap(({ catalog, roles }) => [...catalog.tokens.values(), ...roles.values()]);
  return new Set([configFile, ...named, ...entries.map(({ place }) => place.file)]);
}

/** The text that a file has now, if it exists. Throws unless the file is ours to replace: no source, and opened by our notice. */
export function replaceableText(project: Project, file: string, notice: string): string | undefined {
  const refuse = (reason: string): never => {
    throw new InputError(`${reason}, so it is left alone. Choose another path.`, startOf(file));
  };
  const real = realPath(file);
  if ([...sourcesOf(project)].some((source) => realPath(source) === real)) refuse("The project's permissions are read from this file");
  const text = readOwnOutput(file);
  if (text !== undefined && !opensWith(text, notice)) refuse("This command did not write this file");
  return text;
}

/** The notice counts only as the first comment: a file that quotes it is someone else's. */
function opensWith(text: string, notice: string): boolean {
  const opening = /^\s*(?:\/\/|(?:<!doctype html>\s*)?<!--|\{\s*"\$comment":\s*")\s*/.exec(text);
  return !!opening && text.startsWith(notice, opening[0].length);
}
