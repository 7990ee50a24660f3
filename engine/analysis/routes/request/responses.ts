import type { Place } from "../../../base/place.ts";
import { functionAround, lastName, parentOf } from "../../../syntax/ast.ts";
import { anyOf, constant, FALSE, type Formula, ifElse } from "../../../logic/formula.ts";
import { pathTo } from "../../../eval/paths.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import { permissionsIn } from "../../../eval/inputs.ts";
import { member } from "../../../eval/objects.ts";
import {
  branchesOf,
  choice,
  foldChoices,
  isNothing,
  literal,
  mapChoices,
  type Plain,
  stringIn,
  type Unknown,
  type Value,
} from "../../../eval/value.ts";
import { type Behaviour, callable, data, type Model, model, modelIn, type Reply, type Run, type CallSite } from "../models.ts";
import { pathnameOf } from "./request.ts";
import { casesOf, failure, onward, refusal, type Stop, under, unread, unsure } from "../stops.ts";
import { soundsLikeDenial } from "./words.ts";
import { answering } from "../endings.ts";
import { isOfCaughtError } from "./errors.ts";

export function responseOf(reply: Reply, at: Place): Model {
  const status = reply.kind === "status" ? reply.status : literal(reply.kind === "redirect" ? 307 : 200, at);
  const ok = status.kind === "literal" ? literal(Number(status.value) < 300, at) : data(`ok ${at.start}`, at);
  return { ...model(at, { status, ok }), type: "response", reply };
}

export const passing = (at: Place): Model => responseOf({ kind: "next" }, at);
export const redirection = (target: Value, at: Place): Model => responseOf({ kind: "redirect", target: pathnameOf(target) }, at);
export const withStatus = (status: number, at: Place): Model => responseOf({ kind: "status", status: literal(status, at) }, at);

/** A target as text, with `*` for what is unknown. */
export function textOf(target: Value): string {
  const text = stringIn(target) ?? (target.kind === "unknown" ? target.parts?.join("*") : undefined) ?? "*";
  return text.replace(/^(https?:\/\/[^/]*|\*(?=\/))|[?#].*/gs, "") || "/";
}

export const redirectStop = (target: Value, at: Place): Stop => refusal({ kind: "redirect", target: textOf(target) }, at);

export const fromInit: Behaviour = ([body, init], { at, frame }) =>
  mapChoices(init ?? literal(undefined, at), (options) => {
    // `new Response(body, response)` copies a response.
    if (modelIn(options)?.reply) return options;
    return mapChoices(member(options, "status", frame), (status) => {
      if (isNothing(status)) return responseOf({ kind: "status", status: literal(200, at), body }, at);
      if (status.kind !== "literal" || !/^30[12378]$/.test(String(status.value))) return responseOf({ kind: "status", status, body }, at);
      const [lower, upper] = ["location", "Location"].map((name) => member(member(options, "headers", frame), name, frame));
      return redirection(isNothing(lower!) ? upper! : lower!, at);
    });
  });

/** A URL's path, after any `request.nextUrl.pathname = …` before it in the same function. */
function pathNow(url: Value, { at, frame }: CallSite): Value {
  const { module } = frame;
  return module.named("pathname").reduce((path, name) => {
    const [target, write] = [parentOf(name), parentOf(parentOf(name))];
    if (write?.type !== "AssignmentExpression" || write.left !== target || target.type !== "MemberExpression") return path;
    if (write.end > at.start || functionAround(name) !== frame.fn || evaluate(target.object, frame) !== url) return path;
    return choice(pathTo(write, frame), write.operator === "=" ? evaluate(write.right, frame) : data("target", at), path);
  }, pathnameOf(url));
}

/** `Response` and `NextResponse`. */
export function responseClass(at: Place): Model {
  const towards = (kind: "redirect" | "rewrite"): Model =>
    callable(at, ([url], site) => mapChoices(pathNow(url ?? data("target", at), site), (target) => responseOf({ kind, target }, site.at)));
  const members = {
    next: callable(at, (_, site) => passing(site.at)),
    json: callable(at, fromInit),
    error: callable(at, (_, site) => withStatus(500, site.at)),
    redirect: towards("redirect"),
    rewrite: towards("rewrite"),
  };
  return { ...callable(at, fromInit, members), type: "response class" };
}

export function stopsOfStatus(status: Value, { at, frame }: Omit<CallSite, "visit">): Stop[] {
  return casesOf(status, frame).flatMap(([code, when]) => {
    if (code.kind !== "literal") {
      if (isOfCaughtError(code, frame)) return [failure({ kind: "error body" }, at, when)];
      return under(when, [
        permissionsIn(code, frame).length ? unread("its status is not constant", at) : unsure({ kind: "unknown status" }, at, frame),
      ]);
    }
    const number = Number(code.value);
    if (number === 401 || number === 403) return [refusal(answering(number), at, when)];
    if (number >= 400) return [failure(answering(number), at, when)];
    return number >= 300 && number !== 304 ? under(when, [unsure({ kind: "unknown redirect" }, at, frame)]) : [];
  });
}

/** An action returns its errors, and some handlers answer 200 with one in the body. */
export function stopsOfBody(body: Value, { at }: Omit<CallSite, "visit">): Stop[] {
  const whenSays = (value: Value | undefined, test: (part: Plain) => boolean): Formula =>
    value ? foldChoices(value, (part) => constant(test(part)), ifElse) : FALSE;
  const denies = (part: Plain): boolean => soundsLikeDenial(stringIn(part) ?? "");
  const isBadStatus = (part: Plain): boolean => part.kind === "literal" && /^([45]\d\d|error|fail(ed|ure)?)$/.test(String(part.value));
  const whenError = (part: Plain): Formula => {
    if (part.kind !== "object") return constant(denies(part) || (part.kind === "unknown" && /Error$/.test(madeBy(part))));
    const written = new Set(part.entries().map(({ key }) => key));
    const field = (key: string): Value | undefined => (written.has(key) ? part.get(key) : undefined);
    // Beside data, an unknown `error` tells of a part of the work, if of anything.
    const hasData = [...written].some((key) => !ERROR_FIELD.test(key));
    const isSet = (error: Plain): boolean => (error.kind === "literal" ? !!error.value : error.kind !== "list" && !hasData);
    return anyOf([
      ...["error", "errors"].map((key) => whenSays(field(key), isSet)),
      ...["ok", "success"].map((key) => whenSays(field(key), (flag) => flag.kind === "literal" && flag.value === false)),
      ...["status", "statusCode", "type"].map((key) => whenSays(field(key), isBadStatus)),
      ...["message", "msg", "reason", "code"].map((key) => whenSays(field(key), denies)),
    ]);
  };
  return under(foldChoices(body, whenError, ifElse), [failure({ kind: "error body" }, at)]);
}

const ERROR_FIELD = /^(errors?|message|code|status(Code)?|details|reason|type|ok|success)$/;

const madeBy = ({ call }: Unknown): string => (call?.node.type === "NewExpression" && lastName(call.node.callee)) || "";

const isError = (status: Value, { frame }: CallSite): boolean =>
  branchesOf(status).every((code) => (code.kind === "literal" ? Number(code.value) >= 300 : isOfCaughtError(code, frame)));

/** The `res` of Node.js and its frameworks, on which a handler sets its answer. */
export function outgoingOf(at: Place, hasErrorStatus = false): Model {
  const sending = (stops: (args: Value[], site: CallSite) => Stop[]): Model =>
    callable(at, (args, site): Run => ({ value: outgoing, sent: () => stops(args, site) }));
  const status = callable(at, ([code], site) => ({
    value: outgoingOf(at, !!code && isError(code, site)),
    sent: () => (code ? stopsOfStatus(code, site) : []),
  }));
  const redirect = sending((args, site) => [redirectStop(pathnameOf(args.at(-1) ?? data("target", at)), site.at)]);
  const writeHead = sending(([code, headers], site) => {
    const location =
      headers && ["Location", "location"].map((name) => member(headers, name, site.frame)).find((value) => !isNothing(value));
    return location && headers.kind === "object" ? [redirectStop(pathnameOf(location), site.at)] : code ? stopsOfStatus(code, site) : [];
  });
  const body = sending(([sent], site) =>
    hasErrorStatus ? [] : [onward(site.at), ...(sent ? stopsOfBody(sent, site) : [unsure({ kind: "empty body" }, site.at, site.frame)])],
  );
  const sendStatus = sending(([code], site) =>
    code ? [...(isError(code, site) ? [] : [onward(site.at)]), ...stopsOfStatus(code, site)] : [],
  );
  const chained = sending(() => []);
  const members = { status, sendStatus, redirect, writeHead, json: body, send: body, end: body, write: chained, setHeader: chained };
  const outgoing: Model = { ...model(at, members), type: "outgoing" };
  return outgoing;
}
