export const quote = (text: string): string => JSON.stringify(text);

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** The first few names, and a count of the rest. */
export function someOf(names: string[], most = 3, separator = ", "): string {
  return names.length <= most + 1 ? names.join(separator) : `${names.slice(0, most).join(separator)} and ${names.length - most} more`;
}

export const camelCase = (name: string): string => name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());

export const pascalCase = (name: string): string => camelCase(name).replace(/^[a-z]/, (letter) => letter.toUpperCase());

/** `getCurrentUser` and `SESSION_ID` as lower-case words with spaces around each. */
export const wordsOf = (text: string): string =>
  ` ${text
    .replace(/([a-z\d])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/[^a-z\d]+/g, " ")
    .trim()} `;

/** The sign of each answer, best first. */
export const SIGNS = { yes: "✓", disabled: "◐", depends: "?", no: "✗" };

export type Mark = keyof typeof SIGNS;
