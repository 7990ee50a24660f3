import { LimitError, LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import { mayHold } from "../../logic/decisions.ts";
import { and, anyOf, FALSE, type Formula, hasPermissions, permissionAtoms, TRUE } from "../../logic/formula.ts";
import { returnedBy } from "../../eval/calls.ts";
import type { Frame } from "../../eval/frame.ts";
import type { Flow } from "../flow/flow.ts";
import type { Ways } from "../flow/path.ts";
import { soundsLikeDenial } from "../routes/request/words.ts";
import { refusal } from "../routes/stops.ts";
import { type Admission, ADMITTED, decidedAt, doubtful, inTurn, redirectTo, unless, withAtoms } from "./admission.ts";
import { Content } from "./content.ts";
import { withUnlistedDoubted } from "./exits.ts";
import { openingOf } from "./opening.ts";
import { filesLeadingTo, Rendering, type Wanted } from "./rendering.ts";
import { withState } from "./state.ts";
import { beneath, chainOf, isPage, type PageRoute } from "./tree.ts";
import { type Destination, frameOfVisit, type Visit } from "./visits.ts";

interface Decided extends Admission {
  /** The part of `passes` that holds even for what the view does show. */
  stays?: Formula;
}

/** The code of a route that took too long to read for one page, and so is not read for the next. */
const tooLong = new WeakMap<PageRoute, Set<string>>();

/** What some code of a route decides. It is run once for all pages, unless it looks at which one is being opened. */
function decidedBy(route: PageRoute, topic: string, destination: Destination, flow: Flow, run: (visit: Frame) => Decided): Decided {
  const read = (): Decided & Pick<Visit, "hasLooked"> => {
    const visit: Visit = { route, destination, hasLooked: false };
    const { passes, stops, stays } = flow.apart("ui", () => run(frameOfVisit(visit)));
    // An effect that writes state may look too.
    const resolved = stops.map((stop) => ({ ...stop, when: withState(stop.when, flow, false) }));
    return { passes: withState(passes, flow), stops: resolved, stays, hasLooked: visit.hasLooked };
  };
  const decide = (): ReturnType<typeof read> => {
    const failed = remember(tooLong, route, () => new Set<string>());
    const decided = failed.has(topic) ? undefined : flow.evaluator.optionally(read, LIMITS.permittedSteps);
    if (!decided) failed.add(topic);
    return decided ?? { ...doubtful(`its guard is ${new LimitError("permittedSteps", "steps").message}`, route.at), hasLooked: false };
  };
  const open = { ...ADMITTED, hasLooked: false };
  const own = (): ReturnType<typeof decide> =>
    flow.memos.leastFixpoint(`route ${route.id} ${topic} ${destination.page.id} ${destination.url}`, open, decide);
  const first = flow.memos.leastFixpoint(`route ${route.id} ${topic}`, open, own);
  return first.hasLooked ? own() : first;
}

/** When a route's view shows its content, or with `child`, that route beneath it. */
function rendered(route: PageRoute, child: Pick<PageRoute, "mount"> | undefined, visit: Frame, flow: Flow): Decided {
  const [{ router }, view] = [route, route.view()];
  if (!view) return ADMITTED;
  const mount = child?.mount;
  const wanted: Wanted = {
    is: (value, element) =>
      mount
        ? element === mount || (value.kind === "unknown" && value.call?.node === mount)
        : value.kind !== "choice" && router.isOutlet(value),
    files: filesLeadingTo(router.outletWords, flow.project, router.outletPackages),
  };
  let rendering = new Rendering(flow, router);
  const outlets = child ? rendering.search(view, wanted, visit) : [];
  // A layout whose outlet we do not find shows it with its content.
  if (!outlets.length) rendering = new Rendering(flow, router);
  const shown = outlets.length ? anyOf(outlets.map(({ when }) => when)) : new Content(rendering, route.path).ofView(view, visit);
  // A redirect beside the outlet comes too late to hide it.
  for (const stop of outlets.length ? rendering.stops : [])
    if (stop.ending.kind === "redirect" && mayHold(and(stop.when, shown))) rendering.depart(stop, TRUE);
  const [{ stays }, stops] = [rendering, [...rendering.stops, ...rendering.departures]];
  return { ...withUnlistedDoubted({ passes: and(decidedAt(shown, route.at), stays), stops }, flow), stays };
}

/** Guards run at another time than the code that adds routes or renders them, so data may have changed in between. */
const beforehand = (formula: Formula): Formula =>
  withAtoms(formula, (atom) => (atom.kind === "other" ? { ...atom, key: `beforehand ${atom.key}` } : atom));

function ownGuards(route: PageRoute, destination: Destination, flow: Flow): Admission {
  const decided = decidedBy(route, "guards", destination, flow, (visit) => route.router.admits(route, visit, flow));
  return remember(earlier, decided, () => ({
    passes: beforehand(decided.passes),
    stops: decided.stops.map((stop) => ({ ...stop, when: beforehand(stop.when) })),
  }));
}

const earlier = new WeakMap<Admission, Admission>();

const contentOf = (route: PageRoute, destination: Destination, flow: Flow): Decided =>
  decidedBy(route, "content", destination, flow, (visit) => rendered(route, undefined, visit, flow));

const outletOf = (route: PageRoute, child: Pick<PageRoute, "mount">, destination: Destination, flow: Flow): Admission =>
  decidedBy(route, `outlet ${child.mount?.start}`, destination, flow, (visit) => rendered(route, child, visit, flow));

/** All that comes before a route renders, on the way to a page. */
function approach(route: PageRoute, destination: Destination, flow: Flow): Admission {
  const chain = chainOf(route);
  return inTurn([
    ...(route.router.decidesAtOnce ? chainOf(destination.page) : chain).map((each) => ownGuards(each, destination, flow)),
    ...chain.slice(1).map((child) => outletOf(child.parent!, child, destination, flow)),
  ]);
}

/** When the app has a route at all. */
export const whenDeclared = (route: PageRoute): Formula => and(...chainOf(route).map(({ when, at }) => decidedAt(when, at)));

/** What a page says, where it says one thing. */
function openingOfPage({ view, frame }: PageRoute): string {
  const shown = view();
  const type = shown && "component" in shown ? shown.component : undefined;
  const whole =
    shown && "element" in shown ? shown.element : type?.kind === "function" ? returnedBy(type.frame.anyCall(type.node)) : undefined;
  return whole ? openingOf(whole, frame) : "";
}

/** When a visitor who opens a page gets its content, given that the app has it. With `hasRivals`, other routes have its URL too. */
export function admissionTo(destination: Destination, hasRivals: boolean, flow: Flow): Admission {
  const { page } = destination;
  if (hasRivals && soundsLikeDenial(openingOfPage(page))) return unless([refusal({ kind: "stand-in" }, page.at)]);
  const content = page.redirect ? unless([redirectTo(page.redirect, page.at, page.frame)]) : contentOf(page, destination, flow);
  // A page that sends everyone on is no matter of permissions, unless it stands in for a rival.
  const isMoved = !hasRivals && content.passes === FALSE && content.stops.length > 0;
  return inTurn([page.redirect ? ADMITTED : approach(page, destination, flow), isMoved ? { ...content, passes: TRUE } : content]);
}

export const admissionToData = (destination: Destination, flow: Flow): Admission =>
  decidedBy(destination.page, "data", destination, flow, (visit) => destination.page.router.admitsToData!(destination.page, visit, flow));

/** The ways in which a route's view, or its outlet, comes to be rendered: one for each page that it is a part of. */
export function waysInto(route: PageRoute, part: "view" | "outlet", flow: Flow): Ways {
  const pages = [route, ...beneath(route)].filter((page) => !page.redirect && (!page.children.length || isPage(page)));
  return flow.untilOpen(pages.length ? pages : [route], (page) => {
    const destination = { page };
    const own = part === "view" ? (contentOf(route, destination, flow).stays ?? TRUE) : outletOf(route, {}, destination, flow).passes;
    // The way here has already passed whatever picks the routes. The tree adds only what it knows for sure.
    const declared = whenDeclared(page);
    const isSure = hasPermissions(declared) && permissionAtoms(declared).every(({ kind }) => kind !== "unresolved");
    return [and(isSure ? declared : TRUE, approach(route, destination, flow).passes, own)];
  });
}
