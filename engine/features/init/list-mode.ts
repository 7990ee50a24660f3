import { meansAll, meansAny } from "./words.ts";

export type ListMode = "any" | "all";

const SEARCH = /\.(some|every|find|filter)\(\s*(?:\(?[\w$]+(?::[^)=]*)?\)?\s*=>\s*(?:\{\s*return\s+)?(!(?!!))?)?/g;
const FOLD = /\.reduce\(\s*\(([\w$]+)[^)]*\)\s*=>\s*\1\s*(&&|\|\|)/g;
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
  const byFold = [...text.matchAll(FOLD)].map(({ 2: operator, index: at }) => ({
    at,
    mode: operator === "&&" ? ("all" as const) : ("any" as const),
  }));
  // A `find` may as well look up the user or the project, so it counts only where nothing else searches.
  const isFind = ({ at }: { at: number }): boolean => text.startsWith(".find(", at);
  const others = [...byMethod.filter((search) => !isFind(search)), ...byLoop, ...byFold];
  return (others.length || byMethod.length < 2 ? others : byMethod).sort((a, b) => a.at - b.at);
}

function modesIn(text: string): ListMode[] {
  const [first, ...others] = searchesIn(text);
  if (!first) return [];
  // In `wanted.every((token) => held.some(…))` the outer one decides. Side by side, an option picks one.
  const isInner = (between: string): boolean => first.mode === "all" && /^[^;\n]*(\n[^;\n]*)?$/.test(between) && !/\)\s*:/.test(between);
  return [first, ...others.filter(({ at }) => !isInner(text.slice(first.at, at)))].map(({ mode }) => mode);
}

/** Whether a check wants any of a list's tokens or all: by its name, or else its own code, or else that of the checks that it calls, if they agree. */
export function listModeOf(name: string, texts: () => string[]): ListMode | undefined {
  if (meansAny(name) !== meansAll(name)) return meansAny(name) ? "any" : "all";
  const [own = [], ...called] = texts().map(modesIn);
  const [mode, other] = new Set(own.length ? own : called.flat());
  return other ? undefined : mode;
}
