import { expect, test } from "vitest";
import { cursorContext } from "../../../engine/features/editor/cursor.ts";
import { openWorkspace } from "../../../engine/api/workspace.ts";

const { languages } = openWorkspace().modules;

function contextIn(marked) {
  const text = marked.replace("$0", "");
  const context = cursorContext("/roles.yaml", text, marked.indexOf("$0"), languages);
  return (
    context && [
      context.path.map((step) => (typeof step === "number" ? "-" : step)).join(" "),
      text.slice(context.start, context.end),
      context.missingQuote,
    ]
  );
}

test.each([
  ["roles:\n  a:\n    - ui:$0", "roles a -", "ui:", ""],
  ["a:\r\n- ui:x\r\n\r\n# b:\r\n- ui:b$0il # why", "a -", "ui:bil", ""],
  ["a:\n  - $0\nb: []", "a -", "", ""],
  ['a:\n  extends: [x]\n  grants:\n    - "!ui$0', "a grants -", "!ui", '"'],
  ["a:\n  grants: [ui:x, 'ui:$0y']", "a grants -", "ui:y", ""],
  ["a: [\n  ui:x,\n  $0\n]", "a -", "", ""],
  ["a: { extends: [v$0] }", "a extends -", "v", ""],
  ["a:\n  extends: v$0", "a extends", "v", ""],
  ["- role: a\n  token: ui$0", "- token", "ui", ""],
  ['"global:owner":\n  - ui$0', "global:owner -", "ui", ""],
])("%j", (text, ...expected) => expect(contextIn(text)).toEqual(expected));

test.each(["a:\n  - ui # $0", 'a:\n  - "ui"$0', "a:\n  - ui\n$0", "a:\n  - ui\nlea$0"])("%j is in no value", (text) => {
  expect(contextIn(text)).toBeUndefined();
});
