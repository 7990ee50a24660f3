// The files that are generated from a catalog.
export { codeSpan, plainText } from "../features/generate/markdown.ts";
export { outputsOf } from "../features/generate/outputs.ts";
export { replaceableText } from "../features/generate/overwrite.ts";
export { blockingFaults } from "../features/generate/vocabulary.ts";
