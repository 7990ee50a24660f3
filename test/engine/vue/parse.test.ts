import { expect, test } from "vitest";
import { lastName } from "../../../engine/syntax/ast.ts";
import { Module } from "../../../engine/syntax/module.ts";
import { parseFile } from "../../../engine/syntax/parse.ts";
import { openWorkspace } from "../../../engine/api/workspace.ts";

const { languages } = openWorkspace().modules;

const parse = (text) => new Module("/A.vue", text, parseFile("/A.vue", text, languages));
const checksIn = (text) =>
  parse(text)
    .calls.filter((call) => lastName(call.callee) === "can")
    .map((call) => text.slice(call.start, call.end))
    .sort();

test("every piece of code is there once, at the file's own offsets", () => {
  const text = `<template>\r
    <p title="😀" v-if="a &amp;&amp; can('a')">{{ can('b') | filter }}</p>
    <template v-else-if="can('c')"><template #x="{ y = can('d') }"><i/></template></template>
    <Row v-for="(row, i) of can('e')" :[key]="can('f')" v-bind="can('g')" v-model="form[can('h')]" @click="if (can('i')) go(); stop()" v-x.y="can('j')">
      <template v-if="can('k')" #a /><template v-else #[can(1)] />
    </Row>
    <slot :ok="can('l')" v-show="can('m')" /><pre v-pre>{{ can('no') }}</pre>
  </template>
  <script>export default { created() { this.can('n') } }</script>
  <script setup lang="ts">const x = await can('o') as boolean</script>
  <style>a { content: "can('no')" }</style><i18n>{ "a": "<b>" }</i18n>`;
  expect(checksIn(text)).toEqual([...[..."abcdefghijklmo"].map((token) => `can('${token}')`), "can(1)", "this.can('n')"]);
});

test("tags and props get the names that scripts use", () => {
  const { elements } = parse(
    '<template><el-button required-scope="a" :is-open="b" data-id="1" v-hasPermi.x="c"><a/></el-button></template>',
  );
  expect(
    elements.map(({ openingElement: { name, attributes } }) => [name.name, ...attributes.map((attribute) => attribute.name.name)]),
  ).toEqual([["ElButton", "requiredScope", "isOpen", "data-id", "v-hasPermi"], ["a"]]);
});

test("comments of the template and the scripts are kept", () => {
  expect(
    parse("<template><!-- a --><p :x='1 /* b */'/></template><script>// c\n</script>").comments.map(({ value }) => value.trim()),
  ).toEqual(["a", "b", "c"]);
});

test.each([
  ['<template><p v-if="a &&"/></template>', "does not parse", 23],
  ["<template><div></template>", "missing end tag", 10],
  ["<template><p v-else/></template>", "no v-if", 13],
  ['<template lang="pug">p</template>', 'A template in "pug" cannot be read.', 10],
  ["<script>a</script><script>b</script>", "one <script>", 18],
  ["<script>let = ;</script>", "does not parse", 14],
  [`<template>${"<b>".repeat(200_000)}`, "1,000 levels", 3007],
])("names the cause and the place %#", (text, cause, start) => {
  expect(() => parse(text)).toThrow(
    expect.objectContaining({ message: expect.stringContaining(cause), place: expect.objectContaining({ start }) }),
  );
});
