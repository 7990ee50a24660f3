import { expect, test } from "vitest";
import { allRoutes } from "../../../engine/api/answers.ts";
import { SHOP } from "../../cases/case-file.ts";
import { fixture } from "../../support/fixture.ts";

const ROUTER = `import { createBrowserRouter, Outlet, Route, Routes } from "react-router";`;

const pathsOf = (files) => allRoutes(fixture({ ...SHOP, ...files }).project).map(({ path }) => path);

test("a router that renders itself, and a layout that does, are read once", () => {
  const app = `${ROUTER}
    const Frame = () => <div><Frame /><Outlet /></div>;
    export const Tree = () => <Routes><Route element={<Frame />}><Route path="a/*" element={<Tree />} /></Route></Routes>;
    export const router = createBrowserRouter([{ path: "/*", element: <Tree /> }]);`;
  expect(pathsOf({ "App.tsx": app })).toEqual(["/*", "/a/*"]);
});

test("a list of routes that holds itself ends", () => {
  const app = `${ROUTER}\nconst routes = [{ path: "a", element: <A />, children: routes }];\ncreateBrowserRouter(routes);`;
  expect(pathsOf({ "App.tsx": app })[0]).toBe("/a");
});

test("a routes.ts that holds itself, and a page that does not parse, end in no fault", () => {
  const files = {
    "package.json": { devDependencies: { "@react-router/dev": "7" } },
    "app/root.tsx": `${ROUTER}\nexport default () => <Outlet />;`,
    "app/routes.ts": 'import { route } from "@react-router/dev/routes";\nexport default [route("a", "a.tsx")];',
    "app/a.tsx": "export default (",
  };
  const [{ roles }] = allRoutes(fixture({ ...SHOP, ...files }).project);
  expect(roles.map(({ permitted }) => permitted)).toEqual(["depends", "depends", "depends"]);
  expect(
    pathsOf({ ...files, "app/routes.ts": `${files["app/routes.ts"].split("\n")[0]}\nconst all = [all];\nexport default all;` }),
  ).toEqual([]);
});
