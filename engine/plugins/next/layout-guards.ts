// Next.js renders a page beside its layout, and sends it alone when a client asks for no more. So a layout's guard does not protect its data.
import type { IneffectiveCheck } from "../../analysis/plugin.ts";
import { permittedBy } from "../../analysis/routes/permitted.ts";
import type { Place } from "../../base/place.ts";
import { someOf, wordsOf } from "../../base/wording.ts";
import { stemOf } from "../../files/paths.ts";
import { and, type Formula, permissionAtoms } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { relevanceOf } from "../../project/relevance.ts";
import { ancestorOf, type ast, functionAround, isFunction, lastName, type Node, rewrap } from "../../syntax/ast.ts";
import { declarationOf } from "../../syntax/exports.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { inRange, nodeAt } from "../../syntax/ranges.ts";
import { trace } from "../../syntax/trace.ts";
import type { Route } from "./find.ts";
import { type AppRoutes, appsOf } from "./routes.ts";

/** Server components are followed this deep for what they load. */
const MAX_DEPTH = 3;

export const MAX_RELATED = 3;

/** What a page awaits that is the visitor's own, or everyone's. */
const NO_DATA =
  /^ (get )?(server )?(auth|session|current user|cookies|headers|connection|translations?|locale|dictionary|messages|i18n|sleep|delay) $/;

const isClient = ({ program }: Module): boolean => program.body.some((node) => "directive" in node && node.directive === "use client");

/** The first call that a server component, or one that it renders, waits for. */
function loadIn(component: Node, module: Module, reading: Reading, depth = 0): Place | undefined {
  const { home } = trace(component.type === "VariableDeclarator" ? component.id : component, module, reading);
  const [fn, own] = [home?.node, reading.module(home?.file)];
  if (!fn || !isFunction(fn) || !own || isClient(own) || depth > MAX_DEPTH) return undefined;
  const isAwaited = (call: Node): boolean =>
    !!ancestorOf(call, (node): node is ast.AwaitExpression => node.type === "AwaitExpression" && functionAround(node) === fn);
  const isLoad = (call: ast.CallExpression): boolean =>
    functionAround(call) === fn &&
    isAwaited(call) &&
    rewrap(call).parent?.type !== "ExpressionStatement" &&
    !own.source(call.callee).startsWith("Promise.") &&
    !NO_DATA.test(wordsOf(lastName(call.callee) ?? ""));
  const load = inRange(own.calls, fn).find(isLoad);
  if (load) return own.place(load);
  const tags = inRange(own.elements, fn).map(({ openingElement }) => openingElement.name);
  return tags.reduce<Place | undefined>((found, tag) => found ?? loadIn(tag, own, reading, depth + 1), undefined);
}

function loadOfPage({ file }: Route, reading: Reading): Place | undefined {
  const module = reading.module(file);
  const exported = module?.exports.named.get("default");
  const component = exported && declarationOf(exported, module!.program);
  return component && loadIn(component, module!, reading);
}

/** The layout's guard, if it refuses a role that nothing else keeps from the page. */
function soleGuardOf(app: AppRoutes, route: Route, layout: string, project: Project): Formula | undefined {
  const { guard } = app.component("permitted", route, layout, true);
  const byLayout = permittedBy(guard, project);
  if (!byLayout.some(({ access }) => access === "no")) return undefined;
  const others = and(app.throughMiddleware("permitted", route, "GET").guard, app.component("permitted", route, route.file, true).guard);
  const byOthers = permittedBy(others, project);
  return byOthers.every(({ access }) => access === "yes") ? guard : undefined;
}

export function checkBehind(guard: Formula, module: Module, project: Project): Node | undefined {
  const own = permissionAtoms(guard).find(({ at }) => at.file === module.file);
  const written = own && nodeAt(own.at, module);
  const calls = module.calls.filter((call) => functionAround(call) && relevanceOf(project).reaches(call, module));
  return written ? (calls.findLast(({ start, end }) => start <= written.start && written.end <= end) ?? written) : calls[0];
}

export function guardsOnlyInLayout(module: Module, project: Project): IneffectiveCheck[] {
  const reading = new Reading(project.modules);
  const open = (/^(layout|template)$/.test(stemOf(module.file)) ? appsOf(project) : []).flatMap((app) =>
    app.routes.flatMap((route) => {
      const load = route.kind === "page" && route.layouts.includes(module.file) ? loadOfPage(route, reading) : undefined;
      const guard = load && soleGuardOf(app, route, module.file, project);
      return guard ? { route, load: load!, guard } : [];
    }),
  );
  const node = open[0] && checkBehind(open[0].guard, module, project);
  if (!node) return [];
  const paths = someOf([...new Set(open.map(({ route }) => route.path))]);
  const message = `This check is all that protects the data of ${paths}, but Next.js can send a page without its layout. Check in the page, or where the data is loaded.`;
  return [
    {
      node,
      message,
      related: open.slice(0, MAX_RELATED).map(({ route, load }) => ({ message: `${route.path} loads data here.`, place: load })),
    },
  ];
}
