import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { REPOSITORY } from "../support/on-disk.ts";

const docs = fs.readdirSync(path.join(REPOSITORY, "docs"), { recursive: true }).map((name) => `docs/${name}`);
const pages = ["README.md", "examples/billing/README.md", ...docs].filter(
  (name) => name.endsWith(".md") && fs.existsSync(path.join(REPOSITORY, name)),
);

const proseOf = (file) => fs.readFileSync(file, "utf8").replace(/^```[^]*?^```/gm, "");
const anchorsOf = (file) =>
  [...proseOf(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each(pages)("the links of %s lead somewhere", (name) => {
  const page = path.join(REPOSITORY, name);
  const links = [
    ...proseOf(page)
      .replace(/`[^`\n]*`/g, "")
      .matchAll(/\]\((?!https?:)([^)]+)\)/g),
  ].map(([, link]) => link);
  const isBroken = (link) => {
    const [target, anchor] = link.split("#");
    const file = target ? path.resolve(path.dirname(page), decodeURIComponent(target)) : page;
    return !fs.existsSync(file) || (!!anchor && !anchorsOf(file).includes(anchor));
  };
  expect(links.filter(isBroken)).toEqual([]);
});
