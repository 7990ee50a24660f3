import { not, or, TRUE } from "../../logic/formula.ts";
import { memberName } from "../../syntax/ast.ts";
import { callMethod } from "../../eval/builtins.ts";
import { equals, truthy } from "../../eval/conditions.ts";
import { pathTo } from "../../eval/paths.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { member } from "../../eval/objects.ts";
import { booleanOf, choice, literal, type Literal, mapChoices, stringIn, type Value } from "../../eval/value.ts";
import { followed, run } from "../../analysis/routes/request/calls.ts";
import { callable, type CallSite, data, model, type Model, type PackageModel, type Run } from "../../analysis/routes/models.ts";
import { pathOfRequest } from "../next/request.ts";
import { passing, redirection, responseOf, withStatus } from "../../analysis/routes/request/responses.ts";
import { unread } from "../../analysis/routes/stops.ts";
import { asSession, ifSignedIn, sessionOf } from "../../analysis/routes/request/visitor.ts";
import type { Plugin } from "../../analysis/plugin.ts";

interface Entry {
  pattern: Value;
  isExact: boolean;
  rules: Value[];
}

const prefixOf = ({ pattern }: Entry): string => stringIn(pattern)!.replace(/\/$/, "");

/** Only one entry applies: an exact one, or else the longest prefix. */
function bestEntry(entries: Entry[], path: Literal, { frame }: CallSite): Entry | undefined {
  for (const { pattern } of entries) frame.evaluator.semantics.compared?.(path, pattern as Literal);
  const exact = entries.find((entry) => entry.isExact && stringIn(entry.pattern) === path.value);
  const prefixes = entries.filter((entry) => !entry.isExact && `${path.value}/`.startsWith(`${prefixOf(entry)}/`));
  return exact ?? prefixes.toSorted((a, b) => prefixOf(b).length - prefixOf(a).length)[0];
}

function handle(request: Value, options: Value, entries: Entry[], site: CallSite): Run {
  const { at, frame } = site;
  const path = pathOfRequest(request, site);
  const computed = entries.find(({ pattern }) => stringIn(pattern) === undefined);
  if (computed || path.kind !== "literal")
    return { value: passing(at), thrown: () => [unread("this path is not constant", computed?.pattern.at ?? at)] };
  const rules = bestEntry(entries, path, site)?.rules;
  if (!rules) return { value: passing(at) };

  // By the library's contract, `fetchUser` gives the signed-in user or null.
  const fetched = asSession(run(member(options, "fetchUser", frame), [request], site).value, site);
  const user = fetched.kind === "choice" ? fetched : ifSignedIn(sessionOf(at, site));
  const context = model(at, { data: user, req: request, path });
  return rules.reduceRight<Run>(
    (later, rule) => {
      const own = run(rule, [context], site);
      return followed(own, later, not(truthy(own.value, frame)));
    },
    { value: passing(at) },
  );
}

/** The builder changes in place, so its entries are gathered from every call that is made on it. */
function builderOf(options: Value, { at, frame: home }: CallSite): Model {
  const entries: Entry[] = [];
  const adding = (entryOf: (args: Value[], site: CallSite) => Entry | undefined): Model =>
    callable(at, (args, site) => {
      const entry = entryOf(args, site);
      if (entry) entries.push(entry);
      return builder;
    });
  const withRules = (isExact: boolean): Model => adding(([pattern = data("path", at), ...rules]) => ({ pattern, isExact, rules }));
  const route = adding(([pattern = data("path", at), settings = data("route", at)], { frame }) => {
    const [rules, isExact] = [member(settings, "rules", frame), member(settings, "isExact", frame)];
    if (rules.kind !== "list" || isExact.kind !== "literal") return { pattern: settings, isExact: true, rules: [] };
    const path = isExact.value === false && stringIn(pattern) ? literal(stringIn(pattern)!.replace(/\/\*$/, ""), pattern.at) : pattern;
    return { pattern: path, isExact: isExact.value !== false, rules: rules.items.map((item) => item.value) };
  });
  const build = callable(at, () =>
    callable(at, ([request = data("request", at)], site) => {
      // Statements such as `builder.exact(…);` are run for their effect alone, so nothing else evaluates them.
      for (const call of home.module.calls.filter(({ callee }) => /^(exact|prefix|route)$/.test(memberName(callee) ?? ""))) {
        const frame = home.around(call);
        const isSure = frame.fn === home.fn && pathTo(call, frame) === TRUE;
        if (evaluate(call, frame) === builder && !isSure)
          entries.push({ pattern: data("path", home.module.place(call)), isExact: true, rules: [] });
      }
      return handle(request, options, entries, { ...site, at });
    }),
  );
  const ignored = adding(() => undefined);
  const builder = model(at, { exact: withRules(true), prefix: withRules(false), route, use: ignored, registerAuthPaths: ignored, build });
  return builder;
}

const toolkit: PackageModel = (at) => {
  const rule = (answer: (user: Value, arg: Value, site: CallSite) => Value): Model =>
    callable(at, ([arg = literal(undefined, at)], made) =>
      callable(made.at, ([context = data("context", at)], site) =>
        answer(member(context, "data", site.frame), arg, { ...site, at: made.at }),
      ),
    );
  const nothing = literal(null, at);
  const unless = (passes: Value, otherwise: Value, { frame }: CallSite): Value => choice(truthy(passes, frame), nothing, otherwise);
  const holds = (user: Value, key: string, wanted: Value, site: CallSite): Value =>
    mapChoices(
      member(user, key, site.frame),
      (all) => callMethod(all, "includes", [wanted], site.at, site.frame) ?? run(member(all, "includes", site.frame), [wanted], site).value,
    );
  const status = (code: number): Model => callable(at, (_, site) => withStatus(code, site.at));
  const Rules = model(at, {
    isLoggedIn: rule((user, _, site) => unless(user, redirection(literal("/sign-in", at), site.at), site)),
    isNotLoggedIn: rule((user, _, site) => choice(truthy(user, site.frame), redirection(literal("/", at), site.at), passing(site.at))),
    hasRole: rule((user, role, site) => {
      const passes = or(equals(member(user, "role", site.frame), role, site.frame), truthy(holds(user, "roles", role, site), site.frame));
      return unless(booleanOf(passes, at), withStatus(403, site.at), site);
    }),
    hasPermission: rule((user, token, site) => unless(holds(user, "permissions", token, site), withStatus(403, site.at), site)),
    redirectTo: rule((_, target, site) => redirection(target, site.at)),
    rateLimit: rule(() => nothing),
    custom: callable(at, ([fn = nothing]) => fn),
  });
  const Responses = model(at, {
    next: callable(at, (_, site) => passing(site.at)),
    redirect: callable(at, ([target = nothing], site) => redirection(target, site.at)),
    json: callable(at, ([, code = literal(200, at)], site) => responseOf({ kind: "status", status: code }, site.at)),
    unauthorized: status(401),
    forbidden: status(403),
    notFound: status(404),
  });
  return { MiddlewareBuilder: callable(at, ([options = data("options", at)], site) => builderOf(options, site)), Rules, Responses };
};

export const nextMiddlewareToolkit: Plugin = {
  name: "next-middleware-toolkit",
  requests: { packages: [[/^(@[^/]+\/)?next-middleware-toolkit$/, toolkit]] },
};
