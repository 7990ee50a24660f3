import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { valueOfYaml } from "../../../engine/policy/definitions/yaml.ts";
import { plain } from "../../support/plain-value.ts";
import "../../support/seed.ts";

const read = (text) => plain(valueOfYaml("/roles.yaml", text));

test("places are inside the quotes, whatever the line ends", () => {
  const text = "---\r\n# Roles\r\n'ui:a': [ui:b, \"!ui:c\"] # why\r\n";
  const [entry] = valueOfYaml("/roles.yaml", text).entries();
  const places = [entry.at, ...entry.value().items.map((item) => item.value.at)];
  expect(places.map(({ start, end }) => text.slice(start, end))).toEqual(["ui:a", "ui:b", "!ui:c"]);
});

test("anchors, merges, odd keys and block text", () => {
  expect(read("a: &a {x: [1], y: 2}\nb:\n  <<: *a\n  y: 3\n1.0: no\nc:\nd: |\n  !ui\n---\n")).toEqual({
    a: { x: [1], y: 2 },
    b: { x: [1], y: 3 },
    "1.0": "no",
    c: null,
    d: "!ui\n",
  });
});

const bomb = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join("\n");

test.each([
  ["support:\n  - ui:a\n  - !ui:a:b", 'YAML reads !ui:a:b as a tag. Put it in quotes: "!ui:a:b".'],
  ["admin: [*]", 'Put it in quotes: "*"'],
  ["admin:\n  - *:view", 'Put it in quotes: "*:view"'],
  ["a: &a [*a]", "no anchor before it"],
  ["a:\n\t- b", "Invalid YAML: tabs"],
  ["a: 1\n---\nb: 2", "several YAML documents"],
  ["# nothing", "empty"],
  ["[a]: 1", "must be text"],
  [`a0: &a0 [x]\n${bomb}`, "1,000,000 values"],
  ["[".repeat(100_000), "100 levels"],
  ["- ".repeat(100_000), "100 levels"],
])("names the cause %#", (text, cause) => expect(() => read(text)).toThrow(cause));

test("reads back whatever the yaml package writes", () => {
  fc.assert(
    fc.property(
      fc.dictionary(
        fc.string().filter((key) => key !== "<<"),
        fc.oneof(fc.string(), fc.array(fc.string())),
        { noNullPrototype: true },
      ),
      (data) => {
        expect(read(stringify(data))).toEqual(data);
      },
    ),
    { numRuns: 500 },
  );
});
