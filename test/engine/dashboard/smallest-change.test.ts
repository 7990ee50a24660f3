import fc from "fast-check";
import { expect, test } from "vitest";
import { overrideGrants } from "../../../engine/features/dashboard/resolved.ts";
import { smallestChange } from "../../../engine/features/dashboard/smallest-change.ts";
import { TREE } from "../../../runtime/grammar.ts";
import { compile } from "../../../runtime/index.ts";

const TOKENS = ["ui:a", "ui:a:x", "ui:a:x:deep", "ui:a:y", "ui:a-b", "ui:b:x", "ui:b:y"];
const EXACT = { ...TREE, parents: false, deny: "off", wildcard: "off" };
const TRAILING = { ...EXACT, wildcard: "trailing", rootWildcard: true };
const ALWAYS = { ...TREE, deny: "always" };
const words = (text) => text.split(" ").filter(Boolean);

/** Ticks read like "+ui:a" and "-ui:a", with "..." for the whole branch. */
function after(own, ticks, { grammar = TREE, inherited = "" } = {}) {
  const role = { grammar, tokens: TOKENS, inherited: words(inherited), saved: words(own) };
  const tick = (text) => ({ allowed: text[0] === "+", branch: text.endsWith("..."), path: text.slice(1).replace("...", "") });
  return words(ticks)
    .reduce((current, text) => smallestChange({ ...role, current }, tick(text)), role.saved)
    ?.join(" ");
}

test.each([
  ["", "+ui:a:y", "ui:a:y"],
  ["ui:a:y", "-ui:a:y", ""],
  ["ui:a", "-ui:a:y", "ui:a !ui:a:y"],
  ["ui:a !ui:a:y", "+ui:a:y", "ui:a"],
  ["ui !ui:a", "+ui:a:y", "ui !ui:a ui:a:y"],
  ["", "+ui:a", "ui:a !ui:a:*"],
  ["", "+ui:a...", "ui:a"],
  ["ui:a !ui:a:*", "+ui:a...", "ui:a"],
  ["ui:a", "-ui:a", "ui:a:*"],
  ["ui:a", "-ui:a...", ""],
  ["ui", "-ui:b...", "ui !ui:b"],
  ["ui:*:x", "-ui:b:x", "ui:*:x !ui:b:x"],
  ["ui:b:x", "+ui:a +ui:b:y -ui:a", "ui:b:x ui:b:y"],
  ["ui:a ui:b:x", "-ui:a:x... -ui:a +ui:a +ui:a:x...", "ui:a ui:b:x"],
])("%j with %s becomes %j", (own, ticks, result) => {
  expect(after(own, ticks)).toBe(result);
});

test("an inherited grant is overridden in the role itself", () => {
  expect(after("", "+ui:a:y", { inherited: "ui:a !ui:a:y" })).toBe("ui:a:y");
  expect(after("", "-ui:a:y", { inherited: "ui:a" })).toBe("!ui:a:y");
  expect(after("ui:a:y", "-ui:a:y", { inherited: "ui:a:y" })).toBe("!ui:a:y");
});

test("without denies a wildcard is split, no finer than it must be", () => {
  expect(after("*", "-ui:a:y", { grammar: TRAILING })).toBe("ui:a ui:a-b ui:a:x ui:a:x:* ui:b:*");
});

test("where a deny always wins, it is narrowed to let one token through", () => {
  expect(after("ui !ui:b", "+ui:b:x", { grammar: ALWAYS })).toBe("ui !ui:b:y");
});

test("an inherited token cannot be taken away without denies", () => {
  expect(after("", "-ui:a", { grammar: EXACT, inherited: "ui:a" })).toBeUndefined();
});

const PATHS = [...TOKENS, "ui", "ui:b", "ui:a:*", "ui:a:x:*", "ui:*:x"];
const GRANTS = PATHS.flatMap((path) => [path, `!${path}`]);
const grantLists = fc.uniqueArray(fc.constantFrom(...GRANTS), { maxLength: 5, selector: (grant) => grant.replace("!", "") });
const ticks = fc.record({ path: fc.constantFrom(...TOKENS), branch: fc.boolean(), allowed: fc.boolean() });
const held = (inherited, own, grammar = TREE) => TOKENS.filter(compile(overrideGrants(inherited, own), grammar).has);
const expected = (before, { path, branch, allowed }) =>
  TOKENS.filter((token) => (token === path || (branch && token.startsWith(`${path}:`)) ? allowed : before.includes(token)));

test("after any ticks the role holds exactly what was ticked", () => {
  fc.assert(
    fc.property(
      fc.constantFrom(TREE, ALWAYS),
      grantLists,
      grantLists,
      fc.array(ticks, { maxLength: 4 }),
      (grammar, inherited, saved, list) => {
        let current = saved;
        for (const tick of list) {
          const next = smallestChange({ grammar, tokens: TOKENS, inherited, saved, current }, tick);
          if (!next && grammar === ALWAYS) continue;
          expect(held(inherited, next, grammar)).toEqual(expected(held(inherited, current, grammar), tick));
          current = next;
        }
      },
    ),
    { numRuns: 400 },
  );
});

test("no fewer edits give the same result, short of granting above the ticked token", () => {
  fc.assert(
    fc.property(grantLists, grantLists, ticks, (inherited, saved, tick) => {
      const result = smallestChange({ grammar: TREE, tokens: TOKENS, inherited, saved, current: saved }, tick);
      const edits = GRANTS.filter((grant) => result.includes(grant) !== saved.includes(grant)).length;
      const moves = GRANTS.filter((grant) => saved.includes(grant) || `${grant.replace("!", "")}:`.startsWith(`${tick.path}:`));
      const shorter = [[], ...moves.flatMap((a) => moves.map((b) => [...new Set([a, b])]))].filter((opening) => opening.length < edits);
      for (const opening of shorter) {
        const other = GRANTS.filter((grant) => saved.includes(grant) !== opening.includes(grant));
        if (other.some((grant) => other.includes(`!${grant}`))) continue;
        expect(held(inherited, other), `${opening}`).not.toEqual(held(inherited, result));
      }
    }),
    { numRuns: 400 },
  );
});
