/** What a library's names mean, for code that goes by names alone. A call's name is matched without its parentheses. */
export interface Idioms {
  /** The calls that hand back their first argument, as far as permissions go. */
  passesThrough?: RegExp;
  /** The calls that stand for the default export of what their argument imports. */
  loads?: RegExp;
  /** The calls that stand for what their last argument returns. */
  derives?: RegExp;
  /** The calls that only keep or wrap what they are given. */
  keeps?: RegExp;
  /** The members and methods that only hand a value on. */
  handsOn?: RegExp;
  /** The calls that give the part of a store which their argument picks. */
  selects?: RegExp;
  /** The calls that give all that a store or context holds, unless an argument picks a part. */
  shares?: RegExp;
  /** The calls that give what their argument, or the path before them, asks of a server. */
  fetches?: RegExp;
  /** The methods by which a store or stream takes a new value. */
  mutates?: RegExp;
  /** The calls that take a key and a value, for other code to read. */
  sends?: RegExp;
  /** The calls whose last argument only says when to run their callback again. */
  takesDependencies?: RegExp;
  /** The calls that run their callback there and then. */
  runsAtOnce?: RegExp;
  /** The calls and options that run a function without the user doing anything. */
  runsUnasked?: RegExp;
  /** The hooks that tell which route is open. */
  givesRoute?: RegExp;
  /** The members of a request that hold its URL as an object. */
  parsedUrl?: RegExp;
  /** The words in the names of wrappers and middleware that let every request through. */
  harmless?: RegExp;
  /** The attributes of a lowered template that are directives. */
  directives?: RegExp;
  /** The components that put nothing on the page themselves. */
  transparent?: RegExp;
  /** The components that leave the page. */
  redirects?: RegExp;
  /** The components whose `to` is no link. */
  notLinks?: RegExp;
  /** The packages of popups whose names do not say so. */
  popups?: RegExp;
  /** The packages whose popups open only by a trigger or by their `open`. */
  opensByTrigger?: RegExp;
  /** The classes that hide an element, and those that show it again on some screens. */
  hides?: RegExp;
  showsSometimes?: RegExp;
}

const patterns = new Map<keyof Idioms, RegExp>();

/** Every plugin is always on, so the list of plugins adds these once, as it loads. */
export function addIdioms(idioms: Idioms): void {
  for (const [use, { source }] of Object.entries(idioms) as [keyof Idioms, RegExp][])
    patterns.set(use, new RegExp([...(patterns.has(use) ? [patterns.get(use)!.source] : []), source].join("|")));
}

export const isIdiom = (use: keyof Idioms, name: string | undefined): boolean => !!name && !!patterns.get(use)?.test(name);
