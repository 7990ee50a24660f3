import { and, anyOf, constant, type Formula, not } from "../../logic/formula.ts";
import type { Place } from "../../base/place.ts";
import { equals, truthy } from "../../eval/conditions.ts";
import { logical } from "../../eval/evaluate.ts";
import { memberAt } from "../../eval/objects.ts";
import { choice, literal, mapChoices, stringIn, type Value } from "../../eval/value.ts";
import { followed, run } from "../../analysis/routes/request/calls.ts";
import {
  type Behaviour,
  callable,
  type CallSite,
  data,
  extended,
  model,
  modelIn,
  type PackageModel,
  type Run,
  sentIn,
  thrownIn,
} from "../../analysis/routes/models.ts";
import { pathOfRequest } from "../next/request.ts";
import { passing, redirection, withStatus } from "../../analysis/routes/request/responses.ts";
import { casesOf, refusal, SIGNED_IN, unread } from "../../analysis/routes/stops.ts";
import { sessionOrNull } from "../../analysis/routes/request/visitor.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { asynchronous, promised } from "../../analysis/routes/request/promises.ts";

const isRequest = (value: Value | undefined): boolean => modelIn(value)?.type === "request";

function optionOf(options: Value | undefined, path: string[], fallback: Value, { frame }: CallSite): Value {
  return options ? logical("??", memberAt(options, path, frame), fallback, frame) : fallback;
}

const session = (at: Place): Value =>
  callable(
    at,
    asynchronous((_, site) => sessionOrNull(site)),
  );

/** Version 4. */
function withAuth(request: Value, options: Value | undefined, inner: Value | undefined, site: CallSite): Run {
  const { at, frame } = site;
  const path = pathOfRequest(request, site);
  const signIn = optionOf(options, ["pages", "signIn"], literal("/api/auth/signin", at), site);
  const error = optionOf(options, ["pages", "error"], literal("/api/auth/error", at), site);
  const isOwnPath = constant(/^\/(api\/auth|_next|favicon\.ico)/.test(stringIn(path) ?? ""));
  const isSkipped = anyOf([isOwnPath, ...[signIn, error].map((page) => equals(path, page, frame))]);

  const token = sessionOrNull(site);
  const asked = run(
    optionOf(options, ["callbacks", "authorized"], literal(undefined, at), site),
    [model(at, { req: request, token })],
    site,
  );
  const isAuthorized = truthy(logical("??", asked.value, token, frame), frame);
  const after = inner
    ? run(inner, [extended(request, { nextauth: model(at, { token }) }, at), data("event", at)], site)
    : { value: passing(at) };
  const guarded = followed({ ...asked, value: redirection(signIn, at) }, after, isAuthorized);
  return followed({ value: passing(at) }, guarded, not(isSkipped));
}

const middleware: PackageModel = (at) => {
  const wrapper = callable(at, ([first, second], site) => {
    if (isRequest(first)) return withAuth(first!, second?.kind === "object" ? second : undefined, undefined, site);
    const isWrapping = first?.kind === "function" || !!modelIn(first)?.behaviour || !!second;
    return callable(site.at, ([request = data("request", at)], inner) =>
      withAuth(request, isWrapping ? second : first, isWrapping ? first : undefined, { ...inner, at: site.at }),
    );
  });
  return { default: wrapper, withAuth: wrapper };
};

/** Version 5. With a wrapped function, a false from `authorized` is ignored: only a response from it counts. */
function handleAuth(args: Value[], written: Value | undefined, inner: Value | undefined, site: CallSite): Run {
  const { at, frame } = site;
  const [request = data("request", at), context = data("context", at)] = args;
  const config = written?.kind === "function" ? run(written, [request], site).value : written;
  const auth = sessionOrNull(site);
  const callback = optionOf(
    config,
    ["callbacks", "authorized"],
    callable(at, () => literal(true, at)),
    site,
  );
  const asked = run(callback, [model(at, { request, auth })], site);
  const cases = casesOf(asked.value, frame);
  const isUnread = (): boolean => casesOf(callback, frame).some(([fn]) => fn.kind === "unknown");
  const first: Run = {
    ...asked,
    thrown: () => [...thrownIn(asked), ...(isUnread() ? [unread("the `authorized` callback cannot be read", at)] : [])],
  };
  const answers: Formula = anyOf(cases.filter(([value]) => modelIn(value)?.reply).map(([, when]) => when));
  if (inner) return followed(first, run(inner, [extended(request, { auth }, at), context], site), not(answers));

  const signIn = optionOf(config, ["pages", "signIn"], literal("/api/auth/signin", at), site);
  const isElsewhere = not(equals(pathOfRequest(request, site), signIn, frame));
  const outcome = (value: Value): Value =>
    choice(and(not(truthy(value, frame)), isElsewhere), redirection(signIn, callback.at), passing(at));
  return {
    thrown: first.thrown,
    sent: () => sentIn(asked),
    value: mapChoices(asked.value, (value) => (modelIn(value)?.reply ? value : outcome(value))),
  };
}

const server: PackageModel = (at) => {
  const answer: Behaviour = (_, site) => withStatus(200, site.at);
  const create = callable(at, ([config], made) => {
    if (isRequest(config)) return answer([], made);
    const auth = callable(made.at, (args, site) => {
      const [first, second] = args;
      if (first?.kind === "function" || modelIn(first)?.behaviour)
        return callable(site.at, (given, inner) => handleAuth(given, config, first, { ...inner, at: site.at }));
      return isRequest(first) && modelIn(second)?.type !== "outgoing"
        ? handleAuth(args, config, undefined, site)
        : promised({ value: sessionOrNull(site) }, site);
    });
    const handler = callable(made.at, answer);
    return callable(made.at, answer, { auth, handlers: model(made.at, { GET: handler, POST: handler }) });
  });
  return { default: create, getServerSession: session(at), unstable_getServerSession: session(at), getToken: session(at) };
};

const client: PackageModel = (at) => ({
  getSession: session(at),
  // The state once it has loaded.
  useSession: callable(at, ([options], site) => {
    const isRequired = truthy(optionOf(options, ["required"], literal(false, at), site), site.frame);
    const signedOut = choice(isRequired, literal("loading", at), literal("unauthenticated", at));
    const value = model(site.at, { data: sessionOrNull(site), status: choice(SIGNED_IN, literal("authenticated", at), signedOut) });
    const leaves = unread("it redirects to sign-in in the browser, once the page has been sent", site.at);
    return { value, sent: () => [refusal({ kind: "sign-in redirect" }, site.at, and(isRequired, not(SIGNED_IN), leaves.when))] };
  }),
});

export const nextAuth: Plugin = {
  name: "next-auth",
  requests: {
    // Only its options can make it redirect.
    exitsOf: ({ specifier, name }, use) =>
      specifier === "next-auth/react" && name === "useSession" && (use.parent?.type !== "CallExpression" || use.parent.arguments.length)
        ? [{ node: use }]
        : [],
    packages: [
      [/^next-auth(\/next|\/jwt)?$/, server],
      [/^next-auth\/react$/, client],
      [/^next-auth\/middleware$/, middleware],
    ],
  },
};
