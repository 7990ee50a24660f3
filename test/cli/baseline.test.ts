import { expect, test } from "vitest";
import { onDisk } from "../support/on-disk.ts";
import { MENDED_INVOICE, REFUSED_APP, REFUSED_MESSAGE } from "../support/refused-app.ts";

const BASELINE = "rbac-lens.baseline.json";
const places = (app, ...args) => app.json("check", ...args).diagnostics.map(({ file, line }) => `${file}:${line}`);

test("the endpoint's check is a related location in JSON and SARIF", () => {
  const app = onDisk(REFUSED_APP);
  expect(app.json("check").diagnostics).toMatchObject([{ message: REFUSED_MESSAGE, related: [{ file: "app/actions.ts", line: 3 }] }]);
  expect(JSON.parse(app.run("check", "--format", "sarif").stdout).runs[0].results[0].relatedLocations).toMatchObject([
    { physicalLocation: { artifactLocation: { uri: "app/actions.ts" }, region: { startLine: 3 } } },
  ]);
});

test("a baseline excuses old findings wherever their lines move, and no new ones", () => {
  const app = onDisk({ ...REFUSED_APP, "old.ts": 'export const a = hasAccess("ui:typo");' });
  expect(app.run("check", "--write-baseline")).toMatchObject({ status: 0, stderr: `Wrote 2 findings to ${BASELINE}.\n` });
  app.write("app/Invoice.tsx", `\n\n${REFUSED_APP["app/Invoice.tsx"].replace("&& ", "&&\n  ")}`);
  app.write("old.ts", 'export const b = hasAccess("ui:typo");\nexport const a = hasAccess("ui:typo");');
  expect(places(app)).toEqual(["old.ts:1"]);
  expect(places(app, "--no-baseline")).toEqual(["app/Invoice.tsx:5", "old.ts:1", "old.ts:2"]);
});

test("an entry that is no longer needed is named, unless its file was not checked", () => {
  const app = onDisk(REFUSED_APP);
  app.run("check", "--write-baseline");
  app.write("app/Invoice.tsx", MENDED_INVOICE);
  expect(app.run("check", "app/actions.ts", "--write-baseline").stderr).not.toContain("no longer");
  const { status, stderr } = app.run("check", "--max-warnings", "0");
  expect([status, stderr.split(" Remove")[0]]).toEqual([
    0,
    `${BASELINE}:3:5: warning: This entry is no longer needed: no-refused-action in app/Invoice.tsx is gone.`,
  ]);
});

test("a broken baseline stops the check at its fault", () => {
  const { status, stderr } = onDisk({ ...REFUSED_APP, [BASELINE]: '{ "findings": [\n{ "file": 1 }] }' }).run("check");
  expect([status, stderr]).toEqual([2, expect.stringContaining(`${BASELINE}:2:1: error: An entry of the baseline needs`)]);
});
