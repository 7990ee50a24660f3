import { type ast, attributeOf, lastName, memberName, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { type Binding, declaredBy } from "../../syntax/scope.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Unknown, Value } from "../../eval/value.ts";
import type { Flow } from "./flow.ts";
import { takingsOf } from "./importers.ts";

/** The `value` of `<Context.Provider>` or `<Context>`, where `read` names the context. */
function providedAt(read: Node): Node | undefined {
  const tag = memberName(parentOf(read)) === "Provider" ? parentOf(read) : read;
  const opening = parentOf(tag);
  return opening.type === "JSXOpeningElement" ? (attributeOf(parentOf(opening) as ast.JSXElement, "value")?.value ?? undefined) : undefined;
}

/** The values that the app's providers give a React context. */
export function providedTo({ call }: Unknown, flow: Flow): Value[] {
  const declarator =
    call?.node.type === "CallExpression" && lastName(call.node.callee) === "createContext" ? parentOf(rewrap(call.node)) : undefined;
  const binding = declarator?.type === "VariableDeclarator" && declarator.id.type === "Identifier" ? declaredBy(declarator.id) : undefined;
  if (!call || !binding) return [];
  const { module, evaluator } = call.frame;
  const providers = flow.memo(call.frame, call.node, "providers", () => {
    const names = flow.reach === "file" ? [] : (module.exports.namesOf.get(binding.name) ?? []);
    const takings = names.flatMap((name) => [...takingsOf(module, name, flow.project, evaluator.reading)]);
    const holders: { module: Module; binding: Binding }[] = [{ module, binding }, ...takings.filter((taking) => "binding" in taking)];
    return holders.flatMap((holder) =>
      holder.module
        .references(holder.binding)
        .flatMap((read) => providedAt(read) ?? [])
        .map((node) => ({ ...holder, node })),
    );
  });
  return providers.map(({ module: home, node }) => evaluate(node, evaluator.top(home).around(node)));
}
