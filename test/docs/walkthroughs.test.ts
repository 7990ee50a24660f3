import { expect, test } from "vitest";
import { copyOfExample } from "../support/example-app.ts";
import { folderWith } from "../support/on-disk.ts";
import { blocksIn, filesIn, readPage } from "../support/pages.ts";

/** In these pages, a console block is run on the files of its section. */
const sections = [
  "adopting.md",
  "angular.md",
  "casl-better-auth-clerk.md",
  "configuration.md",
  "presets.md",
  "svelte.md",
  "tables.md",
  "vue.md",
].flatMap((page) =>
  readPage(page)
    .split(/^## /m)
    .filter((section) => section.includes("```console"))
    .map((section) => [page, section.split("\n")[0], section]),
);

test.each(sections)("%s: %s", (_page, _title, section) => {
  const { run } = folderWith(filesIn(section));
  for (const { text } of blocksIn(section).filter(({ language }) => language === "console")) {
    const shown = [...text.matchAll(/^\$ rbac-lens (.*)\n/gm)].map(([line, args]) => line + run(...args.split(" ")).stdout);
    expect(shown.join("")).toBe(text);
  }
});

test("the README's finding is what the example app gives", () => {
  const section = readPage("../README.md").split(/^## /m)[0];
  const { root, run } = copyOfExample();
  folderWith(filesIn(section), root);
  expect(`$ rbac-lens check\n${run("check").stdout}`).toBe(blocksIn(section).at(-1).text);
});
