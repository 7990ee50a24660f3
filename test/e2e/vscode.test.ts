import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { EXAMPLE } from "../support/example-app.ts";
import { openWorkbench } from "./workbench.ts";

const ACTIONS = "components/InvoiceActions.tsx";
let parent, folder, code, page;

const read = (file) => fs.readFileSync(path.join(folder, file), "utf8");

/** Opens a file with the caret just inside the first place that has this text. */
async function caretIn(file, text, skip = 1) {
  const lines = read(file).split("\n");
  const line = lines.findIndex((one) => one.includes(text));
  await code.open(file);
  await code.goTo(line + 1, lines[line].indexOf(text) + 1 + skip);
}

// One workbench serves all tests, in a folder that is not trusted and whose path has a space and an accent.
beforeAll(async () => {
  parent = fs.mkdtempSync(path.join(os.tmpdir(), "rbac-lens café "));
  folder = path.join(parent, "billing");
  fs.cpSync(EXAMPLE, folder, { recursive: true, filter: (file) => !["node_modules", ".next"].includes(path.basename(file)) });
  code = await openWorkbench(folder, { trusted: false });
  page = code.page;
  await page.locator(".pane-header", { hasText: "Permissions" }).waitFor();
  await code.command("View: Toggle Primary Side Bar Visibility");
});

afterEach(async ({ task }) => {
  if (task.result.state === "fail") await code.screenshot(`failed ${task.name}`);
  await code.revertAll();
});

afterAll(async () => {
  await code?.close();
  fs.rmSync(parent, { recursive: true, force: true });
});

test("the folder is not trusted", async () => {
  await expect.poll(() => page.locator(".statusbar").innerText()).toContain("Restricted Mode");
});

test("type a token, accept it, and read its hover", async () => {
  await caretIn(ACTIONS, "const canVoid", 200);
  await page.keyboard.press("Enter");
  await code.type('const canExport = hasAccess("ui:billing:');
  await expect.poll(code.suggestions).toContain("ui:billing:export");
  await page.keyboard.press("Control+Space");
  await page.locator(".suggest-details", { hasText: "Shows New invoice." }).waitFor();
  await code.screenshotInBothThemes("completion");
  await code.type("ex");
  await expect.poll(async () => (await code.suggestions())[0]).toBe("ui:billing:export");
  await page.keyboard.press("Enter");
  await expect.poll(code.shownText).toContain('const canExport = hasAccess("ui:billing:export"');

  await code.revertAll();
  await caretIn(ACTIONS, "ui:billing:refund");
  expect(await code.hover("Shows Refund on an invoice.")).toMatch(
    /✓ admin by ui · finance by ui:billing\s+✗ support denied by !ui:billing:refund/,
  );
  await code.screenshotInBothThemes("token-hover");
  await page.locator(".monaco-hover:visible a", { hasText: "!ui:billing:refund" }).click();
  const line =
    read("permissions/roles.json")
      .split("\n")
      .findIndex((text) => text.includes("!ui:billing:refund")) + 1;
  await expect.poll(() => page.locator(".statusbar").innerText()).toContain(`Ln ${line},`);
});

test("a token's parts are coloured, and F12 leads to its entry", async () => {
  await caretIn(ACTIONS, "ui:billing:refund");
  await expect.poll(() => code.pieces("canRefund")).toEqual(expect.arrayContaining(["ui", "billing", "refund"]));
  await page.keyboard.press("F12");
  await expect.poll(code.shownText).toContain('"ui:billing:refund": { "description"');
});

test("a deny is completed in the roles file, and takes effect unsaved", async () => {
  await caretIn("permissions/roles.json", '["ui"]', '["ui"'.length);
  await code.type(', "!ui:billing:refu');
  await expect.poll(code.suggestions).toEqual(["ui:billing:refund", "ui:billing:refund:*", "ui:billing:refund:partial"]);
  await page.keyboard.press("Enter");
  await expect.poll(code.shownText).toContain('["ui", "!ui:billing:refund"]');
  await code.open(ACTIONS);
  await expect.poll(code.shownText).toMatch(/<button\s*✓ finance · else hidden\s*className/);
});

test("hover a tag, and see the roles at each token and each gate", async () => {
  await caretIn(ACTIONS, '<button className="primary"');
  await expect.poll(code.shownText).toMatch(/<button\s*✓ admin, finance · else hidden\s*className/);
  expect(await code.shownText()).toMatch(/hasAccess\("ui:billing:refund"\s*admin, finance\s*\)/);
  expect(await code.shownText()).toMatch(/<button\s*✓ admin, finance · else disabled or hidden/);
  const hover = await code.hover("Shown by");
  expect(hover).toMatch(/Refund\s+✓ admin, finance · ✗ hidden from support, auditor, viewer/);
  expect(hover).toContain("Shown by ui:billing:refund · InvoiceActions.tsx:16");
  const colorOf = (text) =>
    page
      .locator(".monaco-hover:visible")
      .getByText(text, { exact: true })
      .first()
      .evaluate((node) => getComputedStyle(node).color);
  expect(new Set(await Promise.all(["✓", "✗", "finance"].map(colorOf))).size).toBe(3);
  await code.screenshotInBothThemes("element-hover");
});

test("view as a role dims what it cannot see and marks what it cannot use, until it is stopped", async () => {
  const dimmed = () =>
    page.locator(".view-line span span").evaluateAll((all) => {
      return all
        .filter((span) => getComputedStyle(span).opacity === "0.3")
        .map((span) => span.textContent)
        .join("");
    });
  await code.open(ACTIONS);
  await page.locator(".statusbar-item", { hasText: "View as role" }).click();
  await page.locator(".quick-input-list .monaco-list-row", { hasText: "support" }).click();
  await page.keyboard.press("Enter");
  await page.locator(".statusbar-item", { hasText: "Viewing as support" }).waitFor();
  await expect.poll(dimmed).toContain("Refunded");
  expect(await dimmed()).not.toMatch(/Goodwill|Void/);
  await expect.poll(code.notes).toEqual(["◐ disabled"]);
  await page.mouse.move(600, 10);
  await code.screenshotInBothThemes("view-as-role");
  await code.command("rbac-lens: Stop Viewing as Role");
  await expect.poll(dimmed).toBe("");
});

test("a letter typed in a token opens the list, and a typo gets an error and a quick fix", async () => {
  await caretIn(ACTIONS, "ui:billing:refund", "ui:billing:refund".length);
  await page.keyboard.press("Backspace");
  await code.type("d");
  await expect.poll(code.suggestions).toContain("ui:billing:refund:partial");
  await page.keyboard.press("Escape");
  for (const key of ["ArrowLeft", "Backspace", "n"]) await page.keyboard.press(key);
  await expect.poll(code.suggestions).toContain("ui:billing:refund");
  await code.type("n");
  await page.keyboard.press("Escape");
  await expect.poll(code.squiggles).toBe(1);
  expect(await code.hover("Unknown token")).toContain('Unknown token "ui:billing:refunnd". Did you mean "ui:billing:refund"?');
  await page.keyboard.press("Escape");
  await page.keyboard.press("Control+.");
  await page.locator(".action-widget .monaco-list-row.focused", { hasText: 'Replace with "ui:billing:refund"' }).waitFor();
  await code.screenshotInBothThemes("quick-fix");
  await page.keyboard.press("Enter");
  await expect.poll(code.squiggles).toBe(0);
  expect(await code.shownText()).toContain('hasAccess("ui:billing:refund"');
});

test("the Permissions view leads to a token's uses, and the catalog has lenses", async () => {
  const header = page.locator(".pane-header", { hasText: "Permissions" });
  const row = (text) => page.locator(".pane", { has: header }).locator(".monaco-list-row", { hasText: text }).last();
  const explorer = page.locator(".pane-header").first();
  await code.command("View: Toggle Primary Side Bar Visibility");
  await explorer.click();
  await header.click();
  await row(/^billing/)
    .locator(".monaco-tl-twistie")
    .click();
  await row(/^refund/).click();
  await page
    .locator(".codelens-decoration", { hasText: /\d uses? · admin, finance$/ })
    .first()
    .waitFor();
  await row(/^refund/)
    .locator(".monaco-tl-twistie")
    .click();
  await page.locator(".pane", { has: header }).locator('.monaco-list-row[aria-level="3"]', { hasText: /^Uses/ }).click();
  await row("InvoiceActions.tsx:").waitFor();
  await code.screenshotInBothThemes("permissions-view");
  await row("InvoiceActions.tsx:").click();
  await expect.poll(code.shownText).toContain("export function InvoiceActions");
  await header.click();
  await explorer.click();
});

test("a page has a lens that leads to its guards, and a matcher lists its routes", async () => {
  await code.open("app/(app)/reports/page.tsx");
  await page.locator(".codelens-decoration a", { hasText: "/reports · admin, finance, auditor" }).click();
  await page.locator(".peekview-widget .monaco-list-row", { hasText: "proxy.ts" }).waitFor();
  await page.keyboard.press("Escape");
  await caretIn("proxy.ts", "/billing/:path*");
  expect(await code.hover("selects")).toMatch(/selects 2 of 13 routes\s+\/billing · \/billing\/\[id\]/);
  await code.screenshot("matcher-hover");
});

test("the config has its schema", async () => {
  await caretIn("rbac-lens.json", '"roles"');
  expect(await code.hover("Where the roles")).toContain("Where the roles and their grants are listed.");
});

test("a rename is refused where access would change, and otherwise reaches every file", async () => {
  const renameTo = async (name) => {
    const input = page.locator(".rename-box input:visible");
    await expect.poll(() => input.inputValue()).toBe("ui:billing:void");
    await input.fill(name);
    await page.keyboard.press("Enter");
  };
  await caretIn("permissions/catalog.json", "ui:billing:void");
  await page.keyboard.press("F2");
  await renameTo("ui:reports:void");
  await page.locator(".notification-toast", { hasText: '"auditor" would gain "ui:billing:void"' }).waitFor();
  await code.screenshotInBothThemes("rename");
  await page.locator(".notification-toast .monaco-button", { hasText: "Try Another Name" }).click();
  await renameTo("ui:billing:cancel");
  await expect.poll(code.shownText).toContain('"ui:billing:cancel"');
  await code.command("File: Save All");
  await expect.poll(() => read(ACTIONS)).toContain("hasAccess(UIResources.BillingCancel)");
  await expect.poll(() => read("permissions/roles.json")).toContain('"!ui:billing:cancel"');
  await expect.poll(() => read("permissions/generated.ts")).toContain('BillingCancel = "ui:billing:cancel"');
});

test("the server comes back after a restart, and the status names the config", async () => {
  await code.command("rbac-lens: Restart Server");
  await caretIn(ACTIONS, "ui:billing:refund");
  await expect.poll(code.status).toMatch(/rbac-lens\.json.*25 tokens, 5 roles/);
  expect(await code.hover("Shows Refund")).toContain("ui:billing:refund");
});

test("Problems lists a fault in a file that was never opened, and an unused token is only faded", async () => {
  const catalog = read("permissions/catalog.json");
  fs.writeFileSync(path.join(folder, "components/Typo.tsx"), 'export const Typo = () => hasAccess("ui:biling") && <b />;\n');
  fs.writeFileSync(
    path.join(folder, "permissions/catalog.json"),
    catalog.replace('"ui:billing:refund":', '"ui:billing:spare": "Spare.",\n    $&'),
  );
  await code.command("View: Focus Problems");
  await expect.poll(code.problems).toMatch(/Typo\.tsx.*Unknown token "ui:biling"/s);
  await code.open("permissions/catalog.json");
  await expect.poll(() => page.locator(".editor-instance .squiggly-inline-unnecessary").allInnerTexts()).toEqual(["ui:billing:spare"]);
  expect(await code.problems()).not.toContain("ui:billing:spare");
  await code.screenshotInBothThemes("problems");
  fs.rmSync(path.join(folder, "components/Typo.tsx"));
  fs.writeFileSync(path.join(folder, "permissions/catalog.json"), catalog);
  await expect.poll(code.problems).not.toContain("Typo.tsx");
  await code.command("View: Hide Panel");
});

test("without a config, the status says so and offers to create one", async () => {
  await code.open(ACTIONS);
  fs.rmSync(path.join(folder, "rbac-lens.json"));
  await expect.poll(code.status).toContain("No rbac-lens.json");
  await page.locator(".hover-language-status a", { hasText: "Create one" }).click();
  await expect.poll(code.shownText).toContain('"catalog": "permissions/catalog.json');
  await caretIn(ACTIONS, "ui:billing:refund");
  expect(await code.hover("Shows Refund")).toContain("✓ admin");
});

test("a token is completed and hovered in a Svelte component", async () => {
  fs.writeFileSync(path.join(folder, "Refund.svelte"), '{#if hasAccess("ui:billing:refund")}\n  <button>Refund</button>\n{/if}\n');
  await caretIn("Refund.svelte", "{/if}", 5);
  await page.keyboard.press("Enter");
  await code.type('{#if hasAccess("ui:billing:ex');
  await expect.poll(async () => (await code.suggestions())[0]).toBe("ui:billing:export");
  await page.keyboard.press("Enter");
  await expect.poll(code.shownText).toContain('{#if hasAccess("ui:billing:export"');

  await code.revertAll();
  await caretIn("Refund.svelte", "ui:billing:refund");
  expect(await code.hover("Shows Refund on an invoice.")).toMatch(/✓ admin[^]*✗ support/);
  fs.rmSync(path.join(folder, "Refund.svelte"));
});

test("a token is completed and hovered in an Angular template", async () => {
  const component = 'import { Component } from "@angular/core";\n@Component({ templateUrl: "./refund.html" })\nexport class Refund {}\n';
  fs.writeFileSync(path.join(folder, "refund.ts"), component);
  fs.writeFileSync(path.join(folder, "refund.html"), "@if (hasAccess('ui:billing:refund')) {\n  <button>Refund</button>\n}\n<hr />\n");
  await caretIn("refund.html", "ui:billing:refund");
  expect(await code.hover("Shows Refund on an invoice.")).toMatch(/✓ admin[^]*✗ support/);

  await caretIn("refund.html", "<hr />", 6);
  await page.keyboard.press("Enter");
  await code.type("@if (hasAccess('ui:billing:ex");
  await expect.poll(async () => (await code.suggestions())[0]).toBe("ui:billing:export");
  await page.keyboard.press("Enter");
  await expect.poll(code.shownText).toContain("@if (hasAccess('ui:billing:export");
  await code.revertAll();
  for (const name of ["refund.html", "refund.ts"]) fs.rmSync(path.join(folder, name));
});
