import fs from "node:fs";
import { expect, test, vi } from "vitest";
import { ProgressLine } from "../../cli/progress-line.ts";
import { allRoutes } from "../../engine/api/answers.ts";
import { onProgress } from "../../engine/api/base.ts";
import { MANIFEST, PAGE } from "../engine/routes/next-app.ts";
import { fixture } from "../support/fixture.ts";

test("one thread draws what the other is doing, and the line gives way to output", () => {
  const written = [];
  vi.spyOn(fs, "writeSync").mockImplementation((_, text) => written.push(text.replace("\r\u001b[K", "|")));
  const working = new ProgressLine();
  const drawing = new ProgressLine(working.memory);
  working.set("Reading routes", 3, 200);
  drawing.draw("*", 2, 80);
  working.erasedFor(() => written.push("output"));
  drawing.draw("*", 3, 10);
  working.end();
  drawing.draw("*", 4, 80);
  expect(written).toEqual(["|* Reading routes: 3 of 200 (2 s)", "|", "output", "|* Reading", "|"]);
});

test("reading the routes tells how far it is", () => {
  const reports = [];
  onProgress((...report) => reports.push(report));
  try {
    allRoutes(fixture({ ...MANIFEST, "app/page.tsx": PAGE, "app/a/page.tsx": PAGE }).project);
  } finally {
    onProgress(undefined);
  }
  expect(reports.filter(([task]) => task === "Reading routes").map(([, done, total]) => `${done}/${total}`)).toEqual(["0/2", "1/2"]);
});
