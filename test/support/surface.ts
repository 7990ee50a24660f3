import fs from "node:fs";
import { COMMANDS } from "../../cli/commands.ts";
import { REPOSITORY } from "./on-disk.ts";

export const readJson = (name) => JSON.parse(fs.readFileSync(`${REPOSITORY}/${name}`, "utf8"));

function keysOf(schema, path) {
  const inner = [...(schema.anyOf ?? []), ...(schema.items ? [schema.items] : [])].flatMap((option) => keysOf(option, path));
  const named = { ...schema.properties, ...(typeof schema.additionalProperties === "object" && { "*": schema.additionalProperties }) };
  const keys = Object.entries(named).map(([key, value]) => [path ? `${path}.${key}` : key, value]);
  return [
    ...(schema.enum ?? []).map((value) => `${path}=${value}`),
    ...inner,
    ...keys.flatMap(([key, value]) => [key, ...keysOf(value, key)]),
  ];
}

/** Each key that a built schema allows, as `checks.list`, and each fixed value, as `checks.list=any`. */
export const schemaKeys = (name) => [...new Set(keysOf(readJson(`dist/schemas/${name}.json`), ""))].sort();

/** Each command's arguments, options and own formats. */
export const commands = () =>
  Object.fromEntries(
    COMMANDS.map(({ usage, options = [], formats = [] }) => {
      const [name, ...args] = usage.split(" ");
      return [name, [...args, ...options.map(([flags]) => flags), ...formats.map((format) => `--format ${format}`)]];
    }),
  );
