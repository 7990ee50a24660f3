import type { Place } from "../base/place.ts";
import type { Formula } from "../logic/formula.ts";
import type { Project } from "../project/project.ts";
import type { ast } from "../syntax/ast.ts";
import type { Frame } from "../eval/frame.ts";
import type { Value } from "../eval/value.ts";
import type { Tag } from "./markup/tags.ts";
import type { Plugin } from "./plugin.ts";
import type { Barrier } from "./routes/barrier.ts";

/** One app of a framework. A config may govern several. */
export interface App {
  root: string;
  /** Empty when there is none, or it is not constant. */
  basePath: string;
  /** The file whose code runs before the routes. */
  middleware?: string;
}

export interface Route {
  app: App;
  kind: "page" | "endpoint";
  /** As its framework writes it, such as `/billing/[id]`, without the base path. */
  path: string;
  file: string;
  /** What links may call it in place of its path. */
  name?: string;
  /** It fills a part of the page that another route stands for, and is not listed. */
  isExtraSlot?: boolean;
}

/** A page, a procedure, an action, or one method of a handler. */
export interface EntryPoint {
  /** Set for an HTTP handler that does not treat all methods alike. */
  method?: string;
  /** The first line of its declaration. */
  at: Place;
  /** What `who` and the hover are pointed at. Without it, that is the whole line. */
  name?: Place;
  /** Its innermost router or controller. Without it, its file is its group. */
  group?: string;
  /** For an endpoint without a method: whether it is there to change something. */
  writes?: boolean;
}

/** A page's own code, or that of one layout around it. */
export interface RouteLevel {
  /** What names its view, such as a route's object. */
  declarations: Place[];
  /** What it renders: a component, an element or a whole file. */
  views: Place[];
}

/** The routes of one app, and what stands between a visitor and each. With a `url`, an answer is for that URL alone. */
export interface RouteTable {
  readonly app: App;
  readonly routes: Route[];
  /** Each route is a file with a URL of its own, and listing its entries may take reading all its code. */
  readonly goesByFiles?: boolean;
  routeAt(url: string): Route | undefined;
  entries(route: Route): EntryPoint[];
  /** When checks and role tests let a signed-in user through. It is a guard like an element's, and is judged as one. */
  permits(route: Route, entry: EntryPoint, url?: string): Formula;
  /** All that may turn a visitor away. Without it, that is worked out from `permits`. */
  barrier?(route: Route, entry: EntryPoint, url?: string): Barrier;
  /** A page's layouts from the outermost, then the page. Without it, they are the files of `layoutsAround`, and its own. */
  levels?(route: Route): RouteLevel[];
  /** For actions that have no URL of their own: the one that a form or a call in the file `from` posts to. */
  actionAt?(url: string, from: string): Route | undefined;
  /** The starts of the elements that may post to such an action. */
  postingTo?(route: Route): Pick<Place, "file" | "start">[];
  /** Whether the app's middleware runs for the route. */
  isSelected?(route: Route, url?: string): boolean;
  /** What happens at a URL that no route serves. */
  unrouted?(url: string): { barrier: Barrier; isSelected: boolean };
}

/** As much of a table as says whom its routes permit. */
export type PermitsTable = Pick<RouteTable, "app" | "routes" | "goesByFiles" | "entries" | "permits" | "actionAt" | "postingTo">;

/** A pattern that chooses the routes for which middleware runs. */
export interface MatcherCoverage {
  source: string;
  at: Place;
  /** The keys of further conditions that a request must meet. */
  conditions: string[];
  selected: { route: Route; isPartly: boolean }[];
  /** The routes that no pattern selects. */
  skipped: Route[];
  routeCount: number;
}

export interface RouteFault {
  message: string;
  place: Place;
}

/** A file whose default export is rendered around a page, which it gets as a prop. */
export interface Layout {
  file: string;
  prop: string;
  /** The prop is the page's component, and not an element of it. */
  isComponent: boolean;
}

/** A framework that has entry points. */
export interface Router {
  /** Asked often, so it keeps its result in the project's store, and is quick for a project that does not use the framework. */
  tables(project: Project): RouteTable[];
  /** For one that finds routes by their files' places. From the path alone: false means that the file is no route's own. */
  mayBeRoute?(file: string): boolean;
  /** From the path alone: whether the file has a say in routes other than its own. */
  servesManyRoutes?(file: string): boolean;
  /** When it renders a file's default export for a signed-in user. Undefined when it does not render that file. */
  guardOf?(project: Project, file: string): Formula | undefined;
  /** The props that it gives the default export of the module whose top frame this is, where they are known. */
  propsOf?(top: Frame): Value | undefined;
  layoutsAround?(project: Project, file: string): Layout[];
  /** Where a tag that only redirects leads. */
  redirectOf?(tag: Tag): Value | undefined;
  /** Where a call sends the browser, if it is a navigation. */
  navigationOf?(call: ast.CallExpression, frame: Frame): Value | undefined;
  matcherAt?(project: Project, file: string, offset: number): MatcherCoverage | undefined;
  /** The routers and servers in use whose routes are not listed. */
  notRead?(project: Project): RouteFault[];
  /** Middleware and matchers that the framework ignores or rejects. */
  unusable?(project: Project): RouteFault[];
  /** Those, and the guards that no request reaches. */
  deadGuards?(project: Project): RouteFault[];
}

export function routersOf(project: Project): Router[] {
  const plugins: readonly Plugin[] = project.modules.plugins;
  return plugins.flatMap(({ router }) => router ?? []);
}

export const appsOf = (project: Project): RouteTable[] => routersOf(project).flatMap((router) => router.tables(project));

/** The path as a visitor types it. */
export const publicPath = ({ basePath }: App, path: string): string => (basePath && path === "/" ? basePath : basePath + path);

export const routersNotRead = (project: Project): RouteFault[] => routersOf(project).flatMap((router) => router.notRead?.(project) ?? []);
