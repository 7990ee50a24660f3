import { expect, test } from "vitest";
import { answersOf, asCase } from "./generated/answers.ts";
import { FAMILIES } from "./generated/constructs/index.ts";
import { plansOf } from "./generated/plan.ts";
import { appOf } from "./generated/refactorings.ts";
import { smallestFault } from "./generated/search.ts";
import { truthOf } from "./generated/truth.ts";

/** Of the answers that rendering shows to be definite, the share that the engine must give as such. */
const MIN_DEFINITE = 0.75;

test.each(Object.keys(FAMILIES))("%s: no answer contradicts what is rendered, and few are a needless depends", async (family) => {
  const knowable = [];
  async function wrongAnswers(plan) {
    const files = appOf(plan);
    const truth = await truthOf(files);
    const judged = answersOf(files).map((given) => ({ ...given, allowed: [...truth(given.id, given.role), "depends"] }));
    knowable.push(...judged.filter(({ allowed }) => allowed.length > 1));
    const wrong = judged.filter(({ answer, allowed }) => !allowed.includes(answer));
    return wrong.length && asCase(files, wrong);
  }

  for (const { name, plain, plans } of plansOf(FAMILIES[family])) {
    const fault = await smallestFault(name, [plans], wrongAnswers, { numRuns: 3, examples: [[plain]] });
    expect.soft(!!fault, fault).toBe(false);
  }
  expect(knowable.filter(({ answer }) => answer !== "depends").length / knowable.length).toBeGreaterThan(MIN_DEFINITE);
});
