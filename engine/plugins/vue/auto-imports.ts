import type { Files } from "../../files/files.ts";
import { isCode, relativePath, stemOf } from "../../files/paths.ts";
import { walk } from "../../files/walk.ts";
import { append } from "../../base/memo.ts";
import { camelCase, pascalCase } from "../../base/wording.ts";

const COMPONENT = /(?:^|\/)components\/(.+)\.vue$/i;
const COMPOSABLE = /(?:^|\/)(?:composables|hooks|stores?|utils)\/.+(?<!\.(?:test|spec|d))\.[cm]?[jt]s$/;
const EXPORTED = /^export\s+(?:async\s+)?(?:const|let|function)\s+([\w$]+)/gm;

/** `base/Button` is `Button` where it is registered by hand, and `BaseButton` in Nuxt. */
function namesOfComponent(path: string): string[] {
  const parts = path
    .replace(/\/index$|\.(client|server|global)$/, "")
    .split("/")
    .map(pascalCase);
  return [parts.at(-1)!, parts.reduceRight((name, folder) => (name.startsWith(folder) ? name : folder + name))];
}

/** The file behind each name that a package can use without an import. A name that two files offer is left out. */
export function autoImportsIn(files: Files, root: string): Map<string, string> {
  const offers = new Map<string, string[]>();
  for (const file of walk(files, root, { enters: () => true, takes: isCode })) {
    const path = relativePath(root, file);
    const component = COMPONENT.exec(path)?.[1];
    const text = !component && COMPOSABLE.test(path) ? files.text(file) : "";
    const exported = [...text.matchAll(EXPORTED)].map((match) => match[1]!);
    const names = component
      ? namesOfComponent(component)
      : [...exported, ...(/^export default\b/m.test(text) ? [camelCase(stemOf(file))] : [])];
    for (const name of new Set(names)) append(offers, name, file);
  }
  return new Map([...offers].flatMap(([name, [file, other]]) => (other ? [] : [[name, file!]])));
}
