import type { Place } from "../../base/place.ts";

/** Moves things with the text around them. One whose own text changed is dropped. */
export function shifted<T extends { place: Place }>(things: T[], before: string, after: string): T[] {
  if (!things.length) return things;
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before.charCodeAt(head) === after.charCodeAt(head)) head++;
  while (tail < shorter && before.charCodeAt(before.length - 1 - tail) === after.charCodeAt(after.length - 1 - tail)) tail++;
  const growth = after.length - before.length;
  return things.flatMap((thing) => {
    const { file, start, end } = thing.place;
    // The character on either side counts too, so that typing on at a token's end drops it.
    if (end < head) return thing;
    return start > before.length - tail ? { ...thing, place: { file, start: start + growth, end: end + growth } } : [];
  });
}
