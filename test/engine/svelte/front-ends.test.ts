import { spawnSync } from "node:child_process";
import svelteParser from "svelte-eslint-parser";
import tseslint from "typescript-eslint";
import { expect, test } from "vitest";
import { connect } from "../../server/client.ts";
import { eslintIn } from "../../support/eslint.ts";
import { BIN, onDisk } from "../../support/on-disk.ts";

const PAGE = `<script lang="ts">
  import { can } from "./stores";
  const mayEdit: boolean = $derived($can("ui:edit"));
</script>

{#if $can("ui:edit")}
  <Edit />
  {#if !mayEdit}<Never />{/if}
{/if}
<button disabled={!mayEdit}>Save</button>
{#if $can('ui:eidt')}<Typo />{/if}
<!-- rbac-lens-ignore no-unknown-token -->
{#if $can('ui:later')}<Later />{/if}
`;
const APP = {
  catalog: ["ui:edit", "ui:view"],
  roles: { editor: ["ui:edit"], viewer: ["ui:view"] },
  config: { checks: [{ call: "can" }], rules: { "no-unused-token": "off" } },
  "Page.svelte": PAGE,
};

test("ESLint reports what check does, and a file that does not parse stops no other", async () => {
  const { root, json } = onDisk({ ...APP, "Broken.svelte": '\n{#if can("ui:edit")}' });
  const more = [{ files: ["**/*.svelte"], languageOptions: { parser: svelteParser, parserOptions: { parser: tseslint.parser } } }];
  const [{ messages }] = await eslintIn(root, { more }).lintFiles("Page.svelte");
  const reported = messages.map(({ line, ruleId }) => `Page.svelte:${line} ${ruleId.split("/")[1]}`);
  expect(reported).toEqual(["Page.svelte:8 no-unreachable-ui", "Page.svelte:11 no-unknown-token"]);
  const [broken, ...others] = json("check").diagnostics;
  expect(broken).toMatchObject({ file: "Broken.svelte", line: 2, message: expect.stringContaining("does not parse") });
  expect(others.map(({ file, line, rule }) => `${file}:${line} ${rule}`)).toEqual(reported);
});

test("the server hovers, hints and renames", async () => {
  const client = await connect({ ...APP, "Page.svelte": `$0${PAGE}` });
  expect(await client.goTo("Page.svelte", "<Edit").hover()).toMatch(/✓ \*\*editor\*\* · ✗ hidden from \*\*viewer/);
  expect(await client.goTo("Page.svelte", "<button").hover()).toMatch(/disabled/);
  expect(await client.goTo("Page.svelte", "ui:edit").hover()).toContain("Unlocks ui:edit");
  const range = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
  expect((await client.ask("inlayHint", { range })).map(({ position }) => position.line)).toContain(6);
  const renamed = client.applied(await client.ask("rename", { newName: "ui:change" }));
  expect(renamed["Page.svelte"]).toBe(PAGE.replaceAll("ui:edit", "ui:change"));
});

test.each([
  '{#if $can("$0',
  '{#if a}x{:else if $can("ui:$0")}',
  '<button disabled={!$can("$0',
  '<Gate token="$0',
  '{#each rows as row}<Gate token="$0" />',
  "{#if a}<p>{#if $may('$0')}",
])("a token is completed in %j", async (markup) => {
  const client = await connect({
    ...APP,
    "Gate.svelte": "<script>export let token;</script>{#if can(token)}<slot />{/if}",
    "stores.ts":
      'import { derived } from "svelte/store"; export const can = make(); export const may = derived(user, () => (token) => can(token));',
  });
  await client.settle();
  await client.edit("New.svelte", `<script>import Gate from "./Gate.svelte"; import { can, may } from "./stores";</script>\n${markup}`);
  expect(await client.labels()).toEqual(expect.arrayContaining(["ui:edit", "ui:view"]));
});

test("a project without templates loads no parser for them", () => {
  const listing =
    'process.on("exit", () => console.error(Object.keys(require.cache).flatMap((file) => /parser-([a-z]+)-.*cjs$/.exec(file)?.[1] ?? []).join()));';
  const { catalog, roles, config } = APP;
  const loadedFor = (files) => {
    const { root } = onDisk({
      catalog,
      roles,
      config,
      "a.tsx": 'can("ui:edit") && <A />;',
      "index.html": "can",
      "list.cjs": listing,
      ...files,
    });
    return spawnSync(process.execPath, ["--require", "./list.cjs", BIN, "check"], { cwd: root, encoding: "utf8" })
      .stderr.split("\n")
      .at(-2);
  };
  expect(loadedFor({})).toBe("");
  expect(loadedFor({ "Page.svelte": PAGE })).toBe("svelte");
});
