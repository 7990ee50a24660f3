import { FALSE } from "../../logic/formula.ts";
import { type NameNode, type Node } from "../../syntax/ast.ts";
import { type Binding, declaredBy, keysTo, namesIn } from "../../syntax/scope.ts";
import { valueOfBinding } from "../../eval/bindings.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import type { Plain, Value } from "../../eval/value.ts";
import { writesTo } from "../../eval/writes.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { keysOf, merged, type Path, under, type Ways } from "../../analysis/flow/path.ts";
import { throughHandle } from "../../analysis/flow/refs.ts";
import { UPDATE } from "./attributes.ts";
import { components, handles, reactiveReads } from "./nodes.ts";
import { valueOfSubscription } from "./stores.ts";

/** The variables whose last value is being worked out. A write to one may read it. */
const settling = new Set<Binding>();

/** A `$name` is what its store holds, and a reactive read sees a variable once the script has run. */
export function valueOfRead(id: NameNode, binding: Binding, frame: Frame): Value | undefined {
  const content = id.name.startsWith("$") ? valueOfSubscription(binding, frame) : undefined;
  if (content || !reactiveReads.has(id) || settling.has(binding) || binding.owner !== components.get(frame.module.program)) return content;
  settling.add(binding);
  try {
    return valueOfBinding(binding, frame);
  } finally {
    settling.delete(binding);
  }
}

/** The variable that a component takes a prop into. */
function bindingOfProp(prop: string, { fn, module }: Frame): Binding | undefined {
  const patterns = module
    .references(declaredBy(fn!.params[0] as NameNode)!)
    .flatMap(({ parent }) => (parent?.type === "VariableDeclarator" ? parent.id : []));
  const id = patterns.flatMap((pattern) => [...namesIn(pattern)]).find((name) => keysTo(name).join(".") === prop);
  return id && declaredBy(id);
}

/** With `bind:open`, each write to that prop in the component is one to the parent's variable. */
export function intoBoundProp(_: Plain, called: Frame, path: Path, flow: Flow): Ways | undefined {
  const [[key = ""], step] = [keysOf(path), path[1]];
  if (!key.startsWith(UPDATE) || step?.kind !== "call" || called.fn !== components.get(called.module.program)) return undefined;
  if (key === `${UPDATE}this`) return flow.escape(path, called);
  const binding = bindingOfProp(key.slice(UPDATE.length), called);
  const ways = (binding ? writesTo(binding, called.module) : []).flatMap(({ node, kind, operator, inputs }) =>
    flow.at(node, called, (there) =>
      step.enter({ from: there, args: kind === "assign" && !operator ? [evaluate(inputs[0]!, there)] : undefined }),
    ),
  );
  // A function that nothing is seen to call counts as called from anywhere, so there is always a call, if one that never comes.
  return merged([...ways, ...under(FALSE, step.enter({ from: called, args: [] }))]);
}

/** What a component exports is called through `bind:this`. */
export const throughExports = (node: Node, frame: Frame, path: Path, flow: Flow): Ways | undefined =>
  handles.has(node) ? throughHandle(frame, path, flow) : undefined;
