import { type ast, type NameNode, type Node } from "../syntax/ast.ts";
import { declaredBy, namesIn } from "../syntax/scope.ts";
import { valueOfBinding } from "./bindings.ts";
import { unknownAt } from "./evaluator.ts";
import type { Frame } from "./frame.ts";
import { type Entry, objectOf, type Value } from "./value.ts";

function namesExportedBy(statement: Node): NameNode[] {
  const declaration = statement.type === "ExportNamedDeclaration" ? statement.declaration : undefined;
  if (declaration?.type === "VariableDeclaration") return declaration.declarations.flatMap(({ id }) => [...namesIn(id)]);
  return /^(Function|Class|TSEnum|TSModule)Declaration$/.test(declaration?.type ?? "")
    ? [...namesIn((declaration as ast.Function).id)]
    : [];
}

/** A TypeScript namespace, as an object. */
export function valueOfTypeScriptNamespace(node: ast.TSModuleDeclaration | ast.TSGlobalDeclaration, frame: Frame): Value {
  const { module } = frame;
  const names = node.body?.body.flatMap(namesExportedBy) ?? [];
  const entries = names.map((id): Entry => ({ key: id.name, at: module.place(id), value: () => valueOfBinding(declaredBy(id)!, frame) }));
  // Another declaration may add to a namespace.
  const object = objectOf(entries, module.place(node));
  return { ...object, get: (key) => object.get(key) ?? frame.evaluator.derived(`.${key}`, [unknownAt(node, frame)], object.at) };
}
