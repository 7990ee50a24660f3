import type { Plugin } from "../../analysis/plugin.ts";

/** Packages that wrap a component or a handler, and only add a provider, telemetry or updates. */
export const wrappers: Plugin = {
  name: "wrappers",
  idioms: { passesThrough: /^(observer|computedFn)$/, harmless: / (trpc|i18n|intl|sentry|axiom|redux|apollo|urql|superjson) / },
};
