import { expect, test } from "vitest";
import { appData } from "../../../engine/features/dashboard/app.ts";
import { dashboardData } from "../../../engine/features/dashboard/collect.ts";
import { Draft } from "../../../engine/features/dashboard/draft.ts";
import { effectsOf } from "../../../engine/features/dashboard/effects.ts";
import { fixture } from "../../support/fixture.ts";
import { ENDPOINTS, ROUTED_APPS } from "../../support/routed-apps.ts";

/** A line for each control, with a letter for each role: y, n, d(isabled) or ?. */
function linesOf(files, maxWork = undefined) {
  const { screens, endpoints, guards } = appData(fixture(files).project, maxWork);
  const letters = (guard) => guards[guard].sets[0]?.roles.map(({ views }) => views[0]).join("") ?? "open";
  return screens.flatMap(({ title, controls }) =>
    controls.map(({ label, about, guard, calls, isShared }) =>
      [`${title}: ${label ?? about}`, letters(guard) + (isShared ? "†" : ""), ...calls.map((call) => endpoints[call].name)].join(" "),
    ),
  );
}

test.each(Object.keys(ROUTED_APPS))("%s: each page has its controls, and each control its endpoint", (name) => {
  expect(linesOf(ROUTED_APPS[name]).filter((line) => !line.includes("Your hooks"))).toEqual([
    "all pages: Webhooks yyn",
    "all pages: Logs yny",
    `/hooks: Delete webhook ydn ${ENDPOINTS[name]}`,
  ]);
});

const BASE = { catalog: ["ui:a", "ui:b"], roles: { one: ["ui:a"], other: ["ui:b"] } };
const [A, B] = ['hasAccess("ui:a")', 'hasAccess("ui:b")'];
const routed = (routes, code) => ({
  ...BASE,
  "router.tsx": `import { createBrowserRouter, Route, Routes } from "react-router";\n${code}\nexport const router = ${routes};`,
});
const twoPages = (first, second, code) =>
  routed(
    `createBrowserRouter([{ path: "/1", element: <One /> }, { path: "/2", element: <Two /> }])`,
    `${code}\nconst One = () => ${first};\nconst Two = () => ${second};`,
  );

test("SvelteKit's and Angular's pages and layouts are found too", () => {
  const kit = {
    "package.json": { devDependencies: { "@sveltejs/kit": "2", svelte: "5" } },
    "src/routes/+layout.svelte": `{#if ${A}}<a href="/1">First</a>{/if}<slot />`,
    "src/routes/1/+page.svelte": '<script>import Row from "../../Row.svelte";</script><Row />',
    "src/routes/2/+page.svelte": "<p></p>",
    "src/Row.svelte": `<button disabled={!${B}}>Drop</button>`,
  };
  const component = (name, selector, template, imports = "") =>
    `@Component({ selector: "${selector}", imports: [${imports}], ${template} }) export class ${name} { can = (token) => hasAccess(token); }`;
  const angular = {
    "package.json": { dependencies: { "@angular/core": "21", "@angular/router": "21" } },
    "main.ts": `import { Component } from "@angular/core";
import { provideRouter, RouterOutlet } from "@angular/router";
${component("Row", "app-row", 'templateUrl: "./row.html"')}
${component("One", "app-one", 'template: "<app-row />"', "Row")}
${component("Two", "app-two", 'template: "<p></p>"')}
${component("Shell", "app-shell", "template: `@if (can('ui:a')) {<a href='/1'>First</a>} <router-outlet />`", "RouterOutlet")}
provideRouter([{ path: "", component: Shell, children: [{ path: "1", component: One }, { path: "2", component: Two }] }]);`,
    "row.html": `<button [disabled]="!can('ui:b')">{{ "Drop" | translate }}</button>`,
  };
  for (const files of [kit, angular]) expect(linesOf({ ...BASE, ...files })).toEqual(["all pages: First yn", "/1: Drop dy"]);
});

test("a shared component is judged as each page renders it", () => {
  const row = "const Row = ({ can }) => <p>{can && <button>Edit</button>}</p>;\nconst Rows = (props) => <Row {...props} />;";
  expect(linesOf(twoPages(`<Rows can={${A}} />`, `<Rows can={${B}} />`, row))).toEqual(["/1: Edit yn", "/2: Edit ny"]);
  expect(linesOf(twoPages(`<Rows can={${A}} />`, "<Rows can />", row))).toEqual(["/1: Edit yn"]);
});

test.each([
  ["an early return", `const Page = () => { if (!${A}) return null; return <p><button>Go</button></p>; };`],
  ["an if", `function Page() { if (${A}) { return <button>Go</button>; } return null; }`],
  ["a variable", `const Page = () => { const go = <button>Go</button>; return ${A} ? go : null; };`],
  [
    "a gate of the app's own",
    `const Only = ({ children }) => ${A} && children;\nconst Page = () => <Only><p><button>Go</button></p></Only>;`,
  ],
  ["a listed gate", 'const Page = () => <AccessGate resource="ui:a"><button>Go</button></AccessGate>;'],
  ["a wrapper", 'const Page = withAccess(() => <button>Go</button>, "ui:a");'],
  ["a list", `const Page = () => [{ view: <button>Go</button>, can: ${A} }].filter((tab) => tab.can).map((tab) => tab.view);`],
  ["a component in the same file", `const Go = () => <button>Go</button>;\nconst Page = () => ${A} && <Go />;`],
])("a control behind %s is found", (_, code) => {
  expect(linesOf({ ...BASE, "Page.tsx": `${code}\nexport default Page;` })).toEqual(["Page.tsx: Go yn"]);
});

test("a page within another is judged there as its tag is", () => {
  const code = `const One = () => ${A} && <button>Add</button>;\nconst Two = () => <p>{${B} && <One />}</p>;`;
  const routes = 'createBrowserRouter([{ path: "/1", Component: One }, { path: "/2", Component: Two }])';
  expect(linesOf(routed(routes, code))).toEqual(expect.arrayContaining(["/1: Add yn†", "/2: Add nn"]));
});

test("what pages share in some other way is marked", () => {
  const hook = "const useEdit = (can) => can && <button>Edit</button>;";
  expect(linesOf(twoPages(`<p>{useEdit(${A})}</p>`, `<p>{useEdit(${B})}</p>`, hook))).toEqual(["/1: Edit yy†", "/2: Edit yy†"]);
});

test("a menu has a line for each entry, also in groups and through a component", () => {
  const menu = (body) => ({
    ...BASE,
    "Menu.tsx": `const GROUPS = [{ items: [{ title: "A", token: "ui:a" }, { title: "B", token: "ui:b" }] }, { items: [{ title: "All" }] }];
const Entry = ({ item }) => (!item.token || hasAccess(item.token)) && <li><a href="/">{item.title}</a></li>;
export const Menu = () => GROUPS.map((group) => <ul>{group.items.map((item) => ${body})}</ul>);`,
  });
  const lines = ["Menu.tsx: A yn", "Menu.tsx: B ny"];
  expect(linesOf(menu("<Entry item={item} />"))).toEqual(lines);
  expect(linesOf(menu('(!item.token || hasAccess(item.token)) && <a href="/">{item.title}</a>'))).toEqual(lines);
});

test("routes that are made of a list keep their pages apart", () => {
  const code = `const One = () => <p>{${A} && <button>Add</button>}</p>;
const Two = () => <p>{${B} && <button>Drop</button>}</p>;
const PAGES = [{ path: "/1", View: One }, { path: "/2", View: Two }];`;
  const routes = "() => <Routes>{PAGES.map(({ path, View }) => <Route path={path} element={<div><View /></div>} />)}</Routes>";
  expect(linesOf(routed(routes, code))).toEqual(["/1: Add yn", "/2: Drop ny"]);
});

test("without a router, controls are listed by file, and one without a label by its token", () => {
  const files = {
    ...BASE,
    "Page.tsx": `import { Form } from "./Form";\nexport const Page = ({ pay }) => <div>{${A} && <Form />}{${B} && <b>{pay}</b>}</div>;`,
    "Form.tsx": "export const Form = () => <div><button>Save</button><button>Reset</button></div>;",
  };
  expect(linesOf(files)).toEqual(["Form.tsx: Save yn", "Form.tsx: Reset yn", "Page.tsx: Unlocks ui:a yn", "Page.tsx: Unlocks ui:b ny"]);
});

function effectsOfTicks(files, role, ticks) {
  const { project } = fixture(files);
  const draft = new Draft(dashboardData(project).sets[0]);
  for (const [path, allowed] of Object.entries(ticks)) draft.tick(role, { path, allowed, branch: false });
  return effectsOf(appData(project), draft, role).map(
    ({ screen, control, endpoint, before, after }) => `${endpoint ?? control?.label ?? screen.title} ${before}>${after}`,
  );
}

test("ticks turn pages, controls and endpoints, also where it takes two", () => {
  const effects = (ticks) => effectsOfTicks(ROUTED_APPS["React Router and Express"], "guest", ticks);
  expect(effects({ "ui:hooks:delete": true })).toEqual(["DELETE /api/hooks/:id no>yes"]);
  expect(effects({ "ui:hooks": true })).toEqual(expect.arrayContaining(["Webhooks no>yes", "/hooks no>yes", "Delete webhook no>disabled"]));
  expect(effects({ "ui:hooks": true, "ui:hooks:delete": true })).toContain("Delete webhook no>yes");
});

test("of a guard with very many checks, one tick is worked out, and two are not guessed", () => {
  const catalog = Array.from({ length: 8 }, (_, index) => `ui:t${index}`);
  const page = `export const Page = () => (${catalog.map((token) => `hasAccess("${token}")`).join(" || ")}) && <button>Go</button>;`;
  const effects = (ticks) => effectsOfTicks({ catalog, roles: { r: [] }, "Page.tsx": page }, "r", ticks);
  expect([effects({ "ui:t7": true }), effects({ "ui:t0": true, "ui:t1": true })]).toEqual([["Go no>yes"], ["Go no>undefined"]]);
});

test("past its limit, it reads each component alone, and says so", () => {
  const files = {
    ...BASE,
    "A.tsx": `export const A = () => ${A} && <button>A</button>;`,
    "B.tsx": `export const B = () => ${B} && <button>B</button>;`,
  };
  expect(appData(fixture(files).project).gap).toBeUndefined();
  expect(linesOf(files, 10)).toEqual(["A.tsx: A yn", "B.tsx: B n?"]);
  expect(appData(fixture(files).project, 10).gap).toMatch(/In 1 file, some are missing/);
});

test.each([
  ["<Button icon={<ThreeDots />} disabled={!can} />", ["Three dots button yd"]],
  ["<button disabled={!can}><TrashIcon /></button>", ["Trash button yd"]],
  ["<div><h2>Tracking</h2><Switch disabled={!can} /></div>", ['Switch under "Tracking" yd']],
  ["<div><h2>Plan</h2><select disabled={!can}><option>Free</option></select></div>", ['List under "Plan" yd']],
  ["can && <UsageChart />", ["Usage chart yn"]],
  ['can && <div className="overlay" />', []],
  ['<Button text="Add" disabled={!can} tooltip={<Upsell title="Upgrade" href="/plans" />} />', ["Add yd"]],
])("%s is listed as %j", (jsx, lines) => {
  const page = `export function Page() { const can = ${A}; return ${jsx}; }`;
  const other = `export const Other = () => ${B} && <a>Other</a>;`;
  expect(linesOf({ ...BASE, catalog: { "ui:a": "", "ui:b": "" }, "Page.tsx": page, "Z.tsx": other })).toEqual([
    ...lines.map((line) => `Page.tsx: ${line}`),
    "Z.tsx: Other ny",
  ]);
});
