import type { Files } from "../files/files.ts";
import type { Finding } from "./finding.ts";

export const IGNORE_WORD = "rbac-lens-ignore";

const COMMENT = new RegExp(String.raw`(?://|/\*|<!--|#|^\s*\*)\s*${IGNORE_WORD}\s+([\w/, -]+)`);

/** Whether a comment on the line before the finding, or before its check, names its rule. */
export function isIgnored({ rule, place, siteStart }: Finding, files: Files): boolean {
  if (!files.text(place.file).includes(IGNORE_WORD)) return false;
  const lines = files.lines(place.file);
  return [place.start, siteStart ?? place.start].some((offset) => {
    const ids = COMMENT.exec(lines.line(lines.position(offset).line - 1))?.[1]?.split(/[\s,]+/) ?? [];
    return ids.some((id) => id.replace(/^rbac-lens\/|--+$/g, "") === rule);
  });
}
