import fc from "fast-check";
import { expect, test } from "vitest";
import { effectiveGrants } from "../../runtime/effective.ts";
import { TREE } from "../../runtime/grammar.ts";
import { compile } from "../../runtime/index.ts";

test.each([
  ["ui:a ui:a ui:a:b", "ui:a"],
  ["ui:a !ui:b", "ui:a"],
  ["ui:a !ui:a", ""],
  ["ui !ui:a !ui:a:b", "ui !ui:a"],
  ["ui !ui:a ui:a:b", "ui !ui:a ui:a:b"],
  ["!ui:a ui:a:b", "ui:a:b"],
  ["ui:*:x ui:a:x", "ui:*:x"],
  ["ui:*:x !ui:a", "ui:*:x !ui:a"],
  ["ui:*:x !ui:a:y", "ui:*:x"],
])("%s keeps %j", (grants, kept) => {
  expect(effectiveGrants(grants.split(" "), TREE).join(" ")).toBe(kept);
});

const longer = (tokens) => tokens.flatMap((token) => ["a", "b", "other"].map((segment) => `${token}:${segment}`));
const TOKENS = [1, 2, 3].reduce((tokens) => ["a", "b", "other", ...longer(tokens)], ["a", "b", "other"]);
const grammars = fc.record({
  separator: fc.constant(":"),
  parents: fc.boolean(),
  deny: fc.constantFrom("narrowest", "narrowest", "always", "off"),
  wildcard: fc.constantFrom("segment", "segment", "trailing", "resource", "off"),
  rootWildcard: fc.boolean(),
  deepWildcard: fc.boolean(),
});
const grantLists = (segments) => {
  const path = fc.array(fc.constantFrom(...segments), { minLength: 1, maxLength: 3 });
  return fc.array(
    fc.tuple(fc.constantFrom("", "!"), path).map(([sign, parts]) => sign + parts.join(":")),
    { maxLength: 12, size: "max" },
  );
};
const wellFormed = (grammar) => (grant) => {
  try {
    return !!compile([grant], grammar);
  } catch {
    return false;
  }
};
const allowed = (grants, grammar) => TOKENS.filter(compile(grants, grammar).has);

test("every token keeps its answer, in every grammar", () => {
  fc.assert(
    fc.property(grammars, grantLists(["a", "a", "b", "*", "**"]), (grammar, list) => {
      const grants = list.filter(wellFormed(grammar));
      expect(allowed(effectiveGrants(grants, grammar), grammar)).toEqual(allowed(grants, grammar));
    }),
    { numRuns: 1500 },
  );
});

test("without wildcards, every grant that stays decides some token", () => {
  fc.assert(
    fc.property(grantLists(["a", "b"]), (grants) => {
      const kept = effectiveGrants(grants, TREE);
      for (const grant of kept)
        expect(
          allowed(
            kept.filter((other) => other !== grant),
            TREE,
          ),
        ).not.toEqual(allowed(kept, TREE));
    }),
  );
});
