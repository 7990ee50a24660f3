import { attempt } from "../../base/limits.ts";
import { argumentsOf, enter, returnedBy } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import { outcomeOf, whenThrows } from "../../eval/control.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator, type Semantics } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { childrenIn, merged, valueOfObject } from "../../eval/objects.ts";
import { awaited } from "../../eval/promises.ts";
import { booleanOf, branchesOf, foldChoices, list, literal, objectOf, type Value } from "../../eval/value.ts";
import { anyOf, constant, type Formula, ifElse } from "../../logic/formula.ts";
import { isJsx, type Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { type Code, semanticsFor, type World } from "./open-viewer.ts";

/* Runs a function in the evaluator with the tokens of our choice, for a viewer whose role and grants are left open. */

export interface Run {
  /** For a component: whether it shows its children. */
  result: Value;
  throws: Formula;
  /** For a function that gives a function, as a middleware's maker does: the conditions of that one's exits. */
  later: Formula[];
  frame: Frame;
}

export const MAX_ASKED = 4;
const MAX_FILES = 4;
const STEPS = 30_000;

/** When some UI holds the value that stands for a gate's children. */
function shows(value: Value, content: Value): Formula {
  return foldChoices(
    value,
    (part) => {
      const { node, frame } = (part.kind === "element" && part.site) || {};
      return node && isJsx(node)
        ? anyOf(childrenIn(node).map((child) => shows(evaluate(child, frame!), content)))
        : constant(part === content);
    },
    ifElse,
  );
}

/** A call or a tag, whose strings are to be replaced. */
export interface ProbedSite {
  module: Module;
  site: Node;
  /** The expression that holds its strings, and that of their resource. */
  given: Node;
  resource?: Node;
  /** How it takes them: in a list, as `{ resource: [actions] }`, or one in each argument. */
  form?: "list" | "pairs" | "arguments";
  isResultUsed: boolean;
  /** The function, where the callee does not lead to it. */
  definition(): Code | undefined;
  /** Whether an import is worth following, however many have been. */
  isNear(name: string): boolean;
}

/** Asks one function about one list of names after another. */
export class Probe {
  readonly world: World;
  readonly probed: ProbedSite;
  /** Where its code has read a role. */
  readonly reads: Code[] = [];
  private readonly followed = new Set<string>();
  private readonly reading: Reading;

  constructor(probed: ProbedSite, world: World, reading: Reading) {
    this.probed = probed;
    this.world = world;
    this.reading = reading;
  }

  /** Undefined when its code cannot be read. */
  run(asked: string[]): Run | undefined {
    const evaluator = new Evaluator(this.reading, [], { ...semanticsFor(this.world, this.reads), follows: this.follows });
    return attempt(() => evaluator.optionally(() => this.call(asked, evaluator), STEPS));
  }

  /** A server's function imports half of the app, and the little that is about permissions is near. */
  private readonly follows: Semantics["follows"] = ({ name, import: wanted }, { file }) => {
    const target = this.reading.resolve(wanted!.specifier, file);
    const isNear = this.followed.size < MAX_FILES || this.probed.isNear(name);
    return !target || this.followed.has(target) || (isNear && !!this.followed.add(target));
  };

  private call(asked: string[], evaluator: Evaluator): Run | undefined {
    const { module, site, given, resource, form, definition } = this.probed;
    if (site.type !== "CallExpression" && site.type !== "JSXElement") return undefined;
    const [frame, at] = [evaluator.top(module).around(site), module.place(site)];
    const halves = asked.map((name) => (resource || form === "pairs" ? name.split(":") : [name]));
    const values = halves.map((half) =>
      literal(this.world.roles.find(({ name }) => this.world.asks === "role" && name === half[0])?.value ?? half.at(-1), at),
    );
    const statement = (): Value =>
      objectOf(
        halves.map(([key], index) => ({ key: key!, at, value: () => list([values[index]!], at) })),
        at,
      );
    frame.values.set(given, form === "pairs" ? statement() : form || asked.length > 1 ? list(values, at) : values[0]!);
    if (resource) frame.values.set(resource, literal(halves.at(-1)![0], at));

    const callee = evaluate(site.type === "JSXElement" ? site.openingElement.name : site.callee, frame);
    const isFunction = (value: Value): boolean => value.kind === "function";
    const named = branchesOf(callee).some(isFunction) ? undefined : definition();
    const fn = branchesOf(named ? evaluate(named.node, evaluator.top(named.module).around(named.node)) : callee).find(isFunction);
    const content: Value = { kind: "element", at };
    const args =
      site.type === "JSXElement"
        ? [merged(valueOfObject(site, frame), objectOf([{ key: "children", at, value: () => content }], at), frame)]
        : form === "arguments"
          ? values
          : argumentsOf(site, frame);
    const inner = fn?.kind === "function" && enter(fn, args, frame);
    if (!inner) return undefined;
    const result = awaited(returnedBy(inner));
    const made = result.kind === "function" ? result.frame.anyCall(result.node) : undefined;
    const later = made ? [...outcomeOf(made.fn!.body, made).exits.map(({ when }) => when), truthy(returnedBy(made), made)] : [];
    return {
      result: site.type === "JSXElement" ? booleanOf(shows(result, content), at) : result,
      throws: whenThrows(inner),
      later,
      frame: inner,
    };
  }
}
