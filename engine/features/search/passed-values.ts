import { attributeOf, isFunction, lastName, nameOfFunction, type Node, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { keysTo, lookup } from "../../syntax/scope.ts";
import { trace } from "../../syntax/trace.ts";

/** An expression, and the members that are read of it. */
export interface Passed {
  node: Node;
  module: Module;
  fields: string[];
}

const MAX_HANDOVERS = 3;

/** Where a value comes from: what each call or tag gives for the parameter that it is read from, or else the value itself. */
export function passedAs(start: Passed, files: Iterable<string>, reading: Reading, depth = 0): Passed[] {
  const [[root = "", ...members] = []] = trace(start.node, start.module).names;
  const binding = lookup(root, start.node);
  const fn = binding?.kind === "parameter" && isFunction(binding.declaration) ? binding.declaration : undefined;
  const name = fn && depth < MAX_HANDOVERS ? nameOfFunction(fn) : undefined;
  if (!name) return [start];
  const index = fn!.params.findIndex((part) => part.start <= binding!.id.start && binding!.id.end <= part.end);
  const path = [...keysTo(binding!.id), ...members, ...start.fields];
  const modules = [...files].flatMap((file) => (reading.files.text(file).includes(name) && reading.module(file)) || []);
  const given = modules.flatMap((module): Passed[] => [
    ...module.calls.flatMap(({ callee, arguments: { [index]: node } }) =>
      node && lastName(callee) === name ? { node, module, fields: path } : [],
    ),
    ...module.elements.flatMap((element) => {
      const node = lastName(element.openingElement.name) === name && attributeOf(element, path[0] ?? "")?.value;
      return node ? { node: unwrap(node), module, fields: path.slice(1) } : [];
    }),
  ]);
  return given.length ? given.flatMap((one) => passedAs(one, files, reading, depth + 1)) : [start];
}
