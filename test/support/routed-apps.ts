const DEFINITIONS = {
  catalog: ["ui:hooks", "ui:hooks:delete", "ui:logs"],
  roles: { owner: ["ui"], member: ["ui:hooks", "!ui:hooks:delete"], guest: ["ui:logs"] },
};

export const MEMBER_MAY_DELETE = { ...DEFINITIONS.roles, member: ["ui:hooks"] };
export const MEMBER_HAS_NOTHING = { ...DEFINITIONS.roles, member: [] };

const REFUSE = 'if (!hasAccess("ui:hooks:delete")) throw new Error("Forbidden");';

const deleteButton = (imports, call) => `${imports}
export const Row = ({ id }) => <button disabled={!hasAccess("ui:hooks:delete")} onClick={() => ${call}}>Delete webhook</button>;`;

const NAV = `const ITEMS = [{ to: "/hooks", title: "Webhooks", token: "ui:hooks" }, { to: "/logs", title: "Logs", token: "ui:logs" }];
export const Nav = () => <nav>{ITEMS.filter((item) => hasAccess(item.token)).map((item) => <a href={item.to}>{item.title}</a>)}</nav>;`;

/** One app, written three ways: a menu on every page, and a guarded page with a button that calls a guarded endpoint. */
export const ROUTED_APPS = {
  "React Router and Express": {
    ...DEFINITIONS,
    "package.json": { dependencies: { express: "5", "react-router": "7" } },
    "server.js": `import express from "express";
const need = (token) => (req, res, next) => (hasAccess(token) ? next() : res.sendStatus(403));
express().delete("/api/hooks/:id", need("ui:hooks:delete"), (req, res) => res.json(db.remove()));`,
    "router.tsx": `import { lazy } from "react";
import { createBrowserRouter, Navigate, Outlet } from "react-router";
import { Nav } from "./Nav";
const Hooks = lazy(() => import("./Hooks"));
const Shell = () => <div><Nav /><Outlet /></div>;
const Needs = ({ token, children }) => (hasAccess(token) ? children : <Navigate to="/logs" />);
const children = [{ path: "hooks", element: <Needs token="ui:hooks"><Hooks /></Needs> }, { path: "logs", element: <p /> }];
export const router = createBrowserRouter([{ path: "/", element: <Shell />, children }]);`,
    "Nav.tsx": NAV,
    "Hooks.tsx": 'import { Row } from "./Row";\nexport default function Hooks() { return <main><h1>Your hooks</h1><Row id={1} /></main>; }',
    "Row.tsx": deleteButton("", 'fetch(`/api/hooks/${id}`, { method: "DELETE" })'),
  },
  "Vue Router and tRPC": {
    ...DEFINITIONS,
    config: { checks: [{ property: "meta.permission" }] },
    "package.json": { dependencies: { "@trpc/server": "11", vue: "3", "vue-router": "4" } },
    "server.ts": `import { initTRPC } from "@trpc/server";
const t = initTRPC.create();
export const root = t.router({ hooks: t.router({ remove: t.procedure.mutation(() => { ${REFUSE} }) }) });`,
    "main.ts": `import { createApp } from "vue";
import App from "./App.vue";
import router from "./router";
createApp(App).use(router).mount("#app");`,
    "router.ts": `import { createRouter } from "vue-router";
const routes = [
  { path: "/hooks", component: () => import("./Hooks.vue"), meta: { permission: "ui:hooks" } },
  { path: "/logs", component: () => import("./Logs.vue") },
];
const router = createRouter({ routes });
router.beforeEach((to) => { if (to.meta.permission && !hasAccess(to.meta.permission)) return "/logs"; });
export default router;`,
    "App.vue": `<script setup>${NAV.split("\n")[0]}</script>
<template><template v-for="item in ITEMS"><a v-if="hasAccess(item.token)" :href="item.to">{{ item.title }}</a></template><router-view /></template>`,
    "Logs.vue": "<template><p /></template>",
    "Hooks.vue": '<script setup>import Row from "./Row.vue";</script><template><main><h1>Your hooks</h1><Row /></main></template>',
    "Row.vue": `<script setup>import { createTRPCClient } from "@trpc/client";
const client = createTRPCClient({});</script>
<template><button :disabled="!hasAccess('ui:hooks:delete')" @click="client.hooks.remove.mutate()">{{ $t("hooks.delete") }}</button></template>`,
    "locales/en.json": { hooks: { delete: "Delete webhook" } },
  },
  "Next.js and a server action": {
    ...DEFINITIONS,
    "package.json": { dependencies: { next: "16" } },
    "app/layout.tsx": 'import { Nav } from "./Nav";\nexport default ({ children }) => <body><Nav />{children}</body>;',
    "app/Nav.tsx": NAV,
    "app/logs/page.tsx": "export default () => <p />;",
    "app/hooks/page.tsx": `import { redirect } from "next/navigation";
import { Row } from "./Row";
export default function Hooks() {
  if (!hasAccess("ui:hooks")) redirect("/logs");
  return <main><h1>Your hooks</h1><Row id={1} /></main>;
}`,
    "app/hooks/actions.ts": `"use server";\nexport async function removeHook(id) { ${REFUSE} await db.remove(id); }`,
    "app/hooks/Row.tsx": deleteButton('import { removeHook } from "./actions";', "removeHook(id)"),
  },
};

export const ENDPOINTS = {
  "React Router and Express": "DELETE /api/hooks/:id",
  "Vue Router and tRPC": "hooks.remove",
  "Next.js and a server action": "removeHook",
};
