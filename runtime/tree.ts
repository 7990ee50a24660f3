import { automatonOf } from "./automaton.ts";
import { type Grammar, TREE } from "./grammar.ts";
import { ANY, covers, type Grant, ONE, parseGrant, type Step } from "./grant.ts";

export interface Explanation {
  allowed: boolean;
  /** The allow or deny that decides, or null when no grant covers the token. */
  grant: string | null;
  /** Every grant that covers the token, narrowest first. */
  covering: string[];
}

export interface Access {
  has(token: string): boolean;
  explain(token: string): Explanation;
}

interface Branch {
  next: Map<Step, Branch>;
  grants: Grant[];
  repeats: boolean;
  /** The last step of a walk that reached it, so that no step lists it twice. */
  round: number;
}

/** Past this many characters of tokens, remembering each does not pay, and an automaton takes over. */
const MAX_REMEMBERED = 100_000;

const newBranch = (repeats: boolean): Branch => ({ next: new Map(), grants: [], repeats, round: 0 });
/** A name counts for more than ONE, and that for more than ANY. */
const weight = (grant: Grant): number => grant.steps.reduce<number>((sum, step) => sum + (typeof step === "string" ? 2 : step), 0);

/** Compiles grants into a tree of segments, so that a check walks only its token's depth. Throws on a malformed grant. */
export function compile(grants: Iterable<string>, settings?: Partial<Grammar>): Access {
  const grammar = { ...TREE, ...settings };
  // A string is iterable too, and would become one grant a letter.
  if (typeof grants === "string") throw new Error("Grants must be a list.");
  const root = newBranch(false);
  let named = "";
  for (const text of new Set(grants)) {
    const grant = parseGrant(text, grammar);
    let branch = root;
    for (const step of grant.steps) {
      if (!branch.next.has(step)) {
        branch.next.set(step, newBranch(step === ANY));
        named += grammar.separator + step;
      }
      branch = branch.next.get(step)!;
    }
    branch.grants.push(grant);
  }

  let round = 0;
  const enter = (reached: Branch[], branch: Branch | undefined): void => {
    for (; branch && branch.round !== round; branch = branch.next.get(ANY)) {
      branch.round = round;
      reached.push(branch);
    }
  };

  const coveringOf = (token: string): Grant[] => {
    if (typeof token !== "string") return [];
    let reached: Branch[] = [];
    round++;
    enter(reached, root);
    for (const segment of token.split(grammar.separator)) {
      // Only a real token can be held: "ui:*" must not slip past "!ui:billing".
      if (!segment || segment[0] === "!" || (grammar.wildcard !== "off" && segment.includes("*"))) return [];
      const before = reached;
      reached = [];
      round++;
      for (const branch of before) {
        enter(reached, branch.next.get(segment));
        enter(reached, branch.next.get(ONE));
        if (branch.repeats) enter(reached, branch);
      }
    }
    return reached.flatMap((branch) => branch.grants);
  };

  const blocker = (allow: Grant, covering: Grant[]): Grant | undefined =>
    covering.find(
      (grant) => grant.deny && (grammar.deny === "always" || !covers(grant.steps, allow.steps) || covers(allow.steps, grant.steps)),
    );
  const winnerOf = (covering: Grant[]): Grant | undefined => covering.find((grant) => !grant.deny && !blocker(grant, covering));

  const explain = (token: string): Explanation => {
    const covering = coveringOf(token).sort((a, b) => weight(b) - weight(a) || (a.text < b.text ? -1 : 1));
    const winner = winnerOf(covering);
    const allow = covering.find((grant) => !grant.deny);
    const decider = winner ?? (allow ? blocker(allow, covering) : covering[0]);
    return { allowed: !!winner, grant: decider?.text ?? null, covering: covering.map((grant) => grant.text) };
  };

  const decide = (token: string): boolean => !!winnerOf(coveringOf(token));
  const remembered = new Map<string, boolean>();
  let length = 0;
  const remember = (token: string): boolean => {
    if ((length += token.length) > MAX_REMEMBERED) answer = automatonOf(decide, named, grammar.separator);
    return remembered.set(token, decide(token)).get(token)!;
  };
  let answer = (token: string): boolean => remembered.get(token) ?? remember(token);
  return { has: (token) => typeof token === "string" && answer(token), explain };
}
