// What a change does to who sees what.
export { accessChanges, type ElementChange, type RoleChanges } from "../features/diff/changes.ts";
export { GitError } from "../features/diff/git.ts";
export { isBeforeAdoption, projectAtCommit } from "../features/diff/past.ts";
export { type RouteChange, routeChanges } from "../features/diff/routes.ts";
