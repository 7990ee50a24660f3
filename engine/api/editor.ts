// Hovers, lenses, references, rename and quick fixes.
export { controlLensesIn } from "../features/editor/calls.ts";
export { catalogChildren } from "../features/editor/catalog-tree.ts";
export { elementHover } from "../features/editor/element-hover.ts";
export { dimmedRanges, dimmingFor } from "../features/editor/dimming.ts";
export { type Hint, tagHint, tokenHints } from "../features/editor/hints.ts";
export { entryHover } from "../features/editor/entry-hover.ts";
export { type Lens, lensesIn } from "../features/editor/lenses.ts";
export { matcherHover } from "../features/editor/matcher-hover.ts";
export { type Mention, mentionsAt } from "../features/editor/mentions.ts";
export { quickFixes } from "../features/editor/quick-fixes.ts";
export { definitionsOf, distinct, referencesIn, referencesTo, setsSharing, symbolsIn } from "../features/editor/references.ts";
export { Refusal } from "../features/editor/rename-proof.ts";
export { renamable, renameToken } from "../features/editor/rename.ts";
export { routeLensesIn } from "../features/editor/route-lenses.ts";
export { shifted } from "../features/editor/shift.ts";
export { mentionHover, tokenHover } from "../features/editor/token-hover.ts";
