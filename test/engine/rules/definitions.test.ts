import { describe, expect, test } from "vitest";
import { fixture } from "../../support/fixture.ts";

/** Each finding's marked text and message. */
const found = (rule, description) => {
  const app = fixture(description);
  return app.findings(rule).map(({ place, message }) => [app.workspace.files.slice(place), message]);
};

describe("valid-catalog", () => {
  test.each([
    ['"ui:a": "A", "ui:a": "B"', "ui:a", 'The token "ui:a" is listed twice. Remove one.'],
    ['"ui:a": "A", "ui::b": "B"', "ui::b", 'Malformed token "ui::b": it has an empty segment.'],
    ['"ui:a": "A", "ui:*": "B"', "ui:*", 'Malformed token "ui:*": only a grant can hold "*".'],
    ['"ui:a": 1', "1", 'The entry of "ui:a" must be a description or an object.'],
    ['"ui:a": { "descripton": "A" }', "descripton", 'Unknown key "descripton". Did you mean "description"?'],
    ['"ui:a": { "aliases": ["ui:b"] }, "ui:b": "B"', "ui:b", 'The alias "ui:b" is also a token.'],
    ['"ui:a": { "aliases": ["ui:c"] }, "ui:b": { "aliases": ["ui:c"] }', "ui:c", 'The alias "ui:c" already stands for "ui:a".'],
    ['"ui:a": { "aliases": ["ui: c"] }', "ui: c", 'Malformed alias "ui: c": it holds a space.'],
  ])("%s", (entries, ...expected) => {
    expect(found("valid-catalog", { catalog: [], "catalog.json": `{ "tokens": { ${entries} } }` })).toEqual([expected]);
  });

  test("a token in two sources is listed twice", () => {
    const app = fixture({ config: { catalog: ["a.json", "b.json"] }, "a.json": ["ui:a"], "b.json": ["ui:a"] });
    expect(app.findings("valid-catalog").map(({ place }) => app.label(place))).toEqual(["b.json:2"]);
  });
});

describe("valid-roles", () => {
  const catalog = { "ui:billing": { aliases: ["ui:bills"] }, "ui:billing:refund": "" };

  test.each([
    [{ a: ["ui:biling"] }, "ui:biling", 'The grant "ui:biling" covers no token of the catalog. Did you mean "ui:billing"?'],
    [{ a: ["ui", "!ui:biling"] }, "!ui:biling", 'The grant "!ui:biling" covers no token of the catalog. Did you mean "!ui:billing"?'],
    [{ a: ["ui:billing:refund:*"] }, "ui:billing:refund:*", expect.stringContaining("covers no token")],
    [{ a: ["!ui:bills"] }, "!ui:bills", '"ui:bills" is an alias, which a running app does not know. Use "!ui:billing".'],
    [{ a: ["! ui"] }, "! ui", 'Malformed grant "! ui": stray space or "!".'],
    [{ a: ["*"] }, "*", 'Malformed grant "*": needs rootWildcard.'],
    [{ a: ["ui:**"] }, "ui:**", 'Malformed grant "ui:**": needs deepWildcard.'],
    [{ a: { extends: ["viewr"] }, viewer: [] }, "viewr", 'Unknown role "viewr". Did you mean "viewer"?'],
    [{ a: { extends: ["b"] }, b: { extends: ["a"] } }, "a", "These roles extend each other in a circle: a → b → a."],
    [{ a: { extends: ["a"] } }, "a", "These roles extend each other in a circle: a → a."],
    [{ a: { grant: ["ui"] } }, "grant", 'Unknown key "grant" in a role. Did you mean "grants"?'],
  ])("%j", (roles, ...expected) => expect(found("valid-roles", { catalog, roles })).toEqual([expected]));

  test("a role that is defined twice", () => {
    expect(found("valid-roles", { catalog, roles: {}, "roles.json": '{ "a": [], "a": [] }' })).toEqual([
      ["a", 'The role "a" is defined twice. Remove one.'],
    ]);
  });

  test("a namespace, a wildcard and an extra token are fine, and so is any grant without a catalog", () => {
    expect(found("valid-roles", { catalog, config: { extraTokens: ["api:x"] }, roles: { a: ["ui", "ui:*:refund", "api:x"] } })).toEqual([]);
    expect(found("valid-roles", { roles: { a: ["any:thing"] } })).toEqual([]);
  });

  test("a malformed deny never widens access, in its role or in an heir", () => {
    const [set] = fixture({ catalog, roles: { a: ["ui", "!ui::billing"], b: { extends: ["a"] } } }).project.sets;
    expect([...set.roles.values()].map((role) => set.holding(role, "ui:billing").access)).toEqual(["depends", "depends"]);
  });
});

describe("extends", () => {
  const grantsOf = (roles) =>
    fixture({ roles })
      .project.sets[0].roles.get("heir")
      .grants.map(({ text }) => text);

  test.each([
    [
      "pools through every generation",
      { a: ["ui:a"], b: { extends: ["a"], grants: ["ui:b"] }, heir: { extends: ["a", "b"] } },
      ["ui:a", "ui:b"],
    ],
    ["an own allow replaces an inherited deny", { a: ["ui", "!ui:a"], heir: { extends: ["a"], grants: ["ui:a"] } }, ["ui", "ui:a"]],
    ["an own deny replaces an inherited allow", { a: ["ui:a"], heir: { extends: ["a"], grants: ["!ui:a"] } }, ["!ui:a"]],
    ["a wider allow replaces nothing", { a: ["!ui:a"], heir: { extends: ["a"], grants: ["ui"] } }, ["!ui:a", "ui"]],
    ["parents that disagree are pooled", { a: ["ui:a"], b: ["!ui:a"], heir: { extends: ["a", "b"] } }, ["ui:a", "!ui:a"]],
    ["a parent may come later, under any name", { heir: { extends: ["constructor"] }, constructor: ["ui:a"] }, ["ui:a"]],
  ])("%s", (_, roles, grants) => expect(grantsOf(roles)).toEqual(grants));
});

describe("token-naming", () => {
  test.each([
    ["ui:Billing", {}, 'The segment "Billing" of "ui:Billing" must be lowercase kebab-case.'],
    ["ui:a_b", {}, 'The segment "a_b" of "ui:a_b" must be lowercase kebab-case.'],
    ["billing", {}, 'The token "billing" needs a namespace and a resource, as in "ui:billing".'],
    ["a:b:c:d:e:f:g", {}, 'The token "a:b:c:d:e:f:g" has 7 segments. The most is 6.'],
    ["api:a", { namespaces: ["ui", "app"] }, 'Unknown namespace in the token "api:a". The namespaces are "ui", "app".'],
    ["ui.a1", { separator: ".", segmentPattern: "ui|[a-z]" }, 'The segment "a1" of "ui.a1" must match /ui|[a-z]/.'],
  ])("%s", (token, grammar, message) =>
    expect(found("token-naming", { catalog: [token], config: { grammar } })).toEqual([[token, message]]),
  );

  test("takes digits and dashes, old names, and anything under `exact`", () => {
    expect(
      found("token-naming", { catalog: { "ui:2fa:set-up:d:e:f": { aliases: ["ui:setUp"] } }, config: { extraTokens: ["Other"] } }),
    ).toEqual([]);
    expect(found("token-naming", { catalog: ["Edit posts"], config: { preset: "exact" } })).toEqual([]);
  });

  test("a pattern may use Unicode classes", () => {
    expect(found("token-naming", { catalog: ["ui:größe"], config: { grammar: { segmentPattern: "\\p{Ll}+" } } })).toEqual([]);
  });
});

describe("require-description", () => {
  const catalog = { "ui:a": "A.", "ui:b": " ", "ui:c": {} };
  const marked = (description) => fixture(description).marked("require-description");

  test("marks the entries of a data file", () => expect(marked({ catalog })).toEqual(["ui:b", "ui:c"]));
  test("leaves code alone", () => expect(marked({ config: { catalog: "c.ts" }, "c.ts": 'export default ["ui:a"];' })).toEqual([]));

  test("is off outside `tree`, unless it is asked for", () => {
    expect(marked({ catalog, config: { preset: "exact" } })).toEqual([]);
    expect(marked({ catalog, config: { preset: "exact", rules: { "require-description": "error" } } })).toEqual(["ui:b", "ui:c"]);
  });
});
