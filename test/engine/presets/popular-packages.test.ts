import * as casl from "@casl/ability";
import * as caslReact from "@casl/react";
import { createCheckAuthorization } from "@clerk/shared/authorization";
import { betterAuth } from "better-auth";
import { createAuthClient } from "better-auth/client";
import * as clientPlugins from "better-auth/client/plugins";
import * as access from "better-auth/plugins/access";
import * as admin from "better-auth/plugins/admin";
import * as adminAccess from "better-auth/plugins/admin/access";
import * as organizationAccess from "better-auth/plugins/organization/access";
import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULTS } from "../../../engine/plugins/better-auth/access.ts";
import { fixture } from "../../support/fixture.ts";
import { seenIn } from "../../support/library-app.ts";
import { expectAgreement, loaded, requirePackage } from "../../support/real-library.ts";

const { createElement } = requirePackage("react");
const { renderToStaticMarkup } = requirePackage("react-dom/server");
const text = JSON.stringify;
const RUNS = { numRuns: Number(process.env.RUNS ?? 16) };

const numbered = (pieces) =>
  pieces.map((piece, index) => piece.replaceAll(/\b(YES|NO)\b/g, (word) => `<i id="p${index}${word}" />`)).join("\n");
const either = (condition) => condition.map((code) => `{${code} ? YES : NO}`);
const some = (one, length) => fc.array(one, { minLength: length, maxLength: length });
const optional = (one) => fc.option(one, { nil: undefined, freq: 2 });
const oneOrMore = (...names) => fc.oneof(fc.constantFrom(...names), fc.subarray(names, { minLength: 1 }));
const present = (...parts) => parts.filter((part) => part !== undefined);

const CASL_ROLES = ["a", "b", "c"];
const caslRule = fc.record({
  roles: fc.subarray(CASL_ROLES, { minLength: 1 }),
  inverted: fc.constantFrom(false, false, true),
  action: oneOrMore("read", "edit", "drop", "change", "any", "manage"),
  subject: fc.constantFrom("Post", "User", "all", ["Post", "User"], undefined),
  fields: fc.constantFrom(undefined, undefined, "a", ["a.*", "b"], ["a.**"], ["*"], ["a.*.c"], ["*.b"]),
  conditions: fc.constantFrom(undefined, undefined, { own: true }, { own: false }),
});
const ALIASES = '{ resolveAction: createAliasResolver({ change: ["edit", "drop"], any: ["read", "change"] }) }';

/** One ability, written in each of the ways that CASL has. */
function caslAbility(style, rules) {
  const each = (add) => rules.map(({ roles, ...rule }) => `if (${text(roles)}.includes(user.role)) ${add(rule)};`).join("\n");
  const calls = each(({ inverted, action, subject, fields, conditions }) => {
    const args = subject ? present(action, subject, fields, conditions) : [action];
    return `${inverted ? "cannot" : "can"}(${args.map((arg) => text(arg))})`;
  });
  if (style === "define") return `return defineAbility((can, cannot) => { ${calls} }, ${ALIASES});`;
  if (style === "builder")
    return `const { can, cannot, build } = new AbilityBuilder(createMongoAbility); ${calls} return build(${ALIASES});`;
  return `const rules = []; ${each((rule) => `rules.push(${text(rule)})`)} return createMongoAbility(rules, ${ALIASES});`;
}

function caslApp(style, rules, pieces) {
  const source = `
    import { AbilityBuilder, createAliasResolver, createMongoAbility, defineAbility, subject } from "@casl/ability";
    import { Can, useAbility } from "@casl/react";
    export function abilityFor(user: { role: "a" | "b" | "c" }) { ${caslAbility(style, rules)} }
    export function Page({ post }) { const ability = useAbility(); return <>${numbered(pieces)}</>; }`;
  const app = loaded(source, { "@casl/ability": casl, "@casl/react": caslReact });
  const render = (role, post) =>
    renderToStaticMarkup(createElement(caslReact.AbilityProvider, { value: app.abilityFor({ role }) }, createElement(app.Page, { post })));
  return { source, config: { preset: "casl", roles: "app.tsx#abilityFor" }, render };
}

function caslChecks(subject) {
  const action = fc.constantFrom("read", "edit", "drop", "change", "manage").map((one) => text(one));
  const field = optional(fc.constantFrom("a", "b", "a.b", "a.b.c", "c").map((one) => text(one)));
  const call = fc.tuple(fc.constantFrom("can", "cannot"), action, subject, field);
  const element = fc
    .tuple(fc.constantFrom("I", "do"), action, fc.constantFrom("a", "an", "on", "this"), subject, field, fc.constantFrom("", "not"))
    .map(([verb, what, article, whom, name, not]) => `<Can ${not} ${verb}={${what}} ${article}={${whom}} ${name ? `field=${name}` : ""}`);
  const piece = fc.oneof(
    either(call.map(([method, ...args]) => `ability.${method}(${present(...args)})`)),
    element.map((tag) => `${tag}>{YES}</Can>`),
    element.map((tag) => `${tag} passThrough>{({ isAllowed }) => (isAllowed ? YES : NO)}</Can>`),
  );
  return [fc.constantFrom("define", "builder", "raw"), fc.array(caslRule, { minLength: 2, maxLength: 8, size: "max" }), some(piece, 10)];
}

test("CASL: every check of a type shows what the real package shows", async () => {
  const agrees = fc.asyncProperty(...caslChecks(fc.constantFrom('"Post"', '"User"', '"all"')), async (...given) => {
    const { source, config, render } = caslApp(...given);
    await expectAgreement(source, config, CASL_ROLES, render);
  });
  await fc.assert(agrees, RUNS);
});

test("CASL: a yes or a no about a record holds for every record", () => {
  let [definite, all] = [0, 0];
  const holds = fc.property(...caslChecks(fc.constantFrom('subject("Post", post)', "post")), (...given) => {
    const { source, config, render } = caslApp(...given);
    for (const [id, seen] of Object.entries(seenIn(fixture({ config, "app.tsx": source }).project, "app.tsx"))) {
      for (const role of CASL_ROLES.filter((name) => (all++, !seen.includes(`${name}?`)))) {
        definite++;
        const shown = [true, false].map((own) => render(role, casl.subject("Post", { own })).includes(`id="${id}"`));
        expect(shown, `${role} ${id} in ${source}`).toEqual([seen.includes(role), seen.includes(role)]);
      }
    }
  });
  fc.assert(holds, { numRuns: RUNS.numRuns / 2 });
  expect(definite / all).toBeGreaterThan(0.5);
});

test.each([
  ["organization", organizationAccess],
  ["admin", adminAccess],
])("better-auth: the defaults that we carry for %s are the package's", (plugin, { defaultStatements, defaultRoles }) => {
  const roles = Object.fromEntries(Object.entries(defaultRoles).map(([name, role]) => [name, role.statements]));
  expect(DEFAULTS[plugin]).toEqual({ statements: defaultStatements, roles });
});

test.each([
  ["organization", "member", ["create", "delete"], ["owner", "admin", "member"]],
  ["admin", "user", ["ban", "impersonate-admins"], ["admin", "user"]],
])("better-auth: every check of the %s plugin shows what the real package shows", async (plugin, resource, actions, defaults) => {
  const library = {
    "better-auth": { betterAuth },
    "better-auth/client": { createAuthClient },
    "better-auth/client/plugins": clientPlugins,
    "better-auth/plugins/access": access,
    "better-auth/plugins/admin": admin,
    [`better-auth/plugins/${plugin}/access`]: plugin === "admin" ? adminAccess : organizationAccess,
  };
  const statements = (wrap = (list) => list) =>
    fc
      .record({ post: wrap(fc.subarray(["read", "edit"])), [resource]: wrap(fc.subarray(actions)) }, { requiredKeys: [] })
      .map((one) => text(one));
  const connector = fc.constantFrom("AND", "OR");
  const role = fc
    .shuffledSubarray(defaults)
    .chain((spread) =>
      statements().chain((own) =>
        fc.shuffledSubarray([...spread.map((name) => `...pack.${name}Ac.statements`), `...${own}`], { minLength: 1 }),
      ),
    );
  const whom = fc.oneof(fc.constant("role"), fc.constantFrom('"x"', '"admin"'));
  const piece = either(
    fc.oneof(
      fc.tuple(whom, statements()).map(([who, asked]) => `client.${plugin}.checkRolePermission({ role: ${who}, permissions: ${asked} })`),
      fc
        .tuple(
          fc.constantFrom("roles[role]", "roles.x"),
          statements((list) => fc.oneof(list, fc.record({ actions: list, connector }))),
          connector,
        )
        .map(([who, asked, joined]) => `${who}.authorize(${asked}, "${joined}").success`),
      ...(plugin === "admin"
        ? [statements().map((asked) => `(await auth.api.userHasPermission({ body: { role, permissions: ${asked} } })).success`)]
        : []),
    ),
  );
  const names = ["x", ...defaults];
  const agrees = fc.asyncProperty(some(role, names.length), some(piece, 8), async (made, pieces) => {
    const source = `
      import { betterAuth } from "better-auth"; import { admin } from "better-auth/plugins/admin";
      import { createAuthClient } from "better-auth/client"; import { ${plugin}Client } from "better-auth/client/plugins";
      import { createAccessControl } from "better-auth/plugins/access"; import * as pack from "better-auth/plugins/${plugin}/access";
      const ac = createAccessControl({ ...pack.defaultStatements, post: ["read", "edit"] });
      const roles = { ${names.map((name, index) => `${name}: ac.newRole({ ${made[index]} })`)} };
      const baseURL = "http://localhost";
      const client = createAuthClient({ baseURL, plugins: [${plugin}Client({ ac, roles })] });
      ${plugin === "admin" ? "const auth = betterAuth({ baseURL, logger: { disabled: true }, plugins: [admin({ ac, roles })] });" : ""}
      export async function Page({ role }) { return <>${numbered(pieces)}</>; }`;
    const app = loaded(source, library);
    const config = { preset: "better-auth", catalog: `app.tsx#${plugin}`, roles: `app.tsx#${plugin}` };
    await expectAgreement(source, config, names, async (name) => renderToStaticMarkup(await app.Page({ role: name })));
  });
  await fc.assert(agrees, { numRuns: RUNS.numRuns / 2 });
});

test("Clerk: every check shows what the real `has` shows", async () => {
  const [names, permissions] = [
    ["org:admin", "org:member"],
    ["org:a:read", "org:a:edit", "org:b:read"],
  ];
  const spelled = (all) => fc.constantFrom(...all, ...all.map((name) => name.slice("org:".length)));
  const params = fc.record(
    { role: spelled([...names, "org:other"]), permission: spelled([...permissions, "org:a"]) },
    { requiredKeys: [] },
  );
  const call = params.map((given) => `has(${text(given)})`);
  const piece = either(
    fc.oneof(
      call,
      fc.tuple(call, fc.constantFrom("&&", "|| !"), call).map((parts) => `(${parts.join(" ")})`),
    ),
  );
  const agrees = fc.asyncProperty(some(fc.subarray(permissions), 2), some(piece, 10), async (grants, pieces) => {
    const source = `
      import { useAuth } from "@clerk/react";
      export const ROLES = ${text(Object.fromEntries(names.map((name, index) => [name, grants[index]])))};
      export function Page() { const { has } = useAuth(); return <>${numbered(pieces)}</>; }`;
    await expectAgreement(source, { preset: "clerk", roles: "app.tsx#ROLES" }, names, (orgRole) => {
      const has = createCheckAuthorization({ userId: "u", orgId: "o", orgRole, orgPermissions: grants[names.indexOf(orgRole)] });
      return renderToStaticMarkup(createElement(loaded(source, { "@clerk/react": { useAuth: () => ({ has }) } }).Page));
    });
  });
  await fc.assert(agrees, RUNS);
});
