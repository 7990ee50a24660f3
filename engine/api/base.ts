// Places, edits, errors and wording.
export { applyEdits, editsByFile } from "../base/edits.ts";
export { append, groupBy, once, remember } from "../base/memo.ts";
export { didYouMean } from "../base/nearest.ts";
export { compareText, comparePlaces, type Edit, holds, InputError, type Place, startOf } from "../base/place.ts";
export { mapWithProgress, onProgress } from "../base/progress.ts";
export { counted, type Mark, quote, SIGNS, someOf } from "../base/wording.ts";
