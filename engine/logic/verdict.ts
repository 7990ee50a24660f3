import type { Assignment } from "./decisions.ts";
import type { Atom } from "./formula.ts";

export interface Verdict {
  access: "yes" | "no" | "depends";
  disabled: boolean;
  /** The atoms whose values for this role explain it. */
  deciding: Atom[];
  /** What a `depends` depends on. */
  open: Atom[];
  /** The role sees it, and the doubt is whether it is enabled. */
  isAboutUse?: boolean;
  /** The limit that kept us from a closer look. */
  limit?: string;
}

/** Gives the verdict on one guard, for a user of whom this is known. */
export type Weigh = (known: Assignment) => Verdict;
