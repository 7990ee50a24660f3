import { lastName, memberName, type Node, parentOf, stringOf } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { valueOfExport } from "../../eval/bindings.ts";
import { invoke } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { ProjectView } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, stringIn, type Unknown, type Value } from "../../eval/value.ts";
import { keyOf } from "./options.ts";

/** The ways in which a component gets a value by its name alone: `inject`, a Vuex getter, and what every component is given. */
export type Channel = "provided" | "getter" | "global";

/** We cannot tell which of the values that go by a name is meant, so the result stays unknown and they all flow into it. */
export const sharedAs = (channel: Channel, name: string, unknown: Unknown, { evaluator }: Frame): Unknown => ({
  ...unknown,
  inputs: () => [...(unknown.inputs?.() ?? []), ...offeredAs(channel, name, evaluator.semantics.project)],
});

const valuesOf = (nodes: Node[], top: Frame): Value[] => nodes.map((node) => evaluate(node, top.around(node)));

const propertiesNamed = (name: string, module: Module): Node[] =>
  module.properties.filter((part) => keyOf(part) === name).map(({ value }) => value);

function provided(name: string, module: Module, top: Frame): Value[] {
  const byCalls = module.calls.flatMap((call) => {
    const [key, value] = lastName(call.callee) === "provide" ? call.arguments : [];
    return key && value && (lastName(key) === name || stringIn(evaluate(key, top.around(call))) === name) ? [value] : [];
  });
  const tables = valuesOf(propertiesNamed("provide", module), top).map((option) =>
    option.kind === "function" ? invoke(option, [], option.at, top) : option,
  );
  return [
    ...valuesOf(byCalls, top),
    ...tables.flatMap(branchesOf).flatMap((table) => (table.kind === "object" ? (table.get(name) ?? []) : table)),
  ];
}

function getter(name: string, module: Module, top: Frame): Value[] {
  const values = [...valuesOf(propertiesNamed(name, module), top), valueOfExport(module, name, top.evaluator)];
  return values.flatMap((value) => (value?.kind === "function" ? value : []));
}

const GLOBALS = /^(prototype|globalProperties)$/;

function global(name: string, module: Module, top: Frame): Value[] {
  const assigned = module.named(name).flatMap(({ parent: target }) => {
    const isGlobal = target?.type === "MemberExpression" && memberName(target) === name && GLOBALS.test(lastName(target.object) ?? "");
    const write = isGlobal ? parentOf(target) : undefined;
    return write?.type === "AssignmentExpression" && write.left === target ? [write.right] : [];
  });
  const defined = module.calls.flatMap(({ callee, arguments: [owner, key, descriptor] }) =>
    lastName(callee) === "defineProperty" && descriptor && GLOBALS.test(lastName(owner!) ?? "") && stringOf(key!) === name
      ? descriptor
      : [],
  );
  const mixins = valuesOf(
    module.calls.flatMap((call) => (memberName(call.callee) === "mixin" ? call.arguments.slice(0, 1) : [])),
    top,
  );
  const groups = mixins.flatMap((mixin) => (mixin.kind === "object" ? ["computed", "methods"].map((key) => mixin.get(key)) : []));
  return [
    ...valuesOf([...assigned, ...defined], top),
    ...groups.flatMap((group) => (group?.kind === "object" ? (group.get(name) ?? []) : [])),
  ];
}

function filesFor(channel: Channel, name: string, project: ProjectView): Frame[] {
  if (channel === "provided") return project.mentioning(name, "provide");
  if (channel === "getter")
    return project.mentioning(name).filter(({ module }) => /getters|\/stores?\//i.test(module.file) || module.named("getters").length > 0);
  return [
    ...new Set([...project.mentioning(name, "prototype"), ...project.mentioning(name, "globalProperties"), ...project.mentioning("mixin")]),
  ];
}

/** The values that the app offers under a name. */
const offeredAs = (channel: Channel, name: string, project: ProjectView | undefined): Value[] =>
  project ? filesFor(channel, name, project).flatMap((top) => ({ provided, getter, global })[channel](name, top.module, top)) : [];
