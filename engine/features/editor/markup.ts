import type { Place } from "../../base/place.ts";

/** How a hover is written. Whatever comes from the user's files goes through `text`, `strong` or `code`, and so stays text. */
export interface Markup {
  text(text: string): string;
  strong(text: string): string;
  code(text: string): string;
  link(written: string, place: Place): string;
  lines(lines: string[]): string;
}

const MAX_LENGTH = 600;

const oneLine = (text: string): string => (text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text).replace(/\s+/g, " ").trim();

export const PLAIN_TEXT: Markup = {
  text: oneLine,
  strong: oneLine,
  code: oneLine,
  link: (written) => written,
  lines: (lines) => lines.join("\n"),
};

export function markdown(addressOf: (place: Place) => string): Markup {
  // Beside the marks: `$(name)` is an icon in VS Code, and a bare address becomes a link.
  const text = (raw: string): string =>
    oneLine(raw).replace(/[\\`*_[\]<>&|~#@]|(?<=\$)\(|:(?=\/\/)|(?<=www)\.|^[-+=]|(?<=^\d+)[.)]/gi, "\\$&");
  return {
    text,
    strong: (raw) => `**${text(raw) || '""'}**`,
    code(raw) {
      const fence = "`".repeat(Math.max(0, ...(oneLine(raw).match(/`+/g) ?? []).map((run) => run.length)) + 1);
      return fence.length > 1 ? `${fence} ${oneLine(raw)} ${fence}` : `\`${oneLine(raw) || '""'}\``;
    },
    link: (written, place) => `[${written}](${addressOf(place).replace(/[()]/g, (mark) => (mark === "(" ? "%28" : "%29"))})`,
    lines: (lines) => lines.join("  \n"),
  };
}

export const paragraphs = (parts: (string | false | undefined)[]): string => parts.filter(Boolean).join("\n\n");
