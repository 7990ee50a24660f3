import { digestOf } from "./plain-data.ts";

/**
 * Cuts a list into runs of about `size` items. The names decide where, so one item more or less leaves nearly all runs as they were.
 * Items of one name stay together.
 */
export function batchesOf<T>(items: T[], size: number, nameOf: (item: T) => string): T[][] {
  const batches: T[][] = [];
  for (const item of items) {
    const last = batches.at(-1) ?? [];
    const mayEnd = last.length >= size / 2 && nameOf(last.at(-1)!) !== nameOf(item);
    const ends = mayEnd && (last.length >= size * 2 || Buffer.from(digestOf(nameOf(item)), "base64url").readUInt16LE() % size < 2);
    if (ends || !last.length) batches.push([item]);
    else last.push(item);
  }
  return batches;
}
