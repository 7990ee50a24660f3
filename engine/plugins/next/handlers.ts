import { Decisions, NEVER } from "../../logic/decisions.ts";
import { and, not } from "../../logic/formula.ts";
import type { Module } from "../../syntax/module.ts";
import { truthy } from "../../eval/conditions.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { member, oneOf } from "../../eval/objects.ts";
import { literal, type Value } from "../../eval/value.ts";
import { type CallSite, data, extended, model, modelIn, type Run, sentIn, thrownIn } from "../../analysis/routes/models.ts";
import { exportOf, placeOfExport, runEntry } from "../../analysis/routes/reader.ts";
import { pathnameOf, requestedPath, requestOf } from "../../analysis/routes/request/request.ts";
import { outgoingOf, redirectStop, stopsOfBody, stopsOfStatus } from "../../analysis/routes/request/responses.ts";
import { anyStop, casesOf, failure, type Stop, targetOf, under, unread, unsure } from "../../analysis/routes/stops.ts";
import { soundsLikeRefusal } from "../../analysis/routes/request/words.ts";
import { answering } from "../../analysis/routes/endings.ts";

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

const requestFor = (method: string | undefined, site: CallSite): Value => requestOf(requestedPath(site), methodOf(method, site), site);

function stopsOfRun(result: Run, judge: (value: Value) => Stop[], { frame }: CallSite): Stop[] {
  const thrown = thrownIn(result);
  const returned = casesOf(result.value, frame).flatMap(([value, when]) => under(when, judge(value)));
  return [...thrown, ...sentIn(result), ...under(not(anyStop(thrown)), returned)];
}

/** An answer that cannot be read may be a refusal, if anything about the visitor went into it. */
const unreadAnswer = (value: Value, { frame }: CallSite): Stop[] =>
  value.kind === "unknown" && permissionsIn(value, frame).length ? [unread("what it returns cannot be read", value.at)] : [];

function stopsOfResponse(value: Value, site: CallSite): Stop[] {
  const reply = modelIn(value)?.reply;
  if (!reply) return unreadAnswer(value, site);
  const here = { ...site, at: value.at };
  if (reply.kind === "status")
    return reply.status.kind === "literal" && reply.status.value === 200 && reply.body
      ? stopsOfBody(reply.body, here)
      : stopsOfStatus(reply.status, here);
  return reply.kind === "redirect"
    ? casesOf(reply.target, site.frame).flatMap(([target, when]) => under(when, [redirectStop(target, value.at)]))
    : [];
}

/** A handler that can only redirect, such as a sign-out, has done its job at its last redirect. */
function withoutFinalRedirect(stops: Stop[], { frame }: CallSite): Stop[] {
  const redirects = stops.filter((stop) => targetOf(stop) !== undefined);
  if (!redirects.length || new Decisions().of(not(anyStop(stops))) !== NEVER) return stops;
  const isOnward = (stop: Stop): boolean => redirects.includes(stop) && !soundsLikeRefusal(targetOf(stop)!);
  const final = redirects.findLast(isOnward) ?? redirects.at(-1);
  return stops.flatMap((stop) => (stop === final ? [] : isOnward(stop) ? under(stop.when, [unsure(stop.ending, stop.at, frame)]) : stop));
}

/** One export of a `route.ts`, or without a method the default export of a file in `pages/api`. */
export function stopsOfHandler(method: string | undefined, module: Module, top: CallSite): Stop[] {
  const name = method ?? "default";
  const site = { ...top, at: placeOfExport(module, name) };
  const entry = exportOf(module, name, site);
  if (!entry) return [unread("it exports no handler", site.at)];
  let answers = !!method;
  const second = method ? data("context", site.at) : outgoingOf(site.at, () => (answers = true));
  const judge = (value: Value): Stop[] => {
    answers ||= !!modelIn(value)?.reply;
    return method || modelIn(value)?.reply ? stopsOfResponse(value, site) : [];
  };
  const stops = stopsOfRun(runEntry(entry, [requestFor(method, site), second], site), judge, site);
  const isFollowed = answers || stops.some((stop) => targetOf(stop) !== undefined);
  return [...withoutFinalRedirect(stops, site), ...(isFollowed ? [] : [unread("the code that answers cannot be followed", site.at)])];
}

/** `getServerSideProps` or `getInitialProps`. */
export function stopsOfLoader(loader: Value, site: CallSite): Stop[] {
  const { at, frame } = site;
  const own = model(at, { req: requestFor("GET", site), res: outgoingOf(at) });
  const judge = (value: Value): Stop[] => {
    if (value.kind !== "object") return unreadAnswer(value, site);
    const redirect = member(value, "redirect", frame);
    const targets = casesOf(pathnameOf(member(redirect, "destination", frame)), frame);
    return [
      ...targets.flatMap(([target, when]) => under(and(truthy(redirect, frame), when), [redirectStop(target, value.at)])),
      ...under(truthy(member(value, "notFound", frame), frame), [failure(answering(404), value.at)]),
    ];
  };
  // `_app` gets the same context under `ctx`.
  return stopsOfRun(runEntry(loader, [extended(own, { ctx: own }, at)], site), judge, site);
}
