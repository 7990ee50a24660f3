import { limitOf } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import { compareText, type Place, startOf } from "../../base/place.ts";
import { relativePath } from "../../files/paths.ts";
import type { Formula } from "../../logic/formula.ts";
import { isTestFile } from "../../project/module-graph.ts";
import type { Project } from "../../project/project.ts";
import type { App, EntryPoint, Route, RouteTable } from "../router.ts";
import { AccessVisit } from "./access/visit.ts";
import type { Barrier } from "./barrier.ts";
import type { CallSite, Question, Visit } from "./models.ts";
import { Patterns } from "./patterns.ts";
import { readBarrier } from "./reader.ts";
import { lost, type Stop } from "./stops.ts";

/** An entry point as a plugin finds it. */
export interface Endpoint extends EntryPoint {
  path: string;
  /** Set on what is no entry point, but the way to the code at this place, which may serve the endpoints of another framework. */
  leadsTo?: Place;
  /** Where a package is told to serve it. */
  adapter?: Place;
  /** Most often `stopsOfChain`. `url` is set for a question about one URL. */
  stops(site: CallSite, url?: string): Stop[];
}

/** Finds the endpoints that start from one file, such as the one that makes the app. It is asked once for each evaluator. */
export type FindEndpoints = (site: CallSite) => Endpoint[];

export interface EndpointSource {
  file: string;
  find: FindEndpoints;
}

export const keyOf = ({ path, method, at, leadsTo }: Endpoint): string =>
  `${leadsTo ? `before ${leadsTo.file} ${leadsTo.start}` : method} ${path} ${at.file} ${at.start}`;

interface Listed extends EntryPoint, Pick<Endpoint, "adapter"> {
  source: EndpointSource;
  key: string;
}

/** The table of a framework whose endpoints are found by evaluating the app's code. Make it within a query. */
export class EndpointTable implements RouteTable {
  readonly app: App;
  readonly routes: Route[] = [];
  protected readonly project: Project;
  private readonly listed = new Map<Route, Listed[]>();
  private readonly ways: { leadsTo: Place; route: Route; entry: Listed }[] = [];
  private readonly found = new WeakMap<Visit, Map<EndpointSource, Map<string, Endpoint>>>();
  private readonly patterns: Patterns<Route>;

  constructor(project: Project, sources: EndpointSource[], app: App = { root: project.root, basePath: "" }) {
    this.project = project;
    this.app = app;
    const visit = new AccessVisit(project);
    const routes = new Map<string, Route>();
    for (const source of sources.filter(({ file }) => !isTestFile(file, project.root)))
      for (const [key, { path, at, name, method, group, writes, leadsTo, adapter }] of this.endpointsOf(source, visit)) {
        if (leadsTo) {
          this.ways.push({ leadsTo, route: { app, kind: "endpoint", path, file: at.file }, entry: { at, source, key } });
          continue;
        }
        const route = remember(routes, `${path} ${at.file}`, (): Route => ({ app, kind: "endpoint", path, file: at.file }));
        const entries = remember(this.listed, route, () => []);
        if (!entries.some((other) => other.key === key)) entries.push({ at, name, method, group, writes, adapter, source, key });
      }
    this.routes = [...routes.values()].sort((a, b) => compareText(a.path, b.path) || compareText(a.file, b.file));
    this.patterns = new Patterns(
      [...routes.values()].filter(({ path }) => path.startsWith("/")),
      ({ path }) => path,
    );
  }

  routeAt(url: string): Route | undefined {
    return this.patterns.best(url);
  }

  /** What stands before some code that the server hands requests to, such as an adapter. */
  barriersBefore(place: Place, question: Question): Barrier[] {
    const ways = this.ways.filter(({ leadsTo }) => leadsTo.file === place.file && leadsTo.start <= place.start && place.end <= leadsTo.end);
    return ways.map(({ route, entry }) => this.read(question, route, entry));
  }

  entries(route: Route): EntryPoint[] {
    return this.listed.get(route)!;
  }

  permits(route: Route, entry: EntryPoint, url?: string): Formula {
    return this.read("permitted", route, entry as Listed, url).guard;
  }

  barrier(route: Route, entry: EntryPoint, url?: string): Barrier {
    return this.read("access", route, entry as Listed, url);
  }

  protected adapterOf(entry: EntryPoint): Place | undefined {
    return (entry as Listed).adapter;
  }

  private read(question: Question, route: Route, { source, key, at }: Listed, url?: string): Barrier {
    const request = { kind: "endpoint", basePath: "", path: (): string => url ?? route.path } as const;
    const known = this.project.store.volatile("barriers of endpoints", () => new Map<string, Barrier>());
    return remember(known, `${question} ${key} ${url}`, () =>
      readBarrier({ project: this.project, question, request, file: at.file, name: key }, (_, site) => {
        const { verified } = site.visit;
        const endpoint = this.endpointsOf(source, site.visit).get(key);
        site.visit.begin(request, verified);
        return endpoint?.stops({ ...site, at }, url) ?? [lost("its declaration cannot be followed", at)];
      }),
    );
  }

  private endpointsOf(source: EndpointSource, visit: Visit): Map<string, Endpoint> {
    const find = (at: Place): Endpoint[] => {
      const module = visit.evaluator.reading.module(source.file);
      visit.begin({ kind: "endpoint", basePath: "", path: () => undefined, isListing: true });
      try {
        return module ? source.find({ visit, frame: visit.evaluator.top(module), at }) : [];
      } catch (error) {
        const stops = [lost(`its code is ${limitOf(error)}`, at)];
        return [{ path: `${relativePath(this.project.root, at.file)}#*`, at, stops: () => stops }];
      }
    };
    const bySource = remember(this.found, visit, () => new Map<EndpointSource, Map<string, Endpoint>>());
    return remember(bySource, source, () => new Map(find(startOf(source.file)).map((endpoint) => [keyOf(endpoint), endpoint])));
  }
}
