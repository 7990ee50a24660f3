import { remember } from "../../../base/memo.ts";
import { outcomeOf } from "../../../eval/control.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
import { mayNeverReturn } from "../../../eval/plugin.ts";
import { branchesOf, type FunctionValue, stringIn, type Value } from "../../../eval/value.ts";
import { allOf, type Formula, not } from "../../../logic/formula.ts";
import {
  type ast,
  contains,
  type FunctionNode,
  isFunction,
  lastName,
  type Node,
  parentOf,
  rewrap,
  stringOf,
  unwrap,
} from "../../../syntax/ast.ts";
import { isIdiom } from "../../../syntax/idioms.ts";
import type { Module } from "../../../syntax/module.ts";
import { inRange } from "../../../syntax/ranges.ts";
import { initOf } from "../../../syntax/scope.ts";
import type { Askers } from "./askers.ts";
import type { Checks } from "../checks.ts";
import { modelIn } from "../models.ts";
import { asksPermissions, branchesAround, choiceOf, leavesOf, mayHoldWith, rootOf } from "../request/acts.ts";
import { isCallable } from "../request/calls.ts";
import { partsOf } from "../request/function-parts.ts";
import { bindingOf } from "../request/running-code.ts";
import { leadsTo } from "../request/services.ts";

/** A package's wrapper, or a check that was handed on, runs something too. */
const isRunnable = (value: Value): boolean =>
  isCallable(value) || (value.kind === "unknown" && (!!value.apply || !!value.call || !!value.isLost));

const isStatement = (node: Node): boolean =>
  /^(Expression|Return)Statement$|^(Logical|Conditional|ArrowFunction)Expression$/.test(parentOf(rewrap(node)).type);

/**
 * Which calls of a request to run. Relevance knows those that a permission value reaches. It does not know where a framework takes
 * a handler, `next` or the response, so the calls that are handed one of these count too.
 */
export class RelevantCalls {
  private readonly askers: Askers;
  private readonly checks: Checks;
  private readonly followed = new Set<Frame>();
  private readonly reached = new Map<Node, boolean>();

  constructor(askers: Askers, checks: Checks) {
    this.askers = askers;
    this.checks = checks;
  }

  follow(called: Frame): void {
    this.followed.add(called);
  }

  /** False in what the evaluator reads for a value alone. A callback of a list's method is a part of the code around it. */
  isFollowed(frame: Frame): boolean {
    const { fn, outer, module, site } = frame;
    if (!fn || this.followed.has(frame) || this.isReached(fn, module)) return true;
    return !!outer?.fn && (!site || !!frame.round) && !frame.isGeneric && this.isFollowed(outer);
  }

  isReached(node: Node, module: Module): boolean {
    return remember(this.reached, node, () => this.askers(node, module));
  }

  /** It goes by the call's text where it can, since evaluating every callee would parse most of an app. */
  mayAct(node: Node, frame: Frame): boolean {
    if (node.type === "AwaitExpression") return this.mayAct(unwrap(node.argument), frame);
    if (this.isReached(node, frame.module)) return true;
    if (!this.isFollowed(frame)) return false;
    if (node.type !== "CallExpression") {
      // A promise may be made first and waited for later.
      const held = bindingOf(rootOf(node));
      const made = held?.owner && initOf(held);
      return (
        held?.kind === "parameter" ||
        (!!made && made.end <= node.start && leavesOf(made).some((leaf) => this.mayAct(leaf, frame.around(leaf))))
      );
    }
    const root = rootOf(node);
    const binding = bindingOf(root);
    // What nothing declares may be a function of the app's that its framework imports, which relevance does not follow.
    if (!binding && root.type === "Identifier" && root === node.callee && isCallable(evaluate(root, frame))) return true;
    const isHeld = binding ? !!binding.owner && (root === unwrap(node.callee) || this.isHeld(root, frame)) : root.type !== "Identifier";
    const isLocal =
      isHeld && (!/^(Identifier|ThisExpression)$/.test(root.type) || branchesOf(evaluate(node.callee, frame)).some(isRunnable));
    return (
      isLocal ||
      mayNeverReturn(
        binding?.import && binding.import.name !== "default" && root === node.callee ? binding.import.name : node.callee,
        frame,
      ) ||
      this.isHandedMeans(node, frame) ||
      this.mayRefuse(node, frame)
    );
  }

  /** A function within another may have been left a handler by the code around it, if that was called with its arguments. */
  mayMatter({ node, frame }: FunctionValue): boolean {
    return (!!frame.fn && !frame.round && !frame.isGeneric && this.isFollowed(frame)) || this.isReached(node, frame.module);
  }

  isRelevant(node: ast.CallExpression, frame: Frame, fn: FunctionValue): boolean {
    if (!this.isFollowed(frame)) return this.isReached(node, frame.module) && this.isReached(fn.node, fn.frame.module);
    const isReached = (method: FunctionValue): boolean => this.isReached(method.node, method.frame.module);
    return this.mayMatter(fn) || leadsTo(fn, "checks", isReached) || this.isHandedMeans(node, frame);
  }

  /** Whether a call is given something to call, the response, a role, or a token or role by name. */
  isHandedMeans(node: ast.CallExpression | ast.NewExpression, frame: Frame): boolean {
    return node.arguments.flatMap(leavesOf).some((leaf) => {
      if (isFunction(leaf)) return !frame.fn || this.mayActWithin(leaf, frame);
      if (this.checks.isTokenOrRole(stringOf(leaf))) return true;
      if (leaf.type === "CallExpression") return this.mayAct(leaf, frame);
      if (this.isReached(leaf, frame.module)) return /[rR]oles?$/.test(lastName(leaf) ?? "") || this.isMeans(evaluate(leaf, frame));
      return /^(Identifier|MemberExpression)$/.test(leaf.type) && this.isHeld(rootOf(leaf), frame) && this.isMeans(evaluate(leaf, frame));
    });
  }

  isToken(value: Value): boolean {
    return value.kind === "list" ? value.items.some((item) => this.isToken(item.value)) : this.checks.isTokenOrRole(stringIn(value));
  }

  /** Whether a callback has a check, or calls something of the code around it that may act. */
  private mayActWithin(callback: FunctionNode, frame: Frame): boolean {
    const isOuter = (leaf: Node): boolean => {
      const binding = bindingOf(rootOf(leaf));
      return (
        /^(Identifier|MemberExpression)$/.test(leaf.type) &&
        !!binding?.owner &&
        !contains(callback, binding.id) &&
        this.isHeld(rootOf(leaf), frame)
      );
    };
    const partsOfCall = (call: ast.CallExpression): Node[] => [unwrap(call.callee), ...call.arguments.flatMap(leavesOf)];
    const isPlainRead = (leaf: Node): boolean =>
      leaf.type === "Identifier" || (leaf.type === "MemberExpression" && !leaf.computed && isPlainRead(unwrap(leaf.object)));
    const uses = inRange(frame.module.calls, callback).flatMap(partsOfCall);
    return (
      this.isReached(callback, frame.module) ||
      uses.some((leaf) => isPlainRead(leaf) && isOuter(leaf) && this.isMeans(evaluate(leaf, frame)))
    );
  }

  /** Whether an irrelevant call may yet be how a request is turned away. One that is returned early makes a 401 as often as not. */
  mayRefuse(node: Node, frame: Frame): boolean {
    const isEarly = (): boolean =>
      parentOf(node).type === "ReturnStatement" && branchesAround(node).length > 0 && !frame.evaluator.irrelevantDepth;
    if (!this.isFollowed(frame)) return false;
    return (
      this.isForThoseWhoLack(node, frame) || (!!frame.fn && isEarly() && (!!frame.outer!.fn || this.isReached(frame.fn, frame.module)))
    );
  }

  /** A call that some roles make in place of what others do: it may be what turns them away, by a test of its own or by none. */
  private isForThoseWhoLack(node: Node, frame: Frame): boolean {
    if (!frame.fn || !isStatement(node) || frame.evaluator.irrelevantDepth) return false;
    if (frame.site && this.isForThoseWhoLack(frame.site.node, frame.site.frame) && !this.isReached(frame.fn, frame.module)) return true;
    if (!this.isReached(frame.fn, frame.module) && !frame.args?.some((arg) => this.isMeans(arg, true))) return false;
    const choice = allOf([choiceOf(node, frame), ...this.passesBefore(node, frame).map(not)]);
    return asksPermissions(choice) && mayHoldWith(choice, false);
  }

  /** When an earlier `return` has let the user through. */
  private passesBefore(node: Node, frame: Frame): Formula[] {
    return partsOf(frame.fn!).returns.flatMap((exit) => {
      const branch = exit.end <= node.start ? branchesAround(exit).at(-1) : undefined;
      const choice =
        branch && outcomeOf(branch, frame).exits.length && parentOf(branch).end <= node.start ? choiceOf(exit, frame) : undefined;
      return choice && asksPermissions(choice) && mayHoldWith(choice, true) ? choice : [];
    });
  }

  /** Whether a variable is cheap to evaluate: a parameter, a function, or a part of one of these or of a hook's result. */
  private isHeld(root: Node, frame: Frame): boolean {
    const binding = bindingOf(root);
    if (!binding?.owner) return root.type === "ThisExpression";
    const { declaration } = binding;
    if (declaration.type !== "VariableDeclarator") return declaration.type !== "CatchClause";
    const init = declaration.init && declaration.init.end <= root.start ? unwrap(declaration.init) : undefined;
    if (init?.type === "CallExpression")
      return this.isReached(init, frame.module) || isIdiom("givesRoute", lastName(init.callee)) || lastName(init.callee) === "useAuth";
    return !!init && (isFunction(init) || leavesOf(init).some((leaf) => isFunction(leaf) || this.isHeld(rootOf(leaf), frame)));
  }

  private isMeans(value: Value, rolesOnly = false, looksInside = true): boolean {
    if (value.kind === "choice" && asksPermissions(value.when) && branchesOf(value).some(({ kind }) => kind === "literal")) return true;
    return branchesOf(value).some((branch) => {
      if (branch.kind === "role" || this.checks.isTokenOrRole(stringIn(branch))) return true;
      if (!rolesOnly && (isCallable(branch) || modelIn(branch)?.type === "outgoing")) return true;
      if (!looksInside) return false;
      if (branch.kind === "list") return branch.items.some((item) => this.isMeans(item.value, rolesOnly, false));
      const mayHold = (key: string): boolean => /^(next|res|reply|response|handler|[A-Z]+)$|[rR]oles?$|^(can|is|has|may|allow)/.test(key);
      return (
        branch.kind === "object" && branch.entries().some((entry) => mayHold(entry.key) && this.isMeans(entry.value(), rolesOnly, false))
      );
    });
  }
}
