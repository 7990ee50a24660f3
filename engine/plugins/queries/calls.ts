import { type Effect, makerOf, type UnreadCall } from "../../analysis/calls/models.ts";
import { truthy } from "../../eval/conditions.ts";
import { returnedBy } from "../../eval/calls.ts";
import { member } from "../../eval/objects.ts";
import { literal, mapChoices, objectOf, type Value } from "../../eval/value.ts";
import { and, TRUE } from "../../logic/formula.ts";
import { requestsTo } from "../http-clients/index.ts";
import { whenEnabled } from "./options.ts";

/** The function of a query or mutation: an argument, or a member of its options. */
const functionIn = (args: Value[], key: string): Value | undefined =>
  args.flatMap((arg) => (arg.kind === "object" ? (arg.get(key) ?? []) : arg.kind === "function" || "action" in arg ? arg : []))[0];

function loadsOf({ name, args, frame }: UnreadCall): Effect[] | undefined {
  if (/^useSWR(Immutable|Infinite)?$/.test(name) && args[0]) {
    const key = mapChoices(args[0], (given) => (given.kind === "function" ? returnedBy(given.frame.anyCall(given.node)) : given));
    // Most often the key is the URL, for a fetcher that is configured elsewhere.
    const url = mapChoices(key, (given) => (given.kind === "list" ? member(given, "0", frame) : given));
    const effects = [...requestsTo(url, undefined, frame), ...args.slice(1, 2).map((runs): Effect => ({ runs, args: [key] }))];
    return effects.map((effect) => ({ ...effect, when: and(truthy(key, frame), effect.when ?? TRUE) }));
  }
  const runs = /^use(Suspense)?(Infinite)?Query$/.test(name) ? functionIn(args, "queryFn") : undefined;
  return runs && [{ runs, when: whenEnabled(args, frame) }];
}

/** What the functions that a hook hands out set going. */
function startedBy({ root, keys, args }: UnreadCall): Effect[] | undefined {
  const [hook, key] = [makerOf(root), keys.join(".")];
  if (!hook) return undefined;
  const [first, second] = hook.args;
  if (hook.name === "useMutation" && /^(mutate(Async)?|)$/.test(key)) {
    const runs = functionIn(hook.args, "mutationFn");
    return runs && [{ runs, args: args.length ? args.slice(0, 1) : undefined }];
  }
  if (hook.name === "useSWRMutation" && /^(trigger|)$/.test(key) && first && second) {
    const arg = args[0] ?? literal(undefined, root.at);
    return [{ runs: second, args: [first, objectOf([{ key: "arg", at: root.at, value: () => arg }], root.at)] }];
  }
  if (/^use(Optimistic|State|Server)?Action$/.test(hook.name) && /^(execute(Async|FormAction)?|formAction|)$/.test(key))
    return first && [{ runs: first }];
  return key === "refetch" ? loadsOf(hook)?.map((effect) => ({ ...effect, when: TRUE })) : undefined;
}

export const effectsOfQueries = (call: UnreadCall): Effect[] | undefined => startedBy(call) ?? loadsOf(call);
