// Completion. It stands apart so that the thread which answers keystrokes loads little else.
export { type Completions, completionsFor } from "../features/editor/completion.ts";
export { expectedAt, plainlyExpected } from "../features/editor/expected.ts";
export { Typing } from "../features/editor/typing.ts";
export { bareWordAt, mayHaveTokenKeys } from "../features/editor/expected-in-keys.ts";
export { markdown, type Markup, PLAIN_TEXT } from "../features/explain/markup.ts";
