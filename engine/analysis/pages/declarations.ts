import { groupBy, isNew } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { and, anyOf, FALSE, type Formula, hasPermissions, not, TRUE, unresolved } from "../../logic/formula.ts";
import type { CellRead } from "../../eval/cells.ts";
import type { Frame } from "../../eval/frame.ts";
import type { Node } from "../../syntax/ast.ts";
import { partsOf as inputsOf, permissionsIn } from "../../eval/inputs.ts";
import { member } from "../../eval/objects.ts";
import { branchesOf, type Entry, isNothing, type Plain, type Unknown, type Value } from "../../eval/value.ts";
import type { Flow } from "../flow/flow.ts";
import { namesPermission } from "../flow/packages.ts";
import { heldBy } from "../flow/writers.ts";
import { propsOf } from "../markup/tags.ts";
import { joinPaths } from "../routes/patterns.ts";
import { readAnyway } from "./exits.ts";
import { partsOf, siteOf } from "./rendering.ts";
import type { PageRoute } from "./tree.ts";

/** An object or tag that declares a route. An unknown value stands for routes that we cannot list. */
export interface Declared {
  value: Plain;
  when: Formula;
}

/** Routes are looked for this many steps back from what unread code made of them. */
const MAX_STEPS_BACK = 4;

/** Routes nest this deep. Only a list that holds itself goes further. */
export const MAX_LEVELS = 24;

/** The value of an option, where it is set. */
export function optionOf(options: Value, key: string, frame: Frame): Value | undefined {
  const value = member(options, key, frame);
  return branchesOf(value).every(isNothing) ? undefined : value;
}

const looksLikeRoute = (value: Plain, frame: Frame): boolean =>
  value.kind === "element" ||
  (value.kind === "object" && ["path", "index", "children"].some((key) => value.get(key) && optionOf(value, key, frame)));

/** Whether a route, its data or a route beneath it holds a token or a role's name. */
export function asksPermission(value: Value, flow: Flow, depth = 6): boolean {
  const isData = ({ key }: Entry): boolean => !/^(path|name|title|id|element|[cC]omponent)$/.test(key);
  const parts =
    value.kind === "object"
      ? value
          .entries()
          .filter(isData)
          .map((entry) => entry.value())
      : value.kind === "list"
        ? value.items.map((item) => item.value)
        : [];
  return namesPermission(value, flow) || (depth > 0 && parts.some((part) => asksPermission(part, flow, depth - 1)));
}

const DROPS = "we cannot see which routes this keeps";

/** Whether permissions have a say in which routes a value holds. What the routes themselves ask does not count. */
function isChosenByChecks(whole: Value, frame: Frame): boolean {
  const values = new Set([whole]);
  const entered = new Set<Node>();
  for (const value of values) {
    frame.evaluator.step();
    if ((value.kind !== "choice" && looksLikeRoute(value, frame)) || (value.kind === "function" && !isNew(entered, value.node))) continue;
    const [conditions, inputs] = inputsOf(value, frame);
    if (conditions.some(hasPermissions)) return true;
    for (const input of inputs) values.add(input);
  }
  return false;
}

/** The routes that state may hold. One that only some of its values have is there for those who come to write such a value. */
function routesInState(read: CellRead, at: Place, frame: Frame, flow: Flow, steps: number): Declared[] {
  const held = flow.apart("values", () => heldBy(read, flow));
  const lists = held.map((value) => routesIn(read.replay?.(value) ?? value, frame, flow, steps)).filter((routes) => routes.length);
  const isAsked = held.some((value) => value.kind !== "list" && isChosenByChecks(value, frame));
  const keyOf = ({ value }: Declared): string => {
    const site = siteOf(value);
    const path = member(site ? propsOf(site.node, site.frame) : value, "path", frame);
    return `${value.at.file} ${value.at.start} ${path.at.file} ${path.at.start}`;
  };
  return [...groupBy(lists.flat(), keyOf).values()].map((same) => {
    const [first] = same as [Declared];
    const isSure =
      lists.length === 1 ? !isAsked : !same.some(({ when }) => hasPermissions(when)) && (!isAsked || lists[0]!.includes(first));
    return isSure ? first : { value: first.value, when: and(anyOf(same.map(({ when }) => when)), unresolved(DROPS, at)) };
  });
}

const routesIn = (value: Value, frame: Frame, flow: Flow, steps: number): Declared[] =>
  value.kind === "function" ? [] : declaredIn(value, frame, flow, steps - 1).filter((each) => looksLikeRoute(each.value, frame));

/** Unread code most likely hands on the routes that it is given. If it may know of permissions, it may drop any. */
function recoveredFrom(whole: Unknown, frame: Frame, flow: Flow, steps: number): Declared[] {
  const { read } = whole;
  if (read && !read.cell.parametersOf && !read.cell.isChannel) return routesInState(read, whole.at, frame, flow, steps);
  const parts = (whole.inputs?.() ?? []).map((input) => ({ input, routes: routesIn(input, frame, flow, steps) }));
  if (!parts.some(({ routes }) => routes.length)) return [];
  const isWorkedOut = !!whole.call || whole.key.includes("(");
  const isAsked = parts.some(({ input, routes }) => !routes.length && permissionsIn(input, frame).length > 0);
  const mayDrop = (route: Plain): boolean => isAsked || (isWorkedOut && asksPermission(route, flow));
  const doubt = unresolved(DROPS, whole.at);
  return parts.flatMap(({ routes }) => routes.map(({ value, when }) => ({ value, when: mayDrop(value) ? and(when, doubt) : when })));
}

/** The routes in a value, which may be a list, a fragment or a choice of them. */
export function declaredIn(given: Value, frame: Frame, flow: Flow, steps = MAX_STEPS_BACK): Declared[] {
  const within = (part: Value, when: Formula): Declared[] =>
    when === FALSE ? [] : declaredIn(part, frame, flow, steps).map((each) => ({ ...each, when: and(when, each.when) }));
  const value = readAnyway(given, frame);
  frame.evaluator.step();
  if (value.kind === "choice") return [...within(value.then, value.when), ...within(value.otherwise, not(value.when))];
  if (value.kind === "list") return value.items.flatMap((item) => within(item.value, item.when));
  if (value.kind === "unknown") return [...(steps ? recoveredFrom(value, frame, flow, steps) : []), { value, when: TRUE }];
  if (value.kind === "element" && value.site?.node.type !== "JSXElement") return partsOf(value) ? within(partsOf(value)!, TRUE) : [];
  return value.kind === "object" || value.kind === "element" ? [{ value, when: TRUE }] : [];
}

export const isListed = (routes: Value, frame: Frame, flow: Flow): boolean =>
  declaredIn(routes, frame, flow).every(({ value }) => value.kind !== "unknown");

/** A path beneath a route. One that starts with a slash stands alone. */
export function pathBeneath(parent: PageRoute | undefined, own: string): string | undefined {
  if (own.startsWith("/") || !parent) return joinPaths(own);
  return parent.path === undefined ? undefined : joinPaths(parent.path, own);
}
