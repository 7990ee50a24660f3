import { groupBy, remember } from "../../../base/memo.ts";
import type { Place } from "../../../base/place.ts";
import { branchesOf, choice, literal, type Value } from "../../../eval/value.ts";
import { Decisions, NEVER } from "../../../logic/decisions.ts";
import { and, anyOf, FALSE, type Formula, not, TRUE } from "../../../logic/formula.ts";
import { type Link, type Next, runEntry, stopsOfChain, stopsOfMiddleware } from "../chain.ts";
import { type CallSite, data, modelIn } from "../models.ts";
import { stopsOfResponse, stopsOfRun } from "../request/results.ts";
import { HOLE } from "../patterns.ts";
import { anyStop, casesOf, lost, maybe, onward, type Stop, under } from "../stops.ts";
import { type Endpoint, keyOf } from "../table.ts";
import { Carried } from "./carried.ts";
import { isHarmless, type Linker, linksOf, stopping } from "./middleware.ts";
import { type Coverage, coverage, samplesOf, shown } from "./paths.ts";
import type { FlatLayer } from "./stack.ts";

/** What a request asks for. */
export interface Target {
  method: Value;
  path: Value;
}

/** How one framework reads its layers. */
export interface Dialect {
  harmless: RegExp;
  /** The URLs that a layer takes, in the spelling of `Patterns`. */
  patternOf(layer: Pick<FlatLayer, "kind" | "path" | "base">): string;
  /** `isLast` is set for the handler. */
  link(fn: Value, layer: FlatLayer, target: Target, isLast: boolean): Link<Carried>;
}

/** A parameter is taken for a number or for a word, so that a test of the path has both outcomes where it can tell them apart. */
export function targetOf(method: string | undefined, pattern: string, url: string | undefined, { at, frame }: CallSite): Target {
  const urls =
    url === undefined
      ? samplesOf(pattern)
          .slice(0, 3)
          .flatMap((sample) => ["1", "a-b"].map((text) => sample.replaceAll(HOLE, text)))
      : [url];
  const path = [...new Set(urls)].map((text): Value => literal(text, at)).reduce((others, one) => choice(maybe(at, frame), one, others));
  return { method: method ? literal(method, at) : data("method", at), path: /<.*>|\(\?#/.test(pattern) ? data("path", at) : path };
}

const never = (formula: Formula): boolean => new Decisions().of(formula) === NEVER;

/** When a layer is there, given that the endpoint is. */
function relativeTo(own: Formula, when: Formula): Formula {
  if (own === TRUE || when === TRUE) return when;
  return never(and(own, not(when))) ? TRUE : never(and(own, when)) ? FALSE : when;
}

export const linkerOf = (dialect: Dialect, layer: FlatLayer, target: Target, site: CallSite, isLast = false): Linker<Carried> => ({
  harmless: dialect.harmless,
  link: (fn) => ({
    ...dialect.link(fn, layer, target, isLast),
    join: Carried.joined,
    runs: ({ skipped }) => (skipped && (skipped === layer.route || layer.stacks.includes(skipped as never)) ? FALSE : TRUE),
  }),
  probe: (link) => stopsOfMiddleware(link, new Carried(site), site),
});

/** Whether a function only hands requests on or turns them away, and never serves one. */
function onlyHandsOn({ fn, args }: Link<Carried>, site: CallSite): boolean {
  const next: Next<Carried> = (_, { at }) => ({ value: literal(undefined, at), sent: () => [{ ...onward(at), isLater: true }] });
  const result = runEntry(fn, args(new Carried(site), next, site), site);
  const stops = stopsOfRun(result, stopsOfResponse, site);
  const marks = stops.filter(({ kind }) => kind === "onward");
  const answers = casesOf(result.value, site.frame).flatMap(([value, when]) => (modelIn(value)?.reply ? when : []));
  const refuses = anyStop(stops.filter(({ kind }) => kind === "refusal" || kind === "failure"));
  return marks.length > 0 && marks.every(({ isLater }) => isLater) && never(and(anyOf(answers), not(refuses)));
}

/** The endpoints of one app, from its layers in order. */
export class Layers {
  private readonly layers: FlatLayer[];
  private readonly dialect: Dialect;
  private readonly middleware = new Map<FlatLayer, boolean>();

  constructor(layers: FlatLayer[], dialect: Dialect) {
    this.layers = layers.filter(({ handlers }) => handlers.some((handler) => !isHarmless(handler, dialect.harmless)));
    this.dialect = dialect;
  }

  /** `doubts` stand before all of them. */
  endpoints(site: CallSite, doubts: Stop[]): Endpoint[] {
    const routes = this.layers.filter(({ kind }) => kind === "route");
    const namesakes = groupBy(routes, ({ path, method }) => `${method} ${path}`);
    const mayBeMiddleware = (layer: FlatLayer): boolean =>
      !layer.method || /\*|\(\?#/.test(layer.path) || namesakes.get(`${layer.method} ${layer.path}`)!.at(-1) !== layer;
    // What is listed is for the reading of `access` to say.
    const isListed = (layer: FlatLayer): boolean =>
      site.visit.question !== "access" || !mayBeMiddleware(layer) || !this.isMiddleware(layer, site);
    return routes.filter(isListed).map((layer) => {
      const { method = "ALL", path, at, name, stacks } = layer;
      const stops = (request: CallSite, url?: string): Stop[] => [...doubts, ...this.stopsOf(layer, request, url)];
      return { method, path: shown(path), at, name, group: `${stacks[0]!.at.file} ${stacks[0]!.at.start}`, stops };
    });
  }

  /** The way to each layer's last function. */
  ways(doubts: Stop[]): Endpoint[] {
    return this.layers.map((layer) => ({
      path: shown(layer.path),
      at: layer.at,
      leadsTo: layer.handlers.at(-1)!.at,
      stops: (request) => [
        ...doubts,
        ...this.stopsOf(
          layer,
          request,
          undefined,
          stopping(layer.at, () => []),
        ),
      ],
    }));
  }

  private isMiddleware(layer: FlatLayer, site: CallSite): boolean {
    return remember(this.middleware, layer, () => {
      const target = { method: data("method", layer.at), path: data("path", layer.at) };
      const last = linksOf(layer.handlers.at(-1)!, linkerOf(this.dialect, layer, target, site), site);
      // A configured check hands on, unless it is given the handler.
      const isGate = (link: Link<Carried>): boolean => !!link.continuesByReturning && !branchesOf(layer.handlers.at(-1)!).some(isUnread);
      return last.every((link) => isGate(link) || onlyHandsOn(link, site));
    });
  }

  /** When a request for an endpoint goes through an earlier layer. */
  private whenThrough(layer: FlatLayer, own: FlatLayer, site: CallSite, url?: string): Formula {
    if (layer.method && own.method && layer.method !== own.method) return FALSE;
    const paths: Coverage = coverage(this.dialect.patternOf(layer), this.dialect.patternOf(own), url);
    const when = paths === "none" ? FALSE : relativeTo(own.when, layer.when);
    if (when === FALSE || (paths === "all" && (!layer.method || own.method))) return when;
    const isFixed = !/[<(]|:\w+\{/.test(layer.path + own.path);
    // A word that another route or router has taken is no value of a parameter.
    if (paths === "some" && isFixed && (layer.kind === "route" ? !layer.path.includes("*") : this.isTaken(layer, own))) return FALSE;
    return layer.kind === "route" && !this.isMiddleware(layer, site) ? FALSE : and(when, maybe(layer.at, site.frame));
  }

  private isTaken(layer: FlatLayer, own: FlatLayer): boolean {
    const covers = (other: FlatLayer): boolean => coverage(this.dialect.patternOf(layer), this.dialect.patternOf(other)) === "all";
    const isOptional = samplesOf(this.dialect.patternOf(own)).some((url) => coverage(this.dialect.patternOf(layer), "", url) === "all");
    return !isOptional && this.layers.some((other) => other.kind === "route" && covers(other));
  }

  /** `end` stands in for the layer's own last function. */
  private stopsOf(own: FlatLayer, site: CallSite, url?: string, end?: Link<Carried>): Stop[] {
    const { dialect, layers } = this;
    const target = targetOf(own.method, dialect.patternOf(own), url, site);
    const linksIn = (layer: FlatLayer, when: Formula): Link<Carried>[] =>
      (when === FALSE ? [] : layer.handlers).flatMap((handler, index, { length }) =>
        linksOf(handler, linkerOf(dialect, layer, target, site, layer === own && index === length - 1), site, when),
      );
    const met = layers
      .slice(0, layers.indexOf(own))
      .map((layer) => ({ layer, when: this.whenThrough(layer, own, site, url) }))
      .filter(({ when }) => when !== FALSE);
    const resumption = met.findLastIndex(({ layer }) => layer.resumes);
    const before = met.flatMap(({ layer, when }, index) =>
      layer.resumes ? [] : linksIn(layer, index < resumption ? and(when, maybe(layer.at, site.frame)) : when),
    );
    const passedOver: Link<Carried> = {
      ...stopping(own.at, () => [{ kind: "failure", when: TRUE, at: own.at, ending: { kind: "own answer" } }]),
      runs: ({ skipped }) => (skipped && (skipped === own.route || own.stacks.includes(skipped as never)) ? TRUE : FALSE),
    };
    const links = end ? [...linksIn({ ...own, handlers: own.handlers.slice(0, -1) }, TRUE), end] : linksIn(own, TRUE);
    return stopsOfChain([...before, ...links.slice(0, -1), passedOver, ...links.slice(-1)], new Carried(site), site);
  }
}

const isUnread = (value: Value): boolean => value.kind === "unknown" && !("asked" in value);

export const unmounted = (at: Place): Stop[] => [lost("where its router is mounted cannot be followed", at)];

/** One handler may be served at one path in several ways, as by two apps. A request takes any of them. */
export function merged(endpoints: Endpoint[]): Endpoint[] {
  const groups = groupBy(endpoints, keyOf);
  return [...groups.values()].map((group) =>
    group.reduce((others, one) => ({
      ...others,
      stops(site, url) {
        const which = maybe(one.at, site.frame);
        return [...under(which, one.stops(site, url)), ...under(not(which), others.stops(site, url))];
      },
    })),
  );
}
