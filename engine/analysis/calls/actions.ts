import type { Semantics } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import type { Plain, Value } from "../../eval/value.ts";
import type { Audience } from "../../logic/audience.ts";
import type { Project } from "../../project/project.ts";
import { type FunctionNode, lastName, type Node, unwrap } from "../../syntax/ast.ts";
import { inRange } from "../../syntax/ranges.ts";
import { lookup } from "../../syntax/scope.ts";
import { trace } from "../../syntax/trace.ts";
import { Flow, type Reach } from "../flow/flow.ts";
import { actionNameOf, type Endpoints, endpointsOf } from "./endpoints.ts";
import type { Address } from "./models.ts";

/** A server action is known by its export, whatever built it, so its value is marked where its name is read. */
type Marked = Plain & { action?: Address };

function addressOfName(node: Node, { module, evaluator }: Frame, endpoints: Endpoints): Address | undefined {
  const binding = node.type === "Identifier" ? lookup(node.name, node) : undefined;
  if (binding?.owner || !endpoints.actionNames.has(binding?.import?.name ?? lastName(node) ?? "")) return undefined;
  const { names, origins } = trace(node, module, evaluator.reading);
  const isMeant = (name: string | undefined): boolean => name === binding?.import?.name || names.some((each) => `${each}` === name);
  const served = origins.flatMap((file) => endpoints.actions.get(file) ?? []).findLast(({ route }) => isMeant(actionNameOf(route)));
  const entry = served && endpoints.entriesOf(served)[0]!.entry;
  return entry && { kind: "action", file: entry.at.file, start: (entry.name ?? entry.at).start };
}

/** The server action that a value is. One that is declared within a component is known by its function. */
export function actionOf(value: Plain, endpoints: Endpoints): Address | undefined {
  const { action } = value as Marked;
  if (action || value.kind !== "function" || !endpoints.actions.has(value.at.file)) return action;
  const { body, start } = value.node;
  const hasDirective = body?.type === "BlockStatement" && body.body.some((first) => "directive" in first && first.directive);
  return hasDirective ? { kind: "action", file: value.at.file, start } : undefined;
}

function buildsText(fn: FunctionNode, { module }: Frame): boolean {
  const results = fn.body?.type === "BlockStatement" ? inRange(module.returns, fn).map(({ argument }) => argument) : [fn.body];
  return results.some(
    (result) => !!result && /^(TemplateLiteral|BinaryExpression)$/.test(unwrap(result).type) && /["'`}]\//.test(module.source(result)),
  );
}

/** A flow that also tells server actions from other functions, and reads the functions that build URLs. */
export function flowForCalls(project: Project, reach: Reach, audience?: Audience): Flow {
  const flow = new Flow(project, reach, { audience });
  const endpoints = endpointsOf(project);
  const { semantics } = flow.evaluator;
  const { named, isIrrelevant } = semantics;
  const more: Semantics = {
    named(node, frame, given): Value {
      const value = named!(node, frame, given);
      const action = value.kind === "function" || value.kind === "unknown" ? addressOfName(node, frame, endpoints) : undefined;
      return action ? ({ ...value, action } as Marked) : value;
    },
    isIrrelevant: (fn) => isIrrelevant!(fn) && !buildsText(fn.node, fn.frame),
  };
  Object.assign(semantics, more);
  return flow;
}
