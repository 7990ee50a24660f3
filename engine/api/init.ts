// Drafting a config for an app.
export { type FoundSet, type Plan, planInit } from "../features/init/plan.ts";
export { type SetUpSummary, setUpSummary } from "../features/editor/set-up-summary.ts";
