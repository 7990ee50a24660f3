import type { ast, Node } from "./ast.ts";
import type { Syntax } from "./parse.ts";
import type { ImportEntry } from "./summary.ts";
import type { Scan } from "./script-scan.ts";

/** Something that templates use without an import, as plain data. A language adds its own fields. */
export interface Declaration {
  /** A template that uses it has one of these. */
  words: string[];
}

/** What lowering a file may ask about others. The file is lowered again when an answer changes. */
export interface Neighbours {
  /** For a template in a file of its own: the files that name it, sorted. */
  hosts(): string[];
  /** What the project's hosts declare under a word. */
  declarations(word: string): (Declaration & { file: string })[];
  /** Empty when there is no such file. */
  text(file: string): string;
  /** The project's own file behind an import. */
  resolve(specifier: string, from: string): string | undefined;
}

/** Templates that stand in files of their own. Such a file is code only while a host names it, and is a module like any other. */
export interface DetachedTemplates {
  extensions: string[];
  /** The extensions of the files that may name one. */
  hosts: string[];
  /** The paths that a text names as its templates, as they are written. It is asked of many files, so it must be quick. */
  namedIn(text: string): string[];
  /** What a host offers to every template of the project. It must be as quick. */
  declaredIn?(text: string): Declaration[];
}

/** A template language, which is lowered to JSX. */
export interface Language {
  /** The files that are always its own. */
  extensions: string[];
  detached?: DetachedTemplates;
  /** Whether a script holds its templates. The script then goes to the functions below. It must be quick. */
  isEmbeddedIn?(text: string, file: string): boolean;
  /** Set for a language of which only the imports are read: the text in which a check would be missed. */
  unreadText?(file: string, text: string): string;
  /** The package that `parse` takes with `loadParser`. The build gives it a file of its own. */
  parser?: string;
  /** For VS Code: the ids of the languages that start the extension, and the TextMate scopes in which tokens are coloured. */
  editor?: { ids: string[]; scopes: string[] };
  /** Gives one program whose offsets are the file's own. Throws an InputError when the text does not parse. */
  parse(file: string, text: string, neighbours: Neighbours): Syntax;
  /** The same for text that is being typed, where it can do without the ends of its blocks and tags. */
  parseHalfTyped?(file: string, text: string, neighbours: Neighbours): Syntax;
  /** What the file may import, without lowering it. It may list too much. */
  imports(file: string, text: string, neighbours: Neighbours): ImportEntry[];
  /** The names that lowering adds to a file's own. With it, a check counts by its last word, since the rest may stand in other files. */
  impliedWords?(file: string, text: string, neighbours: Neighbours): string[];
  /** Its code reaches functions through the fields of classes, so a trace goes on into those. */
  followsClasses?: boolean;
  /** For a part of an argument that a class's tag gives, as to its template or a setter: that class, and the same part within the tag's props. */
  givenByTag?(fn: Node, path: string[], file: string): { className: string; file: string; path: string[] } | undefined;
  /** The members of a class that a prop of its tag may set. Without a name, any prop. */
  inputsOf?(owner: Node, prop: string | undefined): Node[];
  /** Reads half-typed text up to a cursor that is in a string. */
  scan(text: string, cursor: number, file: string): Scan | undefined;
  regionAt(text: string, offset: number, file: string): "script" | "markup" | "interpolation";
  /** Whether a call stands for the value that its first argument holds, as a pipe that subscribes does. */
  subscribes?(call: ast.CallExpression | ast.NewExpression): boolean;
  /** The expression that a member stands for by the language's own rules, such as a method for `this.name`. */
  writtenMember?(member: Node): Node | undefined;
}

export const extensionsOf = ({ extensions, detached }: Language): string[] => [...extensions, ...(detached?.extensions ?? [])];

/** The language that each lowered program was written in. */
export const loweredFrom = new WeakMap<Node, Language>();
