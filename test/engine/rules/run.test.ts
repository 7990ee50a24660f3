import { describe, expect, test } from "vitest";
import { fixture } from "../../support/fixture.ts";

const catalog = ["ui:a"];

describe("the ignore comment", () => {
  const marked = (code, name = "a.tsx") => fixture({ catalog, [name]: code }).marked("no-unknown-token");

  test.each([
    '// rbac-lens-ignore no-unknown-token\nhasAccess("x");\nhasAccess("y");',
    '  //rbac-lens-ignore no-unknown-token -- from a plugin\r\nhasAccess("x");\r\nhasAccess("y");',
    '/* rbac-lens-ignore no-dynamic-token, rbac-lens/no-unknown-token */\nhasAccess("x");\nhasAccess("y");',
    '<p>\n{/* rbac-lens-ignore no-unknown-token */}\n<AccessGate\n resource="x" />\n<AccessGate resource="y" /></p>',
    'useHasAccess([\n// rbac-lens-ignore no-unknown-token\n"x",\n"y"]);',
    '// rbac-lens-ignore no-unknown-token\n// eslint-disable-next-line\nhasAccess("y");',
    '// rbac-lens-ignore no-unknown-token\n\nhasAccess("y");',
    'hasAccess("y"); // rbac-lens-ignore no-unknown-token',
    '// rbac-lens-ignore\nhasAccess("y");',
    '// rbac-lens-ignore no-unknown-role\nhasAccess("y");',
    '// rbac-lens-ignore no-unknown-role -- but not no-unknown-token\nhasAccess("y");',
    'log("rbac-lens-ignore no-unknown-token");\nhasAccess("y");',
  ])("silences only the line after it, for the rule that it names: %j", (code) => expect(marked(code)).toEqual(["y"]));

  test("works in a Vue template", () => {
    const code = `<template>\n<!-- rbac-lens-ignore no-unknown-token-->\n<p v-if="hasAccess('x')" />\n<p v-if="hasAccess('y')" />\n</template>`;
    expect(marked(code, "a.vue")).toEqual(["y"]);
  });

  test("works in a catalog", () => {
    expect(fixture({ catalog, "catalog.json": '{\n// rbac-lens-ignore no-unused-token\n"ui:a": "A",\n"ui:b": "B" }' }).marked()).toEqual([
      "ui:b",
    ]);
  });

  test("cannot hide a file that does not parse", () => {
    expect(fixture({ "a.ts": "// rbac-lens-ignore parse-error\nhasAccess(]" }).findings()).toMatchObject([{ rule: "parse-error" }]);
  });
});

test("`rules` changes severities and turns rules off", () => {
  const rated = (rules) =>
    fixture({ catalog, config: { rules }, "a.ts": 'hasAccess("ui:b")' })
      .findings()
      .map(({ rule, severity }) => `${rule} ${severity}`);
  expect(rated({})).toEqual(["no-unknown-token error", "no-unused-token warn"]);
  expect(rated({ "no-unknown-token": "off", "no-unused-token": "error" })).toEqual(["no-unused-token error"]);
});

test("a source file that does not parse is named, and the rest are checked", () => {
  const app = fixture({ catalog, "a.ts": 'hasAccess("ui:a");\nconst = 1;', "b.ts": 'hasAccess("ui:b")' });
  expect(app.findings().map(({ rule, place }) => `${rule} ${app.label(place)}`)).toEqual(["parse-error a.ts:2", "no-unknown-token b.ts:1"]);
});

test.each(["{", "", '{ "tokens": 1 }'])("the broken catalog %j is one finding, and no flood", (text) => {
  const app = fixture({ catalog, "catalog.json": text, "a.ts": 'hasAccess("ui:a"); hasAccess("ui:b")' });
  expect(app.findings().map(({ rule, place }) => `${rule} ${app.label(place)}`)).toEqual(["valid-config catalog.json:1"]);
});
