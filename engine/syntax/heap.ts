import { getHeapStatistics } from "node:v8";
import { mishaps } from "../base/limits.ts";
import { InputError, startOf } from "../base/place.ts";

/** What a word or a mark of source comes to in the tree, the facts and the findings. Measured on files of nothing but checks. */
const BYTES_PER_PIECE = 200;
const ROOM = getHeapStatistics().heap_size_limit * 0.75;
const PIECE = /[\w$]+|\S/g;

const megabytes = (bytes: number): string => Math.ceil(bytes / 2 ** 20).toLocaleString("en-US");

/** Throws when this process could not hold a text's tree. Running out of heap would end it without a word. */
export function refuseBeyondHeap(file: string, text: string): void {
  if (text.length * BYTES_PER_PIECE <= ROOM) return;
  let needed = 0;
  while (PIECE.test(text)) needed += BYTES_PER_PIECE;
  if (needed <= ROOM) return;
  mishaps.count++;
  throw new InputError(
    `This file needs some ${megabytes(needed)} MB of memory, and Node's heap has room for ${megabytes(ROOM)}. Raise --max-old-space-size, or exclude the file.`,
    startOf(file),
  );
}
