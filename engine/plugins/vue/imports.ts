import { pascalCase } from "../../base/wording.ts";
import { AUTO_IMPORTS } from "../../files/resolve/resolver.ts";
import type { Neighbours } from "../../syntax/language.ts";
import { type ImportEntry, importsOfScript } from "../../syntax/summary.ts";

const SCRIPT = /<script\b((?:[^>"']|"[^"]*"|'[^']*')*)>([^]*?)<\/script\s*>/gi;

/** What a component imports its template as, when that is in a file of its own. */
export const TEMPLATE = "$template";

/** The path in `<template src>`. */
export const templatesNamedIn = (text: string): string[] =>
  [...text.matchAll(/<!--[^]*?-->|<template\b[^>]*?\ssrc=["']([^"']+\.html?)["']/g)].flatMap(([, path]) => path ?? []).slice(0, 1);

/** What a component may import: its scripts' imports, and every tag and hook that it may use without one. Lowering it takes far longer. */
export function importsOfComponent(file: string, text: string, neighbours?: Neighbours): ImportEntry[] {
  const written = [...text.matchAll(SCRIPT)].flatMap(([, attributes, code]) => {
    const source = /\bsrc=["']([^"']+)/.exec(attributes!)?.[1];
    if (source) return [{ specifier: source, name: "default", local: "$options" }];
    return importsOfScript(file, code!, /\blang=["']?(ts|typescript)\b/.test(attributes!) ? "ts" : "tsx");
  });
  const [specifier] = templatesNamedIn(text);
  const template = specifier && neighbours?.resolve(specifier, file);
  if (template) written.push({ specifier, name: "default", local: TEMPLATE });
  const tags = [...(template ? neighbours!.text(template) : text).matchAll(/<([A-Za-z][\w-]*)/g)].map(([, tag]) => pascalCase(tag!));
  const called = text.match(/(?<![\w$.])[a-z][\w$]*(?=[(<])/g) ?? [];
  const declared = new Set(written.map(({ local }) => local));
  const implied = [...new Set([...tags, ...called])].filter((name) => !declared.has(name));
  return [...written, ...implied.map((name) => ({ specifier: AUTO_IMPORTS + name, name, local: name }))];
}
