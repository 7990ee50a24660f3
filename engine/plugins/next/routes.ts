import { isCode, relativePath } from "../../files/paths.ts";
import { relevanceOf } from "../../project/relevance.ts";
import { aboutPermissions } from "./entry.ts";
import { anyOf, type Formula } from "../../logic/formula.ts";
import { startOf } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { findApps, type NextApp } from "./apps.ts";
import { checksOf } from "../../analysis/routes/checks.ts";
import { findRoutes, type Route } from "./find.ts";
import { type Barrier, eitherOf, inSeries, OPEN, unreadBarrier } from "../../analysis/routes/barrier.ts";
import { METHODS, SIDE_METHODS, stopsOfHandler } from "./handlers.ts";
import { Middleware } from "./middleware.ts";
import type { CallSite } from "../../analysis/routes/models.ts";
import { slotOf, stopsOfComponent } from "./pages.ts";
import { type Context, placeOfExport, readBarrier } from "../../analysis/routes/reader.ts";
import { throughRedirects } from "./redirects.ts";
import { samplesOf } from "./samples.ts";
import type { Stop } from "../../analysis/routes/stops.ts";
import { Store } from "../../base/store.ts";
import type { EntryPoint, RouteTable } from "../../analysis/router.ts";
import { routeAt } from "./urls.ts";
import { LimitError } from "../../base/limits.ts";
import { mayHave } from "../../analysis/routes/access/effects.ts";

/** The routes of one Next.js app, and what stands between a visitor and each. */
export class AppRoutes implements RouteTable {
  readonly app: NextApp;
  readonly routes: Route[];
  readonly middleware: () => Middleware | undefined;
  readonly store: Store;
  private readonly project: Project;

  constructor(app: NextApp, project: Project) {
    this.app = app;
    this.project = project;
    this.store = new Store(project.store);
    this.routes = findRoutes(app, project.files);
    this.middleware = () =>
      this.store.query("middleware", () => (app.middleware ? new Middleware(app.middleware, this.context()) : undefined));
  }

  /** URL paths that stand for all of a route's. */
  samples(route: Route): string[] {
    return this.store.query(`samples ${route.file}`, () => {
      const middleware = this.middleware();
      return samplesOf(route, this.routes, middleware?.selection, () => middleware?.tests() ?? []);
    });
  }

  routeAt(url: string): Route | undefined {
    return routeAt(this.routes, url);
  }

  unrouted(url: string): { barrier: Barrier; isSelected: boolean } {
    const middleware = this.middleware();
    return { barrier: middleware?.barrier(url, "GET") ?? OPEN, isSelected: !!middleware?.selects(url) };
  }

  isSelected(route: Route, url?: string): boolean {
    const middleware = this.middleware();
    return !!middleware && (url ? [url] : this.samples(route)).some((path) => middleware.selects(path));
  }

  entries(route: Route): EntryPoint[] {
    const reading = new Reading(this.project.modules);
    const module = reading.module(route.file);
    if (!module) return [{ at: startOf(route.file) }];
    const exported = (names: string[]): string[] =>
      names.filter((name) => {
        const target = reading.exported(module, name);
        return target && (!("outside" in target) || module.exports.named.has(name));
      });
    const methods =
      route.router === "app" && route.kind === "endpoint"
        ? [exported(METHODS), exported(SIDE_METHODS)].find((names) => names.length)
        : undefined;
    return methods?.map((method) => ({ method, at: placeOfExport(module, method) })) ?? [{ at: placeOfExport(module, "default") }];
  }

  permits(route: Route, entry: EntryPoint, url?: string): Formula {
    return aboutPermissions(this.barrier(route, entry, url).guard, relevanceOf(this.project));
  }

  /** The config's redirects, then the middleware, then the layouts, then the page or handler. */
  barrier(route: Route, { method, at }: EntryPoint, url?: string): Barrier {
    const redirected = (url ? [url] : this.samples(route)).map((path) => throughRedirects(this.app.redirects(), path));
    return inSeries([
      eitherOf(redirected, "the Next.js config redirects some of this route's URLs", at),
      this.throughMiddleware(route, route.kind === "page" ? "GET" : method, url),
      route.kind === "page" ? this.page(route) : this.handler(route, method),
    ]);
  }

  throughMiddleware(route: Route, method: string | undefined, url?: string): Barrier {
    const middleware = this.middleware();
    if (!middleware) return OPEN;
    const paths = url ? [url] : this.samples(route);
    if (!url && route.path.includes("[") && middleware.asksTooMuch)
      return unreadBarrier(`the middleware is ${new LimitError("pathTests", "tested paths").message}`, startOf(middleware.file));
    const barriers = paths.map((path) => middleware.barrier(path, method));
    return eitherOf(
      barriers,
      "the middleware treats some of this route's URLs differently",
      middleware.selection?.at ?? startOf(middleware.file),
    );
  }

  /** The page or one of its layouts. Markdown holds no guard. */
  component(route: Route, file: string, withViews: boolean): Barrier {
    if (!isCode(file)) return OPEN;
    const shared = file === route.file ? undefined : this.layout(route, file, withViews);
    if (shared && !shared.asksPath) return shared;
    return this.read(route, file, `${route.path} ${withViews}`, (module, site) => stopsOfComponent(route, module, withViews, site));
  }

  /** A layout, read once for all its routes. Most never ask which one they are showing. */
  layout(route: Route, file: string, withViews: boolean): Barrier & { asksPath: boolean } {
    const name = `${slotOf(route, file)} ${withViews}`;
    return this.project.store.query(["layout", file, name, this.app.basePath].join("\n"), () => {
      let asksPath = false;
      const path = (): undefined => void (asksPath = true);
      const barrier = readBarrier(file, name, { ...this.context(), path, isPage: true }, (module, site) =>
        stopsOfComponent(route, module, withViews, site),
      );
      return { ...barrier, asksPath };
    });
  }

  /** With its parallel slots. A layout may leave any of those out, so what they throw is only a doubt. */
  private page(route: Route): Barrier {
    const whole = (page: Route): Barrier => inSeries([...page.layouts, page.file].map((file) => this.component(page, file, true)));
    const slots = this.routes.filter((other) => other.isExtraSlot && other.path === route.path && other !== route);
    if (route.isExtraSlot || !slots.length) return whole(route);
    if (relativePath(this.app.root, route.file).includes("/@")) {
      const barriers = [route, ...slots].map(whole);
      return { guard: anyOf(barriers.map(({ guard }) => guard)), stops: barriers.flatMap(({ stops }) => stops) };
    }
    const doubtOf = (slot: Route): Barrier =>
      eitherOf([OPEN, this.component(slot, slot.file, false)], "a parallel slot may turn the visitor away", startOf(slot.file));
    return inSeries([whole(route), ...slots.map(doubtOf)]);
  }

  private handler(route: Route, method: string | undefined): Barrier {
    return this.read(route, route.file, method ?? "default", (module, site) => stopsOfHandler(method, module, site));
  }

  private read(route: Route, file: string, name: string, stopsOf: (module: Module, site: CallSite) => Stop[]): Barrier {
    const key = ["barrier", route.file, route.path, file, name, this.app.basePath].join("\n");
    return this.project.store.query(key, () =>
      readBarrier(
        file,
        name,
        { ...this.context(), path: () => route.path, isPage: route.kind === "page", mergesDoubts: route.kind === "endpoint" },
        stopsOf,
      ),
    );
  }

  private context(): Context & { app: NextApp } {
    const { project, app } = this;
    const reading = new Reading(project.modules);
    return {
      app,
      reading,
      checks: checksOf(project),
      mayHave: (effect, node, module) => mayHave(effect, node, module, project),
      catalogs: project.sets.flatMap((set) => set.config.catalog),
    };
  }
}

export const appsOf = (project: Project): AppRoutes[] =>
  project.store.query("Next.js apps", () =>
    findApps(project.root, project.sourceFiles(), new Reading(project.modules)).map((app) => new AppRoutes(app, project)),
  );
