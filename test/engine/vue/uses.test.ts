import { expect, test } from "vitest";
import { fixture } from "../../support/fixture.ts";

const checks = [
  { call: "$can", token: "*" },
  { call: "hasAccess", from: "./auth.ts" },
  { directive: "v-hasPermi" },
  { element: "access-gate", token: "required-scope" },
  { property: "meta.permission" },
];
const AUTH = "export const hasAccess = (token) => held.has(token);";
const app = (files) => fixture({ config: { preset: "exact", checks }, "auth.ts": AUTH, ...files });
const tokensIn = (files) =>
  app(files)
    .project.facts("/app/A.vue")
    .uses.map(({ token }) => token);

test.each(
  Object.entries({
    "a nested template": `<template><template v-if="a"><i/></template><b v-if="$can('x')"/></template>`,
    "a directive in any spelling": `<template><b v-has-permi:arg.modifier="['x']"/></template>`,
    "a tag and prop in PascalCase": `<template><AccessGate requiredScope="x"/></template>`,
    "a tag and prop in kebab-case": `<template><access-gate :required-scope="'x'"/></template>`,
    "an attribute without quotes": `<template><access-gate required-scope=x /></template>`,
    "a constant of script setup": `<template><b v-hasPermi="P.X"/></template><script setup lang="ts">enum P { X = "x" }</script>`,
    "a constant of the plain script": `<script>const X = "x"</script><script setup></script><template><b v-hasPermi="X"/></template>`,
    "a constant handed over by data": `<script>const P = { X: "x" }; export default { data: () => ({ P }) }</script><template><b v-hasPermi="P.X"/></template>`,
    "a computed token": `<script>export default { computed: { token() { return "x" } } }</script><template><b v-hasPermi="token"/></template>`,
    "the items of a loop": `<template><b v-for="item in [{ token: 'x' }]" v-hasPermi="item.token"/></template>`,
    "a renamed method": `<script>import { hasAccess } from "./auth"; export default { methods: { may: hasAccess } }</script><template>{{ may("x") }}</template>`,
    "what setup returns": `<script>import { hasAccess } from "./auth"; export default { setup() { return { hasAccess } } }</script><template>{{ hasAccess("x") }}</template>`,
    "the options": `<script>export default { meta: { permission: "x" } }</script>`,
  }),
)("finds the token in %s", (_, text) => {
  const { project, workspace } = app({ "A.vue": text });
  expect(project.uses().map(({ token, literal }) => [token, workspace.files.slice(literal)])).toEqual([["x", "x"]]);
});

test("a method that passes its argument on is a check", () => {
  expect(
    tokensIn({
      "A.vue": `<template>{{ may("x") }}</template><script>export default { methods: { may(token) { return this.$can(token) } } }</script>`,
    }),
  ).toContain("x");
});

test.each([
  [
    "imported",
    "guarded-button.vue",
    '<script setup>import Guarded from "./guarded-button.vue"</script><template><Guarded need="x"/></template>',
  ],
  [
    "registered",
    "guarded-button.vue",
    '<script>export default { components: { "my-b": () => import("./guarded-button.vue") } }</script><template><my-b need="x"/></template>',
  ],
  ["global", "components/guarded-button.vue", '<template><guarded-button need="x"/></template>'],
  ["named by Nuxt", "components/base/Guarded.vue", '<template><BaseGuarded need="x"/></template>'],
])("a component that passes its prop on is a check when it is %s", (_, file, text) => {
  for (const script of [
    '<script>export default { props: ["need"] }</script>',
    '<script setup lang="ts">defineProps<{ need: string }>()</script>',
  ]) {
    expect(tokensIn({ [file]: `<template><button v-if="$can(need)"/></template>${script}`, "A.vue": text })).toEqual(["x"]);
  }
});
