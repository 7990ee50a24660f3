import { describe, expect, test } from "vitest";
import { fixture } from "../../support/fixture.ts";

const tokensIn = (code, ...checks) => fixture({ config: { checks }, "a.tsx": code }).tokens();

describe("the checks that `tree` knows", () => {
  test.each([
    ['hasAccess("a")', ["a"]],
    ['access.hasAccess("a"); this.acl?.hasAccess?.("b"); access["hasAccess"]("c"); hasAccess!("d")', ["a", "b", "c", "d"]],
    ['useAccess().hasAccess("a"); useHasAccess(["b", "c"], "all")', ["a", "b", "c"]],
    ['<AccessGate resource="a"><AccessGate resource={["b", "c"]} /></AccessGate>', ["a", "b", "c"]],
    ['<Rbac.AccessGate resource={"a"} />', ["a"]],
    ['const guard = useGuard(); guard("a", run); withAccess(Page, "b")', ["a", "b"]],
    ['const { allow } = useAccessList(["a"]); allow.includes("b")', ["a", "b"]],
    ['hasAccessTo("a"); myhasAccess("b"); hasAccess.cache("c"); <Gate resource="d" />; "ui:e"; // hasAccess("f")', []],
    ["hasAccess(); hasAccess(null); hasAccess(undefined); hasAccess(1); hasAccess([]); <AccessGate />; <AccessGate resource />", []],
    ["hasAccess(...tokens); hasAccess(row.token); <AccessGate {...props} />", [null, null, null]],
  ])("%s", (code, tokens) => expect(tokensIn(code)).toEqual(tokens));

  test("`exact` knows none", () => expect(fixture({ config: { preset: "exact" }, "a.ts": 'hasAccess("a")' }).tokens()).toEqual([]));

  test.each(["js", "jsx", "mjs", "cjs", "ts", "mts", "cts", "tsx"])("in a .%s file", (extension) => {
    expect(fixture({ [`a.${extension}`]: 'hasAccess("a")' }).tokens()).toEqual(["a"]);
  });
});

describe("a configured check", () => {
  test.each([
    [{ call: "can" }, 'can("a"); scan("b"); user.can("c"); can.not("d"); new can("e")', ["a", "c"]],
    [{ call: "acl.can" }, 'this.acl?.can("a"); can("b"); other.can("c"); myacl.can("d")', ["a"]],
    [{ call: "acl.can" }, 'const { can } = acl; can("a"); const mine = this.acl; mine.can("b")', ["a", "b"]],
    [{ call: "$can", token: "*" }, '$can("a", "b", ...["c"]); a$can("d")', ["a", "b", "c"]],
    [{ call: "deny", token: "1" }, 'deny(user, "a"); deny("b"); deny(...[user, "c"])', ["a", "c"]],
    [{ call: "use", token: "0.scope" }, 'use({ scope: "a" }); use({ other: "b" }); const scope = "c"; use({ scope }); use()', ["a", "c"]],
    [
      { call: "use", token: "0.scope" },
      'const base = { scope: "a" }; use(base); use({ ...base, id }); use({ ...base, scope: "b" })',
      ["a", "a", "b"],
    ],
    [{ call: "use", token: "0.scope" }, 'const base = { scope: "a" }; use({ scope: "b", ...base })', ["a"]],
    [
      { call: "use", token: "0.scope" },
      'use({ scope: "a", ...{ id: 1 } }); use({ "scope": "b" }); use({ ["scope"]: "c" })',
      ["a", "b", "c"],
    ],
    [{ call: "use", token: "0.rbac.scope" }, 'use({ rbac: { scope: ["a", "b"] } })', ["a", "b"]],
    [{ call: "Scope" }, 'class A { @Scope("a") list() {} remove(@Scope("b") id) {} }', ["a", "b"]],
    [{ call: "Scope" }, '@Scope("a") export class A {}', ["a"]],
    [{ element: "Can", token: "do" }, '<Can do="a" to="b" />; <Can to="c" />; <Scan do="d" />; Can("e")', ["a"]],
    [{ element: "Can", token: "do" }, 'const props = { do: "a" }; <Can {...props} />; <Can {...props} do="b" />', ["a", "b"]],
    [
      { element: "Can", token: "do" },
      'const props = { do: "a" }; <Can {...props} {...{ id: 1 }} />; <Can do="b" {...props} />',
      ["a", "a"],
    ],
    [
      { element: "*", token: "data-permission" },
      '<p data-permission="a"><Row data-permission="b" {...rest} /><i {...rest} /></p>',
      ["a", "b"],
    ],
    [
      { property: "permission" },
      'x = [{ permission: "a" }, { deep: { "permission": ["b"] } }]; const { permission = "c" } = y;',
      ["a", "b"],
    ],
    [{ property: "meta.permissions" }, 'x = { meta: { permissions: ["a"] }, permissions: ["b"], other: { permissions: ["c"] } }', ["a"]],
    [
      { property: "permission" },
      'x = { permission: "", y: { permission: true }, z: { permission() {} } }; type T = { permission: "a" }',
      [],
    ],
  ])("%j in %s", (check, code, tokens) => expect(tokensIn(code, check)).toEqual(tokens));

  test("is added to the preset's", () => expect(tokensIn('can("a"); hasAccess("b")', { call: "can" })).toEqual(["a", "b"]));

  test("replaces the preset's of the same name", () => {
    expect(tokensIn('hasAccess("user", "a")', { call: "hasAccess", token: "1" })).toEqual(["a"]);
  });
});

describe("a token's value", () => {
  test.each([
    ['const T = "a"; hasAccess(T); hasAccess(`b`); hasAccess("c" as Token); hasAccess(("d"))', ["a", "b", "c", "d"]],
    ['enum E { A = "a" } hasAccess(E.A); hasAccess(E["A"])', ["a", "a"]],
    ['const T = { x: { y: "a" } } as const; hasAccess(T.x.y); const { y } = T.x; hasAccess(y)', ["a", "a"]],
    ['const NS = "ui"; hasAccess(`${NS}:a`); hasAccess(NS + ":b")', ["ui:a", "ui:b"]],
    ['hasAccess(x ? "a" : y ? "b" : "c"); hasAccess(x ?? "d"); hasAccess(x && "e")', ["a", "b", "c", null, "d", "e"]],
    ['const T = x ? "a" : "b"; hasAccess(T); const L = ["c", ...["d"]]; useHasAccess(L)', ["a", "b", "c", "d"]],
    ['hasAccess("\\u0061"); hasAccess("")', ["a", ""]],
    ["hasAccess(`ui:${x}`)", [null]],
    ['let T = "a"; T = pick(); hasAccess(T)', expect.arrayContaining([null])],
    ['const T = "a"; function f() { const T = "b"; hasAccess(T); } function g(T) { hasAccess(T); } hasAccess(T)', ["b", null, "a"]],
    ['const T = "a"; { let T = "b"; } try {} catch (T) { hasAccess(T); } hasAccess(T)', [null, "a"]],
    ["const A = B, B = A; hasAccess(A)", [null]],
  ])("%s", (code, tokens) => expect(tokensIn(code)).toEqual(tokens));

  test("stands inside the quotes, or at the constant", () => {
    const { project, workspace } = fixture({
      "a.tsx": 'const T = { a: "a" };\r\nhasAccess(T.a); hasAccess(x ? "b" : `c`); <AccessGate resource=\'d\' />',
    });
    expect(project.uses().map(({ place }) => workspace.files.slice(place))).toEqual(["T.a", "b", "c", "d"]);
  });
});

describe("several sets", () => {
  const sets = (checks) => ({
    app: { extraTokens: ["app:read", "both:read"], checks },
    org: { extraTokens: ["org:read", "both:read"], checks },
  });
  const usesIn = (config, code) =>
    fixture({ config, "a.ts": code })
      .project.uses()
      .map(({ set, token }) => `${set} ${token}`);

  test("that share a check each get their own tokens, and a typo goes to the nearest", () => {
    expect(usesIn({ sets: sets([{ call: "can" }]) }, 'can("app:read"); can("org:read"); can("both:read"); can("org:reed")')).toEqual([
      "app app:read",
      "org org:read",
      "app both:read",
      "org both:read",
      "org org:reed",
    ]);
  });

  test("with their own checks do not lend each other tokens", () => {
    const config = { preset: "exact", sets: { app: sets([{ call: "can" }]).app, org: sets([{ call: "orgCan" }]).org } };
    expect(fixture({ config, "a.ts": 'can("org:read")' }).messages()).toEqual([
      'Unknown token "org:read": it is in the set "org", but can asks in "app".',
    ]);
  });
});
