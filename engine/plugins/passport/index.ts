import type { Plugin } from "../../analysis/plugin.ts";
import { callable, type CallSite, chaining, data, model, type PackageModel, type Run, thrownIn } from "../../analysis/routes/models.ts";
import { call, followed, isCallable, run } from "../../analysis/routes/request/calls.ts";
import { asynchronous } from "../../analysis/routes/request/promises.ts";
import { sessionOf } from "../../analysis/routes/request/visitor.ts";
import { signInOf } from "../../analysis/routes/stacks/carried.ts";
import { pathsIn } from "../../analysis/routes/stacks/paths.ts";
import { anyStop, refusal, SIGNED_IN, type Stop, under, unread } from "../../analysis/routes/stops.ts";
import { member } from "../../eval/objects.ts";
import { choice, isNothing, literal, type Value } from "../../eval/value.ts";
import { not, TRUE } from "../../logic/formula.ts";
import { stopsOfStrategies } from "./strategies.ts";

const namesIn = (given: Value | undefined): string[] => (!given || isNothing(given) ? ["jwt"] : pathsIn(given));

/** The others sign a visitor in, or take a key that we know nothing of. */
const provesSignIn = (strategy: string): boolean => /jwt|bearer|session|cookie/i.test(strategy) && !/refresh|admin|reset/i.test(strategy);

/** Why the strategies may find no user. */
function failuresOf(names: string[], site: CallSite): Stop[] {
  if (names.includes("anonymous")) return [];
  const signIn = names.every(provesSignIn)
    ? refusal({ kind: "signed out" }, site.at, not(signInOf(site)))
    : unread(`the strategy \`${names.join(", ")}\` cannot be read`, site.at);
  return [...site.visit.weighed(under(TRUE, [signIn])), ...stopsOfStrategies(names, site)];
}

/** What Passport tells a callback: the error, the user or `false`, and why there is none. */
function outcomeOf(names: string[], site: CallSite): Value[] {
  const { at } = site;
  const fails = anyStop(failuresOf(names, site));
  const user = choice(names.includes("anonymous") ? not(SIGNED_IN) : fails, literal(false, at), sessionOf(at, site));
  return [literal(null, at), user, choice(fails, model(at), literal(undefined, at))];
}

const passportExports: PackageModel = (at) => {
  const authenticate = callable(at, ([strategies, ...rest], made) =>
    callable(made.at, ([, , next = data("next", at)], site): Run => {
      const [names, callback, here] = [namesIn(strategies), rest.find(isCallable), { ...site, at: made.at }];
      if (callback) return call(callback, outcomeOf(names, here), site);
      const failures = failuresOf(names, here);
      return {
        value: literal(undefined, at),
        sent: () => [...failures, ...under(not(anyStop(failures)), call(next, [], site).sent?.() ?? [])],
      };
    }),
  );
  const nothing = chaining(at, () => literal(undefined, at));
  return { authenticate, initialize: nothing, session: nothing };
};

const nestExports: PackageModel = (at) => ({
  AuthGuard: callable(at, ([strategies], made) => {
    const names = namesIn(strategies);
    const refusing = (stops: Stop[], value: Value): Run => ({ value, thrown: () => stops });
    const handleRequest = callable(made.at, ([, user = data("user", at)], site) => refusing(failuresOf(names, site), user));
    const canActivate = (args: Value[], site: CallSite): Run => {
      const [context = data("context", at)] = args;
      const own = member(member(context, "guard", site.frame), "handleRequest", site.frame);
      const here = { ...site, at: made.at };
      const handled =
        own.kind === "function" ? run(own, [...outcomeOf(names, here), context], site) : refusing(failuresOf(names, here), context);
      return followed({ value: context, thrown: () => thrownIn(handled) }, { value: literal(true, at) });
    };
    return model(made.at, { prototype: model(made.at, { canActivate: callable(made.at, asynchronous(canActivate)), handleRequest }) });
  }),
});

export const passport: Plugin = {
  name: "passport",
  requests: {
    packages: [
      [/^passport$/, passportExports],
      [/^@nestjs\/passport$/, nestExports],
    ],
  },
};
