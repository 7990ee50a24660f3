import { expect, test } from "vitest";
import { libraryApp } from "../../support/library-app.ts";

const rails = (steps) => ({
  "rails.ts": `import { allowIf, blockIf, createRail, requireAuth, requireRole } from "authrail";
    type AppContext = { user: { id: string; role: "admin" | "editor" | "viewer" } | null };
    export const rail = createRail<AppContext>("area", [${steps}]);`,
});
const app = libraryApp(
  "authrail",
  rails('requireAuth("/login"), requireRole("admin")'),
  'import { protect, RailBoundary, useRail } from "authrail"; import { rail } from "./rails";',
);
const BOUNDARY = '<RailBoundary rail={rail} context={{ user }} denied={<i id="out" />}><i id="in" /></RailBoundary>';

test("init finds the roles' names, and writes no catalog", () =>
  expect(app.config).toEqual({ preset: "authrail", roles: "rails.ts#AppContext.user.role" }));

test.each([
  ["<RailBoundary rail={rail} context={{ user }} fallback={<i />} />", "admin editor viewer"],
  ["<RailBoundary rail={props.rail} context={{ user }}><i /></RailBoundary>", "admin? editor? viewer?"],
  [
    'export default protect(rail, () => ({ user }), go, <i id="wait" />, <i id="out" />)(() => <i id="in" />);',
    { in: "admin", out: "editor viewer", wait: "admin editor viewer" },
  ],
  ['const { decision } = useRail(rail, { user }); if (decision?.type !== "allow") return null; return <i />;', "admin"],
  [
    'const { decision, status } = useRail(rail, { user }); return status === "loading" ? <i id="wait" /> : decision.type === "allow" || <i id="out" />;',
    { wait: "admin editor viewer", out: "editor viewer" },
  ],
  ['const { decision } = await rail.evaluate({ user }); return decision.type === "deny" && <i />;', "editor viewer"],
  [
    "const Only = ({ on, children }) => <RailBoundary rail={on} context={{ user }}>{children}</RailBoundary>; return <Only on={rail}><i /></Only>;",
    "admin",
  ],
  ["export default compose(protect(rail, getContext), withTheme)(() => <i />);", "admin editor? viewer?"],
  ["runElsewhere(rail) && <i />", "admin? editor? viewer?"],
])("%s", (code, seen) => expect(app.who(code)).toEqual(seen));

test.each([
  ["", "admin editor viewer", ""],
  ['requireAuth("/login"), requireRole("admin")', "admin", "editor viewer"],
  ['blockIf((context) => context.user?.role === "viewer")', "admin editor", "viewer"],
  ['allowIf(({ user, post }) => user.role === "admin" || user.id === post.authorId)', "admin editor? viewer?", "editor? viewer?"],
  ['requireRole("editor"), blockIf(({ user }) => user.banned)', "editor?", "admin editor? viewer"],
  [
    'async ({ user }) => { if (user.role === "editor") return { decision: { type: "allow" } }; }, requireRole("admin")',
    "admin editor",
    "viewer",
  ],
  [
    '({ user }) => (user.role === "viewer" ? { decision: { type: "redirect", to: "/" } } : undefined), requireRole("admin")',
    "admin",
    "editor",
  ],
  [
    'async ({ user }) => ({ context: { isStaff: user.role !== "viewer" } }), allowIf((context) => context.isStaff)',
    "admin editor",
    "viewer",
  ],
  ['requireRole("admin"), imported', "admin?", "admin? editor viewer"],
  ['...shared, requireRole("admin")', "admin? editor? viewer?", "admin? editor? viewer?"],
])("the steps [%s]", (steps, allowed, denied) => expect(app.who(BOUNDARY, rails(steps))).toEqual({ in: allowed, out: denied }));

test("role names are checked and completed", () => {
  expect(app.errors("", rails('requireRole("admn")'))).toEqual(["admn"]);
  expect(app.offers("", rails('requireRole("$0")'))).toEqual(["admin", "editor", "viewer"]);
});
