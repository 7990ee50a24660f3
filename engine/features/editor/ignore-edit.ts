import { isCode, isMarkdown, isYaml } from "../../files/paths.ts";
import type { Edit } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import type { Finding } from "../rules/finding.ts";
import { IGNORE_WORD, ignorableAt } from "../rules/ignore-comment.ts";
import { isJsx } from "../../syntax/ast.ts";
import { contentOf, firstThatGives } from "./definition-edits.ts";
import { lineEndOf, lineStart } from "./item-edits.ts";
import { nodesAt } from "./items.ts";

type Brackets = [open: string, close: string];

/** How a comment is written on a line of its own before an offset. Undefined where it would become a part of a string or a tag. */
function commentBefore(project: Project, file: string, offset: number): Brackets | undefined {
  const text = project.files.text(file);
  if (isYaml(file)) return ["# ", ""];
  // CSV has no comments, and we do not know those of a file that a pattern reads.
  if (!isCode(file)) return isMarkdown(file) ? ["<!-- ", " -->"] : /\.jsonc?$/i.test(file) ? ["// ", ""] : undefined;
  const region = project.modules.languages.of(file)?.regionAt(text, offset, file) ?? "script";
  if (region !== "script") {
    const isInMarkup = ignorableAt({ place: { file, start: offset, end: offset } }, text).every((start) => start === offset);
    return isInMarkup && region === "markup" ? ["<!-- ", " -->"] : undefined;
  }
  const around = nodesAt(project, file, offset).findLast(({ start }) => start < offset);
  if (around?.type === "JSXText") return text.slice(around.start, offset).trim() ? undefined : ["{/* ", " */}"];
  if (around && isJsx(around)) return ["{/* ", " */}"];
  return /^(Literal|TemplateElement|TemplateLiteral)$/.test(around?.type ?? "") ? undefined : ["// ", ""];
}

/** The comment that silences one finding. */
export function ignoreEdit(finding: Finding, project: Project): Edit[] | undefined {
  const {
    place: { file },
    rule,
    set,
  } = finding;
  const text = project.files.text(file);
  const ways = ignorableAt(finding, text).flatMap((offset): Edit[][] => {
    const start = lineStart(text, offset);
    const above = text.slice(lineStart(text, Math.max(0, start - lineEndOf(text).length)), start);
    const existing = above.indexOf(`${IGNORE_WORD} `);
    const listStart = start - above.length + existing + IGNORE_WORD.length + 1;
    if (existing >= 0) return [[{ file, start: listStart, end: listStart, text: `${rule}, ` }]];
    const indent = /^[ \t]*/.exec(text.slice(start, offset))![0];
    const [open, close] = commentBefore(project, file, start + indent.length) ?? [];
    return open ? [[{ file, start, end: start, text: `${indent}${open}${IGNORE_WORD} ${rule}${close}${lineEndOf(text)}` }]] : [];
  });
  // A comment would cut a Markdown table in two.
  return set && !isCode(file) ? firstThatGives(contentOf(set), ways, set, project) : ways[0];
}
