import { isFunction, lastName, type Node, parentOf, unwrap } from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import type { Reading } from "../../syntax/modules.ts";
import type { Trace } from "../../syntax/trace.ts";
import type { PolicyPlugin } from "../plugin.ts";

/* For checks that are methods of a value which the app hands around, so that no import leads from them to their library. */

/** The function that a name is declared as, if any. */
function definesFunction(id: Node): boolean {
  const parent = parentOf(id);
  if (parent.type === "FunctionDeclaration") return parent.id === id;
  const written =
    parent.type === "VariableDeclarator" && parent.id === id
      ? parent.init
      : "key" in parent && parent.key === id && "value" in parent && parent.value;
  const value = written ? unwrap(written as Node) : undefined;
  const inner = value?.type === "CallExpression" && isIdiom("passesThrough", lastName(value.callee)) ? value.arguments[0] : value;
  return !!inner && isFunction(inner);
}

/** Whether the app writes a function of that name where the value comes from. */
export function isOwnFunction({ home, names }: Trace, reading: Reading): boolean {
  return !!home && (!!home.node || !!reading.module(home.file)?.named(names.at(-1)!.at(-1)!).some(definesFunction));
}

/** Whether the value is made by a package other than these, and other than one that only hands the app's values back. */
export function isForeign({ home, origins }: Trace, packages: string[], reading: Reading): boolean {
  const origin = origins.at(-1) ?? "";
  if (home || /^([./#~]|@\/|[a-z]:\/|auto-import:|$)/.test(origin) || packages.some((name) => origin.startsWith(name))) return false;
  return !(reading.plugins as readonly PolicyPlugin[]).some(({ relays }) => relays?.includes(origin));
}
