import fs from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../../support/browser.ts";
import { EXAMPLE, startExampleApp } from "../../support/example-app.ts";
import { folderWith } from "../../support/on-disk.ts";

const PAGES = ["/dashboard", "/billing", "/billing/1042", "/customers", "/reports", "/settings", "/settings/team"];
const cli = folderWith({}, EXAMPLE);
const roles = cli.json("roles").roles.map(({ role }) => role);

/** The position of each element that has a test id. */
function markedElements() {
  const files = ["app", "components"].flatMap((folder) =>
    fs.readdirSync(`${EXAMPLE}/${folder}`, { recursive: true }).map((name) => `${folder}/${name}`),
  );
  return files
    .filter((file) => file.endsWith(".tsx"))
    .flatMap((file) =>
      cli
        .read(file)
        .split("\n")
        .flatMap((text, line) => {
          const mark = /data-testid="(.+?)"/.exec(text);
          return mark ? { id: mark[1], position: `${file}:${line + 1}:${mark.index + 1}` } : [];
        }),
    );
}

/** Signs in by clicking, and notes what each page shows. A page that the proxy turns away has no entry. */
async function tour(role) {
  const page = await browser.newPage({ baseURL: app.url });
  await page.goto("/sign-in");
  await page.locator(`button[value=${role}]`).click();
  await page.waitForURL("/dashboard");
  const pages = new Map();
  for (const path of PAGES) {
    await page.goto(path);
    const seen = await page.$$eval("[data-testid]", (all) =>
      all.filter((one) => one.checkVisibility()).map((one) => [one.dataset.testid, !!one.disabled]),
    );
    if (page.url() === app.url + path) pages.set(path, new Map(seen));
  }
  await page.close();
  return pages;
}

let app, browser;
const tours = new Map();
beforeAll(async () => {
  app = await startExampleApp();
  browser = await launchBrowser();
  for (const role of roles) tours.set(role, await tour(role));
});
afterAll(() => Promise.all([browser?.close(), app?.stop()]));

const pagesWith = (id) => PAGES.filter((path) => [...tours.values()].some((pages) => pages.get(path)?.has(id)));

test("the tours reach every marked element", () => {
  expect(markedElements().length).toBeGreaterThan(25);
  expect(markedElements().filter(({ id }) => !pagesWith(id).length)).toEqual([]);
});

test.each(roles)("%s sees in the browser what `who` predicts", (role) => {
  const pages = tours.get(role);
  const elements = markedElements();
  const { targets } = cli.json("who", ...elements.map(({ position }) => position));
  const predicted = targets.map((target, index) => {
    const { access, disabled } = target.roles.find((answer) => answer.role === role);
    return { id: elements[index].id, access, disabled };
  });
  const seen = elements.map(({ id }) => {
    const page = [...pages.values()].find((shown) => shown.has(id));
    return { id, access: page ? "yes" : "no", disabled: page?.get(id) ?? false };
  });
  expect(predicted).toEqual(seen);
  expect(seen.some(({ access }) => access === "no")).toBe(true);
});

test("the server enforces what the UI hides, and trusts no changed cookie", async () => {
  const [auditor, support] = [await app.signIn("auditor"), await app.signIn("support")];
  const spliced = [...auditor.split(".").slice(0, 2), support.split(".")[2]].join(".");
  const responses = await Promise.all([auditor, support, spliced, ""].map((cookie) => app.request("/api/invoices/export", cookie)));
  expect(responses.map(({ status }) => status)).toEqual([200, 403, 401, 401]);
});

test.each(["signed out", ...roles])("each route answers %s as `routes` predicts", async (visitor) => {
  const cookie = visitor === "signed out" ? "" : await app.signIn(visitor);
  const { routes } = cli.json("routes");
  const seen = {};
  for (const { path, file } of routes) {
    // These two take a form, and answer 303 when they have done their job.
    const isForm = /\bfunction POST\b/.test(cli.read(file));
    const form = isForm ? { method: "POST", body: new URLSearchParams({ role: "viewer" }) } : {};
    const { status } = await fetch(app.url + path.replace("[id]", "1042"), { ...form, headers: { cookie }, redirect: "manual" });
    seen[path] = status === (isForm ? 303 : 200) ? "yes" : [307, 401, 403, 404].includes(status) ? "no" : status;
  }
  const predicted = routes.map((route) => [route.path, cookie ? route.roles.find(({ role }) => role === visitor).access : route.signedOut]);
  expect(Object.fromEntries(predicted)).toEqual(seen);
  expect(Object.keys(seen)).toEqual(expect.arrayContaining([...PAGES.map((path) => path.replace("1042", "[id]")), "/api/invoices/export"]));
});
