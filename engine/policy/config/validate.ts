import { findNodeAtLocation, getNodeValue } from "jsonc-parser";
import * as v from "valibot";
import { type JsonNode, jsonPlace } from "../../files/json.ts";
import { isNew } from "../../base/memo.ts";
import { didYouMean } from "../../base/nearest.ts";
import { InputError, type Place } from "../../base/place.ts";
import { quote } from "../../base/wording.ts";
import { schemasFor, type WrittenConfig } from "./schema.ts";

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
  type: string;
  entries?: Record<string, SchemaNode>;
  options?: readonly (SchemaNode | string)[];
  wrapped?: SchemaNode;
  item?: SchemaNode;
  value?: SchemaNode;
}

/** What a schema allows, through `optional` and unions. */
function alternativesOf(schema: SchemaNode): SchemaNode[] {
  if (schema.wrapped) return alternativesOf(schema.wrapped);
  return schema.type === "union" ? (schema.options as SchemaNode[]).flatMap(alternativesOf) : [schema];
}

/** Keys are held against the schema here, because valibot takes a list for an object and passes over names such as `constructor`. */
function refuseWrongKeys(file: string, node: JsonNode, schema: SchemaNode, name: string): void {
  const allowed = alternativesOf(schema);
  const item = allowed.find((option) => option.item)?.item;
  const object = allowed.find((option) => option.entries ?? option.value);
  if (node.type === "array" && item) for (const child of node.children!) refuseWrongKeys(file, child, item, name);
  else if (node.type === "array" && object)
    throw new InputError(`Wrong value for ${quote(name)}: expected object.`, placeOfSetting(file, node, []));
  if (node.type !== "object" || !object) return;

  const known = new Map(Object.entries(object.entries ?? {}));
  const seen = new Set<string>();
  for (const [keyNode, value] of node.children!.map((property) => property.children as [JsonNode, JsonNode])) {
    const key: string = keyNode.value;
    if (!isNew(seen, key)) throw new InputError(`The key ${quote(key)} stands twice.`, jsonPlace(file, keyNode));
    const inner = object.value ?? known.get(key);
    if (!inner) {
      const hint = didYouMean(key.replace("rbac-lens/", ""), known.keys()) || ` The keys here are ${[...known.keys()].join(", ")}.`;
      throw new InputError(`Unknown key ${quote(key)}.${hint}`, jsonPlace(file, keyNode));
    }
    refuseWrongKeys(file, value, inner, key);
  }
}

function refuseWrongValues(file: string, root: JsonNode, schema: v.GenericSchema, value: unknown, above: KeyPath): void {
  const [first] = v.safeParse(schema, value).issues ?? [];
  if (!first) return;
  const { issue, path } = deepest(first, above);
  const key = String(path.findLast((step) => typeof step === "string"));
  const place = placeOfSetting(file, root, path);
  if (issue.input === undefined) throw new InputError(`The key ${quote(key)} is missing.`, place);
  if (issue.kind === "validation") throw new InputError(`${quote(key)} ${issue.message}.`, place);
  const expected = issue.expected!.replace(/[()]/g, "").replace("Array", "list").replace("Object", "object").split(" | ");
  const choices = expected.filter((choice) => choice.startsWith('"')).map((choice) => choice.slice(1, -1));
  const hint = typeof issue.input === "string" ? didYouMean(issue.input, choices) : "";
  throw new InputError(`Wrong value for ${quote(key)}: expected ${expected.join(" or ")}.${hint}`, place);
}

/** Throws an InputError at the first setting that is wrong. */
export function validateConfig(file: string, root: JsonNode, presets: string[]): WrittenConfig {
  if (root.type !== "object") {
    throw new InputError('The config must be an object, such as { "catalog": "catalog.json" }.', jsonPlace(file, root));
  }
  const schemas = schemasFor(presets);
  refuseWrongKeys(file, root, schemas.config as SchemaNode, "");
  const written: WrittenConfig = getNodeValue(root);
  refuseWrongValues(file, root, schemas.config, written, []);
  for (const [name, set] of Object.entries(written.sets ?? {})) refuseWrongValues(file, root, schemas.set, set, ["sets", name]);
  return written;
}
