import { holdsConstants } from "../../eval/classes.ts";
import { lastName, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";

const BUILDS_DATA = /^(freeze|concat|keys|values|fromEntries|from|map|flatMap|flat|filter|Set|Map|enum)$/;

function isData(wrapped: Node | null): boolean {
  const node = wrapped && unwrap(wrapped);
  if (node?.type === "CallExpression" || node?.type === "NewExpression") return BUILDS_DATA.test(lastName(node.callee) ?? "");
  return node?.type === "ArrayExpression" || node?.type === "ObjectExpression";
}

const listsStrings = (type: Node): boolean =>
  type.type === "TSUnionType" || type.type === "TSLiteralType" || type.type === "TSTemplateLiteralType";

/** A type whose fields are all flags, or groups of flags. */
function holdsFlags(type: Node | undefined, module: Module): boolean {
  const fields = type?.type === "TSInterfaceDeclaration" ? type.body.body : type?.type === "TSTypeLiteral" ? type.members : undefined;
  if (!fields) return !!type && /^(Partial<|Readonly<)?(Record<|\{\s*\[).*\bboolean\b|^boolean$/s.test(module.source(type));
  return (
    fields.length > 0 &&
    fields.every((field) => field.type === "TSPropertySignature" && holdsFlags(field.typeAnnotation?.typeAnnotation, module))
  );
}

/** The names in a module that a source may select, and `*` when it exports several tokens. A type of flags counts where it `isWanted`. */
export function selectorsIn(module: Module, isWanted: (type: string) => boolean, isToken: (text: string) => boolean): string[] {
  const names: string[] = [];
  let strings = 0;
  for (const statement of module.program.body) {
    const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (node?.type === "TSEnumDeclaration" || (node?.type === "TSTypeAliasDeclaration" && listsStrings(node.typeAnnotation)))
      names.push(node.id.name);
    const type = node?.type === "TSInterfaceDeclaration" || node?.type === "TSTypeAliasDeclaration" ? node.id.name : "";
    if (isWanted(type) && !/Props$/.test(type) && holdsFlags(module.exports.types.get(type), module)) names.push(type);
    if ((node?.type === "TSModuleDeclaration" || (node?.type === "ClassDeclaration" && holdsConstants(node))) && node.id)
      names.push(lastName(node.id) ?? "");
    for (const { id, init } of node?.type === "VariableDeclaration" ? node.declarations : []) {
      if (id.type === "Identifier" && isData(init)) names.push(id.name);
      else if (init && node !== statement && isToken(stringOf(unwrap(init)) ?? "")) strings++;
    }
  }
  const exported = module.exports.named.get("default");
  return [
    ...new Set(names),
    ...(exported && "node" in exported && isData(exported.node) ? ["default"] : []),
    ...(strings > 1 ? ["*"] : []),
  ];
}
