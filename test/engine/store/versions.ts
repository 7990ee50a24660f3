import { code, middleware, PAGE } from "../routes/next-app.ts";

export const GONE = undefined;
const BROKEN = "export const = ;";
const json = (value) => JSON.stringify(value);
const config = (more) => json({ catalog: "catalog.json", roles: "roles.json", rules: { "no-redundant-check": "warn" }, ...more });
const guard = (body) => code(`import { TOKEN } from "./token"; export async function guard() { ${body} }`);
const panel = (body) => `import { may } from "../lib/may"; export function Panel({ on }) { return ${body}; }`;
export const page = (body) => `import { Panel } from "../../ui/Panel"; export default function Page() { return ${body}; }`;
const GUARDED_LAYOUT =
  'import { guard } from "@lib/guard"; export default async function L({ children }) { await guard(); return children; }';

/** What each file may become. The definitions never break, since a project keeps their last good version on purpose. */
export const VERSIONS = {
  "rbac-lens.json": [config({}), config({ exclude: ["ui"] }), config({ checks: [{ call: "allowed" }] })],
  "catalog.json": [json({ "ui:a": "A.", "ui:b": "B." }), json({ "ui:a": "A.", "ui:c": "C." })],
  "roles.json": [json({ admin: ["ui"], member: ["ui:a"] }), json({ admin: ["ui:b"], member: [] }), json({ owner: ["ui"] })],
  "tsconfig.json": [
    json({ compilerOptions: { paths: { "@lib/*": ["./lib/*"] } } }),
    json({ compilerOptions: { paths: { "@lib/*": ["./other/*"] } } }),
    GONE,
  ],
  "next.config.js": [
    GONE,
    'export default { basePath: "/shop" };',
    'import { to } from "./lib/token"; export default { redirects: () => [{ source: to, destination: "/" }] };',
  ],
  "lib/token.ts": ['export const TOKEN = "ui:b", to = "/admin";', 'export const TOKEN = "ui:a", to = "/open";', GONE],
  "lib/token/index.ts": [GONE, 'export const TOKEN = "ui:c";'],
  "lib/may.ts": [
    "export const may = (token) => hasAccess(token);",
    "export const may = (token) => !allowed(token);",
    "export const may = () => true;",
    GONE,
  ],
  "lib/guard.ts": [
    guard('if (!hasAccess(TOKEN)) redirect("/");'),
    guard("if (!(await getServerSession())) notFound();"),
    guard("if (!allowed(TOKEN)) forbidden();"),
    BROKEN,
    GONE,
  ],
  "other/guard.ts": ["export async function guard() {}", GONE],
  "middleware.ts": [
    GONE,
    middleware("if (!token) return away;", "/admin/:path*"),
    middleware('if (pathname.startsWith("/admin") && token?.role !== "admin") return away;', "/open"),
    `import { to } from "./lib/token"; ${middleware("if (pathname === to && !token) return away;")}`,
  ],
  "app/admin/layout.tsx": [GUARDED_LAYOUT, `// A new line.\n${GUARDED_LAYOUT}`, GONE],
  "app/admin/page.tsx": [page('<Panel on={hasAccess("ui:b")} />'), page('hasAccess("ui:a") && <Panel on />'), PAGE, GONE],
  "app/open/page.tsx": [PAGE, page("<Panel />"), GONE],
  "app/[id]/route.ts": [GONE, 'import { guard } from "@lib/guard"; export async function GET() { await guard(); return new Response(); }'],
  "ui/Panel.tsx": [panel("on && <b />"), panel('may("ui:b") && <b />'), panel('may("ui:a") && !may("ui:a") && <b />'), GONE],
};

export const START = Object.fromEntries(Object.entries(VERSIONS).flatMap(([name, [first]]) => (first === GONE ? [] : [[name, first]])));
