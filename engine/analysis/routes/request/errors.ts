import { isClass, type Node, unwrap } from "../../../syntax/ast.ts";
import type { Module } from "../../../syntax/module.ts";
import type { Reading } from "../../../syntax/modules.ts";
import { trace } from "../../../syntax/trace.ts";
import { publicWords } from "./public-names.ts";
import { isSharedState, soundsLikeFailure, soundsLikeRefusal } from "./words.ts";
import { lookup } from "../../../syntax/scope.ts";
import { nodeAt } from "../../../syntax/ranges.ts";
import type { Value } from "../../../eval/value.ts";
import type { Frame } from "../../../eval/frame.ts";

/** Whether a `throw` may be there to turn a visitor away. An error class of the app's own may, unless its words give another cause. */
export function throwsRefusal(statement: Node, module: Module, reading: Reading): boolean {
  const words = publicWords(statement, module, reading);
  if (soundsLikeRefusal(words)) return true;
  const error = statement.type === "ThrowStatement" ? unwrap(statement.argument) : undefined;
  const home = error?.type === "NewExpression" ? trace(error.callee, module, reading).home : undefined;
  if (!home?.node || !isClass(home.node) || soundsLikeFailure(words)) return false;
  const declared = publicWords(home.node, reading.module(home.file)!, reading);
  return soundsLikeRefusal(declared) || !soundsLikeFailure(declared);
}

/** Whether a value is worked out from what a `catch` was given. */
export function isOfCaughtError(value: Value, frame: Frame): boolean {
  if (value.kind !== "unknown") return false;
  const [source] = value.inputs?.() ?? [];
  if (source) return isOfCaughtError(source, frame);
  const module = frame.evaluator.reading.module(value.at.file);
  const node = module && nodeAt(value.at, module);
  return node?.type === "Identifier" && lookup(node.name, node)?.declaration.type === "CatchClause";
}

/** `if (!context) throw …` is about how the app is put together, not about a visitor. */
export function demandsProvider(statement: Node, module: Module, reading: Reading): boolean {
  const holder = statement.parent?.type === "BlockStatement" ? statement.parent.parent : statement.parent;
  return (
    holder?.type === "IfStatement" && isSharedState(publicWords(holder.test, module, reading)) && !throwsRefusal(statement, module, reading)
  );
}
