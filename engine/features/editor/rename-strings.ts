import { groupBy } from "../../base/memo.ts";
import { comparePlaces, type Edit } from "../../base/place.ts";
import { isGenerated, textFilesAround } from "../search/text-files.ts";
import { stringFinder } from "../search/token-strings.ts";
import type { SetOf } from "./references.ts";
import type { Move } from "./rename-proof.ts";

/** Edits for the strings that equal a renamed token and that no check or definition accounts for. They may be uses, or mean something else. */
export function otherStrings(from: string, sharers: (SetOf & { move: Move })[], sure: Edit[]): Edit[] {
  const edited = groupBy(sure, ({ file }) => file);
  const found = sharers.flatMap(({ project, set, move }) => {
    const { tokens, aliases } = set.catalog;
    const used = project.uses().flatMap((use) => (use.set === set.name && use.token) || []);
    const names = new Set(
      [from, `${from}${set.grammar.separator}*`, ...tokens.keys(), ...aliases.keys(), ...used].filter((name) => move(name) !== name),
    );
    // Another set may have a token of the same name.
    const others = project.sets.filter((other) => !sharers.some((sharer) => sharer.set === other));
    const theirs = [
      ...project.uses().flatMap((use) => (others.some(({ name }) => name === use.set) && use.literal) || []),
      ...others
        .flatMap(({ catalog, roles }) => [...catalog.tokens.values(), ...[...roles.values()].flatMap(({ own }) => own)])
        .map(({ place }) => place),
    ];
    return textFilesAround(project)
      .flatMap(stringFinder(names, set, project))
      .filter(
        ({ file, start, end }) =>
          ![...(edited.get(file) ?? []), ...theirs].some((place) => place.file === file && place.start < end && start < place.end),
      )
      .filter(({ file }) => !isGenerated(file, project))
      .map(({ name, ...place }): Edit => ({ ...place, text: move(name) }));
  });
  return found.sort(comparePlaces).filter((edit, index) => !index || comparePlaces(found[index - 1]!, edit));
}
