import type { Value } from "../../../eval/value.ts";
import { callable, data, model, type Run, type Site } from "../models.ts";
import { pathnameOf, requestedPath, routerOf, sentValues } from "../request.ts";
import { passing, redirectStop, redirectsTo, responseClass, textOf } from "../responses.ts";
import { failure, refusal, type Stop, unread, unsure } from "../stops.ts";
import { soundsLikeRefusal } from "../words.ts";
import type { Library } from "./index.ts";

export const nextServer: Library = (at) => ({ NextResponse: responseClass(at) });

export const nextHeaders: Library = (at) => ({
  cookies: callable(at, (_, site) => sentValues("cookie", site)),
  headers: callable(at, (_, site) => sentValues("header", site)),
});

/** The page has been sent by the time that a browser leaves it, so this is never a plain no. */
function leavingInBrowser(target: Value, { at, frame }: Site): Stop {
  const what = `${redirectsTo(target)} in the browser, once the page has been sent`;
  return soundsLikeRefusal(textOf(target)) ? unread(`it ${what}`, at) : unsure(what, at, frame);
}

export const nextNavigation: Library = (at) => {
  const throwing = (stop: (args: Value[], site: Site) => Stop): Value =>
    callable(at, (args, site): Run => ({ value: data("nothing", at), thrown: () => [stop(args, site)] }));
  const targetIn = ([url]: Value[]): Value => pathnameOf(url ?? data("target", at));
  const redirect = throwing((args, site) => redirectStop(targetIn(args), site.at));
  const leave = callable(at, (args, site) => ({ value: data("nothing", at), sent: () => [leavingInBrowser(targetIn(args), site)] }));
  const useRouter = callable(at, (_, { visit }) => routerOf({ visit, at }, { push: leave, replace: leave }));
  return {
    redirect,
    permanentRedirect: redirect,
    notFound: throwing((_, site) => failure("answers 404", site.at)),
    unauthorized: throwing((_, site) => refusal("answers 401", site.at)),
    forbidden: throwing((_, site) => refusal("answers 403", site.at)),
    usePathname: callable(at, (_, { visit }) => requestedPath({ visit, at })),
    useRouter,
    default: model(at, { push: leave, replace: leave }),
  };
};

/** These only pick a locale. */
export const localeMiddleware: Library = (at) => {
  const pass = callable(at, (_, site) => passing(site.at));
  const make = callable(at, () => pass);
  return { default: make, createI18nMiddleware: make, i18nRouter: pass };
};
