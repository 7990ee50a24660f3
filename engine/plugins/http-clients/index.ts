import { type Effect, makerOf, type UnreadCall } from "../../analysis/calls/models.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { HOLE } from "../../analysis/routes/patterns.ts";
import { casesOf } from "../../analysis/routes/stops.ts";
import { argumentsOf } from "../../eval/calls.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { isNothing, literal, mapChoices, stringIn, type Value } from "../../eval/value.ts";
import { mayHold } from "../../logic/decisions.ts";
import { and, type Formula, TRUE } from "../../logic/formula.ts";
import { lastName } from "../../syntax/ast.ts";

const PACKAGES = /^(axios|redaxios|ky(-universal)?|ofetch|(node|cross)-fetch|isomorphic-(un)?fetch)$/;
const METHODS = /^(get|post|put|patch|delete|head|options)(Form)?$/;
const MAX_CASES = 16;

/** The arguments of `new URL(…)` or `new Request(…)`. */
function builtWith(value: Value | undefined, name: string): Value[] | undefined {
  const { node, frame } = (value?.kind === "unknown" && value.call) || {};
  return node?.type === "NewExpression" && lastName(node.callee) === name ? argumentsOf(node, frame!) : undefined;
}

function textsOf(value: Value | undefined, frame: Frame): [text: string, when: Formula][] {
  if (!value || (value.kind === "choice" && value.width > MAX_CASES)) return [[value ? HOLE : "", TRUE]];
  return casesOf(value, frame).flatMap(([branch, when]): [string, Formula][] => {
    const converted = makerOf(branch);
    const url =
      converted?.name === "toString"
        ? converted.root
        : branch.kind === "unknown" && branch.memberOf?.key === "href"
          ? branch.memberOf.object
          : branch;
    const [path, base] = builtWith(url, "URL") ?? [];
    if (path)
      return textsOf(base, frame).some(([text]) => /^https?:\/\/(?!localhost)/.test(text))
        ? []
        : textsOf(path, frame).map(([text, also]) => [text, and(when, also)]);
    return [
      [isNothing(branch) ? "" : (stringIn(branch) ?? (branch.kind === "unknown" ? branch.parts?.join(HOLE) : undefined) ?? HOLE), when],
    ];
  });
}

/** One request for each URL and method that the values may have together. */
export function requestsTo(url: Value | undefined, method: Value | undefined, frame: Frame, base?: Value): Effect[] {
  return textsOf(base, frame).flatMap(([prefix, hasPrefix]) =>
    textsOf(url, frame).flatMap(([path, hasPath]) =>
      textsOf(method, frame).flatMap(([verb, hasVerb]): Effect | [] => {
        const whole = prefix && !/^https?:/.test(path) ? `${prefix.replace(/\/$/, "")}/${path.replace(/^\//, "")}` : path;
        const when = and(hasPrefix, hasPath, hasVerb);
        return verb.includes(HOLE) || !mayHold(when)
          ? []
          : { address: { kind: "url", url: whole, method: verb.toUpperCase() || "GET" }, when };
      }),
    ),
  );
}

/** The options of the `create` and `extend` calls that made a client, innermost first. Undefined for anything but a client. */
function optionsOfClient({ root, keys }: Pick<UnreadCall, "root" | "keys">): Value[] | undefined {
  const { specifier, path = [] } = root.origin ?? {};
  const isGlobal =
    /^(#|auto-import:|$)/.test(specifier ?? "") && /^((window|globalThis|self)\.)?\$?fetch(\.|$)/.test([...path, ...keys].join("."));
  if (isGlobal || PACKAGES.test(specifier ?? "")) return [];
  const maker = makerOf(root);
  const inherited = maker && /^(create|extend)$/.test(maker.name) ? optionsOfClient(maker) : undefined;
  return inherited && [...maker!.args.slice(0, 1), ...inherited];
}

function requestsOf(call: UnreadCall): Effect[] | undefined {
  const { keys, frame } = call;
  const inherited = optionsOfClient(call);
  const verb = METHODS.exec(keys.at(-1) ?? "")?.[1];
  if (!inherited || !(verb || /^(request|raw|\$?fetch|)$/.test(keys.at(-1) ?? ""))) return undefined;
  const [first, second] = builtWith(call.args[0], "Request") ?? call.args;
  const [url, options] = first?.kind === "object" ? [first.get("url"), first] : [first, second];
  // With a verb, the second argument may be the data.
  const given = [...(options && !verb ? [options] : []), ...inherited].filter((each) => each.kind === "object");
  const base = given.flatMap((each) =>
    ["baseURL", "prefixUrl", "prefix", "baseUrl"].flatMap(
      (key) => (each.entries().some((entry) => entry.key === key) && each.get(key)) || [],
    ),
  )[0];
  const method = verb
    ? literal(verb, call.root.at)
    : options && mapChoices(options, (each) => (isNothing(each) ? each : member(each, "method", frame)));
  return requestsTo(url, method, frame, base);
}

/** `fetch`, axios, ky and ofetch. */
export const httpClients: Plugin = {
  name: "http-clients",
  calls: requestsOf,
  clients: new RegExp(String.raw`${PACKAGES.source}|(^|\.)\$?fetch(\.|$)`),
};
