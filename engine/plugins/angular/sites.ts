import type { Flow } from "../../analysis/flow/flow.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { type Path, signatureOf, underKeys, type Ways } from "../../analysis/flow/path.ts";
import type { FlowModel } from "../../analysis/plugin.ts";
import type { Site } from "../../eval/frame.ts";
import { ancestorOf, type ast, functionAround, isClass, type Node, parentOf } from "../../syntax/ast.ts";
import { throughRoutesOf } from "../angular-router/arrivals.ts";
import { markOf } from "./members.ts";
import { appliedCalls, templates } from "./nodes.ts";
import { type Use, usesOf } from "./uses.ts";

const isInTemplate = (node: Node): boolean => !!ancestorOf(node, (above): above is Node => templates.has(above));

/** A class is named for many ends besides being shown. */
function mayShow({ node }: Use): boolean {
  const parent = parentOf(node);
  const field = ancestorOf(node, (above): above is ast.PropertyDefinition => above.type === "PropertyDefinition");
  const isQueried = !!field && !!markOf(field, /^([vV]iew|[cC]ontent)Child(ren)?$/);
  return (
    !isQueried &&
    !isClass(parent) &&
    !appliedCalls.has(parent) &&
    !(parent.type === "NewExpression" && parent.callee === node) &&
    parent.type !== "MemberExpression"
  );
}

/** A template is called for each tag of its class, for each route to it, and wherever code hands the class over, as to a dialog. */
export function throughRenderSites(owner: Site<ast.Class>, path: Path, flow: Flow): Ways {
  const { frame } = owner;
  if (flow.reach !== "project" && (flow.reach === "file" || flow.search.goal === "ui")) return flow.escape(path, frame);
  return flow.once(`sites ${frame.module.file} ${owner.node.start} ${signatureOf(path)}`, () => {
    const uses = usesOf(owner, flow);
    const routed = throughRoutesOf(
      owner,
      uses.flatMap((use) => use ?? []),
      path,
      flow,
    );
    // What names a routed class outside all classes and templates declares a route, which the router's tree has accounted for.
    const isOther = (use: Use): boolean =>
      mayShow(use) &&
      (!routed ||
        isInTemplate(use.node) ||
        !!ancestorOf(use.node, (above): above is Node => above.type === "ClassBody" && !!functionAround(use.node)));
    const through = (use: Use | undefined): Ways => {
      if (!use) return flow.escape(path, frame);
      return isOther(use) ? flow.at(use.node, use.frame, (there) => follow(use.node, there, underKeys(use.keys, path), flow)) : [];
    };
    return flow.untilOpen([() => routed?.() ?? [], ...uses.map((use) => () => through(use))], (ways) => ways());
  });
}

/** A decorator's lists only say what a template may use. */
export const DECORATORS: FlowModel = {
  name: /^(Component|Directive|NgModule|Injectable|importProvidersFrom)$/,
  from: /^@angular\/core$/,
  needsImport: true,
  forwards: ({ path, frame, flow }) => (path[0]?.kind === "key" && path[0].key === "bootstrap" ? flow.escape(path, frame) : []),
};
