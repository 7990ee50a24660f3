import { expect, test } from "vitest";
import { connect } from "./client.ts";

const APP = {
  "rbac-lens.json": JSON.stringify({
    preset: "exact",
    catalog: "tokens.json",
    checks: [
      { object: "can", depth: 2 },
      { call: "allows", read: "pairs" },
    ],
  }),
  "tokens.json": '["post:read", "post:edit", "team:invite"]',
};
const open = (code) => connect({ ...APP, "a.ts": code }, { bare: true });

test.each([
  ["post:change", 'can.post.change; can?.post?.change; const { change: edit } = can.post; allows({ post: ["change"] });'],
  ["post:re-do", 'can.post["re-do"]; can?.post?.["re-do"]; const { "re-do": edit } = can.post; allows({ post: ["re-do"] });'],
  ["page:edit", 'can.page.edit; can?.page?.edit; const { edit } = can.page; allows({ page: ["edit"] });'],
])("a token that is written in segments is renamed to %s", async (newName, expected) => {
  const client = await open('can.post.ed$0it; can?.post?.edit; const { edit } = can.post; allows({ post: ["edit"] });');
  expect(client.applied(await client.ask("rename", { newName }))["a.ts"]).toBe(expected);
});

test.each([
  ["if (can.$0) go();", ["post", "team"]],
  ["if (can.post.e$0", ["post:edit", "post:read"]],
  ["const { $0 } = can.team;", ["team:invite"]],
  ["allows({ $0 });", ["post", "team"]],
  ['allows({ post: ["read"], "t$0" });', ["team", "post"]],
  ["can.post.edit; other.$0", []],
  ["allows({ post: [] }, { $0 });", []],
])("%s completes", async (code, labels) => expect(await (await open(code)).labels()).toEqual(labels));

test.each([
  ["type T = { edit?: boolean; read: boolean };", "type T = { change?: boolean; read: boolean };"],
  ["export const T = { edit: ['owner'], read: [] };", "export const T = { change: ['owner'], read: [] };"],
])("a token that is a key is renamed in %s", async (before, after) => {
  const config = { preset: "exact", catalog: { from: "t.ts#T", read: "keys" }, checks: [{ object: "can" }] };
  const client = await connect(
    { "rbac-lens.json": JSON.stringify(config), "t.ts": before, "a.ts": "can.ed$0it && can['edit'];" },
    { bare: true },
  );
  const files = client.applied(await client.ask("rename", { newName: "change" }));
  expect([files["t.ts"], files["a.ts"]]).toEqual([after, "can.change && can['change'];"]);
});
