import { allOf, anyOf, doubtAbout, type Formula, hasPermissions, TRUE, unresolved } from "../../logic/formula.ts";
import { importersOf } from "../../project/import-sites.ts";
import { graphOf } from "../../project/module-graph.ts";
import { attributeOf, unspread, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { valueOfExport } from "../../eval/bindings.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { branchesOf, type ObjectValue, stringIn, type Value } from "../../eval/value.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { guardOfPackage, guardsBeside } from "../../analysis/flow/packages.ts";
import { keysOf, type Path, under, type Ways } from "../../analysis/flow/path.ts";
import { propsOf, type Tag } from "../../analysis/markup/tags.ts";
import { asksRoutes } from "../../analysis/pages/arrivals.ts";
import { Content } from "../../analysis/pages/content.ts";
import { filesLeadingTo, Rendering, type RouterMarkup } from "../../analysis/pages/rendering.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { frameworkAppsOf } from "../react-router/framework.ts";

/*
 * A router that we have no plugin for still shows in the shape of what it is given: routes with paths, layouts beside the routes
 * beneath them, and functions that it calls before it navigates. Where permissions have a say in those, we cannot tell the outcome.
 */

const UNKNOWN_ROUTER: RouterMarkup = {
  isOutlet: (value) => value.kind === "unknown" && /(Outlet|Slot|View|Children|Routes?)$/.test(value.origin?.path.at(-1) ?? ""),
  navigationOf: () => undefined,
};

const REASON = "it may guard the routes of a router that rbac-lens does not read";

/** A layout beside what we follow may keep that from rendering. */
function doubtOfLayout(key: string, value: Value, frame: Frame, flow: Flow): Formula | undefined {
  if (
    !/^(element|layout|wrapper|guard)$/.test(key) ||
    flow.reach !== "project" ||
    !branchesOf(value).some(({ kind }) => kind === "element")
  )
    return undefined;
  const find = (): Formula => {
    const [rendering, view] = [new Rendering(flow, UNKNOWN_ROUTER), { element: value }];
    const files = filesLeadingTo(["Outlet", "Slot"], flow.project);
    const outlets = rendering.search(view, { is: (part) => part.kind !== "choice" && UNKNOWN_ROUTER.isOutlet(part), files }, frame);
    return flow.state.resolveWay(
      outlets.length ? anyOf(outlets.map(({ when }) => when)) : new Content(rendering, undefined).ofView(view, frame),
    );
  };
  const shows = flow.memos.leastFixpoint(`layout ${frame.id} ${value.at.file} ${value.at.start}`, TRUE, () => flow.apart("ui", find));
  return hasPermissions(shows) ? doubtAbout(shows, REASON, value.at) : undefined;
}

/** The functions with checks that the methods of a package's object are given, where this file makes that object. */
function doubtsOfMethods(home: Frame, flow: Flow): Formula[] {
  const { evaluator, project, relevance } = flow;
  const files = new Set([
    home.module.file,
    ...graphOf(project)
      .importsOf(home.module.file)
      .map(({ file }) => file),
  ]);
  return [...files].flatMap((file) => {
    const module = relevance.reachesFile(file) ? evaluator.reading.module(file) : undefined;
    return (module?.calls ?? []).flatMap((call) => {
      const [callee, frame] = [unwrap(call.callee), evaluator.top(module!).around(call)];
      const isGuard = (part: (typeof call.arguments)[number]): boolean => {
        const given = evaluate(unspread(part), frame);
        return given.kind === "function" ? relevance.reachesWithin(given.node, given.frame.module) : permissionsIn(given, frame).length > 0;
      };
      const receiver =
        callee.type === "MemberExpression" && callee.object.type === "Identifier" ? evaluate(callee.object, frame) : undefined;
      const making = receiver?.kind === "unknown" && receiver.call?.frame.module === home.module && !receiver.call.frame.fn;
      return making && call.arguments.some(isGuard) ? unresolved(REASON, module!.place(call.callee)) : [];
    });
  });
}

const VIEW_KEY = /^([cC]omponent|element|view|page|render|action|lazy|load[A-Z]\w*|children)$/;

/** What routers call the functions that they run before a page. */
const GUARD_KEY = /^(before\w*|on(Before\w+|Enter)|can[A-Z]\w*|guards?|middlewares?|preload|load(er)?|resolve)$/;

const mayCheck = (value: Value, flow: Flow): boolean =>
  branchesOf(value).some((one) =>
    one.kind === "list"
      ? one.items.some((item) => mayCheck(item.value, flow))
      : one.kind === "function" && flow.relevance.reachesWithin(one.node, one.frame.module),
  );

/** Such a function may throw or navigate, which its result does not show. */
const doubtsOfHooks = (options: ObjectValue, flow: Flow): Formula[] =>
  options.entries().flatMap(({ key, at, value }) => (GUARD_KEY.test(key) && mayCheck(value(), flow) ? unresolved(REASON, at) : []));

/** A route's object goes into code that we cannot read. */
function escaping(path: Path, frame: Frame, flow: Flow): Ways | undefined {
  if (flow.reach !== "project" || !path.some((step) => step.kind === "key" && VIEW_KEY.test(step.key))) return undefined;
  const objects = path.flatMap((step) => (step.kind === "key" && step.object?.()) || []).filter((value) => value.kind === "object");
  const hasPath = objects.some((object) => stringIn(object.get("path")) !== undefined);
  const doubts = [
    ...objects.flatMap((object) => doubtsOfHooks(object, flow)),
    ...(hasPath ? flow.memos.get(`methods in ${frame.module.file}`, () => doubtsOfMethods(frame, flow)) : []),
  ];
  return doubts.length ? [allOf([...doubts, ...guardsBeside(path, frame, flow)])] : undefined;
}

/** A route's tag is a package's. */
function intoTag(tag: Tag, path: Path, flow: Flow): Ways | undefined {
  const [key = ""] = keysOf(path);
  const isRoute = flow.reach === "project" && !tag.host && VIEW_KEY.test(key) && !!attributeOf(tag.element, "path");
  const doubts = isRoute ? doubtsOfHooks(propsOf(tag.element, tag.frame), flow) : [];
  return doubts.length ? under(allOf([...doubts, guardOfPackage(tag, key, flow)]), flow.escape(path, tag.frame)) : undefined;
}

/** A page that nothing imports is found by its place, and its module may export a guard beside it. */
function exported(module: Module, name: string, path: Path, flow: Flow): Ways | undefined {
  const { project, evaluator } = flow;
  const isGuardName = (key: string): boolean => GUARD_KEY.test(key) || key === "route";
  const names = name === "default" && asksRoutes(flow, path) ? [...module.exports.named.keys()].filter(isGuardName) : [];
  if (!names.length || importersOf(module.file, name, project).length || frameworkAppsOf(project).length) return undefined;
  const doubts = names.flatMap((key) => {
    const value = valueOfExport(module, key, evaluator)!;
    return value.kind === "object" ? doubtsOfHooks(value, flow) : mayCheck(value, flow) ? unresolved(REASON, value.at) : [];
  });
  return doubts.length ? under(allOf(doubts), flow.escape(path, evaluator.top(module))) : undefined;
}

export const otherRouters: Plugin = { name: "other-routers", flow: { beside: doubtOfLayout, escaping, intoTag, exported } };
