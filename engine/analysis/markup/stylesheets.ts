import { cached } from "../../base/lookups.ts";
import { isTemplate, relativePath } from "../../files/paths.ts";
import { walk } from "../../files/walk.ts";
import type { Project } from "../../project/project.ts";

const STYLESHEET = /\.(css|scss|sass|less|pcss)$/i;

const HIDES = /\bdisplay\s*:\s*none|\bvisibility\s*:\s*hidden|@apply\s[^;]*(?<![\w:-])hidden\b/;

/** The text without its comments, and without the blocks of its at-rules, which hold only sometimes. */
function unconditional(css: string): string {
  const text = css.replace(/\/\*[^]*?(\*\/|$)/g, "");
  let [kept, depth, from] = ["", 0, 0];
  for (const { 0: piece, index } of text.matchAll(/@(?:media|container|supports)\b[^{};]*\{|[{}]/g)) {
    if (!depth && piece[0] !== "@") continue;
    if (!depth) kept += text.slice(from, index);
    depth += piece === "}" ? -1 : 1;
    if (!depth) from = index + 1;
  }
  return depth ? kept : kept + text.slice(from);
}

/** The selectors of the rules that hide. Of one that is nested in another rule, only its own part. */
function hidingSelectorsIn(css: string): { selector: string; isNested: boolean }[] {
  return css.split("}").flatMap((piece) => {
    const [body = "", head = "", ...outer] = piece.split("{").reverse();
    const list = HIDES.test(body) ? head.slice(head.lastIndexOf(";") + 1) : "";
    return list.split(",").map((selector) => ({ selector: selector.trim(), isNested: outer.length > 0 && !head.includes(";") }));
  });
}

/** The last class of a selector, if it stands in the part that names the element itself. */
const classOf = (selector: string): string | undefined =>
  /^[\w-]+(?=\S*$)/.exec(selector.slice(selector.lastIndexOf(".") + 1 || Infinity))?.[0];

export interface HidingClasses {
  /** These always hide. */
  always: Set<string>;
  /** These hide under a selector that names a role or a token. */
  byPermission: Set<string>;
}

/** The classes that the project's own stylesheets hide. */
export const hidingClassesOf = cached("hiding classes", (project: Project): HidingClasses => {
  const { files, root, sets } = project;
  const enters = (folder: string): boolean => !/(^|\/)(\.\w+|dist|build|out|public|vendor)$/.test(relativePath(root, folder));
  const sheets = [...walk(files, root, { enters, takes: (file) => STYLESHEET.test(file) })].map((file) => files.text(file));
  const embedded = [...project.sourceFiles()].filter(isTemplate).flatMap((file) =>
    files
      .text(file)
      .split(/<style\b/)
      .slice(1)
      .map((block) => block.slice(block.indexOf(">") + 1)),
  );
  const rules = [...sheets, ...embedded]
    .filter((css) => HIDES.test(css))
    .map(unconditional)
    .flatMap(hidingSelectorsIn);
  const namesPermission = (selector: string): boolean =>
    [...selector.matchAll(/=\s*["']?([^"'\]]+)|\.(?:role|is)-([\w-]+)/g)].some(([, value, suffix]) =>
      sets.some((set) => set.roles.has(value ?? suffix!) || set.catalog.tokens.has(value ?? "")),
    );
  return {
    always: new Set(rules.flatMap(({ selector, isNested }) => (!isNested && /^\.[\w-]+$/.test(selector) ? selector.slice(1) : []))),
    byPermission: new Set(rules.flatMap(({ selector }) => (namesPermission(selector) && classOf(selector)) || [])),
  };
});
