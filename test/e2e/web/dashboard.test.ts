import fs from "node:fs";
import { pathToFileURL } from "node:url";
import Papa from "papaparse";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../support/browser.ts";
import { copyOfExample } from "../../support/example-app.ts";
import { onDisk } from "../../support/on-disk.ts";
import { ENDPOINTS, ROUTED_APPS } from "../../support/routed-apps.ts";

let browser;
beforeAll(async () => (browser = await launchBrowser()));
afterAll(() => browser?.close());

/** Opens a project's page. The test fails on any error in it, and on any request but for the page itself. */
async function open(app, tab = "Tokens") {
  const url = pathToFileURL(`${app.root}/${app.json("dashboard").file}`).href;
  const page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"] });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url().split("#")[0] !== url && faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(`${url}#tab=${tab}`);
  const download = async (name = "Download roles") => {
    const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
    return { name: file.suggestedFilename(), text: fs.readFileSync(await file.path(), "utf8") };
  };
  return {
    page,
    download,
    /** Each line's name, then its answers. */
    table: () =>
      page.$$eval(".answers tbody tr", (rows) =>
        rows.map((row) =>
          [...row.cells]
            .map((cell) => cell.ariaLabel ?? cell.textContent)
            .join(" ")
            .trim(),
        ),
      ),
    csv: async () => Papa.parse((await download("Export CSV")).text.trim()).data,
    box: (role, token) => page.getByLabel(`${role} holds ${token}`, { exact: true }),
    diff: () => page.locator(".diff li").allTextContents(),
    focused: () => page.evaluate(() => document.activeElement.ariaLabel),
  };
}

const holdings = (app) =>
  app
    .json("roles")
    .roles.flatMap(({ role, tokens }) => tokens.map((token) => `${role} holds ${token}`))
    .sort();

test("the boxes agree with `roles`, before and after ticking and downloading", async () => {
  const app = copyOfExample();
  const { page, box, diff, download } = await open(app);
  const ticked = async () =>
    (await page.$$eval(".grid :checked", (boxes) => boxes.map((one) => one.ariaLabel))).filter((label) => !label.includes("all of")).sort();
  const before = holdings(app);
  expect(await ticked()).toEqual(before);

  await box("support", "ui:billing:export").check();
  await box("admin", "ui:customers:edit").uncheck();
  await box("auditor", "ui:settings").check();
  expect(await diff()).toEqual(["+ !ui:customers:edit", "- !ui:billing:export", "+ ui:settings", "+ !ui:settings:*"]);

  const { name, text } = await download();
  app.write(`permissions/${name}`, text);
  expect(app.json("check").diagnostics.map(({ rule, token }) => [rule, token])).toEqual([]);
  const wanted = [
    ...before.filter((line) => line !== "admin holds ui:customers:edit"),
    "support holds ui:billing:export",
    "auditor holds ui:settings",
  ];
  expect(holdings(app)).toEqual(wanted.sort());
  expect(await ticked()).toEqual(wanted);
});

test("the keyboard alone searches, ticks and copies a role's resolved grants", async () => {
  const app = copyOfExample();
  const { page, diff, focused } = await open(app);
  const press = async (keys) => {
    for (const key of keys.split(" ")) await page.keyboard.press(key);
  };
  await press("/");
  await page.keyboard.type("goodwill");
  await expect.poll(() => page.locator(".tally").textContent()).toBe("1 of 25 tokens");
  await press("Enter Control+End ArrowRight ArrowRight ArrowRight");
  expect(await focused()).toBe("support holds ui:billing:refund:partial");
  expect(await page.getByLabel("Details").textContent()).toContain("components/InvoiceActions.tsx:");
  await press("Space");
  expect(await diff()).toEqual(["- ui:billing:refund:partial"]);

  await press("Control+Home ArrowUp Tab");
  while ((await page.evaluate(() => document.activeElement.textContent)) !== "Copy resolved grants") await press("Tab");
  await press("Enter");
  const grants = app.json("roles", "support").roles[0].grants.filter((grant) => grant !== "ui:billing:refund:partial");
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(JSON.stringify(grants, null, 2));
});

test("users' text stays text", async () => {
  const text = "</script><img src=x onerror=alert(1)> <!-- **bold** */ |";
  const app = onDisk({
    catalog: { "ui:a": text },
    roles: { "<b>": ["ui:a"], ["__proto__"]: [] },
    "a.ts": 'hasAccess("ui:a"); // </script>',
  });
  const { page, box } = await open(app);
  await box("__proto__", "ui:a").check();
  expect(await page.locator(".prose").textContent()).toBe(text);
  expect(await page.getByRole("columnheader").allTextContents()).toEqual(["TokenUses", "<b>", "__proto__"]);
  expect(await page.locator("img").count()).toBe(0);
});

test("roles that are kept in code download as a new roles file", async () => {
  const app = onDisk({
    catalog: ["a:x", "a:y"],
    config: { preset: "exact", roles: "roles.ts" },
    "roles.ts": 'export const roles = { r: ["a:x"] };',
  });
  const { box, download } = await open(app);
  await box("r", "a:y").check();
  const { name, text } = await download();
  app.write(name, text);
  app.write("rbac-lens.json", { preset: "exact", catalog: "catalog.json", roles: name });
  expect(holdings(app)).toEqual(["r holds a:x", "r holds a:y"]);
});

test("the page follows the system's light or dark", async () => {
  const { page } = await open(onDisk({ catalog: ["ui:a"] }));
  const brightness = async (colorScheme) => {
    await page.emulateMedia({ colorScheme });
    return page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  };
  expect(await brightness("light")).toBeGreaterThan(200);
  expect(await brightness("dark")).toBeLessThan(50);
});

test("with 5,000 tokens and 50 roles only what is in view is drawn, and the far corner can be ticked", async () => {
  const catalog = Array.from({ length: 5000 }, (_, index) => `ui:area-${Math.floor(index / 50)}:item-${index}`);
  const roles = Object.fromEntries(Array.from({ length: 50 }, (_, index) => [`role-${index}`, [`ui:area-${index * 2 + 1}`]]));
  const { page, box, diff, focused } = await open(onDisk({ catalog, roles }));
  await box("role-0", "ui:area-0:item-0").focus();
  await page.keyboard.press("Control+End");
  await page.keyboard.press("End");
  expect(await focused()).toBe("role-49 holds ui:area-99:item-4999");
  await box("role-49", "ui:area-99:item-4998").uncheck();
  expect(await diff()).toEqual(["+ !ui:area-99:item-4998"]);
  expect(await page.getByRole("checkbox").count()).toBeLessThan(600);
  const [cell, heading] = await Promise.all(
    [box("role-48", "ui:area-99:item-4998"), page.getByTitle("role-48")].map((one) => one.boundingBox()),
  );
  expect(cell.x + cell.width / 2).toBeCloseTo(heading.x + heading.width / 2, 0);
});

test("the Routes tab agrees with `routes`, explains a row, and keeps a route's name as text", async () => {
  const app = copyOfExample();
  app.write("app/<img src=x>/page.tsx", "export default () => <p />;");
  const { page, table } = await open(app, "Routes");
  const rowOf = ({ path, signedOut, roles }) => [path, signedOut, ...roles.map(({ access }) => access)].join(" ");
  const rowsOf = (wanted) =>
    app
      .json("routes")
      .routes.filter(({ kind }) => kind === wanted)
      .map(rowOf);
  expect(await table()).toEqual(["Pages", ...rowsOf("page"), "Endpoints", ...rowsOf("endpoint")]);
  await page.getByRole("searchbox").fill("TEAM");
  expect(await table()).toEqual(["Pages", "/settings/team no yes no no no no"]);
  await page.getByRole("button", { name: "/settings/team" }).focus();
  expect(await page.getByLabel("Details").innerText()).toMatch(
    /finance lacks ui:settings:team, so it redirects to \/no-access\s+proxy\.ts:13/,
  );
});

test.each(Object.keys(ROUTED_APPS))("%s: it opens on the pages, where a search finds a control with its endpoint", async (name) => {
  const { page, table } = await open(onDisk(ROUTED_APPS[name]), "");
  await page.keyboard.press("/");
  await page.keyboard.type("delete webhook");
  expect(await table()).toEqual(["/hooks yes yes no", "Delete webhook yes disabled no", `${ENDPOINTS[name]} yes no no`]);
  await page.getByRole("button", { name: "Delete webhook" }).click();
  expect(await page.getByLabel("Details").innerText()).toMatch(/Row\.\w+:\d.*member.*ui:hooks:delete/s);
  await page.getByRole("button", { name: "Routes" }).click();
  expect(await table()).toEqual(expect.arrayContaining(["Endpoints", expect.stringMatching(/^\/hooks \w+ yes yes no$/)]));
});

test("without roles, each control names what it needs", async () => {
  const { table } = await open(onDisk({ ...ROUTED_APPS["Vue Router and tRPC"], roles: undefined }), "Pages");
  expect(await table()).toContain("Delete webhook ui:hooks and ui:hooks:delete to be enabled");
});

test("a role has a page of its own, which its address leads back to, and is compared with another", async () => {
  const { page, table } = await open(copyOfExample(), "Roles");
  await page.getByLabel("Role", { exact: true }).selectOption("support");
  await page.reload();
  const listed = (card, list) => page.getByLabel(card, { exact: true }).getByLabel(list).getByRole("listitem").allTextContents();
  expect(await listed("/billing/[id]", "Has")).toEqual(["Internal notes", "Goodwill credit", "Send reminder"]);
  expect(await listed("/billing/[id]", "Sees disabled")).toEqual(["Void"]);
  expect(await listed("Closed pages", "Cannot open")).toEqual(["/reports", "/settings", "/settings/team"]);

  await page.getByLabel("Compare with").selectOption("finance");
  await page.getByRole("searchbox").fill("/billing/[id]");
  expect(await table()).toEqual(["/billing/[id] yes yes", "Refund no yes", "Void disabled yes"]);
});

test("a tick says what the role and its heirs gain and lose, and how that reaches the app", async () => {
  const { page, box } = await open(copyOfExample());
  const pending = page.getByLabel("Pending change");
  expect(await pending.innerText()).toMatch(/does not change the app.*in place of permissions\/roles\.json/s);
  await box("support", "ui:billing:export").check();
  await box("support", "ui:billing:remind").uncheck();
  await box("admin", "ui:billing:void").uncheck();
  await box("viewer", "ui:dashboard:checklist").check();
  const effects = (role) => pending.locator(".changes > li", { has: page.getByText(role, { exact: true }) }).locator(".effects li");
  expect(await effects("admin").allTextContents()).toEqual(["/billing/[id]: “Void” (stays in sight, disabled)"]);
  expect(await effects("support").allTextContents()).toEqual([
    "/billing: “Export CSV”",
    expect.stringMatching(/^\/dashboard: “Finish setting up”/),
    "Endpoints: GET /api/invoices/export",
    "/billing/[id]: “Send reminder”",
  ]);
});

test("the matrix and the pages export as CSV, in which users' text stays text", async () => {
  const texts = ["=1+1\n2", "+SUM(A1)", " @x", 'a, "b"\nü'];
  const app = onDisk({
    catalog: Object.fromEntries(texts.map((text, index) => [`ui:t${index}`, text])),
    roles: { "-r": ["ui:t0"] },
    "A.tsx": 'export const A = () => hasAccess("ui:t0") && <button>{"=<img src=x>"}</button>;',
  });
  const { page, box, csv } = await open(app);
  await box("-r", "ui:t3").check();
  expect((await csv()).map(([token, description, held]) => [token, description.replace("' ", "'"), held])).toEqual([
    ["Token", "Description", "'-r"],
    ["ui:t0", "'=1+1\n2", "yes"],
    ["ui:t1", "'+SUM(A1)", "no"],
    ["ui:t2", "'@x", "no"],
    ["ui:t3", 'a, "b"\nü', "yes"],
  ]);
  await page.getByRole("button", { name: "Pages" }).click();
  expect((await csv()).at(-1)).toEqual(["In A.tsx", "'=<img src=x>", "", "ui:t0", "yes"]);
  expect(await page.locator("img").count()).toBe(0);
});
