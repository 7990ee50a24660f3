import { isCode } from "../files/paths.ts";
import { anyOf, type Formula, replacePermissions, TRUE } from "../guards/formula.ts";
import { once, remember } from "../memo.ts";
import { type Place, startOf } from "../place.ts";
import type { Project } from "../project.ts";
import { Reading } from "../syntax/modules.ts";
import { findApps, type NextApp } from "./apps.ts";
import { checksOf } from "./checks.ts";
import { findRoutes, type Route } from "./find.ts";
import { eitherOf, type Gate, inSeries, OPEN } from "./gate.ts";
import { METHODS, SIDE_METHODS, stopsOfHandler } from "./handlers.ts";
import { Middleware } from "./middleware.ts";
import { stopsOfComponent } from "./pages.ts";
import { type Context, placeOfExport, readGate } from "./reader.ts";
import { samplesOf } from "./samples.ts";
import { SIGNED_IN } from "./stops.ts";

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
  private readonly project: Project;
  private readonly gates = new Map<string, Gate>();

  constructor(app: NextApp, project: Project) {
    this.app = app;
    this.project = project;
    this.routes = findRoutes(app, project.files);
    this.middleware = once(() => (app.middleware ? new Middleware(app.middleware, this.context()) : undefined));
  }

  /** URL paths that stand for all of a route's. */
  samples(route: Route): string[] {
    return samplesOf(route, this.routes, () => this.middleware()?.tests() ?? []);
  }

  /** Whether the matcher selects the route, or one URL of it. */
  isSelected(route: Route, url?: string): boolean {
    const middleware = this.middleware();
    return !!middleware && (url ? [url] : samplesOf(route, this.routes, () => [])).some((path) => middleware.selects(path));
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
    const methods = route.router === "app" && route.kind === "handler" ? [exported(METHODS), exported(SIDE_METHODS)].find((names) => names.length) : undefined;
    return methods?.map((method) => ({ method, at: placeOfExport(module, method) })) ?? [{ at: placeOfExport(module, "default") }];
  }

  /** The middleware, then the layouts, then the page or handler. */
  gate(route: Route, { method }: Entry, url?: string): Gate {
    const own = route.kind === "page" ? [...route.layouts, route.file].map((file) => this.component(route, file, true)) : [this.handler(route, method)];
    return inSeries([this.throughMiddleware(route, route.kind === "page" ? "GET" : method, url), ...own]);
  }

  /** When a page's or layout's own elements can be on screen at this route. */
  guardOfFile(route: Route, file: string): Formula {
    const files = [...route.layouts, route.file];
    const gates = files.map((each, index) => this.component(route, each, index < files.indexOf(file)));
    // A layout stays on screen around the 404 of a page beneath it.
    return inSeries([this.throughMiddleware(route, "GET"), ...gates.slice(0, files.indexOf(file) + 1)]).guard;
  }

  private context(path?: string): Context {
    return { app: this.app, checks: checksOf(this.project), reading: new Reading(this.project.modules), path };
  }

  private throughMiddleware(route: Route, method: string | undefined, url?: string): Gate {
    const middleware = this.middleware();
    if (!middleware) return OPEN;
    const gates = (url ? [url] : this.samples(route)).map((path) => middleware.gate(path, method));
    return eitherOf(gates, "the middleware treats some of this route's URLs differently", middleware.selection?.at ?? startOf(middleware.file));
  }

  private handler(route: Route, method: string | undefined): Gate {
    const name = method ?? "default";
    return remember(this.gates, `${route.file} ${name}`, () =>
      readGate(route.file, name, this.context(route.path), (module, site) => stopsOfHandler(route, method, module, site)),
    );
  }

  private component(route: Route, file: string, withViews: boolean): Gate {
    // Markdown holds no guard.
    if (!isCode(file)) return OPEN;
    return remember(this.gates, `${route.file} ${file} ${withViews}`, () =>
      readGate(file, route.path, this.context(route.path), (module, site) => stopsOfComponent(route, module, withViews, site)),
    );
  }
}

/** Kept until a file changes. */
export const appsOf = (project: Project): AppRoutes[] =>
  project.cached("routes", () => findApps(project.root, project.sourceFiles(), new Reading(project.modules)).map((app) => new AppRoutes(app, project)));

/** For the elements of a page or layout: when some route shows that file to a user with a role. Undefined for any other file. */
export function routeGuardOf(project: Project, file: string): Formula | undefined {
  if (!/\/(app|pages)\//.test(file)) return undefined;
  const guards = appsOf(project).flatMap((app) =>
    app.routes.filter((route) => route.kind === "page" && (route.file === file || route.layouts.includes(file))).map((route) => app.guardOfFile(route, file)),
  );
  return guards.length ? replacePermissions(anyOf(guards), (atom) => (atom.key === SIGNED_IN.key ? TRUE : atom)) : undefined;
}
