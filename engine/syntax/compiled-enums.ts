import { make, propertyOf } from "./builders.ts";
import { type ast, isFunction, lastName, type Node, stringOf } from "./ast.ts";

/** The object that `(function (E) { E["A"] = "a"; })(E || {})` fills, when it does nothing else. */
function filledBy(call: Node | null): Node | undefined {
  if (call?.type !== "CallExpression" || !isFunction(call.callee) || call.callee.body?.type !== "BlockStatement") return undefined;
  const [[parameter], [argument]] = [call.callee.params, call.arguments];
  if (parameter?.type !== "Identifier" || (argument?.type !== "LogicalExpression" && argument?.type !== "AssignmentExpression"))
    return undefined;
  const statements = call.callee.body.body.filter(({ type }) => type !== "ReturnStatement");
  const properties = statements.flatMap((statement) => {
    const write =
      statement.type === "ExpressionStatement" && statement.expression.type === "AssignmentExpression" ? statement.expression : undefined;
    if (write?.left.type !== "MemberExpression" || lastName(write.left.object) !== parameter.name) return [];
    const isMember = write.left.property.type === "Literal" && stringOf(write.right) !== undefined;
    return isMember ? [propertyOf(write.left.property, write.right, write)] : [];
  });
  return properties.length && properties.length === statements.length ? make("ObjectExpression", call, { properties }) : undefined;
}

/** The `exports.E` in `E || (exports.E = E = {})` and in `E = exports.E || (exports.E = {})`. */
function exportIn(node: Node): Node | undefined {
  if (node.type === "MemberExpression") return lastName(node.object) === "exports" ? node : undefined;
  return node.type === "LogicalExpression" || node.type === "AssignmentExpression"
    ? (exportIn(node.left) ?? exportIn(node.right))
    : undefined;
}

/** Turns the string enums that tsc or esbuild compiled back into objects, since a built package may be all that there is. */
export function restoreEnums(program: ast.Program): void {
  const empty = new Map<string, ast.VariableDeclarator>();
  program.body = program.body.filter((statement) => {
    const declaration = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    for (const declarator of declaration?.type === "VariableDeclaration" ? declaration.declarations : []) {
      if (!declarator.init && declarator.id.type === "Identifier") empty.set(declarator.id.name, declarator);
      declarator.init = (filledBy(declarator.init) as ast.Expression | undefined) ?? declarator.init;
    }
    const object = statement.type === "ExpressionStatement" ? filledBy(statement.expression) : undefined;
    if (!object || statement.type !== "ExpressionStatement") return true;
    const given = (statement.expression as ast.CallExpression).arguments[0] as ast.LogicalExpression;
    const declarator = empty.get(lastName(given.left) ?? "");
    if (!declarator || declarator.init) return true;
    declarator.init = object as ast.Expression;
    const exported = exportIn(given);
    if (exported) statement.expression = make("AssignmentExpression", given, { operator: "=", left: exported, right: given.left });
    return !!exported;
  });
}
