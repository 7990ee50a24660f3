import { expect, test } from "vitest";
import { libraryApp } from "../../support/library-app.ts";

const defined = (builder) => ({
  "gate.ts": `import { initialize } from "authz-gate"; import { PostPolicy } from "./policy";\nexport const gate = initialize(${builder});`,
});
const chain = (more = "") =>
  defined(
    `(keeper) => keeper.define("write", (user) => user.role !== "viewer").define("ban", (user) => user.role === "admin").policy("post", new PostPolicy())${more}`,
  );
const app = libraryApp(
  "authz-gate",
  {
    ...chain(),
    "policy.ts": `export type Role = "admin" | "editor" | "viewer";
      import { Policy } from "authz-gate";
      class Readable extends Policy { view() { return true; } }
      export class PostPolicy extends Readable {
        before(user) { if (user.role === "admin") return true; }
        async update(user, post) { return this.edits(user) && user.id === post.authorId; }
        publish = (user) => false;
        private edits(user) { return user.role === "editor"; }
      }`,
  },
  'import { gate } from "./gate";',
);

test("init finds the gate and the roles' names", () =>
  expect(app.config).toEqual({ preset: "authz-gate", catalog: "gate.ts#gate", roles: "policy.ts#Role" }));

test.each([
  ['(await gate.allows("write", user)) && <i />', "admin editor"],
  ['if (await gate.denies("ban", user)) return null; return <i />;', "admin"],
  ['(await gate.allows("post:update", user, post)) && <i />', "admin editor?"],
  ['(await gate.allows("post:publish", user)) && <i />', "admin"],
  ['(await gate.allows("post:view", user)) && <i />', "admin editor viewer"],
  ['(await gate.allows("post:update", user, a)) && (await gate.denies("post:update", user, b)) && <i />', "editor?"],
  ["(await gate.all({ write: [user], ban: [user] })) && <i />", "admin"],
  ['(await gate.any({ ban: [user], "post:update": [user, post] })) && <i />', "admin editor?"],
  ["(await gate.none({ write: [user], ban: [user] })) && <i />", "viewer"],
  ['(await gate.allOf(["write", user], ["ban", user])) && <i />', "admin"],
  ['(await gate.anyOf([["write", user], ["ban", user]])) && <i />', "admin editor"],
  ['(await gate.noneOf(["ban", user])) && <i />', "editor viewer"],
  ["(await gate.all(props.abilities)) && <i />", "admin? editor? viewer?"],
  ['const get = () => gate; return (await get().allows("ban", user)) && <i />;', "admin"],
])("%s", (code, seen) => expect(app.who(code)).toEqual(seen));

test.each([
  ['.before((user) => (user.role === "editor" ? true : undefined))', "admin editor"],
  ['.before((user, ability) => { if (ability === "write") return true; })', "admin"],
  [".before((user) => { if (user.banned) return false; })", "admin?"],
  [".before(imported)", "admin? editor? viewer?"],
  [".after((user, ability, result) => { console.log(result); })", "admin"],
  ['.after((user) => user.role !== "viewer")', "admin editor?"],
])("the hook %s", (hook, seen) => expect(app.who('(await gate.allows("ban", user)) && <i />', chain(hook))).toBe(seen));

test("abilities may be defined in statements and by other functions", () => {
  const builder =
    '(keeper) => { const more = (k) => k.define("b", () => true); keeper.define("a", () => true); more(keeper); return keeper; }';
  expect(app.offers('gate.allows("$0")', defined(builder))).toEqual(["a", "b"]);
});

test.each([
  ['(keeper) => { keeper.define("a", f); register(keeper); return keeper; }', "register(keeper)"],
  ['(keeper) => register(keeper.define("a", f))', 'register(keeper.define("a", f))'],
  ['(keeper) => { const all = names.map((name) => keeper.define(name, f)); return keeper.define("a", f); }', "keeper.define(name, f)"],
  ['(keeper) => keeper.define("a", f).policy("post", policyOf(db))', "policyOf(db)"],
])("abilities that cannot be listed are an error, not a shorter list: %s", (builder, marked) => {
  expect(app.page("", defined(builder)).marked("valid-config")).toEqual([marked]);
});

test("tokens are checked and completed in each form", () => {
  const code =
    'gate.allows("post:before"); gate.any({ bann: [], write: [] }); gate.allOf(["post:edits", "x"]); gate.noneOf([["wirte", "x"]]); Promise.all(["x"]);';
  expect(app.errors(code)).toEqual(["post:before", "bann", "post:edits", "wirte"]);
  for (const typed of ['gate.denies("post:$0', 'gate.all({ "post:$0" })', 'gate.anyOf(["post:$0']) {
    expect(app.offers(typed), typed).toEqual(["post:view", "post:update", "post:publish"]);
  }
});
