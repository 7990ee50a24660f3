import { once, remember, rememberOrAssume } from "../../base/memo.ts";
import { argumentOf, valueOfBinding } from "../../eval/bindings.ts";
import { argumentsOf, invoke } from "../../eval/calls.ts";
import { basesOf, classMember } from "../../eval/classes.ts";
import { equals } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { member, valueOfGetter } from "../../eval/objects.ts";
import { choice, type FunctionValue, literal, objectOf, type ObjectValue, type Unknown, type Value } from "../../eval/value.ts";
import { type Formula, not, TRUE } from "../../logic/formula.ts";
import { type ast, functionAround, type FunctionNode, isFunction, memberName, type Node, parentOf, unwrap } from "../../syntax/ast.ts";
import { declaredBy, lookup } from "../../syntax/scope.ts";
import { Field } from "./fields.ts";
import { coreNameOf, type Input, inputsOf, markOf, type Member, membersOf, nameOf } from "./members.ts";
import { decorated, SELF, TEMPLATE, templates } from "./nodes.ts";
import { getterOf, signalOf } from "./signals.ts";
import { type Entry, positionOf, Startup } from "./startup.ts";

/** The hooks that run before the view is first shown, in their order. */
const FIRST_HOOKS = ["ngOnChanges", "ngOnInit", "ngDoCheck", "ngAfterContentInit"];
const LATER_HOOKS = ["ngAfterViewInit"];

const instances = new WeakMap<Value, Instance>();

export const instanceIn = (value: Value): Instance | undefined => instances.get(value);

/** The function that a class's template is lowered to. */
export function templateOf({ node, frame }: Site<ast.Class>): FunctionValue | undefined {
  const written = classMember(node, TEMPLATE, true)?.value;
  const template = written && evaluate(written, frame);
  return template?.kind === "function" ? template : undefined;
}

/** One object that Angular makes: a service, or a component or directive for one tag or for any. */
export class Instance {
  readonly value: ObjectValue;
  /** Its class and those above it, each with the frame in which that class's code runs for it. */
  readonly classes: Site<ast.Class>[];
  /** The run of its template, unless it stands for any tag. */
  readonly rendering: Frame | undefined;
  private readonly declared: Site<ast.Class>;
  private readonly opaque: Unknown;
  private readonly known = new Map<string, Value>();
  private readonly fields = new Map<string, Field>();
  private readonly start = once(() => new Startup(this.entries(), (name, isSuper, caller) => this.methodNamed(name, isSuper, caller)));

  constructor(declared: Site<ast.Class>, rendering: Frame | undefined) {
    const { node, frame } = declared;
    const at = frame.module.place(node.id ?? node);
    this.declared = declared;
    this.rendering = rendering;
    this.opaque = { kind: "unknown", key: `instance ${frame.evaluator.nextId()}`, at, names: [[SELF]] };
    this.value = { ...objectOf([], at), get: (name) => this.get(name), rest: () => this.opaque };
    instances.set(this.value, this);
    // The code of any instance runs in the frame around its class, where the flow of its methods finds it.
    const own = rendering || !decorated.has(node) ? frame.inRound(node, this.value) : frame;
    this.classes = [
      { node, frame: own },
      ...basesOf(node, frame).map((base) => ({ ...base, frame: base.frame.inRound(base.node, this.value) })),
    ];
  }

  get startup(): Startup {
    return this.start();
  }

  /** The instance as code sees it that runs while it is set up. */
  seenFrom(node: Node, frame: Frame): Value {
    const position = positionOf(node, frame);
    if (position?.startup !== (position && this.startup) || !position) return this.value;
    const get = (name: string): Value =>
      (this.partNamed(name)?.node.type === "MethodDefinition"
        ? undefined
        : this.fieldNamed(name).at(position.order, position.run.callback)) ?? this.get(name);
    return { ...this.value, get };
  }

  /** What its tag gives it. */
  prop(name: string): Value {
    const render = this.rendering ?? this.anyRendering();
    return render ? member(argumentOf(render, 0, this.opaque.at), name, render) : this.unknown(name);
  }

  isInput(name: string): boolean {
    return !!this.inputNamed(name);
  }

  isInjected(value: Value): boolean {
    return instances.has(value) || (value.kind === "unknown" && !!value.origin);
  }

  /** Each `this.name` of its template. With `fromTop`, one that stands for any tag gives the frame around the template. */
  readsInTemplate(name: string, fromTop: boolean): Site[] {
    const render = this.rendering ?? this.anyRendering();
    const self = render && lookup(SELF, render.fn!.body!);
    const reads = self ? render.module.references(self).map(parentOf) : [];
    return reads
      .filter((read) => memberName(read) === name)
      .map((node) => ({ node, frame: fromTop && !this.rendering ? render!.outer! : render! }));
  }

  partNamed(name: string, classes = this.classes): Site<Member> | undefined {
    for (const { node, frame } of classes) {
      const part = classMember(node, name);
      if (part) return { node: part, frame };
    }
    return undefined;
  }

  private anyRendering(): Frame | undefined {
    const template = templateOf(this.declared);
    return template?.frame.anyCall(template.node);
  }

  private unknown(name: string): Unknown {
    const { node, frame } = this.partNamed(name) ?? {};
    return {
      kind: "unknown",
      key: `${this.opaque.key} ${name}`,
      at: node ? frame!.module.place(node) : this.opaque.at,
      names: [[SELF, name]],
    };
  }

  private get(name: string): Value {
    return rememberOrAssume(
      this.known,
      name,
      () => this.unknown(name),
      () => {
        const { node, frame } = this.partNamed(name) ?? {};
        if (node?.type !== "MethodDefinition") return this.fieldNamed(name).value();
        return node.kind === "get" ? valueOfGetter(node.value, frame!) : evaluate(node.value, frame!);
      },
    );
  }

  private fieldNamed(name: string): Field {
    return remember(this.fields, name, () => {
      const part = this.partNamed(name);
      const isReadonly = !!part && "readonly" in part.node && !!part.node.readonly;
      return new Field(name, this, { first: this.firstValueOf(name, part), isReadonly, unknown: this.unknown(name) });
    });
  }

  private firstValueOf(name: string, part: Site<Member> | undefined): Value | undefined {
    const input = this.inputNamed(name);
    if (input?.signal) {
      const [site, given] = [{ node: input.signal, frame: input.frame }, once(() => this.valueOfInput(input))];
      return coreNameOf(input.signal.callee) === "model" ? signalOf(site, given) : getterOf(unknownAt(site.node, site.frame), given);
    }
    if (input) return this.valueOfInput(input);
    if (part && markOf(part.node, /^(View|Content)Child(ren)?$/)) return this.unknown(name);
    return part?.node.value ? evaluate(part.node.value, part.frame) : this.givenToBase(name);
  }

  /** A base class that Angular does not know gets its fields from `super(…)`. */
  private givenToBase(name: string): Value | undefined {
    for (const index of this.classes.keys()) {
      const fn = classMember(this.classes[index]!.node, "constructor")?.value as ast.Function | undefined;
      const id = fn?.params
        .flatMap((one) => (one.type === "TSParameterProperty" ? one.parameter : []))
        .find((one) => one.type === "Identifier" && one.name === name);
      if (id?.type === "Identifier")
        return valueOfBinding(declaredBy(id)!, this.classes[index]!.frame.call(fn!, this.constructorArguments(index)));
    }
    return undefined;
  }

  private constructorArguments(index: number): Value[] | undefined {
    const heir = this.classes.slice(0, index).findLastIndex(({ node }) => classMember(node, "constructor"));
    const { node, frame } = this.classes[heir] ?? {};
    const fn = node && (classMember(node, "constructor")!.value as ast.Function);
    const call = frame?.module.calls.find((one) => one.callee.type === "Super" && functionAround(one) === fn);
    return call && argumentsOf(call, frame!.call(fn!, this.constructorArguments(heir)));
  }

  private inputs(): (Input & { frame: Frame })[] {
    return this.classes.flatMap(({ node, frame }) => inputsOf(node).map((input) => ({ ...input, frame })));
  }

  private inputNamed(name: string): (Input & { frame: Frame }) | undefined {
    return this.inputs().find((input) => nameOf(input.member) === name);
  }

  private isBound({ alias, frame }: Input & { frame: Frame }): Formula {
    return not(equals(this.prop(alias), literal(undefined, this.opaque.at), frame));
  }

  private valueOfInput(input: Input & { frame: Frame }): Value {
    const { alias, fallback, transform, frame } = input;
    const convert = transform && evaluate(transform, frame);
    const given = convert?.kind === "function" ? invoke(convert, [this.prop(alias)], convert.at, frame) : this.prop(alias);
    return fallback ? choice(this.isBound(input), given, evaluate(fallback, frame)) : given;
  }

  private methodNamed(name: string, isSuper: boolean, caller: Frame): Site<FunctionNode> | undefined {
    const classes = isSuper ? this.classes.slice(this.classes.findIndex(({ frame }) => frame === caller) + 1) : this.classes;
    const { node, frame } = this.partNamed(name, classes) ?? {};
    const fn = node?.value && !("kind" in node && node.kind === "get") && unwrap(node.value);
    return fn && isFunction(fn) ? { node: fn, frame: frame! } : undefined;
  }

  private entries(): Entry[] {
    const always = (): Formula => TRUE;
    const made = this.classes.flatMap(({ node, frame }, index): Entry[] => {
      const fields = membersOf(node).flatMap(({ type, value }) =>
        type !== "MethodDefinition" && value && !isFunction(value) ? value : [],
      );
      const args = (): Value[] => this.constructorArguments(index) ?? [];
      return [...fields, classMember(node, "constructor")?.value ?? []]
        .flat()
        .map((code) => ({ node: code, frame, args, when: always }))
        .reverse();
    });
    const setters = this.inputs().flatMap((input): Entry | [] => {
      const { member: part, frame } = input;
      return part.type === "MethodDefinition"
        ? { node: part.value, frame, args: () => [this.valueOfInput(input)], when: () => this.isBound(input) }
        : [];
    });
    const hooks = [...FIRST_HOOKS, ...LATER_HOOKS].flatMap((name): Entry | [] => {
      const hook = this.methodNamed(name, false, this.declared.frame);
      const later: Formula = { kind: "other", key: `${this.opaque.key} ${name}`, at: this.opaque.at };
      return hook ? { ...hook, args: () => [this.changes()], when: () => (LATER_HOOKS.includes(name) ? later : TRUE) } : [];
    });
    // A directive's first input usually does the work, with those that qualify it set by then.
    return [...made.reverse(), ...setters.toSorted((a, b) => a.node.start - b.node.start), ...hooks];
  }

  /** What `ngOnChanges` is given the first time. */
  private changes(): Value {
    const { at } = this.opaque;
    const entries = this.inputs().map((input) => {
      const members = { currentValue: () => this.valueOfInput(input), previousValue: () => literal(undefined, at) };
      const change = objectOf(
        Object.entries(members).map(([key, value]) => ({ key, at, value })),
        at,
      );
      const whole = { ...change, get: (key: string) => change.get(key) ?? this.unknown(`${input.alias} ${key}`) };
      return { key: nameOf(input.member), at, value: () => choice(this.isBound(input), whole, literal(undefined, at)) };
    });
    return objectOf(entries, at);
  }
}

const byFrame = new WeakMap<Frame, Map<Node, Instance>>();

/** The instance for one run of a class's template. Without one, it is the service, or the component for any tag. */
export function instanceOf({ node, frame }: Site<ast.Class>, rendering?: Frame): Instance {
  let home = frame;
  while (home.round?.loop === node) home = home.outer!;
  const own = rendering?.isGeneric ? undefined : rendering;
  return remember(
    remember(byFrame, own ?? home, () => new Map<Node, Instance>()),
    node,
    () => new Instance({ node, frame: home }, own),
  );
}

/** The instance for which some code of a class runs. Undefined for a class that Angular has no part in. */
export function instanceAround(owner: ast.Class, frame: Frame): Instance | undefined {
  for (let outer: Frame | undefined = frame; outer; outer = outer.outer)
    if (outer.round?.loop === owner) return instances.get(outer.round.item);
  return decorated.has(owner) ? instanceOf({ node: owner, frame: frame.evaluator.top(frame.module) }) : undefined;
}

/** The instance whose template a node is in. */
export function instanceOfTemplate(node: Node, frame: Frame): Instance | undefined {
  const self = lookup(SELF, node);
  return self?.owner && templates.has(self.owner) ? instanceIn(evaluate(self.id, frame.of(self.owner))) : undefined;
}
