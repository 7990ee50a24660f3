import { pascalCase } from "../../base/wording.ts";
import { dirname, isTemplate, join } from "../../files/paths.ts";
import { ancestorOf, type ast, isClass, parentOf } from "../../syntax/ast.ts";
import { make } from "../../syntax/builders.ts";
import type { Language, Neighbours } from "../../syntax/language.ts";
import type { Syntax } from "../../syntax/parse.ts";
import { type ImportEntry, importsOfScript } from "../../syntax/summary.ts";
import { declaredIn, isAngularScript, queriedIn, templateUrlsIn } from "./declarations.ts";
import { inputsOf, nameOf } from "./members.ts";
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

const givenByTag: Language["givenByTag"] = (fn, path, file) => {
  const served = templates.get(fn);
  if (served) return { className: served.className, file: served.file, path };
  const [part, owner] = [parentOf(fn), ancestorOf(fn, isClass)];
  if (part.type !== "MethodDefinition" || !owner?.id || path[0] !== "0") return undefined;
  // `changes.token.currentValue`
  const isChange = nameOf(part) === "ngOnChanges" && path[2] === "currentValue";
  const input = inputsOf(owner).find(({ member }) => (isChange ? nameOf(member) === path[1] : member === part));
  return input && { className: owner.id.name, file, path: ["0", input.alias, ...path.slice(isChange ? 3 : 1)] };
};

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
  givenByTag,
  inputsOf: (owner, prop) => inputsOf(owner as ast.Class).flatMap(({ alias, member }) => ((prop ?? alias) === alias ? member : [])),
};
