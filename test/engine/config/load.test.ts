import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fixture, ROOT } from "../../support/fixture.ts";

const configured = (config) => fixture({ "rbac-lens.json": config, "c.json": ["ui:a"] });

/** The error's message, and the text that it marks. */
function fault(config) {
  const { project, workspace } = configured(config);
  return project.error && [project.error.message, workspace.files.slice(project.error.place)];
}

describe("a wrong config names its cause at its place", () => {
  test.each([
    [{ catalogs: "c.json" }, 'Unknown key "catalogs". Did you mean "catalog"?', "catalogs"],
    [{ grammar: { seperator: "." } }, 'Unknown key "seperator". Did you mean "separator"?', "seperator"],
    [{ checks: [{ cal: "can" }] }, 'Unknown key "cal". Did you mean "call"?', "cal"],
    [{ catalog: { form: "c.json" } }, 'Unknown key "form". Did you mean "from"?', "form"],
    [{ catalog: ["c.json", { from: "c.json", reed: "keys" }] }, 'Unknown key "reed". Did you mean "read"?', "reed"],
    [{ sets: { a: { role: "r.json" } } }, 'Unknown key "role". Did you mean "roles"?', "role"],
    [{ rules: { "no-unknown-tokens": "off" } }, 'Unknown key "no-unknown-tokens". Did you mean "no-unknown-token"?', "no-unknown-tokens"],
    [
      { rules: { "rbac-lens/no-unknown-token": "off" } },
      'Unknown key "rbac-lens/no-unknown-token". Did you mean "no-unknown-token"?',
      "rbac-lens/no-unknown-token",
    ],
    [{ generate: { zzz: "a" } }, 'Unknown key "zzz". The keys here are typescript, markdown, json, enumName.', "zzz"],
    ['{ "__proto__": {} }', expect.stringContaining('Unknown key "__proto__".'), "__proto__"],
    [{ constructor: 1 }, expect.stringContaining('Unknown key "constructor".'), "constructor"],
    [{ rules: { toString: "off" } }, expect.stringContaining('Unknown key "toString".'), "toString"],
    [{ preset: "exakt" }, expect.stringContaining('Did you mean "exact"?'), "exakt"],
    [{ rules: { "no-unused-token": "warning" } }, expect.stringContaining('expected "error" or "warn" or "off".'), "warning"],
    [{ include: "src" }, 'Wrong value for "include": expected list.', "src"],
    [{ catalog: 1 }, 'Wrong value for "catalog": expected string or object or list.', "1"],
    [{ catalog: null }, 'Wrong value for "catalog": expected string or object or list.', "null"],
    [{ catalog: "" }, '"catalog" must not be empty.', ""],
    [{ catalog: { read: "keys" } }, 'The key "from" is missing.', "{"],
    [{ grammar: [] }, 'Wrong value for "grammar": expected object.', "["],
    [{ rules: [] }, 'Wrong value for "rules": expected object.', "["],
    [{ sets: [{ catalog: "c.json" }] }, 'Wrong value for "sets": expected object.', "["],
    [{ checks: ["can"] }, 'Wrong value for "checks": expected object.', "can"],
    [{ grammar: { maxDepth: 0 } }, '"maxDepth" must be at least 1.', "0"],
    [{ grammar: { separator: "*" } }, 'A separator cannot hold "!" or "*".', "*"],
    [{ grammar: { segmentPattern: "(" } }, expect.stringContaining("Invalid regular expression"), "("],
    [{ grammar: { segmentPattern: "(" }, sets: { a: {} } }, expect.stringContaining("Invalid regular expression"), "("],
    [{ checks: [{ token: "0" }] }, 'A check needs exactly one of "call", "element", "directive", "property", "object", "flag".', "{"],
    [{ checks: [{ call: "a", element: "A" }] }, expect.stringContaining("exactly one"), "{"],
    [{ checks: [{ element: "Can" }] }, expect.stringContaining('needs "token" or "role"'), "{"],
    [{ checks: [{ call: "can", token: "scope" }] }, expect.stringContaining('such as "0" or "0.scope"'), "{"],
    [{ catalog: "c.json", sets: { a: {} } }, 'With "sets", "catalog" belongs inside one of them.', "c.json"],
    [{ sets: {} }, '"sets" needs at least one set.', "{"],
    [{ include: ["../lib/**"] }, expect.stringContaining("in or beneath its own folder"), "../lib/**"],
    [{ catalog: "gone.json#a" }, 'The file "gone.json" does not exist.', "gone.json#a"],
    ['{ "catalog": "c.json", "catalog": "d.json" }', 'The key "catalog" stands twice.', "catalog"],
    ['{ "sets": { "__proto__": { "catalog": 1 } } }', expect.stringContaining('Wrong value for "catalog"'), "1"],
    ['{ "sets": { "constructor": { "catalogs": "c.json" } } }', expect.stringContaining('Unknown key "catalogs"'), "catalogs"],
    ["[]", expect.stringContaining("must be an object"), "[]"],
    ["", "This file is empty.", ""],
    ['{ "catalog": }', "Invalid JSON: value expected.", "}"],
  ])("%j", (config, message, marked) => expect(fault(config)).toEqual([message, marked]));

  test("whatever the JSON is, it loads or is refused inside the file", () => {
    const words = fc.constantFrom(
      ..."catalog roles preset grammar checks call element token from sets include exclude rules extraTokens roleExpressions".split(" "),
      ..."separator segmentPattern namespaces __proto__ constructor c.json tree 0 * ! ** . / [ ( {a, \\ #".split(" "),
    );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        words,
        fc.array(words),
        fc.array(tie("value"), { maxLength: 2 }),
        fc.dictionary(words, tie("value"), { maxKeys: 2 }),
        fc.boolean(),
      ),
    }));
    fc.assert(
      fc.property(fc.dictionary(words, value, { maxKeys: 2 }), (config) => {
        const app = fixture({ "rbac-lens.json": config, "c.json": ["ui:a"], "a.ts": 'hasAccess("ui:a")' });
        for (const { place } of app.findings()) expect(place.end).toBeLessThanOrEqual(app.workspace.files.text(place.file).length);
      }),
      { numRuns: 1000 },
    );
  });
});

test("comments, trailing commas and $schema are fine", () => {
  expect(fault('// Ours.\n{ "$schema": "x", /* why */ "catalog": "c.json", "include": ["src",], }')).toBeUndefined();
});

test("the presets fill in the grammar, and `grammar` changes single settings", () => {
  const grammarOf = (config) => configured(config).project.sets[0].grammar;
  const tree = { separator: ":", parents: true, deny: "narrowest", wildcard: "segment", rootWildcard: false, deepWildcard: false };
  expect(grammarOf({})).toMatchObject({ ...tree, maxDepth: 6 });
  expect(grammarOf({ preset: "exact" })).toEqual({ ...tree, parents: false, deny: "off", wildcard: "off" });
  expect(grammarOf({ grammar: { separator: "." } })).toMatchObject({ ...tree, separator: "." });
});

test("there is one set, named default, unless `sets` names others, which take the preset beside them", () => {
  const setsOf = (config) => configured(config).project.sets.map(({ name, config }) => `${name} ${config.preset}`);
  expect(setsOf({})).toEqual(["default tree"]);
  expect(setsOf('{ "preset": "exact", "sets": { "__proto__": {}, "b": { "preset": "tree" } } }')).toEqual(["__proto__ exact", "b tree"]);
});

test("paths are relative to the config, with either slash", () => {
  const { workspace } = fixture({
    "web/rbac-lens.json": { catalog: ["../shared/a.json", ".\\b\\b.json"] },
    "shared/a.json": ["ui:a"],
    "web/b/b.json": ["ui:b"],
  });
  expect([...workspace.projectFor(`${ROOT}/web/src/x.ts`).sets[0].catalog.tokens.keys()]).toEqual(["ui:a", "ui:b"]);
});

test("while the config is broken its last good version serves, and the error is known", () => {
  const app = fixture({ catalog: ["ui:a"], "a.ts": 'hasAccess("ui:a")' });
  expect(app.findings()).toEqual([]);
  app.write("rbac-lens.json", "{");
  expect([app.tokens(), app.findings().map(({ rule }) => rule)]).toEqual([["ui:a"], ["valid-config"]]);
  app.write("rbac-lens.json", { catalog: "catalog.json", preset: "exact" });
  expect([app.tokens(), app.project.error]).toEqual([[], undefined]);
});
