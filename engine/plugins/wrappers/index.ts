import type { Tag } from "../../analysis/markup/tags.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { TRUE } from "../../logic/formula.ts";

const PROVIDER = /Provider$|^(Hydrate|HydrationBoundary|SWRConfig)$/;
const PROVIDING =
  /^(@(tanstack|apollo|trpc|sentry|mui|mantine|chakra-ui|emotion|lingui|posthog|clerk|radix-ui)\/|(next-(auth|intl|themes)|react-(redux|query|intl|i18next|hook-form)|posthog-js|swr|urql|jotai|nuqs|antd|styled-components)(\/|$))/;

/** These show their children whatever they are given to provide, such as a session or a cache. */
const isProvider = (tag: Tag | undefined): boolean => !!tag && PROVIDER.test(tag.name) && PROVIDING.test(tag.specifier);

/** Packages that wrap a component or a handler, and only add a provider, telemetry or updates. */
export const wrappers: Plugin = {
  name: "wrappers",
  idioms: { passesThrough: /^(observer|computedFn)$/, harmless: / (trpc|i18n|intl|sentry|axiom|redux|apollo|urql|superjson) / },
  flow: { beside: (_key, _value, _frame, _flow, tag) => (isProvider(tag) ? TRUE : undefined) },
};
