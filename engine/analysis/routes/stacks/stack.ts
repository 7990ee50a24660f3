// An app of Express or Hono is a stack of layers, which a request goes through in the order in which they were added.
import type { Place } from "../../../base/place.ts";
import type { Frame } from "../../../eval/frame.ts";
import { branchesOf, choice, isNothing, literal, type Value } from "../../../eval/value.ts";
import { and, type Formula, TRUE } from "../../../logic/formula.ts";
import { unwrap } from "../../../syntax/ast.ts";
import { nodeAt } from "../../../syntax/ranges.ts";
import { firstLineOf } from "../exported.ts";
import type { Built, Step } from "../setup/steps.ts";
import { casesOf } from "../stops.ts";
import { joined } from "./paths.ts";

export interface Layer {
  /** A `use` is middleware. A `route` may be too, where it only hands the request on. */
  kind: "use" | "route";
  /** As its framework writes it. */
  path: string;
  /** Without it, any method. */
  method?: string;
  handlers: Value[];
  when: Formula;
  at: Place;
  name?: Place;
  /** For a mount: the layers of the router that is mounted. */
  inner?: Stack;
  /** It runs only after an error, and may hand the request on without it. */
  resumes?: boolean;
  /** Layers with the same one are passed over together. */
  route?: object;
}

export interface Stack {
  /** The call that made it. */
  at: Place;
  /** The run of the code that holds that call. */
  home: Frame;
  layers: Layer[];
  /** An app stands on its own. A router is there to be mounted. */
  isApp: boolean;
  /** Middleware for the routes that have a parameter of this name. */
  parameters: [name: string, handler: Value][];
}

export interface Stacked extends Built {
  stack: Stack;
  framework: string;
}

export const stackIn = (value: Value | undefined): Stack | undefined => (value && "stack" in value ? (value as Stacked).stack : undefined);

/** A layer with all mounts above it applied. */
export interface FlatLayer extends Layer {
  /** The path that its router is mounted at. */
  base: string;
  /** Its router, and those around that. */
  stacks: Stack[];
}

export function flattened(stack: Stack, base = "", when = TRUE, above: Stack[] = []): FlatLayer[] {
  if (above.some(({ layers }) => layers === stack.layers)) return [];
  const stacks = [stack, ...above];
  return stack.layers.flatMap((layer): FlatLayer[] => {
    const flat = { ...layer, path: joined(base, layer.path), when: and(when, layer.when), base, stacks };
    if (layer.inner) return flattened(layer.inner, flat.path, flat.when, stacks);
    const names = layer.path.match(/(?<=:)\w+/g) ?? [];
    const before = names.flatMap((name) => stack.parameters.flatMap(([wanted, handler]) => (wanted === name ? handler : [])));
    return [{ ...flat, handlers: [...before, ...layer.handlers] }];
  });
}

/** The functions and routers among a call's arguments, out of any lists. One that may be left out is a choice with nothing. */
export function handlersIn(args: Value[], step: Step): Value[] {
  const optional = (when: Formula, values: Value[]): Value[] => values.map((value) => choice(when, value, literal(undefined, value.at)));
  return args.flatMap((arg): Value[] => {
    if (arg.kind === "list") return arg.items.flatMap(({ value, when }) => optional(when, handlersIn([value], step)));
    if (arg.kind !== "choice" || !branchesOf(arg).some(({ kind }) => kind === "list")) return isNothing(arg) ? [] : [arg];
    return casesOf(arg, step.frame).flatMap(([value, when]) => optional(when, handlersIn([value], step)));
  });
}

/** Where a route is declared: at its method, or at the item of a list that gives its path. */
export function placesOf({ node, frame, item }: Step, path: Value | undefined): Pick<Layer, "at" | "name"> {
  const isListed =
    item &&
    path &&
    item.kind !== "unknown" &&
    item.at.file === path.at.file &&
    item.at.start <= path.at.start &&
    path.at.end <= item.at.end;
  const home = isListed && item.kind !== "literal" ? frame.evaluator.reading.module(item.at.file) : undefined;
  if (home) return { at: firstLineOf(nodeAt(item!.at, home), home), name: path!.at };
  const { module } = frame;
  const callee = unwrap(node.callee);
  const method = callee.type === "MemberExpression" ? callee.property : callee;
  const isChained =
    callee.type === "MemberExpression" && (unwrap(callee.object).type === "CallExpression" || /\n/.test(module.source(callee)));
  return { at: firstLineOf(isChained ? { ...node, start: method.start } : node, module), name: module.place(method) };
}
