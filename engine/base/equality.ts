export { isDeepStrictEqual as sameData } from "node:util";

/** Whether two lists or sets have the very same items in the same order. */
export function sameItems<T>(a: Iterable<T>, b: Iterable<T>): boolean {
  if (a === b) return true;
  const [first, second] = [[...a], [...b]];
  return first.length === second.length && first.every((item, index) => item === second[index]);
}
