import type { Plugin } from "../../../analysis/plugin.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
import { nameInPackage } from "../../../eval/plugin.ts";
import { type ast, contains, isFunction, lastName, memberName, type Node, unwrap } from "../../../syntax/ast.ts";
import { trace } from "../../../syntax/trace.ts";

/** What a refusal needs in order to stop anything. One that is `sent` has answered the request, and the code goes on all the same. */
export type Refusal = "throw" | "return" | "sent";

const RESPONDS = /^(status|code|sendStatus|writeHead|json|send|end|text|body|html)$/;
const REPORTS = /^(console|log(ger)?|(log|report|track|capture|trace)[A-Z]\w*|debug|warn|toast|alert|notif\w+)$/i;

/** `a`, `b` and `c` of `a.b(1).c`. */
function namesAlong(wrapped: Node): string[] {
  const node = unwrap(wrapped);
  if (node.type === "CallExpression") return namesAlong(node.callee);
  return [...(node.type === "MemberExpression" ? namesAlong(node.object) : []), lastName(node) ?? ""];
}

/** A call that only tells someone, and changes neither data nor what runs next. */
export function isReport(wrapped: Node): boolean {
  const node = unwrap(wrapped);
  return node.type === "CallExpression" && namesAlong(node).some((name) => REPORTS.test(name));
}

function isRefusingStatus(wrapped: Node): boolean {
  const node = unwrap(wrapped);
  if (node.type === "Literal") return typeof node.value === "number" && node.value >= 400 && node.value < 500;
  if (node.type !== "ObjectExpression") return /^(FORBIDDEN|UNAUTHORIZED)$/i.test(lastName(node) ?? "");
  return node.properties.some(
    (part) => part.type === "Property" && /^status(Code)?$/.test(lastName(part.key) ?? "") && isRefusingStatus(part.value),
  );
}

function refusalOfMethod(call: ast.CallExpression, callee: ast.MemberExpression, frame: Frame): Refusal | undefined {
  const [name, owner] = [memberName(callee) ?? "", lastName(callee.object) ?? ""];
  if (owner === "Promise") return name === "reject" ? "return" : undefined;
  const refuses = name === "redirect" || (RESPONDS.test(name) && call.arguments.some(isRefusingStatus));
  if (/^[A-Z]\w*$/.test(owner)) return owner.endsWith("Response") && (refuses || name === "rewrite") ? "return" : undefined;
  return refuses ? "sent" : RESPONDS.test(name) ? refusalOf(callee.object, frame) : undefined;
}

/** For the app's own `forbid(res)`, which does nothing but refuse. */
function refusalOfHelper(call: ast.CallExpression, frame: Frame, depth: number): Refusal | undefined {
  const { reading } = frame.evaluator;
  const { home } = trace(call.callee, frame.module, reading);
  const module = reading.module(home?.file);
  const body = home?.node && isFunction(home.node) ? home.node.body : undefined;
  if (!body || !module || depth > 2 || module.throws.some((node) => contains(body, node))) return undefined;
  const last = body.type === "BlockStatement" ? body.body.at(-1) : body;
  const given = last?.type === "ReturnStatement" ? last.argument : last?.type === "ExpressionStatement" ? last.expression : last;
  return given ? refusalOf(given, frame.evaluator.top(module), depth + 1) : undefined;
}

function refusalOfFunction(call: ast.CallExpression, frame: Frame, depth: number): Refusal | undefined {
  const target = evaluate(call.callee, frame.around(call));
  const own = refusalOfHelper(call, frame, depth);
  if (own || target.kind !== "unknown") return own;
  const name = nameInPackage(target, call.callee);
  const [first] = call.arguments;
  if (target.parameter) return name === "next" && first && refusalOf(first, frame, depth) ? "sent" : undefined;
  const plugins: readonly Plugin[] = frame.evaluator.reading.plugins;
  const made = plugins
    .flatMap(({ ineffective }) => ineffective?.refusals ?? [])
    .find((refusal) => refusal.name.test(name) && refusal.from.test(target.origin?.specifier ?? "") && (refusal.isSo?.(frame) ?? true));
  const throwsItself = call.arguments.some((argument) => /\bthrow\s*:/.test(frame.module.source(argument)));
  return throwsItself ? undefined : made?.needs;
}

/** Whether an expression makes or sends a refusal without throwing it. */
export function refusalOf(wrapped: Node, frame: Frame, depth = 0): Refusal | undefined {
  const node = unwrap(wrapped);
  if (node.type === "JSXElement" || node.type === "JSXFragment") return "return";
  if (node.type === "AssignmentExpression")
    return /^status(Code)?$/.test(memberName(node.left) ?? "") && isRefusingStatus(node.right) ? "sent" : undefined;
  if (node.type !== "NewExpression" && node.type !== "CallExpression") return undefined;
  const callee = unwrap(node.callee);
  const name = lastName(callee) ?? "";
  if (node.type === "NewExpression") return /(Error|Exception)$/.test(name) ? "throw" : name.endsWith("Response") ? "return" : undefined;
  if (callee.type === "MemberExpression") return refusalOfMethod(node, callee, frame);
  return name === "Error" ? "throw" : refusalOfFunction(node, frame, depth);
}
