import { allOf, and, anyOf, type Formula, TRUE } from "../../logic/formula.ts";
import { ancestorOf, type ast, functionAround, lastName, type Node } from "../../syntax/ast.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import type { Flow } from "../flow/flow.ts";
import { follow } from "../flow/follow.ts";
import { displayed } from "../flow/jsx.ts";
import { OPAQUE, orShown, type Ways } from "../flow/path.ts";
import { hostNameOf } from "../markup/tags.ts";
import { callersOf, filesNaming, type Run } from "./registrations.ts";
import { givenProps, Rendering } from "./rendering.ts";
import { packageOf } from "./table.ts";
import type { RouteTree } from "./tree.ts";

/* What stands before a whole router. All of this searches the app, so the tree must be whole by then. */

/** The wrappers around a router are looked for through this many components. */
const MAX_LEVELS = 3;

/** When the app's own wrappers show a node. The way to an element leaves out what no check decides, such as being signed in. */
function whenWrappersShow({ node, frame: top }: Site, tree: RouteTree, levels = MAX_LEVELS): Formula {
  const [outer, fn] = [ancestorOf(node, (above): above is ast.JSXElement => above.type === "JSXElement"), functionAround(node)];
  if (!outer) {
    const [caller, other] = fn && levels ? callersOf(fn, top.module, tree.flow) : [];
    return caller && !other ? whenWrappersShow(caller, tree, levels - 1) : TRUE;
  }
  const frame = top.around(outer);
  const children =
    hostNameOf(outer) || node.start < outer.openingElement.end ? undefined : givenProps({ node: outer, frame }).get("children");
  const places = children
    ? new Rendering(tree.flow, tree.router).searchIn(evaluate(outer, frame), { is: (value) => value === children }, TRUE, frame)
    : [];
  return and(places.length ? anyOf(places.map(({ when }) => when)) : TRUE, whenWrappersShow({ node: outer, frame: top }, tree, levels));
}

/** The outermost tag that a node is written in, here or where its component is rendered. */
export function outermostAround(site: Site, flow: Flow, levels = MAX_LEVELS): Site {
  const [outer, fn] = [ancestorOf(site.node, (above): above is ast.JSXElement => above.type === "JSXElement"), functionAround(site.node)];
  // What a route's own tag renders is found from that route.
  if (outer && site.node.start < outer.openingElement.end) return site;
  if (outer) return outermostAround({ ...site, node: outer }, flow, levels);
  const [caller, other] = fn && levels ? callersOf(fn, site.frame.module, flow) : [];
  return caller?.node.type === "JSXElement" && !other ? outermostAround(caller, flow, levels - 1) : site;
}

const waysTo = (node: Node, frame: Frame, flow: Flow): Ways =>
  orShown(node.type === "JSXElement" ? displayed(node, frame, flow) : follow(node, frame, OPAQUE, flow));

export const whenShown = ({ node, frame: top }: Site, flow: Flow): Formula =>
  anyOf(orShown(flow.apart("ui", () => flow.at(node, top, (frame) => waysTo(node, frame, flow)))));

/** When the code of a run is reached, and what it makes is shown. */
export function whenStarted(node: Node, { origin, frame }: Run, tree: RouteTree): Formula {
  const own = origin.node === node ? TRUE : anyOf(waysTo(node, frame, tree.flow));
  return allOf([whenShown(origin, tree.flow), own, whenWrappersShow(origin, tree)]);
}

/** When a package shows its router, if it has just one tag that provides a router. */
export function whenProvided(tag: string, file: string, tree: RouteTree): Formula {
  const { flow } = tree;
  const [provider, other] = filesNaming([tag], flow)
    .filter(({ module }) => packageOf(module.file, flow.project) === packageOf(file, flow.project))
    .flatMap((frame) =>
      frame.module.elements.filter(({ openingElement: { name } }) => lastName(name) === tag).map((node) => ({ node, frame })),
    );
  return provider && !other ? and(whenShown(provider, flow), whenWrappersShow(provider, tree)) : TRUE;
}
