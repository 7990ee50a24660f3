import type { Link, Next } from "../../analysis/routes/chain.ts";
import { callable, type CallSite, data, extended, model, type Model, modelIn, type Run, sentIn } from "../../analysis/routes/models.ts";
import { isOfCaughtError } from "../../analysis/routes/request/errors.ts";
import { publicWords } from "../../analysis/routes/request/public-names.ts";
import { requestOf } from "../../analysis/routes/request/request.ts";
import { outgoingOf } from "../../analysis/routes/request/responses.ts";
import { soundsLikeFailure, soundsLikeRefusal } from "../../analysis/routes/request/words.ts";
import { type Carried, holding } from "../../analysis/routes/stacks/carried.ts";
import type { Target } from "../../analysis/routes/stacks/endpoints.ts";
import type { FlatLayer } from "../../analysis/routes/stacks/stack.ts";
import { casesOf, failure, onward, refusal, SIGNED_IN, type Stop, under, unsure } from "../../analysis/routes/stops.ts";
import { truthy } from "../../eval/conditions.ts";
import { booleanOf, literal, mapChoices, type Plain, stringIn, type Value } from "../../eval/value.ts";
import { not, TRUE } from "../../logic/formula.ts";
import { unwrap } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/ranges.ts";

const DATA = /^(ip|ips|hostname|host|protocol|secure|xhr|files?|id|log|app|socket|connection|route|subdomains|flash|accepts|is)$/;

/** Express takes the path that a function is mounted at off `req.path` and `req.url`. */
export function requestFor(state: Carried, target: Target, mount: string, site: CallSite): Model {
  const { at } = site;
  const depth = mount.split("/").filter(Boolean).length;
  const part = (pick: (segments: string[]) => string): Value =>
    mapChoices(target.path, (path) => (path.kind === "literal" ? literal(pick(String(path.value).split("/").slice(1)), at) : path));
  const path = part((segments) => `/${segments.slice(depth).join("/")}`);
  const base = requestOf(target.path, () => target.method, site);
  const header = modelIn(base.get("headers"))!.get("get")!;
  // The client chooses these, so their fields are none that the app has stored a check's result in.
  const sent = (key: string): Value => ({ ...data(key, at), origin: { specifier: "express", path: [key] } });
  const members: Record<string, Value> = {
    path,
    url: path,
    originalUrl: target.path,
    baseUrl: part((segments) =>
      segments
        .slice(0, depth)
        .map((segment) => `/${segment}`)
        .join(""),
    ),
    ...Object.fromEntries(["params", "query", "body"].map((key) => [key, sent(key)])),
    get: header,
    header,
    signedCookies: base.get("cookies")!,
    isAuthenticated: callable(at, () => booleanOf(SIGNED_IN, at)),
    isUnauthenticated: callable(at, () => booleanOf(not(SIGNED_IN), at)),
  };
  const unset = (key: string): Value => (Object.hasOwn(members, key) ? members[key]! : DATA.test(key) ? data(key, at) : base.get(key)!);
  return holding({ ...base, get: (key) => state.get("request", key, at, unset(key)) }, "request");
}

const SETTERS = ["set", "header", "type", "contentType", "append", "cookie", "clearCookie", "location", "vary", "attachment", "links"];

/** `status` gives another response, which must have all of this too. */
function withExpress(plain: Model, locals: Value): Model {
  const { at } = plain;
  const status = callable(at, (args, site) => {
    const set = modelIn(plain.get("status"))!.behaviour!(args, site) as Run;
    return { ...set, value: withExpress(modelIn(set.value)!, locals) };
  });
  const same = { ...callable(at, () => response), ignoresArguments: true };
  const serving = callable(at, (_, site) => ({ value: response, sent: () => [onward(site.at)] }));
  const members = {
    locals,
    status,
    jsonp: plain.get("json")!,
    render: serving,
    sendFile: serving,
    download: serving,
    headersSent: literal(false, at),
  };
  const response: Model = holding(
    extended(plain, { ...members, ...Object.fromEntries(SETTERS.map((name) => [name, same])) }, at),
    "response",
  );
  return response;
}

export function responseFor(state: Carried, { at }: CallSite): Model {
  const locals = model(at, {}, (key) => state.get("locals", key, at));
  return withExpress(outgoingOf(at), holding(locals, "locals"));
}

function errorAt({ at, frame: { module, evaluator } }: CallSite): Stop {
  const isRefusal = at.file === module.file && soundsLikeRefusal(publicWords(nodeAt(at, module), module, evaluator.reading));
  return (isRefusal ? refusal : failure)({ kind: "throw" }, at);
}

/** As in `next(createError(403))`, where the function cannot be read. */
function makesError({ at, frame: { module, evaluator } }: CallSite): boolean {
  const node = at.file === module.file ? nodeAt(at, module) : undefined;
  const call = node?.type === "ExpressionStatement" ? node.expression : node;
  const given = call?.type === "CallExpression" ? call.arguments[0] : undefined;
  const words = given && unwrap(given).type === "CallExpression" ? publicWords(given, module, evaluator.reading) : "";
  return soundsLikeRefusal(words) || soundsLikeFailure(words) || /http-errors|boom/i.test(words);
}

/** `next()` goes on, `next("route")` and `next("router")` pass some layers over, and anything else is an error. */
function nextFor(state: Carried, next: Next<Carried>, layer: FlatLayer, isLast: boolean): Model {
  const stopsOf = (given: Plain, site: CallSite): Stop[] => {
    const skipped = stringIn(given) === "router" ? layer.stacks[0] : stringIn(given) === "route" ? (layer.route ?? {}) : undefined;
    const isCaught = given.kind === "unknown" && (given.key === data("error", given.at).key || isOfCaughtError(given, site.frame));
    const fails =
      isCaught || (given.kind === "unknown" && makesError(site)) ? TRUE : truthy(skipped ? literal(undefined, site.at) : given, site.frame);
    if (fails === TRUE) return [errorAt(site)];
    // A handler that hands the request on may have done its work, or may leave it to the page for 404.
    const after = (): Carried => (skipped ? state.after(site).skipping(skipped) : state.after(site));
    const goesOn = isLast ? [unsure({ kind: "own answer" }, site.at, site.frame)] : sentIn(next(after(), site));
    return [...under(fails, [errorAt(site)]), ...under(not(fails), goesOn)];
  };
  return callable(layer.at, ([given], site) => ({
    value: literal(undefined, site.at),
    sent: () => casesOf(given ?? literal(undefined, site.at), site.frame).flatMap(([value, when]) => under(when, stopsOf(value, site))),
  }));
}

export const expressLink = (fn: Value, layer: FlatLayer, target: Target, isLast: boolean): Link<Carried> => ({
  fn,
  args: (state, next, site) => [
    requestFor(state, target, layer.kind === "use" ? layer.path : layer.base, site),
    responseFor(state, site),
    nextFor(state, next, layer, isLast),
  ],
});
