import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cursorContext } from "../../../engine/features/editor/cursor.ts";
import { Typing } from "../../../engine/features/editor/typing.ts";
import { openWorkspace } from "../../../engine/api/workspace.ts";

const { languages } = openWorkspace().modules;

function context(source, file = "a.tsx") {
  return cursorContext(file, source.replace("$0", ""), source.indexOf("$0"), languages);
}

/** The context on one line: `callee#argument`, `<tag attribute>` or `name ==`, then the path. */
function place(source, file?) {
  const found = context(source, file);
  if (!found) return "no string";
  const { holder, path, isKey } = found;
  const head = {
    call: () => `${holder.name}#${holder.argument}`,
    attribute: () => `<${holder.name} ${holder.attribute}>`,
    comparison: () => `${holder.name} ==`,
  }[holder?.kind]?.();
  return [head, path.join("."), isKey && "key"].filter(Boolean).join(" ") || "nothing";
}

describe("what a string is given to", () => {
  test.each([
    [`hasAccess("ui:$0`, "hasAccess#0"],
    [`hasAccess('$0')`, "hasAccess#0"],
    ["hasAccess(`ui:$0`)", "hasAccess#0"],
    [`this.acl?.can?.(user, f(1, 2), "$0`, "this.acl.can#2"],
    [`acl!.can<Scope, Map<A, B>>("$0`, "acl.can#0"],
    [`useAccess().hasAccess("$0`, "useAccess().hasAccess#0"],
    [`useGuard()(["a", "$0`, "useGuard()#0 1"],
    [`class A { @Scope("$0`, "Scope#0"],
    [`return !can(a ? "x" : ("$0`, "can#0"],
    [`can({ id: a ? b : c, "scope": x ? "a" : "$0`, "can#0 scope"],
    [`can(user, { ...rest, a: { b: ["$0`, "can#1 a.b.0"],
    [`all({ "$0`, "all#0 key"],
    [`const routes = [{ meta: { title: "x", permissions: ["$0`, "0.meta.permissions.0"],
    [`function f() { return { scope: "$0`, "scope"],
    [`items.map((item) => ({ scope: "$0`, "scope"],
    [`can(() => "$0`, "nothing"],
    [`can(() => { const a = "$0`, "nothing"],
    [`can(tokens["$0`, "nothing"],
    [`can(prefix + "$0`, "nothing"],
    [`if ("$0`, "nothing"],
    [`can(session?.user.role === "$0`, "session.user.role =="],
    [`<Gate a="x" resource="$0`, "<Gate resource>"],
    [`<p><Acl.Gate<T> icon={<b>it's</b>} resource={["a", "$0`, "<Acl.Gate resource> 1"],
    [`<Gate resource="a">{can("$0`, "can#0"],
    [`<Gate resource="a">{"$0`, "nothing"],
    [`<Gate resource="a">say "$0`, "no string"],
    [`can("a"$0)`, "no string"],
    [`can($0"a")`, "no string"],
    [`// can("$0`, "no string"],
    [`/* can("$0") */`, "no string"],
    ["can(`ui:${a}:$0`)", "no string"],
  ])("%s is %s", (source, expected) => expect(place(source)).toBe(expected));

  test("earlier string arguments are kept, for a token in two halves", () => {
    expect(context(`can("POST", "$0`).holder.earlier).toEqual(["POST"]);
  });

  test("JSON has paths too", () => {
    expect(place(`\uFEFF{ // it's\n "roles": { "a": { "extends": ["$0`, "roles.json")).toBe("roles.a.extends.0");
  });
});

const DISTRACTIONS = [
  `const a = <p>Don't "quote (me</p>;`,
  `const a = <><br/>http://x.y {/* ' */} <i b='"'>\`</i></>;`,
  `const a = /["'(\`/]\\//g.test(b);`,
  `const a = b / c, d = e[0] / "/".length, f = g++ / 2;`,
  "const a = `it's ${b({ c: `)` })} \\` (`;",
  `/* " */ // '\n`,
  `const a = <T,>(b: T) => b, c = <T extends D>(e: T) => e;`,
  `type A = <T>(b: Array<T>) => void;`,
  `const a = b < c && d > (e), f = useState<G | null>(null), h = 1 <<i;`,
  `const a = "open\n`,
  `function a() { return <div><span></div> }`,
  `function a() { b(c, [d }`,
  `const a = <A b="two\nlines" c={d > 1} />;`,
];

test.each(DISTRACTIONS)("%s does not derail the scan", (before) => {
  expect(place(`${before} can(x, "$0`)).toBe("can#1");
});

test("nor does any run of them", () => {
  fc.assert(fc.property(fc.array(fc.constantFrom(...DISTRACTIONS)), (lines) => place(`${lines.join("\n")} <A b="$0`) === "<A b>"));
});

test("a cast in a .ts file is no tag", () => {
  expect(place(`const a = <B>c; can("$0`, "a.ts")).toBe("can#0");
});

describe("Vue", () => {
  test.each([
    [`<template><Can token="$0`, "<Can token>"],
    [`<template><Can :token="'$0'" /></template>`, "<Can token>"],
    [`<template><Can v-bind:token="a ? 'b' : '$0"></Can></template>`, "<Can token>"],
    [`<template><p>it's</p><template #a></template><a v-if="a > 1 && $can('x', '$0')">`, "$can#1"],
    [`<template><a disabled b=c v-perm:any.hide="['a', '$0']">`, "<a v-perm> 1"],
    [`<template>{{ a < b }} {{ can("$0") }}`, "can#0"],
    [`<template><!-- <Can token="$0"> -->`, "no string"],
    [`<template><a v-if="b$0">`, "no string"],
    [`<template>it's</template><script setup lang="ts" generic="T extends A<B>">const a = <B>c; can("$0")</script>`, "can#0"],
    [`<script>const a = "<b c='";</script><template><Can token="$0">`, "<Can token>"],
  ])("%s is %s", (source, expected) => expect(place(source, "a.vue")).toBe(expected));
});

describe("what a completion replaces", () => {
  test.each([
    [`can("ui:b$0il")`, `can("X")`],
    [`can("edit$0 posts")`, `can("X")`],
    [`can("ui:b$0`, `can("X"`],
    [`can("ui:b$0il) && <A b="c" />`, `can("X") && <A b="c" />`],
    [`can("ui:b$0\r\nnext("a")`, `can("X"\r\nnext("a")`],
    [`can(["$0, "b"])`, `can(["X", "b"])`],
  ])("%s becomes %s", (source, expected) => {
    const text = source.replace("$0", "");
    const { start, end, missingQuote } = context(source);
    expect(`${text.slice(0, start)}X${missingQuote}${text.slice(end)}`).toBe(expected);
  });
});

const PIECES = [
  ..."\"'`\\/<>{}()[],:;=!?.*+ \n\ré😀",
  "${",
  "=>",
  "</",
  "/>",
  "<A ",
  "can(",
  "a=",
  "{{",
  "<script>",
  "<!--",
  "v-if=",
  "/*",
];
const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 60, size: "max" }).map((parts) => parts.join(""));

test("any text gives a range around the cursor, or nothing", () => {
  const property = fc.property(texts, fc.constantFrom("a.tsx", "a.ts", "a.vue", "a.json"), (text, file) => {
    for (let offset = 0; offset <= text.length; offset++) {
      const found = cursorContext(file, text, offset, languages);
      if (found && !(found.start > 0 && found.start <= offset && offset <= found.end && found.end <= text.length)) return false;
    }
    return true;
  });
  fc.assert(property, { numRuns: 2000 });
});

describe("typing", () => {
  const keys = fc.array(fc.oneof(fc.constantFrom(..."ab1:._", "in", "backspace"), fc.constantFrom(...PIECES)), { maxLength: 6 });
  const heads = fc.constantFrom("", "<template>", "<script>", "a: ");
  const opened = fc.constantFrom("", 'can("', "can([`", "<A b='", `<a :b="'`, "<a b=", "- ", "{{ '");

  test("gives at each key what a fresh look gives", () => {
    const files = fc.constantFrom("a.tsx", "a.ts", "a.vue", "a.json", "a.yaml");
    const property = fc.property(files, heads, texts, opened, keys, texts, (file, head, code, opening, pressed, after) => {
      const typing = new Typing(languages);
      let before = head + code + opening;
      for (const key of ["", ...pressed]) {
        before = key === "backspace" ? before.slice(0, -1) : before + key;
        expect(typing.contextAt(file, before + after, before.length)).toEqual(
          cursorContext(file, before + after, before.length, languages),
        );
      }
    });
    fc.assert(property, { numRuns: 3000 });
  });

  test("sees a change before or after the string", () => {
    const typing = new Typing(languages);
    expect(typing.contextAt("a.ts", 'can("a")', 6)).toMatchObject({ holder: { name: "can" }, missingQuote: "" });
    expect(typing.contextAt("a.ts", 'may("a")', 6)).toMatchObject({ holder: { name: "may" }, missingQuote: "" });
    expect(typing.contextAt("a.ts", 'may("a)', 6)).toMatchObject({ holder: { name: "may" }, missingQuote: '"' });
  });
});

test.each(["(", "[{", "<a>", "`${", "a.", "/[", "a<", ")", "</a>", "<a<"])("200,000 times %s neither overflows nor hangs", (piece) => {
  const text = `${piece.repeat(200_000)}\n;{can("`;
  expect(cursorContext("a.tsx", text, text.length, languages)?.holder?.name).toBe("can");
});
