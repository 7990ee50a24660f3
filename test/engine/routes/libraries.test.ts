import { describe, expect, test } from "vitest";
import { ADMIN, code, GUESTS, nextApp, OPEN, SIGNED_IN } from "./next-app.ts";

const pages = ["/admin", "/admin/users", "/login"];
const answers = (text, more = {}) => Object.values(nextApp({ pages, "middleware.ts": code(text), ...more }).table());

describe("next-auth's withAuth", () => {
  const withAuth = (args) => answers(`import { withAuth } from "next-auth/middleware"; export default withAuth(${args});`);

  test("asks for a token by default", () => {
    expect(answers('export { default } from "next-auth/middleware";')).toEqual([SIGNED_IN, SIGNED_IN, SIGNED_IN]);
  });
  test("skips the sign-in page", () => expect(withAuth('{ pages: { signIn: "/login" } }')).toEqual([SIGNED_IN, SIGNED_IN, OPEN]));
  test("lets `authorized` decide", () => {
    const options = '{ callbacks: { authorized: ({ token, req }) => req.nextUrl.pathname !== "/admin" || token?.role === "admin" } }';
    expect(withAuth(options)).toEqual([ADMIN, OPEN, OPEN]);
  });
  test("falls back on the token when `authorized` returns nothing", () => {
    const options = '{ callbacks: { authorized({ token }) { if (token?.role === "admin") return true; } } }';
    expect(withAuth(options)).toEqual([SIGNED_IN, SIGNED_IN, SIGNED_IN]);
  });
  test("runs the wrapped function afterwards", () => {
    const inner =
      '(req) => { if (req.nextUrl.pathname === "/admin" && req.nextauth.token.role !== "admin") return new Response(null, { status: 403 }); }';
    expect(withAuth(inner)).toEqual([ADMIN, SIGNED_IN, SIGNED_IN]);
  });
});

describe("Auth.js's auth", () => {
  const auth = (config) => ({ "auth.ts": `import NextAuth from "next-auth"; export const { auth, handlers } = NextAuth(${config});` });
  const alone = 'export { auth as middleware } from "./auth";';

  test("guards nothing by itself", () => expect(answers(alone, auth("{ providers: [] }"))).toEqual([OPEN, OPEN, OPEN]));
  test("lets `authorized` decide", () => {
    const config = `{ callbacks: { authorized({ auth, request: { nextUrl } }) {
      if (nextUrl.pathname.startsWith("/admin")) return !!auth?.user;
      return auth ? Response.redirect(new URL("/admin", nextUrl)) : true;
    } } }`;
    expect(answers(alone, auth(config))).toEqual([SIGNED_IN, SIGNED_IN, GUESTS]);
  });
  test("around a function, ignores a false from `authorized`", () => {
    const text = `import { auth } from "./auth";
      export default auth((req) => { if (req.nextUrl.pathname === "/admin" && req.auth?.user.role !== "admin") return Response.redirect(new URL("/", req.url)); });`;
    expect(answers(text, auth("{ callbacks: { authorized: () => false } }"))).toEqual([ADMIN, OPEN, OPEN]);
  });
  test("with a config that cannot be read, is depends", () => {
    expect(answers(alone, auth("loadConfig()"))[0]).toBe("depends depends depends");
  });
});

describe("next-middleware-toolkit", () => {
  const built = (calls) =>
    answers(`import { MiddlewareBuilder, Rules } from "next-middleware-toolkit";
      export default new MiddlewareBuilder({ fetchUser: (req) => loadUser(req) })${calls}.build();`);

  test("has exact paths and prefixes", () => {
    expect(built('.exact("/login", Rules.isNotLoggedIn()).prefix("/admin", Rules.isLoggedIn(), Rules.hasRole("admin"))')).toEqual([
      ADMIN,
      ADMIN,
      GUESTS,
    ]);
  });
  test("applies only the best route", () => {
    expect(built('.prefix("/admin", Rules.hasPermission("ui:admin")).prefix("/admin/users", Rules.isLoggedIn())')).toEqual([
      ADMIN,
      SIGNED_IN,
      OPEN,
    ]);
  });
  test("reads custom rules and redirects", () => {
    const custom = 'Rules.custom(({ data }) => (data?.role === "admin" ? null : NextResponse.redirect("/")))';
    expect(built(`.exact("/admin", ${custom}).exact("/login", Rules.redirectTo("/"))`)).toEqual([ADMIN, OPEN, "no no no"]);
  });
});

test("gatehouse's `/admin/:path*` leaves /admin open", () => {
  const text = `import { createMiddleware } from "gatehouse/next";
    export default createMiddleware({ protected: ["/admin/:path*"], isAuthenticated: (req) => !!req.cookies.get("session") });`;
  expect(answers(text)).toEqual([OPEN, SIGNED_IN, OPEN]);
});

test("Clerk protects what a route matcher selects", () => {
  const text = `import { clerkMiddleware, createRouteMatcher } from "@clerk/nextjs/server";
    const [isPrivate, isUsers] = [createRouteMatcher(["/admin(.*)"]), createRouteMatcher(["/admin/users"])];
    export default clerkMiddleware(async (auth, req) => {
      if (isUsers(req)) await auth.protect({ role: "org:admin" });
      if (isPrivate(req)) await auth.protect();
    });`;
  expect(answers(text)).toEqual([SIGNED_IN, "no depends depends", OPEN]);
});

test("Supabase tells who is signed in", () => {
  const text = `import { createServerClient } from "@supabase/ssr";
    export async function middleware(request) {
      const supabase = createServerClient(url, key, {});
      const { data: { user } } = await supabase.auth.getUser();
      return !user && request.nextUrl.pathname !== "/login" ? NextResponse.redirect(new URL("/login", request.url)) : NextResponse.next({ request });
    }`;
  expect(answers(text)).toEqual([SIGNED_IN, SIGNED_IN, OPEN]);
});

test("next-intl guards nothing", () => {
  expect(answers('import createMiddleware from "next-intl/middleware"; export default createMiddleware({ locales: ["en"] });')).toEqual([
    OPEN,
    OPEN,
    OPEN,
  ]);
});
