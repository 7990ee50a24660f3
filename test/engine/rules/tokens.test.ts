import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile } from "../../../runtime/tree.ts";
import { fixture } from "../../support/fixture.ts";

const offered = ({ suggestions = [] }) => suggestions.flatMap(({ edits }) => edits.map(({ text }) => text));

describe("no-unknown-token", () => {
  const catalog = ["ui:dashboard", "ui:billing", "ui:billing:refund"];
  const messages = (code, config = {}) => fixture({ catalog, config, "a.ts": code }).messages("no-unknown-token");

  test.each([
    ["ui:dashbord", 'Unknown token "ui:dashbord". Did you mean "ui:dashboard"?'],
    ["UI:Billing", 'Unknown namespace in the token "UI:Billing". Did you mean "ui:billing"?'],
    ["ui.billing.refund", 'Unknown namespace in the token "ui.billing.refund". Did you mean "ui:billing:refund"?'],
    ["api:orders:create", 'Unknown namespace in the token "api:orders:create". The namespace is "ui".'],
    ["ui:billing:refund:partial", 'Unknown token "ui:billing:refund:partial". Add it to the catalog, or check another.'],
    ["ui", 'Unknown token "ui". Add it to the catalog, or check another.'],
    ["ui::billing", 'Malformed token "ui::billing": it has an empty segment. Did you mean "ui:billing"?'],
    ["ui:billing ", 'Malformed token "ui:billing ": it holds a space. Did you mean "ui:billing"?'],
    ["!ui:billing", 'Malformed token "!ui:billing": only a grant can hold "!". Did you mean "ui:billing"?'],
    ["ui:*", 'Malformed token "ui:*": only a grant can hold "*".'],
    ["", 'Malformed token "": it is empty.'],
    ["constructor", 'Unknown namespace in the token "constructor". The namespace is "ui".'],
  ])("%j", (token, message) => expect(messages(`hasAccess("${token}")`, { grammar: { namespaces: ["ui"] } })).toEqual([message]));

  test("takes extraTokens, templates and what it cannot resolve", () => {
    expect(messages('hasAccess("other"); hasAccess(`ui:orders:${x}`); hasAccess(x)', { extraTokens: ["other"] })).toEqual([]);
  });

  test("with neither a catalog nor extraTokens, tokens are listed but not judged", () => {
    const app = fixture({ roles: { admin: ["ui:a"] }, "a.ts": 'hasAccess("ui:b"); hasAccess("::")' });
    expect([app.tokens(), app.findings()]).toEqual([["ui:b", "::"], []]);
    expect(fixture({ config: { extraTokens: ["ui:a"] }, "a.ts": 'hasAccess("ui:a"); hasAccess("ui:b")' }).marked()).toEqual(["ui:b"]);
  });

  test("with `patterns`, a * asks for the tokens that it matches", () => {
    const app = fixture({
      catalog,
      config: { checks: [{ call: "can", patterns: true }] },
      "a.ts": 'can("ui:billing:*"); can("ui:orders:*")',
    });
    expect(app.messages()).toEqual([
      'The pattern "ui:orders:*" matches no token of the catalog.',
      'No check asks for "ui:dashboard". Use it or remove it.',
    ]);
  });

  test("a suggestion for a constant edits the constant, and none is made for a computed token", () => {
    const code = 'import { T } from "./t"; hasAccess(T); hasAccess("ui:" + "dashbord")';
    const app = fixture({ catalog, "t.ts": 'export const T = "ui:dashbord";', "a.ts": code });
    const edits = app.findings("no-unknown-token").map(({ suggestions }) => suggestions.flatMap((one) => one.edits.map(app.label)));
    expect(edits).toEqual([["t.ts:1"], []]);
  });

  test("never suggests a deprecated token", () => {
    const app = fixture({ catalog: { "ui:old": { deprecated: true }, "ui:bold": "" }, "a.ts": 'hasAccess("ui:oldd")' });
    expect(app.findings("no-unknown-token").map(offered)).toEqual([["ui:bold"]]);
  });
});

describe("no-deprecated-token", () => {
  const catalog = {
    "ui:a:new": { aliases: ["ui:a:old"] },
    "ui:a:gone": { deprecated: "Use `ui:a:new`." },
    "ui:a:flag": { deprecated: true },
  };
  const finding = (code, roles) => fixture({ catalog, roles, "a.ts": code }).findings("no-deprecated-token")[0];

  test("passes on the catalog's advice, and suggests the token that it names", () => {
    const found = finding('hasAccess("ui:a:gone")');
    expect([found.message, found.fix, offered(found)]).toEqual([
      'The token "ui:a:gone" is deprecated. Use `ui:a:new`.',
      undefined,
      ["ui:a:new"],
    ]);
    expect(finding('hasAccess("ui:a:flag")').message).toBe('The token "ui:a:flag" is deprecated.');
  });

  test("an alias is not also unknown", () => {
    expect(fixture({ catalog, "a.ts": 'hasAccess("ui:a:old")' }).findingsIn("a.ts")).toMatchObject([
      { rule: "no-deprecated-token", severity: "warn" },
    ]);
  });

  test.each([
    ["fix", { admin: ["ui:a"], guest: [] }],
    ["suggestion", { admin: ["ui:a:new"] }],
    ["suggestion", { admin: ["ui:a"], blocked: ["!ui:a:new"] }],
    ["suggestion", { admin: ["ui:a"], broken: ["ui::"] }],
    ["suggestion", undefined],
  ])("an alias gets a %s with the roles %j", (kind, roles) => {
    const found = finding('hasAccess("ui:a:old")', roles);
    expect([found.fix?.edits[0].text, offered(found)]).toEqual(kind === "fix" ? ["ui:a:new", []] : [undefined, ["ui:a:new"]]);
  });

  test("a constant may serve other code, so it is not fixed unasked", () => {
    const found = finding('const T = "ui:a:old"; hasAccess(T)', { admin: ["ui:a"] });
    expect([found.fix, offered(found)]).toEqual([undefined, ["ui:a:new"]]);
  });

  test("a token that two sets share is fixed only when that is safe in both", () => {
    const sets = { one: { catalog: "c.json", roles: "wide.json" }, two: { catalog: "c.json", roles: "narrow.json" } };
    const files = {
      "c.json": catalog,
      "wide.json": { admin: ["ui:a"] },
      "narrow.json": { admin: ["ui:a:new"] },
      "a.ts": 'hasAccess("ui:a:old")',
    };
    expect(
      fixture({ config: { sets }, ...files })
        .findings("no-deprecated-token")
        .filter(({ fix }) => fix),
    ).toEqual([]);
  });

  test("a fix changes the access of no role, and of no pool of roles", () => {
    const grant = fc
      .tuple(fc.constantFrom("", "", "!"), fc.constantFrom("ui", "ui:a", "ui:a:new", "ui:*:new", "ui:a:*", "ui:*"))
      .map((parts) => parts.join(""));
    let fixes = 0;
    fc.assert(
      fc.property(fc.array(fc.array(grant, { maxLength: 3 }), { minLength: 1, maxLength: 3 }), (lists) => {
        if (!finding('hasAccess("ui:a:old")', { ...lists }).fix) return;
        fixes++;
        for (const pool of lists.reduce((pools, list) => pools.flatMap((pool) => [pool, [...pool, ...list]]), [[]])) {
          expect(compile(pool).has("ui:a:old")).toBe(compile(pool).has("ui:a:new"));
        }
      }),
      { numRuns: 300 },
    );
    expect(fixes).toBeGreaterThan(30);
  });
});

describe("no-dynamic-token", () => {
  const code = 'hasAccess(row.token); hasAccess(`ui:${x}`); const T = "ui:a"; hasAccess(T);';
  const on = { rules: { "no-dynamic-token": "warn" } };

  test("is off by default", () => expect(fixture({ "a.ts": code }).findings()).toEqual([]));
  test("marks what cannot be resolved", () => expect(fixture({ config: on, "a.ts": code }).marked()).toEqual(["row.token", "`ui:${x}`"]));
});

describe("no-unknown-role", () => {
  const roles = { admin: [], user: [] };
  const marked = (code, config = {}) => fixture({ roles, config, "a.tsx": code }).marked("no-unknown-role");

  test.each([
    'session.user.role === "admn"',
    '"admn" != req.user?.role',
    'const { role } = session.user; role === "admn"',
    'const { user: { role: mine } } = session; mine === "admn"',
    'const me = ctx.session.user; me.role === "admn"',
    'const { data: session } = useSession(); session?.user.role === "admn"',
    'const role = token.role ?? "user"; role === "admn"',
    'switch (currentUser.role) { case "admin": case "admn": default: }',
    '["admin", "admn"].includes(auth.user.role)',
  ])("%s", (code) => expect(marked(code)).toEqual(["admn"]));

  test.each([
    'message.role === "assistant"',
    'members.map((user) => user.role === "owner")',
    'session.user.role === "admin"',
    "session.user.role === other",
  ])("says nothing of %s", (code) => expect(marked(code)).toEqual([]));

  test("knows configured checks and expressions", () => {
    const config = {
      roleExpressions: ["me.kind"],
      checks: [
        { call: "useHasRole", role: "0" },
        { element: "Only", role: "for" },
      ],
    };
    expect(marked('useHasRole("a"); <Only for={["user", "b"]} />; me.kind === "c"; session.user.role === "d"', config)).toEqual([
      "a",
      "b",
      "c",
    ]);
  });

  test("suggests the nearest, or lists them", () => {
    const app = fixture({ roles, "a.ts": 'session.user.role === "Admin"; session.user.role === "constructor"' });
    expect(app.messages()).toEqual([
      'Unknown role "Admin". Did you mean "admin"?',
      'Unknown role "constructor". The roles are "admin", "user".',
    ]);
  });

  test("is silent without roles", () => {
    expect(fixture({ config: { checks: [{ call: "is", role: "0" }] }, "a.ts": 'is("x"); session.user.role === "y"' }).findings()).toEqual(
      [],
    );
  });

  test("a check asks in its own set, and an expression in any", () => {
    const sets = { app: { roles: "app.json", checks: [{ call: "is", role: "0" }] }, org: { roles: "org.json" } };
    const app = fixture({
      config: { sets },
      "app.json": roles,
      "org.json": { owner: [] },
      "a.ts": 'is("owner"); session.user.role === "owner"',
    });
    expect(app.marked()).toEqual(["owner"]);
  });
});

describe("no-unused-token", () => {
  const catalog = ["ui:a", "ui:a:x", "ui:a:y", "ui:ab"];
  const unused = (code, more = {}) => fixture({ catalog, "a.ts": code, ...more }).marked("no-unused-token");

  test.each([
    ['hasAccess("ui:a:x")', ["ui:a:y", "ui:ab"]],
    ['hasAccess("ui:a")', ["ui:a:x", "ui:a:y", "ui:ab"]],
    ["hasAccess(`ui:a:${x}`)", ["ui:ab"]],
    ['hasAccess("ui:a:" + x)', ["ui:ab"]],
    ["hasAccess(`${x}:y`)", ["ui:a:x", "ui:ab"]],
    ['hasAccess(x); hasAccess("ui:a:typo")', catalog],
    ['hasAccess("ui:a:x"); (', ["ui:a:y", "ui:ab"]],
  ])("%s", (code, expected) => expect(unused(code)).toEqual(expected));

  test("a check on an alias uses its token, and an extra token need not be used", () => {
    expect(
      unused('hasAccess("ui:old")', { catalog: { "ui:new": { aliases: ["ui:old"] } }, config: { extraTokens: ["ui:extra"] } }),
    ).toEqual([]);
  });
});

describe("no-ungranted-token", () => {
  const ungranted = (roles) =>
    fixture({ catalog: ["ui:a", "ui:b", "ui:unused"], roles, "a.ts": 'hasAccess("ui:a"); hasAccess("ui:b")' }).marked("no-ungranted-token");

  test("marks a used token that no role holds", () => {
    expect([{ one: ["ui:a"] }, { one: ["ui", "!ui:a"] }, { one: ["ui:a"], two: ["ui:b"] }].map(ungranted)).toEqual([
      ["ui:b"],
      ["ui:a"],
      [],
    ]);
  });

  test("is silent while the grants are not all known", () =>
    expect([undefined, { one: ["ui:a", "!ui::"] }].map(ungranted)).toEqual([[], []]));
});
