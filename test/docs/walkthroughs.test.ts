import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { folderWith, REPOSITORY } from "../support/on-disk.ts";

/** In these pages, a code block that starts with a path is a file, and a console block is run on the files of its section. */
const sections = ["adopting.md", "presets.md"].flatMap((page) =>
  fs.readFileSync(path.join(REPOSITORY, "docs", page), "utf8").split(/^## /m).filter((section) => section.includes("```console")).map((section) => [page, section.split("\n")[0], section]),
);

test.each(sections)("%s: %s", (_page, _title, section) => {
  const blocks = [...section.matchAll(/^```(\w+)\n([^]*?)^```/gm)].map(([, language, text]) => ({ language, text }));
  const files = blocks.flatMap(({ text }) => {
    const name = /^(?:\/\/|#|<!--) (\S+\.\w+)(?: -->)?\n/.exec(text)?.[1];
    return name ? [[name, text]] : [];
  });
  const { run } = folderWith(Object.fromEntries(files));
  for (const { text } of blocks.filter(({ language }) => language === "console")) {
    const shown = [...text.matchAll(/^\$ rbac-lens (.*)\n/gm)].map(([line, args]) => line + run(...args.split(" ")).stdout);
    expect(shown.join("")).toBe(text);
  }
});
