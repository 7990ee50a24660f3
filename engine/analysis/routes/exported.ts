import { type Place, startOf } from "../../base/place.ts";
import { valueOfTarget } from "../../eval/bindings.ts";
import type { Value } from "../../eval/value.ts";
import type { Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";
import type { CallSite } from "./models.ts";

export function firstLineOf(node: Node, module: Module): Place {
  const length = module.source(node).search(/[\r\n]|$/);
  return { file: module.file, start: node.start, end: node.start + length };
}

/** The first line of the statement that exports a name, and the name in it. */
export function placesOfExport(module: Module, name: string): { at: Place; name?: Place } {
  const nameIn = (statement: Node): Node | undefined => {
    const declared =
      statement.type === "ExportNamedDeclaration" || statement.type === "ExportDefaultDeclaration" ? statement.declaration : undefined;
    const within = (id: Node): boolean => statement.start <= id.start && id.end <= statement.end;
    if (statement.type === "ExportDefaultDeclaration")
      return name === "default" ? (declared && "id" in declared && declared.id) || statement : undefined;
    const isDeclared = (id: Node): boolean => !declared || lookup(name, module.program)?.id === id;
    return statement.type.startsWith("Export") ? module.named(name).find((id) => within(id) && isDeclared(id)) : undefined;
  };
  const statement = module.program.body.find(nameIn);
  if (!statement) return { at: startOf(module.file) };
  const id = nameIn(statement)!;
  return { at: firstLineOf(statement, module), name: id === statement ? undefined : module.place(id) };
}

export const placeOfExport = (module: Module, name: string): Place => placesOfExport(module, name).at;

export function exportOf(module: Module, name: string, { visit }: CallSite): Value | undefined {
  const { evaluator } = visit;
  const target = evaluator.reading.exported(module, name);
  // `export * from` a package may hold any name, but is not taken for a handler.
  return target && (!("outside" in target) || module.exports.named.has(name))
    ? valueOfTarget(target, evaluator, placeOfExport(module, name))
    : undefined;
}
