import type { Value } from "../../eval/value.ts";
import { callable, type CallSite, data, model, type PackageModel, type Run } from "../../analysis/routes/models.ts";
import { pathnameOf, requestedPath, routerOf, sentValues } from "./request.ts";
import { redirectStop, responseClass, textOf } from "./responses.ts";
import { failure, refusal, type Stop, unread, unsure } from "../../analysis/routes/stops.ts";
import { soundsLikeRefusal } from "./words.ts";
import { answering, type Ending, wordsFor } from "../../analysis/routes/endings.ts";

export const nextServer: PackageModel = (at) => ({ NextResponse: responseClass(at) });

export const nextHeaders: PackageModel = (at) => ({
  cookies: callable(at, (_, site) => sentValues("cookie", site)),
  headers: callable(at, (_, site) => sentValues("header", site)),
});

/** The page has been sent by the time that a browser leaves it, so this is never a plain no. */
function leavingInBrowser(target: Value, { at, frame }: CallSite): Stop {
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
