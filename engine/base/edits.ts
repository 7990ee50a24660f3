import { groupBy } from "./memo.ts";
import { comparePlaces, type Edit } from "./place.ts";

/** The text with the edits made. An edit that overlaps an earlier one is left out. */
export function applyEdits(text: string, edits: Edit[]): string {
  const pieces: string[] = [];
  let done = 0;
  for (const { start, end, text: inserted } of edits.toSorted(comparePlaces)) {
    if (start < done) continue;
    pieces.push(text.slice(done, start), inserted);
    done = end;
  }
  return pieces.join("") + text.slice(done);
}

export const editsByFile = (edits: Edit[]): Map<string, Edit[]> => groupBy(edits, ({ file }) => file);
