// Hono's own middleware and helpers that have a say in who gets through.
import {
  callable,
  type CallSite,
  chaining,
  data,
  extended,
  model,
  modelIn,
  type PackageModel,
  type Run,
  sentIn,
} from "../../analysis/routes/models.ts";
import { call, followed, run } from "../../analysis/routes/request/calls.ts";
import { asynchronous } from "../../analysis/routes/request/promises.ts";
import { withStatus } from "../../analysis/routes/request/responses.ts";
import { sentValue, sessionOf, verification } from "../../analysis/routes/request/visitor.ts";
import { isHarmless } from "../../analysis/routes/stacks/middleware.ts";
import { coverage, pathsIn } from "../../analysis/routes/stacks/paths.ts";
import { lost, SIGNED_IN } from "../../analysis/routes/stops.ts";
import type { Place } from "../../base/place.ts";
import { truthy } from "../../eval/conditions.ts";
import { memberAt } from "../../eval/objects.ts";
import { choice, foldChoices, literal, objectOf, stringIn, type Value } from "../../eval/value.ts";
import { anyOf, constant, type Formula, ifElse, not } from "../../logic/formula.ts";
import { hono } from "./dialect.ts";

/** Middleware that goes on where something holds, and otherwise answers with a status. */
const passingWhen = (passes: Formula, status: number, at: Place): Value =>
  choice(
    passes,
    callable(at, ([, next], site) => call(next!, [], site)),
    callable(at, () => withStatus(status, at)),
  );

export const jwtExports: PackageModel = (at) => {
  const signIn = chaining(at, () => passingWhen(SIGNED_IN, 401, at));
  const decode = callable(at, (args, site) => objectOf([{ key: "payload", at, value: () => verification(args, site).value }], at));
  return { jwt: signIn, jwk: signIn, verify: callable(at, asynchronous(verification)), decode };
};

export const cookieExports: PackageModel = (at) => {
  const reading = (index: number): Value =>
    callable(at, (args, site) => (stringIn(args[index]) ? sentValue("cookie", stringIn(args[index])!, site) : data("cookies", at)));
  const nothing = chaining(at, () => literal(undefined, at));
  return { getCookie: reading(1), getSignedCookie: reading(2), setCookie: nothing, setSignedCookie: nothing, deleteCookie: nothing };
};

export const streamingExports: PackageModel = (at) =>
  Object.fromEntries(["stream", "streamText", "streamSSE"].map((name) => [name, chaining(at, () => withStatus(200, at))]));

export const clerkExports: PackageModel = (at) => ({
  clerkMiddleware: chaining(at, () => literal(undefined, at)),
  getAuth: callable(at, (_, site) => choice(SIGNED_IN, sessionOf(at, site), extended(model(at), { userId: literal(null, at) }, at))),
});

const flat = (values: Value[]): Value[] =>
  values.flatMap((value) => (value.kind === "list" ? flat(value.items.map((item) => item.value)) : value));

/** Each runs the next as its `next`. */
function every([first, ...rest]: Value[], [context, next]: Value[], site: CallSite): Run {
  if (!first) return call(next!, [], site);
  if (isHarmless(first, hono.harmless)) return every(rest, [context!, next!], site);
  const result = run(first, [context!, callable(first.at, (_, called) => every(rest, [context!, next!], called))], site);
  if (first.kind === "unknown")
    return followed(
      { ...result, thrown: () => [lost("middleware within `every` cannot be read", first.at)] },
      every(rest, [context!, next!], site),
    );
  return result;
}

function whenExempt(condition: Value, context: Value, site: CallSite): Formula {
  if (condition.kind === "function" || modelIn(condition)) return truthy(run(condition, [context], site).value, site.frame);
  const patterns = pathsIn(condition).map((path) => hono.patternOf({ kind: "use", path, base: "" }));
  const path = memberAt(context, ["req", "path"], site.frame);
  const takes = (url: Value): Formula =>
    url.kind === "literal"
      ? constant(patterns.some((pattern) => coverage(pattern, "", String(url.value)) === "all"))
      : truthy(url, site.frame);
  return foldChoices(path, takes, ifElse);
}

export const combineExports: PackageModel = (at) => ({
  every: callable(at, (parts, made) => callable(made.at, (args, site) => every(flat(parts), args, site))),
  except: callable(at, ([conditions = data("condition", at), ...parts], made) =>
    callable(made.at, (args, site) => {
      const isExempt = anyOf(flat([conditions]).map((condition) => whenExempt(condition, args[0]!, site)));
      const guarded = callable(made.at, (given, called) => every(flat(parts), given, called));
      return call(
        choice(
          not(isExempt),
          guarded,
          callable(made.at, (_, called) => call(args[1]!, [], called)),
        ),
        args,
        site,
      );
    }),
  ),
  // The first that neither throws nor gives `false` decides.
  some: callable(at, (parts, made) =>
    flat(parts).reduceRight((later, first) =>
      callable(made.at, (args, site) => {
        const tried = run(first, args, site);
        const fails = anyOf((tried.thrown?.() ?? []).map(({ when }) => when));
        const outcome = call(
          choice(
            fails,
            later,
            callable(made.at, () => ({ value: tried.value })),
          ),
          args,
          site,
        );
        const isRead = first.kind === "function" && first.node.params.length > 1;
        return {
          ...outcome,
          sent: () => [
            ...sentIn(tried),
            ...sentIn(outcome),
            ...(isRead ? [] : [lost("a condition within `some` cannot be read", first.at)]),
          ],
        };
      }),
    ),
  ),
});
