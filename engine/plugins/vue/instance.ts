import { once } from "../../base/memo.ts";
import { holds } from "../../base/place.ts";
import { type ast, functionAround, isClass, lastName, memberName, type Node, parentOf, unspread, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";
import { argumentOf } from "../../eval/bindings.ts";
import { invoke } from "../../eval/calls.ts";
import { classMember } from "../../eval/classes.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { pathTo } from "../../eval/paths.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { member, memberAt, without } from "../../eval/objects.ts";
import { booleanOf, branchesOf, type ObjectValue, objectOf, type Unknown, type Value } from "../../eval/value.ts";
import { type Cell, readOf } from "../../eval/cells.ts";
import { writersOf } from "../../eval/shared-state.ts";
import { type Write, writeAt } from "../../eval/writes.ts";
import { type Component, components } from "./nodes.ts";
import { injectionKey, layersOf } from "./option-values.ts";
import { propertyNamed } from "./options.ts";
import { type Declared, declaredByCall, declaredByValue, valueOfProp, valueOfProps } from "./props.ts";
import { getterOf, stateOf, unref } from "./reactivity.ts";
import { sharedAs } from "./shared.ts";
import { vuexStore } from "./vuex.ts";

/** The writes to `this.name` in a module. */
function writesTo(name: string, module: Module): Write[] {
  return module.named(name).flatMap((id) => {
    const target = parentOf(id);
    if (target.type !== "MemberExpression" || memberName(target) !== name) return [];
    const { object } = target;
    const alias = object.type === "Identifier" ? lookup(object.name, object)?.declaration : undefined;
    const write =
      unwrap((alias?.type === "VariableDeclarator" && alias.init) || object).type === "ThisExpression" ? writeAt(target) : undefined;
    return write ?? [];
  });
}

/** What is written to `this.name` in a module, and the conditions under which that happens. */
export function writtenTo(name: string, module: Module, from: Frame): (() => Value[])[] {
  return writesTo(name, module).map((write) => {
    return () => {
      const values = write.inputs.map((input) => evaluate(unspread(input), from.around(write.node)));
      for (let node: Node | undefined = write.node; node && !isRender(functionAround(node), module); node = functionAround(node)) {
        values.push(booleanOf(pathTo(node, from.around(node)), module.place(node)));
      }
      return values;
    };
  });
}

/** A template sees a module's constants only through `data`. */
const HANDS_OVER_CONSTANT = /^[A-Z]|[pP]erm|[sS]cope/;

const isMadeIn = (options: Node | undefined, { at }: Value, module: Module): boolean =>
  !!options && at.file === module.file && holds(options, at.start);

const isRender = (fn: Node | undefined, module: Module): boolean => !fn || fn === components.get(module.program)?.render;

/** `this` in a component: what its template and its options read by name. */
export function instanceOf({ options, props }: Component, render: Frame): ObjectValue {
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
    const homes = [...files].flatMap((file) => {
      const home = file === module.file ? module : evaluator.reading.module(file);
      return !home ? [] : home === module ? render : evaluator.top(home);
    });
    const writes = homes.flatMap((home) => writtenTo(name, home.module, home));
    if (initial && writes.length && evaluator.semantics.project) {
      const placed = homes.flatMap((frame) => writesTo(name, frame.module).map((write) => ({ ...write, frame })));
      const cell: Cell = {
        key: `${render.id} data ${name}`,
        initial: (path) => memberAt(initial, path, render),
        writers: (path) => writersOf(placed, path, render),
      };
      return { ...readOf(cell, [], changing.at), names: changing.names };
    }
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
    if (name === "$attrs") return without(argumentOf(render, 0, at), [...declared().defaults.keys(), "children"], render);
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
