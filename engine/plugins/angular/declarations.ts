import type { Declaration } from "../../syntax/language.ts";

/** A component, directive or pipe, as far as other templates need to know it. */
export interface Declared extends Declaration {
  kind: "Component" | "Directive" | "Pipe";
  className: string;
  /** Undefined when its file keeps it to itself. */
  exportedAs: string | undefined;
  /** For a pipe, its name. */
  selector: string;
  templateUrl?: string;
  /** The `select` of each `ng-content` in an inline template. */
  slots: string[];
  /** Whether it may bind properties of its own element. */
  bindsHost: boolean;
}

const COMMENT = String.raw`//.*|/\*[^]*?\*/`;
const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\x60(?:[^\x60\\]|\\[^])*\x60`;
const LANDMARKS = new RegExp(
  [
    COMMENT,
    String.raw`@(?:\w+\.)?(?<kind>Component|Directive|Pipe)\s*\(`,
    String.raw`["']?\b(?<key>selector|name|template|templateUrl)["']?\s*:\s*(?<value>${STRING})`,
    String.raw`(?<modifiers>\bexport\s+(?:default\s+)?)?(?:abstract\s+)?\bclass\s+(?<className>[\p{L}\p{N}_$]+)`,
    STRING,
  ].join("|"),
  "gu",
);

export const isAngularScript = (text: string): boolean => text.includes("@angular/") && /\bfrom\s*["']@angular\//.test(text);

export const slotsIn = (template: string): string[] =>
  [...template.matchAll(/<ng-content\b[^>]*?\bselect\s*=\s*(?:"([^"]*)"|'([^']*)')/g)].map(([, double, single]) => double ?? single!);

/** What a template must spell out for a selector to match: an attribute of each alternative, or else its tag. */
const wordsOfSelector = (selector: string): string[] =>
  selector.split(",").flatMap((one) => {
    const positive = one.replace(/:not\([^)]*\)/g, "");
    return /\[([\w-]+)/.exec(positive)?.[1] ?? /[\w-]+/.exec(positive)?.[0] ?? [];
  });

function exportOf(className: string, modifiers: string | undefined, text: string): string | undefined {
  if (modifiers) return modifiers.includes("default") ? "default" : className;
  const name = className.replaceAll("$", "\\$");
  const listed = new RegExp(String.raw`\bexport\s*\{[^}]*\b${name}\b(?:\s+as\s+(\w+))?`).exec(text);
  return listed ? (listed[1] ?? className) : new RegExp(String.raw`\bexport\s+default\s+${name}\b`).test(text) ? "default" : undefined;
}

/** It goes by the text, since a half-typed class must keep its template and its render sites. */
export function declaredIn(text: string): Declared[] {
  const found: Declared[] = [];
  let open: { kind: Declared["kind"]; options: Map<string, string> } | undefined;
  for (const { groups } of /@(\w+\.)?(Component|Directive|Pipe)\b/.test(text) && isAngularScript(text) ? text.matchAll(LANDMARKS) : []) {
    const { kind, key, value, modifiers, className } = groups!;
    if (kind) open = { kind: kind as Declared["kind"], options: new Map() };
    else if (key && !open?.options.has(key)) open?.options.set(key, value!.slice(1, -1));
    else if (className && open) {
      const selector = open.options.get(open.kind === "Pipe" ? "name" : "selector") ?? "";
      found.push({
        words: wordsOfSelector(selector),
        kind: open.kind,
        className,
        exportedAs: exportOf(className, modifiers, text),
        selector,
        templateUrl: open.options.get("templateUrl"),
        slots: slotsIn(open.options.get("template") ?? ""),
        bindsHost: /\bHostBinding\b|\bhost\s*:|\bhostDirectives\b/.test(text),
      });
      open = undefined;
    }
  }
  return found;
}

export const templateUrlsIn = (text: string): string[] =>
  text.includes("templateUrl") ? declaredIn(text).flatMap(({ templateUrl }) => templateUrl ?? []) : [];

/** The names of the references that a class asks its view for. */
export const queriedIn = (text: string): Set<string> =>
  new Set([...text.matchAll(/\b[vV]iewChild(?:ren)?(?:\.required)?\s*(?:<[^(]*>)?\(\s*["'`]([\w$]+)/g)].map(([, name]) => name!));
