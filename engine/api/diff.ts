// What a change does to who sees what.
export type { Shortfall } from "../features/diff/affected.ts";
export { accessChanges, type ElementChange, type RoleChanges } from "../features/diff/changes.ts";
export { newFindings } from "../features/diff/findings.ts";
export { GitError } from "../features/diff/git.ts";
export { type RouteChange, routeChanges } from "../features/diff/routes.ts";
export { isBeforeAdoption, sidesOf } from "../features/diff/sides.ts";
