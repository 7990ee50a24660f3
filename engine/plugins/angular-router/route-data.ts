import { flowOf } from "../../analysis/flow/flow.ts";
import { optionOf } from "../../analysis/pages/declarations.ts";
import { chainOf, type PageRoute, treeOf } from "../../analysis/pages/tree.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import type { Unknown, Value } from "../../eval/value.ts";
import type { ast } from "../../syntax/ast.ts";
import { lookup } from "../../syntax/scope.ts";
import { injected } from "../angular/injector.ts";
import { injections } from "../angular/nodes.ts";
import { atOnce, observableOf } from "../rxjs/streams.ts";
import { ROUTER } from "./guards.ts";
import { router } from "./router.ts";

/** What a route gives under a key: a field of its data, or its resolver. */
function givenBy({ options, frame }: PageRoute, key: string): Value[] {
  return (options.kind === "object" ? ["data", "resolve"] : []).flatMap((group) => {
    const table = optionOf(options, group, frame);
    const value = table?.kind === "object" ? table.get(key) : undefined;
    return value?.kind === "object" && value.declared ? member(injected(value, undefined, frame), "resolve", frame) : (value ?? []);
  });
}

/** We do not tell which of some routes is open, so each field is unknown, and what any of them gives flows into it. */
export function dataOfRoutes(routes: () => PageRoute[], whole: Unknown, frame: Frame): Unknown {
  const fieldOf = (key: string): Unknown => ({
    ...(member(whole, key, frame) as Unknown),
    inputs: () => routes().flatMap((route) => givenBy(route, key)),
  });
  return { ...whole, isTruthy: true, members: fieldOf };
}

export const inputsFromRoutes = (routes: PageRoute[], frame: Frame): Unknown =>
  dataOfRoutes(() => routes.flatMap(chainOf), frame.evaluator.derived(`inputs of route ${routes[0]!.id}`, [], routes[0]!.at), frame);

/** `inject(ActivatedRoute)` */
export function valueOfActivatedRoute(node: ast.NewExpression, frame: Frame): Value | undefined {
  const { specifier = "", name } =
    (injections.has(node) && node.callee.type === "Identifier" && lookup(node.callee.name, node)?.import) || {};
  const flow = name === "ActivatedRoute" && ROUTER.test(specifier) && frame.evaluator.semantics.project ? flowOf(frame) : undefined;
  if (!flow) return undefined;
  const partOf = (key: string): Unknown => ({
    kind: "unknown",
    key: `activated route ${key}`,
    at: frame.module.place(node),
    names: [[key]],
  });
  const data = dataOfRoutes(() => treeOf(router, flow).routes, partOf("data"), frame);
  const snapshot: Unknown = { ...partOf("snapshot"), members: (key) => (key === "data" ? data : key === "parent" ? snapshot : undefined) };
  const parts = new Map<string, Value>([
    ["snapshot", snapshot],
    ["data", observableOf(partOf("stream"), () => atOnce(data))],
  ]);
  const route: Unknown = {
    ...partOf("route"),
    isTruthy: true,
    origin: { specifier, path: [name!] },
    members: (key) => (key === "parent" ? route : parts.get(key)),
  };
  return route;
}
