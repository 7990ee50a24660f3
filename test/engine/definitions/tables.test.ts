import { describe, expect, test } from "vitest";
import { mentionsAt } from "../../../engine/features/editor/mentions.ts";
import { definitionsOf } from "../../../engine/features/editor/references.ts";
import { renameToken } from "../../../engine/features/editor/rename.ts";
import { decode } from "../../../engine/files/encoding.ts";
import { fixture } from "../../support/fixture.ts";

const load = (config, files) => fixture({ config: { preset: "exact", ...config }, ...files });

/** Each role's tokens, or else the first fault with its line. */
function heldIn({ project, label }) {
  const [set] = project.sets;
  const fault = project.error ?? set.roleProblems[0] ?? set.catalog.problems[0];
  if (fault) return `${label(fault.place)} ${fault.message}`;
  return Object.fromEntries([...set.roles.values()].map((role) => [role.name, set.tokensOf(role).map(({ token }) => token)]));
}

const matrix = (text, name = "access.csv") => load({ catalog: name, roles: name }, { [name]: text });
const rows = (text, more) => load({ roles: { from: "g.csv", role: "role", token: "permission" }, ...more }, { "g.csv": text });
const HELD = { owner: ["a:read", "a:edit"], clerk: ["a:read"] };
const CSV = "Token,Description,owner,clerk\na:read,Reads.,x,x\na:edit,Edits.,x,\n";

describe("a matrix", () => {
  test.each(
    Object.entries({
      commas: CSV,
      semicolons: CSV.replaceAll(",", ";").replace("Reads.", "Reads, and more."),
      tabs: CSV.replaceAll(",", "\t"),
      "a stated separator": `sep=;\r\n${CSV.replaceAll(",", ";").replaceAll("\n", "\r\n")}`,
      "old line ends": CSV.replaceAll("\n", "\r"),
      "title rows": `Permissions,,,\n"Who may do what, as of May"\n,,,\n${CSV}`,
      "a margin": CSV.replace(/^(?=.)/gm, ","),
      "quotes and line breaks":
        '"Token","Description","owner","clerk"\r\n"a:read","Reads ""all"",\r\nor some.","x","x"\r\n"a:edit","","x",""',
      "blanks around cells": CSV.replaceAll(",", " , "),
      "short rows, headings and a note":
        "Permission,owner,clerk\nArticles\na:read,TRUE,1\n\nPermission,owner,clerk\na:edit,Yes\nSaved by Ann: May 2\n",
      "columns about the row": "#,Area,Key,owner,clerk,Notes,Why\n1,A,a:read,✓,✅,,\n2,A,a:edit,✔,❌,new,since the audit in May\n",
      "a name beside the key": "Permission,Key,owner,clerk\nRead it,a:read,[x],[x]\nEdit it,a:edit,[x],[ ]\n",
    }),
  )("with %s", (_, text) => {
    const app = matrix(text);
    expect(heldIn(app)).toEqual(HELD);
    expect([...app.project.sets[0].catalog.tokens.values()].map(({ place }) => text.slice(place.start, place.end))).toEqual(HELD.owner);
  });

  test("in Markdown, with a table for each area", () => {
    const page = "## A\n\n|Scope|owner|clerk|\n|-|-|-|\n|**Reading**|\n|`a:read`|[x]|✓|\n\n## B\n\n|Scope|owner|\n|-|-|\n|a:edit|yes|\n";
    expect(heldIn(matrix(page, "access.md"))).toEqual(HELD);
  });

  test("a no beneath a wider yes is a deny", () => {
    const text = "Token,owner,clerk\nui:a,x,x\nui:a:b,x,\n";
    expect(heldIn(fixture({ config: { catalog: "m.csv", roles: "m.csv" }, "m.csv": text })).clerk).toEqual(["ui:a"]);
  });

  test.each([
    [CSV.replace("x,\n", "x,own\n"), 'access.csv:3 "own" says neither yes nor no'],
    ["Token,owner\na:read,Y\n", 'access.csv:2 "Y" says neither yes nor no'],
    [CSV.replace("Edits.", "Edits, or not,"), "access.csv:3 This row has more cells than its table has columns."],
    [CSV.replace("Edits.", '"Edits'), "access.csv:3 A quote in this row is not closed."],
    [`${CSV},,x,\n`, "access.csv:4 This row has a mark for a role, but no token."],
    [`${CSV}a:read,,x,x\n`, 'access.csv:4 The token "a:read" is listed twice.'],
    [CSV.replace("clerk", "owner"), 'access.csv:1 This table has two "owner" columns.'],
    [CSV.replace("Token", "What"), "access.csv:1 This file has no header with a column called Token"],
    ["PK\u0003\u0004", "is a workbook. Save its sheet as CSV"],
  ])("refuses %j", (text, message) => expect(heldIn(matrix(text))).toContain(message));

  test("a cell that says neither leaves its role in doubt", () => {
    const [set] = matrix(CSV.replace("x,\n", "x,own\n")).project.sets;
    expect(set.holding(set.roles.get("clerk"), "a:edit").access).toBe("depends");
  });

  test("a workbook is refused by its name", () => expect(heldIn(matrix("", "access.xlsx"))).toContain("Save its sheet as CSV"));

  test("CSV that is not UTF-8 is Windows-1252", () => {
    expect(decode(Buffer.from([0x47, 0xe9, 0x20, 0x96, 0x80]), "a.csv")).toBe("Gé –€");
  });
});

describe("rows", () => {
  const ROWS = "role,permission\nowner,a:read\nowner,a:edit\nclerk,a:read\n";

  test.each(
    Object.entries({
      plain: ROWS,
      "other case and columns": "ID;Role;Permission\n1;owner;a:read\n2;owner;a:edit\n3;clerk;a:read\n4;NULL;a:edit\n",
      "lists in cells": 'role,permission\nowner,"{a:read,a:edit}"\nclerk,"[""a:read""]"\n',
      "several roles in a cell": 'permission,role\na:read,"owner, clerk"\na:edit,owner\na:edit,\n',
      psql: " role  | permission\n-------+-----------\n owner | a:read\n owner | a:edit\n clerk | a:read\n(3 rows)\n",
      mysql: "+---+---+\n| role | permission |\n+---+---+\n| owner | a:read |\n| owner | a:edit |\n| clerk | a:read |\n+---+---+\n",
      "rows that are switched off":
        "role,permission,enabled,deleted_at\nowner,a:read,1,\nowner,a:edit,1,NULL\nclerk,a:read,1,\nclerk,a:edit,0,\nclerk,a:edit,1,2024-05-01\n",
    }),
  )("%s", (_, text) => expect(heldIn(rows(text))).toEqual(HELD));

  test("need no keys where their columns have the usual names", () => {
    expect(heldIn(load({ catalog: "g.csv", roles: "g.csv" }, { "g.csv": ROWS.replace("role", "role_name") }))).toEqual(HELD);
  });

  test("keep their descriptions", () => {
    const app = rows("role,permission,Description\nowner,a:read,Reads.\nclerk,a:read,Reads.\n", {
      catalog: { from: "g.csv", token: "permission" },
    });
    expect(app.project.sets[0].catalog.tokens.get("a:read").description).toBe("Reads.");
    expect(app.project.sets[0].catalog.problems).toEqual([]);
  });

  test.each([
    [ROWS.replace("permission", "permision"), 'has no column "permission". Did you mean "permision"?'],
    [ROWS.replace("owner,a:edit", ",a:edit"), 'g.csv:3 This row has no "role".'],
    [ROWS.replace("owner,a:edit", "Owner,a:edit"), 'g.csv:3 The role "Owner" is also written "owner".'],
    ["role,permission,active\nowner,a:read,f\n", 'g.csv:2 "f" says neither yes nor no'],
  ])("refuses %j", (text, message) => expect(heldIn(rows(text))).toContain(message));
});

describe("a pattern", () => {
  const SEEDERS = {
    "db/seeders/A.php": "<?php\nmake('a:read');\nmake('a:edit');",
    "db/seeders/more/B.php": "make('a:read'); make('b:read');",
  };
  const tokensIn = ({ project }) => project.error?.message ?? [...project.sets[0].catalog.tokens.keys()];
  const seeded = (from, pattern = "make\\('([^']+)'") => load({ catalog: { from, pattern } }, SEEDERS);

  test.each([
    ["db/seeders/A.php", ["a:read", "a:edit"]],
    ["./db/*/*.php", ["a:read", "a:edit"]],
    ["**/*.{php,sql}", ["a:read", "a:edit", "b:read"]],
  ])("over %s", (from, tokens) => expect(tokensIn(seeded(from))).toEqual(tokens));

  test("with named groups gives roles their grants", () => {
    const sql = "INSERT INTO grants VALUES ('owner', 'a:read'), ('owner', 'a:edit'), ('clerk', 'a:read');";
    const roles = { from: "*.sql", pattern: "\\('(?<role>\\w+)', '(?<token>[\\w:]+)'\\)" };
    expect(heldIn(load({ roles }, { "seed.sql": sql }))).toEqual(HELD);
  });

  test("without them gives roles their names", () => {
    const roles = { from: "schema.prisma", pattern: "^  ([A-Z]+)$" };
    expect(heldIn(load({ roles }, { "schema.prisma": "enum Role {\r\n  ADMIN\r\n  USER\r\n}" }))).toEqual({ ADMIN: [], USER: [] });
  });

  test("sees files change, come and go", () => {
    const app = seeded("db/**/*.php");
    expect(tokensIn(app)).toHaveLength(3);
    app.write("db/seeders/A.php", "make('a:read');");
    app.write("db/seeders/more/B.php", undefined);
    app.write("db/C.php", "make('c:read');");
    expect(tokensIn(app)).toEqual(["c:read", "a:read"]);
  });

  test.each([
    ["db/**/*.py", "(x)", 'No file matches "db/**/*.py".'],
    ["db/**/*.php", "(nothing)", "matches nothing in the 2 files"],
    ["db/**/*.php", "make", "needs a group"],
    ["db/**/*.php", "(make", "Unterminated group"],
  ])("refuses %s with %s", (from, pattern, message) => expect(tokensIn(seeded(from, pattern))).toContain(message));

  test("is asked for where a file needs one", () => {
    expect(tokensIn(load({ catalog: "db/seeders/A.php" }, SEEDERS))).toContain('Give the source a "pattern"');
  });
});

test.each([
  [{ catalog: "s.csv", roles: "s.csv" }, "s.csv", CSV],
  [{ catalog: "s.md", roles: "s.md" }, "s.md", "|Token|owner|\n|-|-|\n|`a:read`|x|\n|a:edit|x|"],
  [{ catalog: "s.tsv", roles: "s.tsv" }, "s.tsv", 'role\tpermission\nowner\t"a:edit"\nowner\ta:read\nclerk\ta:read, a:edit'],
  [{ catalog: { from: "*.php", pattern: "'(.+?)'" } }, "s.php", "['a:read', 'a:edit', 'a:edit']"],
])("%j leads to its token, and follows a rename", (config, name, text) => {
  const { project, cursor } = load({ ...config, checks: [{ call: "can" }] }, { [name]: text, "a.ts": 'can("a:$0edit");' });
  const [mention] = mentionsAt(project, cursor.file, cursor.offset);
  expect(definitionsOf(mention).map((place) => [place.file, project.files.slice(place)])).toEqual([[`/app/${name}`, "a:edit"]]);
  const edits = renameToken(mention, "a:write", [project]).edits.filter(({ file }) => file.endsWith(name));
  const renamed = edits.reduceRight((before, edit) => before.slice(0, edit.start) + edit.text + before.slice(edit.end), text);
  expect(renamed).toBe(text.replaceAll("a:edit", "a:write"));
});
