import { expect, test } from "vitest";
import { connect } from "../../server/client.ts";
import { eslintIn, VERSIONS } from "../../support/eslint.ts";
import { onDisk } from "../../support/on-disk.ts";

const PAGE = `<template>
  <Edit v-if="$can('ui:edit')" />
  <Sorry v-else />
  <Shown v-show="$can('ui:edit')" />
  <Save :disabled="!$can('ui:edit')" />
  <Drop v-can="'ui:edit'">
    <Never v-if="!$can('ui:edit')" />
  </Drop>
  <Typo v-can="'ui:eidt'" />
</template>
`;
const APP = {
  catalog: ["ui:edit", "ui:view"],
  roles: { editor: ["ui:edit"], viewer: ["ui:view"] },
  config: { checks: [{ call: "$can" }, { directive: "v-can" }], rules: { "no-unused-token": "off" } },
  "Page.vue": PAGE,
};
const ANSWERS = { Edit: "yes no", Sorry: "no yes", Shown: "yes no", Save: "yes disabled", Drop: "yes no", Never: "no no" };

test("who answers for each kind of guard", () => {
  const lines = PAGE.split("\n");
  const targets = Object.keys(ANSWERS).map((tag) => `Page.vue:${lines.findIndex((line) => line.includes(`<${tag}`)) + 1}:6`);
  const answers = onDisk(APP)
    .json("who", ...targets)
    .targets.map(({ roles }) => roles.map(({ access, disabled }) => (disabled ? "disabled" : access)).join(" "));
  expect(answers).toEqual(Object.values(ANSWERS));
});

test.each([
  ["Edit", /✓ \*\*editor.*hidden from \*\*viewer/],
  ["Sorry", /✓ \*\*viewer.*hidden from \*\*editor/],
  ["Shown", /✓ \*\*editor.*hidden from \*\*viewer/],
  ["Save", /✓ \*\*editor.*disabled for \*\*viewer/],
  ["Drop", /✓ \*\*editor.*hidden from \*\*viewer/],
])("the server's hover on <%s> says the same", async (tag, expected) => {
  expect(await (await connect({ ...APP, "Page.vue": `$0${PAGE}` })).goTo("Page.vue", `<${tag}`).hover()).toMatch(expected);
});

test.each(VERSIONS)("ESLint $version reports what check does", async ({ ESLint }) => {
  const { root, json } = onDisk(APP);
  const [{ messages }] = await eslintIn(root, { ESLint }).lintFiles("Page.vue");
  const reported = messages.map(({ line, ruleId }) => `${line} ${ruleId.split("/")[1]}`);
  expect(reported).toEqual(["7 no-unreachable-ui", "9 no-unknown-token"]);
  expect(json("check").diagnostics.map(({ line, rule }) => `${line} ${rule}`)).toEqual(reported);
});
