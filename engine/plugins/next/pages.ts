import { dirname, relativePath } from "../../files/paths.ts";
import { permissionAtoms, unresolved } from "../../logic/formula.ts";
import { lastName, memberName, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { readOf } from "../../eval/cells.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { literal, type Value } from "../../eval/value.ts";
import { behind, run } from "../../analysis/routes/request/calls.ts";
import { type CallSite, data, model, sentIn, thrownIn } from "../../analysis/routes/models.ts";
import type { Route } from "./find.ts";
import { runLoader } from "./handlers.ts";
import { runEntry } from "../../analysis/routes/chain.ts";
import { exportOf, placeOfExport } from "../../analysis/routes/exported.ts";
import { routerOf } from "./request.ts";
import { type Stop, under, unread } from "../../analysis/routes/stops.ts";
import { propsFrom } from "./props.ts";
import { Views } from "./views.ts";

/** What is set on a page's function, as in `Page.auth = true`. */
function staticOf(component: Value | undefined, key: string, { at, visit }: CallSite): Value {
  const fn = component && component.kind !== "choice" ? behind(component, visit) : undefined;
  if (fn?.kind !== "function") return data(`static ${key}`, at);
  const { module } = fn.frame;
  for (const statement of module.program.body) {
    const assignment = statement.type === "ExpressionStatement" ? statement.expression : undefined;
    const target = assignment?.type === "AssignmentExpression" ? unwrap(assignment.left) : undefined;
    if (target?.type !== "MemberExpression" || memberName(target) !== key || !lastName(target.object)) continue;
    const top = fn.frame.evaluator.top(module);
    const owner = evaluate(target.object, top);
    if (owner.kind === "function" && owner.node === fn.node && assignment?.type === "AssignmentExpression")
      return evaluate(assignment.right, top);
  }
  return literal(undefined, at);
}

export function staticOfPage(route: Route, key: string, site: CallSite): Value {
  const module = site.visit.evaluator.reading.module(route.file);
  return staticOf(module && exportOf(module, "default", site), key, site);
}

/** The prop in which a layout gets the route's page. */
export function slotOf(route: Route, layout: string): string {
  const [folder] = relativePath(dirname(layout), route.file).split("/");
  return folder!.startsWith("@") ? folder!.slice(1) : "children";
}

/** The props of a layout or `_app`, and the one of them that stands for the page. */
function propsOfLayout(route: Route, file: string, site: CallSite): { props: Value; page: Value } {
  const { at, visit } = site;
  if (route.router === "pages") {
    const page = model(at, {}, (key) => {
      const open = visit.request.anyRoute?.();
      if (open) return readOf(open, ["static", key], at);
      return visit.request.path() === undefined ? data(`static ${key}`, at) : staticOfPage(route, key, site);
    });
    return { page, props: model(at, { Component: page, router: routerOf(site) }) };
  }
  const page: Value = { kind: "element", at };
  return { page, props: model(at, { [slotOf(route, file)]: page }) };
}

/** Metadata may be streamed after the page, so a guard there is never a plain no. */
function stopsOfMetadata(module: Module, site: CallSite): Stop[] {
  const fn = module.exports.named.has("generateMetadata") ? exportOf(module, "generateMetadata", site) : undefined;
  if (fn?.kind !== "function") return [];
  const guards = thrownIn(run(fn, [model(site.at)], site)).filter(({ when }) =>
    permissionAtoms(when).some(({ kind }) => kind !== "unresolved"),
  );
  return under(unresolved("`generateMetadata` turns the visitor away, but the page may have been sent", fn.at), guards);
}

/**
 * What a page or one of its layouts does to a request.
 * Without `withViews`, it leaves out what only changes the view: the file's own elements are still on screen then.
 */
export function stopsOfComponent(route: Route, module: Module, withViews: boolean, top: CallSite): Stop[] {
  const site = { ...top, at: placeOfExport(module, "default") };
  const component = exportOf(module, "default", site);
  if (!component) return [unread("it exports no component", site.at)];
  const { props, page } = module.file === route.file ? { props: model(site.at), page: undefined } : propsOfLayout(route, module.file, site);
  const loader =
    route.router === "pages" ? (exportOf(module, "getServerSideProps", site) ?? staticOf(component, "getInitialProps", site)) : undefined;
  const isLoader = loader && loader.kind !== "literal" && (loader.kind !== "unknown" || module.exports.named.has("getServerSideProps"));
  const loaded = isLoader ? runLoader(loader, site) : undefined;
  const given = loaded && !page && module.exports.named.has("getServerSideProps") ? propsFrom(loaded.result, site.frame) : undefined;

  const result = runEntry(component, [given ?? props], site);
  const views = new Views(site);
  const served = [
    ...(loaded?.stops ?? []),
    ...stopsOfMetadata(module, site),
    ...thrownIn(result),
    ...views.within(result.value, route.router === "app"),
  ];
  return withViews ? [...served, ...sentIn(result), ...(page ? views.around(result.value, page) : views.content(result.value))] : served;
}
