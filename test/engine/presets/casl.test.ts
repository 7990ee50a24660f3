import { describe, expect, test } from "vitest";
import { mentionsAt } from "../../../engine/features/editor/mentions.ts";
import { renameToken } from "../../../engine/features/editor/rename.ts";
import { fixture } from "../../support/fixture.ts";
import { initOn, libraryApp, renamedIn } from "../../support/library-app.ts";

const ABILITY = `
  import { AbilityBuilder, createAliasResolver, createMongoAbility, type MongoAbility } from "@casl/ability";
  type Action = "manage" | "read" | "update" | "delete" | "modify";
  export type AppAbility = MongoAbility<[Action, "Post" | "User" | "all"]>;
  export function abilityFor(user: { id: string; role: "admin" | "author" | "reader" }) {
    const { can, cannot, build } = new AbilityBuilder<AppAbility>(createMongoAbility);
    can("read", "Post");
    if (user.role === "admin") can("manage", "all");
    if (user.role === "author") {
      can("modify", "Post", { authorId: user.id });
      can("update", "User", ["name", "address.*"]);
    }
    cannot("delete", "User");
    return build({ resolveAction: createAliasResolver({ modify: ["update", "delete"] }) });
  }`;

const FILES = {
  "ability.ts": ABILITY,
  "can.tsx": `
    import { createContextualCan } from "@casl/react";
    import { createContext, useContext } from "react";
    export const AbilityContext = createContext();
    export const Allowed = createContextualCan(AbilityContext.Consumer);
    export const useCan = (action, subject) => useContext(AbilityContext).can(action, subject);
    export const useCanRead = (subject) => useCan("read", subject);
    export const usePostRight = (action) => useCan(action, "Post");
    export const Guard = (props) => <Allowed {...props} />;`,
};

const app = libraryApp(
  "@casl/ability",
  FILES,
  `import { ForbiddenError, subject } from "@casl/ability";
   import { Can, useAbility } from "@casl/react";
   import { abilityFor } from "./ability";
   import { Allowed, Guard, useCan, useCanRead, usePostRight } from "./can";`,
);

test("init takes the type and the function", () => {
  expect(app.config).toMatchObject({ preset: "casl", catalog: "ability.ts#AppAbility", roles: "ability.ts#abilityFor" });
});

test.each([
  ['useAbility().can("update", "Post") && <i />', "admin author"],
  ['props.ability.cannot("update", "Post") && <i />', "reader"],
  ['const { can: may } = useAbility(); return may("delete", "User") ? <i /> : null', ""],
  ['useAbility().can("manage", "User") && <i />', "admin"],
  ['useAbility().can("read") && <i />', "admin"],
  ['useAbility().can("delete", subject("Post", props.post)) && <i />', "admin author?"],
  ['useAbility().can("update", props.post) && <i />', "admin author?"],
  ['useAbility().can("update", "User", "address.city") && <i />', "admin author"],
  ['useAbility().can("update", "User", "role") && <i />', "admin"],
  ['useAbility().can("update", "User", props.field) && <i />', "admin author?"],
  ['abilityFor({ role: "admin" }).can("update", "Post") && <i />', "admin author reader"],
  ['props.users.map((user) => abilityFor(user).can("update", "Post") && <i />)', "admin? author? reader?"],
  ['useAbility().relevantRuleFor("update", "Post") && <i />', "admin? author? reader?"],
  ['ForbiddenError.from(props.ability).setMessage("No").throwUnlessCan("update", "Post"); return <i />', "admin author"],
  ['ForbiddenError.from(props.ability).unlessCan("update", "Post") && <i />', "reader"],
  ['<Can do="update" on="User" field="role"><i /></Can>', "admin"],
  ['<Can not I="update" a="Post">{() => <i />}</Can>', "reader"],
  ['<Can I="update" this={subject("Post", props.post)}><i /></Can>', "admin author?"],
  ['<Can I="update" a="Post" passThrough><i /></Can>', "admin author reader"],
  ['<Can I="update" a="Post" passThrough>{({ isAllowed }) => <i disabled={!isAllowed} />}</Can>', "admin author reader~"],
  ['<Allowed I="update" a="Post" passThrough>{(allowed) => allowed || <i />}</Allowed>', "reader"],
  ['<Guard I="update" an="User"><i /></Guard>', "admin author"],
  ['useCan("update", "Post") && <i />', "admin author"],
  ['useCanRead("User") && <i />', "admin"],
  ['usePostRight("delete") && <i />', "admin author"],
  ['props.editor.can().undo() && props.state.can("SUBMIT") && <i />', "admin author reader"],
])("%s", (code, seen) => expect(app.who(code)).toBe(seen));

test("a component that is given its subject is answered for each tag", () => {
  const code = `const If = ({ type, children }) => useAbility().can("read", type) && children;\nexport const Page = () => <><If type="Post"><i id="post" /></If><If type="User"><i id="user" /></If></>;`;
  expect(app.who(code)).toEqual({ post: "admin author reader", user: "admin" });
});

test("a slip is marked at the half that has it, also through wrappers", () => {
  const code = `ability.can("raed", "Post"); useCan("read", "Pots"); useCanRead("Usr"); usePostRight("edit");
    <Guard do="updat" on="Post" />; <Allowed I="read" a="Comment" />; <Can I="read" a="Post" />;`;
  expect(app.errors(code)).toEqual(["raed", "Pots", "Usr", "edit", "updat", "Comment"]);
});

test("halves that come from one row stay together", () => {
  const rows = '[{ action: "read", subject: "Post" }, { action: "delete", subject: "User" }, { title: "Help" }]';
  const code = `${rows}.filter((row) => ability.can(row.action, row.subject));
    for (const [type, actions] of Object.entries({ Post: ["read"], User: ["ban"] })) for (const action of actions) ability.can(action, type);`;
  expect(app.page(code, { "can.tsx": "" }).tokens()).toEqual(["Post:read", "User:delete", null]);
});

test.each([
  ['ability.can("$0", "Post")', ["manage", "read", "update", "delete", "modify"]],
  ['ability.can("up$0', ["update"]],
  ['ability.can("read", "$0")', ["Post", "User", "all"]],
  ['<Can I="del$0" a="User" />', ["delete"]],
  ['<Allowed do="read" on="U$0" />', ["User"]],
  ['useCan("read", "P$0")', ["Post"]],
  ['useCanRead("P$0")', ["Post"]],
  ['usePostRight("re$0")', ["read"]],
])("completes %s", (code, offered) => expect(app.offers(code)).toEqual(offered));

test("Vue's Can, $can and useAbility", () => {
  const page = `<script setup>import { useAbility } from "@casl/vue"; const { can } = useAbility();</script>
    <template><div>
      <i id="a" v-if="can('update', 'Post')" /><i id="b" v-if="$ability.cannot('update', 'Post')" />
      <can not do="update" on="Post"><i id="c" /></can>
      <Can I="update" a="Post" pass-through v-slot="{ allowed }"><i id="d" :disabled="!allowed" /></Can>
    </div></template>`;
  expect(app.whoIn("Page.vue", page)).toEqual({ a: "admin author", b: "reader", c: "reader", d: "admin author reader~" });
});

describe("rename", () => {
  const CHECKS = 'ability.can("update", "Post"); <Can I="update" a="User" />;';

  test.each([
    ['"update"', "Post:edit", '"edit"'],
    ['"Post"', "Article", '"Article"'],
  ])("at %s changes that half everywhere", (half, name, written) => {
    const renamed = renamedIn(app.page(CHECKS.replace(half, half.replace('"', '"$$0'))), name);
    expect(renamed["ability.ts"]).toBe(ABILITY.replaceAll(half, written));
    expect(renamed["Page.tsx"]).toContain(CHECKS.replaceAll(half, written));
  });

  test("refuses a subject that is a class", () => {
    const code = `import { defineAbility } from "@casl/ability"; class Post {}
      export const of = (role) => defineAbility((can) => { if (role === "a") can("read", Post); }); ability.can("read", "$0Post");`;
    const { project, cursor } = fixture({ config: { preset: "casl", catalog: "a.ts#of", roles: "a.ts#of" }, "a.ts": code });
    expect(() => renameToken(mentionsAt(project, cursor.file, cursor.offset)[0], "Article", [project])).toThrow("cannot follow");
  });
});

describe("roles", () => {
  const BUILDER = "const { can, cannot, build, rules } = new AbilityBuilder(createMongoAbility);";

  /** What each role may do to a Post, as `init` alone finds it. */
  function rolesIn(code, others = {}) {
    const files = {
      "ability.ts": `import { Ability, AbilityBuilder, createMongoAbility, defineAbility } from "@casl/ability";\n${code}`,
      "use.ts": 'ability.can("read", "Post"); ability.can("edit", "Post");',
      ...others,
    };
    const [set] = fixture({ ...files, ...initOn("@casl/ability", files).written }).project.sets;
    const marked = (role, action) => ({ yes: action, depends: `${action}?`, no: [] })[set.holding(role, `Post:${action}`).access];
    return Object.fromEntries(
      [...set.roles.values()].map((role) => [role.name, ["read", "edit"].flatMap((one) => marked(role, one)).join(" ")]),
    );
  }

  test.each(
    Object.entries({
      "any name for the input": `export const f = (u) => { ${BUILDER} if (u.kind === "a") can("edit", "Post"); if (["a", "b"].includes(u.kind)) can("read", "Post"); return build(); };`,
      "a table of functions": `const table = { a(user, { can }) { can("manage", "all"); }, b: (user, { can }) => can("read", "Post") };
        export function f(user) { const builder = new AbilityBuilder(createMongoAbility); table[user.role](user, builder); return builder.build(); }`,
      "helpers that call each other": `const low = ({ can }) => { can("read", "Post"); }; function high(b) { low(b); b.can("edit", "Post"); }
        export function f(user) { const b = new AbilityBuilder(Ability); switch (user?.role) { case "a": high(b); break; case "b": low(b); } return b.build(); }`,
      "a list of roles": `export function f({ roles }) { ${BUILDER} for (const role of roles) { if (role.name === "a") can(["read", "edit"], "Post"); else if (role.name === "b") can("read", "Post"); } return build(); }`,
      "a table of strings": `const GRANTS = { a: ["read:Post", "edit:Post"], b: ["read:Post"] };
        export const f = (role) => defineAbility((can) => GRANTS[role].forEach((grant) => { const [action, type] = grant.split(":"); can(action, type); }));`,
      "rules in one function and the ability in another": `function rulesFor(user) { ${BUILDER} if (!user) return rules; if (user.role === "a") can("edit", "Post"); else if (user.role !== "b") return rules; can("read", "Post"); return rules; }
        export const f = (user) => new Ability(rulesFor(user));`,
      "an update in an effect": `import { useEffect } from "react"; import { useAuth } from "auth";
        export function Provider({ ability }) { const { user, loading } = useAuth();
          useEffect(() => { if (loading) return; ${BUILDER} if (user.role === "a") can("manage", "Post"); if (user.role === "b") can("read", "all"); ability.update(rules); }); }`,
      "a class, its subjects and an enum": `class Post {} enum Do { Read = "read", Edit = "edit" } enum Role { A = "a", B = "b" } class User { role: Role }
        export class Factory { createForUser(user: User) { ${BUILDER} can(Do.Read, Post); if (user.role === Role.A) can(Do.Edit, Post.name); return build(); } }`,
      "a table of raw rules that is handed over elsewhere": `export const RULES = { a: [{ action: "manage", subject: "all" }], b: [{ action: "manage", subject: "Post" }, { action: "edit", subject: "Post", inverted: true }] };
        export const f = (rules) => createMongoAbility(rules);`,
      "raw rules that are pushed": `export function f(role) { const rules = []; if (role === "a" || role === "b") rules.push({ action: "read" }); if (role === "a") rules.push({ action: "edit", subject: "Post" }); return createMongoAbility(rules); }`,
      "a rank": `const RANK = { a: 2, b: 1 };
        export function f(user) { ${BUILDER} if (RANK[user.role] >= 1) can("read", "Post"); if (RANK[user.role] >= 2) can("edit", "Post"); return build(); }`,
      "an enum of numbers": `enum Role { b, a }
        export const f = (user: { role: Role }) => defineAbility((can) => { can("read", "Post"); if (user.role >= Role.a) can("edit", "Post"); });`,
      "a table of abilities": `const a = defineAbility((can) => { can("manage", "all"); });
        export const abilities = { a, b: createMongoAbility([{ action: "read", subject: "Post" }]) };`,
      "a builder that a helper makes": `const start = () => new AbilityBuilder(createMongoAbility);
        export function f(role: "a" | "b") { const b = start(); b.can("read", "Post"); if (role.toUpperCase() === "A") b.can("edit", "Post"); return b.build(); }`,
      "other wildcards": `export function f(role) { ${BUILDER} if (role === "a") can("*", "*"); if (role === "b") can(["read", "manage"], "Post"); return build({ anyAction: "*", anySubjectType: "*" }); }`,
    }),
  )("from %s", (_, code) => expect(rolesIn(code)).toEqual({ a: "read edit", b: "read" }));

  test("from the object that names them, also one that has no rule", () => {
    const code = `const ROLES = { A: "a", B: "b" }; export const f = (user) => defineAbility((can) => { if (user.role === ROLES.A) can("read", "Post"); });`;
    expect(rolesIn(code)).toEqual({ a: "read", b: "" });
  });

  test("from a flag, with one role for everyone else", () => {
    const code = `export const f = (user) => defineAbility((can) => { if (user.isAdmin) can("manage", "all"); else can("read", "all"); });`;
    expect(rolesIn(code)).toEqual({ admin: "read edit", other: "read" });
  });

  test.each([
    'if (user.verified) can("edit", "Post");',
    "user.extra.forEach((rule) => can(rule.action, rule.subject));",
    "addMore(can);",
    "addMore({ rules: [{ can }] });",
    'const more = () => can("edit", "Post"); later(more);',
  ])("depend after %s", (line) => {
    const code = `export function f(user) { ${BUILDER} if (user.role === "a") { ${line} can("read", "Post"); } return build(); }`;
    expect(rolesIn(code)).toEqual({ a: "read edit?" });
  });

  test.each(["new Policy({ can });", "this.allow = can;"])("all depend once the builder is kept by %s", (line) => {
    const code = `export function f(user) { ${BUILDER} ${line} if (user.role === "a") can("read", "Post"); return build(); }`;
    expect(rolesIn(code).a).toBe("read? edit?");
  });

  test("are left out where the rules come from a server", () => {
    expect(rolesIn("export const f = (user) => createMongoAbility(user.rules);")).toEqual({});
  });
});

describe("the vocabulary", () => {
  const tokensOf = (code) => {
    const { project } = fixture({ config: { preset: "casl", catalog: "a.ts#A" }, "a.ts": code });
    return project.error?.message ?? [...project.sets[0].catalog.tokens.keys()].join(" ");
  };

  test.each([
    'type A = PureAbility<["read", "Post"] | ["read" | "ban", "User"]>;',
    'class Post {} interface U { kind: "User" } type A = MongoAbility<["read", InferSubjects<typeof Post>] | [Do, InferSubjects<U>]>; enum Do { R = "read", B = "ban" }',
    'const DO = ["read", "ban"] as const; type A = PureAbility<["read", Subjects<{ Post: P }>] | [(typeof DO)[number], "User" | (U & ForcedSubject<"User">)], Q>;',
    `import { z } from "zod"; const user = z.object({ __typename: z.literal("User").default("User") });
     const all = z.union([z.tuple([z.literal("read"), z.literal("Post")]), z.tuple([z.enum(["read", "ban"]), user])]);
     type A = MongoAbility<z.infer<typeof all>>;`,
  ])("%s", (code) => expect(tokensOf(code)).toBe("Post:read User:read User:ban"));

  test("without a type, what only `manage` allows is no error, and a slip is", () => {
    const files = {
      "ability.js": `import { defineAbility } from "@casl/ability";
        export const f = (role) => defineAbility((can) => { if (role === "boss") can("manage", "all"); can("read", ["Post", "Sales Report"]); });`,
      "use.js":
        'ability.can("archive", "Post"); ability.can("read", "Billing"); ability.can("read", "Sales Report"); ability.can("raed", "Post");',
    };
    const app = fixture({ ...files, ...initOn("@casl/ability", files).written });
    expect(app.findings().map(({ place }) => app.workspace.files.slice(place))).toEqual(["raed"]);
  });
});
