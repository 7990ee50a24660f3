import { meansAll, meansAny } from "./words.ts";

export type ListMode = "any" | "all";

const SEARCH = /\.(some|every|find|filter)\(\s*(?:\(?[\w$]+(?::[^)=]*)?\)?\s*=>\s*(?:\{\s*return\s+)?(!(?!!))?)?/g;
const LOOP = /\bfor\s*\([^)]*\bof\b[^)]*\)\s*\{?\s*if\s*\((!)?[^\n]*\)\s*\{?\s*return (true|false)\b/g;

/** What each search through a list in a piece of code looks for. Looking for a token that is not held asks for all of them. */
function searchesIn(text: string): { at: number; mode: ListMode }[] {
  const byMethod = [...text.matchAll(SEARCH)].flatMap(({ 1: method, 2: isNegated, index: at }) => {
    if (method === "filter" && !isNegated) return [];
    return { at, mode: (method === "every") === !!isNegated ? ("any" as const) : ("all" as const) };
  });
  const byLoop = [...text.matchAll(LOOP)].flatMap(({ 1: isNegated, 2: result, index: at }) =>
    !!isNegated === (result === "false") ? { at, mode: isNegated ? ("all" as const) : ("any" as const) } : [],
  );
  // A `find` may as well look up the user or the project, so it counts only where nothing else searches.
  const isFind = ({ at }: { at: number }): boolean => text.startsWith(".find(", at);
  const others = [...byMethod.filter((search) => !isFind(search)), ...byLoop];
  return (others.length || byMethod.length < 2 ? others : byMethod).sort((a, b) => a.at - b.at);
}

/** Whether a check wants any of a list's tokens or all, by its name or else by its code and that of the checks that it calls. */
export function listModeOf(name: string, texts: () => string[]): ListMode | undefined {
  if (meansAny(name) !== meansAll(name)) return meansAny(name) ? "any" : "all";
  for (const text of texts()) {
    const [first, ...others] = searchesIn(text);
    if (!first) continue;
    // In `wanted.every((token) => held.some(…))` the outer one decides. Side by side, an option picks one.
    const isInner = ({ at }: { at: number }): boolean => first.mode === "all" && /^[^;\n]*(\n[^;\n]*)?$/.test(text.slice(first.at, at)) && !/\)\s*:/.test(text.slice(first.at, at));
    return others.every((other) => other.mode === first.mode || isInner(other)) ? first.mode : undefined;
  }
  return undefined;
}
