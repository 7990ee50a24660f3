import type { AppData, ControlData, ScreenData, View } from "./data.ts";
import type { Draft } from "./draft.ts";
import { answerOf, viewAfter } from "./outcomes.ts";
import type { Resolved } from "./resolved.ts";

/** What a draft does to one page, control or endpoint. With neither a control nor an endpoint, it is about opening the page. */
export interface Effect {
  screen?: ScreenData;
  control?: ControlData;
  endpoint?: string;
  before: View;
  /** Undefined when too many of its checks change at once to tell. */
  after: View | undefined;
  direction: "gains" | "loses" | "unsure";
}

const RANKS: View[] = ["no", "disabled", "depends", "yes"];

export function effectsOf({ screens, endpoints, guards }: AppData, draft: Draft, role: string): Effect[] {
  const viewer = { set: draft.set, index: draft.set.viewers.findIndex(({ name }) => name === role) };
  const passes = (grants: Resolved, tokens: string[]): boolean => tokens.some((token) => grants.explain(token).allowed);
  const turns = (tokens: string[]): boolean => passes(draft.saved(role), tokens) !== passes(draft.current(role), tokens);
  const changes = guards.map((guard): Effect | undefined => {
    const before = answerOf(guard, viewer)?.view;
    const after = before && viewAfter(guard, viewer, turns);
    if (!before || after === before) return undefined;
    return { before, after, direction: !after ? "unsure" : RANKS.indexOf(after) > RANKS.indexOf(before) ? "gains" : "loses" };
  });
  const effectOn = (guard: number | undefined, subject: Partial<Effect>): Effect[] =>
    guard !== undefined && changes[guard] ? [{ ...changes[guard], ...subject }] : [];
  return [
    ...screens.flatMap((screen) => [
      ...effectOn(screen.guard, { screen }),
      ...screen.controls.flatMap((control) => effectOn(control.guard, { screen, control })),
    ]),
    ...endpoints.flatMap(({ name, guard }) => effectOn(guard, { endpoint: name })),
  ];
}
