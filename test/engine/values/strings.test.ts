import { expect, test } from "vitest";
import { Files } from "../../../engine/files/files.ts";
import { Modules, Reading } from "../../../engine/syntax/modules.ts";
import { valueOfExport } from "../../../engine/eval/bindings.ts";
import { Evaluator } from "../../../engine/eval/evaluator.ts";

function valueOf(expression) {
  const host = { read: () => `export const value = ${expression};`, list: () => new Map(), stamp: () => "" };
  const reading = new Reading(new Modules(new Files(host, false), []));
  const value = valueOfExport(reading.module("/a.ts"), "value", new Evaluator(reading));
  return value.kind === "literal" ? value.value : value.kind;
}

test.each([
  [String.raw`/^\/admin(\/|$)/.test("/admin/users")`, true],
  [String.raw`/^\/admin(\/|$)/.test("/administrator")`, false],
  ['new RegExp(`^/(${["en", "de"].join("|")})/`, "i").test("/DE/a")', true],
  [String.raw`"/de/admin".replace(/^\/(en|de)/, "")`, "/admin"],
  [String.raw`"/de/admin".match(/^\/(\w+)/)?.at(1)`, "de"],
  [String.raw`"/admin".match(/x/)?.[1] ?? "none"`, "none"],
  ['"a".match("(")', "unknown"],
  ['new RegExp("(").test("a")', "unknown"],
  ["/a/.test(somewhere)", "unknown"],
  ['["/a", "/a/b"].sort((a, b) => b.length - a.length).find((prefix) => "/a/b/c".startsWith(prefix))', "/a/b"],
  ['["a", "b"].reverse()[0]', "b"],
])("%s is %s", (expression, expected) => {
  expect(valueOf(expression)).toBe(expected);
});

test("a regular expression that backtracks without end is stopped", () => {
  expect(() => valueOf(`/^(a+)+b/.test("${"a".repeat(60)}")`)).toThrow("over the limit of 250 milliseconds");
});
