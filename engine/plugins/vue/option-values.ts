import { type ast, lastName } from "../../syntax/ast.ts";
import { argumentsOf } from "../../eval/calls.ts";
import type { Frame } from "../../eval/frame.ts";
import { itemsOf } from "../../eval/lists.ts";
import { branchesOf, type ObjectValue, stringIn, type Unknown, type Value } from "../../eval/value.ts";

/** A component's options, then those of its mixins. `unread` gets those that cannot be evaluated. */
export function layersOf(options: Value, frame: Frame, unread: Unknown[], layers = new Set<ObjectValue>()): Set<ObjectValue> {
  for (const branch of branchesOf(options)) {
    const call = branch.kind === "unknown" && branch.call?.node.type === "CallExpression" ? branch.call : undefined;
    const given =
      call &&
      /^(define\w*Component|extend)$/.test(lastName((call.node as ast.CallExpression).callee) ?? "") &&
      argumentsOf(call.node as ast.CallExpression, call.frame).at(-1);
    if (given) layersOf(given, frame, unread, layers);
    // What `Base.extend({…})` extends is among the inputs of the call.
    if (branch.kind === "unknown")
      unread.push(
        ...(given
          ? (branch
              .inputs?.()
              .slice(0, 1)
              .filter((base) => base.kind === "unknown") ?? [])
          : [branch]),
      );
    if (branch.kind !== "object" || layers.has(branch)) continue;
    layers.add(branch);
    const [mixins, base] = [branch.get("mixins"), branch.get("extends")];
    for (const parent of [
      ...(mixins
        ? itemsOf(mixins, frame)
            .map((item) => item.value)
            .reverse()
        : []),
      ...(base ? [base] : []),
    ])
      layersOf(parent, frame, unread, layers);
  }
  return layers;
}

/** The key under which `inject: [name]`, `{ name: key }` or `{ name: { from: key } }` looks a name up. */
export function injectionKey(option: Value, name: string): string | undefined {
  if (option.kind === "list") return option.items.some(({ value }) => stringIn(value) === name) ? name : undefined;
  const entry = option.kind === "object" ? option.get(name) : undefined;
  const key = entry?.kind === "object" ? entry.get("from") : entry;
  return entry && (stringIn(key) ?? (key?.kind === "unknown" ? key.names[0]?.at(-1) : undefined) ?? name);
}
