// Places, edits, errors and wording.
export { applyEdits, editsByFile } from "../base/edits.ts";
export { append, groupBy, once, remember } from "../base/memo.ts";
export { didYouMean } from "../base/nearest.ts";
export { compareText, comparePlaces, type Edit, holds, InputError, type Place, startOf } from "../base/place.ts";
export { counted, quote, someOf } from "../base/wording.ts";
