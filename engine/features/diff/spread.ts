import { type ast, isFunction, memberName, nameOfKey, type Node, parentOf, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { type Binding, declaredBy, lookup, namesIn } from "../../syntax/scope.ts";
import { writeAt } from "../../eval/writes.ts";

const rootOf = (wrapped: Node): Node => {
  const node = unwrap(wrapped);
  return node.type === "MemberExpression" || node.type === "JSXMemberExpression" ? rootOf(node.object) : node;
};

export function bindingAtRoot(node: Node): Binding | undefined {
  const root = rootOf(node);
  return root.type === "Identifier" || root.type === "JSXIdentifier" ? lookup(root.name, root) : undefined;
}

/**
 * The nodes of one module that a check's result may reach, judged by names alone: generously, and far more cheaply than
 * by evaluating them. Whatever is not in it is an other condition.
 */
export class Spread {
  private readonly module: Module;
  readonly sources: Set<Node>;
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

  private rise(start: Node): void {
    // A component with checks of its own may guard what it is given, but gives nothing back.
    if (start.parent?.type === "JSXOpeningElement" && start.parent.name === start) return void this.nodes.add(start).add(start.parent);
    for (let node = start; node.parent && !this.nodes.has(node); node = node.parent) {
      this.nodes.add(node);
      this.handOn(node, node.parent);
    }
  }

  private handOn(node: Node, parent: Node): void {
    if ((node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") && node.id) this.add(declaredBy(node.id));
    if (parent.type === "VariableDeclarator" || parent.type === "AssignmentPattern")
      this.addNames(parent.type === "VariableDeclarator" ? parent.id : parent.left);
    else if (parent.type === "ForOfStatement" && parent.right === node && parent.left.type === "VariableDeclaration")
      this.addNames(parent.left.declarations[0]!.id);
    else if (
      parent.type === "MethodDefinition" ||
      parent.type === "PropertyDefinition" ||
      (parent.type === "Property" && isFunction(node))
    ) {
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
    if (from === call.callee)
      for (const argument of call.arguments) if (isFunction(argument)) argument.params.forEach((part) => this.addNames(part));
    if (from !== call.callee && /^(push|unshift|add|set)$/.test(memberName(callee) ?? "")) this.add(bindingAtRoot(callee));
    if (from !== call.callee && callee.type === "Identifier") this.addParameters(lookup(callee.name, callee));
  }

  private addParameters(binding: Binding | undefined): void {
    let made: Node | null | undefined =
      binding?.declaration.type === "VariableDeclarator"
        ? binding.declaration.init
        : binding?.kind === "declared"
          ? binding.declaration
          : undefined;
    while (made?.type === "CallExpression") made = made.arguments[0];
    if (made && isFunction(made)) made.params.forEach((part) => this.addNames(part));
  }

  /** What is assigned or filled under a test. */
  private addWritten(statement: Node | null): void {
    if (statement?.type === "BlockStatement") statement.body.forEach((part) => this.addWritten(part));
    else if (statement?.type === "IfStatement") [statement.consequent, statement.alternate].forEach((part) => this.addWritten(part));
    else if (statement?.type === "SwitchStatement")
      statement.cases.flatMap((branch) => branch.consequent).forEach((part) => this.addWritten(part));
    else if (statement?.type === "ExpressionStatement") {
      const { expression } = statement;
      const target =
        expression.type === "AssignmentExpression" ? expression.left : expression.type === "CallExpression" ? expression.callee : undefined;
      if (target && writeAt(rootOf(target))) this.add(bindingAtRoot(target));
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
