import { escapeRegExp } from "../../files/words.ts";

/** From the narrowest to the widest. The first that fits every token in use is taken. */
const SHAPES = [
  ...[":", "\\.", "/"].map((separator) => `[A-Za-z][\\w-]*(?:${separator}[\\w-]+)+`),
  "[A-Za-z][\\w-]*(?:[:./][\\w-]+)+",
  "[A-Z][A-Z\\d]*(?:_[A-Z\\d]+)+",
  "[a-z][a-z\\d]*(?:_[a-z\\d]+)+",
  "[a-z][a-z\\d]*(?:-[a-z\\d]+)+",
  "[a-z]+(?: [a-z]+)+",
  "[A-Z][A-Z\\d_]+",
  "[A-Za-z][\\w:./ -]*",
];

/** What stands before each of the tokens in some texts, such as `'name' => `, where that is the same for all. */
function leadOf(tokens: string[], texts: string[]): string {
  const before = new RegExp(`(['"]?\\w+['"]?\\s*(?:=>|[:(=])\\s*)['"](?:${tokens.map(escapeRegExp).join("|")})['"]`, "g");
  const leads = texts.flatMap((text) => [...text.matchAll(before)].map(([, lead]) => lead!.replace(/\s+/g, " ")));
  return leads.length >= tokens.length && new Set(leads).size === 1 ? escapeRegExp(leads[0]!).replaceAll(" ", "\\s*") : "";
}

/** The narrowest pattern that finds the tokens in use. */
export function patternFor(tokens: string[], texts: string[]): { pattern: string; share: number } {
  const named = tokens.filter((token) => texts.some((text) => text.includes(`'${token}'`) || text.includes(`"${token}"`)));
  const shape = SHAPES.find((one) => named.every((token) => new RegExp(`^${one}$`).test(token))) ?? "[^'\"\\n]+";
  // Strings with a colon are seldom anything else, so what stands before them would only lose some.
  const lead = shape === SHAPES[0] ? "" : leadOf(named, texts);
  const pattern = `${lead}['"](${shape})['"]`;
  const found = new Set(texts.flatMap((text) => [...text.matchAll(new RegExp(pattern, "gm"))].map(([, name]) => name!)));
  return { pattern, share: tokens.filter((token) => found.has(token)).length / tokens.length };
}
