import { truthy } from "../../eval/conditions.ts";
import { logical } from "../../eval/evaluate.ts";
import { member } from "../../eval/objects.ts";
import { choice, literal, stringIn } from "../../eval/value.ts";
import { followed, run } from "../../analysis/routes/request/calls.ts";
import { callable, data, type PackageModel } from "../../analysis/routes/models.ts";
import { pathOfRequest } from "../next/request.ts";
import { passing, redirection, withStatus } from "../../analysis/routes/request/responses.ts";
import { matchesAny } from "../../analysis/routes/request/path-tests.ts";

/** Unlike in a matcher, the slash before `:path*` is not optional. */
function regexOfPattern(pattern: string): RegExp {
  const pieces = pattern.split(/(:path\*|:\w+)/);
  const source = pieces.map((piece, index) => (index % 2 ? (piece === ":path*" ? ".*" : "[^/]+") : piece.replace(/[^\w/]/g, "\\$&")));
  return new RegExp(`^${source.join("")}$`);
}

export const middleware: PackageModel = (at) => ({
  createMiddleware: callable(at, ([options = data("options", at)], made) =>
    callable(made.at, ([request = data("request", at)], site) => {
      const { frame } = site;
      const path = pathOfRequest(request, site);
      const asked = run(member(options, "isAuthenticated", frame), [request], site);
      const signIn = logical("??", member(options, "loginUrl", frame), literal("/login", at), frame);
      const refused = stringIn(path)?.startsWith("/api/") ? withStatus(401, made.at) : redirection(signIn, made.at);
      const guarded = { ...asked, value: choice(truthy(asked.value, frame), passing(made.at), refused) };
      return followed({ value: passing(made.at) }, guarded, matchesAny(path, member(options, "protected", frame), regexOfPattern, site));
    }),
  ),
  // It turns what a gate throws into a 401 or 403, which is a stop either way.
  withGate: callable(at, ([handler = data("handler", at)]) => handler),
});
