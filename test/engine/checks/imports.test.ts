import { describe, expect, test } from "vitest";
import { fixture } from "../../support/fixture.ts";

const tokensIn = (files, ...checks) => fixture({ config: { checks }, ...files }).tokens();

describe("an imported constant", () => {
  const tokens = 'export const A = "a"; export enum E { A = "a" } export default { A };';

  test.each([
    'import { A } from "./t"; hasAccess(A)',
    'import { A as B } from "./t.js"; hasAccess(B)',
    'import * as t from "./t.ts"; hasAccess(t.E.A)',
    'import t from "./t"; hasAccess(t.A)',
    'import { A } from "./barrel"; hasAccess(A)',
    'import { Renamed } from "./barrel/"; hasAccess(Renamed)',
    'import { all } from "./barrel/index.js"; hasAccess(all.A)',
    'import { A } from "@lib/t"; hasAccess(A)',
    'import { A } from "#t"; hasAccess(A)',
    'import { A } from "@acme/auth"; hasAccess(A)',
    'import { A } from "@acme/auth/tokens"; hasAccess(A)',
    'import data from "./data.json"; hasAccess(data.A)',
    'const { A } = require("./old.cjs"); hasAccess(A)',
  ])("%s", (code) => {
    const files = {
      "package.json": { workspaces: ["./packages/*"], imports: { "#t": "./t.ts" } },
      "tsconfig.json": '{ "extends": ["@tsconfig/gone", "./base"], /* ours */ }',
      "base.json": { compilerOptions: { paths: { "@lib/*": ["./*"] } } },
      "packages/auth/package.json": { name: "@acme/auth", exports: { ".": "./dist/index.js", "./tokens": "./dist/index.js" } },
      "packages/auth/src/index.ts": tokens,
      "t.ts": tokens,
      "data.json": { A: "a" },
      "old.cjs": 'module.exports = { A: "a" };',
      "barrel/index.ts": 'export * from "./index"; export * from "../t"; export { A as Renamed } from "../t"; export * as all from "../t";',
    };
    expect(tokensIn({ ...files, "a.ts": code })).toEqual(["a"]);
  });

  test.each(['"./gone"', '"some-package"', '"./b"', '"./broken"'])("from %s is not resolved", (specifier) => {
    const files = { "b.ts": 'export { A } from "./c";', "c.ts": 'export { A } from "./b";', "broken.ts": 'export const A = "a"; (' };
    expect(tokensIn({ ...files, "a.ts": `import { A } from ${specifier}; hasAccess(A)` })).toEqual([null]);
  });
});

describe("a check under another name", () => {
  test.each([
    'import { hasAccess as can } from "x"; can("a")',
    'const { hasAccess: can } = useAccess(); can("a")',
    'const { hasAccess: can = never } = useAccess(); can("a")',
    'const { acl: { hasAccess: can } } = props; can("a")',
    'const Page = ({ hasAccess: can }) => can("a")',
    'const can = useAccess().hasAccess; const may = can; may("a")',
    'const can = acl.hasAccess.bind(acl); can("a")',
    'const { hasAccess: can } = require("x"); can("a")',
    'const { hasAccess: can } = await import("x"); can("a")',
    'import { AccessGate as Gate } from "x"; <Gate resource="a" />',
    'import { may } from "./renamed"; may("a")',
    'import { mayToo } from "./twice"; mayToo("a")',
    'import { can } from "./bound"; can("a")',
    'import whatever from "./hasAccess"; whatever("a")',
    'import { useAuth } from "./hook"; const { allowed } = useAuth(); allowed("a")',
    'function A() { const { hasAccess: can } = useAccess(); can("a"); } function B() { const { can } = useOther(); can("b"); }',
  ])("%s", (code) => {
    const files = {
      "renamed.ts": 'export { hasAccess as may } from "x";',
      "twice.ts": 'export { may as mayToo } from "./renamed";',
      "bound.ts": "export const { hasAccess: can } = createAccess();",
      "hasAccess.ts": "export default (token) => grants.has(token);",
      "hook.ts": "export function useAuth() { const { hasAccess } = useAccess(); return { allowed: hasAccess }; }",
    };
    expect(tokensIn({ ...files, "a.tsx": code })).toEqual(["a"]);
  });
});

describe("`from`", () => {
  const files = {
    "lib/rbac.ts": "export const Can = () => null; export function can() {}",
    "lib/index.ts": 'export * from "./rbac"; export { can as fromPackage } from "@acme/acl";',
    "lib/made.ts": 'import { create } from "@acme/acl"; export const { can } = create();',
    "other.ts": "export function can() {}",
  };

  test.each([
    ["./lib/rbac.ts", 'import { can } from "./lib/rbac"; can("a")', ["a"]],
    ["lib/rbac.ts", 'import { can as may } from "./lib"; may("a")', ["a"]],
    ["./lib/rbac", 'import * as rbac from "./lib/rbac.js"; rbac.can("a")', ["a"]],
    ["./lib/rbac.ts", 'import { can } from "./other"; can("a")', []],
    ["./lib/rbac.ts", 'can("a"); user.can("b")', []],
    ["./lib/rbac.ts", 'import { can } from "./lib/rbac"; function f(can) { can("a"); }', []],
    ["./a.ts", 'function can() {} can("a")', ["a"]],
    ["@acme/acl", 'import { can } from "@acme/acl/react"; can("a")', ["a"]],
    ["@acme/acl", 'import { fromPackage } from "./lib"; fromPackage("a")', ["a"]],
    ["@acme/acl", 'import { can } from "./lib/made"; can("a")', ["a"]],
    ["@acme/acl", 'import { useAcl } from "@acme/acl"; const { can } = useAcl(); can("a")', ["a"]],
    ["@acme/acl", 'const { can } = require("@acme/acl"); can("a")', ["a"]],
    ["@acme/acl", 'import { can } from "@acme/acl-two"; can("a")', []],
  ])("%s: %s", (from, code, tokens) => expect(tokensIn({ ...files, "a.ts": code }, { call: "can", from })).toEqual(tokens));

  test("tells two components of one name apart", () => {
    const code = (source, token) => `import { Can } from "${source}"; <Can do="${token}" />`;
    const check = { element: "Can", token: "do", from: "./lib/rbac.ts" };
    expect(tokensIn({ ...files, "a.tsx": code("./lib", "a"), "b.tsx": code("@casl/react", "b") }, check)).toEqual(["a"]);
  });
});
