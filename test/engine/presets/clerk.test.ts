import { expect, test } from "vitest";
import { initOn, libraryApp, renamedIn } from "../../support/library-app.ts";

const TYPES = `export {};
  declare global {
    interface ClerkAuthorization { permission: "org:bills:read" | "org:bills:pay"; role: "org:admin" | "org:member" }
  }`;

const FILES = {
  "types/globals.d.ts": TYPES,
  "guards.tsx": `
    import { Protect, useAuth } from "@clerk/nextjs";
    export const useCan = (permission) => useAuth().has?.({ permission });
    export const Only = ({ role, children }) => <Protect role={role}>{children}</Protect>;`,
};
const IMPORTS = `import { Protect, Show, useAuth, useOrganization } from "@clerk/nextjs"; import { auth } from "@clerk/nextjs/server";
  import { Only, useCan } from "./guards";`;

const app = libraryApp("@clerk/nextjs", FILES, IMPORTS);
const [ADMIN, MEMBER, BOTH, UNKNOWN] = ["org:admin", "org:member", "org:admin org:member", "org:admin? org:member?"];

test.each([
  ['useAuth().has({ role: "admin" }) && <i />', ADMIN],
  ['const { has } = await auth(); return has({ permission: "org:bills:pay" }) && <i />', UNKNOWN],
  ['props.ctx.auth.has({ role: "org:admin", permission: "org:bills:pay" }) && <i />', "org:admin?"],
  ['useAuth().has({ plan: "gold" }) && <i />', BOTH],
  ['props.session.checkAuthorization({ role: "org:member" }) && <i />', MEMBER],
  ['useAuth().orgRole === "org:admin" && <i />', ADMIN],
  ['useOrganization().membership?.role !== "org:admin" && <i />', MEMBER],
  ['await auth.protect({ role: "org:admin" }); return <i />', ADMIN],
  ['await auth.protect((has) => has({ role: "org:member" })); return <i />', MEMBER],
  ['auth.protect({ role: "org:admin" }); return <i />', BOTH],
  ['auth().protect({ role: "org:admin" }); return <i />', ADMIN],
  ["await auth.protect(); return <i />", BOTH],
  ['<Protect role="org:admin" fallback={<i />} />', MEMBER],
  ['<Protect role="org:admin" condition={(check) => !check({ role: "org:admin" })}><i /></Protect>', MEMBER],
  ["<Protect><i /></Protect>", BOTH],
  ['<Show when={(has) => has({ role: "org:admin" }) || has({ permission: "org:bills:read" })}><i /></Show>', "org:admin org:member?"],
  ['<Show when="signed-in"><i /></Show>', BOTH],
  ['<Show when="signed-out"><i /></Show>', ""],
  ['<Only role="admin"><i /></Only>', ADMIN],
  ['new Set(props.ids).has(props.id) && props.seen.has("org:admin") && <i />', BOTH],
])("%s", (code, seen) => expect(app.who(code)).toBe(seen));

test("in Vue", () => {
  const page = `<script setup>import { Protect, Show, useAuth } from "@clerk/vue"; const { has } = useAuth();
      const isMember = computed(() => has.value?.({ role: "org:member" }));</script>
    <template>
      <Protect role="org:admin"><template #fallback><i id="a" /></template><i id="b" /></Protect>
      <Show :when="{ role: 'org:admin' }"><i id="c" /></Show><i id="d" v-if="isMember" /><i id="e" v-if="has?.({ role: 'org:admin' })" />
    </template>`;
  expect(app.whoIn("Page.vue", page)).toEqual({ a: MEMBER, b: ADMIN, c: ADMIN, d: MEMBER, e: ADMIN });
});

test("grants that are copied from the dashboard settle permissions, but for the system's on the server", () => {
  const others = {
    "rbac-lens.json": { preset: "clerk", catalog: "types/globals.d.ts", roles: "grants.json" },
    "grants.json": { admin: ["org:bills:pay", "org:sys_profile:manage"], "org:member": [] },
  };
  expect(app.who('useCan("bills:pay") && <i />', others)).toBe(ADMIN);
  expect(app.who('useCan("org:sys_profile:manage") && <i />', others)).toBe(ADMIN);
  expect(app.who('(await auth()).has({ permission: "org:sys_profile:manage" }) && <i />', others)).toBe(UNKNOWN);
});

test("names are held against the interface, with or without their prefix", () => {
  const code = `useCan("bills:read"); useCan("org:sys_memberships:read"); useCan("org:bill:pay"); <Only role="org:admn" />;
    useAuth().has({ plan: "gold" }); <Show when={(has) => has({ permission: "bills:pey" })} />;`;
  expect(app.errors(code)).toEqual(["org:bill:pay", "org:admn", "bills:pey"]);
});

test.each([
  ['useAuth().has({ permission: "org:bills:$0" })', ["org:bills:read", "org:bills:pay"]],
  ['<Show when={{ role: "$0" }} />', [ADMIN, MEMBER]],
])("completes %s", (code, offered) => expect(app.offers(code)).toEqual(offered));

test("a rename reaches a check that leaves the prefix out", () => {
  const renamed = renamedIn(app.page('useCan("org:bills:$0pay"); useCan("bills:pay");'), "org:bills:settle");
  expect(renamed["types/globals.d.ts"]).toContain('"org:bills:settle"');
  expect(renamed["Page.tsx"]).toContain('useCan("org:bills:settle"); useCan("bills:settle");');
});

test("without the interface, init lists Clerk's own roles and those that are asked for", () => {
  const { written } = initOn("@clerk/nextjs", { "a.tsx": `${IMPORTS} <Protect role="billing" />` });
  expect(JSON.parse(written["permissions/roles.json"])).toEqual([ADMIN, MEMBER, "org:billing"]);
});

test("an app that only signs in gets no preset", () => {
  expect(initOn("@clerk/nextjs", { "a.tsx": `${IMPORTS} <Show when="signed-in" />` }).config.preset).toBeUndefined();
});
