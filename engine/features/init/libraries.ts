import type { Workspace } from "../../project/workspace.ts";
import { presetsOf } from "../../policy/config/presets.ts";
import type { Library } from "../../policy/presets/library.ts";
import type { Draft } from "./draft.ts";
import { type Add, LibrarySearch } from "./library-search.ts";
import type { Survey } from "./survey.ts";

const isImported = ({ packages }: Library, { code }: Survey, { files }: Workspace): boolean =>
  code.some((file) => packages.some((name) => files.text(file).includes(`"${name}`) || files.text(file).includes(`'${name}`)));

/** A set for each library that package.json names and the code imports. One that is not imported yet counts only with `isNew`. */
export function libraryDraftOf(workspace: Workspace, configFile: string, survey: Survey, add: Add, isNew = false): Draft | undefined {
  const draft: Draft = { sets: new Map(), shared: survey.exclude.length ? { exclude: survey.exclude } : {}, lists: new Map(), doubts: [] };
  const searched = (name: string, library: Library, isPart = false): LibrarySearch => {
    const search = new LibrarySearch(workspace, configFile, survey, name, library, isPart);
    search.run();
    return search;
  };
  for (const [name, { library, parts = {} }] of presetsOf(workspace.modules.plugins)) {
    if (!library?.packages.some((dependency) => survey.dependencies.has(dependency)) || !(isNew || isImported(library, survey, workspace)))
      continue;
    const ofParts = Object.entries(parts).map(([part, preset]) => ({ name: part, search: searched(name, preset.library!, true) }));
    const setUp = ofParts.filter(({ search }) => search.written.roles ?? search.written.catalog ?? search.doubts.length);
    const inUse = (all: typeof ofParts): typeof ofParts => {
      const uses = all.map(({ search }) => (library.signsIn ? search.use() : "tokens"));
      // An app that only compares the library's roles may have permissions of its own, which come first.
      return all.filter((_, index) => uses[index] && (isNew || uses.includes("tokens")));
    };
    const chosen = inUse(setUp);
    for (const { name: set, search } of chosen.length ? chosen : inUse([{ name, search: searched(name, library) }])) {
      search.nameRoles(add);
      const { preset, grammar, catalog, roles } = search.written;
      draft.sets.set(set, { preset, grammar, catalog, roles });
      for (const [other, written] of search.others) draft.sets.set(other, written);
      draft.doubts.push(...search.doubts);
    }
  }
  return draft.sets.size ? draft : undefined;
}
