import { flattened, OUTSIDE } from "./plan.ts";

const IMPORTS = `${OUTSIDE}
import { lazy, Suspense, useEffect, useState } from "react";
import { createMemoryRouter, createRoutesFromElements, MemoryRouter, Navigate, Outlet, redirect, Route, RouterProvider, Routes } from "react-router";
import { useLoaderData, useLocation, useMatches, useNavigate, useRoutes } from "react-router";`;

const AWAY = '<Navigate to="/away" replace />';

/** Each gives `code` for its route's file, `options` for the route, `around` for its element, or says when it is `listed`. */
const ANYWHERE = {
  wrapper: ({ id, condition }) => ({
    code: `export const Guard${id} = ({ children }) => (${condition} ? children : ${AWAY});`,
    around: (view) => `<p${id}.Guard${id}>${view}</p${id}.Guard${id}>`,
  }),
  "wrapper with a token": ({ token }) => ({ around: (view) => `<Need token="${token}">${view}</Need>` }),
  ternary: ({ condition }) => ({ around: (view) => `${condition} ? ${view} : ${AWAY}` }),
  "early return": ({ condition }) => ({ start: `if (!${condition}) return <h1>Access denied</h1>;` }),
  "state set by an effect": ({ condition }) => ({
    start: `const [may, setMay] = useState(false); useEffect(() => { setMay(${condition}); }, []); if (!may) return null;`,
  }),
  "navigation in an effect": ({ condition }) => ({
    start: `const navigate = useNavigate(); useEffect(() => { if (!${condition}) navigate("/away"); }, []);`,
  }),
  "by path": ({ token, url }) => ({
    start: `if (useLocation().pathname.startsWith("${url.replace(/\/7.*/, "")}") && !hasAccess("${token}")) return ${AWAY};`,
  }),
  conditional: ({ condition }) => ({ listed: condition }),
};

const WITH_DATA = {
  "loader throws": ({ condition }) => ({ options: { loader: `() => { if (!${condition}) throw redirect("/away"); return null; }` } }),
  "loader returns": ({ condition }) => ({ options: { loader: `async () => (${condition} ? null : redirect("/away"))` } }),
  "loader returns its 403": ({ condition }) => ({ options: { loader: `() => (${condition} ? null : new Response("", { status: 403 }))` } }),
  "loader waits": ({ token }) => ({ options: { loader: `async () => { await demand("${token}"); return null; }` } }),
  "loader does not wait": ({ token }) => ({ options: { loader: `() => { demand("${token}").catch(() => {}); return null; }` } }),
  "loader data": ({ condition }) => ({
    options: { loader: `() => ({ may: ${condition} })` },
    start: `if (!useLoaderData().may) return ${AWAY};`,
  }),
  middleware: ({ condition }) => ({ options: { middleware: `[() => { if (!${condition}) throw redirect("/away"); }]` } }),
  handle: ({ token }) => ({ options: { handle: `{ token: "${token}" }` } }),
};

const GUARDS = { ...ANYWHERE, ...WITH_DATA };

const partsOf = (route) => GUARDS[route.guard]?.(route) ?? {};

function elementOf(route) {
  const { around = (view) => view } = partsOf(route);
  return around(route.isLazy ? `<Suspense><Lazy${route.id} /></Suspense>` : `<p${route.id}.default />`);
}

function asObject(route) {
  const { options = {}, listed } = partsOf(route);
  const own = { ...(route.segment && { path: `"${route.segment}"` }), element: elementOf(route), ...options };
  const object = `{ ${Object.entries(own).map(([key, value]) => `${key}: ${value}`)}, children: [${route.children.map(asObject)}] }`;
  return listed ? `...(${listed} ? [${object}] : [])` : object;
}

function asTag(route) {
  const { options = {}, listed } = partsOf(route);
  const own = { ...(route.segment && { path: `"${route.segment}"` }), element: elementOf(route), ...options };
  const props = Object.entries(own).map(([key, value]) => `${key}={${value}}`);
  const tag = `<Route ${props.join(" ")}>${route.children.map(asTag).join("\n")}</Route>`;
  return listed ? `{${listed} && ${tag}}` : tag;
}

const SHARED = `const Need = ({ token, children }) => (hasAccess(token) ? <>{children}</> : <p>Ask your manager.</p>);
async function demand(token) { if (!hasAccess(token)) throw redirect("/away"); }
const Shell = () => (useMatches().every(({ handle }) => !handle || hasAccess(handle.token)) ? <Outlet /> : null);`;

const withData = (routes) =>
  `const router = createMemoryRouter(${routes}, { initialEntries: [world.url] });\nexport const App = () => <RouterProvider router={router} />;`;
const inMemory = (inner) =>
  `const Inner = () => ${inner};\nexport const App = () => <MemoryRouter initialEntries={[world.url]}><Inner /></MemoryRouter>;`;

function appWith(guards, start) {
  const write = (routes) => {
    const all = flattened(routes);
    const pageOf = (route) => {
      const { code = "", start: first = "" } = partsOf(route);
      const view = `<main id="m${route.id}">${route.children.length ? "<Outlet />" : ""}</main>`;
      return [`p${route.id}.jsx`, `${IMPORTS}\n${code}\nexport default function Page() { ${first} return ${view}; }`];
    };
    const imports = all.map(
      ({ id, isLazy }) => `import * as p${id} from "./p${id}";${isLazy ? `\nconst Lazy${id} = lazy(() => import("./p${id}"));` : ""}`,
    );
    return { ...Object.fromEntries(all.map(pageOf)), "main.jsx": [IMPORTS, ...imports, SHARED, start(routes)].join("\n") };
  };
  return { guards: Object.keys(guards), write };
}

export const REACT_ROUTER_APPS = {
  "route objects": appWith(GUARDS, (routes) =>
    withData(`[{ path: "/away" }, { element: <Shell />, children: [${routes.map(asObject)}] }]`),
  ),
  "routes from elements": appWith(GUARDS, (routes) =>
    withData(`createRoutesFromElements(<><Route path="/away" /><Route Component={Shell}>${routes.map(asTag).join("\n")}</Route></>)`),
  ),
  "a Routes tag": appWith(ANYWHERE, (routes) => inMemory(`<Routes><Route path="/away" />${routes.map(asTag).join("\n")}</Routes>`)),
  useRoutes: appWith(ANYWHERE, (routes) => inMemory(`useRoutes([{ path: "/away" }, ${routes.map(asObject)}])`)),
};
