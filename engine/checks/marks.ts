import { contains, type FunctionNode } from "../syntax/ast.ts";

/** What of a value is affected: all of it, one field, only what it renders, or only whether calling it throws. A function is as its result. */
export type Part = typeof WHOLE | typeof UI | typeof THROWS | `.${string}`;

export const WHOLE = "whole";

export const UI = "ui";

export const THROWS = "throws";

export interface Mark {
  part: Part;
  /**
   * The function through whose parameter it came in. It goes no further out, since the caller that passed it is marked anyway and
   * the others are not.
   */
  bound?: FunctionNode;
  /** It is data that a permission value had some say in, as what a guarded function loads is, and no decision itself. */
  isIndirect?: boolean;
  /** It is what a check gave, whose members tell the outcome too. */
  isOutcome?: boolean;
}

export const isData = (part: Part): boolean => part !== UI && part !== THROWS;

export const fieldOf = (key: string | undefined, part: Part): Part => (!isData(part) ? part : key === undefined ? WHOLE : `.${key}`);

/** What is affected of one member of a value. */
export function memberOf(key: string | undefined, mark: Mark): Mark | undefined {
  const { part, isOutcome, isIndirect } = mark;
  if (part === WHOLE && key !== undefined) return { ...mark, isOutcome: false, isIndirect: isIndirect || !isOutcome };
  if (part[0] !== ".") return mark;
  // A tuple's items are there for its methods too.
  return key === undefined || part === `.${key}` || (/^\.\d+$/.test(part) && !/^\d+$/.test(key)) ? { ...mark, part: WHOLE } : undefined;
}

export type Marks = Map<string, Mark["bound"]>;

/** Records a mark. False when it says nothing new. */
export function isNews(marks: Marks, { part, bound, isIndirect }: Mark): boolean {
  const holds = (key: string): boolean => marks.has(key) && (!marks.get(key) || (!!bound && contains(marks.get(key)!, bound)));
  const covers = (known: Part): boolean => holds(known) || (!!isIndirect && holds(`~${known}`));
  return !covers(part) && !(part[0] === "." && covers(WHOLE)) && !!marks.set(isIndirect ? `~${part}` : part, bound);
}
