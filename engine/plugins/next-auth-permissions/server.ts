import { TRUE } from "../../logic/formula.ts";
import { callable, data, type PackageModel } from "../../analysis/routes/models.ts";
import { guarded, sessionOrError } from "../../analysis/routes/request/server-checks.ts";

/** The functions of next-auth-permissions that name no token. */
export const server: PackageModel = (at) => ({
  requireAuth: callable(at, (_, site) => sessionOrError(TRUE, site)),
  withAuth: callable(at, ([handler = data("handler", at)], site) => guarded(handler, TRUE, site)),
});
