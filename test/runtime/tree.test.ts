import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile } from "../../runtime/index.ts";

test.each([
  [["ui:billing"], "ui:billing:refund", true],
  [["ui:billing"], "ui:billing-history", false],
  [["ui:billing:refund"], "ui:billing", false],
  [["ui:billing", "!ui:billing:refund"], "ui:billing:refund:partial", false],
  [["ui:billing", "!ui:billing:refund"], "ui:billing", true],
  [["!ui:billing", "ui:billing:view"], "ui:billing:view", true],
  [["ui:billing", "!ui:billing"], "ui:billing", false],
  [["ui:billing:*"], "ui:billing", false],
  [["ui:billing:*"], "ui:billing:refund:partial", true],
  [["ui:*:export"], "ui:invoice:toolbar:export", false],
  [["ui:*:export", "!ui:billing"], "ui:billing:export", false],
  [["ui:billing:export", "!ui:*:export"], "ui:billing:export", true],
  [["ui:billing"], "UI:billing", false],
  [["ui:constructor"], "ui:__proto__", false],
  [["__proto__"], "__proto__:constructor", true],
  [["ui", "!ui:billing"], "ui:*", false],
  [["ui"], "ui:", false],
  [["ui"], undefined, false],
])("%j on %s is %s", (grants, token, allowed) => {
  expect(compile(grants).has(token)).toBe(allowed);
});

test.each(["", "!", "ui:", "ui::a", "!!ui", "ui:!a", "!ui:a ", "!ui:a, ui:b", "*", "ui:**", "ui:bil*", 7])("%j is malformed", (grant) => {
  expect(() => compile([grant])).toThrow(/Malformed grant/);
});

test("a deny is an error where the grammar has none", () => {
  expect(() => compile(["!a"], { deny: "off" })).toThrow(/deny is off/);
});

test("explain names the grant that decides", () => {
  const access = compile(["ui", "!ui:billing", "ui:billing:view"]);
  expect(access.explain("ui:billing:view")).toEqual({
    allowed: true,
    grant: "ui:billing:view",
    covering: ["ui:billing:view", "!ui:billing", "ui"],
  });
  expect(access.explain("ui:billing:refund")).toMatchObject({ allowed: false, grant: "!ui:billing" });
  expect(access.explain("api:keys")).toEqual({ allowed: false, grant: null, covering: [] });
});

describe("against a plain restatement of the language", () => {
  // "z" stands for every name that no grant mentions.
  const longer = (tokens) => tokens.flatMap((token) => ["a", "b", "z"].map((segment) => [...token, segment]));
  const universe = [];
  for (let depth = 1, level = [[]]; depth <= 6; depth++) universe.push(...(level = longer(level)));

  function matches([head, ...rest], token, grammar) {
    if (head === undefined) return token.length === 0 || grammar.parents;
    const isStar = head === "*" && grammar.wildcard !== "off";
    if (isStar && grammar.wildcard === "resource") return true;
    if (head === "**" || (isStar && grammar.wildcard === "trailing"))
      return token.some((_, at) => matches(rest, token.slice(at + 1), grammar));
    return token.length > 0 && (isStar || head === token[0]) && matches(rest, token.slice(1), grammar);
  }
  const covers = ({ path }, token, grammar) => path.join() === "*" || matches(path, token, grammar);
  const narrower = (a, d, grammar) =>
    universe.every((token) => !covers(a, token, grammar) || covers(d, token, grammar)) &&
    universe.some((token) => covers(d, token, grammar) && !covers(a, token, grammar));
  function allowed(grants, token, grammar) {
    const covering = grants.filter((grant) => covers(grant, token, grammar));
    const denies = covering.filter((grant) => grant.deny);
    return covering.some((a) => !a.deny && denies.every((d) => grammar.deny === "narrowest" && narrower(a, d, grammar)));
  }
  const wellFormed = ({ path, deny }, grammar) =>
    !(deny && grammar.deny === "off") &&
    path.every((segment, at) => {
      if (!segment.includes("*")) return true;
      if (path.length === 1 && !grammar.rootWildcard) return false;
      if (segment === "**") return grammar.deepWildcard;
      if (path.length === 1 || grammar.wildcard === "segment") return true;
      return at === path.length - 1 && (grammar.wildcard === "trailing" || (grammar.wildcard === "resource" && at === 1));
    });

  const grammars = fc.record({
    separator: fc.constantFrom(":", ".", "::"),
    parents: fc.boolean(),
    deny: fc.constantFrom("narrowest", "narrowest", "always", "off"),
    wildcard: fc.constantFrom("segment", "segment", "trailing", "resource", "off"),
    rootWildcard: fc.boolean(),
    deepWildcard: fc.boolean(),
  });
  const anyGrant = fc.record({
    deny: fc.boolean(),
    path: fc.array(fc.constantFrom("a", "a", "b", "*", "**"), { minLength: 1, maxLength: 3 }),
  });

  test("every token gets the same answer, in any order of grants", () => {
    fc.assert(
      fc.property(grammars, fc.array(anyGrant, { minLength: 2, maxLength: 8 }), (grammar, candidates) => {
        const grants = candidates.filter((grant) => wellFormed(grant, grammar));
        const texts = grants.map(({ deny, path }) => (deny ? "!" : "") + path.join(grammar.separator));
        const [forwards, backwards] = [compile(texts, grammar), compile(texts.toReversed(), grammar)];
        for (const token of universe.filter(({ length }) => length <= 4)) {
          const text = token.join(grammar.separator);
          expect(forwards.has(text), `${texts} on ${text}`).toBe(allowed(grants, token, grammar));
          expect(backwards.explain(text)).toEqual(forwards.explain(text));
        }
      }),
      { numRuns: 300 },
    );
  });
});

test("any text is a grant that covers its own path, or is refused as malformed", () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab:::.!* \n\0é😀", "**", "__proto__"), maxLength: 8 });
  const grammars = fc.record({
    parents: fc.boolean(),
    wildcard: fc.constantFrom("segment", "trailing", "resource", "off"),
    deepWildcard: fc.boolean(),
  });
  fc.assert(
    fc.property(text, text, grammars, (grant, token, grammar) => {
      let access;
      try {
        access = compile([grant], grammar);
      } catch (error) {
        return void expect(error.message).toMatch(/^Malformed grant/);
      }
      const own = grant
        .replace(/^!/, "")
        .split(":")
        .map((segment) => (grammar.wildcard === "off" && !grammar.deepWildcard ? segment : segment.replace(/^\*+$/, "x")));
      if (grammar.wildcard !== "off" || !grammar.deepWildcard)
        expect(access.explain(own.join(":"))).toEqual({ allowed: grant[0] !== "!", grant, covering: [grant] });
      expect(access.has(token)).toBe(access.explain(token).allowed);
      if (grant[0] === "!") expect(access.has(token)).toBe(false);
    }),
    { numRuns: 5000 },
  );
});

test("the longest grants of deep wildcards are answered", () => {
  const stars = (count) => Array(count).fill("**").join(":");
  const access = compile([`a:${stars(62)}:b`, `!a:${stars(61)}:b`], { deepWildcard: true });
  expect([61, 62, 5000].map((count) => access.has(`a:${"x:".repeat(count)}b`))).toEqual([false, true, true]);
});

test("the automaton that takes over from remembered answers agrees with the tree, in any grammar", () => {
  const segment = fc.constantFrom("a", "ab", "abc", "b", "a-b", "é", "*", "**");
  const piece = fc.constantFrom("a", "ab", "abc", "b", "c", "x", "xy", "-", ":", "!", "*", "é", "\0", undefined, undefined, undefined);
  const grammars = fc.record({
    separator: fc.constantFrom(":", "::", "->", "-:-"),
    parents: fc.boolean(),
    wildcard: fc.constantFrom("segment", "off"),
    deepWildcard: fc.constant(true),
    rootWildcard: fc.constant(true),
  });
  const grants = fc.array(fc.tuple(fc.constantFrom("", "", "!"), fc.array(segment, { minLength: 1, maxLength: 3 })), { maxLength: 6 });
  const pieces = fc.sample(fc.array(piece, { maxLength: 7 }), { numRuns: 400, seed: 1 });
  fc.assert(
    fc.property(grammars, grants, (grammar, paths) => {
      const { has, explain } = compile(
        paths.map(([sign, path]) => sign + path.join(grammar.separator)),
        grammar,
      );
      has("x".repeat(200_000));
      const tokens = pieces.map((parts) => parts.map((part) => part ?? grammar.separator).join(""));
      const expected = tokens.map((token) => explain(token).allowed);
      // It learns one step for each token that it fails.
      for (let round = 0; round < 8; round++) expect(tokens.filter((token, index) => has(token) !== expected[index])).toEqual([]);
    }),
    { numRuns: +(process.env.RUNS ?? 40) },
  );
});

test("to the automaton, the halves of a separator are none", () => {
  const { has } = compile(["a::b"], { separator: "::" });
  has("x".repeat(200_000));
  const answers = Array.from({ length: 20 }, () => `${has("a::b")} ${has("a:x:b")}`);
  expect(new Set(answers)).toEqual(new Set(["true false"]));
});

test("answers stay right when more tokens are asked for than are remembered", () => {
  const { has } = compile(["ui:even"]);
  const tokens = Array.from({ length: 10_000 }, (_, index) => `ui:${index % 2 ? "odd" : "even"}:${index}`);
  expect([...tokens, ...tokens].filter((token, index) => has(token) !== (index % 2 === 0))).toEqual([]);
});
