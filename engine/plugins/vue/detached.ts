// `<template src>`. The template is a module of its own: a function that its component calls with all that it names.
import { dirname, extensionOf, join, relativePath } from "../../files/paths.ts";
import { AUTO_IMPORTS } from "../../files/resolve/resolver.ts";
import { InputError } from "../../base/place.ts";
import { type ast, memberName, type Node } from "../../syntax/ast.ts";
import { arrowOf, callOf, constant, identifier, make, pointAt, propertyOf, type Range } from "../../syntax/builders.ts";
import { childrenOf } from "../../syntax/children.ts";
import type { Neighbours } from "../../syntax/language.ts";
import type { Syntax } from "../../syntax/parse.ts";
import type { ImportEntry } from "../../syntax/summary.ts";
import { parseBlocks } from "./blocks.ts";
import { Expressions } from "./expressions.ts";
import { importsOfComponent, TEMPLATE } from "./imports.ts";
import { bindNames } from "./names.ts";
import { setupReads, templates } from "./nodes.ts";
import { GIVEN, lowerTemplate } from "./template.ts";

export const isDetached = (file: string): boolean => extensionOf(file) !== ".vue";

/** What the template calls to write a name of its component's. */
const setterOf = (name: string): string => `$set ${name}`;

/** The markup, with the names that it takes from its component, setters included. */
function lowered(file: string, text: string): { markup: Node; names: Set<string>; code: Expressions } {
  const code = new Expressions(file, text);
  const markup = lowerTemplate(parseBlocks(file, text, "html"), { start: 0, end: text.length }, code);
  const names = new Set<string>();
  const ownName = (node: Node): string | undefined =>
    node.type === "MemberExpression" && node.object.type === "ThisExpression" ? memberName(node) : undefined;
  const become = (node: Node, other: Node): void => void Object.assign(node, other);
  const visit = (node: Node): void => {
    const written = node.type === "AssignmentExpression" && node.operator === "=" ? ownName(node.left) : undefined;
    if (written) become(node, callOf(identifier(setterOf(written), pointAt(node.start)), [(node as ast.AssignmentExpression).right], node));
    const name = written
      ? setterOf(written)
      : (ownName(node) ?? (node.type === "JSXIdentifier" && /^[A-Z]/.test(node.name) ? node.name : undefined));
    if (name) names.add(name);
    if (ownName(node)) setupReads.add(Object.assign(node, identifier(name!, node)));
    for (const [child] of childrenOf(node)) visit(child);
  };
  bindNames(markup, new Set());
  visit(markup);
  return { markup, names, code };
}

/** What its one component imports, it imports too, so that a check is known by where it comes from. */
export function importsOfTemplate(file: string, text: string, neighbours: Neighbours): ImportEntry[] {
  const [host, ...others] = neighbours.hosts();
  const from = (specifier: string): string =>
    specifier.startsWith(".") ? `./${relativePath(dirname(file), join(dirname(host!), specifier))}` : specifier;
  const written = host && !others.length ? importsOfComponent(host, neighbours.text(host)) : [];
  return written.flatMap((entry) =>
    entry.local && entry.name !== "*" && !entry.specifier.startsWith(AUTO_IMPORTS) ? { ...entry, specifier: from(entry.specifier) } : [],
  );
}

export function importOf({ specifier, name, local }: ImportEntry): Node {
  const at = pointAt(0);
  const specifiers = [make("ImportSpecifier", at, { imported: identifier(name, at), local: identifier(local!, at) })];
  return make("ImportDeclaration", at, { specifiers, source: constant(specifier, at), attributes: [] });
}

export function parseTemplate(file: string, text: string, neighbours: Neighbours): Syntax {
  const { markup, names, code } = lowered(file, text);
  const [whole, at] = [{ start: 0, end: text.length }, pointAt(0)];
  const imports = importsOfTemplate(file, text, neighbours).filter(({ local }) => names.delete(local!));
  const properties = [...names].map((name) => propertyOf(constant(name, at), identifier(name, at), at));
  const declaration = arrowOf([identifier(GIVEN, at), make("ObjectPattern", at, { properties })], markup, whole);
  const body = [...imports.map(importOf), make("ExportDefaultDeclaration", whole, { declaration })];
  const program = make<ast.Program>("Program", whole, { sourceType: "module", hashbang: null, body });
  templates.add(program);
  return { program, comments: code.comments.sort((a, b) => a.start - b.start) };
}

/** The component's call of its template. `range` is the `<template>` tag. Its names are as in any template: see names.ts. */
export function callOfTemplate(file: string, text: string, range: Range): Node {
  let names: string[] = [];
  try {
    names = [...lowered(file, text).names];
  } catch (error) {
    // The template tells of its own faults.
    if (!(error instanceof InputError)) throw error;
  }
  const properties = names.map((name, index) => {
    // Results are kept by place, so each gets one of its own, though it may lie past the tag.
    const at = { start: range.start + 1, end: range.start + 2 + index };
    const written = name.startsWith(setterOf("")) ? name.slice(setterOf("").length) : undefined;
    const write =
      written &&
      make("AssignmentExpression", at, {
        operator: "=",
        left: identifier(written, pointAt(at.start)),
        right: identifier("$event", pointAt(at.start)),
      });
    const value = write
      ? arrowOf([identifier("$event", pointAt(at.start))], write, at)
      : /^[A-Z][a-z]/.test(name)
        ? make("JSXIdentifier", at, { name })
        : identifier(name, at);
    return propertyOf(constant(name, pointAt(at.start)), value, at);
  });
  const at = pointAt(range.start);
  const given = make("ObjectExpression", { start: range.start + 1, end: range.end }, { properties });
  return callOf(make("JSXIdentifier", at, { name: TEMPLATE }), [identifier(GIVEN, at), given], range);
}
