import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../support/browser.ts";
import { copyOfExample } from "../../support/example-app.ts";
import { REPOSITORY } from "../../support/on-disk.ts";

/** With SCREENSHOTS=1, it renews the images of docs/dashboard.md. */
test("the example's dashboard shows what the manual's images do", async () => {
  const [app, browser] = [copyOfExample(), await launchBrowser()];
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1200, height: 680 } });
  const shoot = (name) => process.env.SCREENSHOTS && page.screenshot({ path: `${REPOSITORY}/docs/images/${name}.png` });
  await page.goto(pathToFileURL(`${app.root}/${app.json("dashboard").file}`).href);

  await page.getByRole("button", { name: "Void" }).click();
  expect(await page.getByLabel("Details").innerText()).toContain("ui:billing:void");
  await shoot("dashboard-pages");

  await page.emulateMedia({ colorScheme: "dark" });
  await page.getByRole("button", { name: "Tokens" }).click();
  await page.getByLabel("support holds ui:billing:notes").uncheck();
  await page.getByLabel("support holds ui:billing:export").check();
  expect(await page.getByLabel("Pending change").innerText()).toMatch(/Gains.*Export CSV.*Loses.*Internal notes/s);
  await shoot("dashboard-change");
});
