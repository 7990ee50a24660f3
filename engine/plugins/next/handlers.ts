import { exportOf, placeOfExport } from "../../analysis/routes/exported.ts";
import { runEntry } from "../../analysis/routes/chain.ts";
import { answering } from "../../analysis/routes/endings.ts";
import { type CallSite, data, extended, model, modelIn } from "../../analysis/routes/models.ts";
import { pathnameOf, requestedPath, requestOf } from "../../analysis/routes/request/request.ts";
import { outgoingOf, redirectStop } from "../../analysis/routes/request/responses.ts";
import { asAnswer, type Judge, stopsOfResponse, stopsOfRun, unreadAnswer } from "../../analysis/routes/request/results.ts";
import { anyStop, casesOf, failure, onward, type Stop, targetOf, under, unread } from "../../analysis/routes/stops.ts";
import { truthy } from "../../eval/conditions.ts";
import { member, oneOf } from "../../eval/objects.ts";
import { literal, type Value } from "../../eval/value.ts";
import { mayHold } from "../../logic/decisions.ts";
import { and, not } from "../../logic/formula.ts";
import type { Module } from "../../syntax/module.ts";

export const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];

/** Browsers ask for these without credentials, so they count only where a handler has no others. */
export const SIDE_METHODS = ["HEAD", "OPTIONS"];

export const methodOf = (method: string | undefined, { at, frame }: CallSite): Value =>
  method
    ? literal(method, at)
    : oneOf(
        METHODS.map((name) => literal(name, at)),
        { ...at, end: at.start },
        frame,
      );

/** One export of a `route.ts`. */
export function stopsOfRouteHandler(method: string, module: Module, top: CallSite): Stop[] {
  const site = { ...top, at: placeOfExport(module, method) };
  const entry = exportOf(module, method, site);
  if (!entry) return [unread("it exports no handler", site.at)];
  const request = requestOf(requestedPath(site), () => methodOf(method, site), site);
  return asAnswer(stopsOfRun(runEntry(entry, [request, data("context", site.at)], site), stopsOfResponse, site), entry, site);
}

/** What a handler in `pages/api` did with one method. */
export interface MethodTrial {
  isAsked?: boolean;
  /** Some request with it is not turned away. */
  mayPass?: boolean;
  /** Some request with it is seen to get an answer. */
  mayAnswer?: boolean;
}

/** The default export of a file in `pages/api`. Without a method, for any. */
export function stopsOfApiHandler(method: string | undefined, module: Module, top: CallSite, trial: MethodTrial = {}): Stop[] {
  const site = { ...top, at: placeOfExport(module, "default") };
  const entry = exportOf(module, "default", site);
  if (!entry) return [unread("it exports no handler", site.at)];
  const askMethod = (): Value => ((trial.isAsked = true), methodOf(method, site));
  // On the edge runtime it returns a response.
  const judge: Judge = (value) => (modelIn(value)?.reply ? [onward(value.at), ...stopsOfResponse(value, site)] : []);
  const all = stopsOfRun(runEntry(entry, [requestOf(requestedPath(site), askMethod, site), outgoingOf(site.at)], site), judge, site);
  const answers = all.filter((stop) => stop.kind === "onward" || targetOf(stop) !== undefined);
  const stops = asAnswer(all, entry, site);
  if (site.visit.question === "permitted") {
    trial.mayPass = mayHold(not(anyStop(stops)));
    trial.mayAnswer = mayHold(and(anyStop(answers), not(anyStop(stops))));
  }
  return answers.length ? stops : [...stops, unread("the code that answers cannot be followed", site.at)];
}

/** `getServerSideProps` or `getInitialProps`. */
export function runLoader(loader: Value, site: CallSite): { stops: Stop[]; result: Value } {
  const { at, frame } = site;
  const own = model(at, { req: requestOf(requestedPath(site), () => literal("GET", at), site), res: outgoingOf(at) });
  const judge: Judge = (value) => {
    if (value.kind !== "object") return unreadAnswer(value, site);
    const redirect = member(value, "redirect", frame);
    const targets = casesOf(pathnameOf(member(redirect, "destination", frame)), frame);
    return [
      ...targets.flatMap(([target, when]) => under(and(truthy(redirect, frame), when), [redirectStop(target, value.at)])),
      ...under(truthy(member(value, "notFound", frame), frame), [failure(answering(404), value.at)]),
    ];
  };
  // `_app` gets the same context under `ctx`.
  const loaded = runEntry(loader, [extended(own, { ctx: own }, at)], site);
  return { stops: stopsOfRun(loaded, judge, site).filter(({ kind }) => kind !== "onward"), result: loaded.value };
}
