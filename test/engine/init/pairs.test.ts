import { expect, test } from "vitest";
import { answersFor } from "../../../engine/analysis/guards/answer.ts";
import { elementAt } from "../../../engine/analysis/guards/elements.ts";
import { connect } from "../../server/client.ts";
import { fixture } from "../../support/fixture.ts";
import { init } from "./init.ts";

const CODE = 'can("post", "read") && can("post", "delete") && can("team", "update") && go();';

test.each([
  [
    'assertAllowed(member, "post", "read"); assertAllowed(member, "team", "update");',
    { call: "assertAllowed", resource: "1", token: "2", effect: "throws" },
  ],
  ['ability.can("read", "post") && ability.can("update", "team") && go();', { call: "can", resource: "1", token: "0" }],
  [
    'usePermission({ on: "post", action: "read" }) && usePermission({ on: "team", action: "update" });',
    { call: "usePermission", resource: "0.on", token: "0.action" },
  ],
  ['<><Can do="read" on="post">a</Can><Can do="update" on="team">b</Can></>', { element: "Can", resource: "on", token: "do" }],
])("a resource and an action are one token in %s", (code, check) => {
  const { config, tokens, errors } = init({ "a.tsx": code });
  expect([config.checks, tokens, errors]).toEqual([[check], ["post:read", "team:update"], []]);
});

test("their catalog is read as pairs, and a slip in either half is reported", () => {
  const { config, errors } = init({
    "permissions.ts": 'export const statement = { post: ["read", "delete"], team: ["update"] };',
    "a.ts": `${CODE} can("post", "raed") && can("taem", "update") && go();`,
  });
  expect(config.catalog).toEqual({ from: "permissions.ts#statement", read: "pairs" });
  expect(errors).toEqual([expect.stringContaining('"post:raed"'), expect.stringContaining('"taem:update"')]);
});

test("roles may be rows of a resource and its actions, under the members of a Prisma enum", () => {
  const { config, errors, findings } = init({
    "permissions.ts": `import { Role } from "@prisma/client";\nexport const permissions = {
        [Role.OWNER]: [{ resource: "post", actions: "*" }, { resource: "team", actions: ["update"] }],
        [Role.MEMBER]: [{ resource: "post", actions: ["read"] }],
      };`,
    "a.ts": CODE,
  });
  expect([config.roles, findings[0].roles, errors]).toEqual([
    { from: "permissions.ts#permissions", read: "pairs" },
    ["OWNER", "MEMBER"],
    [],
  ]);
});

const paired = (more) =>
  fixture({ config: { preset: "exact", checks: [{ call: "can", resource: "0", token: "1" }], ...more.config }, ...more.files });

test("both halves decide who sees an element", () => {
  const roles = { owner: ["post:read", "post:delete"], member: ["post:read", "team:delete"] };
  const { project, cursor } = paired({
    config: { roles: "r.json" },
    files: { "r.json": roles, "A.tsx": 'export default () => can("post", ["read", "delete"]) && <$0b />' },
  });
  expect(answersFor(elementAt(project, cursor.file, cursor.offset)).map(({ access }) => access)).toEqual(["yes", "no"]);
});

test("a row with a condition is an error, not a plain grant", () => {
  const files = { "r.json": { member: [{ resource: "post", actions: ["delete"], own: true }] } };
  expect(paired({ config: { roles: { from: "r.json", read: "pairs" } }, files }).messages("valid-roles")).toEqual([
    'A row of grants needs just "resource" and "actions".',
  ]);
});

test.each([
  [{ checks: [{ call: "can", resource: "0" }] }, '"resource" goes with "token"'],
  [{ grammar: { separator: "." } }, "must be the separator"],
])("%j is refused", (config, cause) => expect(paired({ config }).project.error.message).toContain(cause));

test("the editor completes each half, and mends only the half that is written there", async () => {
  const config = {
    preset: "exact",
    extraTokens: ["post:read", "post:edit", "team:invite"],
    checks: [{ call: "can", resource: "0", token: "1" }],
  };
  const client = await connect({ config, "a.ts": 'can("$0", "read")' });
  expect((await client.labels()).sort()).toEqual(["post", "team"]);
  await client.edit("a.ts", 'can("post", "ra$0ed")');
  const [diagnostic] = (await client.diagnostics()).get("a.ts");
  const [fix] = await client.ask("codeAction", { range: diagnostic.range, context: { diagnostics: [diagnostic] } });
  expect(client.applied(fix.edit)).toEqual({ "a.ts": 'can("post", "read")' });
});
