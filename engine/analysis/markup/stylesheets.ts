import { isTemplate, relativePath } from "../../files/paths.ts";
import { walk } from "../../files/walk.ts";
import type { Project } from "../../project/project.ts";

const STYLESHEET = /\.(css|scss|sass|less|pcss)$/i;

/** A rule, not nested in another or in a media query, for nothing but single classes. */
const PLAIN_RULE = /(?:^|[};>])\s*((?:\.[\w-]+\s*,\s*)*\.[\w-]+)\s*\{([^{}]*)(?=\})/g;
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

/** Any rule, with its last class. */
const RULE = /([^{};]*\.([\w-]+)[^\s{}.,]*)\s*\{([^{}]*)(?=\})/g;

export interface HidingClasses {
  /** These always hide. */
  always: Set<string>;
  /** These hide under a selector that names a role or a token. */
  byPermission: Set<string>;
}

/** The classes that the project's own stylesheets hide. */
export const hidingClassesOf = (project: Project): HidingClasses =>
  project.store.volatile("hiding classes", () => {
    const { files, root, sets } = project;
    const enters = (folder: string): boolean => !/(^|\/)(\.\w+|dist|build|out|public|vendor)$/.test(relativePath(root, folder));
    const sheets = [...walk(files, root, { enters, takes: (file) => STYLESHEET.test(file) })].map((file) => files.text(file));
    const embedded = [...project.sourceFiles()].filter(isTemplate).flatMap((file) =>
      files
        .text(file)
        .split(/<style\b/)
        .slice(1),
    );
    const texts = [...sheets, ...embedded].filter((css) => HIDES.test(css)).map(unconditional);
    const hiding = (rule: RegExp): RegExpExecArray[] =>
      texts.flatMap((css) =>
        css.split(/(?<=\})/).flatMap((piece) => (HIDES.test(piece) && piece.length < MAX_RULE ? [...piece.matchAll(rule)] : [])),
      );
    const namesPermission = (selector: string): boolean =>
      [...selector.matchAll(/=\s*["']?([^"'\]]+)|\.(?:role|is)-([\w-]+)/g)].some(([, value, suffix]) =>
        sets.some((set) => set.roles.has(value ?? suffix!) || set.catalog.tokens.has(value ?? "")),
      );
    return {
      always: new Set(hiding(PLAIN_RULE).flatMap(([, selectors]) => selectors!.split(",").map((name) => name.trim().slice(1)))),
      byPermission: new Set(hiding(RULE).flatMap(([, selector, name]) => (namesPermission(selector!) ? name! : []))),
    };
  });

/** Longer rules are generated, and would make the patterns slow. */
const MAX_RULE = 2_000;
