import type { Value } from "../../../eval/value.ts";
import { type CallSite, data, type Run } from "../models.ts";
import { call } from "./calls.ts";

/** These call their callback for each item, or after the answer has gone. */
export const IGNORES_CALLBACK =
  /^(map|flatMap|filter|some|every|find\w*|reduce|sort|replace\w*|refine|transform|on|once|after|waitUntil|set(Timeout|Interval|Immediate))$/;

export const callbackArguments = ({ frame, at }: CallSite): Value[] =>
  [0, 1].map((index) => data(`callback ${frame.id} ${at.start} ${index}`, at));

/** Tracing and request contexts call their last argument at once, and give back its result. */
export function scopedRun(path: string[], args: () => Value[], site: CallSite): Run | undefined {
  if (!/\b(context\.with|AsyncLocalStorage\.run|start(Active)?Span|with(Isolation)?Scope)$/.test(path.join("."))) return undefined;
  const fn = args().at(-1);
  return fn?.kind === "function" ? call(fn, callbackArguments(site), site) : undefined;
}
