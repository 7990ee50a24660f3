// Inputs past each limit. A case names the file that is at fault, and what is said of it.
const CHECK = 'hasAccess("ui:a");\n';
const nested = (open, core, close, levels = 200_000) => open.repeat(levels) + core + close.repeat(levels);
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const filesOf = (count, file) => Object.fromEntries(Array.from({ length: count }, (_, index) => file(index)));
const doubling = (first, twice) => `const c0 = ${first};\n${lines(40, (index) => `const c${index + 1} = ${twice(`c${index}`, index)};`)}\n`;

const catalog = (file, text, says, from = file) => ({ config: { catalog: from }, [file]: text, at: file, says });
const roles = (value, says) => ({ config: { roles: "many.json" }, "many.json": JSON.stringify(value), at: "many.json", says });
const grants = (count) => Array.from({ length: count }, (_, index) => `ui:g${index}`);
const source = (file, text, says = /Unknown token "ui:b"/) => ({ [file]: text, at: file, says });

const NESTING = /over the limit of 100 levels of nesting/;
const CODE_NESTING = /over the limit of 1,000 levels of nesting/;
const STEPS = /over the limit of 2,000,000 evaluation steps/;
const LENGTH = /over the limit of 10,000 characters in one string/;
const GUARDS = /The guards of this file are over the limit of 1,000,000 steps/;
const SIZE = /over the limit of 5,000,000 bytes/;

/** These stop the whole project, as any catalog or roles file does that cannot be read. */
export const DEFINITIONS = {
  "a JSON catalog nested 200,000 deep": () => catalog("deep.json", nested('{"a":', '"ui:a"', "}"), NESTING),
  "a YAML catalog nested 200,000 deep in brackets": () => catalog("deep.yaml", nested("[", "ui:a", "]"), NESTING),
  "a YAML catalog nested 200,000 deep in dashes": () => catalog("deep.yaml", nested("- ", "ui:a", ""), NESTING),
  "a Markdown catalog nested 200,000 deep": () => catalog("deep.md", nested("- ", "`ui:a`", ""), NESTING),
  "a Markdown paragraph of 200,000 brackets": () =>
    catalog("deep.md", nested("[", "`ui:a`", "]("), /over the limit of 2,000 formatting marks/),
  "a TypeScript catalog nested 200,000 deep": () => catalog("deep.ts", `export default ${nested("{a:", '"ui:a"', "}")};`, CODE_NESTING),
  "a config nested 200,000 deep": () => catalog("rbac-lens.json", nested("[", "", "]"), NESTING),
  "YAML aliases that double forty times": () =>
    catalog(
      "tokens.yaml",
      `c0: &c0 [ui:a]\n${lines(40, (index) => `c${index + 1}: &c${index + 1} [*c${index}, *c${index}]`)}`,
      /over the limit of 1,000,000 values/,
    ),
  "a list that doubles forty times": () =>
    catalog("tokens.ts", `${doubling('["ui:a"]', (c) => `[...${c}, ...${c}]`)}export default c40;`, STEPS),
  "a list that doubles forty times by concat": () =>
    catalog("tokens.ts", `${doubling('["ui:a"]', (c) => `${c}.concat(${c})`)}export default c40;`, STEPS),
  "an object that doubles forty times": () =>
    catalog("tokens.ts", `${doubling('"ui:a"', (c) => `{ a: ${c}, b: ${c} }`)}export default c40;`, STEPS),
  "a string that doubles forty times": () =>
    catalog("tokens.ts", `${doubling('"ui:a"', (c) => `${c} + ${c}`)}export default [c40];`, LENGTH),
  "a type that doubles forty times": () =>
    catalog("tokens.ts", `export type Token = \`ui:${"${B}".repeat(40)}\`;\ntype B = "a" | "b";`, STEPS, "tokens.ts#Token"),
  "a catalog that imports itself": () => ({
    ...catalog(
      "tokens.ts",
      'import { more } from "./more";\nexport const tokens = ["ui:a", ...more];',
      /defined through itself/,
      "tokens.ts#tokens",
    ),
    "more.ts": 'import { tokens } from "./tokens";\nexport const more = [...tokens];',
  }),
  "a catalog of 50 MB": () => catalog("large.json", `[${'"ui:a",'.repeat(7_200_000)}"ui:a"]`, SIZE),
  "a role of 100,001 grants": () => roles({ all: grants(100_001) }, /over the limit of 100,000 grants in one role/),
  "1,000 heirs of 20,000 grants": () =>
    roles(
      { all: grants(20_000), ...Object.fromEntries(grants(1_000).map((name) => [name, { extends: ["all"] }])) },
      /over the limit of 5,000,000 grants in all roles/,
    ),
  "a line of 20,000 heirs": () =>
    roles(Object.fromEntries(grants(20_000).map((name, index) => [name, { extends: [`ui:g${index + 1}`] }])), /nested too deeply/),
};

/** These are named, and the other files are still checked. */
export const SOURCES = {
  "a bundle of 50 MB": () => source("bundle.js", CHECK + "var a=function(b){return b+1};".repeat(1_700_000), SIZE),
  "5 MB of checks": () => source("checks.js", 'hasAccess("ui:b");\n'.repeat(260_000), /needs some \d+ MB of memory/),
  "brackets 200,000 deep": () => source("brackets.js", CHECK + nested("[", "", "]"), CODE_NESTING),
  "calls that are never closed": () => source("unclosed.js", CHECK + nested("f(", "", ""), CODE_NESTING),
  "a chain of 200,000 operators": () => source("chain.js", `${CHECK}x = ${nested("a ? b : ", "c", "")}`, CODE_NESTING),
  "a chain of 100,000 else ifs without semicolons": () =>
    source("else.js", CHECK + nested("if (a) b\nelse\n", "c", "", 100_000), CODE_NESTING),
  "tags with text, 100,000 deep": () =>
    source("tags.jsx", `${CHECK}x = ${nested("<a>so, see http://a; ", "", "</a>", 100_000)}`, CODE_NESTING),
  "brackets behind regular expressions": () => source("regex.js", CHECK + nested("(/\\)/, /[/*]/,", "1", ")", 20_000), CODE_NESTING),
  "types 100,000 deep": () => source("types.ts", `${CHECK}type A = ${nested("B<C, ", "D", ">", 100_000)};`, CODE_NESTING),
  "a Vue template 200,000 deep": () =>
    source("Deep.vue", `<template>${nested("<b>", "{{ hasAccess('ui:a') }}", "</b>")}</template>`, CODE_NESTING),
  "a Vue expression 200,000 deep": () =>
    source("Binding.vue", `<template><b v-if="${nested("(", "hasAccess('ui:a')", ")")}" /></template>`, CODE_NESTING),
  "a token that doubles forty times": () =>
    source("string.js", `${doubling('"ui:a"', (c) => `\`\${${c}}\${${c}}\``)}hasAccess(c40);`, LENGTH),
  "a chain of 500 wrappers": () =>
    source(
      "wrappers.js",
      `const w0 = (t) => hasAccess(t);\n${lines(500, (index) => `const w${index + 1} = (t) => w${index}(t);`)}`,
      /over the limit of 50 wrappers/,
    ),
  "a line with 40,000 syntax errors": () =>
    source("errors.ts", CHECK + "const a;".repeat(40_000), /over the limit of 1,000 megabytes for the parser/),
  "a chain of wrappers through 500 files": () => ({
    "w0.js": "export const can0 = (t) => hasAccess(t);",
    ...filesOf(500, (at) => [`w${at + 1}.js`, `import { can${at} } from "./w${at}.js";\nexport const can${at + 1} = (t) => can${at}(t);`]),
    at: "w51.js",
    says: /over the limit of 50 wrappers/,
  }),
  "2,000 early returns behind checks": () =>
    source("returns.jsx", `export function A(p) {\n${lines(2_000, (at) => `if (p.x${at} && hasAccess("ui:a")) return <b />;`)}\n}`, GUARDS),
  "2,000 elements that replace each other": () =>
    source(
      "replaced.jsx",
      `export function A() {\nlet x;\n${lines(2_000, () => 'if (hasAccess("ui:a")) x = <b />;')}\nreturn x;\n}`,
      GUARDS,
    ),
  "a list of tokens that doubles forty times": () =>
    source("list.js", `${doubling('["ui:a"]', (c) => `[...${c}, ...${c}]`)}hasAccess(c40);`, STEPS),
};

/** These are within the limits, or need none. Each has one typo in `at`, which must be found. */
export const HARMLESS = {
  "imports in a circle": () => ({
    "a.js": 'export * from "./b.js";\nexport { x } from "./b.js";\nimport { y } from "./b.js";\nexport const z = y;',
    "b.js": 'export * from "./a.js";\nexport { x } from "./a.js";\nimport { z } from "./a.js";\nexport const y = z;',
    ...source("page.js", 'import { w, x, z } from "./a.js";\nhasAccess(w), hasAccess(x), hasAccess(z), hasAccess("ui:b");'),
  }),
  "wrappers and components in a circle": () => ({
    "a.jsx":
      'import { b, B } from "./b.jsx";\nexport const a = (t) => hasAccess(t) || b(t);\nexport const A = (p) => a("ui:a") && <B {...p} />;',
    "b.jsx": 'import { a, A } from "./a.jsx";\nexport const b = (t) => a(t);\nexport const B = (p) => b("ui:a") && <A {...p} />;',
    ...source("page.js", 'import { b } from "./b.jsx";\nb("ui:b");'),
  }),
  "tsconfig files that extend each other": () => ({
    "tsconfig.json": { extends: "./tsconfig.base.json" },
    "tsconfig.base.json": { extends: "./tsconfig.json" },
    ...source("page.js", 'import { t } from "@/t";\nhasAccess(t), hasAccess("ui:b");'),
  }),
  "links in a loop": () => ({
    links: { "loop.js": "loop.js", "src/up": "..", "src/here": ".", a: "b", b: "a" },
    ...source(
      "src/page.js",
      'import { t } from "../loop.js";\nimport { u } from "./up/a/u.js";\nhasAccess(t), hasAccess(u), hasAccess("ui:b");',
    ),
  }),
  "a file that exports itself through a link": () => ({
    links: { here: ".", again: "." },
    "all.js": 'export * from "./here/all.js";\nexport * from "./again/all.js";',
    ...source("page.js", 'import { t } from "./all.js";\nhasAccess(t), hasAccess("ui:b");'),
  }),
  "a choice that doubles forty times": () =>
    source("page.js", `${doubling('"ui:a"', (c, index) => `x${index} ? ${c} : ${c}`)}hasAccess(c40), hasAccess("ui:b");`),
  "lists in lists that double forty times": () =>
    source("page.jsx", `${doubling('["ui:b"]', (c) => `[${c}, ${c}]`)}export const A = () => hasAccess(c40) && <b />;`),
  "a guard that doubles forty times": () =>
    source(
      "page.jsx",
      `${doubling('hasAccess("ui:b")', (c, index) => `(x${index} && ${c}) || (y${index} && !${c})`)}export const A = () => c40 && <b />;`,
    ),
  "calls that double forty times": () =>
    source(
      "page.jsx",
      `${doubling('() => hasAccess("ui:a")', (c, index) => `(x) => ${c}(x + ${index}) && ${c}(x - 1)`)}export const A = () => c40(1) && <b />;`,
      GUARDS,
    ),
  "5,000 wrappers in one file": () => ({
    "can.js": lines(5_000, (at) => `export const can${at} = (t) => hasAccess(t);`),
    ...source("page.js", 'import { can4999 } from "./can.js";\ncan4999("ui:b");'),
  }),
  "a plain file of 1 MB": () =>
    source("page.js", `${lines(20_000, (index) => `export const f${index} = (a) => (a ? [a, ${index}] : {});`)}\nhasAccess("ui:b");`),
};
