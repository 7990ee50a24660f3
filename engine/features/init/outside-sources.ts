import { once } from "../../base/memo.ts";
import { startOf } from "../../base/place.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { list, literal } from "../../eval/value.ts";
import { Ignored } from "../../files/git/ignored.ts";
import { basename, foldersUp, isCsv, isInside, isMarkdown, relativePath } from "../../files/paths.ts";
import { walk } from "../../files/walk.ts";
import type { WrittenSet } from "../../policy/config/schema.ts";
import { pathOf } from "../../policy/definitions/grants.ts";
import { isWorkbook } from "../../policy/definitions/source.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { Project } from "../../project/project.ts";
import type { Reading } from "../../syntax/modules.ts";
import { isBackEnd, MIN_SHARE, patternSourceFor } from "./back-end-patterns.ts";
import type { Declaration } from "./declarations.ts";
import type { Draft } from "./draft.ts";
import { languageOf } from "./language.ts";
import { type OutsideTable, tablesIn } from "./outside-tables.ts";
import { suggestsRoles, suggestsTokens } from "./words.ts";

const NOT_THE_APPS = /\/(\.[^/]+|vendor|dist|build|target|venv|tests?|__\w+__|spec|e2e|fixtures|testdata)$/;
const isTest = (file: string): boolean => /(^test_|[._-](test|spec)\.|Tests?\.)/.test(basename(file));

/** Finds catalogs and roles that live outside JavaScript: in tables, and in a back end, which is often beside the project. */
export class OutsideSources {
  private readonly root: string;
  private readonly reading: Reading;

  private readonly files = once((): string[] => {
    const { files } = this.reading;
    const checkout = [...foldersUp(this.root)].find((folder) => files.list(folder).has(".git"));
    return walk(files, checkout && !new Ignored(files, checkout).hasOnPath(this.root, true) ? checkout : this.root, {
      enters: (folder) => isInside(folder, this.root) || !NOT_THE_APPS.test(folder),
      takes: (file) => (isCsv(file) || isMarkdown(file) || isWorkbook(file) || isBackEnd(file)) && !isTest(file),
    });
  });

  private readonly tables = once((): OutsideTable[] => tablesIn(this.files(), this.root, this.reading));

  constructor(root: string, reading: Reading) {
    this.root = root;
    this.reading = reading;
  }

  /** The project's own matrices and CSV files about permissions, as lists of tokens whose checks can be looked for. */
  declarations(): Declaration[] {
    const own = this.tables().filter(({ file, roles }) => isInside(this.root, file) && (roles || (isCsv(file) && this.isAbout(file))));
    return own.map(({ file, catalog, tokens }) => {
      const { from, ...options } = typeof catalog === "string" ? { from: catalog } : catalog;
      const names = [...new Map(tokens.map(({ token, place }) => [token, literal(token, place)])).values()];
      return {
        file,
        selector: [],
        name: "permissions",
        from,
        options,
        value: list(names, startOf(file)),
        evaluator: new Evaluator(this.reading),
      };
    });
  }

  /** Gives each set of a draft, which `project` has loaded, the catalog and the grants that its code lacks. */
  complete({ sets, doubts }: Draft, project: Project): void {
    for (const [index, written] of [...sets.values()].entries()) {
      const set = project.sets[index]!;
      const asked = (): string[] =>
        project.uses().flatMap((use) => (use.set === set.name && !use.parts && !use.missing && use.token) || []);
      this.completeSet(written, set, set.judges ? [] : asked(), doubts);
    }
  }

  private completeSet(written: WrittenSet, set: TokenSet, asked: string[], doubts: string[]): void {
    const known = [...new Set(set.judges ? set.catalog.tokens.keys() : asked)];
    const lacksGrants = ![...set.roles.values()].some((role) => role.complete);
    if (!known.length || (set.judges && !lacksGrants)) return;
    const shareOf = ({ tokens }: OutsideTable): number =>
      known.filter((name) => tokens.some(({ token }) => token === name)).length / known.length;
    const fitting = this.tables()
      .filter((table) => shareOf(table) >= MIN_SHARE || table.tokens.every(({ token }) => known.includes(token)))
      .sort((a, b) => shareOf(b) - shareOf(a) || b.tokens.length - a.tokens.length);

    const granting = lacksGrants ? fitting.find(({ roles }) => roles) : undefined;
    if (granting) {
      const { source, entries } = granting.roles!;
      const grants = entries.flatMap((role) => role.grants.map(({ name }) => name));
      const { grammar } = languageOf(new Set([...known, ...grants.map(pathOf)]), grants, set.grammar.separator, false);
      written.roles = source;
      if (written.preset === "exact" && grants.some((grant) => /[*!]/.test(grant))) written.grammar = { ...grammar, ...written.grammar };
      if (isMarkdown(granting.file))
        doubts.push(`The roles come from ${this.pathOf(granting.file)}. Make sure that the app grants what it says.`);
    }
    if (!set.judges) {
      const table = fitting.find((one) => shareOf(one) >= MIN_SHARE);
      const pattern = table ? undefined : patternSourceFor(known, this.files().filter(isBackEnd), this.root, this.reading.files);
      written.catalog = table?.catalog ?? pattern;
      if (pattern)
        doubts.push(`The catalog is what a pattern finds in ${pattern.from}. Narrow its "pattern" if it takes other strings too.`);
    }
  }

  /** For an app whose roles were not found. */
  doubtsOfWorkbooks(): string[] {
    return this.files()
      .filter((file) => isWorkbook(file) && this.isAbout(file))
      .map((file) => `${this.pathOf(file)} may hold the roles, but it is a workbook. Save its sheet as CSV, and run init again.`);
  }

  private pathOf(file: string): string {
    return relativePath(this.root, file);
  }

  private isAbout(file: string): boolean {
    return suggestsTokens(this.pathOf(file)) || suggestsRoles(this.pathOf(file));
  }
}
