import { dirname, isInside, relativePath, wordOfExport } from "../../files/paths.ts";
import { escapeRegExp } from "../../files/words.ts";
import type { Project } from "../../project/project.ts";
import { type ast, ancestorOf, lastName, type Node, stringOf } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { type Binding, type Import, lookup, topBindings } from "../../syntax/scope.ts";
import { LOADERS } from "../../syntax/trace.ts";
import { tagsOf, usesTag } from "../../plugins/vue/auto-imports.ts";
import { AUTO_IMPORTS } from "../../files/resolve/resolver.ts";

/** One way in which a module takes another's export. */
export type Taking =
  | { module: Module; binding: Binding }
  /** An expression that has the export's value: `ns.Button`, or `lazy(() => import(…))`. */
  | { module: Module; node: Node }
  /** It is exported again under another name. */
  | { module: Module; renamed: string }
  /** It is loaded in a way that we do not follow. */
  | { module: Module; lost: true };

const MAX_SPECIFIER = 200;

/** Tests and stories render a component, but no user sees them. */
const NOT_SHIPPED = /(^|\/)(__\w+__|tests?|e2e|cypress|\.storybook)\/|\.(\w*test|spec|stories|story|cy)\.\w+$/;

/** The strings in a text that end as an import of a file with this stem would. */
function specifiersIn(text: string, stem: string): string[] {
  const endings = new RegExp(`${escapeRegExp(stem)}(?:/index)?(?:\\.\\w+)?(?=["'\`])`, "g");
  return [...text.matchAll(endings)].map(
    ({ 0: ending, index }) =>
      text
        .slice(Math.max(0, index - MAX_SPECIFIER), index)
        .split(/["'`]/)
        .at(-1) + ending,
  );
}

/** Judged by their text, nearest to the project's root first. */
function possibleImporters(home: string, name: string, project: Project): string[] {
  const { files, mentions, modules } = project;
  const word = wordOfExport(name, home);
  const upwardsIn = (file: string): string[] =>
    isInside(dirname(home), file) ? (files.text(file).match(/(?<=from ["'])\.\.?(\/|\/index)?(?=["'])/g) ?? []) : [];
  const importsDefault = (file: string): boolean =>
    [...specifiersIn(files.text(file), word), ...upwardsIn(file)].some((specifier) => modules.resolver.resolve(specifier, file) === home);
  const tagged =
    name === "default" ? tagsOf(home).flatMap((tag) => mentions.of(tag).filter((file) => usesTag(file, files.text(file), tag))) : [];
  const bare = word.replace(/^\W+|\W+$/g, "");
  const naming = name === "default" ? mentions.where(bare, `imports ${home}`, importsDefault) : mentions.of(bare);
  const shipped = [...new Set([...naming, ...tagged])].filter(
    (file) => file !== home && !NOT_SHIPPED.test(relativePath(project.root, file)),
  );
  return shipped
    .map((file) => ({ file, depth: file.split("/").length }))
    .sort((a, b) => a.depth - b.depth)
    .map(({ file }) => file);
}

export const importersOf = (home: string, name: string, project: Project): string[] =>
  project.cached(`importers ${home} ${name}`, () => possibleImporters(home, name, project));

/** Yields file by file, so that a caller can stop early. */
export function* takingsOf(home: Module, name: string, project: Project, reading: Reading): Generator<Taking> {
  for (const file of importersOf(home.file, name, project)) {
    const module = reading.module(file);
    if (module) yield* takingsIn(module, home, name, reading);
    else if (project.files.text(file).includes("import")) yield { module: home, lost: true };
  }
}

function* takingsIn(module: Module, home: Module, name: string, reading: Reading): Generator<Taking> {
  const leadsHome = (wanted: Import): boolean => {
    if (wanted.name !== name && !(name === "default" && wanted.specifier.startsWith(AUTO_IMPORTS))) return false;
    if (name === "default") return reading.resolve(wanted.specifier, module.file) === home.file;
    const passed = new Set<string>();
    reading.imported(wanted, module.file, passed);
    return passed.has(`${home.file}#${name}`);
  };
  for (const binding of topBindings(module.program)) if (binding.import && leadsHome(binding.import)) yield { module, binding };
  for (const [renamed, entry] of module.exports.named) {
    if ("specifier" in entry && (renamed !== name || name === "default") && leadsHome(entry)) yield { module, renamed };
  }
  for (const { parent: node } of module.named(name)) {
    const holder: Node | undefined =
      node && /MemberExpression$/.test(node.type) && lastName(node) === name
        ? (node as ast.MemberExpression | ast.JSXMemberExpression).object
        : undefined;
    const wanted = holder?.type === "Identifier" || holder?.type === "JSXIdentifier" ? lookup(holder.name, holder)?.import : undefined;
    const target = wanted && reading.imported(wanted, module.file);
    const passed = new Set<string>();
    if (target && "namespace" in target && reading.exported(target.namespace, name, passed) && passed.has(`${home.file}#${name}`))
      yield { module, node: node! };
  }
  for (const load of module.dynamicImports) {
    if (!leadsHome({ specifier: stringOf(load.source) ?? "", name })) continue;
    const loader = ancestorOf(
      load,
      (above): above is ast.CallExpression => above.type === "CallExpression" && LOADERS.has(lastName(above.callee) ?? ""),
    );
    if (!loader) yield { module, lost: true };
    else if (name === "default" || module.source(loader).includes(name)) yield { module, node: loader };
  }
}
