import { tokensAsked } from "../../analysis/guards/viewer.ts";
import { sameData } from "../../base/equality.ts";
import { isCode, resolvePath } from "../../files/paths.ts";
import { FALSE, type Formula, permissionAtoms } from "../../logic/formula.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { graphOf } from "../../project/module-graph.ts";
import type { Project } from "../../project/project.ts";
import { Reading } from "../../syntax/modules.ts";

/** A file of tokens or roles that decides nothing by code of its own. What an edit to it does shows in the outcomes of the checks. */
export const isPlainDefinition = (file: string, project: Project): boolean =>
  project.definitionFiles.has(file) &&
  !project.index.hasChecks(file) &&
  !new Reading(project.modules).module(file)?.elements.length &&
  !project.sets.some(({ config }) => config.library?.hasRules || config.library?.ruling);

/** All of a set that a guard may rest on. */
const outlineOf = ({ catalog, vouching, roles }: TokenSet): unknown => [
  vouching,
  [...catalog.tokens.keys()],
  [...catalog.aliases.keys()],
  [...roles.values()].map(({ name, value, complete }) => [name, value, complete]),
];

/** The statements that list no role or grant. A helper among them may be a part of any guard. */
function codeBesideRoles(file: string, project: Project): string[] {
  const module = new Reading(project.modules).module(file);
  const places = project.sets.flatMap(({ roles }) => [...roles.values()].flatMap((role) => [role, ...role.own].map(({ place }) => place)));
  const own = places.filter((place) => place?.file === file);
  const statements = module?.program.body.filter(({ start, end }) => !own.some((place) => start <= place.start && place.start < end));
  return statements?.map((statement) => module!.source(statement)) ?? [];
}

/**
 * A change to what roles hold, and to nothing else. A guard asks for tokens without knowing who holds them, so it is worked out
 * once, on the old side, whose results the cache may have, and is judged for both.
 */
export class Regrant {
  private readonly past: Project;
  private readonly now: Project;
  private readonly edited: Set<string>;
  private readonly isTableRead: boolean;

  private constructor(past: Project, now: Project, edited: string[]) {
    this.past = past;
    this.now = now;
    this.edited = new Set(edited);
    this.isTableRead = edited.some((file) => isCode(file) || graphOf(past).importsOf(file).length > 0);
  }

  /** Undefined for any other change. */
  static of(past: Project, now: Project): Regrant | undefined {
    const differs = (file: string): boolean => past.files.text(file) !== now.files.text(file);
    const followsCode = past.sets.some(({ config }) => config.checks.some(({ effect }) => effect === "code"));
    if (followsCode || differs(past.configFile) || !sameData(past.sourceFiles(), now.sourceFiles())) return undefined;
    const edited = [...new Set([...past.definitionFiles, ...now.definitionFiles, ...past.sourceFiles()])].filter(differs);
    const isGenerated = (file: string): boolean =>
      Object.values(past.config.generate ?? {}).some((path) => resolvePath(past.root, path) === file);
    const holdsOnlyRoles = (file: string): boolean =>
      isGenerated(file) || (isPlainDefinition(file, past) && sameData(codeBesideRoles(file, past), codeBesideRoles(file, now)));
    const isRegrant = edited.every(holdsOnlyRoles) && sameData(past.sets.map(outlineOf), now.sets.map(outlineOf));
    return isRegrant ? new Regrant(past, now, edited) : undefined;
  }

  /** Whether all else that the old side has read so far, such as a `tsconfig.json`, is the same on the new one. */
  get holds(): boolean {
    const [before, after] = [this.past.files, this.now.files];
    const namesIn = ({ files }: Project, folder: string): string =>
      [...files.list(folder).keys()]
        .filter((name) => files.kind(`${folder}/${name}`) === "file" && isCode(name))
        .sort()
        .join("/");
    return before
      .knownUnder("/")
      .every((path) =>
        before.isListed(path)
          ? namesIn(this.past, path) === namesIn(this.now, path)
          : this.edited.has(path) || before.text(path) === after.text(path),
      );
  }

  /** Whether a guard asks for a token that some role has gained or lost. */
  reaches(guard: Formula): boolean {
    return permissionAtoms(guard).some(
      (atom) => atom.kind === "token" && tokensAsked(atom, this.past.set(atom.set)).some((token) => this.hasMoved(token, atom.set)),
    );
  }

  /**
   * Code that looks the viewer's role up in the table of roles leaves tests of the role in a guard, or none where no role passes.
   * Such a guard may be another on the new side.
   */
  mayRewrite(guard: Formula): boolean {
    return this.isTableRead && (guard === FALSE || permissionAtoms(guard).some(({ kind }) => kind === "role"));
  }

  private hasMoved(token: string, set: string): boolean {
    const [before, after] = [this.past, this.now].map(
      (side) =>
        new Set(
          side
            .set(set)
            .holders(token)
            .map(({ name }) => name),
        ),
    );
    return !sameData(before, after);
  }
}
