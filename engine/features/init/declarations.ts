import { attempt } from "../../base/limits.ts";
import { startOf } from "../../base/place.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import type { Value } from "../../eval/value.ts";
import { basename, isCode, isTemplate, relativePath } from "../../files/paths.ts";
import type { Readable } from "../../policy/definitions/readings.ts";
import { selectorsIn } from "../../policy/definitions/selectors.ts";
import { valueOfSource } from "../../policy/definitions/source.ts";
import { roleFieldsIn } from "../../policy/presets/sources.ts";
import type { Study } from "./study.ts";
import { couldBeToken, endsInTokensOrRoles, GRANTS, isAbout, namesPermissions, subjectOf, suggestsRoles, suggestsTokens } from "./words.ts";

/** A constant, a type or a data file that may define tokens or roles. */
export interface Declaration extends Readable {
  /** Its own name, or else its file's. */
  name: string;
  /** Nothing ties it to the app, so it counts only where it lists the tokens that are checked. */
  isRemote?: boolean;
  /** It is made of rows that code stores, which no source can name. */
  isSeed?: boolean;
}

const DECLARES_DATA =
  /^(?:export\s+)?(?:(?:declare\s+)?(?:(?:const\s+)?enum|namespace|(?:abstract\s+)?class(?=[^{]{0,80}\{\s*(?:public\s+)?(?:static|\/)))\s+([\w$]+)|(?:type|interface)\s+([\w$]+)(?:\s*=[\s|]*["'`{A-Z]|[^={]{0,80}\{)|(?:const|let|var)\s+([\w$]+)[^=]{0,400}=\s*(?:[[{"']|new (?:Set|Map)|Object\.|[\w$.]+\.(?:concat|map|flatMap|enum)\b)|default\s+[[{]|module\.exports\s*=\s*[[{])/gm;
const ROLE_FIELD = /\broles?\??\s*:\s*[(|\s]*["'][\w -]+["']\s*\|/;
const OF_ROLE = /^(?:export )?(?:function|const) ([\w$]+)(?: = )?\(\s*\w*[rR]ole\b[^,()]*\)/gm;
const LONG_FILE = 100_000;
export const MAX_DATA_SIZE = 500_000;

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
      const all = module ? selectorsIn(module, suggestsTokens, couldBeToken) : [];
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
