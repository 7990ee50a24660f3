import { expect, test } from "vitest";
import { allRoutes, routesAt } from "../../../engine/analysis/routes/reach.ts";
import { ADMIN, code, MANIFEST, middleware, nextApp, OPEN, PAGE, SIGNED_IN } from "./next-app.ts";

const withFiles = (names, more = {}) => nextApp({ ...Object.fromEntries(names.map((name) => [name, PAGE])), ...more });
const pathsOf = (names, more?) => allRoutes(withFiles(names, more).project).map(({ path }) => path);

test.each([
  ["app/page.tsx", "/"],
  ["src/app/a/page.jsx", "/a"],
  ["app/(shop)/(inner)/cart/page.tsx", "/cart"],
  ["app/[id]/[...rest]/page.js", "/[id]/[...rest]"],
  ["app/docs/[[...slug]]/page.ts", "/docs/[[...slug]]"],
  ["app/@side/stats/page.tsx", "/stats"],
  ["app/%5Fhidden/page.tsx", "/_hidden"],
  ["app/api/ping/route.ts", "/api/ping"],
  ["app/app/pages/page.tsx", "/app/pages"],
  ["app/café au lait/page.tsx", "/café au lait"],
  ["pages/index.tsx", "/"],
  ["src/pages/a/index.tsx", "/a"],
  ["pages/a/[id].tsx", "/a/[id]"],
  ["pages/api/ping.ts", "/api/ping"],
])("%s is %s", (file, path) => expect(pathsOf([file])).toEqual([path]));

test("these are no routes", () => {
  const inApp = ["_parts/page.tsx", "a/Button.tsx", "a/layout.tsx", "@modal/(.)photo/page.tsx", "a/page.test.tsx", "a/page.d.ts"];
  const inPages = ["_app.tsx", "_document.tsx", "404.tsx", "types.d.ts", "style.css"];
  expect(pathsOf([...inApp.map((name) => `app/${name}`), ...inPages.map((name) => `pages/${name}`)])).toEqual([]);
});

test("a page and its parallel slots are one route", () => {
  expect(pathsOf(["app/a/page.tsx", "app/a/@left/page.tsx", "app/a/@right/page.tsx"])).toEqual(["/a"]);
});

test("src/app is ignored beside app", () => expect(pathsOf(["app/a/page.tsx", "src/app/b/page.tsx"])).toEqual(["/a"]));

test("another framework's pages are no routes", () => {
  expect(pathsOf(["src/pages/Home.tsx"], { "package.json": { dependencies: { vite: "7" } } })).toEqual([]);
});

test("pageExtensions decides which files count", () => {
  const config = 'module.exports = withMdx({ pageExtensions: ["page.tsx", "mdx"] });';
  expect(pathsOf(["pages/a.page.tsx", "pages/Button.tsx", "pages/b.mdx"], { "next.config.js": config })).toEqual(["/a", "/b"]);
});

test("a constant basePath stands before each path, and not in the matcher or the pathname", () => {
  const app = nextApp({
    pages: ["/", "/admin"],
    "next.config.mjs": 'const base = "/shop"; export default { basePath: base };',
    "middleware.ts": middleware('if (pathname === "/admin" && !token) return away;', "/admin"),
  });
  expect(app.table()).toEqual({ "/shop": OPEN, "/shop/admin": SIGNED_IN });
  expect(app.at("/shop/admin")).toBe(SIGNED_IN);
  expect(routesAt(app.project, "/admin")).toEqual([]);
  app.write("next.config.mjs", "export default { basePath: process.env.BASE };");
  expect(Object.keys(app.table())).toEqual(["/", "/admin"]);
});

test("a URL goes to the route that is static for longest", () => {
  const { project } = nextApp({ pages: ["/a/new", "/a/[id]", "/a/[...rest]", "/[[...all]]"] });
  const served = (url) => routesAt(project, url)[0].route.path;
  expect(["/a/new", "/a/7", "/a/7/8", "/a", "/"].map(served)).toEqual(["/a/new", "/a/[id]", "/a/[...rest]", "/[[...all]]", "/[[...all]]"]);
});

test("each app of a monorepo has its own middleware", () => {
  const { table } = withFiles(["web/app/a/page.tsx", "site/app/b/page.tsx"], {
    "package.json": {},
    "web/package.json": MANIFEST["package.json"],
    "site/package.json": MANIFEST["package.json"],
    "web/middleware.ts": middleware("if (!token) return away;"),
  });
  expect(table()).toEqual({ "/a": SIGNED_IN, "/b": OPEN });
});

test("roles need no catalog, and with neither there is only signed in and signed out", () => {
  const files = {
    pages: ["/a", "/b"],
    "middleware.ts": middleware('if (!token || (pathname === "/b" && token.role !== "admin")) return away;'),
  };
  expect(nextApp({ ...files, catalog: undefined, roles: { admin: [], member: [] } }).table()).toEqual({ "/a": SIGNED_IN, "/b": ADMIN });
  expect(nextApp({ ...files, catalog: undefined, roles: undefined }).table()).toEqual({ "/a": "no yes", "/b": "no depends" });
});

test("answers follow edits to a guard's import, to the roles and to the routes", () => {
  const app = nextApp({
    pages: ["/a"],
    "guard.ts": "export function guard() {}",
    "app/layout.tsx": 'import { guard } from "../guard"; export default async ({ children }) => { await guard(); return children; };',
  });
  expect(app.table()).toEqual({ "/a": OPEN });
  app.write("guard.ts", code('export function guard() { if (!hasAccess("ui:admin")) notFound(); }'));
  expect(app.table()).toEqual({ "/a": "depends yes depends" });
  app.write("roles.json", { admin: ["ui"], member: ["ui"] });
  app.write("app/b/page.tsx", PAGE);
  expect(app.table()).toEqual({ "/a": "depends yes yes", "/b": "depends yes yes" });
});
