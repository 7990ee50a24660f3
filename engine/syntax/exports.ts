import { append } from "../base/memo.ts";
import { type ast, lastName, nameOfKey, type Node, unwrap } from "./ast.ts";
import { type Import, lookup, namesIn } from "./scope.ts";

/** An export is a top-level name, an expression without one, or another module's export. */
export type Export = { local: string } | { node: Node } | Import;

export interface Exports {
  named: Map<string, Export>;
  /** It assigns something other than an object literal to `module.exports`, which `require` then gives. */
  isAssigned?: boolean;
  /** The specifiers of `export * from`. */
  stars: string[];
  /** The names under which each top-level name is exported. */
  namesOf: Map<string, string[]>;
  /** Top-level type aliases and interfaces, exported or not. */
  types: Map<string, ast.TSType | ast.TSInterfaceDeclaration>;
}

function exportOfNode(wrapped: Node): Export {
  const node = unwrap(wrapped);
  if (node.type === "Identifier") return { local: node.name };
  return (node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") && node.id ? { local: node.id.name } : { node: wrapped };
}

/** `local` is the variable that gets the same value, as in `const app = (module.exports = make())`. */
function addCommonJs(found: Exports, { left, right }: ast.AssignmentExpression, local?: string): void {
  const { named } = found;
  if (right.type === "AssignmentExpression") addCommonJs(found, right, local);
  if (left.type !== "MemberExpression") return;
  if (lastName(left.object) === "exports") named.set(lastName(left) ?? "", exportOfNode(right));
  if (lastName(left.object) !== "module" || lastName(left) !== "exports") return;
  named.set("default", local ? { local } : exportOfNode(right));
  found.isAssigned = right.type !== "ObjectExpression" || right.properties.some(({ type }) => type !== "Property");
  for (const property of right.type === "ObjectExpression" ? right.properties : []) {
    if (property.type === "Property") named.set(nameOfKey(property.key, property.computed) ?? "", exportOfNode(property.value));
  }
}

export function exportsOf(program: ast.Program): Exports {
  const found: Exports = { named: new Map(), stars: [], namesOf: new Map(), types: new Map() };
  const { named } = found;
  for (const statement of program.body) {
    const declaration = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (declaration?.type === "TSTypeAliasDeclaration") found.types.set(declaration.id.name, declaration.typeAnnotation);
    if (declaration?.type === "TSInterfaceDeclaration") found.types.set(declaration.id.name, declaration);

    if (statement.type === "ExportDefaultDeclaration") named.set("default", exportOfNode(statement.declaration));
    else if (statement.type === "ExportAllDeclaration") {
      if (statement.exported) named.set(nameOfKey(statement.exported, false)!, { specifier: statement.source.value, name: "*" });
      else found.stars.push(statement.source.value);
    } else if (statement.type === "ExportNamedDeclaration") {
      for (const { local, exported } of statement.specifiers) {
        const name = nameOfKey(local, false)!;
        named.set(nameOfKey(exported, false)!, statement.source ? { specifier: statement.source.value, name } : { local: name });
      }
      const ids =
        declaration?.type === "VariableDeclaration"
          ? declaration.declarations.map(({ id }) => id)
          : [(declaration as ast.Function | null)?.id ?? null];
      for (const id of ids) for (const { name } of namesIn(id)) named.set(name, { local: name });
    } else if (statement.type === "ExpressionStatement" && statement.expression.type === "AssignmentExpression") {
      addCommonJs(found, statement.expression);
    } else if (statement.type === "VariableDeclaration") {
      for (const { id, init } of statement.declarations)
        if (init?.type === "AssignmentExpression" && id.type === "Identifier") addCommonJs(found, init, id.name);
    }
  }
  for (const [name, entry] of named) if ("local" in entry) append(found.namesOf, entry.local, name);
  return found;
}

/** The code that makes an export, unless another module does. */
export function declarationOf(entry: Export, program: ast.Program): Node | undefined {
  return "node" in entry ? entry.node : "local" in entry ? lookup(entry.local, program)?.declaration : undefined;
}
