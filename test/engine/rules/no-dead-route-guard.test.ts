import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { allRoutes } from "../../../engine/analysis/routes/reach.ts";
import { projectFindings } from "../../../engine/features/rules/run.ts";
import { code, middleware, nextApp, PAGE } from "../routes/next-app.ts";

const RULE = "no-dead-route-guard";
const pages = ["/", "/admin", "/admin/users", "/billing", "/login"];
const UNDER_ADMIN = 'if (pathname.startsWith("/admin") && !token) return away;';
const appWith = (text, more = {}) => nextApp({ pages, "middleware.ts": text, ...more });

test("a guard on everything under /admin, whose matcher selects only /admin", () => {
  const app = appWith(middleware(UNDER_ADMIN, "/admin"));
  expect(app.messages(RULE)).toEqual([
    'The middleware guards "/admin", but its matcher never shows it /admin/users. Add "/admin/:path*" to config.matcher.',
  ]);
  expect(app.marked(RULE)).toEqual(["/admin"]);
  app.write("app/admin/users/page.tsx", undefined);
  expect(app.messages(RULE)).toEqual([
    expect.stringContaining('guards "/admin" and everything under it, but its matcher selects only "/admin"'),
  ]);
  app.write("middleware.ts", middleware(UNDER_ADMIN, "/admin/:path*"));
  expect(app.messages(RULE)).toEqual([]);
});

test.each([
  [UNDER_ADMIN, "/billing", ["/admin"]],
  [UNDER_ADMIN, "/admin/:path+", ["/admin"]],
  [UNDER_ADMIN, "/((?!adm).*)", ["/admin"]],
  ['if (["/admin", "/billing"].includes(pathname) && !token) return away;', "/admin", ["/billing"]],
  ['if (!token) return away; if (pathname.startsWith("/admin") && token.role !== "admin") return away;', "/billing", ["/admin"]],
  ['if (pathname.startsWith("/api/") && !token) return new Response(null, { status: 401 });', "/((?!api).*)", ["/api/"]],
  ['if (pathname.startsWith("/admin") && !token?.isAdmin) return away;', "/billing", ["/admin"]],
  [
    'if (!token) return pathname.startsWith("/admin") ? new Response(null, { status: 401 }) : away; if (pathname.endsWith("users")) return away;',
    "/billing",
    [],
  ],
  [UNDER_ADMIN, undefined, []],
  [UNDER_ADMIN, "/((?!api|_next).*)", []],
  [UNDER_ADMIN, [{ source: "/admin/:path*", missing: [{ type: "header", key: "purpose" }] }], []],
  ['if (pathname === "/admin" && !token) return away;', "/admin", []],
  ['if (pathname.startsWith("/login")) return; if (!token) return away;', "/admin/:path*", []],
  ['if (pathname.startsWith("/login") && token) return away;', "/login", []],
  ['if (pathname.startsWith("/admin")) console.log("admin");', "/billing", []],
  [`// rbac-lens-ignore ${RULE}\n${UNDER_ADMIN}`, "/admin", []],
])("%s with the matcher %j", (body, matcher, marked) => expect(appWith(middleware(body, matcher)).marked(RULE)).toEqual(marked));

test("a catch-all route counts beneath a guard, but not beneath a sign-in page", () => {
  const marked = (body, matcher) => appWith(middleware(body, matcher), { "app/[...slug]/page.tsx": PAGE }).marked(RULE);
  expect(marked('if (pathname.startsWith("/login") && token) return away;', "/login")).toEqual([]);
  expect(marked('if (pathname.startsWith("/billing") && !token) return away;', "/billing")).toEqual(["/billing"]);
});

test("a library's patterns are guards too, and the mark is where the path is written", () => {
  const text = code(`import { createMiddleware } from "gatehouse/next"; import { PRIVATE } from "./paths";
    export default createMiddleware({ protected: PRIVATE, isAuthenticated: (req) => req.cookies.has("session") });
    export const config = { matcher: "/billing" };`);
  const app = appWith(text, { "paths.ts": 'export const PRIVATE = ["/billing", "/admin/:path*"];' });
  expect(app.findings(RULE).map(({ place }) => app.label(place))).toEqual(["paths.ts:1"]);
  expect(app.marked(RULE)).toEqual(["/admin/:path*"]);
});

test.each([
  ['export const config = { matcher: "admin" };', 'It must start with "/"'],
  ['export const config = { matcher: ["/admin/*"] };', 'Next.js rejects the matcher "/admin/*"'],
  ['export const config = { matcher: ["/(a(b))"] };', "Capturing groups are not allowed"],
  ["export const config = { matcher: [7] };", "Write a string"],
  ['export const config = { matcher: [{ source: "/a", regex: "a" }] };', 'the key "regex"'],
  ['export const config = { matcher: [{ source: "/a", has: {} }] };', "are lists"],
  ['const PATHS = ["/a"]; export const config = { matcher: PATHS };', "not written out in literals"],
  ['const a = "a"; export const config = { matcher: [`/${a}`] };', "not written out in literals"],
  ['export const config = { matchers: ["/a"] };', 'Did you mean "matcher"?'],
  ['export { config } from "./elsewhere";', "Next.js ignores this config"],
])("%s is reported", (config, message) =>
  expect(appWith(middleware(UNDER_ADMIN) + config).messages(RULE)).toEqual([expect.stringContaining(message)]),
);

test("a matcher that backtracks without end is reported", () => {
  const app = appWith(middleware(UNDER_ADMIN, "/((?:a+)+b)"), { [`app/${"a".repeat(60)}/page.tsx`]: PAGE });
  expect(app.messages(RULE)).toEqual([expect.stringContaining("milliseconds for one regular expression. Simplify it.")]);
});

test.each([
  ["app/middleware.ts", "app/page.tsx", "to the app's root"],
  ["src/middleware.ts", "app/page.tsx", "to the app's root"],
  ["proxy.ts", "src/app/page.tsx", "into src/"],
  ["src/app/middleware.ts", "src/app/page.tsx", "into src/"],
])("%s is not run beside %s", (file, page, advice) => {
  const app = nextApp({ [file]: middleware("if (!token) return away;"), [page]: PAGE });
  expect(app.messages(RULE)).toEqual([`Next.js does not run this file. Move it ${advice}, beside the folder of routes.`]);
  expect(app.at("/")).toBe("yes yes yes");
});

test("without middleware it reads nothing of Next.js", () => {
  const { project } = nextApp({ pages, "next.config.js": "export default {};", "lib/middleware.ts": middleware(UNDER_ADMIN, "/admin") });
  project.uses();
  const parse = vi.spyOn(project.modules, "get");
  expect(projectFindings(project).filter(({ rule }) => rule === RULE)).toEqual([]);
  expect(parse).not.toHaveBeenCalled();
});

test("any value as a matcher gives findings in its file and answers, and a guard is never lost without a finding", () => {
  const noise = fc.string({ unit: fc.constantFrom(..."/:()[]{}?*+\\|.^$!é\n\0", "admin", "/admin", ":path", "(.*)"), maxLength: 8 });
  const source = fc.oneof(
    noise.map((text) => `/${text}`),
    noise,
  );
  const item = fc.oneof(
    source,
    fc.record({ source, has: fc.jsonValue({ maxDepth: 2 }), locale: fc.boolean() }, { requiredKeys: [] }),
    fc.jsonValue({ maxDepth: 2 }),
  );
  const seen = new Set();
  fc.assert(
    fc.property(fc.oneof(source, item, fc.array(item, { maxLength: 3 }), fc.array(source, { maxLength: 3 })), (matcher) => {
      const text = `${middleware(UNDER_ADMIN)} export const config = { matcher: ${JSON.stringify(matcher)} };`;
      const app = appWith(text);
      const findings = app.findings(RULE);
      for (const { place } of findings)
        expect(place.file.endsWith("/middleware.ts") && place.start <= place.end && place.end <= text.length).toBe(true);
      const isOpen = allRoutes(app.project).some(({ path, signedOut }) => path.startsWith("/admin") && signedOut.access === "yes");
      if (isOpen) expect(findings).not.toEqual([]);
      seen.add(isOpen);
    }),
    { numRuns: 300 },
  );
  expect(seen.size).toBe(2);
});
