import { describe, expect, test } from "vitest";
import { InputError } from "../../../engine/base/place.ts";
import { cursorContext } from "../../../engine/features/editor/cursor.ts";
import { fixture, ROOT } from "../../support/fixture.ts";

const catalog = ["ui:a"];

describe("a half-typed component", () => {
  const { languages } = fixture({ catalog }).project.modules;
  test.each([
    ['{#if can("$0', "can"],
    ["{#if a}x{:else if b && $can('x', '$0')}", "$can"],
    ["<p>it's {a}</p>{#each rows.filter((row) => can(\"$0", "can"],
    ['{@const ok = auth.can("$0")}', "auth.can"],
    ['<Can token="$0', "Can token"],
    ['<Can {...rest} {a} b={c > "}"} token={"$0"}>', "Can token"],
    ["<Can token=\"{'$0'}\" />", "Can token"],
    ["<a class=\"x {can('$0') ? '' : 'hidden'}\">", "can"],
    ['<a onclick={() => { if (a < b) go("$0") }}>', "go"],
    ['<a use:can={["a", "$0"]}>', "a use:can"],
    ['{#if can("a\n<b>x</b>{/if}{#if may("$0")}', "may"],
    ['<script lang="ts" generics="T extends A<B>">const a = <B>c; can("$0")</script>', "can"],
    ['<script>const a = "{<b c=\'";</script><style>a { b: "c }</style>\n<Can token="$0">', "Can token"],
    ['{#if can("$0")}{/if}\n<script>let a;</script>', "can"],
    ['<!-- {can("$0")} -->', undefined],
    ['<p>can("$0")</p>', undefined],
    ['<style>a { b: url("$0") }</style>', undefined],
  ])("%j is given to %s", (source, expected) => {
    const { holder } = cursorContext(`${ROOT}/A.svelte`, source.replace("$0", ""), source.indexOf("$0"), languages) ?? {};
    expect(holder && [holder.name, holder.attribute].filter(Boolean).join(" ")).toBe(expected);
  });
});

const factsOf = (text) => fixture({ catalog, "A.svelte": text }).project.facts(`${ROOT}/A.svelte`);

test.each([
  '{@html hasAccess("ui:a") ? a : b}',
  '{#key hasAccess("ui:a")}x{/key}',
  '{#each rows as row (hasAccess("ui:a"))}x{/each}',
  '{#each rows as { ok = hasAccess("ui:a") }}x{:else}y{/each}',
  '{#await hasAccess("ui:a") catch error}x{/await}',
  '<a transition:fade={{ duration: hasAccess("ui:a") }}></a>',
  '<a {@attach tip(hasAccess("ui:a"))}></a>',
  '<input bind:value={() => hasAccess("ui:a"), set} />',
  '<input bind:value={rows[hasAccess("ui:a")]} />',
  '<slot ok={hasAccess("ui:a")} />',
  '<svelte:element this={hasAccess("ui:a") ? "a" : "b"} />',
  '<svelte:window onkeydown={() => hasAccess("ui:a")} />',
  '<svelte:head><script src="a.js"></script><title>{hasAccess("ui:a")}</title></svelte:head>',
  '<svelte:boundary>{#snippet failed(error)}{hasAccess("ui:a")}{/snippet}x</svelte:boundary>',
  '<script module>export { row };</script>{#snippet row()}{hasAccess("ui:a")}{/snippet}',
  '<script context="module" lang="ts">export const a: boolean = hasAccess("ui:a");</script><script lang="ts">let b;</script>',
  '<script lang="ts"></script>{(hasAccess("ui:a" as Token))!}',
  '<script>import { form } from "./a"; $form.rights[hasAccess("ui:a")].count += 1;</script>',
  '<script>const rows = await load(hasAccess("ui:a"));</script>',
  '<p>é 😀</p>\r\n{@html "<style>"}\r\n{hasAccess("ui:a")}\r\n<style>a {}</style>',
])("the check in %j is found once, at its place", (text) => {
  const { uses, error } = factsOf(text);
  expect(error).toBeUndefined();
  expect(uses.map(({ place }) => text.slice(place.start, place.end))).toEqual(["ui:a"]);
});

test.each([
  ['{#if hasAccess("ui:a")}', "This file does not parse: Block was left open.", 0],
  ['<p>{hasAccess("ui:a") +}</p>', "This file does not parse: Unexpected token.", 23],
  ['<script>hasAccess("ui:a") +;</script>', "This file does not parse: Unexpected token.", 27],
  ['<template lang="pug">+if hasAccess("ui:a")</template>', 'A template in "pug" cannot be read.', 0],
])("%j is refused with its cause and place", (text, message, start) => {
  const { error } = factsOf(text);
  expect(error).toBeInstanceOf(InputError);
  expect([error.message, error.place.start]).toEqual([message, start]);
});
