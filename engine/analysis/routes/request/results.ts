// What a handler's result says of the request.
import { permissionsIn } from "../../../eval/inputs.ts";
import type { Value } from "../../../eval/value.ts";
import { Decisions, NEVER } from "../../../logic/decisions.ts";
import { not } from "../../../logic/formula.ts";
import { ancestorOf, type Node, parentOf } from "../../../syntax/ast.ts";
import { nodeAt } from "../../../syntax/ranges.ts";
import { type CallSite, modelIn, type Run, sentIn, thrownIn } from "../models.ts";
import { anyStop, casesOf, type Stop, targetOf, under, unread, unsure } from "../stops.ts";
import { asksPermissions, mayHoldWith } from "./acts.ts";
import { redirectStop, stopsOfBody, stopsOfStatus } from "./responses.ts";
import { soundsLikeRefusal } from "./words.ts";
import { withLateChecksDoubted } from "./late-checks.ts";

export type Judge = (value: Value, site: CallSite) => Stop[];

/** An answer that cannot be read may be a refusal, if anything about the visitor went into it. */
export const unreadAnswer: Judge = (value, { visit, frame }) =>
  visit.question === "access" && value.kind === "unknown" && permissionsIn(value, frame).length
    ? [unread("what it returns cannot be read", value.at)]
    : [];

/** For a handler that returns a `Response`. */
export const stopsOfResponse: Judge = (value, site) => {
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
};

/** For a handler that returns its data, as an action or a procedure does. */
export const stopsOfData: Judge = (value, site) =>
  modelIn(value)?.reply ? stopsOfResponse(value, site) : modelIn(value) ? [] : stopsOfBody(value, { ...site, at: value.at });

/** All that a run throws, sends and returns. The marks of where it went on are still among them. */
export function stopsOfRun(result: Run, judge: Judge, site: CallSite): Stop[] {
  const thrown = thrownIn(result);
  const returned = casesOf(result.value, site.frame).flatMap(([value, when]) => {
    // What only those who lack a token get, in place of a response that we can read, may be anything.
    const isForOthers = judge === stopsOfResponse && value.kind === "unknown" && asksPermissions(when) && !mayHoldWith(when, true);
    return under(when, isForOthers ? [unsure({ kind: "own answer" }, value.at, site.frame)] : judge(value, site));
  });
  return [...thrown, ...sentIn(result), ...under(not(anyStop(thrown)), returned)];
}

/** Whether a statement before it, in its own block, waits for something to be done. */
function isAfterEffect({ at }: Stop, { frame }: CallSite): boolean {
  const module = frame.evaluator.reading.module(at.file);
  const statement = module && ancestorOf(nodeAt(at, module), (above): above is Node => /^(Expression|Return)Statement$/.test(above.type));
  const block = statement && parentOf(statement);
  const isAwaited = (node: Node): boolean => node.type === "ExpressionStatement" && node.expression.type === "AwaitExpression";
  return block?.type === "BlockStatement" && block.body.slice(0, block.body.indexOf(statement as never)).some(isAwaited);
}

/** A handler that can only redirect, such as a sign-out, or that redirects once it has done its work, has not refused by that. */
function withoutFinalRedirect(stops: Stop[], site: CallSite): Stop[] {
  const redirects = stops.filter((stop) => targetOf(stop) !== undefined);
  const isOnward = (stop: Stop): boolean => redirects.includes(stop) && !soundsLikeRefusal(targetOf(stop)!);
  const final = redirects.findLast(isOnward) ?? redirects.at(-1);
  if (!final) return stops;
  const isDone = isOnward(final) && isAfterEffect(final, site) && mayHoldWith(final.when, true);
  if (!isDone && new Decisions().of(not(anyStop(stops))) !== NEVER) return stops;
  const mayBeDone = (stop: Stop): boolean => isOnward(stop) && (!isDone || isAfterEffect(stop, site)) && mayHoldWith(stop.when, true);
  return stops.flatMap((stop) =>
    stop === final ? [] : mayBeDone(stop) ? under(stop.when, [unsure(stop.ending, stop.at, site.frame)]) : stop,
  );
}

/** The stops of a handler whose result is the request's answer. */
export function asAnswer(all: Stop[], handler: Value, site: CallSite): Stop[] {
  const stops = all.flatMap((stop): Stop | [] =>
    stop.kind === "onward" ? [] : stop.kind === "early" ? { ...stop, kind: "failure" } : stop,
  );
  return withLateChecksDoubted(withoutFinalRedirect(stops, site), handler, site);
}
