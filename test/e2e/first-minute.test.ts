import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { openWorkbench } from "./workbench.ts";

const APP = {
  "web/package.json": '{ "dependencies": { "vue": "3" } }',
  "permissions.json": JSON.stringify({
    "lists:get": "Shows the lists.",
    "lists:manage": "Changes lists.",
    "users:get": "Shows the users.",
  }),
  "web/src/main.js": "app.config.globalProperties.$can = (permission) => profile.permissions.includes(permission);\n",
  "web/src/Lists.vue": `<template>
  <section v-if="$can('lists:get')">
    <button v-if="$can('lists:manage')">New list</button>
  </section>
</template>
`,
  "web/src/Users.vue": `<template>
  <a v-if="$can('users:get')">Users</a>
  <a v-if="$can('users:gett')">Roles</a>
</template>
`,
};

let folder, code, page;

// A Vue app without a config or roles, in a VS Code without a Vue extension. The tests follow one another.
beforeAll(async () => {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), "mailer-"));
  for (const [name, text] of Object.entries(APP)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  code = await openWorkbench(folder);
  page = code.page;
});

afterEach(async ({ task }) => {
  if (task.result.state === "fail") await code.screenshot(`failed ${task.name}`);
});

afterAll(async () => {
  await code?.close();
  fs.rmSync(folder, { recursive: true, force: true });
});

test("before any file is opened, the Permissions view offers to set up, and then says what was found", async () => {
  const view = page.locator(".pane", { has: page.locator(".pane-header", { hasText: "Permissions" }) });
  await view.locator(".pane-header").click();
  await view.locator(".monaco-button", { hasText: "Set Up rbac-lens" }).click();
  await expect.poll(() => code.summary().innerText()).toMatch(/Found 3 tokens, no roles and 4 checks[^]*Please check[^]*users:gett/);
  expect(await code.summary().innerText()).not.toMatch(/eslint|npx|check will/i);
  await expect.poll(() => view.innerText()).toMatch(/Found 3 tokens[^]*lists/);
  await code.screenshotInBothThemes("set-up");
  await code.revertAll();
});

test("a Vue file has hovers and completion", async () => {
  await code.open("web/src/Lists.vue");
  expect(await page.locator("[id='status.editor.mode']").innerText()).toContain("Plain Text");
  await code.goTo(3, 7);
  expect(await code.hover("Shown by")).toMatch(/New list\s+Shown by lists:get · Lists.vue:2\s+Shown by lists:manage · Lists.vue:3/);
  await page.keyboard.press("Escape");
  await code.goTo(3, 27);
  expect(await code.hover("Changes lists.")).toMatch(/Guards New list\s+1 use · Lists.vue:3\s+To see who holds it/);
  await page.keyboard.press("Escape");
  await code.goTo(2, 30);
  await code.type("m");
  await expect.poll(code.suggestions).toContain("lists:manage");
  await code.revertAll();
});

test("Problems lists the typo in the file that was never opened", async () => {
  await code.command("View: Focus Problems");
  await expect.poll(code.problems).toMatch(/Users\.vue.*Unknown token "users:gett"/s);
});
