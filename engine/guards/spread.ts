import { type ast, isFunction, lastName, memberName, nameOfKey, type Node, parentOf, unwrap } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import { type Binding, declaredBy, lookup, namesIn } from "../syntax/scope.ts";
import { writeAt } from "../values/writes.ts";

const rootOf = (wrapped: Node): Node => {
  const node = unwrap(wrapped);
  return node.type === "MemberExpression" || node.type === "JSXMemberExpression" ? rootOf(node.object) : node;
};

function bindingAtRoot(node: Node): Binding | undefined {
  const root = rootOf(node);
  return root.type === "Identifier" || root.type === "JSXIdentifier" ? lookup(root.name, root) : undefined;
}

/** The parts of a node that may decide whether one of its children is evaluated or used. */
function decidersOf(child: Node, parent: Node): (Node | null)[] {
  const mayLeave = (statement: Node): boolean => statement.end <= child.start && (statement.type !== "VariableDeclaration" || statement.declarations.some(({ init }) => init?.type === "AwaitExpression"));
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
      return parent.body.filter(mayLeave);
    default:
      return [];
  }
}

/**
 * The nodes of one module that a check's result may reach, judged by names alone: generously, and far more cheaply than
 * by evaluating them. Whatever is not in it is an other condition.
 */
export class Spread {
  private readonly module: Module;
  private readonly sources: Set<Node>;
  private readonly nodes = new Set<Node>();
  private readonly bindings = new Set<Binding>();
  private readonly pending: Node[];

  constructor(module: Module, sources: Node[]) {
    this.module = module;
    this.sources = new Set(sources);
    this.pending = [...sources];
    for (let node = this.pending.pop(); node; node = this.pending.pop()) this.rise(node);
  }

  reaches(node: Node): boolean {
    return this.nodes.has(node);
  }

  /** Whether a check may decide on an element, beyond what it decides for the element around it. */
  mayStartGuard(element: ast.JSXElement): boolean {
    if (this.mayGate(element)) return true;
    let isInCallback = false;
    for (let node: Node = element; node.parent; node = node.parent) {
      const { parent } = node;
      if (parent.type === "JSXElement") return this.mayGate(parent);
      isInCallback ||= isFunction(parent);
      // What a variable holds may be shown under any of the tests that follow.
      if (parent.type === "VariableDeclarator" && !isInCallback && this.reaches(parentOf(parentOf(parent)))) return true;
      if (this.reaches(parent) && decidersOf(node, parent).some((part) => part && part !== node && this.reaches(part))) return true;
    }
    return false;
  }

  private mayGate({ openingElement: opening }: ast.JSXElement): boolean {
    if (!this.reaches(opening)) return false;
    const isChecking = (part: Node): boolean => this.sources.has(part) || (part.type === "JSXAttribute" && /^(hidden$|v-)/.test(nameOfKey(part.name, false)!));
    return this.reaches(opening.name) || [opening, ...opening.attributes].some(isChecking) || bindingAtRoot(opening.name)?.import === undefined && /^[A-Z]/.test(lastName(opening.name) ?? "");
  }

  private rise(start: Node): void {
    for (let node = start; node.parent && !this.nodes.has(node); node = node.parent) {
      this.nodes.add(node);
      this.handOn(node, node.parent);
    }
  }

  private handOn(node: Node, parent: Node): void {
    if ((node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") && node.id) this.add(declaredBy(node.id));
    if (parent.type === "VariableDeclarator" || parent.type === "AssignmentPattern") this.addNames(parent.type === "VariableDeclarator" ? parent.id : parent.left);
    else if (parent.type === "ForOfStatement" && parent.right === node && parent.left.type === "VariableDeclaration") this.addNames(parent.left.declarations[0]!.id);
    else if (parent.type === "MethodDefinition" || parent.type === "PropertyDefinition" || (parent.type === "Property" && isFunction(node))) {
      this.addMember(nameOfKey(parent.key, parent.computed));
    } else if (parent.type === "IfStatement" && parent.test === node) this.addWritten(parent);
    else if (parent.type === "SwitchStatement" && parent.discriminant === node) this.addWritten(parent);
    else if (parent.type === "AssignmentExpression") this.add(bindingAtRoot(parent.left));
    else if (parent.type === "JSXOpeningElement") this.addParameters(bindingAtRoot(parent.name));
    else if (parent.type === "CallExpression") this.addReceivers(parent, node);
  }

  /** A list's callbacks get its items, `push` gets its argument, and so does a function of this file. */
  private addReceivers(call: ast.CallExpression, from: Node): void {
    const callee = unwrap(call.callee);
    if (from === call.callee) for (const argument of call.arguments) if (isFunction(argument)) argument.params.forEach((part) => this.addNames(part));
    if (from !== call.callee && /^(push|unshift|add|set)$/.test(memberName(callee) ?? "")) this.add(bindingAtRoot(callee));
    if (from !== call.callee && callee.type === "Identifier") this.addParameters(lookup(callee.name, callee));
  }

  private addParameters(binding: Binding | undefined): void {
    let made: Node | null | undefined = binding?.declaration.type === "VariableDeclarator" ? binding.declaration.init : binding?.kind === "declared" ? binding.declaration : undefined;
    while (made?.type === "CallExpression") made = made.arguments[0];
    if (made && isFunction(made)) made.params.forEach((part) => this.addNames(part));
  }

  /** What is assigned or filled under a test. */
  private addWritten(statement: Node | null): void {
    if (statement?.type === "BlockStatement") statement.body.forEach((part) => this.addWritten(part));
    else if (statement?.type === "IfStatement") [statement.consequent, statement.alternate].forEach((part) => this.addWritten(part));
    else if (statement?.type === "SwitchStatement") statement.cases.flatMap((branch) => branch.consequent).forEach((part) => this.addWritten(part));
    else if (statement?.type === "ExpressionStatement") {
      const { expression } = statement;
      const target = expression.type === "AssignmentExpression" ? expression.left : expression.type === "CallExpression" ? expression.callee : undefined;
      if (target && writeAt(rootOf(target), false)) this.add(bindingAtRoot(target));
    }
  }

  private addMember(name: string | undefined): void {
    for (const id of this.module.named(name ?? "")) if (memberName(parentOf(id)) === name) this.pending.push(id);
  }

  private addNames(pattern: Node): void {
    for (const id of namesIn(pattern)) this.add(declaredBy(id));
  }

  private add(binding: Binding | undefined): void {
    if (!binding || this.bindings.has(binding)) return;
    this.bindings.add(binding);
    for (const reference of this.module.references(binding)) this.pending.push(reference);
  }
}
