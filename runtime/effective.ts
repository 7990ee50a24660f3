import type { Grammar } from "./grammar.ts";
import { ANY, covers, type Grant, ONE, parseGrant, type Step } from "./grant.ts";
import { compile } from "./tree.ts";

/** Whether some token is covered by both. */
function overlap(a: Step[], b: Step[]): boolean {
  const seen = new Set<number>();
  const from = (i: number, j: number): boolean => {
    if (i === a.length && j === b.length) return true;
    const state = i * (b.length + 1) + j;
    if (seen.has(state)) return false;
    seen.add(state);
    if (a[i] === ANY || b[j] === ANY) return (i < a.length && from(i + 1, j)) || (j < b.length && from(i, j + 1));
    return i < a.length && j < b.length && (a[i] === b[j] || a[i] === ONE || b[j] === ONE) && from(i + 1, j + 1);
  };
  return from(0, 0);
}

/**
 * Drops the grants that another grant makes pointless, and the denies that block nothing. Every possible token keeps its answer.
 * The result is final: pooled with further grants, it may answer differently from the full list.
 */
export function effectiveGrants(texts: readonly string[], grammar: Grammar): string[] {
  const tree = compile(texts, grammar);
  const kept = new Map(texts.map((text) => [text, parseGrant(text, grammar)]));
  const isKept = (grant: Grant): boolean => kept.has(grant.text);

  // Whatever covers a grant covers a sample of its tokens, so the tree finds the candidates without comparing every pair.
  const above = new Map<Grant, Grant[]>();
  for (const grant of kept.values()) {
    const sample = grant.steps.flatMap((step) => (step === ANY ? [] : step === ONE ? "\0" : step)).join(grammar.separator);
    const candidates = tree.explain(sample).covering.map((text) => kept.get(text)!);
    above.set(
      grant,
      candidates.filter((other) => other !== grant && covers(other.steps, grant.steps)),
    );
  }
  const keptAbove = (grant: Grant, deny: boolean): Grant[] => above.get(grant)!.filter((other) => other.deny === deny && isKept(other));
  const beats = (allow: Grant, deny: Grant): boolean =>
    grammar.deny === "narrowest" && above.get(allow)!.includes(deny) && !above.get(deny)!.includes(allow);

  const allowIsIdle = (allow: Grant): boolean => {
    const denies = keptAbove(allow, true);
    return (
      denies.some((deny) => !beats(allow, deny)) || keptAbove(allow, false).some((wider) => denies.every((deny) => beats(wider, deny)))
    );
  };

  // Two grants without an inner wildcard overlap only when one covers the other.
  const isPattern = ({ steps }: Grant): boolean => steps.includes(ONE);
  const allows = [...kept.values()].filter((grant) => !grant.deny);
  const patternAllows = allows.filter(isPattern);
  const denyIsIdle = (deny: Grant): boolean => {
    const crossing = (isPattern(deny) ? allows : patternAllows).filter((allow) => isKept(allow) && overlap(allow.steps, deny.steps));
    const wider = keptAbove(deny, true);
    return [...keptAbove(deny, false), ...crossing].every((allow) => beats(allow, deny) || wider.some((other) => !beats(allow, other)));
  };

  // Allows go first: denyIsIdle relies on no allow being left that a deny above it blocks.
  for (let before = 0; before !== kept.size;) {
    before = kept.size;
    for (const grant of kept.values()) if (!grant.deny && allowIsIdle(grant)) kept.delete(grant.text);
    for (const grant of kept.values()) if (grant.deny && denyIsIdle(grant)) kept.delete(grant.text);
  }
  return [...kept.keys()];
}
