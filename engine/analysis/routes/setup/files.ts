import { isTestFile, graphOf } from "../../../project/module-graph.ts";
import type { Project } from "../../../project/project.ts";
import { summaryOf } from "../../../syntax/summary.ts";

/** The files that import a framework and may make an app or a router of it. `word` is a word of each of its specifiers. */
export function makingFiles(project: Project, word: string, specifiers: RegExp, making: RegExp): string[] {
  const { mentions, files, modules, root } = project;
  return mentions
    .of(word)
    .filter((file) => !isTestFile(file, root) && making.test(files.text(file)))
    .filter((file) => summaryOf(file, modules).imports.some(({ specifier }) => specifiers.test(specifier)));
}

/** Those, and all that import them, with the files that nothing imports first. A component only takes a server's types. */
export function setupFiles(project: Project, making: string[]): string[] {
  const graph = graphOf(project);
  const importersOf = (file: string): string[] =>
    graph.importsOf(file).flatMap((edge) => (isTestFile(edge.file, project.root) ? [] : edge.file));
  const found = new Set(making);
  for (const file of found)
    for (const importer of importersOf(file)) if (/\.[cm]?[jt]s$/.test(importer) || making.includes(file)) found.add(importer);
  return [...new Set([...[...found].filter((file) => !importersOf(file).length), ...found])];
}
