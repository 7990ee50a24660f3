import { joinPaths } from "../../analysis/routes/patterns.ts";
import type { Dialect } from "../../analysis/routes/stacks/endpoints.ts";
import { expressLink } from "./request.ts";

const HARMLESS = [
  ...["cors", "helmet", "morgan", "compression", "hpp", "multer", "celebrate", "nocache", "xss-clean", "method-override", "response-time"],
  ...[
    "(body|cookie)-parser",
    "cookie-session",
    "pino-http",
    "serve-(static|favicon)",
    "connect-(flash|timeout)",
    "swagger-ui-express",
    "@sentry/.*",
  ],
  "express-(session|validator|validation|rate-limit|slow-down|mongo-sanitize|fileupload|winston|useragent|prom-bundle|request-id|pino-logger)",
];

/** Express 5's `{/:id}` is optional. A star takes at least one segment, unless it is all of the route's own path. */
function respelt(path: string, isOwn: boolean): string {
  if (isOwn && /^\/?\*$/.test(path)) return "/*";
  return path
    .replace(/\{\/\*\w+\}|\/\{\*\w+\}/g, "/:rest\0")
    .replace(/\{(\/[^{}]*)\}/g, (_, group: string) => group.replace(/[^/]+/g, "$&?"))
    .replace(/\/\{([^{}/]*)\}/g, "/$1?")
    .replace(/\/\*\w*(?=\/|$)|\/\(\.\*\)/g, "/:rest+")
    .replace(/(?<=[\w-])\*\w*$/, "*/*")
    .replaceAll(":rest\0", "*");
}

export const express: Dialect = {
  harmless: new RegExp(`^(${HARMLESS.join("|")})$`),
  patternOf({ kind, path, base }) {
    if (path.includes("(?#")) return path;
    const mount = base === "/" ? "" : base;
    const pattern = joinPaths(respelt(mount, false), respelt(path.slice(mount.length), true));
    return kind === "use" && !pattern.endsWith("/*") ? joinPaths(pattern, "*") : pattern;
  },
  link: expressLink,
};
