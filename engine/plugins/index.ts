import type { Plugin } from "../analysis/plugin.ts";
import { addIdioms } from "../syntax/idioms.ts";
import { templateExtensions } from "../files/paths.ts";
import { extensionsOf } from "../syntax/language.ts";
import { accessControlKit } from "./access-control-kit/index.ts";
import { angularRouter } from "./angular-router/index.ts";
import { angular } from "./angular/index.ts";
import { assertions } from "./assertions/index.ts";
import { atoms } from "./atoms/index.ts";
import { authrail } from "./authrail/index.ts";
import { authzGate } from "./authz-gate/index.ts";
import { betterAuth } from "./better-auth/index.ts";
import { builtIn } from "./built-in/index.ts";
import { buildTools } from "./build-tools/index.ts";
import { componentKits } from "./component-kits/index.ts";
import { cssFrameworks } from "./css-frameworks/index.ts";
import { casl } from "./casl/index.ts";
import { clerk } from "./clerk/index.ts";
import { documents } from "./documents/index.ts";
import { express } from "./express/index.ts";
import { firebase } from "./firebase/index.ts";
import { forms } from "./forms/index.ts";
import { gatehouse } from "./gatehouse/index.ts";
import { hono } from "./hono/index.ts";
import { httpClients } from "./http-clients/index.ts";
import { jwt } from "./jwt/index.ts";
import { links } from "./links/index.ts";
import { micromatch } from "./micromatch/index.ts";
import { nest } from "./nest/index.ts";
import { nextAuthPermissions } from "./next-auth-permissions/index.ts";
import { nextAuth } from "./next-auth/index.ts";
import { nextIntl } from "./next-intl/index.ts";
import { nextMiddlewareToolkit } from "./next-middleware-toolkit/index.ts";
import { nextSafeAction } from "./next-safe-action/index.ts";
import { next } from "./next/index.ts";
import { ngrx } from "./ngrx/index.ts";
import { ngxPermissions } from "./ngx-permissions/index.ts";
import { nuxt } from "./nuxt/index.ts";
import { otherRouters } from "./other-routers/index.ts";
import { passport } from "./passport/index.ts";
import { nitro } from "./nitro/index.ts";
import { otherServers } from "./other-servers/index.ts";
import { prisma } from "./prisma/index.ts";
import { queries } from "./queries/index.ts";
import { rbacShield } from "./rbac-shield/index.ts";
import { rbacUi } from "./rbac-ui/index.ts";
import { reactAuthGate } from "./react-auth-gate/index.ts";
import { reactRouter } from "./react-router/index.ts";
import { react } from "./react/index.ts";
import { redux } from "./redux/index.ts";
import { rxjs } from "./rxjs/index.ts";
import { secureRoleGuard } from "./secure-role-guard/index.ts";
import { supabase } from "./supabase/index.ts";
import { svelte } from "./svelte/index.ts";
import { svelteKit } from "./sveltekit/index.ts";
import { tanstackRouter } from "./tanstack-router/index.ts";
import { toggles } from "./toggles/index.ts";
import { trpc } from "./trpc/index.ts";
import { vue } from "./vue/index.ts";
import { vueRouter } from "./vue-router/index.ts";
import { wrappers } from "./wrappers/index.ts";
import { zustand } from "./zustand/index.ts";

/** The config's schema lists the presets in this order. */
export const PLUGINS: readonly Plugin[] = [
  builtIn,
  rbacUi,
  gatehouse,
  secureRoleGuard,
  rbacShield,
  accessControlKit,
  reactAuthGate,
  nextAuthPermissions,
  authzGate,
  authrail,
  casl,
  betterAuth,
  clerk,
  // It knows one of the things that Angular injects.
  angularRouter,
  angular,
  ngrx,
  ngxPermissions,
  rxjs,
  react,
  next,
  assertions,
  atoms,
  buildTools,
  componentKits,
  cssFrameworks,
  documents,
  express,
  firebase,
  hono,
  httpClients,
  jwt,
  links,
  micromatch,
  nest,
  nextAuth,
  nextIntl,
  nextMiddlewareToolkit,
  nuxt,
  nextSafeAction,
  passport,
  nitro,
  otherServers,
  prisma,
  queries,
  forms,
  reactRouter,
  redux,
  supabase,
  svelte,
  svelteKit,
  tanstackRouter,
  toggles,
  trpc,
  vue,
  vueRouter,
  wrappers,
  zustand,
  // It answers for what the routers above do not know.
  otherRouters,
];

for (const { language } of PLUGINS) for (const extension of language ? extensionsOf(language) : []) templateExtensions.add(extension);
for (const { idioms = {} } of PLUGINS) addIdioms(idioms);
