import { isFunction, type Node } from "../../syntax/ast.ts";
import { namesDeclaredBy, namesIn } from "../../syntax/scope.ts";
import { childrenOf } from "../../syntax/children.ts";
import { setupReads } from "./nodes.ts";
import { make, memberOf, pointAt } from "../../syntax/builders.ts";
import { GIVEN } from "./template.ts";

/** The globals that Vue lets a template see. */
const GLOBALS = new Set([
  ...["undefined", "NaN", "Infinity", "isFinite", "isNaN", "parseFloat", "parseInt", "console", "require", "arguments", GIVEN],
  ...["decodeURI", "decodeURIComponent", "encodeURI", "encodeURIComponent"],
  ...[
    "Array",
    "BigInt",
    "Boolean",
    "Date",
    "Error",
    "Intl",
    "JSON",
    "Map",
    "Math",
    "Number",
    "Object",
    "RegExp",
    "Set",
    "String",
    "Symbol",
  ],
]);

const namesSomething = (parent: Node, key: string): boolean =>
  /^(typeAnnotation|typeArguments|typeParameters|returnType|label|meta)$/.test(key) ||
  ((key === "property" || key === "key") && !("computed" in parent && parent.computed));

/** Says what each name in a template means: its own variable, one of `<script setup>`, or else a member of `this`. */
export function bindNames(template: Node, setupNames: Set<string>): void {
  const locals = new Map<string, number>();
  const visit = (node: Node): void => {
    if (node.type === "Identifier") {
      const { name } = node;
      if (locals.get(name)) return;
      if (setupNames.has(name)) setupReads.add(node);
      else if (!GLOBALS.has(name)) {
        Reflect.deleteProperty(node, "name");
        Object.assign(node, memberOf(make("ThisExpression", pointAt(node.start)), name, node));
      }
      return;
    }
    const parameters = isFunction(node) ? node.params.flatMap((parameter) => [...namesIn(parameter)].map(({ name }) => name)) : [];
    const declared = node.type === "BlockStatement" ? namesDeclaredBy(node.body) : parameters;
    for (const name of declared) locals.set(name, (locals.get(name) ?? 0) + 1);
    for (const [child, key] of childrenOf(node)) if (!namesSomething(node, key)) visit(child);
    for (const name of declared) locals.set(name, locals.get(name)! - 1);
  };
  visit(template);
}
