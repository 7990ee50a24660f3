import { attempt } from "../../base/limits.ts";
import { startOf } from "../../base/place.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { type Entry, objectOf, type Value } from "../../eval/value.ts";
import { writeAt } from "../../eval/writes.ts";
import { relativePath } from "../../files/paths.ts";
import { ancestorOf, type ast, contains, lastName, type Node, parentOf, stringOf, unspread } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { initOf, lookup } from "../../syntax/scope.ts";
import type { Declaration } from "./declarations.ts";
import { namesIn } from "./role-reads.ts";
import type { RoleTable } from "./role-tables.ts";
import type { Study } from "./study.ts";
import { namesGrants } from "./words.ts";

/* Grants that no source can name, since code hands them out while it runs. */

const STORES_ROLES = /(insert|create|upsert|save|seed)[^;{]{0,60}role|role[^;{]{0,60}(insert|create|upsert|save)/i;

const valueOf = (node: Node, module: Module, evaluator: Evaluator): Value => evaluate(node, evaluator.top(module).around(node));

/** A column of text holds its list as JSON. */
function unserialised(value: Value): Value {
  const { node, frame } = (value.kind === "unknown" && value.call) || {};
  return (node?.type === "CallExpression" && lastName(node.callee) === "stringify" && argumentsOf(node, frame!)[0]) || value;
}

function rowsIn(module: Module, evaluator: Evaluator): Entry[] {
  const storesRoles = (node: Node): node is Node => node.type === "CallExpression" && STORES_ROLES.test(module.source(node.callee));
  return module.properties.flatMap((grants): Entry | [] => {
    if (!namesGrants(lastName(grants.key) ?? "") || !ancestorOf(grants, storesRoles)) return [];
    const fields = (parentOf(grants) as ast.ObjectExpression).properties.filter((part) => part.type === "Property");
    const name = fields.find(({ key, value }) => /^(name|key|slug|code)$/.test(lastName(key) ?? "") && stringOf(value))?.value;
    return name
      ? { key: stringOf(name)!, at: module.place(name), value: () => unserialised(valueOf(grants.value, module, evaluator)) }
      : [];
  });
}

/** The rows such as `{ name: "Operator", permissions }` that one file puts into a table of roles, as an object. */
export function seedsIn(study: Study): Declaration[] {
  const files = study.hinted.filesWith(namesGrants, /\s*[:,}]/y).filter((file) => STORES_ROLES.test(study.text(file)));
  return study.modulesOf(files).flatMap((module) => {
    const [{ file }, evaluator] = [module, new Evaluator(study.reading)];
    const rows = [...new Map(rowsIn(module, evaluator).map((row) => [row.key, row])).values()];
    const from = relativePath(study.survey.root, file);
    return rows.length > 1
      ? { file, selector: [], name: "roles", from, isSeed: true, value: objectOf(rows, startOf(file)), evaluator }
      : [];
  });
}

/** The tokens that code pushes onto a list of grants, as for a plan or a setting: any where the list comes from a table, or else those that no role holds. */
export function grantsAddedTo(tables: RoleTable[], tokens: Set<string>, study: Study): string[] {
  const [evaluator, names] = [new Evaluator(study.reading), tables.flatMap(({ declaration }) => declaration.selector.slice(0, 1))];
  const isUnheld = (token: string): boolean => !tables.some(({ grants }) => grants.includes(token));
  const files = [
    ...study.hinted.filesWith(namesGrants, /\.(push|add)\(/y),
    ...names.flatMap((name) => study.mentions.matching(name, /\.(push|add)\(/)),
  ];
  const added = study.modulesOf(tables.length ? files : []).flatMap((module) =>
    module.calls.flatMap(({ callee }) => {
      const list = callee.type === "MemberExpression" && callee.object.type === "Identifier" ? callee.object : undefined;
      const [write, binding] = list ? [writeAt(list), lookup(list.name, list)] : [];
      const init = write?.kind === "push" && binding?.owner ? initOf(binding) : undefined;
      const isOfTable = !!init && names.some((name) => module.named(name).some((id) => contains(init, id)));
      const inputs = init && (isOfTable || namesGrants(list!.name)) ? write!.inputs : [];
      const pushed = inputs.flatMap((node) => attempt(() => namesIn(valueOf(unspread(node), module, evaluator))) ?? []);
      return pushed.map(({ value }) => `${value}`).filter((token) => tokens.has(token) && (isOfTable || isUnheld(token)));
    }),
  );
  return [...new Set(added)].sort();
}
