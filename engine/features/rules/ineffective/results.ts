import { functionAround, isCallee, isFunction, memberName, type Node, parentOf, readAt, rewrap, unwrap } from "../../../syntax/ast.ts";
import type { Module } from "../../../syntax/module.ts";
import { lookup } from "../../../syntax/scope.ts";
import { trace } from "../../../syntax/trace.ts";
import { comesFrom } from "../../../checks/known.ts";
import { writesTo } from "../../../eval/writes.ts";
import type { Report, Suggestion } from "../finding.ts";
import type { CheckCall, FileChecks } from "./checks.ts";
import { type Fate, fateOf, isAwaited, isCondition, methodCalling, precedesUse, predicateOf } from "./fates.ts";

export const inserting = (title: string, text: string, offset: number, module: Module): Suggestion[] => [
  { title, edits: [{ ...module.place({ start: offset, end: offset }), text }] },
];

function awaiting({ node }: CheckCall, module: Module): Suggestion[] {
  const [fn, parent] = [functionAround(node), parentOf(rewrap(node))];
  if (!fn?.async || methodCalling(fn) === "forEach" || predicateOf(node)) return [];
  const replaced = parent.type === "UnaryExpression" && parent.operator === "void" ? parent.start : node.start;
  return [{ title: "Await the check", edits: [{ ...module.place({ start: replaced, end: node.start }), text: "await " }] }];
}

/** An async callback gives its method a promise, however well it awaits the check. */
function inAsyncCallback({ node, name, by }: CheckCall): string | undefined {
  const fn = functionAround(node);
  if (!fn?.async) return undefined;
  if (predicateOf(node))
    return `${predicateOf(node)} does not wait for an async callback, so every item passes ${name}. Use a for…of loop.`;
  const last = fn.body?.type === "BlockStatement" ? fn.body.body.at(-1) : fn.body;
  const isLast = last === rewrap(node) || last === parentOf(rewrap(node));
  return by === "throwing" && isLast && methodCalling(fn) === "forEach"
    ? `forEach does not wait for an async callback, so the code after it runs whatever ${name} finds. Use a for…of loop.`
    : undefined;
}

function faultOfPromise(call: CheckCall, { isDropped, tests, reads }: Fate): string | undefined {
  if (!call.isAsync || isAwaited(call.node)) return undefined;
  if (call.by === "throwing" && isDropped) return `${call.name} is async and is not awaited, so the code after it runs for everyone.`;
  const member = parentOf(rewrap(call.node));
  const isTested = tests.some((test) => !isAwaited(test) && !precedesUse(test, reads));
  if (isTested) return `${call.name} is async and is not awaited. A promise is truthy, so everyone passes.`;
  return call.keys?.includes(memberName(member) ?? "") && isCondition(member)
    ? `${call.name} is async and is not awaited. A promise has no "${memberName(member)}", so everyone is treated alike.`
    : undefined;
}

function reportOn(call: CheckCall, checks: FileChecks): Report | undefined {
  const { module } = checks;
  const { node, name, by, keys = [], allowed } = call;
  const [fate, place] = [fateOf(node, module), module.place(node)];
  const inCallback = inAsyncCallback(call);
  const unawaited = inCallback ?? faultOfPromise(call, fate);
  if (unawaited)
    return {
      message: unawaited,
      place,
      suggestions: isCondition(parentOf(node)) && memberName(parentOf(node)) ? [] : awaiting(call, module),
    };
  if (by === "making middleware" && fate.isDropped)
    return { message: `${name} only makes middleware, which is dropped here and never runs. Add it to the route.`, place };
  if (/^(answer|object)$/.test(by) && fate.isDropped && !checks.mayStandAlone(call))
    return { message: `The result of ${name} is dropped, so it stops nobody. Test it, and leave when it fails.`, place };

  const isRealUse = (read: Node): boolean => !keys.length || keys.includes(memberName(parentOf(rewrap(read))) ?? keys[0]!);
  const test = by === "object" ? fate.tests.find((each) => !precedesUse(each, fate.reads.filter(isRealUse))) : undefined;
  if (!test) return undefined;
  const key = allowed ?? (keys.length === 1 ? keys[0] : undefined);
  return {
    message: `${name} gives an object, which is always truthy, so everyone passes.${key ? ` Test its "${key}".` : ""}`,
    place,
    related: test === node ? [] : [{ message: "It is tested here.", place: module.place(test) }],
    suggestions: allowed && !isAwaited(test) ? inserting(`Test "${allowed}"`, `.${allowed}`, test.end, module) : [],
  };
}

/** The checks whose result is a promise that nobody awaits, an object that is taken for a boolean, or not looked at. */
export const misusedResults = (checks: FileChecks): Report[] => checks.calls.flatMap((call) => reportOn(call, checks) ?? []);

/** A result is often named like its check, so the name alone does not show that this is the function. */
function isCheckFunction(node: Node, checks: FileChecks): boolean {
  const binding = node.type === "Identifier" ? lookup(node.name, node) : undefined;
  if (binding && writesTo(binding, checks.module).length) return false;
  const check = checks.configured(node);
  if (!check) return /^(answer|object)$/.test(checks.helper(node)?.by ?? "");
  const traced = trace(node, checks.module, checks.top.evaluator.reading);
  const isLibrarys = !!check.from?.some((from) => comesFrom(traced, from)) && !!check.origin;
  return (
    check.effect === "boolean" &&
    ((!!traced.home?.node && isFunction(traced.home.node)) || isLibrarys || (!!binding?.import && !traced.home))
  );
}

/** The checks that stand where their result was meant. */
export function uncalledChecks(checks: FileChecks): Report[] {
  const { module } = checks;
  return [...checks.suspects].flatMap((name) => {
    const reads = module.named(name).flatMap((id) => readAt(id) ?? []);
    const tests = reads.filter((read) => isCondition(read) && !precedesUse(read, reads.filter(isCallee)) && isCheckFunction(read, checks));
    return tests.map((read): Report => {
      const fn = trace(unwrap(read), module, checks.top.evaluator.reading).home?.node;
      const isPlain = !!fn && isFunction(fn) && !fn.params.length && !fn.async;
      return {
        message: `${name} is not called. A function is truthy, so everyone is treated alike.`,
        place: module.place(read),
        suggestions: isPlain ? inserting(`Call ${name}`, "()", read.end, module) : [],
      };
    });
  });
}
