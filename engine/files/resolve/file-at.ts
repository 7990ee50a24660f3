import { once } from "../../base/memo.ts";
import type { Files } from "../files.ts";
import { join, templateExtensions } from "../paths.ts";
import { manifestIn } from "./packages.ts";
import { stringsIn } from "./tsconfig.ts";

/** Unlike TypeScript, we want the code rather than its declarations. */
const EXTENSIONS = once(() => [
  ...[".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs"],
  // Markup is only ever named in full.
  ...[...templateExtensions].filter((extension) => !/^\.html?$/.test(extension)),
  ...[".json", ".d.ts"],
]);

/** TypeScript sources import each other by the name that they will have once compiled. */
const SOURCES_OF = new Map([
  [".js", [".ts", ".tsx", ".js", ".jsx"]],
  [".jsx", [".tsx", ".ts", ".jsx", ".js"]],
  [".mjs", [".mts", ".mjs"]],
  [".cjs", [".cts", ".cjs"]],
]);

/** The file that an import of a path means. A path that ends in `/` is a folder. `suffixes` are a tsconfig's `moduleSuffixes`. */
export function fileAt(files: Files, path: string, suffixes: string[] = []): string | undefined {
  const withOneOf = (stem: string, extensions: string[]): string | undefined => {
    for (const extension of extensions) {
      for (const suffix of suffixes.length ? suffixes : [""])
        if (files.kind(stem + suffix + extension) === "file") return stem + suffix + extension;
    }
    return undefined;
  };
  const asFile = (name: string): string | undefined => {
    const [written] = /\.\w+$/.exec(name) ?? [""];
    return withOneOf(name.slice(0, name.length - written.length), SOURCES_OF.get(written) ?? [written]) ?? withOneOf(name, EXTENSIONS());
  };
  const folder = join(path).replace(/\/$/, "");
  const file = path.endsWith("/") ? undefined : asFile(folder);
  if (file || files.kind(folder) !== "folder") return file;
  const { module, main } = manifestIn(files, folder);
  const entry = stringsIn([module, main]).flatMap((name) => asFile(join(folder, name)) ?? [])[0];
  return entry ?? withOneOf(`${folder}/index`, EXTENSIONS());
}
