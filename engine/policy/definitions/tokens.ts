import { MAX_SEGMENTS } from "../../../runtime/grant.ts";
import type { SetGrammar } from "../config/types.ts";
import { quote } from "../../base/wording.ts";

/** Why a string cannot be a token, if it cannot. */
export function malformation(token: string, { separator, deny, wildcard, hasSpaces }: SetGrammar): string | undefined {
  if (!token) return "it is empty";
  const segments = token.split(separator);
  if (segments.length > MAX_SEGMENTS) return `it has over ${MAX_SEGMENTS} segments`;
  if (segments.includes("")) return "it has an empty segment";
  if (segments.some((segment) => (deny === "off" ? /^!/ : /!/).test(segment))) return 'only a grant can hold "!"';
  if (wildcard !== "off" && token.includes("*")) return 'only a grant can hold "*"';
  return segments.some((segment) => (deny === "off" || hasSpaces ? /^\s|\s$/ : /\s/).test(segment)) ? "it holds a space" : undefined;
}

export function isInNamespaces(token: string, { separator, namespaces }: SetGrammar): boolean {
  return !namespaces || namespaces.includes(token.split(separator, 1)[0]!);
}

export const namespacesOf = ({ namespaces = [] }: SetGrammar): string =>
  `The ${namespaces.length === 1 ? "namespace is" : "namespaces are"} ${namespaces.map(quote).join(", ")}.`;

/** Whether a token could be made of these pieces of text with anything between them. */
export function fitsParts(token: string, parts: string[]): boolean {
  const [first, last] = [parts[0]!, parts.at(-1)!];
  if (!token.startsWith(first)) return false;
  let at = first.length;
  for (const part of parts.slice(1, -1)) {
    at = token.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return token.length - last.length >= at && token.endsWith(last);
}

/** `ui`, then `ui:billing`, for `ui:billing:refund`. */
export function ancestorsOf(token: string, separator: string): string[] {
  const ancestors: string[] = [];
  for (let at = token.indexOf(separator); at >= 0; at = token.indexOf(separator, at + separator.length)) ancestors.push(token.slice(0, at));
  return ancestors;
}

/** The separator that most of the tokens hold; `:` when none does. */
export function separatorOf(tokens: string[]): string {
  const count = (separator: string): number => tokens.filter((token) => token.includes(separator)).length;
  return [":", ".", "/"].reduce((best, separator) => (count(separator) > count(best) ? separator : best));
}
