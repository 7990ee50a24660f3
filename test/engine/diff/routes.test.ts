import { expect, test } from "vitest";
import { routeChanges } from "../../../engine/features/diff/routes.ts";
import { code, middleware, nextApp } from "../routes/next-app.ts";

const BASE = { pages: ["/", "/admin"], "middleware.ts": middleware('if (!hasAccess("ui:admin")) return away;', "/admin") };

const changes = (now, past = {}) =>
  routeChanges(nextApp({ ...BASE, ...past }).project, nextApp({ ...BASE, ...past, ...now }).project).map(
    ({ path, status, before, after, visitors }) =>
      `${path} ${status} ${before}>${after} ${visitors.map((visitor) => visitor.role ?? visitor)}`,
  );

test.each([
  ["moving a page into a group", { pages: ["/", "/(staff)/admin"] }, []],
  ["a grant", { roles: { admin: ["ui"], member: ["ui"] } }, ["/admin changed no>yes member"]],
  [
    "moving a page from under its matcher",
    { pages: ["/", "/staff"] },
    ["/admin removed yes>no admin", "/staff added no>yes signed out,admin,member"],
  ],
  ["a new role", { roles: { admin: ["ui"], member: [], owner: ["ui"], guest2: [] } }, ["/admin changed no>yes owner"]],
  ["a removed role", { roles: { admin: ["ui"] } }, []],
  [
    "a guard that cannot be read",
    { "middleware.ts": middleware("return elsewhere(request);", "/admin") },
    ["/admin changed no>depends signed out", "/admin changed yes>depends admin", "/admin changed no>yes member"],
  ],
])("%s", (_, now, expected) => expect(changes(now)).toEqual(expected));

test("without roles, it compares signed in and signed out", () => {
  const past = { roles: undefined, "middleware.ts": middleware("") };
  expect(changes({ "middleware.ts": middleware("if (token) return away;", "/") }, past)).toEqual(["/ changed yes>no signed in"]);
});

test("a page that stays the same changes with what it imports, and with where an import leads", () => {
  const past = {
    pages: [],
    "app/a/page.tsx": 'import { guard } from "@guard"; export default () => { guard(); return <p />; };',
    "open.ts": "export function guard() {}",
    "strict.ts": code('export function guard() { if (!hasAccess("ui:admin")) notFound(); }'),
    "tsconfig.json": { compilerOptions: { paths: { "@guard": ["./open.ts"] } } },
  };
  const closed = ["/a changed yes>no signed out,member"];
  expect(changes({}, past)).toEqual([]);
  expect(changes({ "open.ts": past["strict.ts"] }, past)).toEqual(closed);
  expect(changes({ "tsconfig.json": { compilerOptions: { paths: { "@guard": ["./strict.ts"] } } } }, past)).toEqual(closed);
});
