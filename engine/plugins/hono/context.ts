import type { Link } from "../../analysis/routes/chain.ts";
import { callable, type CallSite, data, extended, model, type Model, modelIn } from "../../analysis/routes/models.ts";
import { requestOf } from "../../analysis/routes/request/request.ts";
import { redirection, responseOf, stopsOfStatus } from "../../analysis/routes/request/responses.ts";
import { type Judge, stopsOfResponse } from "../../analysis/routes/request/results.ts";
import { type Carried, holding } from "../../analysis/routes/stacks/carried.ts";
import type { Target } from "../../analysis/routes/stacks/endpoints.ts";
import type { FlatLayer } from "../../analysis/routes/stacks/stack.ts";
import { unsure } from "../../analysis/routes/stops.ts";
import { member } from "../../eval/objects.ts";
import { isNothing, literal, mapChoices, stringIn, type Value } from "../../eval/value.ts";

const DATA = /^(param|query|queries|json|text|valid|parseBody|formData|arrayBuffer|blob|routePath)$/;

function requestFor(target: Target, site: CallSite): Model {
  const { at } = site;
  const raw = requestOf(target.path, () => target.method, site);
  const headers = modelIn(raw.get("headers"))!;
  const header = callable(at, (args, called) => (args.length ? modelIn(headers.get("get"))!.behaviour!(args, called) : headers));
  const request = extended(raw, { raw, header, path: target.path }, at);
  return { ...request, get: (key) => (DATA.test(key) ? data(key, at) : request.get(key)) };
}

export function contextFor(state: Carried, target: Target, site: CallSite): Model {
  const { at } = site;
  const answer = callable(at, ([body, init = literal(undefined, at)], called) =>
    mapChoices(init, (given) =>
      mapChoices(given.kind === "object" ? member(given, "status", called.frame) : given, (status) =>
        responseOf({ kind: "status", status: isNothing(status) ? literal(200, at) : status, body }, called.at),
      ),
    ),
  );
  const get = callable(at, ([key], called) => {
    const name = stringIn(key);
    return name === undefined ? data(`variable ${called.at.start}`, at) : state.after(called).get("variables", name, at);
  });
  const nothing = { ...callable(at, () => literal(undefined, at)), ignoresArguments: true };
  const members = {
    ...Object.fromEntries(["json", "text", "html", "body", "newResponse"].map((name) => [name, answer])),
    req: requestFor(target, site),
    get,
    set: holding(nothing, "variables", true),
    var: model(at, {}, (key) => state.get("variables", key, at)),
    header: nothing,
    status: callable(at, ([code], called) => ({ value: literal(undefined, at), sent: () => (code ? stopsOfStatus(code, called) : []) })),
    redirect: callable(at, ([to = data("target", at)], called) => redirection(to, called.at)),
    notFound: callable(at, (_, called) => responseOf({ kind: "status", status: literal(404, at) }, called.at)),
    render: callable(at, (_, called) => responseOf({ kind: "status", status: literal(200, at) }, called.at)),
  };
  return holding({ ...model(at, members), type: "outgoing" }, "context");
}

/** Whatever middleware returns in place of going on is its own answer, which the chain sees without this. */
const stopsOfRefusal: Judge = (value, site) => (modelIn(value)?.reply ? stopsOfResponse(value, site) : []);

export const honoLink = (fn: Value, layer: FlatLayer, target: Target, isLast: boolean): Link<Carried> => ({
  fn,
  judge: isLast ? stopsOfResponse : stopsOfRefusal,
  args: (state, next, site) => [
    contextFor(state, target, site),
    callable(layer.at, (_, called) => ({
      value: literal(undefined, called.at),
      sent: () => (isLast ? [unsure({ kind: "own answer" }, called.at, called.frame)] : (next(state.after(called), called).sent?.() ?? [])),
    })),
  ],
});
