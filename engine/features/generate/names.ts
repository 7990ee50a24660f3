import { createHash } from "node:crypto";
import type { Vocabulary } from "./vocabulary.ts";

/** `payment-method` and `PAYMENT_METHOD` give `PaymentMethod`; `apiKeys` gives `ApiKeys`. */
export const pascalCase = (text: string): string =>
  text
    .split(/[^\p{ID_Continue}]|_/u)
    .map((word) => (word === word.toUpperCase() && text === text.toUpperCase() ? word.toLowerCase() : word))
    .map((word) => word.replace(/^./u, (first) => first.toUpperCase()))
    .join("");

export const identifier = (name: string): string => (/^\p{ID_Start}/u.test(name) ? name : `_${name}`);

/**
 * An enum member's name for each token and alias. When several would share a name, none keeps it:
 * code that used the name stops compiling, rather than quietly checking another token.
 */
export function memberNames({ tokens, grammar }: Vocabulary): Map<string, string> {
  const { separator, namespaces } = grammar;
  const implied = namespaces?.length === 1 ? namespaces[0] : "ui";
  const short = (text: string): string => {
    const segments = text.split(separator);
    return (segments.length > 1 && segments[0] === implied ? segments.slice(1) : segments).map(pascalCase).join("");
  };
  const spelled = (text: string): string => text.split(separator).map(pascalCase).join("_");
  const hashed = (text: string): string => `${spelled(text)}$${createHash("sha256").update(text, "utf16le").digest("hex").slice(0, 8)}`;

  const names = new Map<string, string>();
  const taken = new Set<string>();
  let unnamed = tokens.flatMap(({ token, aliases }) => [token, ...aliases].map((text) => ({ text, token })));
  for (const spell of [short, spelled, hashed]) {
    const claims = new Map<string, Set<string>>();
    const named = unnamed.map((entry) => ({ ...entry, name: identifier(spell(entry.text)) }));
    for (const { name, token } of named) claims.set(name, (claims.get(name) ?? new Set<string>()).add(token));
    for (const { name, text } of named) if (claims.get(name)!.size === 1 && !taken.has(name)) names.set(text, name);
    for (const name of claims.keys()) taken.add(name);
    unnamed = unnamed.filter(({ text }) => !names.has(text));
  }
  return names;
}
