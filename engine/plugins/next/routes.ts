import type { EntryPoint, RouteTable } from "../../analysis/router.ts";
import { type Barrier, eitherOf, inSeries, OPEN, unreadBarrier } from "../../analysis/routes/barrier.ts";
import { placesOfExport } from "../../analysis/routes/exported.ts";
import type { Question, Request } from "../../analysis/routes/models.ts";
import { readBarrier, type StopsOf } from "../../analysis/routes/reader.ts";
import { SIGNED_IN } from "../../analysis/routes/stops.ts";
import { LimitError } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import { startOf } from "../../base/place.ts";
import { Store } from "../../base/store.ts";
import { isCode, relativePath } from "../../files/paths.ts";
import { anyOf, type Formula, hasPermissions, ifElse, or, unresolved } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { Reading } from "../../syntax/modules.ts";
import { findApps, type NextApp } from "./apps.ts";
import { findRoutes, forcedStaticAt, type Route } from "./find.ts";
import { METHODS, type MethodTrial, SIDE_METHODS, stopsOfApiHandler, stopsOfRouteHandler } from "./handlers.ts";
import { type LayoutNotes, stopsOfLayout } from "./layouts.ts";
import { Middleware } from "./middleware.ts";
import { slotOf, stopsOfComponent } from "./pages.ts";
import { throughRedirects } from "./redirects.ts";
import { samplesOf } from "./samples.ts";
import { fit, routeAt } from "./urls.ts";

type Read = Barrier & MethodTrial & LayoutNotes & { comparesMethod?: boolean };

/** The routes of one Next.js app, and what stands between a visitor and each. */
export class AppRoutes implements RouteTable {
  readonly goesByFiles = true;
  readonly app: NextApp;
  readonly routes: Route[];
  readonly middleware: () => Middleware | undefined;
  private readonly store: Store;
  private readonly project: Project;

  constructor(app: NextApp, project: Project) {
    this.app = app;
    this.project = project;
    this.store = new Store(project.store);
    this.routes = findRoutes(app, project);
    this.middleware = () =>
      this.store.local("middleware", () => (app.middleware ? new Middleware(app.middleware, app, project, this.store) : undefined));
  }

  /** URL paths that stand for all of a route's. */
  samples(route: Route): string[] {
    return this.store.query(`samples ${route.file}`, () => {
      const middleware = this.middleware();
      return samplesOf(route, this.routes, middleware?.selection, () => middleware?.tests() ?? []);
    });
  }

  routeAt(url: string): Route | undefined {
    const rewritten = (): Route[] =>
      this.middleware()
        ?.rewritesOf(url)
        .flatMap((target) => routeAt(this.routes, target) ?? []) ?? [];
    return routeAt(this.routes, url) ?? rewritten()[0];
  }

  unrouted(url: string): { barrier: Barrier; isSelected: boolean } {
    const middleware = this.middleware();
    return { barrier: middleware?.barrier("access", url, "GET") ?? OPEN, isSelected: !!middleware?.selects(url) };
  }

  isSelected(route: Route, url?: string): boolean {
    const middleware = this.middleware();
    return !!middleware && (url ? [url] : this.samples(route)).some((path) => middleware.selects(path));
  }

  entries(route: Route): EntryPoint[] {
    const reading = new Reading(this.project.modules);
    const module = reading.module(route.file);
    if (!module) return [{ at: startOf(route.file) }];
    const isExported = (name: string): boolean => {
      const target = reading.exported(module, name);
      return !!target && (!("outside" in target) || module.exports.named.has(name));
    };
    const methods =
      route.kind === "page"
        ? []
        : route.router === "pages"
          ? this.methodsOf(route)
          : ([METHODS, SIDE_METHODS].map((names) => names.filter(isExported)).find((names) => names.length) ?? []);
    const entries = methods.map((method) => ({ method, ...placesOfExport(module, route.router === "app" ? method : "default") }));
    return entries.length ? entries : [placesOfExport(module, "default")];
  }

  permits(route: Route, entry: EntryPoint, url?: string): Formula {
    return this.through("permitted", route, entry, url).guard;
  }

  /** The config's redirects come before all else. */
  barrier(route: Route, entry: EntryPoint, url?: string): Barrier {
    const redirected = (url ? [url] : this.samples(route)).map((path) => throughRedirects(this.app.redirects(), path));
    return inSeries([
      eitherOf(redirected, "the Next.js config redirects some of this route's URLs", entry.at, "access"),
      this.through("access", route, entry, url),
    ]);
  }

  throughMiddleware(question: Question, route: Route, method: string | undefined, url?: string): Barrier {
    const middleware = this.middleware();
    if (!middleware || (question === "permitted" && !middleware.mayAsk())) return OPEN;
    if (url && fit(route.path, url)) return middleware.barrier(question, url, method);
    if (url)
      return middleware.barrier(
        question,
        url,
        method,
        middleware.rewritesOf(url).find((target) => fit(route.path, target)),
      );
    if (route.path.includes("[") && middleware.asksTooMuch)
      return unreadBarrier(`the middleware is ${new LimitError("pathTests", "tested paths").message}`, startOf(middleware.file));
    const barriers = this.samples(route).map((path) => middleware.towards(question, path, method));
    const at = middleware.selection?.at ?? startOf(middleware.file);
    return eitherOf(barriers, "the middleware treats some of this route's URLs differently", at, question);
  }

  /** The page or one of its layouts. Markdown holds no guard. */
  component(question: Question, route: Route, file: string, withViews: boolean): Barrier {
    if (!isCode(file)) return OPEN;
    const shared = file === route.file ? undefined : this.layout(question, route, file, withViews);
    // What lets every role through at any path does so at this one.
    if (shared && (!shared.asksPath || (question === "permitted" && !hasPermissions(shared.guard)))) return shared;
    if (shared?.barrierAt) return shared.barrierAt(route);
    return this.read(
      question,
      route,
      file,
      `${route.file} ${withViews}`,
      () => (module, site) => stopsOfComponent(route, module, withViews, site),
    );
  }

  /** A layout, read once for all its routes. Most never ask which one they are showing. */
  layout(question: Question, route: Route, file: string, withViews: boolean): Read {
    return this.read(question, route, file, `${slotOf(route, file)} ${withViews}`, (notes, request) =>
      stopsOfLayout(route, withViews, request, notes),
    );
  }

  /** The middleware, then the layouts, then the page or handler. */
  private through(question: Question, route: Route, { method }: EntryPoint, url?: string): Barrier {
    const before = this.throughMiddleware(question, route, route.kind === "page" ? "GET" : method, url);
    // Behind a middleware that is past a limit, every visitor is in doubt already.
    if (question === "access" && this.middleware()?.isTooLarge && before.stops.length) return before;
    const own = route.kind === "page" ? this.page(question, route) : this.handler(question, route, method);
    const forced = hasPermissions(own.guard) ? forcedStaticAt(route, new Reading(this.project.modules)) : undefined;
    const doubt = forced && unresolved("under `force-static` the server sees no cookies, whoever the visitor is", forced);
    return inSeries([before, doubt ? { ...own, guard: question === "access" ? ifElse(SIGNED_IN, doubt, own.guard) : doubt } : own]);
  }

  /** With its parallel slots. A layout may leave any of those out, so what they throw is only a doubt. */
  private page(question: Question, route: Route): Barrier {
    const part = (page: Route, file: string): Barrier => {
      const { guard, stops } = this.component(question, page, file, true);
      if (question === "permitted" || file === page.file || page.router === "pages" || !stops.length) return { guard, stops };
      const reason = "a layout turns the visitor away, but Next.js renders the page beside it and may send it all the same";
      return { guard: or(guard, unresolved(reason, stops[0]!.at)), stops };
    };
    const whole = (page: Route): Barrier => inSeries([...page.layouts, page.file].map((file) => part(page, file)));
    const slots = this.routes.filter((other) => other.isExtraSlot && other.path === route.path && other !== route);
    if (route.isExtraSlot || !slots.length) return whole(route);
    if (relativePath(this.app.root, route.file).includes("/@")) {
      const barriers = [route, ...slots].map(whole);
      return { guard: anyOf(barriers.map(({ guard }) => guard)), stops: barriers.flatMap(({ stops }) => stops) };
    }
    const doubtOf = (slot: Route): Barrier =>
      eitherOf(
        [OPEN, this.component(question, slot, slot.file, false)],
        "a parallel slot may turn the visitor away",
        startOf(slot.file),
        question,
      );
    return inSeries([whole(route), ...slots.map(doubtOf)]);
  }

  private handler(question: Question, route: Route, method: string | undefined): Read {
    return this.read(question, route, route.file, method ?? "default", (notes, request) => {
      request.compared = (a, b) =>
        (notes.comparesMethod ||= [a, b].every((side) => side.kind === "literal" && METHODS.includes(String(side.value))));
      return (module, site) =>
        route.router === "app" ? stopsOfRouteHandler(method ?? "GET", module, site) : stopsOfApiHandler(method, module, site, notes);
    });
  }

  /** The methods that a handler in `pages/api` serves. None, if it treats all alike. */
  private methodsOf(route: Route): string[] {
    const trial = (method: string): Read => this.handler("permitted", route, method);
    if (!trial("GET").isAsked) return [];
    const answered = METHODS.filter((method) => trial(method).mayAnswer);
    const served = answered.length ? answered : METHODS.filter((method) => trial(method).mayPass);
    return served.length < METHODS.length || trial("GET").comparesMethod ? served : [];
  }

  private read(
    question: Question,
    route: Route,
    file: string,
    name: string,
    prepare: (notes: Partial<Read>, request: Request) => StopsOf,
  ): Read {
    const known = this.store.volatile("barriers", () => new Map<string, Read>());
    return remember(known, [question, file, name].join("\n"), () => {
      const request: Request = { kind: route.kind, basePath: this.app.basePath, path: () => route.path };
      const notes: Partial<Read> = {};
      const barrier = readBarrier({ project: this.project, question, request, file, name }, prepare(notes, request));
      return { ...notes, ...barrier };
    });
  }
}

export const appsOf = (project: Project): AppRoutes[] =>
  project.store.query("Next.js apps", () => findApps(project).map((app) => new AppRoutes(app, project)));
