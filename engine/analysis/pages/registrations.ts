import { and, type Formula, TRUE } from "../../logic/formula.ts";
import {
  ancestorOf,
  type ast,
  contains,
  functionAround,
  type FunctionNode,
  isCallee,
  lastName,
  memberName,
  type Node,
  parentOf,
  rewrap,
  unwrap,
} from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { declaredBy, lookup } from "../../syntax/scope.ts";
import { ITEM_CALLBACKS } from "../../eval/builtins.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { itemsOf } from "../../eval/lists.ts";
import { pathTo } from "../../eval/paths.ts";
import { awaited } from "../../eval/promises.ts";
import { literal, type Value } from "../../eval/value.ts";
import type { Flow } from "../flow/flow.ts";
import { isShipped } from "../flow/imports.ts";
import { propsOf } from "../markup/tags.ts";

/** One run of the code that hands routes or guards to a router. */
export interface Run {
  frame: Frame;
  /** Given that `origin` is reached. */
  when: Formula;
  /** The outermost loop or call that makes this run. */
  origin: Site;
}

/** Calls are followed back this far, to find the routes that a function is given. */
const MAX_CALLERS = 3;

/** The top frames of the app's files that hold any of some words. */
export function filesNaming(words: string[], { project, evaluator }: Flow): Frame[] {
  const files = [...new Set(words.flatMap((word) => project.mentions.of(word)))].sort();
  return files.flatMap((file) => {
    const module = isShipped(file, project) ? evaluator.reading.module(file) : undefined;
    return module ? evaluator.top(module) : [];
  });
}

/** What a package calls a value, if that comes from one of these packages, or from nowhere that we can see. */
export function exportedAs(value: Value, packages: RegExp): string | undefined {
  const { specifier, path } = (value.kind === "unknown" && value.origin) || {};
  return path && (specifier === undefined ? path.length === 1 : packages.test(specifier) || specifier.startsWith("auto-import:"))
    ? path.at(-1)
    : undefined;
}

/** The same for a callee or a tag's name. A name that a function declares is not looked into. */
export function nameIn(packages: RegExp, written: Node, frame: Frame): string | undefined {
  const node = unwrap(written);
  const root = node.type === "MemberExpression" || node.type === "JSXMemberExpression" ? node.object : node;
  if ((root.type !== "Identifier" && root.type !== "JSXIdentifier") || lookup(root.name, root)?.owner) return undefined;
  return exportedAs(evaluate(node, frame.around(node)), packages);
}

/** Every call of some of a package's functions, under whatever name it was imported. */
export const callsTo = (names: string[], packages: RegExp, flow: Flow): Site<ast.CallExpression>[] =>
  filesNaming(names, flow).flatMap((frame) =>
    frame.module.calls.filter((call) => names.includes(nameIn(packages, call.callee, frame) ?? "")).map((node) => ({ node, frame })),
  );

/** Every call of a method of one of these names. */
export const callsOfMethods = (names: string[], flow: Flow): Site<ast.CallExpression>[] =>
  filesNaming(names, flow).flatMap((frame) =>
    frame.module.calls.filter((call) => names.includes(memberName(unwrap(call.callee)) ?? "")).map((node) => ({ node, frame })),
  );

export function callersOf(fn: FunctionNode, module: Module, { evaluator }: Flow): Site[] {
  const holder = parentOf(rewrap(fn));
  const id = fn.type === "FunctionDeclaration" ? fn.id : holder.type === "VariableDeclarator" ? holder.id : undefined;
  const reads = id?.type === "Identifier" ? evaluator.semantics.project!.readsOf(declaredBy(id)!, module) : [];
  return reads.flatMap(({ node, frame }) => {
    const call = isCallee(node) ? parentOf(rewrap(node)) : parentOf(node).type === "JSXOpeningElement" && parentOf(parentOf(node));
    return call && !(frame.module === module && contains(fn, call)) ? { node: call, frame } : [];
  });
}

function runsOfFunction(fn: FunctionNode, top: Frame, flow: Flow, callers: number): Run[] | undefined {
  const call = parentOf(rewrap(fn));
  const callee = call.type === "CallExpression" && call.arguments[0] === rewrap(fn) ? unwrap(call.callee) : undefined;
  const entered = (run: Run, args: Value[], when = TRUE, site?: Site): Run => ({
    ...run,
    frame: (run.frame.module === top.module ? run.frame : top).around(fn).call(fn, args, run.frame, { site }),
    when: and(run.when, when),
  });
  if (callee?.type === "MemberExpression" && (ITEM_CALLBACKS.has(lastName(callee) ?? "") || lastName(callee) === "then"))
    return runsOf({ node: call, frame: top }, flow, callers).flatMap((run) => {
      const receiver = evaluate(callee.object, run.frame);
      if (lastName(callee) === "then") return entered(run, [awaited(receiver)]);
      return itemsOf(receiver, run.frame).map(({ value, when }, index) => entered(run, [value, literal(index, value.at)], when));
    });
  const sites = callers && fn.params.length ? callersOf(fn, top.module, flow) : [];
  const runs = sites.flatMap(({ node, frame }) =>
    runsOf({ node, frame }, flow, callers - 1).map((run) =>
      entered(run, node.type === "JSXElement" ? [propsOf(node, run.frame)] : argumentsOf(node as ast.CallExpression, run.frame), TRUE, {
        node,
        frame: run.frame,
      }),
    ),
  );
  return runs.length ? runs : undefined;
}

/** Each run of a node: one for each round of the loops around it, and with `callers`, for each call of its function. */
export function runsOf({ node, frame: top }: Site, flow: Flow, callers = 0): Run[] {
  const fn = functionAround(node);
  const loop = ancestorOf(node, (above): above is ast.ForOfStatement => above.type === "ForOfStatement" && contains(above.body, node));
  const rounds =
    loop && functionAround(loop) === fn
      ? runsOf({ node: loop, frame: top }, flow, callers).flatMap((run) =>
          itemsOf(evaluate(loop.right, run.frame), run.frame).map(({ value, when }) => ({
            ...run,
            frame: run.frame.inRound(loop, value),
            when: and(run.when, when),
          })),
        )
      : fn && runsOfFunction(fn, top, flow, callers);
  if (!rounds) return [{ frame: top.around(node), when: TRUE, origin: { node, frame: top } }];
  return rounds.map((run) => ({ ...run, when: and(run.when, pathTo(node, run.frame)) }));
}

/** The runs in which all that a node hands over is known, or else those that come closest. */
export function knownRunsOf(site: Site, flow: Flow, isKnown: (frame: Frame) => boolean): Run[] {
  const own = runsOf(site, flow);
  return own.every(({ frame }) => isKnown(frame)) ? own : runsOf(site, flow, MAX_CALLERS);
}
