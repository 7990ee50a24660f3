/** What a visitor gets in place of a route's content. A `target` has `*` for what is unknown. */
export type Ending =
  | { kind: "redirect"; target: string; isInBrowser?: boolean }
  | { kind: "move" | "rewrite"; target: string }
  | { kind: "status"; code: number }
  | { kind: "stand-in"; tag?: string }
  | { kind: keyof typeof PHRASES };

const PHRASES = {
  throw: "throws",
  "error body": "answers with an error",
  "empty body": "answers with nothing",
  "own answer": "answers itself",
  "unknown status": "answers with a status that is not constant",
  "unknown redirect": "redirects",
  "sign-in prompt": "asks for sign-in",
  "sign-in redirect": "redirects to sign-in",
  "missing token": "rejects the missing token",
  "signed out": "turns signed-out visitors away",
  "no route": "has no such route",
  cancel: "cancels the navigation",
  hidden: "hides it",
  blank: "shows nothing",
  "other view": "shows a different view",
  "early return": "returns before it has done anything",
  lost: "may turn the visitor away",
  unknown: "may turn the visitor away",
};

export const answering = (code: number): Ending => ({ kind: "status", code });

/** A verb phrase, such as `redirects to /sign-in`. */
export function wordsFor(ending: Ending): string {
  switch (ending.kind) {
    case "redirect": {
      const target = /\w|^\/$/.test(ending.target) ? ` to ${ending.target}` : "";
      return `redirects${target}${ending.isInBrowser ? " in the browser, once the page has been sent" : ""}`;
    }
    case "move":
      return "moves to the same page at another address";
    case "rewrite":
      return `rewrites to ${ending.target}`;
    case "status":
      return `answers ${ending.code}`;
    case "stand-in":
      return `shows ${ending.tag ? `<${ending.tag}>` : "something else"} instead`;
    default:
      return PHRASES[ending.kind];
  }
}
