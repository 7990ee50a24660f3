import fc from "fast-check";
import { expect, test } from "vitest";
import { holdsWord, marksOf, mayHoldAll } from "../../../engine/files/words.ts";

const piece = fc.string({ unit: fc.constantFrom(..."abcXY$_019-. é\n"), minLength: 1, maxLength: 12 });

test("a text's marks never deny a word that it holds", () => {
  fc.assert(
    fc.property(fc.array(piece, { minLength: 1, maxLength: 200 }), (words) => {
      const text = words.join(" ");
      expect(words.filter((word) => !holdsWord(text, word))).toEqual([]);
      expect(mayHoldAll(words)(marksOf(text))).toBe(true);
    }),
  );
});

test("they deny nearly all that it lacks", () => {
  const marks = marksOf(Array.from({ length: 1000 }, (_, at) => `const held${at} = hasAccess("ui:a");`).join("\n"));
  const admitted = Array.from({ length: 1000 }, (_, at) => `other${at}`).filter((word) => mayHoldAll([word])(marks));
  expect(admitted.length).toBeLessThan(30);
});

test("a word inside a longer one is not held", () => {
  expect(["can", "$can", "canEdit", "scan", "a.can("].map((text) => holdsWord(text, "can"))).toEqual([true, false, false, false, true]);
});
