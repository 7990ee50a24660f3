import fs from "node:fs";
import { expect, test } from "vitest";

const read = (file) => fs.readFileSync(new URL(`../../${file}`, import.meta.url), "utf8");

test("the editors page lists the extension's commands, and its settings with their defaults", () => {
  const { commands, configuration } = JSON.parse(read("client/package.json")).contributes;
  const page = read("docs/editors.md");
  const rows = (pattern) => [...page.matchAll(pattern)].map((match) => match.slice(1));
  expect(rows(/^\| rbac-lens: (.*?) \|/gm)).toEqual(commands.map(({ title }) => [title]));
  const settings = Object.entries(configuration.properties).map(([name, setting]) => [name, JSON.stringify(setting.default)]);
  expect(rows(/^\| `(rbacLens\..*?)` \| `(.*?)` \|/gm)).toEqual(settings);
});
