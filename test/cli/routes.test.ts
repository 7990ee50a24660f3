import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { MANIFEST, middleware, PAGE } from "../engine/routes/next-app.ts";
import { EXAMPLE } from "../support/example-app.ts";
import { folderWith, onDisk, REPOSITORY } from "../support/on-disk.ts";

const GUARD = 'if (!token || (pathname.startsWith("/admin") && !hasAccess("ui:admin"))) return away;';
const FILES = { ...MANIFEST, "app/page.tsx": PAGE, "app/admin/[id]/page.tsx": PAGE, "middleware.ts": middleware(GUARD, "/admin/:path*") };
const shop = () => onDisk({ catalog: ["ui:admin"], roles: { admin: ["ui"], member: [] }, ...FILES });
const roles = (admin, member) => [
  { set: "default", role: "admin", access: admin, permitted: admin, because: expect.any(String) },
  { set: "default", role: "member", access: member, permitted: member, because: expect.any(String) },
];

test("it lists routes against visitors", () => {
  const app = shop();
  expect(
    app
      .run("routes")
      .stdout.split("\n")
      .slice(0, 3)
      .map((line) => line.split(/ {2,}/)),
  ).toEqual([
    ["route", "middleware", "signed out", "roles"],
    ["/", "skipped", "✓ yes", "✓ every role"],
    ["/admin/[id]", "runs", "✗ no", "✓ admin", "✗ member"],
  ]);
  expect(app.json("routes").routes).toEqual([
    {
      path: "/",
      kind: "page",
      line: 1,
      file: "app/page.tsx",
      middleware: false,
      signedOut: "yes",
      signedIn: "yes",
      roles: roles("yes", "yes"),
    },
    {
      path: "/admin/[id]",
      file: "app/admin/[id]/page.tsx",
      kind: "page",
      line: 1,
      middleware: true,
      signedOut: "no",
      signedIn: "depends",
      roles: roles("yes", "no"),
    },
  ]);
});

test("many routes are listed by their answer, those that roles decide first", () => {
  const pages = Object.fromEntries(Array.from({ length: 50 }, (_, index) => [`app/p${index}/page.tsx`, PAGE]));
  const app = onDisk({ catalog: ["ui:admin"], roles: { admin: ["ui"], member: [] }, ...FILES, ...pages });
  expect(app.run("routes").stdout.split("\n").slice(0, 7)).toEqual([
    "✓ admin  ✗ member",
    "  signed out ✗ no, middleware runs  1 route",
    "    /admin/[id]",
    "",
    "✓ every role",
    "  signed out ✓ yes, middleware skipped  51 routes",
    "    /",
  ]);
});

test("it explains a URL, a route, a file or a folder", () => {
  const app = shop();
  expect(app.run("routes", "/admin/7").stdout).toMatch(/✗ member +lacks ui:admin, so it redirects to \/login +middleware\.ts:5:\d+/);
  const { routes } = app.json(
    "routes",
    "https://shop.example/admin/7/?tab=1",
    "/admin/[id]",
    "app/admin/[id]/page.tsx",
    "app/admin",
    "/admin",
  );
  const page = "app/admin/[id]/page.tsx";
  expect(routes.map(({ path, file }) => [path, file])).toEqual([
    ["/admin/7", page],
    ...Array(3).fill(["/admin/[id]", page]),
    ["/admin", null],
  ]);
  expect(app.run("routes", "admin")).toMatchObject({ status: 2, stderr: expect.stringContaining('No route is at "admin".') });
});

test("a Next.js app needs no config, and another project has no routes", () => {
  expect(folderWith(FILES).run("routes").stdout).toMatch(/signed out +signed in\n.*\n\/admin\/\[id\] +runs +✗ no /);
  expect(onDisk({}).run("routes")).toMatchObject({ status: 0, stdout: "No routes were found.\n" });
  expect(folderWith({ "a.js": "" }).run("routes").status).toBe(2);
});

test("it warns of a matcher that Next.js rejects", () => {
  const { stderr } = folderWith({ ...FILES, "middleware.ts": middleware(GUARD, "admin") }).run("routes");
  expect(stderr).toMatch(/^middleware\.ts:8:\d+: warning: Next\.js rejects the matcher "admin"/);
});

test("diff lists the routes that a change opens and closes", () => {
  const app = shop();
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false", ...args], {
      cwd: app.root,
    });
  git("init", "--quiet");
  git("add", "-A");
  git("commit", "-m", "A step");
  app.write("middleware.ts", middleware(GUARD, ["/", "/admin"]));
  app.write("app/feed/route.ts", "export const GET = () => new Response();");
  expect(app.run("diff", "HEAD").stdout).toContain(
    "Pages\n  - closed  / for signed out\n  + opened  /admin/[id] for signed out, member\n\nEndpoints\n  + opened  GET /feed for everyone  new route\n",
  );
  expect(app.run("diff", "HEAD", "--format", "markdown").stdout).toContain("#### Pages\n\n- ➖ closed `/` for signed out\n");
  const opened = { path: "/admin/[id]", method: null, file: "app/admin/[id]/page.tsx", before: "no", after: "yes" };
  expect(app.json("diff", "HEAD").routes.filter(({ path }) => path === opened.path)).toEqual([
    { ...opened, visitor: "signed out", set: null, role: null },
    { ...opened, visitor: "role", set: "default", role: "member" },
  ]);
  expect(app.json("diff", "HEAD", "--no-routes").routes).toEqual([]);
});

test("the dashboard holds the routes, unless they are left out", () => {
  const app = shop();
  const page = (...flags) => app.read(app.json("dashboard", ...flags).file);
  expect(page()).toContain("lacks ui:admin, so it redirects to /login");
  expect(page("--no-routes")).not.toContain("/admin/[id]");
});

test("the manual shows what `who` prints for the example app", () => {
  const [, command, output] = /^\$ rbac-lens (who .*)\n([^`]*(?:`[^`]+)*)```/m.exec(fs.readFileSync(`${REPOSITORY}/docs/cli.md`, "utf8"));
  expect(folderWith({}, EXAMPLE).run(...command.split(" ")).stdout).toBe(output);
});

test("the manual shows what the example app prints", () => {
  const shown = [...fs.readFileSync(`${REPOSITORY}/docs/routes.md`, "utf8").matchAll(/^\$ rbac-lens (.*)\n([^`]*)```/gm)];
  expect(shown).toHaveLength(2);
  for (const [, command, output] of shown)
    expect(
      folderWith({}, EXAMPLE)
        .run(...command.split(" "))
        .stdout.split("\n"),
    ).toEqual(expect.arrayContaining(output.split("\n")));
});
