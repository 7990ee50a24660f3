import { groupBy, remember } from "../../../base/memo.ts";
import { pascalCase } from "../../../base/wording.ts";
import { dirname, foldersUp, isInside, join, relativePath } from "../../../files/paths.ts";
import type { Node } from "../../../syntax/ast.ts";
import { constant, identifier, make, pointAt } from "../../../syntax/builders.ts";
import type { Neighbours } from "../../../syntax/language.ts";
import type { ImportEntry } from "../../../syntax/summary.ts";
import { type Declared, slotsIn } from "../declarations.ts";

export type Found = Declared & { file: string };

/** Tests declare stand-ins under the selectors of real components. */
const STAND_IN = /\.(spec|test|stories|mock|stub)s?\.\w+$|\/(__mocks__|mocks|testing)\//;

export const specifierOf = (target: string, from: string): string => relativePath(dirname(from), target).replace(/^(?!\.\.\/)/, "./");

/** `isUsed` is for a tag or a directive, which is known as a check by its class's name, even where that is not what it is exported as. */
export function entryOf({ file, exportedAs, className, kind }: Found, from: string, isUsed: boolean): ImportEntry[] {
  if (exportedAs === undefined || file === from) return [];
  const local = isUsed && kind !== "Pipe" && exportedAs !== className ? className : localNameOf(file, exportedAs);
  return [{ specifier: specifierOf(file, from), name: exportedAs, local }];
}

/** One for each export of the project, so that a file's imports can be listed without lowering it. */
const localNameOf = (file: string, exported: string): string => `$${exported} of ${file.split("/").slice(-3).join("/")}`;

/** The components, directives and pipes that one file's templates can use, and the imports that it takes to use them. */
export class Scope {
  readonly file: string;
  private readonly neighbours: Neighbours;
  /** The file of the class, whose imports say which of several namesakes is meant. */
  private readonly home: string;
  private readonly homeText: string;
  private readonly byWord = new Map<string, Found[]>();
  private readonly imports = new Map<string, ImportEntry>();

  constructor(file: string, home: string, homeText: string, neighbours: Neighbours) {
    this.file = file;
    this.home = home;
    this.homeText = homeText;
    this.neighbours = neighbours;
  }

  /** Those whose selector or name may have this word. */
  declaredAs(word: string): Found[] {
    return remember(this.byWord, word, () => {
      const isUsable = ({ file, exportedAs }: Found): boolean =>
        file === this.file || (exportedAs !== undefined && (file === this.home || !STAND_IN.test(file)));
      const all = (this.neighbours.declarations(word) as Found[]).filter(isUsable);
      return [...groupBy(all, ({ kind, selector }) => `${kind} ${selector}`).values()].map((rivals) => this.likeliestOf(rivals));
    });
  }

  /** Every one that a text may use. */
  mentionedIn(text: string): Found[] {
    const words = text.match(/(?<=[<*[(|"'\s])[A-Za-z_][\w-]*/g) ?? [];
    // `*list="let item of items"` sets `listOf`, which a selector may ask for.
    const structural = [...text.matchAll(/\*(\w+)=/g)].map(([, name]) => `${name}Of`);
    return [...new Set([...words, ...structural])].flatMap((word) => this.declaredAs(word));
  }

  /** The name under which this file has a class. */
  nameOf(found: Found, isUsed = true): string {
    const [entry] = entryOf(found, this.file, isUsed);
    return entry ? this.imported(entry) : found.className;
  }

  /** The name under which this file has something of a package's. */
  fromPackage(specifier: string, name: string): string {
    return this.imported({ specifier, name, local: `${pascalCase(name).replace(/^[^A-Z]/, "A$&")} of a package` });
  }

  imported(entry: ImportEntry): string {
    this.imports.set(entry.local!, entry);
    return entry.local!;
  }

  slotsOf({ file, templateUrl, slots }: Found): string[] {
    return templateUrl === undefined ? slots : slotsIn(this.neighbours.text(join(dirname(file), templateUrl)));
  }

  importStatements(): Node[] {
    const at = pointAt(0);
    return [...this.imports.values()].map(({ specifier, name, local }) => {
      const specifiers = [make("ImportSpecifier", at, { imported: identifier(name, at), local: identifier(local!, at) })];
      return make("ImportDeclaration", at, { specifiers, source: constant(specifier, at), attributes: [] });
    });
  }

  /** Apps of one workspace often have the same selectors. It is the one that the class imports, or else the nearest. */
  private likeliestOf(rivals: Found[]): Found {
    if (rivals.length === 1) return rivals[0]!;
    const specifiers = [...this.homeText.matchAll(/\bfrom\s*["']([^"']+)/g)].map(([, specifier]) => specifier!);
    const imported = new Set([this.home, ...specifiers.map((specifier) => this.neighbours.resolve(specifier, this.home))]);
    const named = rivals.filter(({ className }) => this.homeText.includes(className));
    const candidates = named.length ? named : rivals;
    const nearest = [...foldersUp(dirname(this.home))].flatMap((folder) => candidates.filter(({ file }) => isInside(folder, file)));
    return candidates.find(({ file }) => imported.has(file)) ?? nearest[0] ?? candidates[0]!;
  }
}
