import { isCode, relativePath } from "../../files/paths.ts";
import { anyOf } from "../../logic/formula.ts";
import { type Place, startOf } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { findApps, type NextApp } from "./apps.ts";
import { checksOf } from "./checks.ts";
import { findRoutes, type Route } from "./find.ts";
import { eitherOf, type Gate, inSeries, OPEN } from "./gate.ts";
import { METHODS, SIDE_METHODS, stopsOfHandler } from "./handlers.ts";
import { Middleware } from "./middleware.ts";
import type { Site } from "./models.ts";
import { slotOf, stopsOfComponent } from "./pages.ts";
import { type Context, placeOfExport, readGate } from "./reader.ts";
import { throughRedirects } from "./redirects.ts";
import { samplesOf } from "./samples.ts";
import type { Stop } from "./stops.ts";
import { Store } from "../../base/store.ts";

/** A page, or one method of a handler. */
export interface Entry {
  /** Set for the exports of a `route.ts`. */
  method?: string;
  at: Place;
}

/** The routes of one Next.js app, and what stands between a visitor and each. */
export class AppRoutes {
  readonly app: NextApp;
  readonly routes: Route[];
  readonly middleware: () => Middleware | undefined;
  /** For what holds only of this app as it is now. The gates of single files outlive it. */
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

  /** Whether the matcher selects the route, or one URL of it. */
  isSelected(route: Route, url?: string): boolean {
    const middleware = this.middleware();
    return !!middleware && (url ? [url] : this.samples(route)).some((path) => middleware.selects(path));
  }

  entries(route: Route): Entry[] {
    const reading = new Reading(this.project.modules);
    const module = reading.module(route.file);
    if (!module) return [{ at: startOf(route.file) }];
    const exported = (names: string[]): string[] =>
      names.filter((name) => {
        const target = reading.exported(module, name);
        return target && (!("outside" in target) || module.exports.named.has(name));
      });
    const methods =
      route.router === "app" && route.kind === "handler"
        ? [exported(METHODS), exported(SIDE_METHODS)].find((names) => names.length)
        : undefined;
    return methods?.map((method) => ({ method, at: placeOfExport(module, method) })) ?? [{ at: placeOfExport(module, "default") }];
  }

  /** The config's redirects, then the middleware, then the layouts, then the page or handler. */
  gate(route: Route, { method, at }: Entry, url?: string): Gate {
    const redirected = (url ? [url] : this.samples(route)).map((path) => throughRedirects(this.app.redirects(), path));
    return inSeries([
      eitherOf(redirected, "the Next.js config redirects some of this route's URLs", at),
      this.throughMiddleware(route, route.kind === "page" ? "GET" : method, url),
      route.kind === "page" ? this.page(route) : this.handler(route, method),
    ]);
  }

  throughMiddleware(route: Route, method: string | undefined, url?: string): Gate {
    const middleware = this.middleware();
    if (!middleware) return OPEN;
    const gates = (url ? [url] : this.samples(route)).map((path) => middleware.gate(path, method));
    return eitherOf(
      gates,
      "the middleware treats some of this route's URLs differently",
      middleware.selection?.at ?? startOf(middleware.file),
    );
  }

  /** The page or one of its layouts. Markdown holds no guard. */
  component(route: Route, file: string, withViews: boolean): Gate {
    if (!isCode(file)) return OPEN;
    const shared = file === route.file ? undefined : this.layout(route, file, withViews);
    if (shared && !shared.asksPath) return shared;
    return this.read(route, file, `${route.path} ${withViews}`, (module, site) => stopsOfComponent(route, module, withViews, site));
  }

  /** A layout, read once for all its routes. Most never ask which one they are showing. */
  layout(route: Route, file: string, withViews: boolean): Gate & { asksPath: boolean } {
    const name = `${slotOf(route, file)} ${withViews}`;
    return this.project.store.query(["layout", file, name, this.app.basePath].join("\n"), () => {
      let asksPath = false;
      const path = (): undefined => void (asksPath = true);
      const gate = readGate(file, name, { ...this.context(), path }, (module, site) => stopsOfComponent(route, module, withViews, site));
      return { ...gate, asksPath };
    });
  }

  /** With its parallel slots. A layout may leave any of those out, so what they throw is only a doubt. */
  private page(route: Route): Gate {
    const whole = (page: Route): Gate => inSeries([...page.layouts, page.file].map((file) => this.component(page, file, true)));
    const slots = this.routes.filter((other) => other.isExtraSlot && other.path === route.path && other !== route);
    if (route.isExtraSlot || !slots.length) return whole(route);
    if (relativePath(this.app.root, route.file).includes("/@")) {
      const gates = [route, ...slots].map(whole);
      return { guard: anyOf(gates.map(({ guard }) => guard)), stops: gates.flatMap(({ stops }) => stops) };
    }
    const doubtOf = (slot: Route): Gate =>
      eitherOf([OPEN, this.component(slot, slot.file, false)], "a parallel slot may turn the visitor away", startOf(slot.file));
    return inSeries([whole(route), ...slots.map(doubtOf)]);
  }

  private handler(route: Route, method: string | undefined): Gate {
    return this.read(route, route.file, method ?? "default", (module, site) => stopsOfHandler(method, module, site));
  }

  private read(route: Route, file: string, name: string, stopsOf: (module: Module, site: Site) => Stop[]): Gate {
    const key = ["gate", route.file, route.path, file, name, this.app.basePath].join("\n");
    return this.project.store.query(key, () => readGate(file, name, { ...this.context(), path: () => route.path }, stopsOf));
  }

  private context(): Context {
    const { project, app } = this;
    const reading = new Reading(project.modules);
    return { app, reading, checks: checksOf(project), catalogs: project.sets.flatMap((set) => set.config.catalog) };
  }
}

export const appsOf = (project: Project): AppRoutes[] =>
  project.store.query("Next.js apps", () =>
    findApps(project.root, project.sourceFiles(), new Reading(project.modules)).map((app) => new AppRoutes(app, project)),
  );
