import type { Dialect } from "../../analysis/routes/stacks/endpoints.ts";
import { honoLink } from "./context.ts";

const OWN =
  "cors|logger|secure-headers|compress|etag|pretty-json|request-id|timing|timeout|body-limit|trailing-slash|csrf|validator|cache|context-storage|powered-by|language|method-override|jsx-renderer|serve-static";

export const hono: Dialect = {
  harmless: new RegExp(
    `^(hono/(${OWN})|@hono/([\\w-]+-validator|otel|sentry|prometheus|swagger-ui|node-server/serve-static)|hono-(pino|rate-limiter|openapi(/.*)?))$`,
  ),
  // A star takes one segment, or at the end any number, none included.
  patternOf: ({ path }) => path.replace(/\/\*(?=\/)/g, "/:part").replace(/(?<=[^/])\*$/, "*/*"),
  link: honoLink,
};
