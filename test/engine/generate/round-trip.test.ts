import fc from "fast-check";
import ts from "typescript";
import { expect, test } from "vitest";
import { jsonFile } from "../../../engine/features/generate/json.ts";
import { markdownFile } from "../../../engine/features/generate/markdown.ts";
import { memberNames } from "../../../engine/features/generate/names.ts";
import { typescriptFile } from "../../../engine/features/generate/typescript.ts";
import { vocabularyOf } from "../../../engine/features/generate/vocabulary.ts";
import { fixture } from "../../support/fixture.ts";
import { folderWith } from "../../support/on-disk.ts";

const SEGMENTS = [
  "ui",
  "a",
  "b",
  "a-b",
  "a_b",
  "aB",
  "A",
  "2fa",
  "__proto__",
  "constructor",
  "é",
  "日本",
  "x|y",
  "`",
  "-",
  '"',
  "\\",
  "<b>",
  "😀",
];
const PIECES = [
  "*/",
  "/*",
  "|",
  "\\|",
  "</script>",
  "<br>",
  "**bold**",
  "_a_",
  "`",
  "[a](b)",
  "\n",
  " ",
  "\\",
  "&amp;",
  "@deprecated",
  "# ",
  "1. ",
  "Hi",
  "<!--",
];
const token = fc.array(fc.constantFrom(...SEGMENTS), { minLength: 1, maxLength: 3 }).map((segments) => segments.join(":"));
const prose = fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((pieces) => `Says ${pieces.join("")}`.trim());
const entry = fc.record({ description: prose, deprecated: fc.oneof(fc.constant(true), prose) }, { requiredKeys: [] });

/** Some of the names become aliases of the name before. */
const catalogs = fc
  .uniqueArray(fc.tuple(token, entry, fc.nat(4)), { minLength: 1, maxLength: 12, selector: ([name]) => name })
  .map((rows) => {
    const entries = [];
    for (const [name, fields, dice] of rows) {
      if (dice === 0 && entries.length) entries.at(-1)[1].aliases.push(name);
      else entries.push([name, { ...fields, aliases: [] }]);
    }
    return Object.fromEntries(entries);
  });

function read(description) {
  const { project } = fixture(description);
  expect(project.error).toBeUndefined();
  expect(project.sets[0].catalog.problems).toEqual([]);
  return vocabularyOf(project.sets[0]);
}
const readBack = (source, text) => read({ config: { catalog: source }, [source.split("#")[0]]: text });
const names = ({ tokens }) => tokens.map((row) => row.token);

test.each([
  ["Markdown", "out.md", markdownFile],
  ["JSON", "out.json", jsonFile],
])("%s gives back every token, description, alias and deprecation", (_, file, write) => {
  fc.assert(
    fc.property(catalogs, (catalog) => {
      const vocabulary = read({ catalog });
      expect(names(vocabulary)).toEqual(Object.keys(catalog).sort());
      expect(readBack(file, write([vocabulary])).tokens).toEqual(vocabulary.tokens);
    }),
    { numRuns: 300 },
  );
});

test.each(["UIResources", "Token"])("%s gives back every token", (name) => {
  fc.assert(
    fc.property(catalogs, (catalog) => {
      const vocabulary = read({ catalog });
      expect(names(readBack(`out.ts#${name}`, typescriptFile([vocabulary], "UIResources")))).toEqual(names(vocabulary));
    }),
    { numRuns: 300 },
  );
});

test("the order of a catalog changes no output", () => {
  const outputs = (catalog) => [typescriptFile, markdownFile, jsonFile].map((write) => write([read({ catalog })], "UIResources"));
  fc.assert(
    fc.property(
      catalogs,
      (catalog) => void expect(outputs(Object.fromEntries(Object.entries(catalog).reverse()))).toEqual(outputs(catalog)),
    ),
  );
});

test("the TypeScript passes strict tsc, whatever the names are", () => {
  const roles = Object.fromEntries(["__proto__", "team lead", "1"].map((name) => [name, { description: "*/ @x", grants: ["ui"] }]));
  const sets = fc.sample(catalogs, 40).map((catalog) => read({ catalog, roles, config: { grammar: { deny: "always" } } }));
  const files = {
    ...Object.fromEntries(sets.map((set, index) => [`${index}.ts`, typescriptFile([set], index % 2 ? "UIResources" : "Token")])),
    "sets.ts": typescriptFile(
      ["a-b", "a_b", "2", "-"].map((name, index) => ({ ...sets[index], name })),
      "UIResources",
    ),
    "empty.ts": typescriptFile([{ ...sets[0], tokens: [], roles: [] }], "UIResources"),
  };
  const { root } = folderWith(files);
  const options = { strict: true, isolatedModules: true, noEmit: true, types: [], lib: ["lib.es5.d.ts"], skipLibCheck: true };
  const program = ts.createProgram(
    Object.keys(files).map((name) => `${root}/${name}`),
    options,
  );
  expect(ts.getPreEmitDiagnostics(program).map(({ file, messageText }) => [messageText, file?.text])).toEqual([]);
});

test("names that would collide are all spelled out, so old code stops compiling", () => {
  const catalog = ["ui:dashboard:checklist", "ui:2fa", "ui:a-b", "ui:a:b", "api:keys"];
  expect(Object.fromEntries(memberNames(read({ catalog })))).toEqual({
    "ui:dashboard:checklist": "DashboardChecklist",
    "ui:2fa": "_2fa",
    "ui:a-b": "Ui_AB",
    "ui:a:b": "Ui_A_B",
    "api:keys": "ApiKeys",
  });
});
