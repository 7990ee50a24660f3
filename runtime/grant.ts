import type { Grammar } from "./grammar.ts";

/** Exactly one segment. */
export const ONE = 1;
/** Any number of segments, none included. */
export const ANY = 0;
export type Step = string | typeof ONE | typeof ANY;

export interface Grant {
  text: string;
  deny: boolean;
  /** What the grant covers, with every grammar setting already applied. */
  steps: Step[];
}

export const MAX_SEGMENTS = 64;

/** Throws on a malformed grant, because skipping a bad deny would widen access. */
export function parseGrant(text: string, grammar: Grammar): Grant {
  const fail = (reason: string): never => {
    throw new Error(`Malformed grant ${JSON.stringify(text)}: ${reason}.`);
  };
  if (typeof text !== "string") fail("not a string");
  const deny = text[0] === "!";
  if (deny && grammar.deny === "off") fail("deny is off");
  const segments = text.slice(+deny).split(grammar.separator);
  const last = segments.length - 1;
  if (last >= MAX_SEGMENTS) fail(`over ${MAX_SEGMENTS} segments`);

  const steps = segments.flatMap((segment, index): Step[] => {
    if (!segment) fail("empty segment");
    // Names such as "edit posts" are fine where no mistyped deny can hide behind the space.
    if ((grammar.deny === "off" ? /^\s|\s$|^!/ : /[\s!]/).test(segment)) fail('stray space or "!"');
    if (!last && /^\*\*?$/.test(segment) && !grammar.rootWildcard) fail("needs rootWildcard");
    if ((segment === "*" && !last) || (segment === "**" && grammar.deepWildcard)) return [ONE, ANY];
    if (grammar.wildcard === "off" || !segment.includes("*")) return [segment];
    if (segment !== "*") fail(segment === "**" ? "needs deepWildcard" : '"*" must be a whole segment');
    if (grammar.wildcard === "segment") return [ONE];
    if (index < last || (grammar.wildcard === "resource" && index > 1)) fail('misplaced "*"');
    return grammar.wildcard === "trailing" ? [ONE, ANY] : [ANY];
  });
  if (grammar.parents && steps[steps.length - 1] !== ANY) steps.push(ANY);
  return { text, deny, steps };
}

/** Whether `outer` covers every token that `inner` covers. A token is a pattern without wildcards. */
export function covers(outer: Step[], inner: Step[]): boolean {
  // Each state lists the positions of `outer` that some token of `inner` can have reached.
  const settle = (positions: number[]): number[] => {
    const state = new Set(positions);
    for (const at of state) if (outer[at] === ANY) state.add(at + 1);
    return [...state].sort();
  };
  const advance = (state: number[], step: Step): number[] =>
    settle(state.flatMap((at) => (outer[at] === ANY ? at : outer[at] === ONE || outer[at] === step ? at + 1 : [])));

  let states = [settle([0])];
  for (const step of inner) {
    if (step === ANY) {
      for (const state of states) {
        const next = advance(state, ONE);
        if (!states.some((other) => `${other}` === `${next}`)) states.push(next);
      }
    } else states = states.map((state) => advance(state, step));
  }
  return states.every((state) => state.includes(outer.length));
}
