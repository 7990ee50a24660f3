import { type CallSite, data, model, type Run } from "../../analysis/routes/models.ts";
import { run } from "../../analysis/routes/request/calls.ts";
import { requestOf } from "../../analysis/routes/request/request.ts";
import { outgoingOf } from "../../analysis/routes/request/responses.ts";
import { once } from "../../base/memo.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { member } from "../../eval/objects.ts";
import { stringIn, type Value } from "../../eval/value.ts";
import { type ast, lastName, nameOfKey, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Mount } from "./procedures.ts";

const ADAPTER =
  /^(fetchRequestHandler|create(NextApiHandler|ExpressMiddleware|HTTP2?(Server|Handler))|awsLambdaRequestHandler|trpcServer)$/;

export const ADAPTER_PACKAGES = ["@trpc/server", "@hono/trpc-server"];

/** The call that is given some options, and those that it is an argument of. */
function callsAround(node: Node): ast.CallExpression[] {
  const parent = parentOf(rewrap(node));
  if (parent.type === "Property") return callsAround(parentOf(parent));
  return parent.type === "CallExpression" ? [parent, ...callsAround(parent)] : [];
}

/** The objects that hand a router to an adapter. */
export const mountsIn = (module: Module): ast.ObjectExpression[] =>
  module.properties.flatMap((property) => {
    const options = parentOf(property) as ast.ObjectExpression;
    const [call] = nameOfKey(property.key, property.computed) === "router" ? callsAround(options) : [];
    return call && (ADAPTER.test(lastName(call.callee) ?? "") || /trpc/i.test(lastName(call.arguments[0]!) ?? "")) ? options : [];
  });

/** The option says it, or the `use` that is given the adapter, or the place of the file. */
function prefixOf(options: ast.ObjectExpression, { frame }: CallSite): string {
  const valueOf = (node: Node): Value => evaluate(node, frame.around(node));
  const [own, outer] = callsAround(options);
  const objects = [options, ...own!.arguments.filter((argument) => argument.type === "ObjectExpression")].map(valueOf);
  const written = [
    ...objects.flatMap((object) => ["endpoint", "basePath", "prefix"].map((key) => stringIn(member(object, key, frame)))),
    outer?.arguments[0] && stringIn(valueOf(outer.arguments[0])),
    /\/(?:pages|app)(\/(?:(?!\/(?:pages|app)\/).)*?)\/\[+[^/]*\]+(?:\/route)?\.\w+$/
      .exec(frame.module.file)?.[1]
      ?.replace(/\/\([^/]*\)/g, ""),
  ].find((text) => text?.startsWith("/"));
  return written === undefined ? "" : `${written.replace(/\/\*?$/, "")}/`;
}

export const UNKNOWN_MOUNT: Mount = { prefix: "", context: ({ at }) => ({ value: data("context", at) }) };

export function mountOf(options: ast.ObjectExpression, site: CallSite): { router: Value; mount: Mount } {
  const given = evaluate(options, site.frame.around(options));
  const create = member(given, "createContext", site.frame);
  // It is the same for every procedure.
  const context = once((): Run => {
    const { at } = given;
    const req = requestOf(data("path", at), () => data("method", at), { ...site, at });
    return create.kind === "literal" ? { value: data("context", at) } : run(create, [model(at, { req, res: outgoingOf(at) })], site);
  });
  return { router: member(given, "router", site.frame), mount: { prefix: prefixOf(options, site), context } };
}
