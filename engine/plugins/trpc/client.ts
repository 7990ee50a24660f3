import { type Effect, makerOf, type UnreadCall } from "../../analysis/calls/models.ts";
import type { Value } from "../../eval/value.ts";
import { TRUE } from "../../logic/formula.ts";
import { whenEnabled } from "../queries/options.ts";

const SENDS = /^(mutate|query|fetch|ensureData|use(Suspense)?(Infinite)?Query)$/;

const procedureOf = ({ keys }: UnreadCall): Effect[] => {
  // `useUtils().client` is the plain client.
  const names = [keys.slice(0, -1), ...(keys[0] === "client" ? [keys.slice(1, -1)] : [])];
  return names.map((name) => ({ address: { kind: "procedure", name: name.join(".") } }));
};

/** The call of `mutationOptions` or `queryOptions` that some options are, or are spread from. */
function optionsCallOf(options: Value | undefined): UnreadCall | undefined {
  const maker = options && makerOf((options.kind === "object" && options.rest()) || options);
  return maker && /^(mutation|(infiniteQ|q)uery)Options$/.test(maker.name) && maker.keys.length > 1 ? maker : undefined;
}

/** A client is a proxy, so a call is known by its path: `api.orders.cancel.useMutation().mutate`. */
export function procedureCalledBy(call: UnreadCall): Effect[] | undefined {
  const { root, keys, name, args, frame } = call;
  const hook = /^(mutate(Async)?|refetch|)$/.test(keys.join(".")) ? makerOf(root) : undefined;
  if (hook && /^use\w*(Mutation|Query)$/.test(hook.name) && (keys.length > 0 || hook.name === "useMutation")) {
    const named = hook.keys.length > 1 ? hook : optionsCallOf(hook.args[0]);
    return named && procedureOf(named);
  }
  const named = !SENDS.test(name) ? undefined : keys.length > 1 ? call : optionsCallOf(args[0]);
  const when = named && name.startsWith("use") ? whenEnabled([...args, ...named.args], frame) : TRUE;
  return named && procedureOf(named).map((effect) => ({ ...effect, when }));
}
