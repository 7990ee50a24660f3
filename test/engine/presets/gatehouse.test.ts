import { expect, test } from "vitest";
import { libraryApp } from "../../support/library-app.ts";

const definition = (viewer = '"project:read"') => `import { createGatehouse } from "gatehouse";
  export const gh = createGatehouse({ roles: { owner: ["*"], admin: ["project:*", "member:invite"], viewer: [${viewer}] } });`;
const app = libraryApp(
  "gatehouse",
  {
    "lib/gatehouse.ts": definition(),
    "lib/gate.ts":
      'import { createServerGate } from "gatehouse/next"; export const gate = createServerGate({}); export const porter = createServerGate({});',
  },
  `import { Gate, useGate, useGatehouse, usePermissions, useRole } from "gatehouse/react";
  import { gh } from "./lib/gatehouse"; import { gate } from "./lib/gate";`,
);

test("init points at the call", () => expect(app.config).toEqual({ preset: "gatehouse", roles: "lib/gatehouse.ts#gh" }));

test.each(["lib/gatehouse.ts", "lib/gatehouse.ts#gh", "lib/gatehouse.ts#gh.roles"])("the roles may be named as %s", (roles) => {
  expect(app.who('useGate("member:invite") && <i />', { "rbac-lens.json": { preset: "gatehouse", roles } })).toBe("owner admin");
});

test.each([
  ['<Gate allow="member:invite" loading={<i id="wait" />}><i id="in" /></Gate>', { wait: "owner admin viewer", in: "owner admin" }],
  ['<Gate allow={props.strict ? "member:invite" : undefined}><i /></Gate>', "owner admin viewer?"],
  ["<Gate allow={props.token}><i /></Gate>", "owner? admin? viewer?"],
  ['const can = useGate("member:invite"); return can && <i />;', "owner admin"],
  ['const role = useRole(); return role === "viewer" && <i />;', "viewer"],
  ['const subject = await gate(); return subject.role === "admin" && <i />;', "admin"],
  ['const { subject, loading } = useGatehouse(); return !loading && subject?.role === "owner" && <i />;', "owner"],
  ['props.members.map((member) => gh.can(member.role, "member:invite") && <i />)', "owner? admin? viewer?"],
  ['["admin", "viewer"].map((role) => gh.can(role, "member:invite") && <i />)', "owner? admin? viewer?"],
  ['gh.can(props.user?.role ?? "viewer", "member:invite") && <i />', "owner admin"],
  ['usePermissions().includes("member:invite") && <i />', "owner? admin? viewer?"],
  ["gh.permissionsFor(props.role).length > 1 && <i />", "owner? admin? viewer?"],
  ["gh.roles.map(() => <i />)", "owner admin viewer"],
  ['const get = () => gh; return get().can(props.role, "member:invite") && <i />;', "owner admin"],
  ['const useInvite = () => useGate("member:invite"); return <i disabled={!useInvite()} />;', "owner admin viewer~"],
])("%s", (code, seen) => expect(app.who(code)).toEqual(seen));

test("what the roles grant is the vocabulary", () => {
  expect(app.errors('useGate("project:archive:all"); useGate("project"); useGate("member:invte"); useGate("billing:view");')).toEqual([
    "project",
    "member:invte",
    "billing:view",
  ]);
  expect(app.page('useGate("project:read");').findings()).toEqual([]);
});

test("role names are checked", () => {
  expect(
    app.errors(
      'gh.can("admn", "project:read"); gh.isAtLeast(role, "ownr"); gate.role("boss"); <Gate role="guest" />; useRole() === "root";',
    ),
  ).toEqual(["admn", "ownr", "boss", "guest", "root"]);
});

test("the server gate is found under any name, and namesakes are not", () => {
  const others = {
    "route.ts": 'import { porter } from "./lib/gate"; await porter("one"); await porter.any(["two"]);',
    "casl.ts": 'import { ability, gate } from "casl"; ability.can("read", "Post"); gate("x"); gate.all(["y"]);',
  };
  expect(app.errors("", others)).toEqual(["one", "two"]);
});

test("completion", () => {
  const tokens = ["member:invite", "project:read"];
  for (const code of ['useGate("$0', 'gh.can(role, "$0")', '<Gate anyOf={["$0"]} />', 'await gate("$0', 'gate.all(["$0'])
    expect(app.offers(code), code).toEqual(tokens);
  for (const code of ['gh.can("$0")', '<Gate role="$0" />', 'gate.role("$0'])
    expect(app.offers(code), code).toEqual(["owner", "admin", "viewer"]);
  expect(app.offers('useGate("project:archive"); useGate("project:$0")')).toEqual(["project:read", "project:archive"]);
  expect(app.offers("", { "lib/gatehouse.ts": definition('"mem$0"') })).toContain("member:invite");
});
