import { type ast, isFunction, lastName, nameOfKey, type Node, parentOf } from "../../syntax/ast.ts";
import { bindingAtRoot, type Spread } from "./spread.ts";

/** What decides whether the statements after this one run. */
function exitsOf(statement: Node | null): Node[] {
  if (statement?.type === "IfStatement") return [statement.test, ...exitsOf(statement.consequent), ...exitsOf(statement.alternate)];
  if (statement?.type === "BlockStatement") return statement.body.flatMap(exitsOf);
  if (statement?.type === "VariableDeclaration")
    return statement.declarations.flatMap(({ init }) => (init?.type === "AwaitExpression" ? init : []));
  return !statement || /^(Return|Throw)Statement$|Declaration$/.test(statement.type) ? [] : [statement];
}

/** The parts of a node that may decide whether one of its children is evaluated or used. */
function decidersOf(child: Node, parent: Node): (Node | null)[] {
  switch (parent.type) {
    case "IfStatement":
    case "ConditionalExpression":
      return [parent.test];
    case "LogicalExpression":
      return [parent.left];
    case "SwitchStatement":
      return [parent.discriminant, ...parent.cases.map(({ test }) => test)];
    case "ForOfStatement":
      return [parent.right];
    case "CallExpression":
      return [parent.callee, ...parent.arguments.filter((argument) => !isFunction(argument))];
    case "MemberExpression":
      return [parent.property];
    case "ObjectExpression":
      return parent.properties.filter((part) => part.type !== "Property" || !isFunction(part.value));
    case "BlockStatement":
      return parent.body.filter(({ end }) => end <= child.start).flatMap(exitsOf);
    default:
      return [];
  }
}

function mayGate({ openingElement: opening, children }: ast.JSXElement, spread: Spread): boolean {
  if (!spread.reaches(opening)) return false;
  const isChecking = (part: Node): boolean =>
    spread.sources.has(part) || (part.type === "JSXAttribute" && /^(hidden$|v-)/.test(nameOfKey(part.name, false)!));
  const isOfThisFile = !bindingAtRoot(opening.name)?.import && /^[A-Z]/.test(lastName(opening.name) ?? "");
  return [opening, ...opening.attributes].some(isChecking) || (children.length > 0 && (spread.reaches(opening.name) || isOfThisFile));
}

/** Whether a check may decide on an element, beyond what it decides for the element around it. It goes by the syntax alone. */
export function mayStartGuard(element: ast.JSXElement, spread: Spread): boolean {
  if (mayGate(element, spread)) return true;
  let isInCallback = false;
  for (let node: Node = element; node.parent; node = node.parent) {
    const { parent } = node;
    if (parent.type === "JSXElement") return mayGate(parent, spread);
    isInCallback ||= isFunction(parent);
    // What a variable holds may be shown under any of the tests that follow.
    if (parent.type === "VariableDeclarator" && !isInCallback && spread.reaches(parentOf(parentOf(parent)))) return true;
    if (spread.reaches(parent) && decidersOf(node, parent).some((part) => part && part !== node && spread.reaches(part))) return true;
  }
  return false;
}
