import { describe, expect, test } from "vitest";
import { COMMANDS } from "../../cli/commands.ts";
import { folderWith, onDisk } from "../support/on-disk.ts";

const project = {
  catalog: { "ui:home": "Home.", "ui:billing": "Bills.", "ui:billing:refund": { description: "Refunds.", aliases: ["ui:refund"] } },
  roles: { viewer: ["ui:home"], support: { extends: ["viewer"], grants: ["ui:billing", "!ui:billing:refund"] }, admin: ["ui"] },
  "b.tsx": '<AccessGate resource="ui:billing" />',
  "a.ts": 'const T = "ui:home";\nhasAccess(T); hasAccess(row.token);',
};
const twoSets = {
  config: { sets: { app: { catalog: "app.json", roles: "app-roles.json" }, org: { catalog: "org.json", roles: "org-roles.json" } } },
  "app.json": ["app:read"],
  "org.json": ["org:read"],
  "app-roles.json": { admin: ["app"] },
  "org-roles.json": { admin: [], owner: ["org"] },
};
const failure = (message) => ({ status: 2, stdout: "", stderr: expect.stringContaining(message) });

describe("uses", () => {
  test("lists every check in order, with null for a token that is not resolved", () => {
    expect(onDisk(project).json("uses").uses).toEqual([
      { file: "a.ts", line: 2, column: 11, set: "default", token: "ui:home", check: "hasAccess" },
      { file: "a.ts", line: 2, column: 25, set: "default", token: null, check: "hasAccess" },
      { file: "b.tsx", line: 1, column: 23, set: "default", token: "ui:billing", check: "AccessGate" },
    ]);
  });

  test("lists one token's, and helps with a typo", () => {
    const { run } = onDisk(project);
    expect(run("uses", "ui:billing").stdout).toBe("b.tsx:1:23  ui:billing  AccessGate\n\n1 check.\n");
    expect(run("uses", "ui:biling").stdout).toBe('No check asks for "ui:biling". Did you mean "ui:billing"?\n');
    expect(run("uses", "ui:home", "ui:billing")).toMatchObject(failure("too many arguments"));
  });

  test("names a file that does not parse, beside the JSON", () => {
    const { stdout, stderr } = onDisk({ ...project, "c.ts": "hasAccess(" }).run("uses", "--format", "json");
    expect([JSON.parse(stdout).uses.length, stderr]).toEqual([3, expect.stringMatching(/^c.ts:1:\d+: warning: This file does not parse/)]);
  });
});

describe("who TOKEN", () => {
  test("gives every role with its reason", () => {
    const row = (role, access, because) => ({ set: "default", role, access, disabled: false, because });
    const roles = [row("viewer", "no", "has no grant"), row("support", "no", "denied by !ui:billing:refund"), row("admin", "yes", "by ui")];
    expect(onDisk(project).json("who", "ui:billing:refund")).toEqual({ targets: [{ target: "ui:billing:refund", roles }] });
  });

  test("answers an alias as it is written", () => {
    expect(onDisk({ ...project, roles: { finance: ["ui:billing"] } }).json("who", "ui:refund").targets[0].roles).toMatchObject([
      { access: "no" },
    ]);
  });

  test("asks only the sets that list the token", () => {
    expect(
      onDisk(twoSets)
        .json("who", "org:read")
        .targets[0].roles.map(({ set, role, access }) => [set, role, access].join(" ")),
    ).toEqual(["org admin no", "org owner yes"]);
  });

  test("refuses a token that no catalog lists", () => {
    expect(onDisk(project).run("who", "ui:biling")).toMatchObject(failure('Unknown token "ui:biling". Did you mean "ui:billing"?'));
  });
});

describe("roles", () => {
  test("gives resolved grants and the tokens that they allow", () => {
    expect(onDisk(project).json("roles", "support").roles).toEqual([
      { set: "default", role: "support", grants: ["ui:home", "ui:billing", "!ui:billing:refund"], tokens: ["ui:home", "ui:billing"] },
    ]);
  });

  test("says where a grant comes from", () => expect(onDisk(project).run("roles", "support").stdout).toMatch(/ui:home +from viewer/));
  test("a name counts in every set", () =>
    expect(
      onDisk(twoSets)
        .json("roles", "admin")
        .roles.map(({ set }) => set),
    ).toEqual(["app", "org"]));
  test("refuses an unknown role", () => expect(onDisk(project).run("roles", "admn")).toMatchObject(failure('Did you mean "admin"?')));

  test.each([{}, { rules: { "valid-roles": "off" } }])("a malformed deny is an error and widens nothing, with the config %j", (config) => {
    const { status, stdout, stderr } = onDisk({ ...project, config, roles: { a: ["ui", "!ui::billing"] } }).run(
      "roles",
      "--format",
      "json",
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^roles.json:5:8: error: Malformed grant/)]);
    expect(JSON.parse(stdout).roles).toMatchObject([{ grants: ["ui", "!ui::billing"], tokens: [] }]);
  });

  test("a role that lost a deny on the way is given no grants to run with", () => {
    const { status, stdout } = onDisk({
      ...project,
      roles: { a: { extends: ["restrictd"], grants: ["ui"] }, restricted: ["!ui:billing"] },
    }).run("roles", "a", "--format", "json");
    expect([status, JSON.parse(stdout).roles[0].tokens]).toEqual([1, []]);
  });
});

test.each([["uses"], ["roles"], ["who", "ui:home"]])("%s cannot run on a broken catalog", (...args) => {
  expect(onDisk({ ...project, "catalog.json": "{" }).run(...args, "--format", "json")).toMatchObject(
    failure("catalog.json:1:2: error: Invalid JSON"),
  );
});

test("a command that needs one config asks for it among several", () => {
  expect(folderWith({ "a/rbac-lens.json": {}, "b/rbac-lens.json": {} }).run("roles")).toMatchObject(failure("--config a/rbac-lens.json"));
});

test.each(COMMANDS.map(({ usage }) => usage.split(" ")[0]))("%s --help has examples, --config and --format", (name) => {
  const { status, stdout } = folderWith({}).run(name, "--help");
  expect([status, stdout]).toEqual([0, expect.stringMatching(new RegExp(`--config[^]*--format[^]*Examples:\n  rbac-lens ${name}`))]);
});
