import { once, remember } from "../memo.ts";
import { holds } from "../place.ts";
import {
  ancestorOf,
  type ast,
  functionAround,
  isClass,
  isFunction,
  lastName,
  memberName,
  type Node,
  parentOf,
  unwrap,
} from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import { lookup } from "../syntax/scope.ts";
import { argumentsOf, invoke } from "../values/calls.ts";
import { classMember } from "../values/classes.ts";
import { permissionsIn } from "../values/inputs.ts";
import { pathTo } from "../values/paths.ts";
import { evaluate } from "../values/evaluate.ts";
import type { Frame } from "../values/frame.ts";
import { itemsOf, member } from "../values/objects.ts";
import { booleanOf, branchesOf, type ObjectValue, objectOf, stringIn, type Unknown, type Value } from "../values/value.ts";
import { writeAt } from "../values/writes.ts";
import { type Component, components } from "./nodes.ts";
import { keyOf, propertyNamed } from "./options.ts";
import { type Declared, declaredByCall, declaredByValue, valueOfProp, valueOfProps } from "./props.ts";
import { getterOf, stateOf, unref } from "./reactivity.ts";
import { sharedAs } from "./shared.ts";
import { storeAround, vuexStore } from "./stores.ts";

/** A component's options, then those of its mixins. `unread` gets those that cannot be evaluated. */
function layersOf(options: Value, frame: Frame, unread: Unknown[], layers = new Set<ObjectValue>()): Set<ObjectValue> {
  for (const branch of branchesOf(options)) {
    const call = branch.kind === "unknown" && branch.call?.node.type === "CallExpression" ? branch.call : undefined;
    const given =
      call &&
      /^(define\w*Component|extend)$/.test(lastName((call.node as ast.CallExpression).callee) ?? "") &&
      argumentsOf(call.node as ast.CallExpression, call.frame).at(-1);
    if (given) layersOf(given, frame, unread, layers);
    // What `Base.extend({…})` extends is among the inputs of the call.
    if (branch.kind === "unknown")
      unread.push(
        ...(given
          ? (branch
              .inputs?.()
              .slice(0, 1)
              .filter((base) => base.kind === "unknown") ?? [])
          : [branch]),
      );
    if (branch.kind !== "object" || layers.has(branch)) continue;
    layers.add(branch);
    const [mixins, base] = [branch.get("mixins"), branch.get("extends")];
    for (const parent of [
      ...(mixins
        ? itemsOf(mixins, frame)
            .map((item) => item.value)
            .reverse()
        : []),
      ...(base ? [base] : []),
    ])
      layersOf(parent, frame, unread, layers);
  }
  return layers;
}

/** What is written to `this.name` in a module, and the conditions under which that happens. */
export function writtenTo(name: string, module: Module, from: Frame): (() => Value[])[] {
  return module.named(name).flatMap((id) => {
    const target = parentOf(id);
    if (target.type !== "MemberExpression" || memberName(target) !== name) return [];
    const { object } = target;
    const alias = object.type === "Identifier" ? lookup(object.name, object)?.declaration : undefined;
    const write =
      unwrap((alias?.type === "VariableDeclarator" && alias.init) || object).type === "ThisExpression" ? writeAt(target, false) : undefined;
    if (!write) return [];
    return () => {
      const values = write.inputs.map((input) =>
        evaluate(input.type === "SpreadElement" ? input.argument : input, from.around(write.node)),
      );
      for (let node: Node | undefined = write.node; node && !isRender(functionAround(node), module); node = functionAround(node)) {
        values.push(booleanOf(pathTo(node, from.around(node)), module.place(node)));
      }
      return values;
    };
  });
}

/** The key under which `inject: [name]`, `{ name: key }` or `{ name: { from: key } }` looks a name up. */
function injectionKey(option: Value, name: string): string | undefined {
  if (option.kind === "list") return option.items.some(({ value }) => stringIn(value) === name) ? name : undefined;
  const entry = option.kind === "object" ? option.get(name) : undefined;
  const key = entry?.kind === "object" ? entry.get("from") : entry;
  return entry && (stringIn(key) ?? (key?.kind === "unknown" ? key.names[0]?.at(-1) : undefined) ?? name);
}

/** A template sees a module's constants only through `data`. */
const HANDS_OVER_CONSTANT = /^[A-Z]|[pP]erm|[sS]cope/;

const isMadeIn = (options: Node | undefined, { at }: Value, module: Module): boolean =>
  !!options && at.file === module.file && holds(options, at.start);

const isRender = (fn: Node | undefined, module: Module): boolean => !fn || fn === components.get(module.program)?.render;

/** `this` in a component: what its template and its options read by name. */
function instanceOf({ options, props }: Component, render: Frame): ObjectValue {
  const { module, evaluator } = render;
  const at = module.place(render.fn!.params[0]!);
  const opaque: Unknown = { kind: "unknown", key: `this ${render.id}`, at, names: [["this"]] };
  const ownClass = options && isClass(options) ? options : undefined;
  const unread: Unknown[] = [];
  const layers = once(() => (options && !ownClass ? [...layersOf(evaluate(options, render), render, unread)] : []));
  const groups = (key: string): Value[] => layers().flatMap((layer) => layer.get(key) ?? []);
  const declared = once((): Declared => {
    const all = [...(props ? [declaredByCall(props, render)] : []), ...groups("props").map((group) => declaredByValue(group, render))];
    return { defaults: new Map(all.reverse().flatMap(({ defaults }) => [...defaults])), isOpen: all.some(({ isOpen }) => isOpen) };
  });
  const allProps = once(() => valueOfProps(declared(), render));
  const call = (fn: Value, argument: Value): Value => (fn.kind === "function" ? invoke(fn, [argument], fn.at, render) : fn);

  const results = new Map<string, Value[]>();
  /** `setup` and `data` may read `this`, and then find nothing of their own yet. */
  const returnedBy = (key: string, argument: () => Value): Value[] => {
    if (!results.has(key))
      results.set(key, []).set(
        key,
        groups(key).map((fn) => call(fn, argument())),
      );
    return results.get(key)!;
  };
  const among = (objects: Value[], name: string): Value | undefined => {
    for (const object of objects.flatMap(branchesOf)) {
      const found = object.kind === "object" && object.entries().some(({ key }) => key === name) ? object.get(name) : undefined;
      if (found) return found;
    }
    return undefined;
  };

  const state = (name: string, initial: Value | undefined, changing = member(opaque, name, render) as Unknown): Value => {
    const files = new Set([module.file, ...layers().map((layer) => layer.at.file)]);
    const writes = [...files].flatMap((file) => {
      const home = file === module.file ? module : evaluator.reading.module(file);
      return home ? writtenTo(name, home, home === module ? render : evaluator.top(home)) : [];
    });
    const first = !initial
      ? changing
      : HANDS_OVER_CONSTANT.test(name) && !isMadeIn(options, initial, module)
        ? initial
        : stateOf(initial, changing, render);
    return writes.length
      ? { ...changing, key: `${changing.key} changed`, inputs: () => [first, ...writes.flatMap((written) => written())] }
      : first;
  };

  const ofClass = (owner: ast.Class, name: string): Value | undefined => {
    const part = classMember(owner, name);
    if (!part) return undefined;
    const value = part.value ? evaluate(part.value, render) : undefined;
    if (part.type === "MethodDefinition") return part.kind === "method" ? value : call(value!, instance);
    const decorator = part.decorators
      .map(({ expression }) => expression)
      .find((node) => node.type === "CallExpression" && lastName(node.callee) === "Prop");
    const fallback = propertyNamed((decorator as ast.CallExpression | undefined)?.arguments[0], "default");
    return decorator ? valueOfProp(name, () => fallback && call(evaluate(fallback.value, render), instance), render) : state(name, value);
  };

  /** Something that we could not read may define the name, and hold a check. */
  const undeclared = (name: string): Value => {
    const unknown = member(opaque, name, render) as Unknown;
    if (name === "$store") return vuexStore(unknown, render);
    const injected = groups("inject").flatMap((group) => injectionKey(group, name) ?? [])[0];
    if (injected !== undefined) return sharedAs("provided", injected, unknown, render);
    if (name.startsWith("$")) return sharedAs("global", name, unknown, render);
    const open = [...groups("computed"), ...groups("methods"), ...returnedBy("setup", allProps), ...returnedBy("data", () => instance)];
    const rests = open
      .flatMap(branchesOf)
      .flatMap((group) => (group.kind === "object" ? (group.rest() ?? []) : group.kind === "unknown" ? group : []));
    const given = declared().isOpen ? [allProps().get(name)!] : [];
    const sources = [...unread, ...rests, ...given, ...(ownClass?.superClass ? [evaluate(ownClass.superClass, render)] : [])];
    const inputs = (): Value[] => sources.filter((source) => permissionsIn(source, render).length);
    return state(name, undefined, sharedAs("global", name, { ...unknown, inputs }, render));
  };

  const find = (name: string): Value => {
    if (name === "$props") return allProps();
    if (declared().defaults.has(name)) return allProps().get(name)!;
    const computed = among(groups("computed"), name);
    if (computed) return call(getterOf(computed, render), instance);
    const method = among(groups("methods"), name) ?? (ownClass && ofClass(ownClass, name));
    if (method) return method;
    const exposed = among(returnedBy("setup", allProps), name);
    if (exposed)
      return permissionsIn(exposed, render).length || exposed.kind !== "unknown" ? unref(exposed) : state(name, undefined, exposed);
    const initial = among(
      returnedBy("data", () => instance),
      name,
    );
    return initial ? state(name, initial) : undeclared(name);
  };

  const known = new Map<string, Value>();
  const get = (name: string): Value => {
    if (known.has(name)) return known.get(name)!;
    known.set(name, { ...opaque, key: `${opaque.key} ${name} circle`, cause: "it is defined through itself" });
    try {
      return known.set(name, find(name)).get(name)!;
    } catch (error) {
      known.delete(name);
      throw error;
    }
  };
  const instance: ObjectValue = { ...objectOf([], at), get, rest: () => opaque };
  return instance;
}

const instances = new WeakMap<Frame, ObjectValue>();

const bindsThis = (node: Node): node is ast.Function => isFunction(node) && node.type !== "ArrowFunctionExpression";

/** Whether a function is a mixin's `data`, or one of its computed properties or methods. */
function isOptionOfMixin(fn: Node): boolean {
  const keyAbove = (node: Node | null | undefined): string => keyOf(node?.parent) ?? "";
  const group = fn.parent?.parent;
  return keyAbove(fn) === "data" || /^(computed|methods)$/.test(keyAbove(keyAbove(fn) === "get" ? group?.parent?.parent : group));
}

const instanceIn = (render: Frame): ObjectValue =>
  remember(instances, render, () => instanceOf(components.get(render.module.program)!, render));

/** The component whose file holds a frame's code. */
export function ownInstance(frame: Frame): Value | undefined {
  const own = components.get(frame.module.program);
  return own && instanceIn(frame.of(own.render));
}

/** `this` in a single-file component, in a mixin while such a component is calling it, or in a store. */
export function valueOfInstance(node: Node, frame: Frame): Value | undefined {
  const store = storeAround(node, frame);
  if (store) return store;
  const own = components.get(frame.module.program);
  const owner = ancestorOf(node, bindsThis);
  const ownerClass = ancestorOf(node, isClass);
  if (!owner || (ownerClass && ownerClass !== own?.options) || (!own && !isOptionOfMixin(owner))) return undefined;
  let render = own && frame.running(own.render);
  for (let caller = frame.running(owner)?.invoker; caller && !render; caller = caller.invoker) {
    const component = components.get(caller.module.program);
    render = component && caller.running(component.render);
  }
  return render ? instanceIn(render) : ownInstance(frame);
}
