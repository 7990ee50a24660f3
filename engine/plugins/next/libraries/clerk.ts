import { pathToRegexp } from "path-to-regexp";
import { and, not, unresolved } from "../../../logic/formula.ts";
import { truthy } from "../../../eval/conditions.ts";
import { booleanOf, literal, type Value } from "../../../eval/value.ts";
import { run } from "../calls.ts";
import { type Behaviour, callable, data, doubted, model, modelIn, type Site } from "../models.ts";
import { pathOfRequest } from "../request.ts";
import { passing } from "../responses.ts";
import { refusal, SIGNED_IN } from "../stops.ts";
import { ifSignedIn, sessionOf, sessionOrNull } from "../visitor.ts";
import type { Library } from "./index.ts";
import { matchesAny } from "./path-tests.ts";

const protect: Behaviour = ([wanted], site) => {
  const isAsking = !!wanted && (wanted.kind !== "object" || ["role", "permission", "plan", "feature"].some((key) => wanted.get(key)));
  const lacks = and(SIGNED_IN, unresolved("Clerk's own roles and permissions decide it", site.at));
  return {
    value: authObject(site),
    thrown: () => [refusal("asks for sign-in", site.at, not(SIGNED_IN)), ...(isAsking ? [refusal("answers 404", site.at, lacks)] : [])],
  };
};

/** Unlike a session, it is there for a signed-out visitor too. */
function authObject(site: Site): Value {
  const { at } = site;
  const session = sessionOf(at, site);
  const toSignIn = callable(at, (_, called) => ({
    value: data("nothing", at),
    thrown: () => [refusal("redirects to sign-in", called.at)],
  }));
  const members = { protect: callable(at, protect), redirectToSignIn: toSignIn, isLoaded: literal(true, at) };
  const other = (key: string): Value =>
    key === "has" ? doubted("has", "Clerk's own roles and permissions decide it", at) : ifSignedIn(session.get(key)!);
  return { ...model(at, members, other), rest: session.rest };
}

export const clerk: Library = (at) => {
  const auth = callable(at, (_, site) => authObject(site), { protect: callable(at, protect) });
  return {
    auth,
    getAuth: auth,
    useAuth: auth,
    useUser: auth,
    currentUser: callable(at, (_, site) => sessionOrNull(site)),
    clerkMiddleware: callable(at, ([handler], made) => {
      if (modelIn(handler)?.type === "request" || !handler || (handler.kind === "object" && !modelIn(handler))) {
        return modelIn(handler) ? passing(made.at) : callable(made.at, () => passing(made.at));
      }
      return callable(made.at, (args, site) => run(handler, [auth, ...args], site));
    }),
    createRouteMatcher: callable(at, ([patterns], made) =>
      callable(made.at, ([request = data("request", at)], site) => {
        if (patterns?.kind === "function") return booleanOf(truthy(run(patterns, [request], site).value, site.frame), site.at);
        return booleanOf(
          matchesAny(pathOfRequest(request, site), patterns, (pattern) => pathToRegexp(pattern), site),
          site.at,
        );
      }),
    ),
  };
};
