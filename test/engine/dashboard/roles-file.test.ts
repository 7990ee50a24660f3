import fc from "fast-check";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { editRolesFile, newRolesFile } from "../../../engine/features/dashboard/roles-file.ts";

test.each([
  [`{ "r": ["a", "b"] }`, ["b", "c"], `{ "r": ["b", "c"] }`],
  [`{ "r": ["a"] }`, ["a", "c"], `{ "r": ["a", "c"] }`],
  [`{ "r": { "permissions": ["a"] } }`, ["c"], `{ "r": { "permissions": ["c"] } }`],
  [`{ "r": [] }`, ["a", "c"], `{ "r": ["a", "c"] }`],
  [`{ "roles": { "r": { "extends": ["q"] } } }`, ["a"], `{ "roles": { "r": { "extends": ["q"], "grants": ["a"] } } }`],
  [`{ "r": [\r\n\t"a",\r\n\t"b"\r\n] }`, ["a", "c"], `{ "r": [\r\n\t"a",\r\n\t"c"\r\n] }`],
  [`{ "r": [\n  "a", // why, then\n  "b" // last\n] }`, ["a", "b", "c"], `{ "r": [\n  "a", // why, then\n  "b", // last\n  "c"\n] }`],
  [`{ "r": [\n  "a", // why\n  "b"\n] }`, ["a"], `{ "r": [\n  "a" // why\n] }`],
])("%j with %j", (text, grants, result) => {
  expect(editRolesFile(text, [{ name: "r", grants }])).toBe(result);
});

test("any layout stays valid and keeps its comments", () => {
  const gap = fc.constantFrom("", " ", "\n  ", " // note, one\n", "/* note, two */");
  const items = fc.uniqueArray(fc.tuple(fc.constantFrom("a", "b", "c"), gap, gap), { selector: ([item]) => item, minLength: 1 });
  fc.assert(
    fc.property(items, fc.boolean(), gap, fc.subarray(["a", "b", "c", "d"]), (list, comma, tail, grants) => {
      const text = `{ "r": [${list.map(([item, before, after]) => `${before}"${item}"${after}`)}${comma ? "," : ""}${tail}] }`;
      const result = editRolesFile(text, [{ name: "r", grants }]);
      const errors = [];
      expect(parse(result, errors, { allowTrailingComma: true }).r.sort()).toEqual(grants);
      expect(errors).toEqual([]);
      expect(result.match(/note, \w+/g)).toEqual(text.match(/note, \w+/g));
    }),
    { numRuns: 500 },
  );
});

test("rows cannot be edited in place", () => {
  expect(editRolesFile(`[{ "role": "r", "token": "a" }]`, [{ name: "r", grants: [] }])).toBeUndefined();
});

test("a new file keeps descriptions, parents and any name", () => {
  const text = newRolesFile([
    { name: "__proto__", extends: [], grants: ["a"] },
    { name: "lead", description: "Leads.", extends: ["__proto__"], grants: [] },
  ]);
  expect(Object.entries(JSON.parse(text).roles)).toEqual([
    ["__proto__", ["a"]],
    ["lead", { description: "Leads.", extends: ["__proto__"], grants: [] }],
  ]);
});
