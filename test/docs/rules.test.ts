import fs from "node:fs";
import { expect, test } from "vitest";
import { DEFAULT_SEVERITIES, FILE_RULE_IDS, RULE_IDS } from "../../engine/policy/config/rule-ids.ts";
import { SUMMARIES } from "../../engine/features/rules/summaries.ts";
import { eslintIn, plugin } from "../support/eslint.ts";
import { fixture } from "../support/fixture.ts";
import { folderWith } from "../support/on-disk.ts";
import { blocksIn, filesIn, readPage, rowsIn, sectionOf } from "../support/pages.ts";

const index = readPage("rules/README.md");
const sample = filesIn(sectionOf(index, "The sample project"));

function examplesOf(id) {
  const page = readPage(`rules/${id}.md`);
  const incorrect = { ...sample, ...filesIn(sectionOf(page, "Incorrect")) };
  const messages = blocksIn(page)
    .find(({ language }) => language === "text")
    .text.trimEnd()
    .split("\n");
  return { page, messages, incorrect, correct: { ...incorrect, ...filesIn(sectionOf(page, "Correct")) } };
}

test("the index lists every rule as it is", () => {
  const rows = RULE_IDS.map((id) => [
    `[\`${id}\`](${id}.md)`,
    DEFAULT_SEVERITIES[id],
    FILE_RULE_IDS.includes(id) ? "yes" : "",
    SUMMARIES[id],
  ]);
  expect(rowsIn(index.split("\n## ")[0])).toEqual(rows);
});

test.each(RULE_IDS)("%s reports its page's incorrect example, and not the correct one", (id) => {
  const { page, messages, incorrect, correct } = examplesOf(id);
  expect(page).toContain(`# ${id}\n\n${SUMMARIES[id]}. Default: \`${DEFAULT_SEVERITIES[id]}\`.`);
  expect(fixture(incorrect).messages(id)).toEqual(messages);
  expect(
    fixture(correct)
      .findings()
      .filter(({ rule, severity }) => rule === id || severity === "error"),
  ).toEqual([]);
});

test.each(FILE_RULE_IDS)("ESLint reports the example of %s, and leads to its page", async (id) => {
  const { page, messages, incorrect } = examplesOf(id);
  const eslint = eslintIn(folderWith(incorrect).root);
  const results = await eslint.lintFiles(["."]);
  expect(
    results
      .flatMap((result) => result.messages)
      .filter(({ ruleId }) => ruleId === `rbac-lens/${id}`)
      .map(({ message }) => message),
  ).toEqual(messages);
  expect(fs.readFileSync(new URL(plugin.rules[id].meta.docs.url), "utf8")).toBe(page);
});

test("the index's comment silences its finding", () => {
  const [{ text }] = blocksIn(sectionOf(index, "Silencing a finding"));
  const count = (code) => fixture({ ...sample, "a.ts": code }).findings("no-unknown-token").length;
  expect([count(text), count(text.replace("rbac-lens-ignore", ""))]).toEqual([0, 1]);
});
