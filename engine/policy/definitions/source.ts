import type { Source } from "../config/types.ts";
import { DAMAGED, NOT_UTF8 } from "../../files/encoding.ts";
import { basename, extensionOf, isCode, isCsv, isTable } from "../../files/paths.ts";
import { didYouMean } from "../../base/nearest.ts";
import { InputError, startOf } from "../../base/place.ts";
import { lastName } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { valueOfExport, valueOfNamespace } from "../../eval/bindings.ts";
import { callGlobal } from "../../eval/builtins.ts";
import { argumentsOf } from "../../eval/calls.ts";
import type { Evaluator } from "../../eval/evaluator.ts";
import { valueOfJson } from "../../eval/json.ts";
import { typeNamed, valueOfType } from "../../eval/types.ts";
import { list, type Value } from "../../eval/value.ts";
import { quote } from "../../base/wording.ts";
import { valueOfCsv } from "./csv.ts";
import { valueOfMarkdown } from "./markdown.ts";
import { rowsOfPattern } from "./pattern.ts";
import { entriesIn, settled } from "./settled.ts";
import { fieldsOfRows, valueOfRows } from "./table-rows.ts";
import { valueOfYaml } from "./yaml.ts";

const DATA_READERS = new Map<string, (file: string, text: string, separator?: string) => Value>([
  [".json", valueOfJson],
  [".jsonc", valueOfJson],
  [".yaml", valueOfYaml],
  [".yml", valueOfYaml],
  [".md", valueOfMarkdown],
  [".markdown", valueOfMarkdown],
  [".csv", valueOfCsv],
  [".tsv", valueOfCsv],
  [".tab", valueOfCsv],
]);

const WORKBOOK_STARTS = ["PK\u0003\u0004", "ÐÏ\u0011à"];

export const isWorkbook = (file: string): boolean => /\.(xls[xmb]?|ods|numbers)$/i.test(file);

/** What a source holds, and the source with what its file tells of how to read it. Throws an InputError when it cannot be read. */
export function contentOf(
  source: Source,
  kind: "catalog" | "roles",
  evaluator: Evaluator,
  separator: string,
): { value: Value; source: Source } {
  const { file, role, token } = source;
  if (source.pattern !== undefined) return rowsOfPattern(source, kind, evaluator.reading);
  // A page may describe its tokens in other tables, beside one of grants.
  const mayBeRows = (kind === "roles" ? isTable(file) : isCsv(file)) && !role && !token;
  const fields = mayBeRows ? fieldsOfRows(file, evaluator.reading.text(file), separator) : undefined;
  const told = { ...source, ...fields };
  return { value: valueOfSource(told, evaluator, separator), source: told };
}

/** The value that a source names. Throws an InputError when it cannot be read. */
export function valueOfSource(source: Source, evaluator: Evaluator, separator?: string): Value {
  const { file, selector, place } = source;
  const { reading } = evaluator;
  reading.read.add(file);
  const text = isWorkbook(file) ? undefined : reading.files.content(file);
  // A workbook is a zip archive, whatever it has been renamed to.
  if (isWorkbook(file) || (typeof text === "string" && WORKBOOK_STARTS.some((start) => text.startsWith(start))))
    throw new InputError(`${quote(basename(file))} is a workbook. Save its sheet as CSV, and name that file.`, place);
  if (text instanceof InputError) throw text;
  if (text === undefined && file.includes("*"))
    throw new InputError('A source of several files needs a "pattern" that finds their tokens.', place);
  if (text === undefined) throw new InputError(`The file ${quote(reading.files.slice(place).replace(/#.*/, ""))} does not exist.`, place);

  if (isCode(file)) {
    const module = reading.parsed(file)!;
    if (module instanceof InputError) throw module;
    return select(valueInModule(module, source, evaluator), selector.slice(1), source);
  }
  const read = DATA_READERS.get(extensionOf(file));
  if (!read) {
    const formats = "JSON, YAML, Markdown, CSV, TSV, JavaScript or TypeScript";
    throw new InputError(`${quote(basename(file))} is not ${formats}. Give the source a "pattern" that finds its tokens.`, place);
  }
  const damaged = text.indexOf(DAMAGED);
  if (damaged >= 0) throw new InputError(NOT_UTF8, { file, start: damaged, end: damaged + 1 });
  if (isTable(file) && (source.token || source.role)) return valueOfRows(source, text, separator);
  return select(read(file, text, separator), selector[0] === "*" ? [] : selector, source);
}

function valueInModule(module: Module, { selector: [wanted], place }: Source, evaluator: Evaluator): Value {
  const at = startOf(module.file);
  if (wanted === "*") {
    const exported = valueOfNamespace(module, evaluator)
      .entries()
      .map((entry) => entry.value());
    // A template with a hole is meant to be a string, so it must fail rather than be skipped.
    const strings = exported.filter((value) => (value.kind === "literal" ? typeof value.value === "string" : "parts" in value));
    if (!strings.length) throw new InputError(`${quote(basename(module.file))} exports no string constant.`, place);
    return list(strings, at);
  }
  const names = [...new Set([...module.exports.named.keys(), ...module.exports.types.keys()])];
  const name = wanted ?? (names.length === 1 ? names[0]! : "default");
  const value = valueOfExport(module, name, evaluator);
  const contents = value && contentsOf(value);
  const type = contents && contents.kind !== "unknown" ? undefined : typeNamed(name, evaluator.top(module));
  const found = type ? valueOfType(type.node, type.frame) : contents;
  if (found) return found;
  const hint = wanted ? didYouMean(wanted, names) : ` Name one, as in "#${names[0] ?? "NAME"}".`;
  throw new InputError(`${quote(basename(module.file))} has no ${wanted ? quote(wanted) : "default export"}.${hint}`, place);
}

/** What `new Map(…)` or a schema's `enum(…)` is given. */
function contentsOf(value: Value): Value {
  const { node, frame } = (value.kind === "unknown" && value.call) || {};
  if (!frame || (node?.type !== "NewExpression" && node?.type !== "CallExpression")) return value;
  const [name, args] = [lastName(node.callee) ?? "", argumentsOf(node, frame)];
  const contents =
    name === "Map"
      ? callGlobal("Object.fromEntries", args, value.at, frame)
      : /^(enum|nativeEnum|picklist)$/.test(name)
        ? args[0]
        : undefined;
  return contents ?? value;
}

function select(value: Value, path: string[], source: Source): Value {
  if (!path.length) return value;
  const holder = settled(value);
  // A key may itself hold dots.
  for (let length = 1; length <= path.length; length++) {
    const key = path.slice(0, length).join(".");
    const part = holder.kind === "object" ? holder.get(key) : holder.kind === "list" ? holder.items[Number(key)]?.value : undefined;
    if (part) return select(part, path.slice(length), source);
  }
  const hint =
    holder.kind === "object"
      ? didYouMean(
          path[0]!,
          entriesIn(holder).map((entry) => entry.key),
        )
      : "";
  throw new InputError(`${quote(basename(source.file))} has no key ${quote(path[0]!)} there.${hint}`, source.place);
}
