import { and, FALSE, type Formula, not, TRUE, unresolved } from "../../logic/formula.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { member } from "../../eval/objects.ts";
import { branchesOf, type Entry, isNothing, type Plain, type Unknown, type Value } from "../../eval/value.ts";
import type { Flow } from "../flow/flow.ts";
import { namesPermission } from "../flow/packages.ts";
import { heldBy } from "../flow/writers.ts";
import { joinPaths } from "../routes/patterns.ts";
import { readAnyway } from "./exits.ts";
import { partsOf } from "./rendering.ts";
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

/** Unread code most likely hands on the routes that it is given. If it may know of permissions, it may drop any. */
function recoveredFrom(whole: Unknown, frame: Frame, flow: Flow, steps: number): Declared[] {
  const { read } = whole;
  const held = read && !read.cell.parametersOf && !read.cell.isChannel ? flow.apart("values", () => heldBy(read, flow)) : [];
  const parts = [...held, ...(whole.inputs?.() ?? [])].map((input) => ({
    input,
    routes: input.kind === "function" ? [] : declaredIn(input, frame, flow, steps - 1).filter(({ value }) => looksLikeRoute(value, frame)),
  }));
  if (!parts.some(({ routes }) => routes.length)) return [];
  const isWorkedOut = !!whole.call || !!read || whole.key.includes("(");
  const isAsked = parts.some(({ input, routes }) => !routes.length && permissionsIn(input, frame).length > 0);
  const doubt = unresolved("we cannot see which routes this keeps", whole.at);
  const mayDrop = (route: Plain): boolean => isAsked || (isWorkedOut && asksPermission(route, flow));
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
