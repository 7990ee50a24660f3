import { routersOf } from "../../analysis/router.ts";
import type { ProjectRule } from "./finding.ts";

/** Middleware and matchers that their framework ignores or rejects. */
export const unusableMiddleware: ProjectRule = (project) => routersOf(project).flatMap((router) => router.unusable?.(project) ?? []);

export const noDeadRouteGuard: ProjectRule = (project) => routersOf(project).flatMap((router) => router.deadGuards?.(project) ?? []);
