import { limitOf, LIMITS } from "../../base/limits.ts";
import { groupBy, remember } from "../../base/memo.ts";
import { compareText, type Place } from "../../base/place.ts";
import { foldersUp, isInside } from "../../files/paths.ts";
import { and, anyOf, bestOf, type Formula, not, TRUE, unresolved } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { member } from "../../eval/objects.ts";
import { stringIn } from "../../eval/value.ts";
import { Flow } from "../flow/flow.ts";
import { withRivalsDoubted } from "../guards/subjects.ts";
import type { App, EntryPoint, Route, RouteLevel, Router, RouteTable } from "../router.ts";
import { barrierOf } from "../routes/access/projection.ts";
import { type Barrier, unreadBarrier } from "../routes/barrier.ts";
import { Patterns } from "../routes/patterns.ts";
import { failure, refusal, under } from "../routes/stops.ts";
import type { Admission } from "./admission.ts";
import { admissionTo, admissionToData, whenDeclared } from "./guards.ts";
import { levelsOf } from "./levels.ts";
import { withSignInKnown } from "./sign-in.ts";
import { withState } from "./state.ts";
import { chainOf, type ClientRouter, isPage, type PageRoute, treeOf } from "./tree.ts";

/** The folder of the nearest package.json. */
export const packageOf = (file: string, { root, files }: Project): string =>
  [...foldersUp(file)].slice(1).find((folder) => isInside(root, folder) && files.list(folder).has("package.json")) ?? root;

/** The evaluator that the routes of all client routers share. */
const routesFlowOf = (project: Project): Flow => project.store.volatile("client routes", () => new Flow(project, "project"));

/** Routes with one pattern are one page. Of those that a router has at the same time, the first gets the visitor. */
function admissionToAny(pages: PageRoute[], url: string | undefined, flow: Flow): Admission {
  const starterOf = (page: PageRoute): PageRoute["started"] => chainOf(page).findLast(({ started }) => started)?.started;
  const parts = pages.map((page, index) => {
    const rivals = pages.slice(0, index).filter((other) => starterOf(other) === starterOf(page) && !chainOf(page).includes(other));
    const started = withState(starterOf(page)?.() ?? TRUE, flow);
    const when = and(started, withState(and(whenDeclared(page), not(anyOf(rivals.map(whenDeclared)))), flow));
    const { passes, stops } = admissionTo({ page, url }, pages.length > 1, flow);
    return { started, when, passes: and(when, passes), stops: under(when, stops) };
  });
  const missing = refusal(
    { kind: "no route" },
    pages[0]!.at,
    and(anyOf(parts.map(({ started }) => started)), not(anyOf(parts.map(({ when }) => when)))),
  );
  return {
    passes: parts.length > 1 ? bestOf(parts.map(({ passes }) => passes)) : parts[0]!.passes,
    stops: [missing, ...parts.flatMap(({ stops }) => stops)],
  };
}

function firstLineOf(at: Place, { files }: Project): Place {
  const lineEnd = files.text(at.file).indexOf("\n", at.start);
  return lineEnd < 0 ? at : { ...at, end: Math.min(at.end, lineEnd) };
}

interface Listed extends Route {
  pages: PageRoute[];
}

class PageTable implements RouteTable {
  readonly app: App;
  readonly routes: Listed[];
  private readonly flow: Flow;
  private readonly patterns: Patterns<Listed>;
  private readonly prefixes: Patterns<Listed>;
  private readonly admissions = new Map<string, Admission>();

  constructor(app: App, routes: PageRoute[], flow: Flow) {
    const bounded = <T>(work: () => T): T | undefined => flow.evaluator.optionally(work, LIMITS.evaluationSteps);
    const known = routes.filter((route) => route.path !== undefined && (bounded(() => isPage(route)) ?? true));
    const pages = [...groupBy(known, ({ path }) => path!)].map(([path, same]): Listed => ({
      app,
      kind: "page",
      path,
      file: same[0]!.at.file,
      name: bounded(() => stringIn(member(same[0]!.options, "name", same[0]!.frame))),
      pages: same,
    }));
    this.app = app;
    this.flow = flow;
    this.routes = pages.sort((a, b) => compareText(a.path, b.path));
    this.patterns = new Patterns(this.routes, ({ path }) => path);
    this.prefixes = new Patterns(
      pages.filter((route) => route.pages[0]!.isPrefix),
      ({ path }) => `${path}/*`,
    );
  }

  routeAt(url: string): Route | undefined {
    return this.patterns.best(url) ?? this.prefixes.best(url);
  }

  entries({ pages }: Listed): EntryPoint[] {
    return [{ at: firstLineOf(pages[0]!.at, this.flow.project) }];
  }

  levels({ pages }: Listed): RouteLevel[] {
    return levelsOf(pages, this.flow);
  }

  permits(route: Listed, entry: EntryPoint, url?: string): Formula {
    return withRivalsDoubted(this.admissionTo(route, entry, url).passes);
  }

  barrier(route: Listed, entry: EntryPoint, url?: string): Barrier {
    const [page] = route.pages as [PageRoute];
    const { passes, stops: named } = this.admissionTo(route, entry, url);
    try {
      const all = [...named, failure({ kind: "stand-in" }, entry.at, not(passes))];
      const own = page.hasServerData ? admissionToData({ page, url }, this.flow).stops : undefined;
      const isKept: Formula = { kind: "other", key: "unsure of its data", at: entry.at };
      const stops = withSignInKnown({ passes, stops: own ? [...own, ...under(isKept, all)] : all });
      return barrierOf(stops, `${route.file} ${route.path}`, this.flow.evaluator.reading, false);
    } catch (error) {
      return unreadBarrier({ kind: "limit", limit: limitOf(error) }, entry.at);
    }
  }

  private admissionTo({ path, pages }: Listed, { at }: EntryPoint, url?: string): Admission {
    return remember(this.admissions, `${path} ${url}`, () => {
      try {
        this.flow.begin();
        return admissionToAny(pages, url, this.flow);
      } catch (error) {
        return { passes: unresolved(`its guard is ${limitOf(error)}`, at), stops: [] };
      }
    });
  }
}

function tablesOf(router: ClientRouter, project: Project): RouteTable[] {
  const flow = routesFlowOf(project);
  const appOf = (route: PageRoute): App => {
    const [{ at, basePath = "" }] = chainOf(route) as [PageRoute];
    return { root: packageOf(at.file, project), basePath: basePath.replace(/\/$/, "") };
  };
  const apps = groupBy(treeOf(router, flow).routes, (route) => JSON.stringify(appOf(route)));
  return [...apps.values()].map((routes) => new PageTable(appOf(routes[0]!), routes, flow));
}

/** Lists a client router's pages, app by app. */
export const listing = (router: ClientRouter): Router => ({
  redirectOf: router.redirectOf,
  navigationOf: router.navigationOf,
  tables: (project) => (router.isUsedIn(project) ? project.store.volatile(`pages of ${router.name}`, () => tablesOf(router, project)) : []),
});
