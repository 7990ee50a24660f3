import { describe, expect, test } from "vitest";
import { allRoutes } from "../../../engine/analysis/routes/reach.ts";
import { Evaluator } from "../../../engine/eval/evaluator.ts";
import { ADMIN, code, GUESTS, middleware, nextApp, OPEN, SIGNED_IN, UNKNOWN } from "./next-app.ts";

const pages = ["/", "/admin", "/admin/users", "/administer"];
const withBody = (body, matcher?) => nextApp({ pages, "middleware.ts": middleware(body, matcher) });
const guardedIn = (app) =>
  Object.entries(app.table()).flatMap(([path, answers]) => (answers === OPEN ? [] : answers === SIGNED_IN ? path : `${path}?`));

test.each([
  ['pathname === "/admin"', ["/admin"]],
  ['pathname.startsWith("/admin")', ["/admin", "/admin/users", "/administer"]],
  ['pathname.startsWith("/admin/")', ["/admin/users"]],
  ['pathname.endsWith("users")', ["/admin/users"]],
  ['pathname.split("/")[1] === "admin"', ["/admin", "/admin/users"]],
  ['pathname.split("/").filter(Boolean).length > 1', ["/admin/users"]],
  ['pathname.toLowerCase().indexOf("/admin/") === 0', ["/admin/users"]],
  ["/^\\/admin(\\/|$)/.test(pathname)", ["/admin", "/admin/users"]],
  ["pathname.match(/users/)", ["/admin/users"]],
  ['new RegExp(`^/(${["admin", "x"].join("|")})$`).test(pathname)', ["/admin"]],
  ['!["/", "/admin"].includes(pathname)', ["/admin/users", "/administer"]],
  ['new Set(["/admin"]).has(pathname)', ["/admin"]],
  ['["/admin"].some((path) => pathname === path || pathname.startsWith(`${path}/`))', ["/admin", "/admin/users"]],
  ['({ "/admin": true })[pathname]', ["/admin"]],
  ['new URL(request.url).pathname === "/"', ["/"]],
  ['request.url.includes("/admin/")', ["/admin/users"]],
])("the path test %s", (condition, guarded) => expect(guardedIn(withBody(`if (${condition} && !token) return away;`))).toEqual(guarded));

test.each([
  ["a sign-in cookie", 'if (!request.cookies.get("session")?.value) return away;', SIGNED_IN],
  ["a cookie that is undefined", 'if (request.cookies.get("token")?.value === undefined) return away;', SIGNED_IN],
  ["a token that is null", "if (token === null) return away;", SIGNED_IN],
  ["a role that is undefined", "if (session.user.role === undefined) return away;", SIGNED_IN],
  [
    "a rewrite to the changed request URL",
    'if (!token) request.nextUrl.pathname = "/login"; return NextResponse.rewrite(request.nextUrl);',
    SIGNED_IN,
  ],
  ["a token that is not awaited", "const unsettled = getToken({ req: request }); if (!unsettled) return away;", OPEN],
  ["a test that is not awaited", "const isIn = async () => !!token; if (!isIn()) return away;", OPEN],
  ["a token that is awaited later", "const later = getToken({ req: request }); if (!(await later)) return away;", SIGNED_IN],
  ["a rate limit", "if (await isFlooded()) return new Response(null, { status: 429 });", OPEN],
  [
    "either of two cookies",
    'if (!request.cookies.has("authjs.session-token") && !request.cookies.has("__Secure-authjs.session-token")) return away;',
    SIGNED_IN,
  ],
  ["a JWT", 'try { await jwtVerify(request.cookies.get("t")?.value, key); } catch { return away; }', SIGNED_IN],
  [
    "a JWT's role",
    'try { const { payload } = await jwtVerify(request.cookies.get("t").value, key); if (payload.role === "admin") return; } catch {} return away;',
    ADMIN,
  ],
  [
    "a bearer token",
    'const sent = request.headers.get("authorization")?.split(" ")[1]; if (!sent) return away; await jwtVerify(sent, key);',
    SIGNED_IN,
  ],
  ["a role", 'if (token?.role !== "admin") return away;', ADMIN],
  ["a role, only when signed in", 'if (token && token.role !== "admin") return away;', "yes yes no"],
  ["a role that is shut out", 'if (token?.role === "member") return away;', "yes yes no"],
  ["a list of roles", 'if (!["admin"].includes(token?.role)) return away;', ADMIN],
  ["a role in a switch", 'switch (token?.role) { case "admin": return NextResponse.next(); default: return away; }', ADMIN],
  [
    "paths by role",
    'const allowed = { admin: ["/admin"], member: ["/"] }; if (!allowed[token?.role]?.includes(pathname)) return away;',
    ADMIN,
  ],
  [
    "roles by path",
    'for (const [path, role] of Object.entries({ "/admin": "admin" })) if (pathname.startsWith(path) && token?.role !== role) return away;',
    ADMIN,
  ],
  ["a token", 'if (!hasAccess("ui:admin")) return away;', ADMIN],
  ["the session's own tokens", 'if (!token?.permissions.includes("ui:admin")) return away;', ADMIN],
  ["a 401", "if (!token) return NextResponse.json({}, { status: 401 });", SIGNED_IN],
  ["a 403", 'if (token?.role !== "admin") return new Response(null, { status: 403 });', ADMIN],
  ["a rewrite", 'if (!token) return NextResponse.rewrite(new URL("/404", request.url));', SIGNED_IN],
  [
    "a changed URL",
    'const url = request.nextUrl.clone(); url.pathname = "/login"; if (!token) return NextResponse.redirect(url);',
    SIGNED_IN,
  ],
  ["a response in a variable", "let response = NextResponse.next(); if (!token) response = away; return response;", SIGNED_IN],
  ["a page for signed-out visitors", "if (token) return away;", GUESTS],
  ["a redirect that is not returned", 'if (!token) NextResponse.redirect(new URL("/login", request.url));', OPEN],
  ["a pass before the guard", 'if (pathname.startsWith("/")) return NextResponse.next(); if (!token) return away;', OPEN],
  ["only headers", 'const response = NextResponse.next(); response.headers.set("x-user", token?.sub ?? ""); return response;', OPEN],
  ["only a locale", 'if (!pathname.startsWith("/en")) return NextResponse.rewrite(new URL(`/en${pathname}`, request.url));', OPEN],
  ["a guard for POST alone", 'if (request.method === "POST" && !token) return away;', OPEN],
])("%s", (_, body, answers) => expect(withBody(body).at("/admin")).toBe(answers));

describe("what cannot be read is depends, with the reason", () => {
  test.each([
    ["if (!token?.isAdmin) return away;", "no depends depends", "`isAdmin`"],
    ["if (!token) return away; if (token.role.toUpperCase() !== process.env.ROLE) return away;", "no depends depends", "role"],
    ['if (request.cookies.get("role")?.value !== "admin") return away;', UNKNOWN, 'the cookie "role"'],
    ['if (request.cookies.get("admin_token")?.value === undefined) return away;', UNKNOWN, 'the cookie "admin_token"'],
    ['if (request.headers.get("x-api-key") !== process.env.KEY) return away;', UNKNOWN, 'the header "x-api-key"'],
    ["if (process.env.MAINTENANCE) return away;", UNKNOWN, "`process.env.MAINTENANCE` decides"],
    ['if (process.env.NODE_ENV === "development") return; if (!token) return away;', "depends yes yes", "passes every guard"],
    ['if (!(await fetch("/api/may")).ok) return away;', UNKNOWN, "decides whether it redirects to /login"],
    ["if (paths.includes(pathname) && !token) return away;", "depends yes yes", "passes every guard"],
    ['if (!request.cookies.get("memberToken")) return away;', UNKNOWN, 'the cookie "memberToken"'],
    ['if (request.geo.country === "XX") return new Response(null, { status: 451 });', UNKNOWN, "decides whether it answers 451"],
    [
      'const response = NextResponse.next(); response.headers.set("x", token.sub); return response;',
      "depends yes yes",
      "passes every guard",
    ],
    ["return somePackage(request);", UNKNOWN, "cannot be read"],
    ["await requireAdmin(request);", UNKNOWN, "`requireAdmin` cannot be read"],
  ])("%s", (body, answers, reason) => {
    const app = withBody(body);
    expect(app.at("/admin")).toBe(answers);
    expect(app.why("/admin", "member")).toContain(reason);
  });

  test.each([
    ['import { guard } from "somewhere"; export default guard({});', "`guard` cannot be read"],
    ['export { middleware } from "somewhere";', "cannot be read"],
    ["export function other() {}", "exports no function"],
    ["export function middleware( {", "cannot be parsed"],
    ["export function middleware(request) { return middleware(request); }", "recurses"],
  ])("%s", (text, reason) => {
    const app = nextApp({ pages, "middleware.ts": text });
    expect(app.at("/")).toBe(UNKNOWN);
    expect(app.why("/", "admin")).toMatch(new RegExp(`${reason}|cannot be read`));
  });
});

test("a no names the token and the redirect", () => {
  expect(withBody('if (!hasAccess("ui:admin")) return away;').why("/admin", "member")).toBe("lacks ui:admin, so it redirects to /login");
});

test("guards are followed through imports, wrappers and chains", () => {
  const app = nextApp({
    "src/app/page.tsx": "export default () => <p />;",
    "src/app/admin/page.tsx": "export default () => <p />;",
    "src/paths.ts": 'export const ADMIN_PATHS = ["/admin"];',
    "src/steps.ts": code(`import { ADMIN_PATHS } from "./paths";
      export const signedIn = (next) => async (req) => ((await getToken({ req })) ? next(req) : new Response(null, { status: 401 }));
      export const admins = (next) => async (req) => {
        const token = await getToken({ req });
        return ADMIN_PATHS.includes(req.nextUrl.pathname) && token.role !== "admin" ? new Response(null, { status: 403 }) : next(req);
      };`),
    "src/proxy.ts": code('import { admins, signedIn } from "./steps"; export const proxy = signedIn(admins(() => NextResponse.next()));'),
  });
  expect(app.table()).toEqual({ "/": SIGNED_IN, "/admin": ADMIN });
});

test("a redirect to a locale is followed, and the guard there counts", () => {
  const body = `if (!["en", "de"].some((locale) => pathname.startsWith(\`/\${locale}\`))) return NextResponse.redirect(new URL(\`/en\${pathname}\`, request.url));
    if (pathname.endsWith("/admin") && !token) return away;`;
  const app = nextApp({ pages: ["/[locale]", "/[locale]/admin"], "middleware.ts": middleware(body) });
  expect(app.table()).toEqual({ "/[locale]": OPEN, "/[locale]/admin": SIGNED_IN });
});

test("a route whose URLs are treated differently is depends, and each URL has its answer", () => {
  const app = nextApp({ pages: ["/docs/[slug]"], "middleware.ts": middleware('if (pathname === "/docs/secret" && !token) return away;') });
  expect(app.table()).toEqual({ "/docs/[slug]": "depends yes yes" });
  expect([app.at("/docs/secret"), app.at("/docs/intro")]).toEqual([SIGNED_IN, OPEN]);
});

test("with trailingSlash, the pathname ends in a slash", () => {
  const files = { pages, "next.config.js": "module.exports = { trailingSlash: true };" };
  const guarding = (path) =>
    nextApp({ ...files, "middleware.ts": middleware(`if (pathname === "${path}" && !token) return away;`) }).at("/admin");
  expect([guarding("/admin"), guarding("/admin/")]).toEqual([OPEN, SIGNED_IN]);
});

test.each([
  [{ source: "/admin" }, "no no no"],
  [{ source: "/admin/:rest+" }, OPEN],
  [{ source: "/admin/:rest*", missing: [{ type: "cookie", key: "session" }] }, UNKNOWN],
  [{ source: "/:rest*", has: [{ type: "host", value: "www.example.com" }] }, OPEN],
  [{ source: "/(" }, OPEN],
])("the config's redirect %j", (redirect, answers) => {
  const config = `module.exports = { async redirects() { return [${JSON.stringify({ ...redirect, destination: "/" })}]; } };`;
  expect(nextApp({ pages, "next.config.js": config }).at("/admin")).toBe(answers);
});

describe("the matcher", () => {
  const guard = "if (!token) return away;";
  test.each([
    ["/admin", ["/admin"]],
    [
      ["/", "/admin/:path+"],
      ["/", "/admin/users"],
    ],
    ["/admin/:path*", ["/admin", "/admin/users"]],
    ["/((?!admin).*)", ["/"]],
    [[{ source: "/admin" }], ["/admin"]],
    [[{ source: "/admin", has: [{ type: "header", key: "x" }] }], ["/admin?"]],
    [[{ source: "/admin", missing: [{ type: "cookie", key: "x" }] }, "/admin"], ["/admin"]],
  ])("%j", (matcher, guarded) => {
    const app = withBody(guard, matcher);
    expect(guardedIn(app)).toEqual(guarded);
    expect(
      allRoutes(app.project)
        .filter((reach) => reach.middleware)
        .map(({ path }) => path),
    ).toEqual(guarded.map((path) => path.replace("?", "")));
  });

  test.each([
    ["/post/:id(\\d+)", "/post/[id]"],
    ["/post/:id", "/post/[...all]"],
    ["/post/:id([0-9a-f]{24})", "/post/[id]"],
    ["/((?!about).*)", "/[slug]"],
    ["/post/a/b", "/post/[...all]"],
    ["/post/secret", "/post/[id]"],
    ["/post/(a|b)/edit", "/post/[id]/edit"],
  ])("%s selects only some URLs of %s", (matcher, page) => {
    expect(nextApp({ pages: [page], "middleware.ts": middleware(guard, matcher) }).table()).toEqual({ [page]: "depends yes yes" });
  });

  test.each([
    ["/(de|fr)/:path*", "/[locale]/admin"],
    ["/((?!api|_next/static|favicon.ico|.*\\.(?:svg|png)$).*)", "/[...slug]"],
  ])("%s stands for all of %s", (matcher, page) => {
    expect(nextApp({ pages: [page], "middleware.ts": middleware(guard, matcher) }).table()).toEqual({ [page]: SIGNED_IN });
  });

  test("one that Next.js cannot use makes every guard doubtful", () => {
    expect(withBody(guard, "admin").at("/admin")).toBe("depends yes yes");
  });
});

test("a middleware that is past the step limit is read once, whatever the number of routes", () => {
  const doubling = Array.from({ length: 40 }, (_, at) => `const c${at + 1} = [...c${at}, ...c${at}];`).join("\n");
  const body = `const c0 = [pathname];\n${doubling}\nif (c40.includes("/admin") && !token) return away;`;
  const stepsFor = (paths) => {
    const { step } = Evaluator.prototype;
    let steps = 0;
    Evaluator.prototype.step = function (count = 1) {
      steps += count;
      step.call(this, count);
    };
    try {
      expect(Object.values(nextApp({ pages: paths, "middleware.ts": middleware(body) }).table())).toEqual(paths.map(() => UNKNOWN));
    } finally {
      Evaluator.prototype.step = step;
    }
    return steps;
  };
  expect(stepsFor(pages) / stepsFor(["/"])).toBeCloseTo(1, 1);
});
