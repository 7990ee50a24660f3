import fc from "fast-check";
import { test } from "vitest";
import { bundled, expectAgreement, loaded, requirePackage } from "../../support/real-library.ts";

const { createElement } = requirePackage("react");
const { renderToStaticMarkup } = requirePackage("react-dom/server");
const text = JSON.stringify;
const RUNS = { numRuns: 60 };

/** Each of the pieces, with ids of its own for the elements that it shows and hides. */
const numbered = (pieces, tag) =>
  pieces.map((piece, index) => piece.replaceAll(/\b(YES|NO)\b/g, (word) => `<i id="${tag}${index}${word}" />`));
const either = (condition) => condition.map((code) => `{${code} ? YES : NO}`);
const attempt = (action) => action().catch((error) => (error.status ? null : Promise.reject(error)));

test("gatehouse: every check shows what the real package shows", async () => {
  const library = bundled(["gatehouse", "gatehouse/react", "gatehouse/next"]);
  const names = ["owner", "admin", "member", "viewer"];
  const path = (most) => fc.array(fc.constantFrom("a", "ab", "b"), { minLength: 1, maxLength: most }).map((segments) => segments.join(":"));
  const grant = fc.oneof(
    { arbitrary: path(3), weight: 8 },
    { arbitrary: path(2).map((prefix) => `${prefix}:*`), weight: 5 },
    fc.constant("*"),
  );
  const token = fc.oneof({ arbitrary: path(3), weight: 6 }, grant).map((one) => text(one));
  const tokens = fc.array(token, { maxLength: 3 }).map((list) => `[${list}]`);
  const role = fc.constantFrom(...names).map((one) => text(one));
  const subject = fc.oneof(fc.constantFrom("role", "{ role }", "useRole()"), role);
  const call = (name, ...args) => fc.tuple(...args).map((values) => `${name}(${values})`);
  const props = fc.record({ allow: token, allOf: tokens, anyOf: tokens, role }, { requiredKeys: [] });

  const piece = fc.oneof(
    props.map(
      (given) =>
        `<Gate ${Object.entries(given)
          .map(([name, value]) => `${name}={${value}}`)
          .join(" ")} fallback={NO}>{YES}</Gate>`,
    ),
    either(fc.oneof(call("useGate", token), call("gh.can", subject, token), call("useGatehouse().gatehouse.can", subject, token))),
    either(
      fc.oneof(
        call("gh.canAll", subject, tokens),
        call("gh.canAny", subject, tokens),
        call("gh.isAtLeast", fc.oneof(fc.constant("role"), role), role),
      ),
    ),
  );
  const action = fc.oneof(
    fc
      .oneof(call("guard", token), call("guard.all", tokens), call("guard.any", tokens), call("guard.role", role))
      .map((code) => `await ${code}; return YES;`),
    call("guard.check", token).map((code) => `return (await ${code}) ? YES : NO;`),
  );
  const table = fc.tuple(
    fc.shuffledSubarray(names, { minLength: 4 }),
    fc.array(fc.array(grant, { maxLength: 4 }), { minLength: 4, maxLength: 4 }),
  );
  const some = (one) => fc.array(one, { minLength: 6, maxLength: 6 });

  const agrees = fc.asyncProperty(table, some(piece), some(action), async ([order, grants], pieces, actions) => {
    const source = `
      import { createGatehouse } from "gatehouse";
      import { Gate, useGate, useGatehouse, useRole } from "gatehouse/react";
      import { createServerGate } from "gatehouse/next";
      export const gh = createGatehouse({ roles: ${text(Object.fromEntries(order.map((name, index) => [name, grants[index]])))} });
      export const session = {};
      const guard = createServerGate({ gatehouse: gh, resolve: () => session.user });
      export function Page({ role }) { return <>${numbered(pieces, "p").join("\n")}</>; }
      ${numbered(actions, "a")
        .map((body, index) => `export async function action${index}() { ${body} }`)
        .join("\n")}`;
    const app = loaded(source, library);
    // The provider looks the user up in an effect, which a server never runs, so its context is filled in here.
    const SignedIn = ({ role: name }) => {
      const { type } = library["gatehouse/react"].GatehouseProvider({ gatehouse: app.gh });
      return createElement(
        type,
        { value: { gatehouse: app.gh, subject: { role: name }, loading: false } },
        createElement(app.Page, { role: name }),
      );
    };
    await expectAgreement(source, { preset: "gatehouse", roles: "app.tsx#gh" }, order, async (name) => {
      app.session.user = { role: name };
      const results = await Promise.all(actions.map((_, index) => attempt(app[`action${index}`])));
      return [createElement(SignedIn, { role: name }), ...results].map((element) => renderToStaticMarkup(element)).join();
    });
  });
  await fc.assert(agrees, RUNS);
});

test("next-auth-permissions: every check shows what the real package shows", async () => {
  const name = "@raburski/next-auth-permissions";
  const library = bundled([name, "next-auth/react"]);
  const names = ["USER", "MODERATOR", "ADMIN"];
  const values = { Posts: "posts", Edit: "posts.edit", EditOwn: "posts.edit.own", Any: "posts.*", Upper: "POSTS" };
  const token = fc.constantFrom(...Object.keys(values)).map((key) => `Permission.${key}`);
  const tokens = fc.array(token, { maxLength: 3 }).map((list) => `[${list}]`);
  const subject = fc.constantFrom("session.user.role", ...names.map((role) => `Role.${role}`));
  const call = (callee, ...args) => fc.tuple(...args).map((given) => `${callee}(${given})`);
  const [table, session] = [fc.constant("ROLES"), fc.constant("session")];

  const piece = either(
    fc.oneof(
      call("useUserCan", token),
      call("useUserCanAny", tokens),
      call("useUserCanAll", tokens),
      call("checkPermission", session, token),
      call("userCan", subject, token, table),
      call("userCanAny", subject, tokens, table),
      call("userCanAll", subject, tokens, table),
    ),
  );
  const action = fc.oneof(
    token.map((one) => `async () => { const { error } = await requireUserCan(${one}); if (error) return NO; return YES; }`),
    token.map((one) => `async () => { const result = await requireUserCan(${one}); return result.session ? YES : NO; }`),
    token.map((one) => `withPermission(${one})(async () => YES)`),
    fc
      .tuple(token, fc.constantFrom(...names))
      .map(([one, role]) => `withCustomPermission((s) => checkPermission(s, ${one}) || s.user.role === "${role}")(() => YES)`),
  );
  const some = (one, length) => fc.array(one, { minLength: length, maxLength: length });

  const agrees = fc.asyncProperty(some(tokens, 3), some(piece, 6), some(action, 4), async (grants, pieces, actions) => {
    const source = `
      import { checkPermission, configurePermissions, requireUserCan, userCan, userCanAll, userCanAny } from "${name}";
      import { useUserCan, useUserCanAll, useUserCanAny, withCustomPermission, withPermission } from "${name}";
      enum Permission { ${Object.entries(values).map(([key, value]) => `${key} = ${text(value)}`)} }
      enum Role { ${names.map((role) => `${role} = "${role}"`)} }
      export const ROLES = { ${names.map((role, index) => `[Role.${role}]: ${grants[index]}`)} };
      export const session = {};
      configurePermissions({ auth: () => session, rolePermissions: ROLES });
      export function Page() { return <>${numbered(pieces, "p").join("\n")}</>; }
      ${numbered(actions, "a")
        .map((code, index) => `export const action${index} = ${code};`)
        .join("\n")}`;
    const app = loaded(source, library);
    await expectAgreement(
      source,
      { preset: "next-auth-permissions", catalog: "app.tsx#Permission", roles: "app.tsx" },
      names,
      async (role) => {
        app.session.user = { role };
        const page = createElement(library[name].PermissionsProvider, { rolePermissions: app.ROLES }, createElement(app.Page));
        const signedIn = createElement(library["next-auth/react"].SessionProvider, { session: app.session }, page);
        const results = await Promise.all(actions.map((_, index) => app[`action${index}`]({ clone: () => ({}) }, {})));
        return [signedIn, ...results.filter((result) => !(result instanceof Response))]
          .map((element) => renderToStaticMarkup(element))
          .join();
      },
    );
  });
  await fc.assert(agrees, RUNS);
});
