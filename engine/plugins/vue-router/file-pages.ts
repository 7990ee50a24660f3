import { once } from "../../base/memo.ts";
import { startOf } from "../../base/place.ts";
import { relativePath } from "../../files/paths.ts";
import { walk } from "../../files/walk.ts";
import { TRUE } from "../../logic/formula.ts";
import { lastName } from "../../syntax/ast.ts";
import { valueOfExport } from "../../eval/bindings.ts";
import { argumentsOf } from "../../eval/calls.ts";
import type { Frame } from "../../eval/frame.ts";
import { member, merged, without } from "../../eval/objects.ts";
import { literal, objectOf, stringIn, type Value } from "../../eval/value.ts";
import { optionOf, pathBeneath } from "../../analysis/pages/declarations.ts";
import type { PageRoute, RouteTree, View } from "../../analysis/pages/tree.ts";
import { dataAt } from "../../analysis/pages/visits.ts";
import { joinPaths } from "../../analysis/routes/patterns.ts";

const PAGE = /(?<!\.(?:test|spec|d))\.(?:vue|[jt]sx?)$/;

/** `definePageMeta` takes the meta itself, and `definePage` a route with one. */
type Macro = "definePageMeta" | "definePage";

const segmentOf = (part: string): string =>
  part === "index" || /^\(.*\)$/.test(part)
    ? ""
    : part
        .replace(/\[\.\.\.(\w*)\]/g, ":$1(.*)*")
        .replace(/\[\[(\w+)\]\]/g, ":$1?")
        .replace(/\[(\w+)\]/g, ":$1");

/** A file's default export as a view. */
export function viewOfFile(file: string, { evaluator }: Frame, props?: Value): View | undefined {
  const module = evaluator.reading.module(file);
  const component = module && valueOfExport(module, "default", evaluator);
  return component && { component, props: props && (() => props) };
}

function optionsOf(file: string, name: string, macro: Macro, near: Frame): Value {
  const [module, at] = [near.evaluator.reading.module(file), startOf(file)];
  const named = objectOf([{ key: "name", at, value: () => literal(name, at) }], at);
  const withMeta = (meta: Value): Value => objectOf([{ key: "meta", at, value: () => meta }], at);
  // A `<route>` block is not read, and a file that does not parse may say anything.
  if (!module || /^<route\b/m.test(module.text))
    return merged(named, withMeta({ ...dataAt(`meta ${file}`, at, near), isLost: true, cause: "its meta cannot be read" }), near);
  const call = module.calls.find(({ callee }) => lastName(callee) === macro);
  const frame = call && near.evaluator.top(module).around(call);
  const given = frame && argumentsOf(call, frame)[0];
  if (!given) return named;
  const route = merged(named, given, frame);
  return macro === "definePage" ? route : merged(route, withMeta(without(given, ["name", "path", "alias", "redirect"], frame)), frame);
}

/** The pages of a folder. `a.vue` is the parent of all in `a/`. `around` gives what the first of a page's parents goes into. */
export function addFilePages(folder: string, macro: Macro, around: (chain: Value[]) => PageRoute, tree: RouteTree): void {
  const { files } = tree.flow.project;
  const found =
    files.kind(folder) === "folder"
      ? walk(files, folder, {
          enters: () => true,
          takes: (file) => PAGE.test(file) && (macro === "definePageMeta" || file.endsWith(".vue")),
        })
      : [];
  const byStem = new Map(found.sort().map((file) => [relativePath(folder, file).replace(/(\.(client|server))?\.\w+$/, ""), file]));
  const near = around([]).frame;
  const pages = new Map(
    [...byStem].map(([stem, file]) => {
      const name =
        macro === "definePage"
          ? `/${stem.replace(/(^|\/)index$/, "$1")}`
          : stem.replace(/[[\]]|\.\.\.|\([^)]*\)\/|\/index$/g, "").replaceAll("/", "-");
      return [stem, { file, options: optionsOf(file, name, macro, near), view: once(() => viewOfFile(file, near)) }];
    }),
  );
  const added = new Map<string, PageRoute>();
  const chainTo = (stem: string): string[] =>
    stem
      .split("/")
      .map((_, count, parts) => parts.slice(0, count + 1).join("/"))
      .filter((each) => pages.has(each));
  const outerOf = (stem: string): PageRoute => around(chainTo(stem).map((each) => pages.get(each)!.options));
  for (const page of pages.keys()) {
    // A parent stands once in each layout that a page beneath it has.
    const outer = outerOf(page);
    chainTo(page).reduce((parent, stem, level, chain) => {
      const { file, options, view } = pages.get(stem)!;
      const parts = stem.slice(level ? chain[level - 1]!.length : 0).split(macro === "definePage" ? /\/|\.(?![^[]*\])/ : "/");
      const path = pathBeneath(parent, stringIn(member(options, "path", near)) ?? joinPaths(...parts.map(segmentOf)).slice(1));
      const redirect = optionOf(options, "redirect", near);
      const route =
        added.get(`${outer.id} ${stem}`) ??
        tree.add({
          parent,
          path,
          hasUrl: outerOf(stem) === outer,
          at: startOf(file),
          options,
          frame: near,
          when: TRUE,
          file,
          redirect,
          view,
        });
      return added.set(`${outer.id} ${stem}`, route) && route;
    }, outer);
  }
}
