import { callable, type PackageModel } from "../../analysis/routes/models.ts";
import { passing } from "../../analysis/routes/request/responses.ts";
import type { Plugin } from "../../analysis/plugin.ts";

/** These only pick a locale. */
const localeMiddleware: PackageModel = (at) => {
  const pass = callable(at, (_, site) => passing(site.at));
  const make = callable(at, () => pass);
  return { default: make, createI18nMiddleware: make, i18nRouter: pass };
};

export const nextIntl: Plugin = {
  name: "next-intl",
  models: [
    {
      name: /^create\w*Navigation$/,
      from: /^next-intl\/navigation$/,
      // It gives the functions of Next.js, made aware of the locale.
      value: ({ result }) => ({ ...result, inputs: undefined, origin: { specifier: "next/navigation", path: [] } }),
    },
  ],
  requests: { packages: [[/^(next-intl\/middleware|next-i18n-router|next-international\/middleware)$/, localeMiddleware]] },
};
