import { remember } from "../../base/memo.ts";
import { type ast, type FunctionNode, isFunction, parentOf } from "../../syntax/ast.ts";
import { argumentOf } from "../../eval/bindings.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { type Cell, readOf, type Writer } from "../../eval/cells.ts";
import { basesOf, classMember, instanceOf, usesOfThis, valueOfThis } from "../../eval/classes.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { member, memberAt } from "../../eval/objects.ts";
import { pathTo } from "../../eval/paths.ts";
import { booleanOf, type FunctionValue, objectOf, type ObjectValue, type Plain, type Value } from "../../eval/value.ts";
import { throughGetter, throughReadsOfThis } from "../../analysis/flow/classes.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { merged, type Path, signatureOf, type Ways } from "../../analysis/flow/path.ts";
import { valueOfContextType } from "./contexts.ts";
import { calledWith } from "./hooks.ts";

/* A class component is taken as its `render`, called with the props. */

function renderIn(owner: ast.Class): FunctionNode | undefined {
  const fn = owner.superClass && classMember(owner, "render")?.value;
  return fn && isFunction(fn) ? fn : undefined;
}

/** An instance for one tag. */
interface Mounted extends ObjectValue {
  props: Value;
}

function mountedIn(owner: ast.Class, frame: Frame | undefined): Frame | undefined {
  return !frame || frame.round?.loop === owner ? frame : mountedIn(owner, frame.outer);
}

export function renderOfClass({ declared }: ObjectValue, props: Value): { fn: FunctionValue; args: Value[] } | undefined {
  const render = declared && renderIn(declared.node);
  if (!render) return undefined;
  const { node, frame } = declared;
  const self: Mounted = { ...objectOf([], props.at), props, get: (name) => instance.get(name) };
  const within = frame.inRound(node, self);
  const instance = instanceOf({ node, frame: within }, undefined, { ...unknownAt(node.body, within), names: [["this"]] });
  return { fn: evaluate(render, within) as FunctionValue, args: [props] };
}

/** The render that runs this code, or else any. */
function renderingOf(render: FunctionNode, frame: Frame): Frame {
  for (let caller: Frame | undefined = frame; caller; caller = caller.invoker ?? caller.outer) {
    const running = caller.running(render);
    if (running) return running;
  }
  return frame.of(render);
}

function propsIn(owner: ast.Class, render: FunctionNode, frame: Frame): Value {
  const mounted = mountedIn(owner, frame)?.round!.item as Mounted | undefined;
  return mounted?.props ?? argumentOf(renderingOf(render, frame), 0, frame.module.place(render));
}

const states = new WeakMap<Frame, Map<ast.Class, Value>>();

function stateIn(owner: ast.Class, render: FunctionNode, frame: Frame): Value {
  const home = mountedIn(owner, frame) ?? frame.around(owner);
  const make = (): Value => {
    const at = home.module.place(owner.id ?? render);
    const calls = usesOfThis("setState", owner, home)
      .map(parentOf)
      .filter((call) => call.type === "CallExpression");
    const derive = member(evaluate(owner, home), "getDerivedStateFromProps", home);
    const changesOf = (call: ast.CallExpression, there: Frame): Value =>
      calledWith(argumentsOf(call, there)[0] ?? state, [state, propsIn(owner, render, there)], there);
    const initial = (): Value => member(valueOfThis(render.body!, home.of(render)), "state", home);
    const derived = (): Value[] => (derive.kind === "function" ? [calledWith(derive, [propsIn(owner, render, home), state], home)] : []);
    const key = `${home.id} state ${owner.start}`;
    const inputs = (): Value[] => [
      initial(),
      ...calls.flatMap((call) => [changesOf(call, home.around(call)), booleanOf(pathTo(call, home.around(call)), at)]),
    ];
    const changedAt = (changes: Value, path: string[], there: Frame): Value | undefined =>
      changes.kind === "object" && path.length && !changes.get(path[0]!) ? undefined : memberAt(changes, path, there);
    const cell: Cell = {
      key,
      initial: (path) => derived().flatMap((changes) => changedAt(changes, path, home) ?? [])[0] ?? memberAt(initial(), path, home),
      writers: (path) =>
        calls.map((node): Writer => ({ node, frame: home, value: (there) => changedAt(changesOf(node, there), path, there) })),
    };
    const state: Value = home.evaluator.semantics.project ? readOf(cell, [], at) : { kind: "unknown", key, at, names: [["state"]], inputs };
    return state;
  };
  return remember(
    remember(states, home, () => new Map<ast.Class, Value>()),
    owner,
    make,
  );
}

export function valueOfComponentMember(name: string, owner: ast.Class, frame: Frame): Value | undefined {
  const render = renderIn(owner);
  if (!render) return undefined;
  if (name === "props") return propsIn(owner, render, frame);
  if (name === "state") return stateIn(owner, render, frame);
  const rendering = renderingOf(render, frame);
  const type = name === "context" && member(evaluate(owner, frame.around(owner)), "contextType", frame);
  return type ? valueOfContextType(type, { node: render.body!, frame: rendering }, unknownAt(owner.body, rendering)) : undefined;
}

/** The constructor and the life-cycle methods are given props. */
export function givenToConstructor(frame: Frame): (() => Value[]) | undefined {
  const part = parentOf(frame.fn!);
  const owner = part.type === "MethodDefinition" && part.kind === "constructor" ? (parentOf(parentOf(part)) as ast.Class) : undefined;
  const render = owner && renderIn(owner);
  return render && (() => [propsIn(owner, render, frame.outer!)]);
}

const throughReads = (name: string, owner: ast.Class, frame: Frame, path: Path, flow: Flow): Ways =>
  flow.once(`member ${frame.id} ${owner.start} ${name} ${signatureOf(path)}`, () =>
    merged(throughReadsOfThis(name, owner, frame, path, flow)),
  );

export function intoClass(_type: Plain, called: Frame, path: Path, flow: Flow): Ways | undefined {
  const owner = called.outer?.round?.loop;
  return owner?.type === "ClassDeclaration" || owner?.type === "ClassExpression"
    ? throughReads("props", owner, called, path, flow)
    : undefined;
}

/** Only the class itself, and React, use a component's members. */
export function throughMemberOfComponent(name: string, owner: ast.Class, frame: Frame, path: Path, flow: Flow): Ways | undefined {
  const [render, [head]] = [renderIn(owner), path];
  if (!render) {
    const inheritsRender = !classMember(owner, name, true) && basesOf(owner, frame).some(({ node }) => renderIn(node));
    const ways = inheritsRender ? throughReads(name, owner, frame, path, flow) : [];
    return ways.length ? ways : undefined;
  }
  const mounted = mountedIn(owner, frame)?.round!.item as Mounted | undefined;
  if (name === "render")
    return mounted && head?.kind === "call" ? head.enter({ args: [mounted.props], from: frame }) : follow(owner, frame, path, flow);
  if (classMember(owner, name, true)) return undefined;
  const reads = (inner: Path): Ways => throughReads(name, owner, frame, inner, flow);
  const part = classMember(owner, name);
  const ways = part?.type === "MethodDefinition" && part.kind === "get" ? throughGetter(path, frame, reads) : reads(path);
  return ways.length ? ways : flow.at(render.body!, frame, (there) => flow.escape(path, there));
}
