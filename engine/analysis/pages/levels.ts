import { LIMITS } from "../../base/limits.ts";
import { holds, type Place } from "../../base/place.ts";
import { member } from "../../eval/objects.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import { graphOf } from "../../project/module-graph.ts";
import { parentOf } from "../../syntax/ast.ts";
import type { Flow } from "../flow/flow.ts";
import type { RouteLevel } from "../router.ts";
import { chainOf, type PageRoute } from "./tree.ts";

export const wholeFile = (file: string): Place => ({ file, start: 0, end: Number.MAX_SAFE_INTEGER });

const placesOf = (view: Value): Place[] =>
  branchesOf(view).flatMap((branch) => {
    if (branch.kind === "unknown") return branch.wrapping ? placesOf(branch.wrapping.inner) : [];
    return branch.kind === "literal" ? [] : branch.at;
  });

/** Routes that are made of a list of the app's own share one tag. The entry that holds a route's path then stands for it. */
function entryOf({ options, frame }: PageRoute): Place[] {
  const { kind, at } = member(options, "path", frame);
  const module = kind === "literal" ? frame.evaluator.reading.module(at.file) : undefined;
  const field = module?.properties.find(({ value }) => value.start === at.start - 1);
  return field ? [module!.place(parentOf(field))] : [];
}

/** Where the app's first component is not known: the files with an outlet that an entry file imports. */
function shellsOf({ router }: PageRoute, { project }: Flow): Place[] {
  const graph = graphOf(project);
  const isFirst = (file: string): boolean => graph.importsOf(file).some((edge) => !graph.importsOf(edge.file).length);
  return [...new Set(router.outletWords.flatMap((word) => project.mentions.of(word)))].filter(isFirst).map(wholeFile);
}

function levelOf(route: PageRoute, flow: Flow): RouteLevel {
  const read = (): RouteLevel => {
    const [view, entry] = [route.view(), entryOf(route)];
    const views = view ? placesOf("element" in view ? view.element : view.component) : route.isAround ? shellsOf(route, flow) : [];
    const isInTag = ({ file, start }: Place): boolean => file === route.at.file && holds(route.at, start);
    return !entry.every(isInTag)
      ? { declarations: entry, views: views.filter((view) => !isInTag(view)) }
      : { declarations: [route.at], views };
  };
  if (route.file) return { declarations: [], views: [wholeFile(route.file)] };
  return flow.evaluator.optionally(read, LIMITS.evaluationSteps) ?? { declarations: [route.at], views: [] };
}

/** For the routes that share one pattern. */
export function levelsOf(pages: PageRoute[], flow: Flow): RouteLevel[] {
  const layouts = new Set(pages.flatMap((page) => chainOf(page).slice(0, -1)));
  const own = pages.map((page) => levelOf(page, flow));
  return [
    ...[...layouts].map((layout) => levelOf(layout, flow)),
    { declarations: own.flatMap(({ declarations }) => declarations), views: own.flatMap(({ views }) => views) },
  ];
}
