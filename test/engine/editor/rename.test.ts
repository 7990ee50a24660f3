import fc from "fast-check";
import { expect, test } from "vitest";
import { mentionsAt } from "../../../engine/features/editor/mentions.ts";
import { Refusal } from "../../../engine/features/editor/rename-proof.ts";
import { renameToken } from "../../../engine/features/editor/rename.ts";
import { applyEdits, editsByFile } from "../../../engine/base/edits.ts";
import { compile } from "../../../runtime/tree.ts";
import { fixture } from "../../support/fixture.ts";

const pathOf = (segments, minLength) =>
  fc.array(fc.constantFrom(...segments), { minLength, maxLength: 3 }).map((rest) => ["ui", ...rest].join(":"));
const grant = fc.tuple(fc.constantFrom("", "", "!"), pathOf(["a", "b", "c", "*"], 0)).map((parts) => parts.join(""));
const role = fc.array(grant, { maxLength: 4 });

/** What each check answers for each pool of roles, by the runtime alone. */
function accessIn({ project }) {
  const [{ roles, grammar }] = project.sets;
  const pools = [...roles.values()].reduce((smaller, one) => smaller.flatMap((pool) => [pool, [...pool, one]]), [[]]);
  return pools.map((pool) => {
    const { has } = compile(
      pool.flatMap(({ grants }) => grants.map(({ text }) => text)),
      grammar,
    );
    return project.uses().map(({ token }) => has(token));
  });
}

test("a rename leaves the access of every role, and of every pool of roles, as it was", () => {
  const outcomes = { done: 0, refusedForAccess: 0 };
  const cases = fc.record({
    catalog: fc.uniqueArray(pathOf(["a", "b", "c"], 1), { minLength: 1, maxLength: 6 }),
    roles: fc.record({ x: role, y: role, z: fc.record({ extends: fc.constant(["x"]), grants: role }) }),
    grammar: fc.record({ parents: fc.boolean(), deny: fc.constantFrom("narrowest", "always") }),
    to: pathOf(["a", "b", "c", "d", "e"], 1),
  });
  fc.assert(
    fc.property(cases, ({ catalog, roles, grammar, to }) => {
      const code = catalog.map((token, index) => `hasAccess("${index ? "" : "$0"}${token}");`).join("\n");
      const app = fixture({ catalog, roles, config: { grammar }, "A.ts": code });
      const before = accessIn(app);
      let edits;
      try {
        ({ edits } = renameToken(mentionsAt(app.project, app.cursor.file, app.cursor.offset)[0], to, [app.project]));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        outcomes.refusedForAccess += +/would (gain|lose)/.test(error.message);
        return;
      }
      for (const [file, own] of editsByFile(edits)) app.write(file.slice("/app/".length), applyEdits(app.texts.get(file), own));
      outcomes.done++;
      expect(app.tokens()[0]).toBe(to);
      expect(app.findings("no-unknown-token")).toEqual([]);
      expect(accessIn(app)).toEqual(before);
    }),
    { numRuns: 600 },
  );
  expect(outcomes.done).toBeGreaterThan(150);
  expect(outcomes.refusedForAccess).toBeGreaterThan(50);
});
