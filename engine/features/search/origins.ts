import type { Mentions } from "../../files/mentions.ts";
import { type ast, attributeOf, contains, isFunction, lastName, nameOfFunction, type Node, parentOf, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { keysTo, lookup } from "../../syntax/scope.ts";
import { trace } from "../../syntax/trace.ts";

/* Follows a value back to where it comes from, by names alone. */

/** An expression, and the members that are read of it. */
export interface Path {
  node: Node;
  module: Module;
  fields?: string[];
}

const MAX_HANDOVERS = 3;
/** A name that more files hold is not that of one function. */
const MAX_CALLERS = 40;

export const namesOf = ({ node, module, fields = [] }: Path): string[][] => trace(node, module).names.map((name) => [...name, ...fields]);

/** The calls that a value comes from, through members and variables, the last one first. */
export function callsBehind(wrapped: Node, hops = 0): ast.CallExpression[] {
  const node = unwrap(wrapped);
  if (node.type === "CallExpression") return [node, ...callsBehind(node.callee, hops)];
  if (node.type === "MemberExpression") return callsBehind(node.object, hops);
  const declaration = node.type === "Identifier" && hops < 10 ? lookup(node.name, node)?.declaration : undefined;
  return declaration?.type === "VariableDeclarator" && declaration.init ? callsBehind(declaration.init, hops + 1) : [];
}

/** A call or a tag that names a function, as its callee or among its arguments. */
interface NamingSite {
  site: ast.CallExpression | ast.JSXOpeningElement;
  callee: Node;
  module: Module;
}

export function sitesNaming(name: string, files: string[], reading: Reading): NamingSite[] {
  return files.flatMap((file) => {
    const module = reading.module(file);
    const sites = [...(module?.calls ?? []), ...(module?.elements ?? []).map(({ openingElement }) => openingElement)];
    return sites.flatMap((site) => {
      const parts: Node[] = site.type === "CallExpression" ? [site.callee, ...site.arguments] : [site.name];
      return parts.flatMap((callee) => (lastName(callee) === name ? { site, callee, module: module! } : []));
    });
  });
}

/** Where a value comes from: what each call or tag gives for the parameter that it is read from, or else the value itself. */
export function sourcesOf(path: Path, search: { mentions: Mentions; reading: Reading }, depth = 0): Path[] {
  const node = unwrap(path.node);
  if (node.type === "LogicalExpression") return sourcesOf({ ...path, node: node.left }, search, depth);
  const [[root = "", ...members] = []] = namesOf(path);
  const { kind, declaration: fn, id } = lookup(root, node) ?? {};
  if (depth >= MAX_HANDOVERS || !fn) return [path];
  if (fn.type === "VariableDeclarator" && fn.id === id && fn.init && unwrap(fn.init).type === "LogicalExpression")
    return sourcesOf({ ...path, node: fn.init, fields: members }, search, depth + 1);
  const name = kind === "parameter" && isFunction(fn) ? nameOfFunction(fn) : undefined;
  const everywhere = name ? search.mentions.of(name) : [];
  // A common name is most likely that of a file's own function.
  const callers = everywhere.length > MAX_CALLERS && !path.module.exports.named.has(name!) ? [path.module.file] : everywhere;
  if (!isFunction(fn) || callers.length > MAX_CALLERS) return [path];
  const [index, fields] = [fn.params.findIndex((part) => contains(part, id!)), [...keysTo(id!), ...members]];
  const given = sitesNaming(name!, callers, search.reading).flatMap(({ site, callee, module }): Path[] => {
    if (site.type === "CallExpression")
      return site.callee === callee && site.arguments[index] ? within({ node: site.arguments[index], module, fields }) : [];
    const part = attributeOf(parentOf(site) as ast.JSXElement, fields[0] ?? "")?.value;
    return part ? [{ node: part, module, fields: fields.slice(1) }] : [];
  });
  return given.length ? given.flatMap((one) => sourcesOf(one, search, depth + 1)) : [path];
}

/** The value of an object's field, where the object is written out. */
function within(path: Path): Path[] {
  const [node, [key, ...fields] = []] = [unwrap(path.node), path.fields];
  if (node.type !== "ObjectExpression" || !key || node.properties.some(({ type }) => type === "SpreadElement")) return [path];
  return node.properties.flatMap((part) =>
    part.type === "Property" && lastName(part.key) === key ? within({ ...path, node: part.value, fields }) : [],
  );
}
