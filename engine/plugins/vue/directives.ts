import { type Formula, labelled, unresolved } from "../../logic/formula.ts";
import { camelCase } from "../../base/wording.ts";
import { folded } from "../../checks/names.ts";
import { type ast, lastName, nameOfKey, type Node, stringOf } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { gatesOfDirectives, guardOf } from "../../analysis/guards/gates.ts";
import { tellsPermission } from "../../analysis/markup/directives.ts";
import { hostNameOf } from "../../analysis/markup/tags.ts";
import { isVue, qualifiedDirectives } from "./nodes.ts";
import { keyOf } from "./options.ts";

const HARMLESS = /^v-(html|text|memo|once|cloak|pre|loading|focus)$|tooltip/i;

/** Whether the app defines a directive with code that a permission value reaches. */
function isDefinedWithChecks(name: string, element: ast.JSXElement, frame: Frame, flow: Flow): boolean {
  const { module, evaluator } = frame;
  const isReached = (node: Node | undefined, home: Module): boolean => !!node && flow.relevance.reaches(node, home);
  const local = [
    lookup(camelCase(name), element)?.declaration,
    ...module.properties.filter((part) => keyOf(part) === camelCase(name.slice(2)) && keyOf(part.parent?.parent) === "directives"),
  ];
  const registers = (call: ast.CallExpression, home: Module): boolean =>
    lastName(call.callee) === "directive" &&
    folded(stringOf(call.arguments[0] ?? call) ?? "") === folded(name.slice(2)) &&
    isReached(call, home);
  return (
    local.some((node) => isReached(node, module)) ||
    !!evaluator.semantics.project?.mentioning("directive").some(({ module: home }) => home.calls.some((call) => registers(call, home)))
  );
}

/** A directive that the config does not list may hide or disable its element, if it has anything to do with permissions. */
function guardOfOtherDirective(attribute: ast.JSXAttribute, element: ast.JSXElement, frame: Frame, flow: Flow): Formula | [] {
  const name = nameOfKey(attribute.name, false) ?? "";
  if (!name.startsWith("v-") || HARMLESS.test(name) || flow.project.index.known.ofDirective(attribute).length) return [];
  const value = attribute.value && evaluate(attribute.value, frame);
  const at = frame.module.place(attribute);
  const isTold = !!value && tellsPermission(value, frame, flow);
  return isTold || isDefinedWithChecks(name, element, frame, flow) ? labelled(unresolved(`we cannot see what ${name} does`, at), at) : [];
}

export function guardsOfDirectives(element: ast.JSXElement, frame: Frame, flow: Flow): Formula[] {
  // A `<template>` leaves no element for a directive to act on.
  if (hostNameOf(element) === "template" && isVue(frame.module)) return [];
  const checks = gatesOfDirectives(element, frame, flow.project, (attribute) => qualifiedDirectives.get(attribute)).map(guardOf);
  const others = element.openingElement.attributes.flatMap((part) =>
    part.type === "JSXAttribute" ? guardOfOtherDirective(part, element, frame, flow) : [],
  );
  return [...checks, ...others];
}
