import { limitOf } from "../../base/limits.ts";
import { quote } from "../../base/wording.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { ancestorsOf } from "../../policy/definitions/tokens.ts";
import type { Project } from "../../project/project.ts";
import { isGenerated, isTest, textFilesAround } from "../search/text-files.ts";
import { namedByConstants } from "../search/token-constants.ts";
import { stringFinder } from "../search/token-strings.ts";
import { reachingUnresolvedChecks } from "../search/unresolved-checks.ts";
import type { SetRule } from "./finding.ts";

function askedFor({ name, catalog }: TokenSet, project: Project): string[] {
  const asked: string[] = [];
  const templates = new Map<string, string[]>();
  for (const { set, token, parts } of project.uses()) {
    if (set !== name) continue;
    if (parts?.some(Boolean) || token === "*") templates.set(JSON.stringify(parts), parts ?? [token!]);
    else if (token !== null) asked.push(token);
  }
  // The checks of a file that does not parse are unknown, so what it mentions is given the benefit of the doubt.
  const unparsed = project.index.all().flatMap(([file, { error }]) => (error ? project.files.text(file) : []));
  return [
    ...asked,
    ...[...templates.values()].flatMap((parts) => catalog.fitting(parts).map(({ token }) => token)),
    ...unparsed.flatMap((text) => [...catalog.tokens.keys()].filter((token) => text.includes(token))),
  ];
}

/** A search that is past a limit finds nothing. */
function withinLimits(search: () => Iterable<string>): Iterable<string> {
  try {
    return search();
  } catch (error) {
    limitOf(error);
    return [];
  }
}

export const noUnusedToken: SetRule = (set, project) => {
  const { catalog, grammar } = set;
  const unused = new Map([...catalog.tokens].filter(([, { origin }]) => origin === "data" || origin === "code"));
  const markUsed = (names: Iterable<string>): void => {
    for (const name of names) {
      const entry = catalog.tokens.get(name) ?? catalog.aliases.get(name);
      for (const token of entry ? [entry.token, ...ancestorsOf(entry.token, grammar.separator)] : []) unused.delete(token);
    }
  };
  markUsed([...askedFor(set, project), ...set.config.catchAll.map(({ name }) => name)]);

  // Each further search costs more, and is made only while a token is left.
  const counts = (file: string): boolean =>
    !project.definitionFiles.has(file) && !isGenerated(file, project) && (project.governs(file) || !isTest(file, project));
  if (unused.size) markUsed(withinLimits(() => namedByConstants([...unused.values()], set, project, counts)));
  const names = [...unused.values()].flatMap(({ token, aliases }) => [token, ...aliases.map(({ name }) => name)]);
  const stringsIn = stringFinder(names, set, project);
  const [sources, naming] = [project.sourceFiles(), new Set(names.flatMap((name) => project.mentions.of(name)))];
  for (const file of unused.size ? textFilesAround(project) : []) {
    const found = unused.size && (naming.has(file) || !sources.has(file)) ? stringsIn(file) : [];
    if (found.length && counts(file)) markUsed(found.map(({ name }) => name));
  }
  for (const [file] of project.index.all()) {
    if (unused.size) markUsed(withinLimits(() => reachingUnresolvedChecks(file, set.name, project)));
  }
  return [...unused.values()].map(({ token, place }) => ({
    message: `No check asks for ${quote(token)}. Use it or remove it.`,
    place,
    token,
  }));
};
