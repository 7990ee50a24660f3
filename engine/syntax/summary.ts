import { type EcmaScriptModule, type ParserOptions, parseSync } from "oxc-parser";
import { InputError } from "../base/place.ts";
import { sameData } from "../base/equality.ts";
import { type ast, lastName, type Node, stringOf, unwrap } from "./ast.ts";
import { Module } from "./module.ts";
import type { Modules } from "./modules.ts";
import { refuseUnparsable } from "./nesting.ts";
import { dialectOf } from "./parse.ts";
import { requiredBy } from "./scope.ts";
import { topic } from "../base/topics.ts";
import { isTemplate } from "../files/paths.ts";
import { ReadAhead } from "./read-ahead.ts";

/** One name that a file takes from another. `*` is the whole module. */
export interface ImportEntry {
  specifier: string;
  name: string;
  /** Its name in the file, where it has one. */
  local?: string;
  /** The name that it is exported again under. `*` for `export * from`. */
  exported?: string;
}

/** What a file takes from others: plain data from its text alone, which most edits leave equal. */
export interface FileSummary {
  imports: ImportEntry[];
  /** The fixed starts of the paths that it loads by a pattern, as with `import(\`./pages/${name}\`)`. */
  prefixes: string[];
}

function entriesOf({ staticImports, staticExports }: EcmaScriptModule): ImportEntry[] {
  const nameOf = ({ kind, name }: { kind: string; name: string | null }): string => name ?? (kind === "Default" ? "default" : "*");
  const imported = staticImports.flatMap(({ moduleRequest, entries }) =>
    entries.flatMap(({ importName, localName, isType }) =>
      isType ? [] : { specifier: moduleRequest.value, name: nameOf(importName), local: localName.value },
    ),
  );
  const exported = staticExports.flatMap(({ entries }) =>
    entries.flatMap(({ moduleRequest, importName, exportName, isType }) =>
      isType || !moduleRequest ? [] : { specifier: moduleRequest.value, name: nameOf(importName), exported: nameOf(exportName) },
    ),
  );
  return [...imported, ...exported];
}

/** The parser lists a script's imports without handing over its tree, which is most of a parse's cost. */
export function importsOfScript(file: string, text: string, lang: ParserOptions["lang"] = dialectOf(file)): ImportEntry[] {
  refuseUnparsable(file, text, lang);
  return entriesOf(parseSync(file, text, { lang, sourceType: "unambiguous" }).module);
}

/** The start of the paths that a call or `import()` loads, if it loads by a pattern. */
export function prefixLoadedBy(node: ast.CallExpression | ast.ImportExpression): string | undefined {
  const startOf = (wrapped: Node | undefined): string | undefined => {
    const path = wrapped && unwrap(wrapped);
    if (path?.type === "ArrayExpression") return startOf(path.elements[0] ?? undefined);
    if (path?.type === "BinaryExpression") return startOf(path.left);
    return path && (path.type === "TemplateLiteral" ? (path.quasis[0]!.value.cooked ?? undefined) : stringOf(path));
  };
  const [path] = node.type === "ImportExpression" ? [node.source] : node.arguments;
  if (!path) return undefined;
  if (node.type === "ImportExpression" || lastName(node.callee) === "require")
    return stringOf(path) === undefined ? startOf(path) : undefined;
  const callee = unwrap(node.callee);
  const isGlob = callee.type === "MemberExpression" && (callee.object.type === "MetaProperty" || lastName(callee.object) === "require");
  return isGlob && /^(glob\w*|context)$/.test(lastName(callee) ?? "") ? startOf(path)?.split(/[*{[(]/)[0] : undefined;
}

const MAY_LOAD = /\b(import|require)\s*\(|\bimport\.meta\.glob|\brequire\.context/;

function summarize(file: string, modules: Modules): FileSummary {
  const text = modules.files.text(file);
  const language = modules.languages.of(file, text);
  const summary: FileSummary = { imports: [], prefixes: [] };
  try {
    summary.imports = language
      ? language.imports(file, text, modules.languages.neighboursOf(file))
      : (modules.readAhead?.importsOf(file, () => modules.files.digest(file)) ?? importsOfScript(file, text));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const module = MAY_LOAD.test(text) ? modules.get(file) : undefined;
  for (const node of module instanceof Module ? [...module.dynamicImports, ...module.calls] : []) {
    const [specifier, prefix] = [node.type === "ImportExpression" ? stringOf(node.source) : requiredBy(node), prefixLoadedBy(node)];
    if (specifier !== undefined) summary.imports.push({ specifier, name: "*" });
    else if (prefix) summary.prefixes.push(prefix);
  }
  return summary;
}

const SUMMARY = topic("summary", { ask: ({ modules }: { modules: Modules }, file) => summaryOf(file, modules) });

export const summaryOf = (file: string, modules: Modules): FileSummary =>
  modules.store.cached(SUMMARY(file), () => summarize(file, modules), sameData);

/** Sets other threads to work on the summaries that are neither in memory nor in the cache. */
export function summarizeAhead(files: string[], modules: Modules): void {
  const missing = modules.files.isOnDisk ? files.filter((file) => !isTemplate(file) && !modules.store.mayHave(SUMMARY(file))) : [];
  modules.readAhead = new ReadAhead(missing);
}
