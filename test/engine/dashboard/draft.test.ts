import fc from "fast-check";
import { expect, test } from "vitest";
import { Draft } from "../../../engine/features/dashboard/draft.ts";
import { TREE } from "../../../runtime/grammar.ts";
import { compile } from "../../../runtime/index.ts";

const TOKENS = ["ui:a", "ui:a:x", "ui:a:x:deep", "ui:a:y", "ui:a-b", "ui:b:x", "ui:b:y", "top"];
const draftOf = (base, lead) =>
  new Draft({
    name: "default",
    grammar: TREE,
    tokens: TOKENS.map((token) => ({ token, uses: [] })),
    roles: [
      { name: "lead", extends: ["base"], grants: lead },
      { name: "base", extends: [], grants: base },
    ],
  });
const held = (draft, role) => TOKENS.filter((_, index) => draft.current(role).holds(index));

test("a role that extends the ticked one inherits the tick", () => {
  const draft = draftOf([], []);
  draft.tick("base", { path: "ui:a:y", branch: false, allowed: true });
  expect(draft.changes()).toEqual([
    { role: "base", added: ["ui:a:y"], removed: [], gained: ["ui:a:y"], lost: [] },
    { role: "lead", added: [], removed: [], gained: ["ui:a:y"], lost: [] },
  ]);
  expect(draft.ownerOf("lead", "ui:a:y")).toBe("base");
});

test("it loses nothing to a deny that the tick needed, and unticking takes the mend away too", () => {
  const draft = draftOf([], ["ui:a"]);
  draft.tick("base", { path: "ui:a", branch: false, allowed: true });
  expect(draft.changes()).toMatchObject([
    { role: "base", added: ["ui:a", "!ui:a:*"] },
    { role: "lead", added: ["ui:a:*"], lost: [] },
  ]);
  draft.tick("base", { path: "ui:a", branch: false, allowed: false });
  expect(draft.isEdited).toBe(false);
});

test("a tick changes no other row, the page agrees with the runtime, and undo goes back", () => {
  const paths = [...TOKENS, "ui", "ui:b", "ui:a:*", "ui:*:x"];
  const grant = fc.constantFrom(...paths.flatMap((path) => [path, `!${path}`]));
  const grants = fc.uniqueArray(grant, { maxLength: 5, selector: (text) => text.replace("!", "") });
  const ticks = fc.array(fc.tuple(fc.constantFrom("base", "lead"), fc.constantFrom(...TOKENS)), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(grants, grants, ticks, (base, lead, list) => {
      const draft = draftOf(base, lead);
      for (const [role, path] of list) {
        const otherRows = () => ["base", "lead"].map((name) => held(draft, name).filter((token) => token !== path));
        const [before, allowed] = [otherRows(), !held(draft, role).includes(path)];
        expect(draft.tick(role, { path, branch: false, allowed })).toBe(true);
        expect(held(draft, role).includes(path)).toBe(allowed);
        expect(otherRows()).toEqual(before);
        expect(held(draft, "lead")).toEqual(TOKENS.filter(compile(draft.current("lead").grants).has));
      }
      list.forEach(() => draft.undo());
      expect(draft.changes()).toEqual([]);
    }),
    { numRuns: 400 },
  );
});
