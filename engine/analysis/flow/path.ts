import { and, bestOf, FALSE, type Formula, not, TRUE } from "../../logic/formula.ts";
import type { FunctionNode, Node } from "../../syntax/ast.ts";
import type { Frame } from "../../eval/frame.ts";
import type { Value } from "../../eval/value.ts";
import type { Write } from "../../eval/writes.ts";

/**
 * The ways in which what we follow gets on the page, or gets called. Each is judged alone.
 * A way that can never be taken stays as FALSE: none at all means that we lost track.
 */
export type Ways = Formula[];

/** What becomes of the value that a call returns. */
export type Onward = (path: Path) => Ways;

/** One call of the function that we follow. */
export interface Call {
  /** Undefined when we have not been shown them. */
  args?: Value[];
  /** What flows into such arguments. */
  given?: () => Value[];
  from: Frame;
  /** The call or tag, where its value is simply what the function returns. */
  site?: Node;
  /** Without it and without a site, what the function returns is shown. */
  onward?: Onward;
}

export interface CallStep {
  kind: "call";
  /** Tells one search from another. */
  id: string;
  /** Undefined for a package's function, such as a state's setter. */
  fn?: FunctionNode;
  /** It went through a package's wrapper, which may add props. */
  isWrapped?: boolean;
  /** The rest of the search, for each call that is found. */
  enter(call: Call): Ways;
}

/** An object whose writes we look for. Without a write, unread code got it. */
export interface TargetStep {
  kind: "target";
  id: string;
  /** The keys beneath it that we ask about. */
  path: string[];
  enter(write: Write | undefined, frame: Frame): Ways;
}

/** A value of a package's that holds the rest of the path in a way of its own. */
export interface ModelStep {
  kind: "model";
  id: string;
  /** `node` has that value, and its parent calls it or reads a member. */
  used(node: Node, frame: Frame, rest: Path): Ways;
}

export type Step =
  | { kind: "key"; key: string; object?: () => Value }
  | { kind: "item"; value: () => Value; index?: number }
  /** In what a call of it, or `new`, gives. */
  | { kind: "result" }
  /** Somewhere in what a package made of it. */
  | { kind: "opaque" }
  | ModelStep
  | TargetStep
  | CallStep;

/** Where the thing that we follow sits inside a value. It is UI, unless the last step says otherwise. */
export type Path = readonly Step[];

export const ITSELF: Path = [];
export const OPAQUE: Path = [{ kind: "opaque" }];

export const ARRIVED: Ways = [TRUE];
export const NEVER: Ways = [FALSE];

/** Marks a way that passes through an event handler, so that it is the user's choice to take it. */
export const EVENT: Formula = { kind: "other", key: "event", at: { file: "", start: 0, end: 0 } };

export function callStepOf(path: Path): CallStep | undefined {
  const last = path.at(-1);
  return last?.kind === "call" ? last : undefined;
}

export const isUi = (path: Path): boolean => !/^(call|target)$/.test(path.at(-1)?.kind ?? "");

/** The keys that a path starts with. */
export const keysOf = ([head, ...rest]: Path): string[] => (head?.kind === "key" ? [head.key, ...keysOf(rest)] : []);

export const underKeys = (keys: string[], path: Path): Path =>
  keys.length && path !== OPAQUE ? [...keys.map((key): Step => ({ kind: "key", key })), ...path] : path;

export const beneath = (path: Path, steps = 1): Path => (path.length > steps ? path.slice(steps) : ITSELF);

export const signatureOf = (path: Path): string =>
  path.map((step) => (step.kind === "key" ? step.key : "id" in step ? step.id : step.kind)).join();

/** Past this many, ways are kept as one formula, so that their number does not multiply from one step to the next. */
const MAX_LISTED_WAYS = 8;

export const merged = (ways: Ways): Ways => {
  const possible = ways.length > 1 ? [...new Set(ways)].filter(isPossible) : ways;
  return possible.length > MAX_LISTED_WAYS || possible.includes(TRUE)
    ? [bestOf(possible)]
    : possible.length || !ways.length
      ? possible
      : NEVER;
};

export const under = (condition: Formula, ways: Ways): Ways => (condition === TRUE ? ways : ways.map((way) => and(condition, way)));

/** Each of the outer ways with each of the inner. */
export const within = (outer: Ways, inner: Ways): Ways => merged(outer.flatMap((way) => under(way, inner)));

export const isPossible = (way: Formula): boolean => way !== FALSE;

export const orShown = (ways: Ways): Ways => (ways.length ? ways : ARRIVED);

/** The ways of the first where a condition holds, and else those of the second. */
export const whichever = (when: Formula, then: Ways, otherwise: Ways): Ways =>
  merged([...under(when, then), ...under(not(when), otherwise)]);

/** The step for what a target holds under its first key. `skipped` is a key that stands between, and is no part of the path. */
export function beneathTarget(step: TargetStep, skipped?: string): TargetStep {
  const [key, ...path] = step.path;
  const inOuter = ({ kind, keys, ...write }: Write): Write => ({
    ...write,
    kind: kind === "assign" ? "set" : kind,
    keys: [key!, ...(keys[0] === skipped ? keys.slice(1) : keys)],
  });
  return { kind: "target", id: `${step.id} ${key}`, path, enter: (write, frame) => step.enter(write && inOuter(write), frame) };
}
