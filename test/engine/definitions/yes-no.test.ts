import { expect, test } from "vitest";
import { fixture } from "../../support/fixture.ts";

const YES = ["x", "X", "[x]", "✓", "✔", "✔️", "✅", "1", "true", "TRUE", "yes", " Yes "];
const NO = ["", "-", "[ ]", "✗", "❌", "0", "false", "FALSE", "no", "No"];

/** Each role's grants, or the first fault. A role with a fault must hold nothing for sure. */
function rolesOf(source, data, config = {}) {
  const from = typeof data === "string" ? "roles.yaml" : "grants.json";
  const [set] = fixture({ config: { roles: { from, ...source }, ...config }, [from]: data }).project.sets;
  if (!set.roleProblems.length)
    return Object.fromEntries([...set.roles].map(([name, { grants }]) => [name, grants.map(({ text }) => text)]));
  expect(set.holders("ui:a")).toEqual([]);
  return set.roleProblems[0].message;
}

const ROWS = { role: "role", token: "token" };
const FORMS = Object.entries({
  keys: (value) => rolesOf({ read: "keys" }, { clerk: { "ui:a": value } }),
  "keys with fields": (value) => rolesOf({ read: "keys" }, { clerk: { "ui:a": { allowed: value } } }),
  pairs: (value) => rolesOf({ read: "pairs" }, { clerk: { ui: { a: value } } }),
  rows: (value) => rolesOf(ROWS, [{ role: "clerk", token: "ui:a", allowed: value }]),
  "rows of a database": (value) => rolesOf(ROWS, [{ role: "clerk", token: "ui:a", IS_GRANTED: value }]),
});

test.each(FORMS)("in %s, only a yes grants", (_, read) => {
  for (const value of [...YES, true, 1]) expect([value, read(value)]).toEqual([value, { clerk: ["ui:a"] }]);
  for (const value of [...NO, false, 0, null]) expect([value, read(value)]).toEqual([value, { clerk: [] }]);
  for (const value of ["maybe", "off", 2, ["own"]]) expect(read(value)).toMatch(/ says neither yes nor no\. Write true or false\.$/);
});

test("YAML's unquoted spellings are understood", () => {
  const text = "clerk:\n  ui:a: yes\n  ui:b: no\n  ui:c: [x]\n  ui:d: [ ]\n  ui:e:\n  ui:f: ❌";
  expect(rolesOf({ read: "keys" }, text)).toEqual({ clerk: ["ui:a", "ui:c"] });
});

test.each([
  [{ enabled: "no" }, []],
  [{ active: 0 }, []],
  [{ isDenied: true }, []],
  [{ effect: "Deny" }, []],
  [{ effect: "allow", revoked: false, value: "Orders", active: null, system: false }, ["ui:a"]],
])("a row with %j grants %j", (fields, grants) =>
  expect(rolesOf(ROWS, [{ role: "clerk", token: "ui:a", ...fields }])).toEqual({ clerk: grants }),
);

test("a no beneath a wider yes is a deny, or an error where there are none", () => {
  expect(rolesOf({ read: "keys" }, { clerk: { ui: "yes", "ui:a": "no", "api:b": "no" } })).toEqual({ clerk: ["ui", "!ui:a"] });
  expect(rolesOf({ read: "keys" }, { clerk: { ui: "yes", "ui:a": "no" } }, { grammar: { deny: "off" } })).toBe(
    'This says no, but "clerk" holds "ui:a" by the grant "ui". Remove one.',
  );
  expect(
    rolesOf(
      ROWS,
      [true, false].map((allowed) => ({ role: "clerk", token: "ui:a", allowed })),
    ),
  ).toMatch(/^This says no, but/);
});

test("a cell may name several roles, and several grants", () => {
  const both = { clerk: ["ui:a"], "shop owner": ["ui:a"] };
  expect(rolesOf(ROWS, [{ role: "clerk, shop owner", token: "ui:a" }])).toEqual(both);
  expect(rolesOf({ read: "holders" }, "ui:a: clerk; shop owner\nui:b: ''")).toEqual(both);
  expect(rolesOf({ role: "name", token: "token" }, [{ name: "Sales, north", token: "ui:a, ui:b" }])).toEqual({
    "Sales, north": ["ui:a", "ui:b"],
  });
});

test.each([
  ["catalog.json", (value) => ({ "ui:a": { deprecated: value } })],
  ["catalog.md", (value) => `| Token | Description | Deprecated |\n|-|-|-|\n| ui:a | A. | ${value} |`],
])("in %s, a token is deprecated by a yes or a message", (name, write) => {
  const read = (value) =>
    fixture({ config: { catalog: name }, [name]: write(value) }).project.sets[0].catalog.tokens.get("ui:a").deprecated;
  expect([...NO, 0].map(read)).toEqual([...NO, 0].map(() => undefined));
  expect([...YES, 1].map(read)).toEqual([...YES, 1].map(() => ""));
  expect(read("Not needed.")).toBe("Not needed.");
});
