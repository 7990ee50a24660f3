const WIDTH = 120;

const fieldsOf = (value: object): [string, unknown][] => Object.entries(value).filter(([, field]) => field !== undefined);

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (!value || typeof value !== "object") return JSON.stringify(value);
  const fields = fieldsOf(value).map(([key, field]) => `${JSON.stringify(key)}: ${inline(field)}`);
  return fields.length ? `{ ${fields.join(", ")} }` : "{}";
}

function block(value: unknown, indent: string, key: string): string {
  const line = inline(value);
  if (
    !value ||
    typeof value !== "object" ||
    (indent && !/^(checks|sets|tokens|roles)$/.test(key) && indent.length + key.length + line.length < WIDTH)
  )
    return line;
  const inner = `${indent}  `;
  const parts = Array.isArray(value)
    ? value.map((item) => inline(item))
    : fieldsOf(value).map(([name, field]) => `${JSON.stringify(name)}: ${block(field, inner, name)}`);
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  return parts.length ? `${open}\n${parts.map((part) => inner + part).join(",\n")}\n${indent}${close}` : line;
}

/** JSON as a person would lay it out: one check or token a line. */
export const configText = (value: object): string => `${block(value, "", "")}\n`;
