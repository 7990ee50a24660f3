import { flattened, OUTSIDE } from "./plan.ts";

const AWAY = 'redirect({ to: "/away" })';

const GUARDS = {
  throws: ({ condition }) => ({ options: `beforeLoad: () => { if (!${condition}) throw ${AWAY}; }` }),
  returns: ({ condition }) => ({ options: `beforeLoad: async () => (${condition} ? undefined : ${AWAY})` }),
  "is told to throw": ({ condition }) => ({ options: `beforeLoad() { if (!${condition}) redirect({ to: "/away", throw: true }); }` }),
  "forgets to throw": ({ condition }) => ({ options: `beforeLoad() { if (!${condition}) ${AWAY}; }` }),
  "not found": ({ condition }) => ({ options: `loader: () => { if (!${condition}) throw notFound(); }` }),
  "the router's context": ({ token }) => ({ options: `beforeLoad: ({ context }) => demand(context.holds["${token}"])` }),
  "its own context": ({ condition }) => ({
    options: `beforeLoad: () => ({ may: ${condition} }), loader: ({ context }) => demand(context.may)`,
  }),
  "context in a hook": ({ id, condition }) => ({
    options: `beforeLoad: () => ({ may: ${condition} })`,
    start: `if (!r${id}.useRouteContext().may) return null;`,
  }),
  "loader data": ({ id, condition }) => ({
    options: `loader: () => ${condition}`,
    start: `if (!r${id}.useLoaderData()) return <h1>403</h1>;`,
  }),
  conditional: ({ condition }) => ({ listed: condition }),
};

const partsOf = (route) => GUARDS[route.guard]?.(route) ?? {};

function declarationsOf(routes, parent) {
  return routes.flatMap((route) => {
    const { id, segment, children } = route;
    const { options = "", start = "" } = partsOf(route);
    const place = segment ? `path: "${segment.replace(":", "$")}"` : `id: "layout${id}"`;
    const component = `() => { ${start} return <main id="m${id}">${children.length ? "<Outlet />" : ""}</main>; }`;
    return [
      `const r${id} = createRoute({ getParentRoute: () => ${parent}, ${place}, component: ${component}, ${options} });`,
      ...declarationsOf(children, `r${id}`),
    ];
  });
}

function listingOf(route) {
  const [own, { listed }] = [
    `r${route.id}${route.children.length ? `.addChildren([${route.children.map(listingOf)}])` : ""}`,
    partsOf(route),
  ];
  return listed ? `...(${listed} ? [${own}] : [])` : own;
}

function write(routes) {
  const tokens = [...new Set(flattened(routes).map(({ token }) => token))];
  const main = `${OUTSIDE}
import { createMemoryHistory, createRootRoute, createRoute, createRouter, notFound, Outlet, redirect, RouterProvider } from "@tanstack/react-router";
function demand(may) { if (!may) throw ${AWAY}; }
const root = createRootRoute();
const away = createRoute({ getParentRoute: () => root, path: "away" });
${declarationsOf(routes, "root").join("\n")}
const router = createRouter({
  routeTree: root.addChildren([away, ${routes.map(listingOf)}]),
  history: createMemoryHistory({ initialEntries: [world.url] }),
  isServer: false,
  origin: "http://localhost",
});
export const App = () => <RouterProvider router={router} context={{ holds: { ${tokens.map((token) => `"${token}": hasAccess("${token}")`)} } }} />;`;
  return { "main.jsx": main };
}

export const TANSTACK_APPS = { "TanStack's code routes": { guards: Object.keys(GUARDS), write } };
