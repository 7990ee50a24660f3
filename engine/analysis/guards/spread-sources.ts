import { roleComparisonsIn } from "../../checks/role-expressions.ts";
import { sitesIn } from "../../checks/sites.ts";
import type { Project } from "../../project/project.ts";
import { parentOf } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { topBindings } from "../../syntax/scope.ts";
import { isBesideChecks } from "./bystanders.ts";
import { Spread } from "./spread.ts";

/** Permissions enter a module through its checks, its role comparisons, and its imports from files that have either. */
export function spreadOf(module: Module, project: Project, reading: Reading): Spread {
  const { index } = project;
  const sites = sitesIn(module, index.known, reading).flatMap(({ node }) =>
    node.type === "JSXElement" ? node.openingElement : node.type === "Property" ? [] : node,
  );
  const named = [...index.known.suspectsIn(module)].flatMap((word) => module.named(word)).filter((id) => parentOf(id).type !== "Property");
  const expressions = index.facts(module.file).roleUses.length ? project.sets.flatMap((set) => set.config.roleExpressions) : undefined;
  const compared = expressions
    ? roleComparisonsIn(module, expressions).map(({ node }) => (node.type === "SwitchStatement" ? node.discriminant : node))
    : [];
  const imported = [...topBindings(module.program)].filter(({ import: wanted }) => wanted && isBesideChecks(wanted, project));
  return new Spread(module, [...sites, ...named, ...compared, ...imported.flatMap((binding) => module.references(binding))]);
}
