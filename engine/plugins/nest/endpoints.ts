import { type Link, stopsOfChain } from "../../analysis/routes/chain.ts";
import type { CallSite } from "../../analysis/routes/models.ts";
import type { Setup } from "../../analysis/routes/setup/setup.ts";
import { Carried } from "../../analysis/routes/stacks/carried.ts";
import { linkerOf, merged, targetOf } from "../../analysis/routes/stacks/endpoints.ts";
import { linksOf } from "../../analysis/routes/stacks/middleware.ts";
import { coverage } from "../../analysis/routes/stacks/paths.ts";
import { type FlatLayer, flattened } from "../../analysis/routes/stacks/stack.ts";
import { lost, maybe, type Stop } from "../../analysis/routes/stops.ts";
import type { Endpoint } from "../../analysis/routes/table.ts";
import { member } from "../../eval/objects.ts";
import { choice, type Item, literal, stringIn, type Value } from "../../eval/value.ts";
import { and, FALSE, type Formula, TRUE } from "../../logic/formula.ts";
import { express } from "../express/dialect.ts";
import { type Application, type Settings, settingsFor } from "./application.ts";
import { type Handler, handlersOf, pathsOf, patternOf } from "./controllers.ts";
import { Execution } from "./guards.ts";
import { Injector } from "./injector.ts";
import { identityOf, valuesOf } from "./marks.ts";
import { type Applied, middlewareOf, whenApplied } from "./middleware.ts";
import { type Class, ModuleTree } from "./modules.ts";

/** What a project declares, whether or not an app is seen to use it. */
export interface Declared {
  modules: Class[];
  controllers: Class[];
  /** Some guard reads metadata. */
  hasReaders: boolean;
}

/** One app, with all that stands before each of its handlers. */
class App {
  readonly tree: ModuleTree;
  private readonly settings: Settings;
  private readonly injector: Injector;
  private readonly middleware: Applied[];
  private readonly guards: Value[];
  private readonly interceptors: Value[];
  private readonly hasReaders: boolean;

  constructor(settings: Settings, declared: Declared, setup: Setup, site: CallSite) {
    this.settings = settings;
    this.hasReaders = declared.hasReaders;
    this.tree = new ModuleTree(settings.root ? [settings.root] : declared.modules, site);
    const { lost: gap, modules, providers } = this.tree;
    // Any other module may be behind an import that cannot be followed.
    const others = gap
      ? new ModuleTree(declared.modules, site).providers.filter(({ value }) => !providers.some((own) => own.value === value))
      : [];
    const all = [...others.map(({ value }) => ({ value, when: maybe(gap!, site.frame) })), ...providers];
    this.injector = new Injector(all, site);
    settings.provide = (token) => this.injector.get(token);
    const provided = (token: string): Value[] =>
      all
        .filter(({ value }: Item) => value.kind === "object" && !value.declared && stringIn(member(value, "provide", site.frame)) === token)
        .map(({ value, when }) => choice(when, this.injector.providedBy(value), literal(undefined, value.at)));
    this.guards = [...provided("APP_GUARD"), ...settings.guards];
    this.interceptors = [...provided("APP_INTERCEPTOR"), ...settings.interceptors];
    this.middleware = middlewareOf(modules, this.injector, setup, site);
  }

  endpointsOf(controller: Class, module: Value | undefined, site: CallSite): Endpoint[] {
    return handlersOf(controller, site).flatMap((handler) =>
      pathsOf(handler, module ? this.tree.prefixOf(module) : "", this.settings, site).map(([path, own]) => {
        const { method = "ALL", at, name } = handler;
        const stops = (request: CallSite, url?: string): Stop[] => this.stopsOf(handler, path, own, request, url);
        return { method, path, at, name, group: identityOf(controller), stops };
      }),
    );
  }

  private stopsOf(handler: Handler, path: string, own: string, site: CallSite, url?: string): Stop[] {
    const target = targetOf(handler.method, patternOf(path), url, site);
    const linksIn = (layer: FlatLayer, when: Formula): Link<Carried>[] =>
      (when === FALSE ? [] : layer.handlers).flatMap((fn) => linksOf(fn, linkerOf(express, layer, target, site), site, when));
    const early = flattened(this.settings.middleware).flatMap((layer) => {
      const covers = layer.kind === "use" && !layer.resumes ? coverage(express.patternOf(layer), patternOf(path), url) : "none";
      return linksIn(layer, and(layer.when, covers === "some" ? maybe(layer.at, site.frame) : covers === "all" ? TRUE : FALSE));
    });
    const configured = this.middleware.flatMap((applied) =>
      linksIn(
        { kind: "route", path, base: "", stacks: [], handlers: applied.functions, when: TRUE, at: handler.at },
        whenApplied(applied, handler, own, site),
      ),
    );
    const marks = [...handler.controllerMarks, ...handler.marks];
    const execution = new Execution(handler, this.injector, target, site);
    const links = [
      ...early,
      ...configured,
      ...this.guards.flatMap((guard) => execution.guard(guard)),
      ...marks.flatMap((mark) => (mark.kind === "guard" ? execution.guard(mark.value, mark.demand) : [])),
      ...[...this.interceptors, ...valuesOf("interceptor", marks)].flatMap((interceptor) => execution.interceptor(interceptor)),
      execution.unread(this.hasReaders),
      execution.handling(),
    ];
    return stopsOfChain(links, new Carried(site), site);
  }
}

/** Without the code that starts an app, all modules count as one app. A controller that none has is taken for the first's. */
export function endpointsOf(declared: Declared, setup: Setup, site: CallSite): Endpoint[] {
  const created = [...setup.built].flatMap((made) => (made as Application).settings ?? []);
  // One may be made only to read its config.
  const started = created.some(({ isStarted }) => isStarted) ? created.filter(({ isStarted }) => isStarted) : created;
  const apps = (started.length ? started : [settingsFor(undefined, site)]).map((settings) => new App(settings, declared, setup, site));
  const held = new Set(apps.flatMap(({ tree }) => tree.controllers.map(({ controller }) => identityOf(controller))));
  const faults = setup.faults.slice(0, 1).map(({ at, limit }) => lost(`the code that sets the server up is ${limit}`, at));
  const found = [
    ...apps.flatMap((app) => app.tree.controllers.flatMap(({ controller, module }) => app.endpointsOf(controller, module, site))),
    ...declared.controllers.flatMap((controller) =>
      held.has(identityOf(controller)) ? [] : apps[0]!.endpointsOf(controller, undefined, site),
    ),
  ];
  return merged(found).map((endpoint) => ({ ...endpoint, stops: (request, url) => [...faults, ...endpoint.stops(request, url)] }));
}
