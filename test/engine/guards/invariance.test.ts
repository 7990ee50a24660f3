import fc from "fast-check";
import { expect, test } from "vitest";
import { answersOf, asCase, markedIn } from "./generated/answers.ts";
import { FAMILIES } from "./generated/constructs/index.ts";
import { plansOf } from "./generated/plan.ts";
import { appOf, REFACTORINGS } from "./generated/refactorings.ts";
import { smallestFault } from "./generated/search.ts";
import { truthOf } from "./generated/truth.ts";

/** The answers that differ from those before, as a case. */
async function changes(how, before, files, marked) {
  const earlier = ({ id, role }) => before.find((given) => given.id === id && given.role === role).answer;
  const differing = answersOf(files, marked).filter((given) => given.answer !== earlier(given));
  const truth = differing.length && (await truthOf(files));
  // What nobody ever sees is kept from nobody by permissions, so any answer is true of it. The docs say so.
  const isDead = ({ id, role }) => truth(id, role).includes("no") && truth(id, role).includes("yes");
  const changed = differing.filter((given) => !isDead(given)).map((given) => ({ ...given, allowed: [earlier(given)] }));
  return changed.length && `# After ${how}:\n${asCase(files, changed)}`;
}

async function changedAnswers(plan, refactoring, ranks) {
  const files = appOf(plan);
  const before = answersOf(files);
  const ranked = markedIn(files).map((element, index) => ({ ...element, rank: ranks[index] ?? -index }));
  const reordered = ranked.sort((a, b) => a.rank - b.rank);
  return (
    (await changes(refactoring, before, REFACTORINGS[refactoring](plan))) ||
    changes(`asking in the order ${reordered.map(({ id }) => id)}`, before, files, reordered)
  );
}

test.each(Object.keys(FAMILIES))("%s: neither a refactoring nor the order of asking changes an answer", async (family) => {
  const variations = [fc.constantFrom(...Object.keys(REFACTORINGS)), fc.array(fc.integer({ min: -9, max: 9 }))];
  for (const { name, plans } of plansOf(FAMILIES[family])) {
    const fault = await smallestFault(name, [plans, ...variations], changedAnswers, { numRuns: 1 });
    expect.soft(!!fault, fault).toBe(false);
  }
});
