import { type ast, lastName } from "../../syntax/ast.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { type Cell, readOf } from "../../eval/cells.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { memberAt, oneOf } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { list, type Unknown, type Value } from "../../eval/value.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { merged, signatureOf, type Ways } from "../../analysis/flow/path.ts";
import type { Argument, FlowModel } from "../../analysis/plugin.ts";

const SVELTE = /^svelte$/;

/** A key is a text, or else a symbol or an object that goes by where it is made. Undefined when it may be any. */
function identityOf(key: Value | undefined): string | undefined {
  if (key?.kind === "literal") return JSON.stringify(key.value);
  const call = key?.kind === "unknown" && key.call?.node.type === "CallExpression" ? key.call : undefined;
  const name = call && lastName((call.node as ast.CallExpression).callee);
  if (name === "for") return `for ${identityOf(argumentsOf(call!.node as ast.CallExpression, call!.frame)[0])}`;
  return key && (name === "Symbol" || key.kind === "object" || key.kind === "function") ? `${key.at.file} ${key.at.start}` : undefined;
}

/** The calls of `setContext` or `getContext` whose key is this one, and those whose key may be. */
function callsWith(
  name: string,
  key: Value | undefined,
  frame: Frame,
): { sure: Site<ast.CallExpression>[]; unsure: Site<ast.CallExpression>[] } {
  const wanted = identityOf(key);
  const calls = (frame.evaluator.semantics.project?.mentioning(name) ?? []).flatMap((top) =>
    top.module.calls
      .filter((node) => lastName(node.callee) === name && node.arguments.length)
      .map((node) => ({ node, frame: top, identity: identityOf(evaluate(node.arguments[0]!, top.around(node))) })),
  );
  const sure = calls.filter(({ identity }) => wanted !== undefined && identity === wanted);
  return { sure, unsure: calls.filter(({ identity }) => wanted === undefined || identity === undefined) };
}

const providedAt = ({ node, frame }: Site<ast.CallExpression>): Value[] => argumentsOf(node, frame.around(node)).slice(1, 2);

/** What any component sets under the key. Which of them is the nearest above is an other condition. */
function valueOfContext({ args: [key], frame, result }: PackageCall): Value {
  const { sure, unsure } = callsWith("setContext", key, frame);
  return sure.length ? oneOf(sure.flatMap(providedAt), result.at, frame) : { ...result, inputs: () => unsure.flatMap(providedAt) };
}

function toConsumers({ index, node, frame, path, flow }: Argument): Ways | undefined {
  const { sure, unsure } = callsWith("getContext", evaluate(node.arguments[0]!, frame), frame);
  if (!index || !sure.length || unsure.length) return undefined;
  const through = (site: Site): Ways => flow.at(site.node, site.frame, (there) => follow(site.node, there, path, flow));
  const consumed = flow.once(`context ${frame.id} ${node.start} ${signatureOf(path)}`, () => flow.untilOpen(sure, through));
  return merged([...consumed, ...follow(node, frame, path, flow)]);
}

/** `const [getUser, setUser] = createContext()` */
function valueOfPair({ node, frame, result }: PackageCall): Value {
  const cell: Cell = {
    key: result.key,
    initial: () => undefined,
    writers: (path) => [{ node, frame, setter: ["1"], value: (there, [given]) => given && memberAt(given, path, there) }],
  };
  const plain: Unknown = { ...result, inputs: undefined, call: undefined, isTruthy: true };
  const get: Unknown = { ...plain, key: `${result.key} get`, apply: () => readOf(cell, [], result.at) };
  return list([get, { ...plain, apply: ([given]) => given ?? plain }], result.at);
}

export const CONTEXT_MODELS: FlowModel[] = [
  { name: /^getContext$/, from: SVELTE, needsImport: true, value: valueOfContext, forwards: () => [] },
  { name: /^setContext$/, from: SVELTE, needsImport: true, value: ({ args }) => args[1], forwards: toConsumers },
  {
    name: /^createContext$/,
    from: SVELTE,
    needsImport: true,
    value: (call) => (call.frame.evaluator.semantics.project ? valueOfPair(call) : undefined),
  },
];
