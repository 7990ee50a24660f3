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
}

/** Bounds the memory of remembered answers, whatever tokens are asked for. */
const MAX_REMEMBERED = 4096;
const MAX_REMEMBERED_LENGTH = 256;

const newBranch = (repeats: boolean): Branch => ({ next: new Map(), grants: [], repeats });

/** Compiles grants into a tree of segments, so that a check walks only its token's depth. Throws on a malformed grant. */
export function compile(grants: Iterable<string>, settings?: Partial<Grammar>): Access {
  const grammar = { ...TREE, ...settings };
  // A string is iterable too, and would become one grant a letter.
  if (typeof grants === "string") throw new Error("Grants must be a list.");
  const root = newBranch(false);
  for (const text of new Set(grants)) {
    const grant = parseGrant(text, grammar);
    let branch = root;
    for (const step of grant.steps) {
      if (!branch.next.has(step)) branch.next.set(step, newBranch(step === ANY));
      branch = branch.next.get(step)!;
    }
    branch.grants.push(grant);
  }

  const enter = (reached: Set<Branch>, branch: Branch | undefined): Set<Branch> =>
    branch ? enter(reached.add(branch), branch.next.get(ANY)) : reached;

  const explain = (token: string): Explanation => {
    let reached = enter(new Set(), root);
    for (const segment of typeof token === "string" ? token.split(grammar.separator) : [""]) {
      const next = new Set<Branch>();
      // Only a real token can be held: "ui:*" must not slip past "!ui:billing".
      if (segment && segment[0] !== "!" && (grammar.wildcard === "off" || !segment.includes("*"))) {
        for (const branch of reached) {
          enter(enter(next, branch.next.get(segment)), branch.next.get(ONE));
          if (branch.repeats) enter(next, branch);
        }
      }
      reached = next;
    }
    const weight = (grant: Grant): number => grant.steps.reduce<number>((sum, step) => sum + (step === ANY ? 0 : step === ONE ? 1 : 2), 0);
    const covering = [...reached]
      .flatMap((branch) => branch.grants)
      .sort((a, b) => weight(b) - weight(a) || (a.text < b.text ? -1 : 1));
    const denies = covering.filter((grant) => grant.deny);
    const blocker = (allow: Grant): Grant | undefined =>
      denies.find((deny) => grammar.deny === "always" || !covers(deny.steps, allow.steps) || covers(allow.steps, deny.steps));
    const allows = covering.filter((grant) => !grant.deny);
    const winner = allows.find((allow) => !blocker(allow));
    const decider = winner ?? (allows[0] ? blocker(allows[0]) : denies[0]);
    return { allowed: !!winner, grant: decider?.text ?? null, covering: covering.map((grant) => grant.text) };
  };

  const remembered = new Map<string, boolean>();
  const has = (token: string): boolean => {
    let allowed = remembered.get(token);
    if (allowed === undefined) {
      allowed = explain(token).allowed;
      if (remembered.size >= MAX_REMEMBERED) remembered.clear();
      if (token?.length < MAX_REMEMBERED_LENGTH) remembered.set(token, allowed);
    }
    return allowed;
  };
  return { has, explain };
}
