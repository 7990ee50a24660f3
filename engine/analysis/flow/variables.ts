import { allOf, type Formula, hasPermissions, not, unresolved } from "../../logic/formula.ts";
import {
  type ast,
  functionAround,
  type FunctionNode,
  lastName,
  memberName,
  nameOfFunction,
  nameOfKey,
  type Node,
  parentOf,
  unwrap,
} from "../../syntax/ast.ts";
import { type Binding, declaredBy, lookup } from "../../syntax/scope.ts";
import { pathTo } from "../../eval/paths.ts";
import type { Frame } from "../../eval/frame.ts";
import { runsInOrder, writesTo } from "../../eval/writes.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { throughExport } from "./imports.ts";
import { type Arrival, beneath, callStepOf, merged, OPAQUE, type Path, under } from "./path.ts";

/** That no assignment replaced the value between where it was stored and where it is read. */
function survives(binding: Binding, stored: Node | undefined, read: Node, frame: Frame): Formula {
  const writes = writesTo(binding, frame.module);
  frame.evaluator.step(writes.length);
  const replacing = writes.filter(({ kind, node, operator }) => kind === "assign" && !operator && node !== stored);
  return allOf(
    replacing.flatMap((write) => {
      const isBetween = write.node.start >= (stored?.end ?? 0) && write.node.end <= read.start;
      if (runsInOrder(write, binding)) return isBetween ? not(pathTo(write.node, frame)) : [];
      const isGuarded = hasPermissions(pathTo(write.node, frame.around(write.node)));
      return isGuarded ? unresolved(`${binding.name} may be replaced here`, frame.module.place(write.node)) : [];
    }),
  );
}

/** In a local answer, a component is taken as rendered, wherever that may be. */
function endsHere(binding: Binding, read: Node, path: Path, flow: Flow): boolean {
  const step = callStepOf(path);
  const isComponent = !!step && !/^[a-z]/.test((nameOfFunction(step.fn) ?? "").replace(/^(default|render)$/, "")) && !binding.owner;
  return flow.reach === "local" && isComponent && (!!functionAround(read) || /^JSX/.test(read.type));
}

/** `stored` is the assignment or call that put the value there, when it is not the declaration. */
export function throughVariable(binding: Binding, from: Frame, path: Path, flow: Flow, stored?: Node): Arrival[] {
  const frame = from.owning(binding);
  const { module } = frame;
  const signature = `${frame.id} ${binding.id.start} ${stored?.start} ${path.map((step) => (step.kind === "key" ? step.key : step.kind === "call" ? step.fn.start : step.kind))}`;
  if (flow.visiting.has(signature)) return [];
  flow.visiting.add(signature);
  try {
    const isOrdered = !!stored && runsInOrder({ node: stored }, binding);
    frame.evaluator.step(module.references(binding).length);
    const reads = module
      .references(binding)
      .filter((read) => !isOrdered || read.start >= stored.end || functionAround(read) !== binding.owner);
    const arrivals = reads.flatMap((read) => {
      if (endsHere(binding, read, path, flow)) return flow.escape(path, frame);
      if (isIdle(read)) return [];
      return flow.at(read, frame, (there) => under(survives(binding, stored, read, frame), follow(read, there, path, flow)));
    });
    const names = binding.owner ? [] : (module.exports.namesOf.get(binding.name) ?? []);
    return merged([...arrivals, ...names.flatMap((name) => throughExport(module, name, path, flow))]);
  } finally {
    flow.visiting.delete(signature);
  }
}

/** Reads that lead nowhere, and for which the calls of their function need not be found. */
function isIdle(read: Node): boolean {
  const parent = parentOf(read);
  if (parent.type === "ExportDefaultDeclaration") return true;
  const call = parent.type === "ArrayExpression" ? parentOf(parent) : undefined;
  return (
    call?.type === "CallExpression" &&
    call.arguments.at(-1) === parent &&
    call.arguments.length > 1 &&
    /^use(Memo|Callback|\w*Effect|ImperativeHandle)$/.test(lastName(call.callee) ?? "")
  );
}

export function intoPattern(pattern: Node, frame: Frame, path: Path, flow: Flow): Arrival[] {
  const [head] = path;
  const into = (part: Node | null, inner: Path): Arrival[] => (part ? intoPattern(part, frame, inner, flow) : []);
  switch (pattern.type) {
    case "Identifier": {
      const binding = declaredBy(pattern);
      return binding ? throughVariable(binding, frame, path, flow) : flow.escape(path, frame);
    }
    case "AssignmentPattern":
      return into(pattern.left, path);
    case "RestElement":
      return into(pattern.argument, path);
    case "ObjectPattern": {
      if (path === OPAQUE) return pattern.properties.flatMap((part) => into(part.type === "Property" ? part.value : part, path));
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

export function intoParameter(index: number, frame: Frame, path: Path, flow: Flow): Arrival[] {
  const { params } = frame.fn as FunctionNode;
  const rest = params.findIndex((part) => part.type === "RestElement");
  if (rest < 0 || index < rest) return params[index] ? intoPattern(params[index], frame, path, flow) : [];
  return intoPattern(params[rest]!, frame, [{ kind: "item", value: () => frame.args![index]!, index: index - rest }, ...path], flow);
}

/** Stores the value in a variable, or in a part of one: `target` is `view` or `views.admin`. */
export function intoTarget(wrapped: Node, stored: Node, frame: Frame, path: Path, flow: Flow): Arrival[] {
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
  return isOwn ? throughVariable(binding, frame, path, flow, stored) : flow.escape(path, frame);
}

export const throughAssignment = (node: ast.AssignmentExpression, frame: Frame, path: Path, flow: Flow): Arrival[] => [
  ...intoTarget(node.left, node, frame, path, flow),
  ...follow(node, frame, path, flow),
];
