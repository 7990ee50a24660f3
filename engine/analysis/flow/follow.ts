import { TRUE } from "../../logic/formula.ts";
import { ancestorOf, type ast, functionAround, isClass, memberName, nameOfKey, type Node, parentOf, wrappedBy } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { throughCall } from "./calls.ts";
import type { Flow } from "./flow.ts";
import { throughExport } from "./imports.ts";
import { asChild, asProp, asTag } from "./jsx.ts";
import { throughMember } from "./members.ts";
import { type Arrival, ITSELF, merged, OPAQUE, type Path } from "./path.ts";
import { intoPattern, throughAssignment, throughVariable } from "./variables.ts";

/** Deeper than this, we stop keeping track of where in a value the UI sits. */
const MAX_PATH = 12;

/** Where the value of a node ends up, given that the node is evaluated. */
export function follow(node: Node, frame: Frame, path: Path, flow: Flow): Arrival[] {
  frame.evaluator.step();
  if (path.length > MAX_PATH) return flow.escape(path, frame);
  if (path !== ITSELF && path !== OPAQUE) return onward(node, frame, path, flow);
  return flow.memo(frame, node, `${node.type} ${path.length}`, () => merged(onward(node, frame, path, flow)));
}

function onward(node: Node, frame: Frame, path: Path, flow: Flow): Arrival[] {
  const parent = parentOf(node);
  const up = (inner = path): Arrival[] => follow(parent, frame, inner, flow);
  const [head] = path;
  if ((node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") && node.id)
    return throughVariable(declaredBy(node.id)!, frame, path, flow);
  if (wrappedBy(parent) === node) return up();

  switch (parent.type) {
    case "ConditionalExpression":
      return node === parent.test ? [] : up();
    case "LogicalExpression":
      return node === parent.left && parent.operator === "&&" ? [] : up();
    case "SequenceExpression":
      return node === parent.expressions.at(-1) ? up() : [];
    case "JSXElement":
    case "JSXFragment":
      return asChild(node, parent, frame, path, flow);
    case "JSXAttribute":
    case "JSXSpreadAttribute":
      return asProp(parent, frame, path, flow);
    case "JSXOpeningElement":
      return asTag(parentOf(parent) as ast.JSXElement, frame, path, flow);
    case "ReturnStatement":
    case "ArrowFunctionExpression":
      return flow.returned(frame.of(functionAround(node)), path);
    case "ArrayExpression": {
      const index = (parent.elements as Node[]).indexOf(node);
      const isFixed = parent.elements.slice(0, index).every((element) => element?.type !== "SpreadElement");
      return up(
        path === OPAQUE ? path : [{ kind: "item", value: () => evaluate(node, frame), index: isFixed ? index : undefined }, ...path],
      );
    }
    case "SpreadElement": {
      const holder = parentOf(parent);
      if (holder.type === "CallExpression") return throughCall(holder, parent, frame, path, flow);
      return follow(holder, frame, head?.kind === "item" ? [{ ...head, index: undefined }, ...path.slice(1)] : path, flow);
    }
    case "Property": {
      const object = parentOf(parent);
      if (parent.value !== node || object.type !== "ObjectExpression") return [];
      const computed = parent.computed ? evaluate(parent.key, frame) : undefined;
      const key = computed?.kind === "literal" ? String(computed.value) : nameOfKey(parent.key, parent.computed);
      if (key === undefined || parent.kind === "get") return flow.escape(path, frame);
      return follow(object, frame, path === OPAQUE ? path : [{ kind: "key", key, object: () => evaluate(object, frame) }, ...path], flow);
    }
    case "MemberExpression":
    case "JSXMemberExpression":
      return parent.object === node ? throughMember(parent, frame, path, flow) : [];
    case "CallExpression":
    case "NewExpression":
      return throughCall(parent, node, frame, path, flow);
    case "VariableDeclarator":
      return parent.init === node ? intoPattern(parent.id, frame, path, flow) : [];
    case "AssignmentPattern":
      return parent.right === node ? intoPattern(parent.left, frame, path, flow) : [];
    case "AssignmentExpression":
      return parent.right === node ? throughAssignment(parent, frame, path, flow) : [];
    case "ForOfStatement": {
      const pattern = parent.left.type === "VariableDeclaration" ? parent.left.declarations[0]!.id : parent.left;
      return parent.right === node ? intoPattern(pattern, frame, head?.kind === "item" ? path.slice(1) : path, flow) : [];
    }
    case "ExportDefaultDeclaration":
      return throughExport(frame.module, "default", path, flow);
    case "MethodDefinition":
    case "PropertyDefinition":
      return throughClassMember(parent, frame, path, flow);
    default:
      // A test, an operand or a statement shows nothing. A subclass or a `yield` may.
      return /^(Yield|Class|Tagged)/.test(parent.type) ? flow.escape(path, frame) : [];
  }
}

/** The reads of `this.name` in a class. */
export const readsOfThis = (name: string, owner: Node, { module }: Frame): Node[] =>
  module.named(name).flatMap(({ parent }) => {
    const isRead = parent?.type === "MemberExpression" && parent.object.type === "ThisExpression" && memberName(parent) === name;
    return isRead && ancestorOf(parent, isClass) === owner ? parent : [];
  });

/** A class component stands for its `render`. */
function throughClassMember(part: ast.MethodDefinition | ast.PropertyDefinition, frame: Frame, path: Path, flow: Flow): Arrival[] {
  const owner = parentOf(parentOf(part));
  const name = nameOfKey(part.key, part.computed) ?? "";
  if (name === "render") return follow(owner, frame, path, flow);
  const isGetter = part.type === "MethodDefinition" && part.kind === "get" && path[0]?.kind === "call";
  return readsOfThis(name, owner, frame).flatMap((read) =>
    flow.at(read, frame, (there) => {
      const [step] = path;
      if (!isGetter || step?.kind !== "call") return follow(read, there, path, flow);
      return [flow.call(step, [], TRUE, (result) => follow(read, there, result, flow))];
    }),
  );
}
