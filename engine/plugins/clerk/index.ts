import { pathToRegexp } from "path-to-regexp";
import { and, type Formula, not, unresolved } from "../../logic/formula.ts";
import { dirname } from "../../files/paths.ts";
import { majorVersionOf } from "../../project/versions.ts";
import { truthy } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { valueOfObject } from "../../eval/objects.ts";
import type { ast } from "../../syntax/ast.ts";
import { trace } from "../../syntax/trace.ts";
import { booleanOf, literal, stringIn, type Value } from "../../eval/value.ts";
import { run } from "../../analysis/routes/request/calls.ts";
import { type Behaviour, callable, type CallSite, data, doubted, model, modelIn, type PackageModel } from "../../analysis/routes/models.ts";
import { pathOfRequest } from "../next/request.ts";
import { passing } from "../../analysis/routes/request/responses.ts";
import { refusal, SIGNED_IN } from "../../analysis/routes/stops.ts";
import { ifSignedIn, sessionOf, sessionOrNull } from "../../analysis/routes/request/visitor.ts";
import { matchesAny } from "../../analysis/routes/request/path-tests.ts";
import { answering } from "../../analysis/routes/endings.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { asynchronous } from "../../analysis/routes/request/promises.ts";
import { preset } from "./preset.ts";

const protect: Behaviour = ([wanted], site) => {
  const isAsking = !!wanted && (wanted.kind !== "object" || ["role", "permission", "plan", "feature"].some((key) => wanted.get(key)));
  const lacks = and(SIGNED_IN, unresolved("Clerk's own roles and permissions decide it", site.at));
  return {
    value: authObject(site),
    thrown: () => [
      refusal({ kind: "sign-in prompt" }, site.at, not(SIGNED_IN)),
      ...(isAsking ? [refusal(answering(404), site.at, lacks)] : []),
    ],
  };
};

/** Unlike a session, it is there for a signed-out visitor too. */
function authObject(site: CallSite): Value {
  const { at } = site;
  const session = sessionOf(at, site);
  const toSignIn = callable(at, (_, called) => ({
    value: data("nothing", at),
    thrown: () => [refusal({ kind: "sign-in redirect" }, called.at)],
  }));
  const members = { protect: callable(at, protect), redirectToSignIn: toSignIn, isLoaded: literal(true, at) };
  const other = (key: string): Value =>
    key === "has" ? doubted("has", "Clerk's own roles and permissions decide it", at) : ifSignedIn(session.get(key)!);
  return { ...model(at, members, other), rest: session.rest };
}

const server: PackageModel = (at) => {
  const atOnce: Behaviour = (_, site) => authObject(site);
  // From version 6 on, `auth()` gives a promise.
  const byVersion: Behaviour = (args, site) =>
    ((majorVersionOf("@clerk/nextjs", dirname(at.file), site.frame.evaluator.reading) ?? 0) >= 6 ? asynchronous(atOnce) : atOnce)(
      args,
      site,
    );
  const auth = callable(at, byVersion, { protect: callable(at, asynchronous(protect)) });
  return {
    auth,
    getAuth: callable(at, atOnce),
    useAuth: callable(at, atOnce),
    useUser: callable(at, atOnce),
    currentUser: callable(
      at,
      asynchronous((_, site) => sessionOrNull(site)),
    ),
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

/** Where the preset is on, it answers for a gate that asks for a role or a permission. */
function shows(element: ast.JSXElement, frame: Frame): Formula | undefined {
  const { module, evaluator } = frame;
  const tag = element.openingElement.name;
  const name = trace(tag, module).names.at(-1)?.at(-1) ?? "";
  if (!/^(Show|Protect|Signed(In|Out))$/.test(name)) return undefined;
  if (!trace(tag, module, evaluator.reading).origins.some((origin) => origin.startsWith("@clerk/"))) return undefined;
  const props = valueOfObject(element, frame);
  const when = name === "Show" ? stringIn(props.get("when")) : name;
  if (when === "signed-out" || when === "SignedOut") return not(SIGNED_IN);
  const isAsking =
    name === "Show" ? when !== "signed-in" : ["role", "permission", "plan", "feature", "condition"].some((key) => props.get(key));
  return isAsking ? and(SIGNED_IN, unresolved("Clerk's own roles and permissions decide it", module.place(element))) : SIGNED_IN;
}

export const clerk: Plugin = {
  name: "clerk",
  presets: { clerk: preset },
  requests: { packages: [[/^@clerk\/nextjs(\/server)?$/, server]], shows },
};
