import { findNodeAtLocation, getNodeValue } from "jsonc-parser";
import * as v from "valibot";
import { type JsonNode, jsonPlace } from "../files/json.ts";
import { didYouMean, quote } from "../nearest.ts";
import { InputError, type Place } from "../place.ts";
import { configSchema, type WrittenConfig } from "./schema.ts";

export type KeyPath = (string | number)[];

/** The place of a setting's value, or of the nearest setting above it that exists. */
export function placeOfSetting(file: string, root: JsonNode, path: KeyPath): Place {
  const node = findNodeAtLocation(root, path);
  if (!node) return placeOfSetting(file, root, path.slice(0, -1));
  const place = jsonPlace(file, node);
  return node.children ? { ...place, end: place.start + 1 } : place;
}

/** A union reports every alternative; the one that got furthest is the one that was meant. */
function deepest(issue: v.BaseIssue<unknown>, above: KeyPath): { issue: v.BaseIssue<unknown>; path: KeyPath } {
  const path = [...above, ...(issue.path ?? []).map((item) => item.key as string | number)];
  const inner = (issue.issues ?? []).map((alternative) => deepest(alternative, path)).filter((found) => found.path.length > path.length);
  return inner.sort((a, b) => b.path.length - a.path.length)[0] ?? { issue, path };
}

interface SchemaNode {
  entries?: Record<string, SchemaNode>;
  options?: (SchemaNode | string)[];
  wrapped?: SchemaNode;
  item?: SchemaNode;
  value?: SchemaNode;
}

/** The keys or choices that the schema allows at a path. */
function namesAt(schema: SchemaNode | string | undefined, path: KeyPath): string[] {
  if (typeof schema !== "object") return schema ? [schema] : [];
  if (schema.wrapped) return namesAt(schema.wrapped, path);
  if (schema.options) return schema.options.flatMap((option) => namesAt(option, path));
  if (!path.length) return Object.keys(schema.entries ?? {});
  return namesAt(schema.entries?.[path[0]!] ?? schema.item ?? schema.value, path.slice(1));
}

function refuseRepeatedKeys(file: string, node: JsonNode): void {
  const seen = new Set<string>();
  for (const child of node.children ?? []) {
    const key = child.type === "property" ? child.children![0]! : undefined;
    if (key && seen.size === seen.add(key.value).size) throw new InputError(`The key ${quote(key.value)} stands twice.`, jsonPlace(file, key));
    refuseRepeatedKeys(file, child);
  }
}

/** Throws an InputError at the first setting that is wrong. */
export function validateConfig(file: string, root: JsonNode): WrittenConfig {
  if (root.type !== "object") throw new InputError('The config must be an object, such as { "catalog": "catalog.json" }.', jsonPlace(file, root));
  refuseRepeatedKeys(file, root);
  const written: WrittenConfig = getNodeValue(root);
  const { issues } = v.safeParse(configSchema, written);
  if (!issues) return written;

  const found = issues.map((issue) => deepest(issue, []));
  const { issue, path } = found.find((candidate) => candidate.issue.expected === "never") ?? found[0]!;
  const key = String(path.findLast((step) => typeof step === "string"));
  if (issue.expected === "never") {
    const known = namesAt(configSchema as SchemaNode, path.slice(0, -1));
    const hint = didYouMean(key, known) || ` The keys here are ${[...new Set(known)].join(", ")}.`;
    const keyNode = findNodeAtLocation(root, path)?.parent?.children?.[0];
    throw new InputError(`Unknown key ${quote(key)}.${hint}`, jsonPlace(file, keyNode ?? root));
  }
  const place = placeOfSetting(file, root, path);
  if (issue.input === undefined) throw new InputError(`The key ${quote(key)} is missing.`, place);
  if (issue.kind === "validation") throw new InputError(`${quote(key)} ${issue.message}.`, place);
  const expected = issue.expected?.replace(/[()]/g, "").replaceAll(" | ", " or ").replace("Array", "list").replace("Object", "object");
  const hint = issue.type === "picklist" ? didYouMean(String(issue.input), namesAt(configSchema as SchemaNode, path)) : "";
  throw new InputError(`Wrong value for ${quote(key)}: expected ${expected}.${hint}`, place);
}
