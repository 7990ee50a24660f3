import type { Place } from "../../base/place.ts";
import type { Files } from "../../files/files.ts";
import { type Mark, SIGNS } from "../../base/wording.ts";
import { dirname, stemOf } from "../../files/paths.ts";

/** How a hover is written. Whatever comes from the user's files goes through `text`, `strong` or `code`, and so stays text. */
export interface Markup {
  text(text: string): string;
  strong(text: string): string;
  code(text: string): string;
  link(written: string, place: Place): string;
  /** A file and line, as a link. */
  place(place: Place, files: Files): string;
  sign(mark: Mark): string;
  lines(lines: string[]): string;
}

const MAX_LENGTH = 600;

const oneLine = (text: string): string => (text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text).replace(/\s+/g, " ").trim();

/** Many files of one project have such a name, so it takes its folder along. */
const COMMON_NAME = /^(index|route|page|layout|\+.*)$/;

const labelOf = (place: Place, files: Files): string =>
  files.label(place, COMMON_NAME.test(stemOf(place.file)) ? dirname(dirname(place.file)) : undefined);

export const PLAIN_TEXT: Markup = {
  text: oneLine,
  strong: oneLine,
  code: oneLine,
  link: (written) => written,
  place: (place, files) => oneLine(labelOf(place, files)),
  sign: (mark) => SIGNS[mark],
  lines: (lines) => lines.join("\n"),
};

/** `colors` are CSS, for a client that allows a `span`. */
export function markdown(addressOf: (place: Place) => string, colors?: Record<Mark, string>): Markup {
  // Beside the marks: `$(name)` is an icon in VS Code, and a bare address becomes a link.
  const text = (raw: string): string =>
    oneLine(raw).replace(/[\\`*_[\]<>&|~#@]|(?<=\$)\(|:(?=\/\/)|(?<=www)\.|^[-+=]|(?<=^\d+)[.)]/gi, "\\$&");
  const link = (written: string, place: Place): string =>
    `[${written}](${addressOf(place).replace(/[()]/g, (mark) => (mark === "(" ? "%28" : "%29"))})`;
  return {
    text,
    strong: (raw) => `**${text(raw) || '""'}**`,
    code(raw) {
      const fence = "`".repeat(Math.max(0, ...(oneLine(raw).match(/`+/g) ?? []).map((run) => run.length)) + 1);
      return fence.length > 1 ? `${fence} ${oneLine(raw)} ${fence}` : `\`${oneLine(raw) || '""'}\``;
    },
    link,
    place: (place, files) => link(text(labelOf(place, files)), place),
    sign: (mark) => (colors ? `<span style="color:${colors[mark]};">${SIGNS[mark]}</span>` : SIGNS[mark]),
    lines: (lines) => lines.join("  \n"),
  };
}

export const paragraphs = (parts: (string | false | undefined)[]): string => parts.filter(Boolean).join("\n\n");
