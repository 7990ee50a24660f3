import { type ast, type NameNode, nameOfKey, type Node } from "../syntax/ast.ts";
import { declaredBy, namesIn } from "../syntax/scope.ts";
import { valueOfBinding } from "./bindings.ts";
import { evaluate } from "./evaluate.ts";
import { unknownAt } from "./evaluator.ts";
import type { Frame } from "./frame.ts";
import { type Entry, objectOf, type Value } from "./value.ts";

/** Whether a class is only there to hold constants. */
export const holdsConstants = ({ superClass, body }: ast.Class): boolean =>
  !superClass &&
  body.body.length > 0 &&
  body.body.every((part) => part.type === "PropertyDefinition" && part.static && !part.computed && part.value);

function namesExportedBy(statement: Node): NameNode[] {
  const declaration = statement.type === "ExportNamedDeclaration" ? statement.declaration : undefined;
  if (declaration?.type === "VariableDeclaration") return declaration.declarations.flatMap(({ id }) => [...namesIn(id)]);
  return /^(Function|Class|TSEnum|TSModule)Declaration$/.test(declaration?.type ?? "")
    ? [...namesIn((declaration as ast.Function).id)]
    : [];
}

/** A namespace, or a class of static constants, as an object. */
export function valueOfHolder(node: ast.Class | ast.TSModuleDeclaration | ast.TSGlobalDeclaration, frame: Frame): Value {
  const { module } = frame;
  if (node.type === "TSModuleDeclaration") {
    const names = node.body?.body.flatMap(namesExportedBy) ?? [];
    const entries = names.map((id): Entry => ({ key: id.name, at: module.place(id), value: () => valueOfBinding(declaredBy(id)!, frame) }));
    // Another declaration may add to a namespace.
    const object = objectOf(entries, module.place(node));
    return { ...object, get: (key) => object.get(key) ?? frame.evaluator.derived(`.${key}`, [unknownAt(node, frame)], object.at) };
  }
  if (!holdsConstants(node)) return unknownAt(node, frame);
  const fields = node.body.body as ast.PropertyDefinition[];
  return objectOf(
    fields.map(({ key, value }) => ({ key: nameOfKey(key, false)!, at: module.place(key), value: () => evaluate(value!, frame) })),
    module.place(node),
  );
}
