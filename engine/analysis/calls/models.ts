import { evaluate } from "../../eval/evaluate.ts";
import { argumentsOf } from "../../eval/calls.ts";
import type { Frame } from "../../eval/frame.ts";
import { nameInPackage } from "../../eval/plugin.ts";
import { stringIn, type Unknown, type Value } from "../../eval/value.ts";
import type { Formula } from "../../logic/formula.ts";
import { HOLE } from "../routes/patterns.ts";

/** How a client names an endpoint. A URL has a `HOLE` for each piece that is not known. */
export type Address =
  { kind: "url"; url: string; method: string } | { kind: "procedure"; name: string } | { kind: "action"; file: string; start: number };

/** What a call does: it sends a request, or runs a function of the app's. Without `args`, those are not known. */
export type Effect = { when?: Formula } & ({ address: Address } | { runs: Value; args?: Value[] });

/** A value of a package's, as the members that lead to it from an import, a global or the result of a call. */
export interface Chain {
  root: Unknown;
  keys: string[];
}

/** A call of a function that we cannot read. */
export interface UnreadCall extends Chain {
  /** What its package calls it. */
  name: string;
  args: Value[];
  frame: Frame;
}

/** What a package's function does towards an endpoint. Undefined leaves the question to the next plugin. */
export type CallModel = (call: UnreadCall) => Effect[] | undefined;

/** A text as a URL, with its holes. */
export const urlIn = (value: Value | undefined): string | undefined =>
  value?.kind === "unknown" ? value.parts?.join(HOLE) : stringIn(value);

export function chainOf(value: Unknown): Chain {
  if (!value.memberOf || value.call) return { root: value, keys: [] };
  const { root, keys } = chainOf(value.memberOf.object);
  return { root, keys: [...keys, value.memberOf.key] };
}

/** The call of a package's function that gave a value. */
export function makerOf(value: Value): UnreadCall | undefined {
  const { node, frame } = (value.kind === "unknown" && value.call) || {};
  if (node?.type !== "CallExpression" || !frame) return undefined;
  const callee = evaluate(node.callee, frame);
  return callee.kind === "unknown"
    ? { ...chainOf(callee), name: nameInPackage(callee, node.callee), args: argumentsOf(node, frame), frame }
    : undefined;
}
