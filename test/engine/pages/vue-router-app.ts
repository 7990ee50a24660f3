import { flattened, OUTSIDE } from "./plan.ts";

const GUARDS = {
  meta: ({ token }) => ({ options: `meta: { token: "${token}" }` }),
  "more meta": ({ token }) => ({ options: `meta: { token: "${token}", title: "Page" }` }),
  returns: ({ condition }) => ({ options: `beforeEnter: () => ${condition}` }),
  redirects: ({ condition }) => ({ options: `beforeEnter: [async () => { if (!${condition}) return { path: "/away" }; }]` }),
  next: ({ condition }) => ({ options: `beforeEnter(to, from, next) { if (${condition}) next(); else next("/away"); }` }),
  "next twice": ({ condition }) => ({ options: `beforeEnter(to, from, next) { if (!${condition}) next(false); next(); }` }),
  "next too late": ({ condition }) => ({ options: `beforeEnter(to, from, next) { next(); if (!${condition}) next(false); }` }),
  "next after a promise": ({ condition }) => ({
    options: `beforeEnter: (to, from, next) => { Promise.resolve(${condition}).then((may) => next(may)).catch(() => next("/away")); }`,
  }),
  "v-if": ({ condition }) => ({ shown: condition }),
  conditional: ({ condition }) => ({ listed: condition }),
};

const partsOf = (route) => GUARDS[route.guard]?.(route) ?? {};

function objectOf(route, isFirst) {
  const { id, segment = "", isLazy, children } = route;
  const { options = "", listed } = partsOf(route);
  const component = isLazy ? `() => import("./P${id}.vue")` : `P${id}`;
  const object = `{ path: "${isFirst ? "/" : ""}${segment}", component: ${component}, children: [${children.map((child) => objectOf(child))}], ${options} }`;
  return listed ? `...(${listed} ? [${object}] : [])` : object;
}

function pageOf(route) {
  const { shown } = partsOf(route);
  const script = `<script setup>\n${OUTSIDE}\nconst may = ${shown ?? true};\n</script>`;
  return [
    `P${route.id}.vue`,
    `${script}\n<template><main id="m${route.id}" v-if="may">${route.children.length ? "<router-view />" : ""}</main></template>`,
  ];
}

function appWith(guard) {
  const write = (routes) => ({
    ...Object.fromEntries(flattened(routes).map(pageOf)),
    "App.vue": "<template><RouterView /></template>",
    "main.js": `${OUTSIDE}
import { createApp } from "vue";
import { createMemoryHistory, createRouter } from "vue-router";
import Root from "./App.vue";
${flattened(routes)
  .flatMap(({ id, isLazy }) => (isLazy ? [] : `import P${id} from "./P${id}.vue";`))
  .join("\n")}
const history = createMemoryHistory();
history.replace(world.url);
const router = createRouter({ history, routes: [{ path: "/away", component: {} }, ${routes.map((route) => objectOf(route, true))}] });
router.beforeEach(${guard});
export const App = createApp(Root).use(router);`,
  });
  return { guards: Object.keys(GUARDS), write };
}

export const VUE_ROUTER_APPS = {
  "Vue Router's merged meta": appWith('(to) => { if (to.meta.token && !hasAccess(to.meta.token)) return "/away"; }'),
  "Vue Router's matched records": appWith(
    '(to, from, next) => (to.matched.some(({ meta }) => meta.token && !hasAccess(meta.token)) ? next("/away") : next())',
  ),
};
