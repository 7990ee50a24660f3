import { type ast, functionAround, lastName, nameOfKey, type Node, parentOf, wrappedBy } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";
import { usesOfThis } from "../../eval/classes.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { fromPlugins } from "../../eval/plugin.ts";
import { writeAt } from "../../eval/writes.ts";
import type { Plugin } from "../plugin.ts";
import { throughCall } from "./calls.ts";
import { throughClassMember, throughGetter } from "./classes.ts";
import type { Flow } from "./flow.ts";
import { throughExport } from "./imports.ts";
import { asChild, asProp, asTag } from "./jsx.ts";
import { throughMember } from "./members.ts";
import { beneath, callStepOf, isUi, ITSELF, merged, OPAQUE, type Path, under, type Ways } from "./path.ts";
import { intoPattern, throughAssignment, throughVariable } from "./variables.ts";

/** Deeper than this, we stop keeping track of where in a value the UI sits. */
const MAX_PATH = 12;

/** Where the value of a node ends up, given that the node is evaluated. */
export function follow(node: Node, frame: Frame, path: Path, flow: Flow): Ways {
  frame.evaluator.step();
  if (path.length > MAX_PATH) {
    const doubt = isUi(path) ? flow.pastLimit("it is nested too deep to follow", frame.module.place(node), frame) : undefined;
    return doubt ? under(doubt, flow.escape(path, frame)) : flow.escape(path, frame);
  }
  if (path !== ITSELF && path !== OPAQUE) return onward(node, frame, path, flow);
  return flow.memo(frame, node, `${node.type} ${path.length}`, () => merged(onward(node, frame, path, flow)));
}

function onward(node: Node, frame: Frame, path: Path, flow: Flow): Ways {
  const parent = parentOf(node);
  const up = (inner = path): Ways => follow(parent, frame, inner, flow);
  const [head] = path;
  if ((node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") && node.id)
    return throughVariable(declaredBy(node.id)!, frame, path, flow);
  if (wrappedBy(parent) === node) return up();
  const write = head?.kind === "target" ? writeAt(node) : undefined;
  if (head?.kind === "target" && write) return head.enter(write, frame);
  const isUsed =
    (parent.type === "CallExpression" && parent.callee === node) || (parent.type === "MemberExpression" && parent.object === node);
  if (head?.kind === "model" && isUsed) return head.used(node, frame, beneath(path));
  // What is shown, or given as a plain prop, is only read.
  if (head?.kind === "target" && /^JSX(Element|Fragment)$/.test(parent.type)) return [];
  if (head?.kind === "target" && parent.type === "JSXAttribute" && head.path.length < 2 && lastName(parent.name) !== "ref") return [];
  // A tag fills its `ref`, and calls nothing that is in it.
  if (parent.type === "JSXAttribute" && lastName(parent.name) === "ref" && head?.kind === "key" && callStepOf(path)) return [];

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
      return flow.calls.returned(frame.of(functionAround(node)), path);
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
      if (head?.kind === "target") return [];
      if (head?.kind === "key" && holder.type === "ObjectExpression") {
        const replaces = (part: Node): boolean =>
          part.start > parent.start && part.type === "Property" && nameOfKey(part.key, part.computed) === head.key;
        if (holder.properties.some(replaces)) return [];
        return follow(holder, frame, [{ ...head, object: head.object && (() => evaluate(holder, frame)) }, ...beneath(path)], flow);
      }
      return follow(holder, frame, head?.kind === "item" ? [{ ...head, index: undefined }, ...path.slice(1)] : path, flow);
    }
    case "Property": {
      const object = parentOf(parent);
      if (parent.value !== node || object.type !== "ObjectExpression") return [];
      const computed = parent.computed ? evaluate(parent.key, frame) : undefined;
      const key = computed?.kind === "literal" ? String(computed.value) : nameOfKey(parent.key, parent.computed);
      if (key === undefined) return flow.escape(path, frame);
      const asMember = (inner: Path): Ways => [
        ...follow(object, frame, inner === OPAQUE ? inner : [{ kind: "key", key, object: () => evaluate(object, frame) }, ...inner], flow),
        ...usesOfThis(key, object, frame).flatMap((use) =>
          flow.once(`${frame.id} this ${use.start}`, () => flow.at(use, frame, (there) => follow(use, there, inner, flow))),
        ),
      ];
      return parent.kind === "get" ? throughGetter(path, frame, asMember) : asMember(path);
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
    case "ExpressionStatement":
      return fromPlugins(frame, (plugin: Plugin) => plugin.flow?.dropped?.(node, frame, path, flow)) ?? [];
    case "ClassDeclaration":
    case "ClassExpression": {
      // An inherited `render` runs where the subclass is rendered.
      const ways = head?.kind === "call" ? up() : [];
      return ways.length ? ways : flow.escape(path, frame);
    }
    default:
      // A test, an operand or a statement shows nothing. A `yield` or a template's tag may.
      return /^(Yield|Class|Tagged)/.test(parent.type) ? flow.escape(path, frame) : [];
  }
}
