// Where code cannot be read, the evidence is in the names that its author did not choose: those of packages, globals and fields.
import { isNew } from "../../../base/memo.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
import type { Value } from "../../../eval/value.ts";
import { isFunction, memberName, nameOfKey, type Node, unwrap } from "../../../syntax/ast.ts";
import { childrenOf } from "../../../syntax/children.ts";
import type { Module } from "../../../syntax/module.ts";
import type { Reading } from "../../../syntax/modules.ts";
import { keysTo, lookup } from "../../../syntax/scope.ts";

/** The names that lead to a value from the package or global that made it. A default export has its package's name. */
export function publicPathOf(value: Value): string[] {
  if (value.kind !== "unknown") return [];
  const { origin, call } = value;
  if (origin) return origin.path.map((name) => (name === "default" ? (origin.specifier ?? "") : name));
  return call ? publicPath(call.node, call.frame) : [];
}

/** The same for a callee or a tag: `pino`, `info` for `log.info`, after `const log = pino()`. */
export function publicPath(wrapped: Node, frame: Frame): string[] {
  const node = unwrap(wrapped);
  if (node.type === "CallExpression" || node.type === "NewExpression") return publicPath(node.callee, frame);
  if (node.type === "MemberExpression" || node.type === "JSXMemberExpression")
    return [...publicPath(node.object, frame), memberName(node) ?? ""];
  if (node.type !== "Identifier" && node.type !== "JSXIdentifier") return [];
  const [path, binding] = [publicPathOf(evaluate(node, frame)), lookup(node.name, node)];
  return path.length || !binding ? path : keysTo(binding.id);
}

export const publicName = (node: Node, frame: Frame): string => publicPath(node, frame).at(-1) ?? "";

/** Settings, such as `AUTH_SECRET`, are the same for every visitor. */
const isSetting = (field: string): boolean => /^[A-Z][A-Z\d]*(_[A-Z\d]+)*$/.test(field);

/** The strings, fields and outside names in an expression and in the local constants that it uses. */
export function publicWords(root: Node, module: Module, reading: Reading): string {
  const words: string[] = [];
  const seen = new Set<Node>();
  const visit = (node: Node): void => {
    if (!isNew(seen, node) || (isFunction(node) && node.parent?.type !== "MethodDefinition") || /^TS\w*Type/.test(node.type)) return;
    if (node.type === "Literal") words.push(String(node.value));
    else if (node.type === "TemplateElement") words.push(node.value.raw);
    else if (node.type === "Identifier") visitName(node.name, node);
    else if (node.type === "MemberExpression" && !node.computed) {
      if (isSetting(node.property.name)) return;
      words.push(node.property.name);
      visit(node.object);
    } else if (node.type === "Property") {
      words.push(nameOfKey(node.key, node.computed) ?? "");
      visit(node.value);
    } else for (const [child] of childrenOf(node)) visit(child);
  };
  const visitName = (name: string, node: Node): void => {
    const binding = lookup(name, node);
    if (!binding) return void words.push(name);
    if (binding.import) {
      const target = reading.imported(binding.import, module.file);
      if ("outside" in target) words.push(target.outside.name === "default" ? target.outside.specifier : target.outside.name);
      return;
    }
    words.push(...keysTo(binding.id).filter((key) => !isSetting(key)));
    const { declaration, owner } = binding;
    const init = declaration.type === "VariableDeclarator" ? declaration.init : undefined;
    if (init && (owner || init.type === "Literal")) visit(init);
  };
  visit(root);
  return words.join(" ");
}
