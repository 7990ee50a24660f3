import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fixture, ROOT } from "../../support/fixture.ts";

const named = (app) => app.tokens().filter((token) => token !== null);

describe("a function that hands its parameter to a check is a check", () => {
  test.each([
    ["export const may = (token) => hasAccess(token);", 'import { may } from "./w"; may("a")'],
    ["export function may(user, { token }) { return user && hasAccess(token); }", 'import { may } from "./w"; may(user, { token: "a" })'],
    ["export default function (token) { return hasAccess(token); }", 'import any from "./w"; any("a")'],
    ["export const all = (...tokens) => tokens.every((token) => hasAccess(token));", 'import { all } from "./w"; all("a")'],
    ["export const any = (tokens) => tokens.some((token) => hasAccess(token));", 'import { any } from "./w"; any(["a"])'],
    ["export const Button = ({ needs }) => <AccessGate resource={needs} />;", 'import { Button as B } from "./w"; <B needs="a" />'],
    ["function Button(props) { return hasAccess(props.needs); } export default memo(Button);", 'import B from "./w"; <B needs="a" />'],
    ["export const Button = forwardRef(({ needs }, ref) => hasAccess(needs));", 'import * as ui from "./w"; <ui.Button needs="a" />'],
    ["export const Button = (props) => <AccessGate {...props} />;", 'import { Button } from "./w"; <Button resource="a" />'],
    ["export const Button = ({ id, ...rest }) => <AccessGate {...rest} />;", 'import { Button } from "./w"; <Button resource="a" />'],
    [
      "export class Button extends Component { render() { return hasAccess(this.props.needs); } }",
      'import { Button } from "./w"; <Button needs="a" />',
    ],
    ["export const acl = { may(token) { return hasAccess(token); } };", 'import { acl } from "./w"; acl.may("a")'],
    ["export function useMay() { return (token) => hasAccess(token); }", 'import { useMay } from "./w"; const may = useMay(); may("a")'],
    [
      "export function useAcl() { const may = useCallback((t) => hasAccess(t), []); return { may }; }",
      'import { useAcl } from "./w"; useAcl().may("a")',
    ],
    ["const inner = (t) => hasAccess(t); export const outer = (t) => inner(t);", 'import { outer } from "./w"; outer("a")'],
    ["export const walk = (node) => hasAccess(node.token) && walk(node.parent);", 'import { walk } from "./w"; walk({ token: "a" })'],
  ])("%s", (wrapper, code) => expect(named(fixture({ "w.tsx": wrapper, "a.tsx": code }))).toEqual(["a"]));

  test("a default value is asked for too", () => {
    expect(named(fixture({ "a.tsx": 'const Button = ({ needs = "a" }) => hasAccess(needs); <Button needs="b" />' }))).toEqual(["a", "b"]);
  });

  test("a namesake is none", () => {
    const files = { "w.ts": "export const may = (t) => hasAccess(t);", "other.ts": "export const may = (month) => month;" };
    const code = 'import { may } from "./other"; may("a"); dates.may("b");';
    expect(named(fixture({ ...files, "a.ts": code, "b.ts": 'const may = (x) => x; may("c");' }))).toEqual([]);
  });

  test("a namesake in the same file is none", () => {
    const code =
      'function A() { const ok = (t) => hasAccess(t); ok("a"); } function B() { const ok = (text) => alert(text); ok("Saved"); }';
    expect(named(fixture({ "a.ts": code }))).toEqual(["a"]);
  });

  test("a token that reaches its check through a prop is not unused, and a typo there is found", () => {
    const app = fixture({
      catalog: ["ui:export"],
      "z.tsx": "export const Inner = ({ token }) => hasAccess(token);",
      "m.tsx": 'import { Inner } from "./z"; export const Outer = ({ needs }) => <Inner token={needs} />;',
      "a.tsx": 'import { Outer } from "./m"; <><Outer needs="ui:export" /><Outer needs="ui:exprot" /></>',
    });
    expect(app.marked()).toEqual(["ui:exprot"]);
  });
});

describe("after an edit", () => {
  const files = { "w.ts": "export const may = (t) => hasAccess(t);", "a.ts": 'import { may } from "./w"; may("a")' };

  test("the calls of a wrapper go and come with it", () => {
    const app = fixture(files);
    expect(named(app)).toEqual(["a"]);
    app.write("w.ts", "export const may = (t) => t;");
    expect(named(app)).toEqual([]);
    app.write("w.ts", files["w.ts"]);
    expect(named(app)).toEqual(["a"]);
  });

  test("a file that nothing changed for keeps its facts, also when the roles change", () => {
    const app = fixture({ ...files, roles: { admin: ["a"] }, "b.ts": 'hasAccess("b")' });
    const facts = app.project.index.facts(`${ROOT}/a.ts`);
    app.write("b.ts", 'hasAccess("c")');
    app.write("roles.json", { admin: ["c"] });
    expect(app.project.index.facts(`${ROOT}/a.ts`)).toBe(facts);
  });

  test("whatever happened before, the answers are those of a fresh start", () => {
    const names = ["a", "b", "c", "d/index"];
    const name = fc.constantFrom(...names);
    const text = fc.tuple(name, fc.nat(11)).map(([other, kind]) => {
      const from = `from "@/${other.replace("/index", "")}"`;
      return [
        "export const may = (t) => hasAccess(t);",
        "export const may = (user, t) => hasAccess(t);",
        'export const may = (t) => t; export const T = "ui:one";',
        `import { may as inner } ${from}; export const may = (t) => inner(t);`,
        `export * ${from};`,
        `export { may as can, T } ${from};`,
        `import { may } ${from}; may("ui:one", "ui:two");`,
        `import { can } ${from}; can("ui:three");`,
        `import { T } ${from}; hasAccess(T);`,
        'export const T = "ui:two"; export { hasAccess as may } from "x";',
        'export const may = (t) => hasAccess(t); ("',
        undefined,
      ][kind];
    });
    const answers = (app) => [app.project.uses(), app.findings().map(({ message, place }) => [message, place])];
    fc.assert(
      fc.property(fc.array(fc.tuple(name, text, fc.nat(2)), { minLength: 4, maxLength: 14 }), (edits) => {
        const base = { catalog: ["ui:one", "ui:two"], "package.json": {} };
        const app = fixture(base);
        for (const [file, content, pace] of edits) {
          app.write(`${file}.ts`, content);
          if (pace === 1) app.project.index.step();
          if (pace === 2) app.findings();
        }
        for (const [file, content] of app.texts) if (content.endsWith('("')) app.write(file.slice(ROOT.length + 1), "");
        const fresh = fixture(Object.fromEntries([...app.texts].map(([file, content]) => [file.slice(ROOT.length + 1), content])));
        expect(answers(app)).toEqual(answers(fresh));
      }),
      { numRuns: 400 },
    );
  });
});
