import { describe, expect, test } from "vitest";
import { fixture } from "../../support/fixture.ts";

const load = (config, files) => fixture({ config: { preset: "exact", ...config }, ...files });
const fileOf = (source) => (source.from ?? source).replace(/#.*/, "");

function catalogOf(catalog, text, others = {}) {
  const { project } = load({ catalog }, { [fileOf(catalog)]: text, ...others });
  if (project.error) return project.error.message;
  const { tokens, problems } = project.sets[0].catalog;
  return problems[0]?.message ?? Object.fromEntries([...tokens].map(([token, { description }]) => [token, description ?? ""]));
}

function rolesOf(roles, text) {
  const { project } = load({ roles }, { [fileOf(roles)]: text });
  const [set] = project.sets;
  return (
    (project.error ?? set.roleProblems[0])?.message ??
    Object.fromEntries([...set.roles].map(([name, { grants }]) => [name, grants.map((grant) => grant.text)]))
  );
}

describe("a catalog", () => {
  test.each([
    ["c.json", '["a:x", "a:y"]'],
    ["c.json", '{ "$schema": "s", "a:x": "", "a:y": {}, /* why */ }'],
    ["c.json#app.tokens", '{ "app": { "tokens": ["a:x", "a:y"] } }'],
    ["c.json", '{ "a": { "x": "a:x", "more": { "y": "a:y" } } }'],
    ["c.yaml", "- a:x\n- a:y"],
    ["c.yml#list", "list: [a:x, 'a:y']"],
    ["c.yaml", "tokens:\n  a:x:\n  a:y:"],
    ["c.yaml", "a:x:\r  description:\r  aliases:\ra:y:\r"],
    ["c.MD", "- `a:x`\n- `a:y`"],
    ["c.ts#T", 'const T = ["a:x", "a:y"] as const satisfies string[];'],
    ["c.ts#T", 'export const enum T { X = "a:x", Y = `a:y` }'],
    ["c.ts#T", 'type X = "a:x"; export type T = X | "a:y";'],
    ["c.ts#T", 'export type T = `a:${"x" | "y"}`;'],
    ["c.ts#T", 'const ALL = ["a:x", "a:y"] as const; export type T = (typeof ALL)[number];'],
    ["c.ts#T", 'const A = "a"; export const T = Object.freeze({ [`${A}:x`]: 1, ...{ "a:y": 2 } });'],
    ["c.ts#T", 'export const T = Object.keys({ "a:x": 1 }).concat(Object.values({ y: "a:y" }));'],
    ["c.ts#T", 'export const T = ["x", "y"].map((action) => `a:${action}`);'],
    ["c.ts#T", 'export const T = new Set(["a:x", "a:y", "a:x"]);'],
    ["c.ts#T", 'export const T = z.enum(["a:x", "a:y"]);'],
    ["c.ts#T", 'export class T { static readonly X = "a:x"; static Y = "a:y"; }'],
    ["c.ts#T", 'export namespace T { export const X = "a:x"; export namespace More { export const Y = "a:y"; } }'],
    ["c.ts#*", 'export const X = "a:x", N = 1; const hidden = "a:z"; export const Y = "a:" + "y"; export function f() {}'],
    ["c.cjs", 'module.exports = { X: "a:x", Y: "a:y" };'],
    ["c.cjs#*", 'exports.X = "a:x"; exports.Y = "a:y";'],
    ["c.mjs", 'export default ["a:x", "a:y"];'],
    [{ from: "c.json", read: "pairs" }, '{ "a": ["x", "y"] }'],
    [{ from: "c.yaml", read: "pairs" }, "a:\n  x: true\n  y: true\n  z: false"],
    [{ from: "c.json", read: "values" }, '{ "b:x": "a:x", "y": "a:y" }'],
    [{ from: "c.json", token: "ids" }, '[{ "ids": ["a:x", "a:y"] }, { "ids": "a:x" }]'],
  ])("%j in %s", (source, text) => expect(catalogOf(source, text)).toEqual({ "a:x": "", "a:y": "" }));

  test.each([
    ["c.json", '{ "tokens": { "a:x": "Does x." } }'],
    ["c.yaml", "a:x:\n  description: >-\n    Does\n    x."],
    ["c.md", "| Description | Token |\n|-|-|\n| Does x. | a:x |"],
    ["c.ts#T", 'enum T {\n  /** Does x. */\n  X = "a:x" }'],
    ["c.ts#T", 'type T =\n  /** Does x. */\n  | "a:x";'],
    ["c.ts#*", '/** Does x. */\nexport const X = "a:x";'],
    [{ from: "c.yaml", token: "id", description: "text" }, "- id: a:x\n  text: Does x."],
  ])("%j with a description in %s", (source, text) => expect(catalogOf(source, text)).toEqual({ "a:x": "Does x." }));

  test("an object under tokens is read by its keys, whatever they hold", () => {
    expect(catalogOf("c.json", '{ "tokens": { "read": "Reads.", "a:x": "" } }')).toEqual({ read: "Reads.", "a:x": "" });
  });

  test("follows tsconfig paths and workspace packages that are not built", () => {
    const files = {
      "tsconfig.json": { compilerOptions: { paths: { "~/*": ["./lib/*"] } } },
      "lib/x.ts": 'export const X = ["a:x"];',
      "package.json": { workspaces: ["packages/*"] },
      "packages/y/package.json": { name: "@app/y", exports: { ".": "./dist/index.js" } },
      "packages/y/src/index.ts": 'export * from "./y.js";',
      "packages/y/src/y.ts": 'export enum Y { It = "a:y" }',
    };
    const text = 'import { X } from "~/x"; import { Y } from "@app/y"; export const T = [...X, Y.It];';
    expect(catalogOf("c.ts#T", text, files)).toEqual({ "a:x": "", "a:y": "" });
  });

  test.each([
    ["c.json", '{ "a:x": "", "y": "a:y" }', '"read": "keys" or "values"'],
    ["c.json", '[{ "id": "a:x" }]', "holds rows"],
    [{ from: "c.json", token: "name" }, '[{ "id": "a:x" }]', 'No row has the field "name"'],
    ["c.ts#T", 'export const T = ["a:x", ...load()];', "without running the code"],
    ["c.ts#T", 'import { X } from "gone"; export const T = [X];', '"gone" leads to no file'],
    ["c.ts#Tokns", "export const Tokens = [];", 'Did you mean "Tokens"?'],
    ["c.ts#T", "export enum T { X, Y }", "must be a string"],
    ["c.yaml", "- a:x\n- a: y", "holds rows"],
    ["c.yaml", "a:x: One.\na:x: Two.", "listed twice"],
    ["c.toml", "", "is not JSON, YAML"],
  ])("%j in %s names its fault", (source, text, cause) => expect(catalogOf(source, text)).toContain(cause));
});

describe("roles", () => {
  test.each([
    ["r.json", '{ "roles": { "one": ["a:x"], "two": { "extends": ["one"], "grants": ["a:y"] } } }'],
    ["r.yaml", "one: &one\n  - a:x\ntwo: [*one, a:y]"],
    ["r.yaml", "roles:\n  one: [a:x]\n  two:\n    extends: one\n    grants: [a:y]"],
    ["r.ts#R", 'enum N { One = "one", Two = "two" } const one = ["a:x"]; const R = { [N.One]: one, [N.Two]: one.concat("a:y") };'],
    ["r.ts#R", 'const R = new Map([["one", ["a:x"]], ["two", ["a:x", "a:y"]]]);'],
    ["r.ts#R", 'const R = { one: new Set(["a:x"]), two: new Set(["a:x", "a:y"]) };'],
    [{ from: "r.json", read: "pairs" }, '{ "one": { "a": ["x"] }, "two": { "a": ["x", "y"] } }'],
    [{ from: "r.json", role: "name", token: "can" }, '[{ "name": "one", "can": "a:x" }, { "name": "two", "can": ["a:x", "a:y"] }]'],
    [{ from: "r.yaml", role: "who", token: "id" }, "- { id: a:x, who: [one, two] }\n- { id: a:y, who: two }"],
  ])("%j in %s", (source, text) => expect(rolesOf(source, text)).toEqual({ one: ["a:x"], two: ["a:x", "a:y"] }));

  test("a list in Markdown holds none", () => expect(rolesOf("r.md", "- `a:x`")).toContain("no column for any role"));
});
