import { type ast, lastName, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import { pascalCase } from "../../base/wording.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { usesOfThis } from "../../eval/classes.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { type FunctionValue, type ObjectValue, type Plain, stringIn, type Value } from "../../eval/value.ts";
import type { Effect, UnreadCall } from "../../analysis/calls/models.ts";
import { propsOf } from "../../analysis/markup/tags.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { beneath, keysOf, merged, type Path, signatureOf, underKeys, type Ways } from "../../analysis/flow/path.ts";
import { throughHandle } from "../../analysis/flow/refs.ts";
import { intoParameter } from "../../analysis/flow/variables.ts";
import { components } from "./nodes.ts";

/** A method runs where the template or another method uses it, or a parent through its ref. */
export function throughOptions(node: Node, frame: Frame, path: Path, flow: Flow): Ways | undefined {
  const { options, render } = components.get(frame.module.program) ?? {};
  const [group, name] = keysOf(path);
  if (!options || unwrap(options) !== unwrap(node) || group !== "methods" || name === undefined) return undefined;
  return flow.once(`method ${frame.id} ${signatureOf(path)}`, () =>
    merged([
      ...usesOfThis(name, render!, frame).flatMap((use) => flow.at(use, frame, (there) => follow(use, there, beneath(path, 2), flow))),
      ...(flow.search.goal !== "ui" && flow.evaluator.semantics.project?.mentioning("$refs", name).length
        ? throughHandle(frame, beneath(path), flow)
        : []),
    ]),
  );
}

/** Options with a `setup` are rendered by it. */
export function renderOfOptions(options: ObjectValue, props: Value, frame: Frame): { fn: FunctionValue; args: Value[] } | undefined {
  const setup = options.declared || options.get("template") || options.get("render") ? undefined : options.get("setup");
  return setup?.kind === "function" ? { fn: setup, args: [props, unknownAt(setup.node, frame)] } : undefined;
}

/** The calls that emit the event which a prop such as `onSave` listens for. */
function emitsOf(prop: string, { module }: Frame): ast.CallExpression[] {
  const listens = (event: string): boolean =>
    prop === `on${pascalCase(event)}` || prop.toLowerCase() === `on${event.replaceAll("-", "")}`.toLowerCase();
  return module.calls.filter(
    (call) => /^\$?emits?$/.test(lastName(call.callee) ?? "") && !!call.arguments[0] && listens(stringOf(call.arguments[0]) ?? ""),
  );
}

/** An emitted event runs the listener on the component's tag. */
export function listenerOf({ name, args: [event, ...args], frame, root }: UnreadCall): Effect[] | undefined {
  if (!/^\$?emits?$/.test(name) || !stringIn(event) || root.origin?.specifier) return undefined;
  const tagOf = (inner: Frame | undefined): Site | undefined =>
    inner && (inner.site?.node.type === "JSXElement" ? inner.site : (tagOf(inner.outer) ?? tagOf(inner.invoker)));
  const site = tagOf(frame);
  const runs = site?.node.type === "JSXElement" ? propsOf(site.node, site.frame).get(`on${pascalCase(stringIn(event)!)}`) : undefined;
  return runs && [{ runs, args }];
}

export function intoComponent(type: Plain, called: Frame, path: Path, flow: Flow): Ways | undefined {
  const [[prop = ""], step] = [keysOf(path), path[1]];
  const emits = step?.kind === "call" && (type.kind === "object" || components.has(called.module.program)) ? emitsOf(prop, called) : [];
  if (step?.kind === "call" && emits.length)
    return merged(
      emits.flatMap((call) => flow.at(call, called, (there) => step.enter({ args: argumentsOf(call, there).slice(1), from: there }))),
    );
  if (type.kind !== "object" || type.declared || (prop !== "children" && !prop.startsWith("#"))) return undefined;
  // A slot is a function that gives its content.
  const content: Path = step?.kind === "call" ? beneath(path) : [{ kind: "result" }, ...beneath(path)];
  return intoParameter(1, called, underKeys(["slots", prop === "children" ? "default" : prop.slice(1)], content), flow);
}
