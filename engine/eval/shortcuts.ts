import { ITEM_CALLBACKS } from "./builtins.ts";
import type { Frame } from "./frame.ts";
import { isBystanding, permissionsIn } from "./inputs.ts";
import type { FunctionValue, Value } from "./value.ts";

/** Shorter functions are always read. They are cheap, and they are what wraps a check or builds a token. */
const MAX_ALWAYS_READ = 800;

export const isLongBystander = ({ node, frame }: FunctionValue): boolean => node.end - node.start > MAX_ALWAYS_READ && isBystanding(frame);

export const isNotWorthReading = (callee: FunctionValue, args: Value[]): boolean =>
  isLongBystander(callee) && args.every((arg) => !permissionsIn(arg, callee.frame).length);

/** A long function that has no part in permissions is taken as a library's, unless code with checks hands it one's result. */
export const isTakenAsLibrary = (callee: FunctionValue, args: Value[], { evaluator, module }: Frame): boolean =>
  isLongBystander(callee) && (!!evaluator.semantics.isBystander?.(module) || isNotWorthReading(callee, args));

const MAX_IDLE_ITEMS = 12;

/** A callback for each item of a long list, where permissions have no part. It would be the bulk of the work. */
export function isIdleLoop(receiver: Value, method: string, args: Value[], frame: Frame): boolean {
  const isLong = receiver.kind === "list" && receiver.items.length > MAX_IDLE_ITEMS && ITEM_CALLBACKS.has(method);
  return (
    isLong &&
    !!frame.fn &&
    !!frame.evaluator.semantics.isBystander?.(frame.module) &&
    [receiver, ...args].every((value) => !permissionsIn(value, frame).length)
  );
}
