import { and, anyOf, FALSE, type Formula, ifElse, not, TRUE } from "../logic/formula.ts";
import { append, isNew } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import { type Node, unspread } from "../syntax/ast.ts";
import { conditionOf } from "./conditions.ts";
import { evaluate } from "./evaluate.ts";
import { unknownAt } from "./evaluator.ts";
import type { Frame } from "./frame.ts";
import { branchesOf, choice, type Item, type List, literal, mapChoices, type Plain, type Unknown, type Value } from "./value.ts";

/** A list whose items are evaluated when they are read. */
export function lazyList(nodes: Node[], at: Place, frame: Frame): List {
  const itemOf = (node: Node): Item => ({
    when: TRUE,
    get value() {
      return evaluate(node, frame);
    },
  });
  return { kind: "list", items: nodes.map(itemOf), at };
}

/** When a value is each of its branches. A branch that many paths lead to stands once, since those may double with each condition. */
function whenEachBranch(root: Value, frame: Frame): Map<Plain, Formula> {
  const [innerFirst, seen]: [Value[], Set<Value>] = [[], new Set()];
  const list = (value: Value): void => {
    if (!isNew(seen, value)) return;
    if (value.kind === "choice") [value.otherwise, value.then].forEach(list);
    innerFirst.push(value);
  };
  list(root);
  frame.evaluator.step(innerFirst.length);
  const [ways, branches] = [new Map([[root, [TRUE]]]), new Map<Plain, Formula>()];
  for (const value of innerFirst.reverse()) {
    const when = anyOf(ways.get(value)!);
    if (value.kind !== "choice") branches.set(value, when);
    else {
      append(ways, value.then, and(when, value.when));
      append(ways, value.otherwise, and(when, not(value.when)));
    }
  }
  return branches;
}

const itemsIn = (value: Plain): Item[] | undefined =>
  value.kind === "list" ? value.items : value.kind === "literal" && !value.value ? [] : undefined;

/** The items that a value is known to hold, or undefined when it is not surely a list. */
export function knownItems(value: Value, frame: Frame): Item[] | undefined {
  if (value.kind !== "choice") return itemsIn(value);
  const branches = [...whenEachBranch(value, frame)];
  if (!branches.every(([branch]) => itemsIn(branch))) return undefined;
  return branches.flatMap(([branch, when]) => {
    frame.evaluator.step(itemsIn(branch)!.length);
    return itemsIn(branch)!.map((item) => ({ value: item.value, when: and(when, item.when) }));
  });
}

/** The items of a value; an unknown list is one item that stands for any of them. */
export function itemsOf(value: Value, frame: Frame): Item[] {
  const asList = (branch: Value): Value => {
    if (branch.kind === "list" || (branch.kind === "literal" && !branch.value)) return branch;
    const whole = branch.kind === "unknown" ? branch : frame.evaluator.derived("items", [branch], branch.at);
    const made = frame.evaluator.derived(`item ${frame.evaluator.nextId()}`, [whole], whole.at);
    const item: Unknown = { ...made, parameter: whole.parameter, isItem: true };
    const when = conditionOf(whole, "has items", frame, (held) => hasItems(held, frame));
    return { kind: "list", at: branch.at, items: [{ value: item, when }] };
  };
  return knownItems(mapChoices(value, asList), frame)!;
}

export function valueOfArray(elements: (Node | null)[], at: Place, frame: Frame): List | Unknown {
  if (elements.every((element) => element && element.type !== "SpreadElement")) return lazyList(elements as Node[], at, frame);
  const items: Item[] = [];
  for (const element of elements) {
    const value = element ? evaluate(unspread(element), frame) : literal(undefined, at);
    const added = element?.type === "SpreadElement" ? knownItems(value, frame) : [{ value, when: TRUE }];
    if (!added) {
      const inputs = (): Value[] => elements.flatMap((part) => (part ? evaluate(unspread(part), frame) : []));
      const cause = branchesOf(value).find((branch) => branch.kind === "unknown");
      return { ...unknownAt(element!, frame, inputs), ...(cause && { at: cause.at, cause: cause.cause, parameter: cause.parameter }) };
    }
    frame.evaluator.step(added.length);
    for (const item of added) items.push(item);
  }
  return { kind: "list", items, at };
}

export function lengthOf({ items, at }: List, frame: Frame): Value {
  const optional = items.filter((item) => item.when !== TRUE);
  const sure = items.length - optional.length;
  // atLeast[n] holds when more than n of the optional items are there.
  let atLeast: Formula[] = [];
  for (const { when } of optional) {
    frame.evaluator.step(atLeast.length);
    atLeast = [...atLeast, FALSE].map((before, count) => ifElse(when, count ? atLeast[count - 1]! : TRUE, before));
  }
  return atLeast.reduce<Value>((fewer, more, count) => choice(more, literal(sure + count + 1, at), fewer), literal(sure, at));
}

export const hasItems = (value: Value, frame: Frame): Formula => anyOf(itemsOf(value, frame).map((item) => item.when));
