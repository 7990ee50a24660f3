import { type JsonNode, jsonPlace, parseJson } from "../files/json.ts";
import { once } from "../base/memo.ts";
import { list, literal, objectOf, type Value } from "./value.ts";

// Many files may import one large catalog, and each would parse it again.
let latest: { file: string; text: string; value: Value } | undefined;

/** Throws an InputError when the text is not JSON. */
export function valueOfJson(file: string, text: string): Value {
  const convert = (node: JsonNode): Value => {
    const at = jsonPlace(file, node);
    if (node.type === "array") return list(node.children!.map(convert), at);
    if (node.type !== "object") return literal(node.value, at);
    const pairs = node.children!.map((property) => property.children as [JsonNode, JsonNode]);
    return objectOf(
      pairs.map(([key, value]) => ({ key: key.value, at: jsonPlace(file, key), value: once(() => convert(value)) })),
      at,
    );
  };
  if (latest?.file !== file || latest.text !== text) latest = { file, text, value: convert(parseJson(file, text)) };
  return latest.value;
}
