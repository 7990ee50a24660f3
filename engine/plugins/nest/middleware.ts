// What a module's `configure` puts before routes.
import { callable, type CallSite, model, type Model } from "../../analysis/routes/models.ts";
import type { Setup } from "../../analysis/routes/setup/setup.ts";
import { built, registrar } from "../../analysis/routes/setup/steps.ts";
import { type Coverage, coverage } from "../../analysis/routes/stacks/paths.ts";
import { handlersIn } from "../../analysis/routes/stacks/stack.ts";
import { maybe } from "../../analysis/routes/stops.ts";
import { classMember } from "../../eval/classes.ts";
import { member } from "../../eval/objects.ts";
import { mapChoices, type Value } from "../../eval/value.ts";
import { and, anyOf, constant, FALSE, type Formula, not } from "../../logic/formula.ts";
import { type Handler, patternOf, routesIn } from "./controllers.ts";
import type { Injector } from "./injector.ts";
import { identityOf } from "./marks.ts";
import { type Class, isClassValue } from "./modules.ts";

export interface Applied {
  functions: Value[];
  routes: Value[];
  excluded: Value[];
  when: Formula;
}

export function middlewareOf(modules: Class[], injector: Injector, setup: Setup, site: CallSite): Applied[] {
  const { at, frame } = site;
  const applied: Applied[] = [];
  const functionOf = (value: Value): Value =>
    mapChoices(value, (one) => (isClassValue(one) ? member(injector.get(one), "use", frame) : one));
  const choosing = (given: Value[], excluded: Value[]): Model =>
    model(at, {
      exclude: callable(at, (more) => choosing(given, [...excluded, ...more])),
      forRoutes: registrar(
        at,
        () => consumer,
        (step) =>
          applied.push({
            functions: handlersIn(given, step).map(functionOf),
            routes: handlersIn(step.args, step),
            excluded,
            when: step.when,
          }),
      ),
    });
  const consumer: Model = built(model(at, { apply: callable(at, (given) => choosing(given, [])) }), site);
  for (const module of modules.filter(({ declared }) => classMember(declared.node, "configure"))) {
    const configure = member(injector.get(module), "configure", frame);
    if (configure.kind === "function") setup.call(configure, [consumer]);
  }
  return applied;
}

/** When a request for a handler goes through some middleware. `path` is without the global prefix. */
export function whenApplied({ routes, excluded, when }: Applied, handler: Handler, path: string, site: CallSite): Formula {
  const formulaOf = (covers: Coverage): Formula => (covers === "some" ? maybe(handler.at, site.frame) : constant(covers === "all"));
  const takes = (given: Value, isExclusion: boolean): Formula => {
    if (isClassValue(given)) return constant(identityOf(given) === identityOf(handler.controller));
    const taken = routesIn(given, site).map(({ path: written, method }) => {
      if (method && handler.method && method !== handler.method) return FALSE;
      // Only a bare path stands for all that lies beneath it.
      const covers = coverage(
        patternOf(written.replace(/^\/(\*\w*|\(\.\*\))$/, "/*"), isExclusion || given.kind === "object" ? "route" : "use"),
        patternOf(path),
      );
      return formulaOf(covers === "all" && method && !handler.method ? "some" : covers);
    });
    return anyOf(taken);
  };
  return and(when, anyOf(routes.map((route) => takes(route, false))), not(anyOf(excluded.map((route) => takes(route, true)))));
}
