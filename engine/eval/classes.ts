import { isNew, remember, rememberOrAssume } from "../base/memo.ts";
import { TRUE } from "../logic/formula.ts";
import {
  ancestorOf,
  type ast,
  contains,
  functionAround,
  isClass,
  isFunction,
  memberName,
  nameOfKey,
  type Node,
  parentOf,
  unwrap,
} from "../syntax/ast.ts";
import { nodeAt } from "../syntax/ranges.ts";
import { declaredBy } from "../syntax/scope.ts";
import { valueOfBinding } from "./bindings.ts";
import { argumentsOf } from "./calls.ts";
import { evaluate } from "./evaluate.ts";
import { unknownAt } from "./evaluator.ts";
import type { Frame, Site } from "./frame.ts";
import { member, valueOfGetter } from "./objects.ts";
import { pathTo } from "./paths.ts";
import { fromPlugins } from "./plugin.ts";
import { cellOver } from "./shared-state.ts";
import {
  choice,
  type Entry,
  type FunctionValue,
  isNothing,
  literal,
  objectOf,
  type ObjectValue,
  type Unknown,
  type Value,
} from "./value.ts";
import { type Write, writeAt } from "./writes.ts";

export type ClassMember = ast.MethodDefinition | ast.PropertyDefinition;

const membersOf = (owner: ast.Class): ClassMember[] =>
  owner.body.body.filter(
    (part): part is ClassMember =>
      /^(Method|Property|Accessor)(Definition|Property)$/.test(part.type) && (part as ast.MethodDefinition).kind !== "set",
  );

export const classMember = (owner: ast.Class, name: string | undefined, isStatic = false): ClassMember | undefined =>
  membersOf(owner).findLast((part) => part.static === isStatic && nameOfKey(part.key, part.computed) === name);

/** Whether a class is only there to hold constants. */
export const holdsConstants = ({ superClass, body }: ast.Class): boolean =>
  !superClass &&
  body.body.length > 0 &&
  body.body.every((part) => part.type === "PropertyDefinition" && part.static && !part.computed && part.value);

/** The reads and writes of `this.name` in a class or object. */
export const usesOfThis = (name: string, owner: Node, { module }: Frame): Node[] =>
  module.named(name).flatMap(({ parent }) => {
    const isUse = parent?.type === "MemberExpression" && parent.object.type === "ThisExpression" && memberName(parent) === name;
    return isUse && contains(owner, parent) && (!isClass(owner) || ancestorOf(parent, isClass) === owner) ? parent : [];
  });

/** The reads of `this[key]` in a class, where the key is worked out. */
export const lookupsInThis = (owner: ast.Class, { module }: Frame): ast.MemberExpression[] =>
  [...module.source(owner).matchAll(/\bthis\s*\[/g)].flatMap(({ index }) => {
    const read = parentOf(nodeAt({ start: owner.start + index, end: owner.start + index + 1 }, module));
    return read.type === "MemberExpression" && read.object.type === "ThisExpression" && !memberName(read) && !writeAt(read) ? read : [];
  });

export const selvesReturnedBy = (owner: ast.Class, { module }: Frame): Node[] =>
  module.returns.flatMap(({ argument }) =>
    argument?.type === "ThisExpression" && ancestorOf(argument, isClass) === owner ? argument : [],
  );

function valueOfPart(part: ClassMember, frame: Frame): Value {
  if (!part.value) return literal(undefined, frame.module.place(part));
  return part.type === "MethodDefinition" && part.kind === "get" ? valueOfGetter(part.value, frame) : evaluate(part.value, frame);
}

const writesToThis = (name: string, owner: Node, frame: Frame): Write[] =>
  usesOfThis(name, owner, frame).flatMap((use) => writeAt(use) ?? []);

/** A class, as an object of its static members. */
export function valueOfClass(node: ast.Class, frame: Frame): ObjectValue {
  const { module } = frame;
  const known = new Map<string, Value>();
  const entries = membersOf(node).flatMap((part): Entry[] => {
    const key = nameOfKey(part.key, part.computed);
    if (!part.static || key === undefined) return [];
    const value = (): Value => cellOver(valueOfPart(part, frame), writesToThis(key, node, frame), key, frame);
    return [{ key, at: module.place(part.key), value: () => remember(known, key, value) }];
  });
  const own = objectOf(entries, module.place(node));
  const base = (key: string): Value | undefined => (node.superClass ? member(evaluate(node.superClass, frame), key, frame) : undefined);
  return { ...own, get: (key) => own.get(key) ?? base(key), declared: { node, frame } };
}

/** The constructor's run for one instance. `args` is undefined where the instance stands for any. */
function constructionOf(owner: ast.Class, within: Frame, args: Value[] | undefined): Frame | undefined {
  const fn = classMember(owner, "constructor")?.value;
  return fn && isFunction(fn) ? within.call(fn, args) : undefined;
}

/** A field as the constructor leaves it, and as the methods may change it. */
function valueOfField(name: string, owner: ast.Class, within: Frame, construction: Frame | undefined): Value | undefined {
  const part = classMember(owner, name);
  const parameter = construction
    ?.fn!.params.flatMap((each) => (each.type === "TSParameterProperty" ? each.parameter : []))
    .map((each) => (each.type === "AssignmentPattern" ? each.left : each))
    .find((each) => each.type === "Identifier" && each.name === name);
  let value = parameter?.type === "Identifier" ? valueOfBinding(declaredBy(parameter)!, construction!) : part && valueOfPart(part, within);
  if (part?.type === "MethodDefinition") return value;
  const later: Write[] = [];
  for (const write of writesToThis(name, owner, within)) {
    if (write.kind !== "assign" || write.operator || !construction || functionAround(write.node) !== construction.fn) later.push(write);
    else {
      const when = value ? pathTo(write.node, construction) : TRUE;
      value = choice(when, evaluate(write.inputs[0]!, construction), value ?? literal(undefined, within.module.place(write.node)));
    }
  }
  // A model's methods, such as a router's `delete`, leave it what it is.
  if (!later.length || (value?.kind === "object" && value.isModel && later.every(({ kind }) => kind !== "assign"))) return value;
  // A builder's methods are links of one expression.
  return cellOver(value ?? literal(undefined, within.module.place(owner)), later, name, within, selvesReturnedBy(owner, within).length > 0);
}

/** The members that a class gives `self`: its own, then those of the classes above it. */
function fieldsOf({ node, frame }: Site<ast.Class>, args: Value[] | undefined, self: Value): (name: string) => Value | undefined {
  // The code of any instance runs in the frame around the class, where the flow of its methods finds it.
  const within = args ? frame.inRound(node, self) : frame;
  const construction = constructionOf(node, within, args);
  if (construction && args) constructions.get(self)?.unshift(construction);
  let inherited: ((name: string) => Value | undefined) | undefined;
  const fromAbove = (name: string): Value | undefined => {
    const base = baseOf({ node, frame });
    if (!base) return node.superClass ? modelledMember(evaluate(node.superClass, frame), name) : undefined;
    const handOver = frame.module.calls.find((call) => call.callee.type === "Super" && functionAround(call) === construction?.fn);
    inherited ??= fieldsOf(base, handOver ? argumentsOf(handOver, construction!) : (args ?? []), self);
    return inherited(name);
  };
  return (name) => valueOfField(name, node, within, construction) ?? fromAbove(name);
}

function extendedBy({ node, frame }: Site<ast.Class>): Site<ast.Class> | undefined {
  const base = node.superClass ? evaluate(node.superClass, frame) : undefined;
  return base?.kind === "object" ? base.declared : undefined;
}

/** Classes that extend each other in a circle never come to be, so none of them has a base. */
function chainAbove(start: Site<ast.Class>): Site<ast.Class>[] {
  const chain = new Set<Site<ast.Class>>();
  for (let base = extendedBy(start); base; base = extendedBy(base)) {
    base.frame.evaluator.step();
    if (!isNew(chain, base)) return [];
  }
  return [...chain];
}

const baseOf = (heir: Site<ast.Class>): Site<ast.Class> | undefined => chainAbove(heir)[0];

/** What the model of a package's class gives its instances. */
function modelledMember(base: Value, name: string): Value | undefined {
  const prototype = base.kind === "object" && base.isModel ? base.get("prototype") : undefined;
  return prototype?.kind === "object" ? prototype.get(name) : undefined;
}

const constructions = new WeakMap<Value, Frame[]>();

/** The runs of the constructors that made an instance, from its topmost class down. */
export function constructionsOf(instance: Value): Frame[] {
  // Looking for a member that no class has goes through them all.
  if (instance.kind === "object") instance.get("");
  return constructions.get(instance) ?? [];
}

/** The app's own classes above one, nearest first. */
export const basesOf = (owner: ast.Class, frame: Frame): Site<ast.Class>[] => chainAbove({ node: owner, frame: frame.around(owner) });

/** `super.name` */
export function valueOfSuperMember(node: ast.MemberExpression, frame: Frame): Value | undefined {
  const [owner, name, part] = [ancestorOf(node, isClass), memberName(node), memberAround(node)];
  const [base] = owner ? basesOf(owner, frame) : [];
  if (name === undefined) return undefined;
  if (!base) return owner?.superClass ? modelledMember(evaluate(owner.superClass, frame.around(owner)), name) : undefined;
  if (part && "static" in part && part.static) return member(evaluate(base.node, base.frame), name, frame);
  return fieldsOf(base, [], valueOfThis(node, frame))(name);
}

/** A function as `call`, `apply` or `bind` runs it. A method keeps the instance that it was taken from. */
export const withThis = (fn: FunctionValue, self: Value | undefined): FunctionValue =>
  self && !isNothing(self) && bindsThis(fn.node) && !/Definition$/.test(parentOf(fn.node).type)
    ? { ...fn, frame: fn.frame.inRound(fn.node, self) }
    : fn;

/** Code outside the class may add members, so one that the class does not give is unknown. */
export function instanceOf(declared: Site<ast.Class>, args: Value[] | undefined, opaque: Unknown): ObjectValue {
  const known = new Map<string, Value>();
  const { node, frame } = declared;
  let fields: ReturnType<typeof fieldsOf> | undefined;
  const get = (name: string): Value => {
    const unknown = (): Value => member(opaque, name, frame);
    return rememberOrAssume(known, name, unknown, () => (fields ??= fieldsOf(declared, args, instance))(name) ?? unknown());
  };
  const entries = (): Entry[] =>
    membersOf(node).flatMap((part) => {
      const key = nameOfKey(part.key, part.computed);
      return key === undefined || part.static || key === "constructor"
        ? []
        : { key, at: frame.module.place(part.key), value: () => get(key) };
    });
  const instance: ObjectValue = { kind: "object", at: opaque.at, get, entries, rest: () => opaque };
  constructions.set(instance, []);
  return instance;
}

const bindsThis = (node: Node): node is Node =>
  (isFunction(node) && node.type !== "ArrowFunctionExpression") || node.type === "PropertyDefinition";

/** The method or field of a class, or the property of an object, in which `this` stands. */
function memberAround(node: Node): Node | undefined {
  const binder = ancestorOf(node, bindsThis);
  return binder && isFunction(binder) ? parentOf(binder) : binder;
}

export function valueOfThis(node: Node, frame: Frame): Value {
  const modelled = fromPlugins(frame, (plugin) => plugin.valueOfThis?.(node, frame));
  if (modelled) return modelled;
  const opaque: Unknown = { kind: "unknown", key: `this ${frame.module.file}`, at: frame.module.place(node), names: [["this"]] };
  const binder = ancestorOf(node, bindsThis);
  for (let outer: Frame | undefined = frame; outer; outer = outer.outer)
    if (binder && outer.round?.loop === binder) return outer.round.item;
  const part = memberAround(node);
  if (part?.type === "Property") return objectAsThis(parentOf(part), opaque, frame);
  const owner = ancestorOf(node, isClass);
  if (!owner || (part?.type !== "MethodDefinition" && part?.type !== "PropertyDefinition")) return opaque;
  if (part.static) return evaluate(owner, frame.around(owner));
  for (let outer: Frame | undefined = frame; outer; outer = outer.outer) if (outer.round?.loop === owner) return outer.round.item;
  let home = frame.around(owner);
  while (home.round) home = home.outer!;
  return remember(home.values, owner.body, () =>
    instanceOf({ node: owner, frame: home }, undefined, { ...unknownAt(owner.body, home), names: [["this"]] }),
  );
}

/** A package may have made the object a part of another, so what it lacks is unknown. */
function objectAsThis(object: Node, opaque: Unknown, frame: Frame): Value {
  const home = frame.around(object);
  const own = evaluate(object, home) as ObjectValue;
  const get = (key: string): Value => {
    const value = own.get(key) ?? member(opaque, key, frame);
    return cellOver(value, writesToThis(key, object, home), key, home);
  };
  return { ...own, get, rest: () => opaque };
}

/** `this.name`, where a package's base class gives the member its meaning. */
export function valueOfThisMember(node: Node, frame: Frame): Value | undefined {
  const [owner, name] = [ancestorOf(node, isClass), memberName(unwrap(node))];
  return owner?.superClass && name !== undefined
    ? fromPlugins(frame, (plugin) => plugin.valueOfInherited?.(name, owner, frame))
    : undefined;
}
