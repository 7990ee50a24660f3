import type { SourceFinder } from "../../policy/presets/library.ts";
import { nameOfKey, unwrap } from "../../syntax/ast.ts";

/** Declarations that hold statements: a table or a function that gives each role's, or else a list for each role. */
export const policyFinder: SourceFinder = {
  mark: /\beffect["']?\s*:\s*["'](allow|deny)["']/,
  find: (module) =>
    module.program.body.flatMap((statement) => {
      const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
      const declared = node?.type === "VariableDeclaration" ? node.declarations : node?.type === "FunctionDeclaration" ? [node] : [];
      return declared.flatMap((declaration) => {
        const value = declaration.type === "VariableDeclarator" ? declaration.init && unwrap(declaration.init) : declaration;
        const selector = declaration.id && nameOfKey(declaration.id, false);
        if (!value || !selector) return [];
        const holdsStatements = /\beffect["']?\s*:/.test(module.source(value));
        const isTable = value.type === "ObjectExpression" && (holdsStatements || /role|polic/i.test(selector));
        const isByRole = holdsStatements && "params" in value && value.params.length === 1 && /role/i.test(module.source(value.params[0]!));
        const isOneRole = holdsStatements && value.type === "ArrayExpression" && node !== statement;
        return isTable || isByRole || isOneRole ? { selector, isOneRole } : [];
      });
    }),
};
