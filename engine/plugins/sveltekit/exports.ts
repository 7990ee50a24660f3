// What SvelteKit's own functions do to a request.
import { callable, type CallSite, data, type Model, model, type PackageModel, type Run } from "../../analysis/routes/models.ts";
import { pathnameOf } from "../../analysis/routes/request/request.ts";
import { fromInit, redirection, responseOf } from "../../analysis/routes/request/responses.ts";
import { stopsOfResponse } from "../../analysis/routes/request/results.ts";
import type { Frame } from "../../eval/frame.ts";
import { literal, type Value } from "../../eval/value.ts";
import { dirname } from "../../files/paths.ts";
import { majorVersionOf } from "../../project/versions.ts";
import { ancestorOf, type ast, lastName, type Node } from "../../syntax/ast.ts";
import { inRange } from "../../syntax/ranges.ts";
import { leavingInBrowser } from "../next/exports.ts";

export const KIT = /^@sveltejs\/kit$/;

/** In version 1, `redirect` and `error` only make what is then to be thrown. */
export const throwsByItself = ({ module, evaluator }: Frame): boolean =>
  majorVersionOf("@sveltejs/kit", dirname(module.file), evaluator.reading) !== 1;

/** In a `catch`: true where what the `try` refuses with can only be of this kind, or both kinds are asked for. */
function isCaught(own: string, other: string, otherTest: string, { node, frame: { module }, at }: CallSite): Value {
  const attempt = node && ancestorOf(node, (above): above is ast.TryStatement => above.type === "TryStatement");
  const calls = (name: string, within: Node | null): boolean =>
    !!within && inRange(module.calls, within).some(({ callee }) => lastName(callee) === name);
  const isSure = attempt && (calls(otherTest, attempt.handler) || (calls(own, attempt.block) && !calls(other, attempt.block)));
  return isSure ? literal(true, at) : data(`${own} ${at.file} ${at.start}`, at);
}

export const kit: PackageModel = (at) => {
  const throwing = (make: (args: Value[], site: CallSite) => Value): Model =>
    callable(at, (args, site): Run => {
      const value = make(args, site);
      return { value, thrown: () => (throwsByItself(site.frame) ? stopsOfResponse(value, site) : []) };
    });
  const answer = ([status = literal(500, at)]: Value[], site: CallSite): Value => responseOf({ kind: "status", status }, site.at);
  return {
    redirect: throwing(([, target = data("target", at)], site) => redirection(pathnameOf(target), site.at)),
    error: throwing(answer),
    isHttpError: callable(at, (_, site) => isCaught("error", "redirect", "isRedirect", site)),
    isRedirect: callable(at, (_, site) => isCaught("redirect", "error", "isHttpError", site)),
    fail: callable(at, answer),
    json: callable(at, fromInit),
    text: callable(at, fromInit),
  };
};

/** What `sequence` makes of some hooks. */
export interface Sequence extends Model {
  handles: Value[];
}

export const hooks: PackageModel = (at) => ({ sequence: callable(at, (handles, site): Sequence => ({ ...model(site.at), handles })) });

export const navigation: PackageModel = (at) => ({
  goto: callable(at, ([target = data("target", at)], site) => ({
    value: data("nothing", at),
    sent: () => [leavingInBrowser(pathnameOf(target), site)],
  })),
});
