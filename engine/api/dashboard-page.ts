// What the dashboard's page works with. It runs in a browser, so nothing here touches Node.
export { SIGNS } from "../base/wording.ts";
export type * from "../features/dashboard/data.ts";
export { Draft, type RoleChange } from "../features/dashboard/draft.ts";
export { type Effect, effectsOf } from "../features/dashboard/effects.ts";
export { answerOf, type Viewer } from "../features/dashboard/outcomes.ts";
