import type { Edit, Place } from "../../base/place.ts";
import type { Files } from "../../files/files.ts";
import { isCode } from "../../files/paths.ts";

export const isName = (text: string): boolean => /^[\p{L}_$][\p{L}\d_$]*$/u.test(text);

/** The edit that gives a member, a key or a string in some code another name. */
export function respelled(place: Place, name: string, text: string): Edit {
  const before = text.slice(Math.max(0, place.start - 200), place.start);
  if (/["'`]$/.test(before)) return { ...place, text: name };
  const dot = /(\?)?\.\s*$/.exec(before);
  if (dot && isName(name)) return { ...place, text: name };
  const quoted = JSON.stringify(name);
  if (dot) return { ...place, start: place.start - (dot[1] ? 0 : dot[0].length), text: `[${quoted}]` };
  const key = isName(name) ? name : quoted;
  // In `const { edit } = can`, the variable keeps its name.
  const isShorthand = /[\w$]/.test(text[place.start] ?? "") && !/^\s*\??\s*[:(]/.test(text.slice(place.end, place.end + 200));
  return { ...place, text: isShorthand && place.end > place.start ? `${key}: ${text.slice(place.start, place.end)}` : key };
}

/** For a token whose segments are written apart, as in `can.post.edit` and `{ post: ["edit"] }`. The last takes all that is left of the name. */
export function segmentEdits(segments: Place[], from: string, to: string, separator: string, text: string): Edit[] | undefined {
  const split = (token: string): string[] => {
    const parts = token.split(separator);
    return [...parts.slice(0, segments.length - 1), parts.slice(segments.length - 1).join(separator)];
  };
  const [before, after] = [split(from), split(to)];
  const changed = segments.flatMap((place, index) => (before[index] === after[index] ? [] : { place, index }));
  if (after.includes("") || changed.some(({ place, index }) => text.slice(place.start, place.end) !== before[index])) return undefined;
  return changed.map(({ place, index }) => respelled(place, after[index]!, text));
}

/** For a definition's two halves, which may stand in two files. Only a string or a key is respelled: a class's name is the language's to rename. */
export function halfEdits(halves: Place[], from: string, to: string, separator: string, files: Files): Edit[] {
  const split = (token: string): string[] => [token.split(separator, 1)[0]!, token.slice(token.indexOf(separator) + separator.length)];
  const [before, after] = [split(from), split(to)];
  return halves.flatMap((place, index) => {
    const text = files.text(place.file);
    if (before[index] === after[index] || files.slice(place) !== before[index]) return [];
    if (!isCode(place.file)) return { ...place, text: after[index]! };
    return /["'`]/.test(text[place.start - 1] ?? "") || /^\s*:/.test(text.slice(place.end, place.end + 200))
      ? respelled(place, after[index]!, text)
      : [];
  });
}
