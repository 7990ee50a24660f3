import { flowOf } from "../../analysis/flow/flow.ts";
import { isShipped } from "../../analysis/flow/imports.ts";
import { once } from "../../base/memo.ts";
import { usesOfThis } from "../../eval/classes.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { isNullish, truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { knownItems } from "../../eval/lists.ts";
import { member, merged } from "../../eval/objects.ts";
import { cellOver, type PlacedWrite } from "../../eval/shared-state.ts";
import { booleanOf, branchesOf, choice, literal, mapChoices, objectOf, type Unknown, type Value } from "../../eval/value.ts";
import { type Write, writeAt } from "../../eval/writes.ts";
import { escapeRegExp } from "../../files/words.ts";
import { and, type Formula, not, TRUE } from "../../logic/formula.ts";
import { lastName, memberName, type Node, unspread, unwrap } from "../../syntax/ast.ts";
import { type Holder, isHolder } from "../rxjs/streams.ts";
import type { Instance } from "./instance.ts";
import { SELF, twoWayWrites } from "./nodes.ts";
import { isBefore, type Order, type Step } from "./startup.ts";

/** The writes to a field by files that have the instance under another name, as in `this.session.isOpen = true`. */
function writesFromOutside(name: string, { classes, value }: Instance): PlacedWrite[] {
  const [{ node: owner, frame }] = classes as [Instance["classes"][number]];
  const project = frame.evaluator.semantics.project && flowOf(frame)?.project;
  if (!project || !owner.id) return [];
  const assigns = new RegExp(String.raw`(?<!\bthis)[?!]?\.${escapeRegExp(name)}\s*=[^=]`);
  const files = project.mentions.matching(owner.id.name, assigns);
  return files.flatMap((file) => {
    const module = isShipped(file, project) ? frame.evaluator.reading.module(file) : undefined;
    return (module?.assignments ?? []).flatMap(({ left }) => {
      if (left.type !== "MemberExpression" || memberName(left) !== name || left.object.type === "ThisExpression") return [];
      const top = frame.evaluator.top(module!);
      const mayBeIt = branchesOf(evaluate(left.object, top.around(left))).some((one) => one.kind === "unknown" || one.at === value.at);
      return mayBeIt ? { ...writeAt(left)!, frame: top } : [];
    });
  });
}

/** What a field is before Angular and the methods change it. */
export interface Declared {
  first: Value | undefined;
  isReadonly: boolean;
  unknown: Unknown;
}

/** One field of one instance. Its value is what setting the instance up leaves in it, unless other code may write it later. */
export class Field {
  private readonly name: string;
  private readonly instance: Instance;
  private readonly declared: Declared;
  private readonly writes: PlacedWrite[];
  /** The steps that write it, in their order. */
  private readonly started: { step: Step; write: Write }[];
  private readonly folded: (Value | undefined)[];

  constructor(name: string, instance: Instance, declared: Declared) {
    this.name = name;
    this.instance = instance;
    this.declared = declared;
    this.writes = instance.classes.flatMap(({ node, frame }) =>
      usesOfThis(name, node, frame).flatMap((use) => (writeAt(use) ? { ...writeAt(use)!, frame } : [])),
    );
    const byNode = new Map<Node, Write>(this.writes.map((write) => [write.node, write]));
    this.started = byNode.size
      ? instance.startup.steps.flatMap((step) => (byNode.has(step.node) ? { step, write: byNode.get(step.node)! } : []))
      : [];
    this.folded = [declared.first];
  }

  /** Undefined where the order makes no difference to it. A callback may run after all the rest, but sees its own writes in their order. */
  at(order: Order, callback: Order | undefined): Value | undefined {
    const isWithin = ({ step }: { step: Step }): boolean => callback!.every((offset, index) => step.order[index] === offset);
    if (isHolder(this.declared.first) || !this.started.length || (callback && !this.started.some(isWithin))) return undefined;
    const before = this.started.filter(({ step }) => isBefore(step.order, order));
    const value = this.after(before.length) ?? literal(undefined, this.declared.unknown.at);
    const lost = before.filter(({ write }) => !isFollowed(write));
    const inputs = (): Value[] => [
      value,
      ...lost.flatMap(({ step, write }) => [
        booleanOf(step.when(), value.at),
        ...write.inputs.map((input) => evaluate(unspread(input), step.run.frame())),
      ]),
    ];
    return lost.length ? { ...this.declared.unknown, key: `${this.declared.unknown.key} ${before.length}`, inputs } : value;
  }

  value(): Value {
    const { name, instance, declared } = this;
    const { first, unknown, isReadonly } = declared;
    const inTemplate = instance
      .readsInTemplate(name, false)
      .flatMap(({ node, frame }) => (writeAt(node) ? { ...writeAt(node)!, frame } : []));
    const isAssignment = ({ kind, node }: Write): boolean => kind === "assign" && !twoWayWrites.has(node);
    if (first?.kind === "unknown" && (first.isTracked || first.apply) && ![...this.writes, ...inTemplate].some(isAssignment))
      return isHolder(first) ? this.startedHolder(first) : first;
    const isDone = (write: Write): boolean =>
      isFollowed(write) && this.started.some((one) => one.write === write && !one.step.run.isShared);
    const later = [
      ...this.writes.filter((write) => !isDone(write)),
      ...inTemplate.filter(({ kind, node }) => kind === "assign" || !twoWayWrites.has(node)),
      ...(isReadonly ? [] : writesFromOutside(name, instance)),
    ];
    const initial = this.after(this.started.length);
    // A service's methods may be called `set` or `delete`, and leave it what it is.
    const changes = initial && instance.isInjected(initial) ? later.filter(({ kind }) => kind === "assign") : later;
    if (!changes.length) return !initial || (!isReadonly && !instance.isInput(name) && isPlaceholder(initial)) ? unknown : initial;
    const value = cellOver(initial ?? literal(undefined, unknown.at), changes, name, instance.classes[0]!.frame);
    return value.kind === "unknown" ? { ...value, names: [[SELF, name]] } : value;
  }

  /** What it holds after some of its first writes. */
  private after(count: number): Value | undefined {
    for (let index = this.folded.length - 1; index < count; index++) {
      const { step, write } = this.started[index]!;
      const before = this.folded[index];
      // Should the write turn on its own result, it gets the value before it.
      this.folded[index + 1] = before;
      try {
        this.folded[index + 1] = isFollowed(write) ? written(before ?? literal(undefined, this.declared.unknown.at), write, step) : before;
      } catch (error) {
        this.folded.length = index + 1;
        throw error;
      }
    }
    return this.folded[count];
  }

  private startedHolder(holder: Holder): Holder {
    const calls = this.instance.startup.steps.flatMap((step) => {
      const callee = step.node.type === "CallExpression" ? unwrap(step.node.callee) : undefined;
      const target = callee?.type === "MemberExpression" ? unwrap(callee.object) : undefined;
      const isOwn = target?.type === "MemberExpression" && target.object.type === "ThisExpression" && memberName(target) === this.name;
      return isOwn && Object.hasOwn(holder.setters, lastName(callee!) ?? "") ? { step, setter: holder.setters[lastName(callee!)!]! } : [];
    });
    if (!calls.length) return holder;
    return holder.startingWith((first) =>
      calls.reduce((held, { step: { node, run, when }, setter }) => {
        const [given] = node.type === "CallExpression" ? argumentsOf(node, run.frame()) : [];
        if (!given || (!held && when() !== TRUE)) return held;
        return choice(when(), setter(given, held ?? given, run.frame()), held ?? given);
      }, first),
    );
  }
}

const isFollowed = ({ kind, keys, node, operator }: Write): boolean =>
  kind === "assign" ||
  (kind === "push" && !keys.length) ||
  (kind === "set" && node.type === "AssignmentExpression" && !operator && keys.every((key) => typeof key === "string"));

/** An object after a write to what lies under some of its keys. */
function withMember(object: Value, [key, ...deeper]: string[], given: Value, when: Formula, frame: Frame): Value {
  if (key === undefined) return choice(when, given, object);
  const value = once(() => withMember(member(object, key, frame), deeper, given, when, frame));
  const whole = merged(object, objectOf([{ key, at: given.at, value }], object.at), frame);
  return { ...whole, get: (name) => (name === key ? value() : whole.get(name)) };
}

/** Such a first value waits for a write, which may be one that we cannot see. */
const isPlaceholder = (value: Value): boolean =>
  value.kind === "literal" ? !value.value || value.value === true : value.kind === "list" && !value.items.length;

function written(before: Value, { kind, operator, inputs, keys, node }: Write, { run, when }: Step): Value {
  const frame = run.frame();
  const given = inputs.map((input) => evaluate(unspread(input), frame));
  if (kind === "set") return withMember(before, keys as string[], given[0]!, when(), frame);
  if (kind === "assign") {
    const applies: Formula =
      operator === "??"
        ? isNullish(before, frame)
        : operator === "||"
          ? not(truthy(before, frame))
          : operator === "&&"
            ? truthy(before, frame)
            : TRUE;
    return choice(and(when(), applies), given[0]!, before);
  }
  const added = given.map((value, index) => (inputs[index]!.type === "SpreadElement" ? knownItems(value, frame) : [{ value, when: TRUE }]));
  return mapChoices(before, (list) => {
    if (list.kind !== "list" || added.includes(undefined))
      return choice(
        when(),
        unknownAt(node, frame, () => [list, ...given]),
        list,
      );
    const items = added.flat().map((item) => ({ value: item!.value, when: and(when(), item!.when) }));
    return {
      ...list,
      items: node.type === "CallExpression" && lastName(node.callee) === "unshift" ? [...items, ...list.items] : [...list.items, ...items],
    };
  });
}
