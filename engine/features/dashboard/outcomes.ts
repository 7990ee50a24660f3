import type { GuardData, SetData, View } from "./data.ts";

/*
 * The page cannot judge a guard, so it is told what each role gets for each way in which ticks can turn the answers to the
 * guard's questions. That is one letter for each way.
 */

export const LETTERS: Record<View, string> = { yes: "y", disabled: "d", depends: "?", no: "n" };

const VIEWS = new Map(Object.entries(LETTERS).map(([view, letter]) => [letter, view as View]));

/** With more questions than this, only the ways in which one of them turns are worked out. */
const MAX_COMBINED = 6;

/** Each way, as the indexes of the questions that turn. In the first, none does. */
export function waysToTurn(questions: number): number[][] {
  const all = Array.from({ length: questions }, (_, index) => index);
  if (questions > MAX_COMBINED) return [[], ...all.map((index) => [index])];
  return Array.from({ length: 2 ** questions }, (_, bits) => all.filter((index) => bits & (1 << index)));
}

/** A role, by its index among its set's `viewers`. */
export interface Viewer {
  set: SetData;
  index: number;
}

/** What a role gets as it is saved. Undefined where its set has no say. */
export function answerOf(guard: GuardData | undefined, { set, index }: Viewer): { view: View; because: string } | undefined {
  const role = guard?.sets.find((own) => own.set === set.name)?.roles[index];
  return role && { view: VIEWS.get(role.views[0]!)!, because: role.because };
}

/** What it would get once some questions have turned. Undefined where that was not worked out. */
export function viewAfter(guard: GuardData, { set, index }: Viewer, turns: (tokens: string[]) => boolean): View | undefined {
  const { questions, roles } = guard.sets.find((own) => own.set === set.name)!;
  const turned = `${questions.flatMap((tokens, question) => (turns(tokens) ? question : []))}`;
  return VIEWS.get(roles[index]!.views[waysToTurn(questions.length).findIndex((way) => `${way}` === turned)] ?? "");
}
