import { expect, test } from "vitest";
import { init } from "./init.ts";

/** An app whose checks ask for these tokens, and for one that is mistyped. */
const appAsking = (...tokens) => ({
  "src/permissions.ts": "export const hasPermission = (permission) => useSession().permissions.includes(permission);",
  "src/Page.tsx": `import { hasPermission } from "./permissions";
    export const Page = () => <>${[...tokens, tokens[0].slice(0, -1)].map((token) => `{hasPermission("${token}") && <i />}`).join("\n")}</>;`,
});
const APP = appAsking("orders:read", "orders:cancel", "stock:read");
const SLIP = [expect.stringContaining('Unknown token "orders:rea"')];

test.each([
  [
    "docs/matrix.md",
    "| Permission | owner | clerk |\n|-|-|-|\n| orders:read | ✓ | ✓ |\n| orders:cancel | ✓ | |\n| stock:read | ✓ | |",
    undefined,
  ],
  ["sheet.csv", "Who may do what;;\nKey;owner;clerk\norders:read;x;x\norders:cancel;x;\nstock:read;x;", undefined],
  ["db/export.tsv", "role\tpermission\nowner\torders:read\nowner\torders:cancel\nclerk\tstock:read", { role: "role", token: "permission" }],
  ["acl.csv", "group,code\nowner,orders:read\nowner,orders:cancel\nclerk,stock:read", { role: "group", token: "code" }],
])("takes the catalog and the roles from %s", (from, text, columns) => {
  const { config, errors, findings } = init({ ...APP, [from]: text });
  expect(config.roles).toEqual(columns ? { from, ...columns } : from);
  expect(config.catalog.from ?? config.catalog).toBe(from);
  expect(findings[0].roles).toEqual(["owner", "clerk"]);
  expect(errors).toEqual(SLIP);
});

test("names the column of descriptions", () => {
  const { config } = init({ ...APP, "rights.csv": "id,name,label\n1,orders:read,Reads\n2,orders:cancel,Cancels\n3,stock:read,Counts" });
  expect(config.catalog).toEqual({ from: "rights.csv", token: "name", description: "label" });
});

test("roles in the code come before a page about them", () => {
  const { config } = init({
    ...APP,
    "src/roles.ts": 'export const ROLES = { owner: ["orders:read", "orders:cancel", "stock:read"], clerk: ["orders:read"] };',
    "README.md": "| Permission | owner | old |\n|-|-|-|\n| orders:read | ✓ | ✓ |\n| orders:cancel | ✓ | ✓ |\n| stock:read | ✓ | ✓ |",
  });
  expect(config.roles).toBe("src/roles.ts#ROLES");
});

test.each([
  [
    "database/seeders/Roles.php",
    ["edit-articles", "publish-articles", "ban-users"],
    (token) => `Permission::create(['name' => '${token}', 'note' => 'by-hand']);`,
  ],
  ["db/init.sql", ["orders:read", "orders:cancel", "stock:read"], (token) => `INSERT INTO menu VALUES ('12:30', '${token}');`],
  ["api/perms.go", ["orders.read", "orders.cancel", "stock.read"], (token) => `const X = "${token}"`],
])("takes the catalog from a pattern over %s", (from, tokens, line) => {
  const { config, errors, findings } = init({ ...appAsking(...tokens), [from]: [...tokens, tokens[1] + "all"].map(line).join("\n") });
  expect(config.catalog.from).toBe(from);
  expect(findings[0].tokens).toBe(4);
  expect(errors).toEqual([expect.stringContaining(`Unknown token "${tokens[0].slice(0, -1)}"`)]);
});

test("takes it from a schema's enum", () => {
  const schema =
    "enum Plan {\n  FREE\n}\n\nenum Permission {\n  READ_ORDERS\n  CANCEL_ORDERS // rare\n  READ_STOCK\n}\n\nmodel User {\n  id Int\n}";
  expect(init({ ...appAsking("READ_ORDERS", "CANCEL_ORDERS", "READ_STOCK"), "prisma/schema.prisma": schema }).findings[0].tokens).toBe(3);
});

test("takes it from several migrations beside the project", () => {
  const migrations = ["orders:read", "orders:cancel", "stock:read"].map((token, index) => [
    `api/migrations/${index}.sql`,
    `VALUES ('${token}')`,
  ]);
  const web = Object.entries(APP).map(([name, text]) => [`web/${name}`, text]);
  const { config, errors } = init(Object.fromEntries([[".git/HEAD", ""], ...web, ...migrations]), "/app/web");
  expect(config.catalog.from).toBe("../api/migrations/*.sql");
  expect(errors).toEqual(SLIP);
});

test("asks for a workbook as CSV", () => {
  expect(init({ ...APP, "docs/Roles.xlsx": "PK" }).doubts).toContainEqual(expect.stringContaining("Save its sheet as CSV"));
});
