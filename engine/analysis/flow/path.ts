import { and, anyOf, FALSE, type Formula, TRUE } from "../../logic/formula.ts";
import type { FunctionNode } from "../../syntax/ast.ts";
import type { Frame } from "../../eval/frame.ts";
import type { Value } from "../../eval/value.ts";

export interface CallStep {
  kind: "call";
  fn: FunctionNode;
  /** Where the function was made. */
  frame: Frame;
  /** It went through a library's higher-order component, which may add props. */
  wrapped?: boolean;
}

export type Step =
  | { kind: "key"; key: string; object?: () => Value }
  | { kind: "item"; value: () => Value; index?: number }
  /** Somewhere in what a library made of it. */
  | { kind: "opaque" }
  | CallStep;

/** Where the thing that we follow sits inside a value. It is UI, or, when the path ends in a call step, a function. */
export type Path = readonly Step[];

export const ITSELF: Path = [];
export const OPAQUE: Path = [{ kind: "opaque" }];

export function callStepOf(path: Path): CallStep | undefined {
  const last = path.at(-1);
  return last?.kind === "call" ? last : undefined;
}

/** The keys that a path starts with. */
export const keysOf = ([head, ...rest]: Path): string[] => (head?.kind === "key" ? [head.key, ...keysOf(rest)] : []);

export const beneath = (path: Path): Path => (path.length > 1 ? path.slice(1) : ITSELF);

/** One way in which the UI gets on the page, or the function gets called. */
export interface Arrival {
  when: Formula;
  /** The call, when a function is followed. */
  frame?: Frame;
}

export const ARRIVED: Arrival[] = [{ when: TRUE }];

export const whenOf = (arrivals: Arrival[]): Formula => anyOf(arrivals.map(({ when }) => when));

/** Arrivals of UI are merged, so that their number does not multiply from one step to the next. */
export function merged(arrivals: Arrival[]): Arrival[] {
  return arrivals.length > 1 && !arrivals[0]!.frame ? [{ when: whenOf(arrivals) }] : arrivals;
}

/** A condition that can never hold still leaves an arrival: no arrival at all means that we lost track. */
export function under(condition: Formula, arrivals: Arrival[]): Arrival[] {
  return condition === TRUE ? arrivals : arrivals.map((arrival) => ({ ...arrival, when: and(condition, arrival.when) }));
}

export const isPossible = ({ when }: Arrival): boolean => when !== FALSE;
