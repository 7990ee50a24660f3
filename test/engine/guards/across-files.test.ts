import { expect, test } from "vitest";
import { component, who } from "./who.ts";

const BUTTON = "export function Button() { return <$0button />; }";
const guardedUse = (imports) => `${imports}\n${component("return canEdit && <Button />;")}`;

test.each([
  ["a named import", BUTTON, 'import { Button } from "./ui/Button";'],
  ["a default import", "export default () => <$0button />;", 'import Button from "./ui/Button";'],
  ["a barrel", BUTTON, 'import { Button } from "./ui";'],
  ["a tsconfig path", BUTTON, 'import { Button } from "~ui/Button";'],
  ["a namespace", BUTTON, 'import * as ui from "./ui/Button"; const Button = ui.Button;'],
  ["memo and forwardRef", "export const Button = memo(forwardRef(() => <$0button />));", 'import { Button } from "./ui/Button";'],
  ["lazy", "export default () => <$0button />;", 'const Button = lazy(() => import("./ui/Button"));'],
  ["dynamic", BUTTON, 'const Button = dynamic(() => import("./ui/Button").then((module) => module.Button));'],
  ["a class", "export class Button extends Component { render() { return <$0button />; } }", 'import { Button } from "./ui/Button";'],
])("an element inherits the guard of its render site through %s", (_, button, imports) => {
  const files = {
    "tsconfig.json": { compilerOptions: { paths: { "~ui/*": ["./ui/*"] } } },
    "ui/index.ts": 'export * from "./Button";',
    "ui/Button.tsx": button,
    "Page.tsx": guardedUse(imports),
  };
  expect(who(files)).toBe("yes yes no");
  expect(who(files, { local: true })).toBe("yes yes yes");
});

const used = { "Button.tsx": BUTTON, "Page.tsx": guardedUse('import { Button } from "./Button";') };

test("any one render site is enough", () => {
  expect(who({ ...used, "Home.tsx": 'import { Button } from "./Button"; export const Home = () => <Button />;' })).toBe("yes yes yes");
});

test("a component that escapes as a value counts as reachable", () => {
  expect(who({ ...used, "plugins.ts": 'import { Button } from "./Button"; register(Button);' })).toBe("yes yes yes");
});

test("a test or a story is no render site", () => {
  expect(who({ ...used, "Button.test.tsx": 'import { Button } from "./Button"; render(<Button />);' })).toBe("yes yes no");
});

test("a file that does not parse may hold an open render site", () => {
  expect(who({ ...used, "Half.tsx": 'import { Button } from "./Button"; <Button' })).toBe("yes yes yes");
});

test("components that render each other keep the guard that leads to them", () => {
  const tree = "export const Button = ({ deep }) => <$0p>{deep && <Inner />}</p>; const Inner = () => <Button />;";
  expect(who({ ...used, "Button.tsx": tree })).toBe("yes yes no");
});

test("a check's result is followed through props, but not in a local answer", () => {
  const files = {
    "Row.tsx": "export const Row = ({ readOnly = false }) => !readOnly && <$0button />;",
    "Table.tsx": 'import { Row } from "./Row"; export const Table = (props) => <Row readOnly={!props.editable} />;',
    "Page.tsx": `import { Table } from "./Table";\n${component("return <Table editable={canEdit} />;")}`,
  };
  expect(who(files)).toBe("yes yes no");
  expect(who(files, { local: true })).toBe("yes yes yes");
});

test("a component that passes parts of its props to itself keeps its guard, and a check among them is not lost", () => {
  const tree = (prop) => `export const Button = ({ node, on }) => ${prop} && <$0p><Button node={node.next} on={on} /></p>;`;
  expect(
    who({ ...used, "Button.tsx": tree("node.name"), "Page.tsx": used["Page.tsx"].replace("<Button", "<Button node={props.root}") }),
  ).toBe("yes yes no");
  const fed = `import { Button } from "./Button";\n${component("return <Button node={props.root} on={canEdit} />;")}`;
  expect(who({ "Button.tsx": tree("on"), "Page.tsx": fed })).toMatch(/^yes yes (no|depends)$|^depends depends (no|depends)$/);
});

test("a prop that is named like a check holds what it is given", () => {
  const row = "const Row = ({ hasAccess }) => (hasAccess ? <$0button /> : null);";
  expect(who({ "Page.tsx": `${row}\n${component("return <Row hasAccess={canEdit && props.on} />;")}` })).toBe("yes yes no");
});

test("a check's result is followed through a context", () => {
  expect(
    who({
      "rights.tsx": `export const Rights = createContext(null);\n${component("return <Rights.Provider value={{ canEdit }}>{props.children}</Rights.Provider>;")}`,
      "Row.tsx": 'import { Rights } from "./rights"; export const Row = () => useContext(Rights).canEdit && <$0button />;',
    }),
  ).toBe("yes yes no");
});

test("a component may be rendered outside a context's provider", () => {
  const code = `const Peek = createContext(undefined);
    export const Provider = ({ children }) => <Peek.Provider value={{ id: 1 }}>{children}</Peek.Provider>;
    export const Bar = () => !useContext(Peek) && hasAccess("ui:edit") && <$0input />;`;
  expect(who({ "Bar.tsx": code })).toBe("yes yes no");
});

test("a widely shared component is judged by its best way to the page", () => {
  const pages = (check) =>
    Array.from({ length: 20 }, (_, index) => [
      `Page${index}.tsx`,
      `import { Button } from "./Button"; export default (props) => props.on && ${check(index)} && <Button />;`,
    ]);
  const answer = (check) => who({ "Button.tsx": BUTTON, ...Object.fromEntries(pages(check)) });
  expect(answer((index) => `hasAccess("${index % 2 ? "ui:edit" : "ui:remove"}")`)).toBe("yes yes no");
  expect(answer((index) => (index === 7 ? "true" : 'hasAccess("ui:remove")'))).toBe("yes yes yes");
  expect(answer(() => '(hasAccess("ui:edit") || props.mine)')).toBe("yes yes depends");
});

const padding = "track(props.id);".repeat(80);

test.each([
  ["a hook that reads another's result", "export function useBar(props) { PAD return useRights().canEdit; }", "useBar(props) && <$0X />"],
  ["a function that is handed a result", "export function useBar(on, props) { PAD return on; }", "useBar(canEdit) && <$0X />"],
  [
    "a component that is handed one",
    "export function Bar({ allow, ...props }) { PAD return allow && props.children; }",
    "<Bar allow={canEdit}><$0X /></Bar>",
  ],
  [
    "a component that finds one in its items",
    "export function Bar(props) { PAD return props.tabs.map((tab) => tab.fine && tab.body); }",
    "<Bar tabs={[{ fine: canEdit, body: <$0X /> }]} />",
  ],
])("long code without checks is still followed when it is %s", (_, long, use) => {
  const files = {
    "rights.ts": 'export const useRights = () => ({ canEdit: hasAccess("ui:edit") });',
    "bar.tsx": `import { useRights } from "./rights";\n${long.replace("PAD", padding)}`,
    "Page.tsx": `import { Bar, useBar } from "./bar";\n${component(`return ${use};`)}`,
  };
  expect(who(files)).toBe("yes yes no");
});

const ACCESS = `
  export const useCan = (token) => useHasAccess(token);
  export const useRights = () => ({ canEdit: useCan("ui:edit") });
  export const Can = ({ I, children }) => (useCan(I) ? children : null);
  export const Editors = ({ children }) => <Can I="ui:edit">{children}</Can>;
  export const forEditors = (Inner) => (props) => <Editors><Inner {...props} /></Editors>;
  export async function requireEditor() { if (!hasAccess("ui:edit")) redirect("/"); }`;

test.each([
  'export default () => useCan("ui:edit") && <$0X />;',
  "export default () => useRights().canEdit && <$0X />;",
  'export default () => <Can I="ui:edit"><$0X /></Can>;',
  "export default () => <Editors><$0X /></Editors>;",
  "export default forEditors(() => <$0X />);",
  'export default withAccess(() => <$0X />, "ui:edit");',
  "export default async () => { await requireEditor(); return <$0X />; };",
])("the app's own wrappers need no config: %s", (code) => {
  const imports = 'import { Can, Editors, forEditors, requireEditor, useCan, useRights } from "./access";';
  expect(who({ "access.tsx": ACCESS, "Page.tsx": `${imports}\n${code}` })).toBe("yes yes no");
});

test("a prop that many sites feed with checks is never a wrong yes", () => {
  const sites = Array.from({ length: 80 }, (_, index) => `<Row shown={canEdit && props.on${index}} />`).join("");
  const files = {
    "Row.tsx": "export const Row = ({ shown }) => shown && <$0button />;",
    "Page.tsx": `import { Row } from "./Row";\n${component(`return <>${sites}</>;`)}`,
  };
  expect(who(files)).toMatch(/ (no|depends)$/);
});
