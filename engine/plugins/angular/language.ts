import { pascalCase } from "../../base/wording.ts";
import { dirname, isTemplate, join } from "../../files/paths.ts";
import type { ast } from "../../syntax/ast.ts";
import { make } from "../../syntax/builders.ts";
import type { Language, Neighbours } from "../../syntax/language.ts";
import type { Syntax } from "../../syntax/parse.ts";
import { type ImportEntry, importsOfScript } from "../../syntax/summary.ts";
import { declaredIn, isAngularScript, queriedIn, templateUrlsIn } from "./declarations.ts";
import { inputsOf } from "./members.ts";
import { templates } from "./nodes.ts";
import { regionAt, scan } from "./scan.ts";
import { lowerScript, templateEntry } from "./script.ts";
import { lowerTemplate, templateFunction } from "./template/index.ts";
import { PARSER } from "./template/parser.ts";
import { entryOf, type Found, Scope } from "./template/scope.ts";

/** The classes whose template a file is. */
const ownersOf = (template: string, neighbours: Neighbours): Found[] =>
  neighbours
    .hosts()
    .flatMap((file) =>
      declaredIn(neighbours.text(file)).flatMap((one) =>
        one.templateUrl && join(dirname(file), one.templateUrl) === template ? { ...one, file } : [],
      ),
    );

function scopeOf(file: string, text: string, neighbours: Neighbours): Scope {
  const home = (isTemplate(file) && neighbours.hosts()[0]) || file;
  return new Scope(file, home, home === file ? text : neighbours.text(home), neighbours);
}

/** A template in a file of its own is a module whose default export is its function. */
function lowerFile(file: string, text: string, neighbours: Neighbours): Syntax {
  const [whole, scope] = [{ start: 0, end: text.length }, scopeOf(file, text, neighbours)];
  const queries = queriedIn(neighbours.hosts().map(neighbours.text).join("\n"));
  const { statements, result, comments } = lowerTemplate(text, whole, scope, queries);
  const owners = ownersOf(file, neighbours).map((found) => ({ ...found, local: scope.nameOf(found, false) }));
  const declaration = templateFunction(
    "Template",
    owners.length ? owners : [{ className: "", file, local: "Component" }],
    statements,
    result,
    whole,
  );
  const body = [...scope.importStatements(), make("ExportDefaultDeclaration", whole, { declaration })];
  return { program: make<ast.Program>("Program", whole, { sourceType: "module", hashbang: null, body }), comments };
}

const hasTemplate = (file: string, text: string): boolean => isTemplate(file) || /\btemplate["']?\s*[:,]/.test(text);

const usedIn = (file: string, text: string, neighbours: Neighbours): Found[] =>
  hasTemplate(file, text) ? scopeOf(file, text, neighbours).mentionedIn(text) : [];

function importsOf(file: string, text: string, neighbours: Neighbours): ImportEntry[] {
  const owners = (isTemplate(file) ? ownersOf(file, neighbours) : []).flatMap((found) => entryOf(found, file, false));
  const used = usedIn(file, text, neighbours).flatMap((found) => entryOf(found, file, true));
  const implied = new Map([...owners, ...used].map((entry) => [entry.local, entry]));
  return [...(isTemplate(file) ? [] : [...importsOfScript(file, text), ...templateUrlsIn(text).map(templateEntry)]), ...implied.values()];
}

export const language: Language = {
  extensions: [],
  detached: { extensions: [".html"], hosts: [".ts"], namedIn: templateUrlsIn, declaredIn },
  isEmbeddedIn: isAngularScript,
  parser: PARSER,
  editor: { ids: ["html"], scopes: ["text.html"] },
  parse: (file, text, neighbours) => (isTemplate(file) ? lowerFile : lowerScript)(file, text, neighbours),
  imports: importsOf,
  impliedWords: (file, text, neighbours) =>
    usedIn(file, text, neighbours).flatMap(({ kind, className, words }) => [
      className,
      ...(kind === "Pipe" ? ["transform"] : words.map(pascalCase)),
    ]),
  scan,
  regionAt,
  subscribes: ({ callee }) => callee.type === "Identifier" && /^(async|ngrxPush)$/.test(callee.name),
  followsClasses: true,
  classOf: (fn) => templates.get(fn),
  inputsOf: (owner, prop) => inputsOf(owner as ast.Class).flatMap(({ alias, member }) => ((prop ?? alias) === alias ? member : [])),
};
