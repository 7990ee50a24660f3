// The `$state` that others may change without naming its variable: an object, and a field of a class.
import { nameOfKey, parentOf } from "../../syntax/ast.ts";
import { type Cell, readOf } from "../../eval/cells.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { memberAt } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { trackedState } from "../../eval/shared-state.ts";
import { literal, type Value } from "../../eval/value.ts";
import { follow } from "../../analysis/flow/follow.ts";
import type { FlowModel } from "../../analysis/plugin.ts";

function valueOfState(call: PackageCall): Value {
  const { args, node, frame, result } = call;
  const [{ project }, [first = literal(undefined, result.at)], holder] = [frame.evaluator.semantics, args, parentOf(node)];
  // One with checks in it keeps its shape, which says more than asking who writes it.
  if (permissionsIn(first, frame).length) return first;
  const changing = unknownAt(node, frame);
  if (!project) return changing;
  if (first.kind === "object") return trackedState(first, call, changing);
  const named = holder.type === "PropertyDefinition" ? project.channel("field", nameOfKey(holder.key, holder.computed) ?? "") : undefined;
  const unwritten: Cell = { key: changing.key, initial: (path) => memberAt(first, path, frame), writers: () => [] };
  return readOf(named ?? unwritten, [], result.at);
}

export const STATE_MODEL: FlowModel = {
  name: /^\$state$/,
  value: (call) => (call.node.callee.type === "Identifier" ? valueOfState(call) : undefined),
  forwards: ({ node, frame, path, flow }) => follow(node, frame, path, flow),
};
