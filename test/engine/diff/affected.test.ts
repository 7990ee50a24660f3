import fs from "node:fs";
import { expect, test } from "vitest";
import { affectedFiles } from "../../../engine/features/diff/affected.ts";
import { answersFor } from "../../../engine/analysis/guards/answer.ts";
import { elementsIn } from "../../../engine/analysis/guards/elements.ts";
import { EXAMPLE } from "../../support/example-app.ts";
import { fixture, ROOT } from "../../support/fixture.ts";

const base = {
  catalog: ["ui:a", "ui:b"],
  roles: { admin: ["ui"], clerk: ["ui:a"] },
  "Other.tsx": 'export const Other = () => hasAccess("ui:b") && <hr />;',
};
const A = 'hasAccess("ui:a")';
const REVOKED = { roles: { admin: ["ui"], clerk: [] } };

/** A file that imports each name from the file of that name. */
const file = (names, code) => `${names.map((name) => `import { ${name} } from "./${name}";`).join("\n")}\n${code}`;
const page = (names, body) => ({ "Page.tsx": file(names, `export default function Page() { return ${body}; }`) });
const component = (name, names, code) => ({ [`${name}.tsx`]: file(names, `export const ${name} = ${code};`) });
const leaf = component("Leaf", [], "() => <i />");

/** The files in which some answer differs when every element is asked, and those that diff reads. */
function compare(files, edit) {
  const [past, now] = [files, { ...files, ...edit }].map((side) => fixture(side).project);
  const read = [...affectedFiles(past, now).files.keys()];
  const answers = (project, name) =>
    `${elementsIn(project, name).flatMap((element) => answersFor(element).map(({ access, disabled }) => access + disabled))}`;
  return { read, differing: [...now.sourceFiles()].filter((name) => answers(past, name) !== answers(now, name)) };
}

const drilled = {
  ...component("Row", ["Cell"], "({ ok: fine }) => <tr><Cell on={fine} /></tr>"),
  ...component("Cell", [], "(props) => props.on && <td />"),
};
const handedDown = { ...page(["Row"], `<Row ok={${A}} />`), ...drilled };
const hooks = {
  "useBase.ts": `export const useBase = () => ${A};`,
  "useMiddle.ts": file(["useBase"], "export const useMiddle = () => useBase();"),
  "useCan.ts": file(["useMiddle"], "export const useCan = () => useMiddle();"),
  ...page(["useCan"], "useCan() && <p />"),
};
const shown = {
  ...component("Show", [], "({ given, children }) => given && children"),
  ...page(["Show"], `<Show given={${A}}><p /></Show>`),
};

test.each([
  [
    "components beneath a guard",
    { ...page(["Panel"], `${A} && <Panel />`), ...component("Panel", ["Leaf"], "() => <Leaf />"), ...leaf },
    REVOKED,
  ],
  ["a prop that is handed down", handedDown, REVOKED],
  ["a spread of props", { ...page(["Row"], `<Row {...{ ok: ${A} }} />`), ...drilled }, REVOKED],
  ["an edit to a prop on its way down", handedDown, component("Row", ["Cell"], "({ ok }) => <tr><Cell on={!ok} /></tr>")],
  ["a chain of hooks", hooks, REVOKED],
  ["an edit in a chain of hooks", hooks, { "useCan.ts": file(["useMiddle"], "export const useCan = () => !useMiddle();") }],
  [
    "a gate of the app's own",
    { ...component("Only", [], `({ children }) => ${A} && children`), ...page(["Only"], "<Only><p /></Only>") },
    REVOKED,
  ],
  [
    "a token that is a prop",
    { ...component("Act", [], "({ scope }) => hasAccess(scope) && <a />"), ...page(["Act"], '<Act scope="ui:a" />') },
    REVOKED,
  ],
  ["an edit to a wrapper without checks", shown, component("Show", [], "({ given, children }) => !given && children")],
  [
    "an imported token",
    { "T.ts": 'export const T = "ui:a";', ...page(["T"], "hasAccess(T) && <p />") },
    { "T.ts": 'export const T = "ui:b";' },
  ],
  [
    "a function that renders",
    { ...page(["columns"], `<tr>{columns(${A})}</tr>`), ...component("columns", [], "(ok) => ok && <td />") },
    REVOKED,
  ],
  ["a component as a value", { "Page.tsx": file(["Leaf"], 'export default withAccess(Leaf, "ui:a");'), ...leaf }, REVOKED],
  [
    "a wrapped component",
    { ...page(["Wrapped"], `${A} && <Wrapped />`), ...component("Wrapped", ["Leaf"], "withTheme(Leaf)"), ...leaf },
    REVOKED,
  ],
  [
    "a lazy component",
    { "Page.tsx": `const L = lazy(() => import("./L"));\nexport default () => ${A} && <L />;`, "L.tsx": "export default () => <i />;" },
    REVOKED,
  ],
  [
    "a new, open render site",
    { ...page(["Leaf"], 'hasAccess("ui:b") && <Leaf />'), ...leaf },
    { "Open.tsx": file(["Leaf"], "export default () => <Leaf />;") },
  ],
  [
    "a context",
    {
      "Rights.ts": "export const Rights = createContext();",
      ...component("Button", ["Rights"], "() => useContext(Rights).edit && <button />"),
      ...page(["Rights", "Button"], `<Rights.Provider value={{ edit: ${A} }}><Button /></Rights.Provider>`),
    },
    REVOKED,
  ],
  [
    "a Vue prop",
    {
      "Page.vue": `<script setup>import Row from "./Row.vue";</script><template><Row :can-edit='${A}' /></template>`,
      "Row.vue": '<script>export default { props: ["canEdit"] };</script><template><a v-if="canEdit" /></template>',
    },
    REVOKED,
  ],
  [
    "a layout",
    {
      "package.json": { dependencies: { next: "16" } },
      "app/layout.tsx": `import { notFound } from "next/navigation";\nexport default function L({ children }) { if (!${A}) notFound(); return children; }`,
      "app/a/page.tsx": "export default () => <p />;",
    },
    REVOKED,
  ],
  [
    "an edit to a check in the config",
    page([], 'hasAccess(["ui:a", "ui:b"]) && <p />'),
    { config: { checks: [{ call: "hasAccess", list: "any" }] } },
  ],
])("a change is followed through %s", (_, files, edit) => {
  const { read, differing } = compare({ ...base, ...files }, edit);
  expect(differing).not.toEqual([]);
  expect(read).toEqual(expect.arrayContaining(differing));
  if (!edit.config) expect(read).not.toContain(`${ROOT}/Other.tsx`);
});

test("a shared component is compared when the change reaches its users", () => {
  const user = file(["Leaf"], `export default () => ${A} && <Leaf />;`);
  const users = Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`${index}.tsx`, user]));
  const { read, differing } = compare({ ...base, ...leaf, ...users }, REVOKED);
  expect(differing).toContain(`${ROOT}/Leaf.tsx`);
  expect(read).toEqual(expect.arrayContaining(differing));
});

test("without a change, no file is read", () => {
  expect(compare({ ...base, ...hooks }, {}).read).toEqual([]);
});

test("in the example, denying a token reaches every file whose answers differ", () => {
  const names = fs
    .readdirSync(EXAMPLE, { recursive: true })
    .filter((name) => /\.(tsx?|json)$/.test(name) && !/node_modules|\.next/.test(name));
  const files = Object.fromEntries(names.map((name) => [name, fs.readFileSync(`${EXAMPLE}/${name}`, "utf8")]));
  const withDeny = (...denies) => ({ "permissions/roles.json": { admin: ["ui", ...denies] } });
  const tokens = Object.keys(JSON.parse(files["permissions/catalog.json"]).tokens).filter((_, index) => index % 3 === 0);
  const results = tokens.map((token) => compare({ ...files, ...withDeny() }, withDeny(`!${token}`)));
  for (const { read, differing } of results) expect(read).toEqual(expect.arrayContaining(differing));
  expect(results.filter(({ differing }) => differing.length).length).toBeGreaterThan(6);
});
