import { type Link, runEntry } from "../../analysis/routes/chain.ts";
import { callable, type CallSite, data, model, type Model } from "../../analysis/routes/models.ts";
import { isCallable, run } from "../../analysis/routes/request/calls.ts";
import { type Judge, stopsOfData, stopsOfRun } from "../../analysis/routes/request/results.ts";
import { leadsTo } from "../../analysis/routes/request/services.ts";
import { askedBy } from "../../analysis/routes/request/visit.ts";
import { packageOf } from "../../analysis/routes/setup/origins.ts";
import type { Carried } from "../../analysis/routes/stacks/carried.ts";
import { type Demand, passesOf } from "../../analysis/routes/stacks/demands.ts";
import type { Target } from "../../analysis/routes/stacks/endpoints.ts";
import { demandOf, forbidding, madeByCheck, stopping, turnOnChecks, UNFOLLOWED_CHECK } from "../../analysis/routes/stacks/middleware.ts";
import { anyStop, casesOf, lost, type Stop, under, unread } from "../../analysis/routes/stops.ts";
import { doubtOfMade } from "../../analysis/routes/permits/packages.ts";
import { basesOf } from "../../eval/classes.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { member } from "../../eval/objects.ts";
import { branchesOf, list, literal, stringIn, type Value } from "../../eval/value.ts";
import { allOf, FALSE, not } from "../../logic/formula.ts";
import { requestFor, responseFor } from "../express/request.ts";
import type { Handler } from "./controllers.ts";
import type { Injector } from "./injector.ts";
import type { Mark, Metadata } from "./marks.ts";
import { isClassValue } from "./modules.ts";
import { type Reads, targetOf } from "./reflector.ts";

const HARMLESS = /^(@nestjs\/(common|throttler|cache-manager|platform-\w+)|@sentry\/.*|nestjs-(pino|cls|zod))$/;

const stopsOfVerdict: Judge = (value, { frame }) => forbidding(truthy(value, frame), value.at);

/** The package's class that a class of the app's extends. */
function packageBaseOf(value: Value): Value {
  const top = isClassValue(value) ? [value.declared, ...basesOf(value.declared.node, value.declared.frame)].at(-1)! : undefined;
  return top?.node.superClass ? evaluate(top.node.superClass, top.frame) : value;
}

/** The links of one request for a handler, from its guards on. */
export class Execution {
  private readonly handler: Handler;
  private readonly injector: Injector;
  private readonly target: Target;
  private readonly site: CallSite;
  private readonly seen = new Set<Metadata>();
  /** Where guards have taken the request, and so may have left something on it. */
  private readonly takings: CallSite[] = [];
  private hasUnreadGuard = false;

  constructor(handler: Handler, injector: Injector, target: Target, site: CallSite) {
    this.handler = handler;
    this.injector = injector;
    this.target = target;
    this.site = site;
  }

  /** `demand` is that of the configured check which has made the guard. */
  guard(value: Value, demand = demandOf(value, this.site)): Link<Carried>[] {
    return this.enhancer(value, "canActivate", demand, (fn, guard) => {
      const reads: Reads = { seen: this.seen, given: new Set() };
      const judged = (context: Value, site: CallSite): Stop[] => {
        const all = stopsOfRun(runEntry(fn, [context], site), stopsOfVerdict, site);
        return this.withDemands(
          all.filter(({ kind }) => kind !== "early" && kind !== "onward"),
          [...(demand.passes ? [demand] : []), ...[...reads.given].flatMap((mark) => mark.demand ?? [])],
          !!demand.passes,
        );
      };
      return {
        fn: callable(fn.at, ([context], site) => ({ value: literal(undefined, fn.at), thrown: () => judged(context!, site) })),
        continuesByReturning: true,
        args: (state) => [this.contextFor(state, reads, guard)],
      };
    });
  }

  /** Most only change the answer, and are not worth reading. */
  interceptor(value: Value): Link<Carried>[] {
    return this.enhancer(value, "intercept", demandOf(value, this.site), (fn, own) => {
      const { visit } = this.site;
      const effect = visit.question === "access" ? "refuses" : "knowsVisitor";
      if (fn.kind === "function" && !leadsTo(fn, effect, ({ node, frame }) => visit.mayHave(effect, node, frame.module))) return [];
      const handling = (go: (site: CallSite) => ReturnType<typeof run>): Model =>
        model(fn.at, { handle: callable(fn.at, (_, site) => go(site)) });
      return { fn, args: (state, next) => [this.contextFor(state, undefined, own), handling((site) => next(state, site))] };
    });
  }

  /** For what decorators ask that no guard has looked at. `hasReaders` says that some guard of the app's reads metadata. */
  unread(hasReaders: boolean): Link<Carried> {
    const { visit } = this.site;
    const asks = (value: Value): boolean =>
      branchesOf(value).some((one) =>
        one.kind === "list" ? one.items.some((item) => asks(item.value)) : visit.checks.isTokenOrRole(stringIn(one)),
      );
    const stopsOf = (mark: Mark): Stop[] => {
      if (mark.kind !== "metadata" || this.seen.has(mark)) return mark.kind === "stops" ? mark.stops : [];
      const { at, passes } = mark.demand ?? { at: mark.value.at };
      if (passes && (this.hasUnreadGuard || !hasReaders)) return forbidding(passes, at);
      if (passes) return under(not(passes), [lost("no guard on its way is seen to read this decorator", at)]);
      return this.hasUnreadGuard && asks(mark.value) ? [lost("a guard that cannot be read may ask for this", at)] : [];
    };
    return stopping(this.handler.at, () => [...this.handler.controllerMarks, ...this.handler.marks].flatMap(stopsOf));
  }

  handling(): Link<Carried> {
    const { controller, key, parameters, at } = this.handler;
    const { frame } = this.site;
    const method = member(this.injector.get(controller), key, frame);
    const argumentFor = (marks: Mark[], index: number, state: Carried, thrown: Stop[]): Value => {
      const mark = marks.find(({ kind }) => /^(request|response|parameter)$/.test(kind));
      if (mark?.kind !== "parameter") return mark ? this.exchange(state)[mark.kind === "request" ? 0 : 1]! : data(`parameter ${index}`, at);
      const made = run(mark.value, [mark.given, this.contextFor(state)], this.site);
      thrown.push(...(made.thrown?.() ?? []));
      return made.value;
    };
    const thrown: Stop[] = [];
    const fn = callable(at, (args, site) => {
      const result = runEntry(method, args, site);
      return { value: result.value, sent: result.sent, thrown: () => [...thrown.splice(0), ...(result.thrown?.() ?? [])] };
    });
    return { fn, judge: stopsOfData, args: (state) => parameters.map((marks, index) => argumentFor(marks, index, state, thrown)) };
  }

  private enhancer(
    given: Value,
    method: string,
    { passes, at }: Demand,
    link: (fn: Value, instance: Value) => Link<Carried> | [],
  ): Link<Carried>[] {
    const { site } = this;
    const trusted = passes && [stopping<Carried>(at, () => forbidding(passes, at))];
    if (trusted && method !== "canActivate") return trusted;
    const value = askedBy(given) ? (madeByCheck(given, site) ?? data("check", given.at)) : given;
    return casesOf(value, site.frame).flatMap(([one, when]) => {
      if (one.kind === "literal") return (trusted ?? []).map((each) => ({ ...each, runs: () => when }));
      const instance = isClassValue(one)
        ? this.injector.get(one)
        : one.kind === "object" && one.isModel
          ? member(one, "prototype", site.frame)
          : one;
      const fn = member(instance, method, site.frame);
      const links = isCallable(fn) ? [link(fn, instance)].flat() : (trusted ?? this.unreadEnhancer(packageBaseOf(one), method));
      return links.map((each) => ({ ...each, runs: () => when }));
    });
  }

  private unreadEnhancer(value: Value, method: string): Link<Carried>[] {
    const { at } = value;
    const specifier = packageOf(value);
    if (specifier === undefined) return [stopping(at, () => [lost("a guard or an interceptor on its way cannot be followed", at)])];
    if (HARMLESS.test(specifier) || method !== "canActivate") return [];
    this.hasUnreadGuard = true;
    return [stopping(at, (site) => [unread(`a guard of \`${specifier || "a package"}\` cannot be read`, at), ...doubtOfMade(value, site)])];
  }

  /** The config says what a guard does with the tokens that it has read, and its code who else gets through. */
  private withDemands(stops: Stop[], demands: Demand[], isMadeByCheck: boolean): Stop[] {
    if (!demands.length || (anyStop(stops) === FALSE && !isMadeByCheck)) return stops;
    const [{ at }] = demands as [Demand];
    if (demands.some(({ passes }) => !passes)) return turnOnChecks(stops) ? stops : [...stops, lost(UNFOLLOWED_CHECK, at)];
    const whole = { at, passes: allOf(demands.map(({ passes }) => passes!)), asked: demands.flatMap(({ asked }) => asked) };
    return forbidding(passesOf(whole, stops, this.site.frame), at);
  }

  private exchange(before: Carried): Value[] {
    const state = this.takings.reduce((earlier, taking) => earlier.after(taking, Infinity), before);
    return [requestFor(state, this.target, "", this.site), responseFor(state, this.site)];
  }

  private contextFor(state: Carried, reads: Reads = { seen: this.seen, given: new Set() }, guard?: Value): Model {
    const { at, key, marks, controller, controllerMarks } = this.handler;
    const [request, response] = this.exchange(state) as [Value, Value];
    const giving = (value: Value): Model => callable(at, (_, site) => (value === request && this.takings.push(site), value));
    const members = {
      getHandler: giving(targetOf(key, marks, reads, at)),
      getClass: giving(targetOf(controller.declared.node.id?.name ?? "", controllerMarks, reads, at)),
      getType: giving(literal("http", at)),
      getArgs: giving(list([request, response], at)),
      getArgByIndex: callable(at, ([index], site) =>
        member(list([request, response], at), index?.kind === "literal" ? String(index.value) : "?", site.frame),
      ),
      switchToHttp: giving(model(at, { getRequest: giving(request), getResponse: giving(response) })),
    };
    return model(at, guard ? { ...members, guard } : members);
  }
}
