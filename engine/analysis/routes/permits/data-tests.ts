import { remember } from "../../../base/memo.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
import { branchesOf, foldChoices, type Value } from "../../../eval/value.ts";
import { type ast, isCallee, isFunction, lastName, memberName, type Node, parentOf, rewrap, unwrap } from "../../../syntax/ast.ts";
import { childrenOf } from "../../../syntax/children.ts";
import { isIdiom } from "../../../syntax/idioms.ts";
import type { Module } from "../../../syntax/module.ts";
import { keysTo } from "../../../syntax/scope.ts";
import { modelIn } from "../models.ts";
import { hasModel } from "../request/packages.ts";
import { asksPermissions, branchesAround, leavesOf, rootOf } from "../request/acts.ts";
import { bindingOf } from "../request/running-code.ts";
import type { RelevantCalls } from "./relevant-calls.ts";

/** What an expression is worked out from, within its function and those around it. */
interface Inputs {
  /** The calls that are waited for, and those of hooks. */
  loads: Node[];
  /** The reads of parameters. */
  given: Node[];
  /** A permission value reaches it, or it reads a field that may hold a role. */
  mayAsk: boolean;
}

const outermostRead = (node: Node): Node => {
  const parent = parentOf(rewrap(node));
  return parent.type === "MemberExpression" && parent.object === rewrap(node) && !isCallee(parent) ? outermostRead(parent) : node;
};

const isHook = (node: Node): boolean => node.type === "CallExpression" && /^use[A-Z]/.test(lastName(node.callee) ?? "");

/** The path may settle a test. */
const asksRouter = (hook: Node): boolean => hook.type === "CallExpression" && isIdiom("givesRoute", lastName(hook.callee));

const isTest = (node: Node): boolean => "test" in parentOf(node) && (parentOf(node) as Node & { test: Node }).test === node;

const isPermissionValue = (value: Value): boolean =>
  foldChoices(
    value,
    (branch) => branch.kind === "role" || (branch.kind === "unknown" && !!branch.read?.cell.isChannel),
    (when, then, otherwise) => then || otherwise || asksPermissions(when),
  );

/** Tells the tests of loaded data, such as whether a record is there. Each is one other condition, and what it tests is never evaluated. */
export class DataTests {
  private readonly calls: RelevantCalls;
  private readonly inputs = new WeakMap<Node, Inputs>();

  constructor(calls: RelevantCalls) {
    this.calls = calls;
  }

  has(node: Node, frame: Frame): boolean {
    return isTest(node) && this.isData(node, frame);
  }

  /** Whether a call only loads data, or works on what was loaded. One that is given the request alone may find the session. */
  isLoad(node: ast.CallExpression, frame: Frame): boolean {
    const { reading } = frame.evaluator;
    const root = rootOf(node);
    const wanted = bindingOf(root)?.import;
    const isModelled = wanted
      ? hasModel(wanted.specifier, reading.plugins)
      : root.type === "Identifier" && /^(Response|Promise)$/.test(root.name);
    // What is given a function may be a wrapper, whose result is called later.
    const mayWrap = node.callee.type !== "MemberExpression" && !isHook(node) && node.arguments.flatMap(leavesOf).some(isFunction);
    if (isModelled || mayWrap || this.calls.mayAct(node, frame)) return false;
    const mayBeRequest = (leaf: Node): boolean =>
      bindingOf(rootOf(leaf))?.kind === "parameter"
        ? branchesOf(evaluate(leaf, frame)).some((value) => modelIn(value)?.type)
        : !bindingOf(rootOf(leaf))?.owner;
    const isWaitedFor = parentOf(node).type === "AwaitExpression" || parentOf(node).type === "ReturnStatement";
    return (isWaitedFor && !node.arguments.flatMap(leavesOf).every(mayBeRequest)) || this.isData(node, frame);
  }

  private isData(wrapped: Node, frame: Frame): boolean {
    const node = wrapped.type === "AwaitExpression" ? wrapped : unwrap(wrapped);
    // One side may be an option that settles the whole.
    if (node.type === "LogicalExpression") return this.isData(node.left, frame) && this.isData(node.right, frame);
    if (node.type === "UnaryExpression") return this.isData(node.argument, frame);
    const { loads, given, mayAsk } = remember(this.inputs, wrapped, () => this.inputsOf(wrapped, frame.module));
    return (
      !mayAsk &&
      loads.length > 0 &&
      !loads.some((load) => this.calls.mayAct(load, frame.around(load)) || (isHook(load) && asksRouter(load))) &&
      !given.map((read) => evaluate(read, frame.around(read))).some((value) => isPermissionValue(value) || this.calls.isToken(value))
    );
  }

  private inputsOf(root: Node, module: Module): Inputs {
    const inputs: Inputs = { loads: [], given: [], mayAsk: this.calls.isReached(root, module) };
    const nodes = new Set([root]);
    for (const node of nodes) {
      if (node.type === "AwaitExpression" && unwrap(node).type === "CallExpression") inputs.loads.push(unwrap(node));
      else if (isHook(node)) inputs.loads.push(node);
      else if (node.type === "Identifier") {
        const binding = bindingOf(node);
        if (!binding?.owner) continue;
        if (binding.kind === "parameter") inputs.given.push(outermostRead(node));
        const { declaration } = binding;
        const writes = module
          .references(binding)
          .map(parentOf)
          .filter((write) => write.type === "AssignmentExpression");
        const tests = writes.flatMap(branchesAround).map((branch) => (parentOf(branch) as Node & { test?: Node }).test);
        inputs.mayAsk ||= /^(roles?|permissions)$/.test(keysTo(binding.id).at(-1) ?? "");
        for (const source of [
          declaration.type === "VariableDeclarator" ? declaration.init : undefined,
          ...writes.map(({ right }) => right),
          ...tests,
        ])
          if (source) nodes.add(source);
      } else {
        inputs.mayAsk ||= /^(roles?|permissions)$|[a-z]Roles?$/.test(memberName(node) ?? "");
        for (const [child, key] of childrenOf(node))
          if ((key !== "property" && key !== "key") || ("computed" in node && node.computed)) nodes.add(child);
      }
    }
    return inputs;
  }
}
