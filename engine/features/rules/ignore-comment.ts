import type { Files } from "../../files/files.ts";
import type { Lines } from "../../files/lines.ts";
import { isTemplate } from "../../files/paths.ts";
import { remember } from "../../base/memo.ts";
import type { Finding } from "./finding.ts";

export const IGNORE_WORD = "rbac-lens-ignore";

const COMMENT = new RegExp(String.raw`(?://|/\*|<!--|#|^\s*\*)\s*${IGNORE_WORD}\s+([\w/, -]+)`);

const OPEN_TAG = /<[a-z](?:[^"'<>]|"[^"]*"|'[^']*')*(?:"[^"]*|'[^']*)?$/iy;

const INLINE_TEMPLATE = /\btemplate\s*:\s*`/;

/** The offsets whose line a comment may stand before. A template's tag can hold no comment, so its start counts too. */
export function ignorableAt({ place, siteStart }: Pick<Finding, "place" | "siteStart">, text: string): number[] {
  const before = isTemplate(place.file) || INLINE_TEMPLATE.test(text) ? text.slice(0, place.start) : "";
  let tag = before.lastIndexOf("<");
  while (tag > 0 && !/[a-z]/i.test(before[tag + 1] ?? "")) tag = before.lastIndexOf("<", tag - 1);
  OPEN_TAG.lastIndex = tag;
  return [place.start, siteStart ?? place.start, ...(tag >= 0 && OPEN_TAG.test(before) ? [tag] : [])];
}

/** A catalog may have thousands of findings, and is searched once. */
const holdsComment = new WeakMap<Lines, boolean>();

/** Whether a comment on the line before the finding, or before its check, names its rule. */
export function isIgnored({ rule, place, siteStart }: Finding, files: Files): boolean {
  const lines = files.lines(place.file);
  if (!remember(holdsComment, lines, () => files.text(place.file).includes(IGNORE_WORD))) return false;
  return ignorableAt({ place, siteStart }, files.text(place.file)).some((offset) => {
    const ids =
      COMMENT.exec(lines.line(lines.position(offset).line - 1))?.[1]
        ?.replace(/--.*/, "")
        .split(/[\s,]+/) ?? [];
    return ids.some((id) => id.replace(/^rbac-lens\//, "") === rule);
  });
}
