import fc from "fast-check";
import { expect, test } from "vitest";
import { answersFor, elementAt } from "../../../engine/api/answers.ts";
import { fixture, ROOT } from "../../support/fixture.ts";
import { markedIn } from "../guards/generated/answers.ts";
import { appOf, FLAGS, TOKENS, tree } from "./components.ts";
import { visitorOf } from "./render.ts";

const subsetsOf = (items) => items.reduce((all, item) => all.flatMap((some) => [some, [...some, item]]), [[]]);
const ROLES = Object.fromEntries(subsetsOf(TOKENS).map((tokens) => [`holds ${tokens.join(" ")}`.trim(), tokens]));

/** What each answer claims of a role's visits, one for each setting of the flags. `best` is the same for whichever role fares best. */
const CLAIMS = {
  no: (own) => own.every((seen) => !seen),
  yes: (own, best) => own.every((seen, index) => seen === best[index]),
  disabled: (own) => own.includes("disabled") && !own.includes("enabled"),
  depends: () => true,
};

test("no answer differs from what the real compiler renders", async () => {
  const counts = { no: 0, yes: 0, disabled: 0, depends: 0 };
  const property = fc.asyncProperty(tree, async (root) => {
    const files = appOf(root);
    const visit = visitorOf(files);
    const used = FLAGS.filter((flag) => Object.values(files).some((text) => text.includes(`flags.${flag}`)));
    const visits = new Map();
    for (const [role, tokens] of Object.entries(ROLES)) {
      visits.set(role, []);
      for (const set of subsetsOf(used)) visits.get(role).push(await visit(tokens, Object.fromEntries(set.map((flag) => [flag, true]))));
    }
    const { project } = fixture({ catalog: TOKENS, roles: ROLES, ...files });
    const wrong = markedIn(files).flatMap(({ id, file, offset }) => {
      const seenBy = (role) => visits.get(role).map((seen) => seen.get(id));
      const best = seenBy("holds").map((_, index) =>
        ["enabled", "disabled"].find((state) => Object.keys(ROLES).some((role) => seenBy(role)[index] === state)),
      );
      return answersFor(elementAt(project, `${ROOT}/${file}`, offset)).flatMap(({ role, access, disabled }) => {
        const answer = disabled ? "disabled" : access;
        counts[answer]++;
        return CLAIMS[answer](seenBy(role), best) ? [] : `${id} is ${answer} for "${role}"`;
      });
    });
    expect(
      wrong,
      Object.entries(files)
        .map(([name, text]) => `-- ${name} --\n${text}`)
        .join("\n"),
    ).toEqual([]);
  });
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 15) });
  // Answering `depends` throughout would pass too.
  expect(counts.depends).toBeLessThan((counts.yes + counts.no) / 4);
}, 600_000);
