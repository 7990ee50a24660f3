import { expect, test } from "vitest";
import { libraryApp } from "../../support/library-app.ts";

const roles = (table) => ({ "roles.ts": `export const ROLES = ${JSON.stringify(table)};` });
const IMPORTS = 'import { AccessGate, useAccess, useAccessList, useGuard, useHasAccess, withAccess } from "@rbac-ui/react";';
const app = libraryApp(
  "@rbac-ui/react",
  {
    ...roles({ admin: ["*"], support: ["ui:billing", "!ui:billing:refund"], viewer: ["ui:reports"] }),
    "Home.tsx": `${IMPORTS} export const Home = () => useHasAccess(["ui:billing", "ui:reports"]);`,
  },
  IMPORTS,
);

test("init finds the roles", () => expect(app.config).toEqual({ preset: "rbac-ui", roles: "roles.ts#ROLES" }));

test.each([
  ['useAccess().hasAccess("ui:billing:view") && <i />', "admin support"],
  ['useHasAccess(["ui:billing:refund", "ui:reports"]) && <i />', "admin viewer"],
  ['<AccessGate resource={["ui:billing", "ui:reports"]}><i /></AccessGate>', "admin"],
  ['useAccessList(["ui:reports"]).deny.includes("ui:reports") && <i />', "support"],
  ['const hasAccess = useHasAccess("ui:reports"); return hasAccess && <i />;', "admin viewer"],
  ['export default withAccess(() => <i id="in" />, "ui:reports", { fallback: <i id="out" /> });', { in: "admin viewer", out: "support" }],
  [
    'const guard = useGuard(); return <b onClick={guard("ui:reports", () => toast(<i id="in" />), { onDeny: () => toast(<i id="out" />) })} />;',
    { in: "admin viewer", out: "support" },
  ],
  ['const useAcl = () => useAccess(); const acl = useAcl(); return acl.hasAccess("ui:reports") && <i />;', "admin viewer"],
])("%s", (code, seen) => expect(app.who(code)).toEqual(seen));

test("a result that is named like a check is a result, in the tree preset too", () => {
  const config = { "rbac-lens.json": { roles: "roles.ts#ROLES" }, ...roles({ admin: ["ui"], viewer: [] }) };
  expect(app.who('const hasAccess = useHasAccess("ui:reports"); return hasAccess && <i />;', config)).toBe("admin");
});

test("an allow beneath a deny is ignored, and said to be", () => {
  const table = roles({ admin: ["ui"], support: ["!ui:billing", "ui:billing:view"] });
  expect(app.who('useHasAccess("ui:billing:view") && <i />', table)).toBe("admin");
  expect(app.page("", table).messages("no-ineffective-grant")).toEqual([
    'The grant "ui:billing:view" of "support" has no effect: the deny "!ui:billing" wins over it.',
  ]);
});

test("ui:* is a name, and said to be", () => {
  const table = roles({ admin: ["ui:*"], support: ["ui:billing", "ui:reports"] });
  expect(app.who('useHasAccess("ui:billing") && <i />', table)).toBe("support");
  expect(app.page("", table).messages("valid-roles")).toEqual([
    'rbac-ui takes the "*" in "ui:*" for a name, so this grant does nothing. Did you mean "ui"?',
  ]);
});

test("a grant speaks for its descendants, and a bare * for nothing", () => {
  expect(app.errors('useHasAccess(["ui:billing:anything", "ui:biling"]);')).toEqual(["ui:biling"]);
});

test("a name counts where its origin is lost, but not where it is another's", () => {
  const others = {
    "Prop.tsx": 'export const Row = ({ hasAccess }) => hasAccess("lost");',
    "Foreign.tsx": 'import { hasAccess } from "casbin"; hasAccess("foreign");',
    "Own.tsx": 'function hasAccess(path) { return fs.existsSync(path); } hasAccess("own");',
  };
  expect(app.errors("", others)).toEqual(["lost"]);
});
