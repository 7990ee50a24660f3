import { allOf, type Formula, hasPermissions, not, TRUE, unresolved } from "../../logic/formula.ts";
import {
  ancestorOf,
  type ast,
  functionAround,
  type FunctionNode,
  isClass,
  lastName,
  memberName,
  nameOfFunction,
  nameOfKey,
  type Node,
  unspread,
  unwrap,
} from "../../syntax/ast.ts";
import { type Binding, declaredBy, lookup } from "../../syntax/scope.ts";
import { pathTo } from "../../eval/paths.ts";
import type { Frame } from "../../eval/frame.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { truthy } from "../../eval/conditions.ts";
import { booleanOf } from "../../eval/value.ts";
import { ifRelevant } from "../markup/presence.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { runsInOrder, type Write, writeAt, writesTo } from "../../eval/writes.ts";
import { throughField } from "./classes.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { isIdle, REMOVES } from "./idle.ts";
import { throughExport } from "./imports.ts";
import { beneath, callStepOf, keysOf, merged, OPAQUE, type Path, signatureOf, type Step, under, type Ways } from "./path.ts";

/** Whether a write takes away what lies at a path: surely, or else perhaps. */
function removalBy({ kind, node, operator, keys }: Write, path: Path): "sure" | "possible" | undefined {
  const held = keysOf(path);
  if (keys.some((key, index) => typeof key === "string" && index < held.length && key !== held[index])) return undefined;
  const isExact = keys.length <= held.length && keys.every((key) => typeof key === "string");
  if (((kind === "assign" || kind === "set") && !operator) || node.type === "UnaryExpression")
    return isExact ? "sure" : keys.length <= path.length && path.length > 0 && !callStepOf(path.slice(0, 1)) ? "possible" : undefined;
  return node.type === "CallExpression" && path.length && REMOVES.test(lastName(node.callee) ?? "") ? "possible" : undefined;
}

/** That no write replaced or removed the value between where it was stored and where it is read. */
function survives(binding: Binding, stored: Node | undefined, read: Node, path: Path, frame: Frame): Formula {
  const writes = writesTo(binding, frame.module);
  frame.evaluator.step(writes.length);
  return allOf(
    writes.flatMap((write) => {
      const removal = write.node === stored ? undefined : removalBy(write, path);
      const isBetween = write.node.start >= (stored?.end ?? 0) && write.node.end <= read.start;
      if (!removal || (runsInOrder(write, binding) && !isBetween)) return [];
      if (removal === "sure" && runsInOrder(write, binding)) return not(pathTo(write.node, frame));
      const there = frame.around(write.node);
      const isGuarded =
        hasPermissions(pathTo(write.node, there)) ||
        (removal === "possible" && write.inputs.some((input) => permissionsIn(evaluate(unspread(input), there), there).length));
      const at = frame.module.place(write.node);
      if (isGuarded) return unresolved(`${binding.name} may be changed here`, at);
      // The write may turn on a prop or some state, which may yet hold a check's result.
      return ifRelevant(truthy(frame.evaluator.derived("kept", [booleanOf(pathTo(write.node, there), at)], at), there));
    }),
  );
}

/** In a local answer, a component is taken as rendered, wherever that may be. */
function endsHere(binding: Binding, read: Node, path: Path, flow: Flow): boolean {
  const step = callStepOf(path);
  const isComponent = !!step?.fn && !/^[a-z]/.test((nameOfFunction(step.fn) ?? "").replace(/^(default|render)$/, "")) && !binding.owner;
  return flow.reach === "local" && isComponent && (!!functionAround(read) || /^JSX/.test(read.type));
}

/** `stored` is the assignment or call that put the value there, when it is not the declaration. */
export function throughVariable(binding: Binding, from: Frame, path: Path, flow: Flow, stored?: Node): Ways {
  const frame = from.owning(binding);
  const { module } = frame;
  const isOrdered = !!stored && runsInOrder({ node: stored }, binding);
  const throughRead = (read: Node): Ways => {
    if (endsHere(binding, read, path, flow)) return flow.escape(path, frame);
    if (
      isIdle(read, path, module) ||
      (path[0]?.kind !== "target" && /^(assign|set)$/.test(writeAt(read)?.kind ?? "") && !writeAt(read)!.operator)
    )
      return [];
    // What a template assigns to a reference goes into it, and does not replace it.
    const kept = path[0]?.kind === "target" ? TRUE : survives(binding, stored, read, path, frame);
    return flow.at(read, frame, (there) => under(kept, follow(read, there, path, flow)));
  };
  return flow.once(`${frame.id} ${binding.id.start} ${binding.name} ${stored?.start} ${signatureOf(path)}`, () => {
    frame.evaluator.step(module.references(binding).length);
    const reads = module
      .references(binding)
      .filter((read) => !isOrdered || read.start >= stored.end || functionAround(read) !== binding.owner);
    // What a package makes of some UI spreads to all that is worked out from it, so that search ends early too.
    const isDirect = (read: Node): boolean => functionAround(read) === binding.owner;
    if (binding.owner && path === OPAQUE)
      return flow.untilOpen([...reads.filter(isDirect), ...reads.filter((read) => !isDirect(read))], throughRead);
    if (binding.owner) return flow.search.goal === "writes" ? flow.untilOpen(reads, throughRead) : merged(reads.flatMap(throughRead));
    const names = module.exports.namesOf.get(binding.name) ?? [];
    // The module graph already leads past an import that is exported again.
    const exported =
      binding.import && binding.declaration.type !== "VariableDeclarator" ? names.filter((name) => name === "default") : names;
    return flow.untilOpen([...reads, ...exported], (place) =>
      typeof place === "string" ? throughExport(module, place, path, flow) : throughRead(place),
    );
  });
}

export function intoPattern(pattern: Node, frame: Frame, path: Path, flow: Flow): Ways {
  const [head] = path;
  const into = (part: Node | null, inner: Path): Ways => (part ? intoPattern(part, frame, inner, flow) : []);
  switch (pattern.type) {
    case "Identifier": {
      const binding = declaredBy(pattern);
      return binding ? throughVariable(binding, frame, path, flow) : flow.escape(path, frame);
    }
    case "AssignmentPattern":
      return into(pattern.left, path);
    case "RestElement":
      return into(pattern.argument, path);
    case "TSParameterProperty":
      return flow.escape(path, frame);
    case "ObjectPattern": {
      if (path === OPAQUE) return pattern.properties.flatMap((part) => into(part.type === "Property" ? part.value : part, path));
      if (head?.kind === "model") return flow.escape(path, frame);
      if (head?.kind !== "key") return [];
      const taking = pattern.properties.filter(
        (part) => part.type === "Property" && (nameOfKey(part.key, part.computed) ?? head.key) === head.key,
      );
      if (taking.length) return taking.flatMap((part) => into((part as ast.BindingProperty).value, beneath(path)));
      return into(pattern.properties.find((part) => part.type === "RestElement") ?? null, path);
    }
    case "ArrayPattern":
      if (path === OPAQUE) return pattern.elements.flatMap((part) => into(part, path));
      if (head?.kind !== "item") return [];
      return pattern.elements.flatMap((part, index) => {
        if (part?.type === "RestElement")
          return (head.index ?? index) >= index ? into(part, [{ ...head, index: undefined }, ...beneath(path)]) : [];
        return (head.index ?? index) === index ? into(part, beneath(path)) : [];
      });
    default:
      return flow.escape(path, frame);
  }
}

export function intoParameter(index: number, frame: Frame, path: Path, flow: Flow): Ways {
  const { params } = frame.fn as FunctionNode;
  const rest = params.findIndex((part) => part.type === "RestElement");
  if (rest < 0 || index < rest) return params[index] ? intoPattern(params[index], frame, path, flow) : [];
  return intoPattern(params[rest]!, frame, [{ kind: "item", value: () => frame.args![index]!, index: index - rest }, ...path], flow);
}

/** Stores the value in a variable, or in a part of one: `target` is `view` or `views.admin`. */
export function intoTarget(wrapped: Node, stored: Node, frame: Frame, path: Path, flow: Flow): Ways {
  const target = unwrap(wrapped);
  const key = memberName(target);
  if (target.type === "MemberExpression" && key !== undefined) {
    const exported = /^(module\.)?exports$/.test(frame.module.source(target.object))
      ? key
      : frame.module.source(target) === "module.exports" && "default";
    return exported
      ? throughExport(frame.module, exported, path, flow)
      : intoTarget(target.object, stored, frame, [{ kind: "key", key }, ...path], flow);
  }
  const binding = target.type === "Identifier" ? lookup(target.name, target) : undefined;
  const isOwn = binding && !binding.import && (binding.kind !== "parameter" || path[0]?.kind !== "key");
  const owner = target.type === "ThisExpression" && path[0]?.kind === "key" ? ancestorOf(target, isClass) : undefined;
  if (owner) return throughField(owner, (path[0] as Step & { kind: "key" }).key, false, frame, beneath(path), flow);
  return isOwn ? throughVariable(binding, frame, path, flow, stored) : flow.escape(path, frame);
}

export const throughAssignment = (node: ast.AssignmentExpression, frame: Frame, path: Path, flow: Flow): Ways => [
  ...intoTarget(node.left, node, frame, path, flow),
  ...follow(node, frame, path, flow),
];
