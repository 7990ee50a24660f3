import { lastName, parentOf, rewrap } from "../../syntax/ast.ts";
import { argumentsOf } from "../../eval/calls.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import type { Value } from "../../eval/value.ts";
import { keyOf } from "./options.ts";
import { ownInstance } from "./this.ts";

/** What flows into the parameters of a watcher's callback: the source given to `watch`, or the member that its key under `watch:` names. */
export function watchedBy({ fn, outer }: Frame): (() => Value[]) | undefined {
  const callback = rewrap(fn!);
  const holder = parentOf(callback);
  if (holder.type === "CallExpression") {
    const isWatcher = holder.arguments[1] === callback && /^(\$?watch([A-Z]\w*)?|whenever)$/.test(lastName(holder.callee) ?? "");
    return isWatcher ? () => argumentsOf(holder, outer!).slice(0, 1) : undefined;
  }
  const property = keyOf(holder) === "handler" ? parentOf(parentOf(holder)) : holder;
  const name = keyOf(property)?.split(".")[0];
  if (name === undefined || keyOf(parentOf(parentOf(property))) !== "watch") return undefined;
  return () => {
    const instance = ownInstance(outer!);
    return instance ? [member(instance, name, outer!)] : [];
  };
}
