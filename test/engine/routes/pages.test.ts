import { describe, expect, test } from "vitest";
import { answersFor } from "../../../engine/analysis/guards/answer.ts";
import { elementAt } from "../../../engine/analysis/guards/elements.ts";
import { ADMIN, code, middleware, nextApp, OPEN, PAGE, SIGNED_IN, UNKNOWN } from "./next-app.ts";

const component = (body) => code(`export default async function View({ children }) { const session = await getServerSession(); ${body} }`);
const ADMINS_ONLY = 'if (session?.user.role !== "admin") notFound();';

test.each([
  ['if (!session) redirect("/login"); return <main />;', SIGNED_IN],
  [`${ADMINS_ONLY} return <main />;`, ADMIN],
  ['if (!hasAccess("ui:admin")) forbidden(); return <main />;', ADMIN],
  ['if (!hasAccess("ui:admin")) throw new Error("No"); return <main />;', ADMIN],
  ['if (!hasAccess("ui:admin")) return <p>Access denied</p>; return <main />;', ADMIN],
  ['if (!hasAccess("ui:admin")) return null; return <main />;', ADMIN],
  ['return <AccessGate resource="ui:admin"><main /></AccessGate>;', ADMIN],
  ['return <main><h1 />{hasAccess("ui:admin") && <button />}</main>;', OPEN],
  ["const post = await db.post.find(); if (!post) notFound(); return <main />;", OPEN],
  ['try { if (!session) redirect("/login"); } catch {} return <main />;', OPEN],
  ['redirect("/elsewhere");', "no no no"],
  [
    'if (!session) redirect("/login"); const post = await db.post.find(); if (post.owner !== session.user.id) notFound(); return <main />;',
    "no depends depends",
  ],
  ['return <main><h1 />{!session && redirect("/login")}</main>;', SIGNED_IN],
  ['const load = async () => session ?? redirect("/login"); return <Table rows={await load()} />;', SIGNED_IN],
  ['const demand = async () => session ?? redirect("/login"); demand(); return <main />;', OPEN],
  ['return <div>{hasAccess("ui:admin") ? <Books /> : <p>Access denied</p>}</div>;', ADMIN],
  [
    'const [Books, Denied] = [() => <main />, () => <p>Access denied</p>]; const C = hasAccess("ui:admin") ? Books : Denied; return <C />;',
    ADMIN,
  ],
  ["return <main><h1 />{session.user.name}</main>;", "depends yes yes"],
  ["return <main><h1 />{session?.user.name}{session && session.user.email}</main>;", OPEN],
  ["return <div>{session ? <Books /> : <SignIn />}</div>;", OPEN],
  ["if (!session) return <SignIn />; return <Books />;", "depends yes yes"],
  ["await ensureStaff(); return <main />;", UNKNOWN],
  ["await requireAdmin(); return <main />;", UNKNOWN],
  ["return <RequireAuth><main /></RequireAuth>;", UNKNOWN],
])("a home page that does %s", (body, answers) => expect(nextApp({ "app/page.tsx": component(body) }).at("/")).toBe(answers));

test("a sign-in form stands in for any other page but the sign-in page", () => {
  const page = component("if (!session) return <SignIn />; return <Books />;");
  expect(nextApp({ "app/books/page.tsx": page }).at("/books")).toBe(SIGNED_IN);
  expect(nextApp({ "app/login/page.tsx": page }).at("/login")).not.toMatch(/^no/);
});

test("a guard in generateMetadata may come too late", () => {
  const metadata = `export async function generateMetadata() { const session = await getServerSession(); ${ADMINS_ONLY} return {}; }`;
  expect(nextApp({ "app/page.tsx": code(metadata + PAGE) }).at("/")).toBe("depends yes depends");
});

describe("parallel slots", () => {
  test("may turn a visitor away from the page beside them", () => {
    expect(nextApp({ pages: ["/"], "app/@side/page.tsx": component(`${ADMINS_ONLY} return <p />;`) }).at("/")).toBe("depends yes depends");
  });
  test("without such a page, are reached through any one", () => {
    const layout = code(`export default async function Layout({ staff, users }) {
      return hasAccess("ui:admin") ? staff : (await getServerSession()) ? users : null; }`);
    expect(nextApp({ pages: ["/@staff", "/@users"], "app/layout.tsx": layout }).at("/")).toBe("depends yes yes");
  });
});

describe("a layout", () => {
  // The page is rendered beside its layout, so it may be sent to those whom that turns away.
  const UNSURE_BUT_FOR_ADMIN = "depends yes depends";
  const beneath = (layout, more = {}) => nextApp({ pages: ["/", "/(in)/a", "/(in)/a/b"], "app/(in)/layout.tsx": layout, ...more }).table();

  test.each([
    [`${ADMINS_ONLY} return children;`, UNSURE_BUT_FOR_ADMIN],
    ["return session ? <div>{children}</div> : <SignIn />;", "depends yes yes"],
    ['return <div><nav /><AccessGate resource="ui:admin">{children}</AccessGate></div>;', UNSURE_BUT_FOR_ADMIN],
    ['return <div>{hasAccess("ui:admin") && <nav />}{children}</div>;', OPEN],
    ['return hasAccess("ui:admin") ? <Wide>{children}</Wide> : <Narrow>{children}</Narrow>;', OPEN],
  ])("that does %s", (body, answers) => expect(beneath(component(body))).toEqual({ "/": OPEN, "/a": answers, "/a/b": answers }));

  test("is followed into the app's own wrapper", () => {
    const guard = code(
      "export function Only({ role, children }) { const { data } = useSession(); return data?.user.role === role ? children : null; }",
    );
    const layout = 'import { Only } from "../../Only"; export default ({ children }) => <Only role="admin">{children}</Only>;';
    expect(beneath(layout, { "Only.tsx": guard })["/a"]).toBe(UNSURE_BUT_FOR_ADMIN);
  });

  test("that asks for the path has an answer for each", () => {
    const layout = code(`export default function Layout({ children }) {
      return usePathname() === "/a" || hasAccess("ui:admin") ? children : null; }`);
    expect(beneath(layout)).toEqual({ "/": OPEN, "/a": OPEN, "/a/b": UNSURE_BUT_FOR_ADMIN });
  });

  test("that only leaves in the browser has sent the page", () => {
    const layout = code(`export default function Layout({ children }) {
      const [router, { status }] = [useRouter(), useSession()];
      useEffect(() => { if (status === "unauthenticated") router.push("/login"); });
      return children; }`);
    expect(beneath(layout)["/a"]).toBe("depends yes yes");
  });

  test("does not guard a handler", () => {
    expect(
      beneath(component(`${ADMINS_ONLY} return children;`), { "app/(in)/feed/route.ts": "export const GET = () => new Response();" })[
        "/feed"
      ],
    ).toBe(OPEN);
  });
});

describe("in the Pages Router", () => {
  test.each([
    ['if (!session) return { redirect: { destination: "/login" } };', SIGNED_IN],
    ['if (session?.user.role !== "admin") return { notFound: true };', ADMIN],
    ["if (!(await db.post.find())) return { notFound: true };", OPEN],
  ])("getServerSideProps does %s", (body, answers) => {
    const loader = `export async function getServerSideProps({ req, res }) { const session = await getServerSession(req, res); ${body} return { props: {} }; }`;
    expect(nextApp({ "pages/a.tsx": code(`${PAGE} ${loader}`) }).at("/a")).toBe(answers);
  });

  test("_app reads what each page sets on itself", () => {
    const app = code(`export default function App({ Component }) {
      const { data } = useSession();
      return Component.isPrivate && !data ? <SignIn /> : <Component />; }`);
    const files = { "pages/_app.tsx": app, "pages/a.tsx": PAGE, "pages/b.tsx": `${PAGE}\nPage.isPrivate = true;` };
    expect(nextApp(files).table()).toEqual({ "/a": OPEN, "/b": SIGNED_IN });
  });

  test.each([
    ["if (!session) return res.status(401).end();", SIGNED_IN],
    ['if (session?.user.role !== "admin") { res.statusCode = 403; return res.end(); }', ADMIN],
    ['if (req.method !== "POST") return res.status(405).end();', OPEN],
    ['if (req.method === "DELETE" && !session) return res.status(401).end();', "depends yes yes"],
    ["await somePackage(req, res);", UNKNOWN],
  ])("a handler does %s", (body, answers) => {
    const handler = `export default async (req, res) => { const session = await getServerSession(req, res); ${body} res.json({ a: 1 }); };`;
    expect(nextApp({ "pages/api/a.ts": code(handler) }).at("/api/a")).toBe(answers);
  });
});

describe("a route handler", () => {
  const table = (text, more = {}) => nextApp({ "app/a/route.ts": code(text), ...more }).table();

  test("has an answer for each method", () => {
    const text = `export const GET = () => Response.json([]);
      export async function DELETE() { return hasAccess("ui:admin") ? new Response() : new Response(null, { status: 403 }); }
      export const OPTIONS = () => new Response();`;
    expect(table(text)).toEqual({ "/a GET": OPEN, "/a DELETE": ADMIN });
    expect(nextApp({ "app/a/route.ts": text }).at("/a")).toBe("depends yes depends");
  });
  test("is followed into the app's wrapper, and not into a package's", () => {
    const wrapper =
      "const needs = (token, handler) => (request) => (hasAccess(token) ? handler(request) : new Response(null, { status: 403 }));";
    expect(table(`${wrapper} export const GET = needs("ui:admin", () => new Response());`)).toEqual({ "/a": ADMIN });
    expect(table('import { wrap } from "somewhere"; export const GET = wrap(() => new Response());')).toEqual({ "/a": UNKNOWN });
  });
  test("is guarded by a check that throws", () => {
    const config = { checks: [{ call: "demand", effect: "throws" }] };
    expect(table('export function GET() { demand("ui:admin"); return new Response(); }', { config })).toEqual({ "/a": ADMIN });
  });
  test("may fail on a missing session", () => {
    const text = "export async function GET() { const found = await getServerSession(); return Response.json(found.user.id); }";
    expect(table(text)).toEqual({ "/a": "depends yes yes" });
  });
  test("is not guarded by its tests of what was sent", () => {
    const text = `export async function POST(request) {
      const { role } = await request.json();
      if (!ROLES.includes(role)) return new Response(null, { status: 400 });
      if (!process.env.URL) throw new Error("Set URL.");
      return new Response(); }`;
    expect(table(text)).toEqual({ "/a": OPEN });
  });
});

describe("an element's answer", () => {
  function who(files, options = {}) {
    const { project, cursor } = nextApp(files);
    return answersFor(elementAt(project, cursor.file, cursor.offset, options))
      .map(({ access }) => access)
      .join(" ");
  }
  const guard = { "middleware.ts": middleware('if (!token || (pathname === "/admin" && !hasAccess("ui:admin"))) return away;') };
  const showing = 'import { Chart } from "../../Chart"; export default () => <Chart />;';
  const chart = { "Chart.tsx": "export const Chart = () => <$0svg />;" };

  test("includes the middleware, unless it is local", () => {
    const files = { ...guard, "app/admin/page.tsx": "export default () => <$0main />;" };
    expect([who(files), who(files, { local: true })]).toEqual(["yes no", "yes yes"]);
  });
  test("takes every route that shows its component", () => {
    expect(who({ ...guard, ...chart, "app/admin/page.tsx": showing })).toBe("yes no");
    expect(who({ ...guard, ...chart, "app/admin/page.tsx": showing, "app/home/page.tsx": showing })).toBe("yes yes");
  });
  test.each([
    [`${ADMINS_ONLY} return children;`, "yes no"],
    ['return <AccessGate resource="ui:admin">{children}</AccessGate>;', "yes no"],
    ['if (!session) redirect("/login"); if (await isDown()) redirect("/down"); return children;', "yes yes"],
    ["await requireAdmin(); return children;", "depends depends"],
  ])("includes a layout that does %s", (body, answers) => {
    expect(who({ ...chart, "app/admin/layout.tsx": component(body), "app/admin/page.tsx": showing })).toBe(answers);
  });
  test("includes a layout's guard for this path", () => {
    const layout = code(
      'export default function Layout({ children }) { return usePathname() !== "/admin" || hasAccess("ui:admin") ? children : null; }',
    );
    const files = { ...chart, "app/layout.tsx": layout };
    expect([who({ ...files, "app/admin/page.tsx": showing }), who({ ...files, "app/home/page.tsx": showing })]).toEqual([
      "yes no",
      "yes yes",
    ]);
  });
  test("in a layout, is guarded only if all its routes are", () => {
    const layout = { ...guard, "app/layout.tsx": "export default ({ children }) => <$0nav>{children}</nav>;" };
    expect([who({ ...layout, pages: ["/admin"] }), who({ ...layout, pages: ["/admin", "/home"] })]).toEqual(["yes no", "yes yes"]);
  });
  test("in what a page shows to those it turns away, is theirs", () => {
    expect(who({ "app/page.tsx": component('if (!hasAccess("ui:admin")) return <$0p>Access denied</p>; return <main />;') })).toBe(
      "no yes",
    );
  });
});
