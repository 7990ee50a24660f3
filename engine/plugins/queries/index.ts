import { once } from "../../base/memo.ts";
import { permissionPart } from "../../logic/decisions.ts";
import { doubtAbout, FALSE, type Formula, hasPermissions, or, TRUE } from "../../logic/formula.ts";
import { invoke } from "../../eval/calls.ts";
import { messageOf } from "../../eval/cells.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { permissionsIn, stopsAtUnknownCode } from "../../eval/inputs.ts";
import { member } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { awaited } from "../../eval/promises.ts";
import { choice, literal, objectOf, type Unknown, type Value } from "../../eval/value.ts";
import { OUTCOMES } from "../../analysis/calls/follow-ups.ts";
import { whenAccepted } from "../../analysis/calls/requests.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { type CallStep, keysOf, merged, under, underKeys, type Ways } from "../../analysis/flow/path.ts";
import type { Argument, Plugin } from "../../analysis/plugin.ts";
import { effectsOfQueries } from "./calls.ts";
import { decisionsSentIn, mayGetDataElsewhere, whenEnabled } from "./options.ts";

const functionsIn = (arg: Value): Value[] =>
  arg.kind === "object" ? ["queryFn", "select"].flatMap((key) => arg.get(key) ?? []) : arg.kind === "function" ? [arg] : [];

/** A query gives data, which only its own functions and variables can turn into a check's result. When a check enables it, the data may never come. */
function valueOfQuery({ args, result, frame, node }: PackageCall, isEnabled: Formula): Value {
  const functions = args.flatMap(functionsIn);
  const plain: Unknown = { ...result, inputs: undefined };
  const fetched = (): Value => {
    const decisions = args.flatMap((arg) => decisionsSentIn(arg));
    const data = member(decisions.length ? { ...plain, inputs: () => decisions } : plain, "data", frame);
    if (!functions.some((fn) => permissionsIn(fn, frame).length))
      return data.kind === "unknown" ? { ...data, read: messageOf(node, frame) } : data;
    const loaded = functions.reduce((given, fn) => awaited(invoke(fn, [given], result.at, frame)), member(plain, "key", frame));
    return choice(truthy(data, frame), loaded, literal(undefined, result.at));
  };
  const enabled = permissionPart(isEnabled);
  const cached = { ...doubtAbout(enabled, { kind: "enabled query" }, result.at, `${result.key} cached`), holdsAtBest: true };
  // What is worked out from loaded data is data again, or most of an app would depend on its queries.
  const runs = hasPermissions(enabled)
    ? stopsAtUnknownCode(or(enabled, mayGetDataElsewhere(node, args, frame) ? cached : FALSE), frame)
    : TRUE;
  const data = once(fetched);
  const get = (key: string): Value =>
    key === "data" || key === "isSuccess"
      ? choice(runs, key === "data" ? data() : member(plain, key, frame), literal(undefined, result.at))
      : member(plain, key, frame);
  return { ...objectOf([], result.at), get, rest: () => plain };
}

/** TanStack Query, tRPC, Apollo, RTK Query and SWR. Their hooks are often generated, so they go by their names. */
export const queries: Plugin = {
  name: "queries",
  idioms: { handsOn: /^data$/, fetches: /^use(\w*Query|SWR\w*)$/ },
  calls: effectsOfQueries,
  models: [
    { name: /^use\w*Query$/, value: (call) => valueOfQuery(call, whenEnabled(call.args, call.frame)) },
    { name: /^useSWR(Immutable)?$/, value: (call) => valueOfQuery(call, call.args[0] ? truthy(call.args[0], call.frame) : TRUE) },
    {
      name: /^use(\w*Mutation|Action)$/,
      value: ({ result }) => ({ ...result, inputs: undefined }),
      // A mutation's callbacks run only once it has been started.
      forwards({ node, frame, path, flow }: Argument): Ways | undefined {
        const step = path[1];
        if (step?.kind !== "call" || !/^on(Success|Error|Settled|Mutate|Completed)$|^mutationFn$/.test(keysOf(path)[0] ?? ""))
          return undefined;
        const started: CallStep = { kind: "call", id: `${step.id} started`, enter: ({ from }) => step.enter({ from }) };
        const ways = merged(
          ["mutate", "mutateAsync", "trigger", "execute", "executeAsync"].flatMap((key) =>
            follow(node, frame, underKeys([key], [started]), flow),
          ),
        );
        const accepted = OUTCOMES.test(keysOf(path)[0]!) && ways.length ? whenAccepted(evaluate(node, frame), frame, flow) : TRUE;
        return ways.length ? under(accepted, ways) : undefined;
      },
    },
  ],
};
