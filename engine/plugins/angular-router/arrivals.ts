import type { Flow } from "../../analysis/flow/flow.ts";
import type { Path, Ways } from "../../analysis/flow/path.ts";
import { asksRoutes, throughRoutes } from "../../analysis/pages/arrivals.ts";
import { type PageRoute, type RouteTree, treeOf } from "../../analysis/pages/tree.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Site } from "../../eval/frame.ts";
import { branchesOf } from "../../eval/value.ts";
import { TRUE } from "../../logic/formula.ts";
import { ancestorOf, type ast, nameOfKey, type Node, parentOf } from "../../syntax/ast.ts";
import { inputsFromRoutes } from "./route-data.ts";
import { router } from "./router.ts";
import { declarationOf } from "./routes.ts";

const holderAbove = (node: Node, keys: RegExp): Node | undefined => {
  const part = ancestorOf(
    node,
    (above): above is ast.ObjectProperty => above.type === "Property" && keys.test(nameOfKey(above.key, above.computed) ?? ""),
  );
  return part && parentOf(part);
};

/** A route that the tree lacks still has the guards that are written on it and around it. */
function strayFor({ node, frame }: Site, tree: RouteTree): PageRoute {
  const around = holderAbove(node, /^children$/);
  return tree.stray(declarationOf(evaluate(node, frame.around(node)), frame, around && strayFor({ node: around, frame }, tree), TRUE));
}

/** The routes whose view a class is. Loading every route's view would parse the whole app, so only those are asked that may name it. */
function routesTo(owner: Node, uses: Site[], tree: RouteTree): PageRoute[] {
  const files = new Set(uses.map(({ frame }) => frame.module.file));
  const isIt = (route: PageRoute): boolean => {
    const view = route.view();
    return (
      !!view && "component" in view && branchesOf(view.component).some((type) => type.kind === "object" && type.declared?.node === owner)
    );
  };
  const isNear = ({ at }: PageRoute): boolean =>
    uses.some(({ node, frame }) => frame.module.file === at.file && at.start <= node.start && node.end <= at.end);
  const near = tree.routes.filter((route) => isNear(route) && isIt(route));
  const isLoose = uses.some(
    ({ node }) =>
      !ancestorOf(node, (above): above is Node => /^(ClassDeclaration|Decorator)$/.test(above.type)) &&
      !holderAbove(node, /^(component|loadComponent)$/),
  );
  const isElsewhere = ({ options }: PageRoute): boolean =>
    options.kind === "object" &&
    options
      .entries()
      .some(
        ({ key, value }) =>
          /omponent$/.test(key) &&
          (key === "component" ? files.has(options.at.file) || value().kind === "object" : files.has(value().at.file)),
      );
  return isLoose ? [...new Set([...near, ...tree.routes.filter((route) => isElsewhere(route) && isIt(route))])] : near;
}

/** The ways in which the router shows a class. Undefined when no route has it. */
export function throughRoutesOf({ node: owner, frame }: Site<ast.Class>, uses: Site[], path: Path, flow: Flow): (() => Ways) | undefined {
  const outside = uses.filter(({ frame: { module } }) => !module.file.endsWith(".html"));
  if (!outside.length || !router.isUsedIn(flow.project)) return undefined;
  const tree = treeOf(router, flow);
  const routes = flow.memo(frame.evaluator.top(frame.module), owner, "routes", () => {
    const known = routesTo(owner, outside, tree);
    const written = outside.flatMap((use) => {
      const node = holderAbove(use.node, /^(component|loadComponent)$/) as ast.ObjectExpression | undefined;
      return node?.properties.some((part) => part.type === "Property" && /^(path|matcher)$/.test(nameOfKey(part.key, part.computed) ?? ""))
        ? { node, frame: use.frame }
        : [];
    });
    const lost = written.filter((site) => !known.some(({ at }) => at.file === site.frame.module.file && at.start === site.node.start));
    return known.length ? known : lost.map((site) => strayFor(site, tree));
  });
  if (!routes.length) return undefined;
  const [head] = path;
  const shown = (): Ways =>
    head?.kind === "call"
      ? head.enter({ args: [inputsFromRoutes(routes, frame), evaluate(owner, frame)], from: frame })
      : flow.escape(path, frame);
  return () => (asksRoutes(flow, path) ? throughRoutes(routes, "view", shown(), flow) : shown());
}
