import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../../runtime/tree.ts";
import { fixture } from "../../support/fixture.ts";

const catalog = ["ui:a", "ui:a:x", "ui:a:y", "ui:b", "ui:b:x", "ui:a:x:z"];
const messages = (roles, grammar = {}) => fixture({ catalog, roles, config: { grammar } }).messages("no-ineffective-grant");

test.each([
  [{ r: ["ui:a", "ui:a:x"] }, 'The grant "ui:a:x" of "r" has no effect: "ui:a" already covers it.'],
  [{ r: ["ui:a", "ui:a"] }, 'The grant "ui:a" of "r" has no effect: it stands twice.'],
  [{ p: ["ui:a"], r: { extends: ["p"], grants: ["ui:a"] } }, 'The grant "ui:a" of "r" has no effect: "ui:a" of "p" already covers it.'],
  [{ r: ["ui:a", "!ui:b"] }, 'The grant "!ui:b" of "r" has no effect: it takes nothing away.'],
  [{ r: ["!ui", "ui"] }, 'The grant "ui" of "r" has no effect: the deny "!ui" wins over it.'],
  [{ r: ["ui", "ui:a", "!ui:a"] }, 'The grant "ui:a" of "r" has no effect: the deny "!ui:a" wins over it.'],
])("%j", (roles, message) => expect(messages(roles)).toEqual([message]));

test("an allow beneath a deny counts, unless any deny wins", () => {
  const roles = { r: ["ui", "!ui:a", "ui:a:x"] };
  expect(messages(roles)).toEqual([]);
  expect(messages(roles, { deny: "always" })).toEqual(['The grant "ui:a:x" of "r" has no effect: the deny "!ui:a" wins over it.']);
});

test.each([
  ["in an heir", { p: ["!ui:b"], r: { extends: ["p"], grants: ["ui"] } }],
  ["in a pool, as a deny", { blocked: ["!ui:b"], r: ["ui"] }],
  ["in a pool, as an allow beneath another role's deny", { r: ["ui", "ui:a:x"], blocked: ["!ui:a"] }],
  ["in a role whose grants are not all known", { r: ["ui", "ui:a", "!ui::"] }],
])("a grant may have its effect %s", (_, roles) => expect(messages(roles)).toEqual([]));

test("without a catalog, a grant may be there for any token", () => {
  expect(fixture({ roles: { r: ["ui:a:*", "ui:a:x", "ui:b"] } }).marked()).toEqual(["ui:a:x"]);
});

test("a list that code shares among roles is left alone", () => {
  const code = 'const base = ["ui:a:x"]; export default { low: base, high: [...base, "ui:a"] };';
  expect(fixture({ catalog, config: { roles: "r.ts" }, "r.ts": code }).messages("no-ineffective-grant")).toEqual([]);
});

/** What every pool of roles holds, worked out the long way. */
function everyAnswer(roles, grammar) {
  const path = (grant) => grant.replace("!", "");
  const resolved = ({ grants, extends: parents }) => [
    ...parents.flatMap((name) => resolved(roles[name])).filter((grant) => !grants.some((own) => path(own) === path(grant))),
    ...grants,
  ];
  const pools = Object.values(roles).reduce((smaller, role) => smaller.flatMap((pool) => [pool, [...pool, ...resolved(role)]]), [[]]);
  return pools
    .map((pool) => compile(pool, grammar))
    .map(({ has }) => catalog.filter((token) => has(token)).join())
    .join("\n");
}

const without = (roles, gone) =>
  Object.fromEntries(
    Object.entries(roles).map(([name, role]) => [
      name,
      { ...role, grants: role.grants.filter((grant) => !gone.includes(`${name} ${grant}`)) },
    ]),
  );

test("against brute force: all that it reports can go at once, and it misses none", () => {
  const paths = fc.constantFrom("ui", "ui:*", "ui:*:x", "ui:a:*", ...catalog);
  const grants = fc.uniqueArray(
    fc.tuple(fc.constantFrom("", "", "!"), paths).map((parts) => parts.join("")),
    { maxLength: 4 },
  );
  const lists = fc.array(fc.tuple(grants, fc.subarray([0, 1, 2], { maxLength: 2 })), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(lists, fc.constantFrom("narrowest", "narrowest", "always"), (entries, deny) => {
      const roles = Object.fromEntries(
        entries.map(([grants, parents], at) => [`r${at}`, { grants, extends: parents.filter((n) => n < at).map((n) => `r${n}`) }]),
      );
      const reported = messages(roles, { deny }).map((message) => /"(.+?)" of "(.+?)"/.exec(message).slice(1).reverse().join(" "));
      const before = everyAnswer(roles, { deny });
      expect(everyAnswer(without(roles, reported), { deny })).toBe(before);
      for (const [name, role] of Object.entries(roles)) {
        for (const grant of role.grants.map((text) => `${name} ${text}`)) {
          const isIdleAlone = everyAnswer(without(roles, [grant]), { deny }) === before;
          if (reported.includes(grant)) expect([grant, isIdleAlone]).toEqual([grant, true]);
          // Of two grants that cover for each other, one must stay.
          else if (isIdleAlone) expect(everyAnswer(without(roles, [...reported, grant]), { deny }), grant).not.toBe(before);
        }
      }
    }),
    { numRuns: 600 },
  );
});
