import type { WrittenSource } from "../../policy/config/schema.ts";
import type { Source } from "../../policy/config/types.ts";
import { readCatalog, type SourceContext } from "../../policy/definitions/read-catalog.ts";
import type { NumberedTokens } from "../../policy/definitions/numbered-tokens.ts";
import { readRoles } from "../../policy/definitions/read-roles.ts";
import type { RoleEntry, TokenEntry } from "../../policy/definitions/types.ts";
import { contentOf, valueOfSource } from "../../policy/definitions/source.ts";
import { basename, dirname, isCode, isTemplate, relativePath } from "../../files/paths.ts";
import { limitOf } from "../../base/limits.ts";
import { InputError, startOf } from "../../base/place.ts";
import { lastName, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { holdsConstants } from "../../eval/classes.ts";
import type { Value } from "../../eval/value.ts";
import { roleFieldsIn } from "../../policy/presets/sources.ts";
import type { Study } from "./study.ts";
import { couldBeToken, endsInTokensOrRoles, GRANTS, isAbout, namesPermissions, subjectOf, suggestsRoles, suggestsTokens } from "./words.ts";

export type ReadOptions = Omit<WrittenSource, "from">;

/** A constant, a type or a data file that may define tokens or roles. */
export interface Declaration {
  file: string;
  selector: string[];
  /** Its own name, or else its file's. */
  name: string;
  /** As a config names it. */
  from: string;
  /** For a table or a schema, which has no one value: the ways to read it. */
  readings?: Record<"catalog" | "roles", ReadOptions[]>;
  /** Nothing ties it to the app, so it counts only where it lists the tokens that are checked. */
  isRemote?: boolean;
  /** It is made of rows that code stores, which no source can name. */
  isSeed?: boolean;
  value: Value;
  evaluator: Evaluator;
}

const DECLARES_DATA =
  /^(?:export\s+)?(?:(?:declare\s+)?(?:(?:const\s+)?enum|namespace|(?:abstract\s+)?class(?=[^{]{0,80}\{\s*(?:public\s+)?(?:static|\/)))\s+([\w$]+)|(?:type|interface)\s+([\w$]+)(?:\s*=[\s|]*["'`{A-Z]|[^={]{0,80}\{)|(?:const|let|var)\s+([\w$]+)[^=]{0,400}=\s*(?:[[{"']|new (?:Set|Map)|Object\.|[\w$.]+\.(?:concat|map|flatMap|enum)\b)|default\s+[[{]|module\.exports\s*=\s*[[{])/gm;
const BUILDS_DATA = /^(freeze|concat|keys|values|fromEntries|from|map|flatMap|flat|filter|Set|Map|enum)$/;
const ROLE_FIELD = /\broles?\??\s*:\s*[(|\s]*["'][\w -]+["']\s*\|/;
const OF_ROLE = /^(?:export )?(?:function|const) ([\w$]+)(?: = )?\(\s*\w*[rR]ole\b[^,()]*\)/gm;
const LONG_FILE = 100_000;
export const MAX_DATA_SIZE = 500_000;

/** Undefined when the work meets something that cannot be read: it was only a guess. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) limitOf(error);
    return undefined;
  }
}

function isData(wrapped: Node | null): boolean {
  const node = wrapped && unwrap(wrapped);
  if (node?.type === "CallExpression" || node?.type === "NewExpression") return BUILDS_DATA.test(lastName(node.callee) ?? "");
  return node?.type === "ArrayExpression" || node?.type === "ObjectExpression";
}

const listsStrings = (type: Node): boolean =>
  type.type === "TSUnionType" || type.type === "TSLiteralType" || type.type === "TSTemplateLiteralType";

/** A type whose fields are all flags, or groups of flags. */
function holdsFlags(type: Node | undefined, module: Module): boolean {
  const fields = type?.type === "TSInterfaceDeclaration" ? type.body.body : type?.type === "TSTypeLiteral" ? type.members : undefined;
  if (!fields) return !!type && /^(Partial<|Readonly<)?(Record<|\{\s*\[).*\bboolean\b|^boolean$/s.test(module.source(type));
  return (
    fields.length > 0 &&
    fields.every((field) => field.type === "TSPropertySignature" && holdsFlags(field.typeAnnotation?.typeAnnotation, module))
  );
}

/** The names of a module's top-level data, and `*` when it exports several strings. */
function dataIn(module: Module): string[] {
  const names: string[] = [];
  let strings = 0;
  for (const statement of module.program.body) {
    const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (node?.type === "TSEnumDeclaration" || (node?.type === "TSTypeAliasDeclaration" && listsStrings(node.typeAnnotation)))
      names.push(node.id.name);
    const type = node?.type === "TSInterfaceDeclaration" || node?.type === "TSTypeAliasDeclaration" ? node.id.name : "";
    if (suggestsTokens(type) && !/Props$/.test(type) && holdsFlags(module.exports.types.get(type), module)) names.push(type);
    if ((node?.type === "TSModuleDeclaration" || (node?.type === "ClassDeclaration" && holdsConstants(node))) && node.id)
      names.push(lastName(node.id) ?? "");
    for (const { id, init } of node?.type === "VariableDeclaration" ? node.declarations : []) {
      if (id.type === "Identifier" && isData(init)) names.push(id.name);
      else if (init && node !== statement && couldBeToken(stringOf(unwrap(init)) ?? "")) strings++;
    }
  }
  const exported = module.exports.named.get("default");
  return [
    ...new Set(names),
    ...(exported && "node" in exported && isData(exported.node) ? ["default"] : []),
    ...(strings > 1 ? ["*"] : []),
  ];
}

const namesGrantsOf = (name: string): boolean => new RegExp(GRANTS, "i").test(name);

/** Reads what is named after permissions or roles, or lies in a file or folder that is, or is a table in which a role is looked up. */
export function declarationsIn({ survey: { root, definitions }, reading, readers }: Study): Declaration[] {
  const { tables } = readers();
  const generated = new Set<string>();
  // Of several copies, the first is read, and the one with the shortest path is most likely the one that the code imports.
  return definitions
    .toSorted((a, b) => a.length - b.length)
    .flatMap((file) => {
      const path = relativePath(root, file);
      if (/(^|\/)\.\w/.test(path) && !isCode(file)) return [];
      const stem = basename(path.replace(/(\/index)?\.\w+$/, ""));
      const isInPlace =
        (isAbout(stem) || namesPermissions(path) || stem === "catalog") && !/^(package|[jt]sconfig|readme|changelog)\b/i.test(stem);
      const declare = (selector: string[], name: string): Declaration[] => {
        const evaluator = new Evaluator(reading);
        const value = attempt(() => valueOfSource({ file, selector, place: startOf(file) }, evaluator));
        return value ? [{ file, selector, name, from: selector.length ? `${path}#${selector.join(".")}` : path, value, evaluator }] : [];
      };
      if (!isCode(file)) return isInPlace && reading.files.text(file).length < MAX_DATA_SIZE ? declare([], stem).flatMap(withParts) : [];
      if (isTemplate(file)) return [];

      const text = reading.files.text(file);
      // A long file is costly to parse, and a generated one has many names like `PermissionGroupErrorCode`.
      const isWanted = (name: string): boolean => tables.has(name) || (text.length > LONG_FILE ? endsInTokensOrRoles : isAbout)(name);
      const written = [...text.matchAll(DECLARES_DATA)].filter(
        (match) => (isInPlace && !/generated/i.test(path)) || isWanted(match[1] ?? match[2] ?? match[3] ?? ""),
      );
      // A schema's types are often generated into several packages, and each copy is long.
      const known = generated.size;
      if (text.length > LONG_FILE) for (const match of written) generated.add(match[1] ?? match[2] ?? match[3] ?? file);
      const isCopy = text.length > LONG_FILE && generated.size === known;
      const hasFields = text.length < LONG_FILE && ROLE_FIELD.test(text);
      const functions = text.length < LONG_FILE ? [...text.matchAll(OF_ROLE)].map(([, name]) => name!).filter(namesGrantsOf) : [];
      const module = (written.length && !isCopy) || hasFields || functions.length ? reading.module(file) : undefined;
      const all = module ? dataIn(module) : [];
      // A table's tokens are most likely listed beside it.
      const names = all.filter((name) => isInPlace || isAbout(name) || all.some((other) => tables.has(other)));
      const fields = module && hasFields ? roleFieldsIn(module).flatMap(({ selector }) => declare(selector, "role")) : [];
      const declared = names.flatMap((name) => declare([name], name === "*" || name === "default" ? stem : name)).flatMap(withParts);
      return [
        ...declared,
        ...declared.flatMap((whole) => (tables.has(whole.name) || suggestsRoles(whole.name) ? fullestRowOf(whole) : [])),
        ...fields,
        ...functions.flatMap((name) => declare([name], "grants by role")),
      ];
    });
}

/** A declaration, then what it holds under a key such as `permissions` or `roles`. */
function withParts(whole: Declaration): Declaration[] {
  const { value, selector, from } = whole;
  const parts = attempt(() =>
    (value.kind === "object" ? value.entries() : []).flatMap((entry): Declaration[] => {
      const part = /^\w+$/.test(entry.key) && isAbout(entry.key) && !subjectOf(entry.key) ? entry.value() : undefined;
      if (part?.kind !== "list" && part?.kind !== "object") return [];
      return [
        {
          ...whole,
          name: entry.key,
          selector: [...selector, entry.key],
          from: `${from}${selector.length ? "." : "#"}${entry.key}`,
          value: part,
        },
      ];
    }),
  );
  return [whole, ...(parts ?? [])];
}

/** In a table that gives each role its flags, one role's row lists the tokens. */
function fullestRowOf(table: Declaration): Declaration[] {
  const flagsIn = (value: Value): boolean[] =>
    value.kind === "object"
      ? value.entries().flatMap((entry) => flagsIn(entry.value()))
      : [value.kind === "literal" && value.value === true];
  const rows = attempt(() =>
    (table.value.kind === "object" ? table.value.entries() : []).map(({ key, value }) => ({
      key,
      value: value(),
      held: flagsIn(value()).filter(Boolean).length,
    })),
  );
  const [row] = (rows ?? [])
    .filter(({ key, value, held }) => held > 1 && value.kind === "object" && !key.includes("."))
    .sort((a, b) => b.held - a.held);
  return row
    ? [{ ...table, name: "permissions", selector: [...table.selector, row.key], from: `${table.from}.${row.key}`, value: row.value }]
    : [];
}

/** Reads a declaration as the config would, and gives the source that says so. A fault leaves it without entries. */
function readAs<T>(
  kind: "catalog" | "roles",
  read: (value: Value, context: SourceContext) => T[],
  ...[declaration, options, separator, numbered]: Way
) {
  const { file, selector, from, evaluator, readings } = declaration;
  const asked: Source = { ...options, file, selector, glob: { text: from, root: dirname(file) }, place: startOf(file) };
  const problems: SourceContext["problems"] = [];
  const { entries = [], source: { role, token } = asked } =
    attempt(() => {
      const { value, source } = readings ? contentOf(asked, kind, evaluator, separator) : { value: declaration.value, source: asked };
      return {
        source,
        entries: read(value, { source, separator, numbered, files: evaluator.reading.files, problems, step: () => evaluator.step() }),
      };
    }) ?? {};
  const told = kind === "roles" && role && !options.pattern ? { ...options, role, token } : options;
  // A slip in a sheet is for `check` to report. In code, it shows that this is the wrong way to read it.
  return { entries, faults: readings ? 0 : problems.length, source: Object.keys(told).length ? { from, ...told } : from };
}

type Way = [declaration: Declaration, options: ReadOptions, separator: string, numbered?: NumberedTokens];

export function tokensOf(...way: Way): TokenEntry[] {
  const { entries, faults } = readAs("catalog", readCatalog, ...way);
  return faults > entries.length / 10 ? [] : entries;
}

export function rolesOf(...way: Way): { roles: RoleEntry[]; source: string | WrittenSource } {
  const { entries, faults, source } = readAs("roles", readRoles, ...way);
  return { roles: faults ? [] : entries, source };
}

/** The fields of the first row, when a value is a list or an object of rows. */
export function fieldsOf(value: Value): string[] {
  const first = attempt(() =>
    value.kind === "list" ? value.items[0]?.value : value.kind === "object" ? value.entries()[0]?.value() : undefined,
  );
  return first?.kind === "object"
    ? (attempt(() => first.entries().map(({ key }) => key)) ?? []).filter((key) => /^\w+$/.test(key)).slice(0, 12)
    : [];
}
