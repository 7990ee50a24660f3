import type { RoleUse, Use } from "../../checks/facts.ts";
import { wordOfExport } from "../../files/paths.ts";
import { answersFor } from "../../analysis/guards/answer.ts";
import { isNew } from "../../base/memo.ts";
import { holds } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { routersOf } from "../../analysis/router.ts";
import { contains, type Node, parentOf } from "../../syntax/ast.ts";
import { declarationOf } from "../../syntax/exports.ts";
import type { Module } from "../../syntax/module.ts";
import { type Binding, topBindings } from "../../syntax/scope.ts";
import type { Trail } from "./trail.ts";

/** How many hooks or functions without a check of their own may stand between an edit and a check. */
const MAX_HOPS = 3;

/** Equal on both sides when a check gives every role what it did. */
function outcomeOf(use: Use | RoleUse, project: Project): string {
  const key = JSON.stringify("role" in use ? [use.set, use.role] : [use.set, use.token, use.parts]);
  return project.store.query(`outcome ${key}`, () => {
    const sets = project.sets.filter(({ name }) => (use.set ?? name) === name);
    const bySet = sets.map((set) => {
      const tokens = "role" in use ? [] : use.parts ? set.catalog.fitting(use.parts).map(({ token }) => token) : (use.token ?? []);
      const checks = set.config.checks.filter(({ name }) => "role" in use || name === use.check);
      const roles = [...set.roles.values()].map(({ name, complete }) => [name, complete]);
      const holders = [tokens].flat().map((token) =>
        set
          .holders(token)
          .map(({ name }) => name)
          .sort(),
      );
      return [checks, set.config.roleExpressions, roles.sort(), holders];
    });
    return JSON.stringify([key, bySet]);
  });
}

function checksIn(file: string, project: Project): (Use | RoleUse)[] {
  const facts = project.sourceFiles().has(file) ? project.facts(file) : undefined;
  return facts ? [...facts.uses, ...facts.roleUses] : [];
}

/** The arguments, attributes, keys and comparisons that hold these checks' tokens and roles. */
function nodesOf(checks: (Use | RoleUse)[], module: Module): Node[] {
  const attributes = module.elements.flatMap(({ openingElement }) => openingElement.attributes);
  const compared = module.comparisons.flatMap((node): Node[] => (node.type === "SwitchStatement" ? [] : [node]));
  const switches = module.comparisons.flatMap((node) => (node.type === "SwitchStatement" ? node : []));
  const holders: Node[] = [...module.calls.flatMap((call) => call.arguments), ...attributes, ...module.properties, ...compared];
  return checks.flatMap(({ place, siteStart }) => [
    ...holders.filter((node) => holds(node, place.start)),
    ...switches.filter(({ start }) => start === siteStart).map(({ discriminant }) => discriminant),
  ]);
}

function leadsToCheck(binding: Binding, module: Module, trail: Trail, hops: number, seen: Set<Binding>): boolean {
  const target = binding.import && isNew(seen, binding) ? trail.reading.imported(binding.import, module.file) : undefined;
  const home = target && ("module" in target ? target.module : "namespace" in target ? target.namespace : undefined);
  if (!target || !home) return false;
  if (trail.project.index.hasChecks(home.file)) return true;
  const made = "module" in target ? declarationOf(target, home.program) : undefined;
  const isCalled = (read: Node): boolean => parentOf(read).type === "CallExpression" && contains(made!, read);
  const called = made && hops > 0 ? [...topBindings(home.program)].filter((inner) => home.references(inner).some(isCalled)) : [];
  return called.some((inner) => leadsToCheck(inner, home, trail, hops - 1, seen));
}

const withoutLayout = (source: string): string => source.replace(/[\s,;"']+/g, "");

/** Any check of an edited file may be used in a new way now, and any prop that was edited may carry one from above. */
function followEdit(module: Module, otherText: string, trail: Trail): void {
  const imports = [...topBindings(module.program)].filter((binding) => leadsToCheck(binding, module, trail, MAX_HOPS, new Set()));
  const reads = imports.flatMap((binding) => module.references(binding));
  trail.follow(module, [...nodesOf(checksIn(module.file, trail.project), module), ...reads], "anywhere");

  const other = withoutLayout(otherText);
  const tags = module.elements
    .map(({ openingElement }) => openingElement)
    .filter((tag) => !other.includes(withoutLayout(module.source(tag))));
  trail.follow(
    module,
    tags.flatMap(({ attributes }) => attributes),
    "inward",
  );

  // A wrapper, a rule function or a flag needs no check of its own to change what its users' checks do.
  const words = [...module.exports.named.keys()].map((name) => wordOfExport(name, module.file));
  const { mentions, index } = trail.project;
  for (const file of words.flatMap((word) => mentions.of(word))) if (index.hasChecks(file)) trail.taking.add(file);
}

function viewsOfRoute(project: Project, file: string): string {
  const [shown] = project.sourceFiles().has(file) ? routersOf(project).flatMap((router) => router.guardOf(project, file) ?? []) : [];
  const limited = shown ? answersFor({ shown, project }).filter(({ access }) => access !== "yes") : [];
  return limited
    .map(({ set, role, access }) => [set, role, access])
    .sort()
    .join();
}

/** The pages and layouts that the router now renders for other roles, given the files that a change has touched. */
export function reroutedFiles(touched: string[], past: Project, now: Project): string[] {
  const suspects = routersOf(now).some((router) => touched.some(router.servesManyRoutes)) ? [...now.sourceFiles()] : touched;
  return suspects.filter((file) => viewsOfRoute(past, file) !== viewsOfRoute(now, file));
}

/** The files of one side in which a change starts: by an edit, or by a check with another outcome. Lays their trail. */
export function causesIn(trail: Trail, other: Project | undefined): string[] {
  const { project } = trail;
  return [...project.sourceFiles()].filter((file) => {
    const otherText = other?.files.text(file) ?? "";
    const isEdited = project.files.text(file) !== otherText;
    const checks = checksIn(file, project);
    const otherChecks = other && !isEdited ? checksIn(file, other) : [];
    const same = new Set(otherChecks.map((use) => `${use.place.start} ${outcomeOf(use, other!)}`));
    const changed = checks.filter((use) => !same.has(`${use.place.start} ${outcomeOf(use, project)}`));

    const module = isEdited || changed.length ? trail.reading.module(file) : undefined;
    if (module && isEdited) followEdit(module, otherText, trail);
    else if (module) trail.follow(module, nodesOf(changed, module), "anywhere");
    return !!module;
  });
}
