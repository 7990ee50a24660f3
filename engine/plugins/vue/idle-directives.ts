import { hostNameOf } from "../../analysis/markup/tags.ts";
import type { IneffectiveCheck } from "../../analysis/plugin.ts";
import type { Project } from "../../project/project.ts";
import type { Module } from "../../syntax/module.ts";
import { isVue } from "./nodes.ts";

/** A `<template>` leaves no element for a directive to act on. */
export function directivesOnTemplates(module: Module, { index }: Project): IneffectiveCheck[] {
  const templates = isVue(module) ? module.elements.filter((element) => hostNameOf(element) === "template") : [];
  return templates
    .flatMap(({ openingElement }) => openingElement.attributes)
    .filter((attribute) => attribute.type === "JSXAttribute" && index.known.ofDirective(attribute).length > 0)
    .map((node) => ({ node, message: "A <template> leaves no element for this directive to act on. Move it to the elements inside." }));
}
