// A decorator may store tokens under a key, for a guard that reads them back and asks a check.
import { evaluate } from "../eval/evaluate.ts";
import type { Frame } from "../eval/frame.ts";
import { branchesOf, type Unknown, type Value } from "../eval/value.ts";
import type { Check } from "../policy/config/types.ts";
import type { PolicyPlugin } from "../policy/plugin.ts";
import type { Site } from "../policy/presets/check-model.ts";
import { type ast, lastName, unwrap } from "../syntax/ast.ts";
import { lookup } from "../syntax/scope.ts";
import type { KnownChecks } from "./known.ts";
import type { Wrapper } from "./wrappers.ts";

const MAX_STEPS = 4;

/** A symbol or a decorator is the place that makes it. */
const identityOf = (key: Value): string => (key.kind === "literal" ? JSON.stringify(key.value) : `${key.at.file} ${key.at.start}`);

/** The calls whose results a value is, or is an item or a field of, with the fields that lead to it. */
function sourcesOf(value: Value, fields: string[] = [], steps = 0): [Unknown, string[]][] {
  return branchesOf(value).flatMap((branch): [Unknown, string[]][] => {
    if (branch.kind !== "unknown" || steps > MAX_STEPS) return [];
    if (branch.call) return [[branch, fields]];
    const field = /^\.([A-Za-z]\w*)\(/.exec(branch.key)?.[1];
    return (branch.inputs?.() ?? []).flatMap((input) => sourcesOf(input, field ? [field, ...fields] : fields, steps + 1));
  });
}

/** The calls that store tokens, given that `inner` is asked for a value that was read back. */
export function writersOf(asked: Unknown, inner: Check, plugins: readonly PolicyPlugin[]): Wrapper[] {
  if (inner.model) return [];
  return sourcesOf(asked).flatMap(([{ call }, fields]) => {
    const { node, frame } = call!;
    const store = node.type === "CallExpression" && plugins.find(({ metadata }) => metadata?.isRead(node, frame.module))?.metadata;
    if (!store) return [];
    const written = (node as ast.CallExpression).arguments[0]!;
    const key = evaluate(written, frame);
    const isDecorator =
      key.kind === "unknown" && key.call?.node.type === "CallExpression" && lastName(key.call.node.callee) === store.factory;
    const { set, asks, list, patterns, separator, read } = inner;
    return (isDecorator ? [lastName(written) ?? ""] : store.writers).map((name) => {
      const path = [isDecorator ? "0" : "1", ...fields];
      const where = { kind: "call" as const, name, tail: [name], path, home: frame.module.file, key: identityOf(key) };
      return { check: { set, asks, list, patterns, separator, read, effect: "none", ...where }, exportedAs: [name], isPart: false };
    });
  });
}

/** The calls in a module that store tokens under a key which some guard reads. */
export function metadataSitesIn(top: Frame, known: KnownChecks): Site[] {
  return (known.hasKeys ? top.module.calls : []).flatMap((node) => {
    const callee = unwrap(node.callee);
    const name = (callee.type === "Identifier" && lookup(callee.name, callee)?.import?.name) || lastName(callee);
    return (name ? known.looselyNamed([name], "call") : []).flatMap((check) => {
      const key = check.key === undefined ? undefined : check.path[0] === "0" ? callee : node.arguments[0];
      return key && identityOf(evaluate(key, top.around(node))) === check.key ? { node, check } : [];
    });
  });
}
