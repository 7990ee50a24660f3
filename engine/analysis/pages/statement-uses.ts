import { importSitesOf } from "../../project/import-sites.ts";
import type { Project } from "../../project/project.ts";
import { contains, type Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { type Binding, topBindings } from "../../syntax/scope.ts";
import { isShipped } from "../flow/imports.ts";

const bindingsOf = (statement: Node, module: Module): Binding[] =>
  [...topBindings(module.program)].filter((binding) => !binding.import && contains(statement, binding.id));

/** The names under which what a top-level statement makes is exported. */
export const exportsOfStatement = (statement: Node, module: Module): string[] => [
  ...new Set([
    ...bindingsOf(statement, module).flatMap(({ name }) => module.exports.namesOf.get(name) ?? []),
    ...(statement.type === "ExportDefaultDeclaration" ? ["default"] : []),
  ]),
];

/** Where a top-level statement's names are used, in any file that ships. */
export function usesOfStatement(statement: Node, module: Module, project: Project, reading: Reading): [Node, Module][] {
  const readsOf = (binding: Binding, home: Module): [Node, Module][] => home.references(binding).map((read) => [read, home]);
  const imported = exportsOfStatement(statement, module).flatMap((name) => [
    ...importSitesOf(module.file, name, project, reading, ({ file }) => isShipped(file, project)),
  ]);
  return [
    ...bindingsOf(statement, module).flatMap((binding) => readsOf(binding, module)),
    ...imported.flatMap((site): [Node, Module][] =>
      "binding" in site ? readsOf(site.binding, site.module) : "node" in site ? [[site.node, site.module]] : [],
    ),
  ];
}
