import picomatch from "picomatch";
import { limitOf } from "../../base/limits.ts";
import { InputError } from "../../base/place.ts";
import { quote } from "../../base/wording.ts";
import { withinRegexTime } from "../../eval/regex.ts";
import { list, literal, objectOf, type Value } from "../../eval/value.ts";
import { relativePath, resolvePath } from "../../files/paths.ts";
import { walk } from "../../files/walk.ts";
import type { Reading } from "../../syntax/modules.ts";
import type { Source } from "../config/types.ts";

/** The groups that a pattern may name. Without any, its first group is the token. */
const FIELDS = ["token", "role", "description"] as const;

function filesOf({ file, glob, place }: Source, { files }: Reading): string[] {
  if (files.kind(file) === "file") return [file];
  const { base, glob: rest } = picomatch.scan(glob!.text.replace(/^\.\//, ""));
  const folder = resolvePath(glob!.root, base).replace(/(?<=.)\/$/, "");
  const matches = picomatch(rest || "**", { dot: true });
  const depth = rest && !rest.includes("**") ? rest.split("/").length : Infinity;
  const found =
    files.kind(folder) === "folder"
      ? walk(files, folder, {
          enters: (inner) => relativePath(folder, inner).split("/").length < depth,
          takes: (path) => matches(relativePath(folder, path)),
        })
      : [];
  if (!found.length) throw new InputError(`No file matches ${quote(glob!.text)}.`, place);
  return found;
}

function expressionOf({ pattern, place }: Source): RegExp {
  try {
    const expression = new RegExp(pattern!, /\\p\{/i.test(pattern!) ? "dgmu" : "dgm");
    if (new RegExp(`${pattern}|`, expression.flags.slice(2)).exec("")!.length > 1) return expression;
  } catch (error) {
    throw new InputError(`${(error as Error).message}.`, place);
  }
  throw new InputError('The "pattern" needs a group in parentheses around the token.', place);
}

function matchesIn(text: string, expression: RegExp, file: string, { glob, place }: Source): RegExpExecArray[] {
  try {
    return withinRegexTime(() => [...text.matchAll(expression)]);
  } catch (error) {
    throw new InputError(`On ${quote(relativePath(glob!.root, file))}, the "pattern" is ${limitOf(error)}.`, place);
  }
}

/** A row for each match of a source's pattern in its files, and the source with the fields of those rows. */
export function rowsOfPattern(source: Source, kind: "catalog" | "roles", reading: Reading): { value: Value; source: Source } {
  const expression = expressionOf(source);
  const named = FIELDS.filter((field) => source.pattern!.includes(`(?<${field}>`));
  // For roles, a pattern without named groups finds their names.
  const first = kind === "catalog" ? (named.includes("token") ? undefined : "token") : named.includes("role") ? undefined : "role";
  const files = filesOf(source, reading);
  const rows = files.flatMap((file) => {
    reading.read.add(file);
    const text = reading.files.content(file);
    if (text instanceof InputError) throw text;
    return matchesIn(text ?? "", expression, file, source).flatMap(({ indices }) => {
      // With alternatives, the first group that took part counts.
      const spans = { ...indices!.groups, ...(first && { [first]: indices!.slice(1).find(Boolean) }) };
      const entries = FIELDS.flatMap((key) => {
        const [start = 0, end = 0] = spans[key] ?? [];
        const value = literal(text!.slice(start, end), { file, start, end });
        return end > start ? { key, at: value.at, value: () => value } : [];
      });
      return entries.some(({ key }) => key === (kind === "catalog" ? "token" : "role")) ? objectOf(entries, entries[0]!.at) : [];
    });
  });
  if (!rows.length)
    throw new InputError(
      `The "pattern" matches nothing in ${files.length > 1 ? `the ${files.length} files of ` : ""}${quote(source.glob!.text)}.`,
      source.place,
    );
  const fields = Object.fromEntries([...named, ...(first ? [first] : [])].map((field) => [field, field]));
  return { value: list(rows, rows[0]!.at), source: { ...source, ...fields } };
}
