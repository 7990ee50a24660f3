import type { Value } from "../../eval/value.ts";
import { callable, type CallSite, data, model, type PackageModel, type PossibleExit, type Run } from "../../analysis/routes/models.ts";
import { pathnameOf, requestedPath, sentValues } from "../../analysis/routes/request/request.ts";
import { routerOf } from "./request.ts";
import { redirectStop, responseClass, textOf } from "../../analysis/routes/request/responses.ts";
import { failure, refusal, type Stop, unread, unsure } from "../../analysis/routes/stops.ts";
import { soundsLikeRefusal } from "../../analysis/routes/request/words.ts";
import { answering, type Ending, wordsFor } from "../../analysis/routes/endings.ts";
import { memberName, nameOfKey, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import { type Import, lookup } from "../../syntax/scope.ts";
import type { Module } from "../../syntax/module.ts";

export const nextServer: PackageModel = (at) => ({ NextResponse: responseClass(at) });

export const nextHeaders: PackageModel = (at) => ({
  cookies: callable(at, (_, site) => sentValues("cookie", site)),
  headers: callable(at, (_, site) => sentValues("header", site)),
});

/** The page has been sent by the time that a browser leaves it, so this is never a plain no. */
export function leavingInBrowser(target: Value, { at, frame }: CallSite): Stop {
  const ending: Ending = { kind: "redirect", target: textOf(target), isInBrowser: true };
  return soundsLikeRefusal(textOf(target)) ? unread(`it ${wordsFor(ending)}`, at) : unsure(ending, at, frame);
}

export const nextNavigation: PackageModel = (at) => {
  const throwing = (stop: (args: Value[], site: CallSite) => Stop): Value =>
    callable(at, (args, site): Run => ({ value: data("nothing", at), thrown: () => [stop(args, site)] }));
  const targetIn = ([url]: Value[]): Value => pathnameOf(url ?? data("target", at));
  const redirect = throwing((args, site) => redirectStop(targetIn(args), site.at));
  const leave = callable(at, (args, site) => ({ value: data("nothing", at), sent: () => [leavingInBrowser(targetIn(args), site)] }));
  const useRouter = callable(at, (_, { visit }) => routerOf({ visit, at }, { push: leave, replace: leave }));
  return {
    redirect,
    permanentRedirect: redirect,
    notFound: throwing((_, site) => failure(answering(404), site.at)),
    unauthorized: throwing((_, site) => refusal(answering(401), site.at)),
    forbidden: throwing((_, site) => refusal(answering(403), site.at)),
    usePathname: callable(at, (_, { visit }) => requestedPath({ visit, at })),
    useRouter,
    default: model(at, { push: leave, replace: leave }),
  };
};

/** The uses of a router that may go to another page: they do, or they hand the router on. */
function navigationsOf(use: Node, module: Module): Node[] {
  const outer = rewrap(use);
  const parent = parentOf(outer);
  if (parent.type === "CallExpression" && parent.callee === outer) return navigationsOf(parent, module);
  if (parent.type === "MemberExpression") return /^(push|replace)$/.test(memberName(parent) ?? "push") ? [use] : [];
  if (parent.type === "ArrayExpression" && parentOf(parent).type === "CallExpression") return [];
  if (parent.type !== "VariableDeclarator") return [use];
  const { id } = parent;
  const taken =
    id.type === "ObjectPattern"
      ? id.properties.flatMap((part) =>
          part.type === "Property" && /^(push|replace)$/.test(nameOfKey(part.key, part.computed) ?? "") ? part.value : [],
        )
      : [id];
  return taken.flatMap((name) => {
    const binding = name.type === "Identifier" ? lookup(name.name, name) : undefined;
    const reads = binding ? module.references(binding) : [use];
    return binding && name === id ? reads.flatMap((read) => navigationsOf(read, module)) : reads;
  });
}

export function exitsOf({ specifier, name }: Import, use: Node, module: Module): PossibleExit[] {
  if (!/^next\/(navigation|router)/.test(specifier)) return [];
  if (name === "useRouter" || name === "default") return navigationsOf(use, module).map((node) => ({ node, isNavigation: true }));
  return /^(redirect|permanentRedirect|notFound|unauthorized|forbidden)$/.test(name) ? [{ node: use }] : [];
}
