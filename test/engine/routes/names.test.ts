import { describe, expect, test } from "vitest";
import { ADMIN, code, middleware, nextApp, OPEN, PAGE, SIGNED_IN, UNKNOWN } from "./next-app.ts";

const COMMENT = `/* ${"Loading: access denied, so sign in as an admin user. ".repeat(10)} */`;
const NAMES = ["Thing", "RequireAuth", "AccessDenied", "Spinner", "getUser", "session", "error", "x"];

/** The answers for each name in place of `$name`, and of `$Name` with a capital, with and without a long comment at `$note`. */
function answersOf(files, url = "/a") {
  const answers = NAMES.flatMap((name) =>
    ["", COMMENT].map((note) => {
      const fill = (text) =>
        text
          .replaceAll("$name", `${name[0].toLowerCase()}${name.slice(1)}`)
          .replaceAll("$Name", `${name[0].toUpperCase()}${name.slice(1)}`)
          .replaceAll("$note", note);
      return nextApp(Object.fromEntries(Object.entries(files).map(([file, text]) => [file, code(fill(text))]))).at(url);
    }),
  );
  return [...new Set(answers)];
}

const page = (text) => ({ "app/a/page.tsx": text });
const handler = (text) => ({ "app/a/route.ts": text });
const chain = (length, last) =>
  `const f0 = () => { $note ${last} };${Array.from({ length }, (_, at) => `const f${at + 1} = () => { $note f${at}(); };`).join("")}`;

describe("no local name, comment or length changes the answer", () => {
  test.each([
    [
      "a function that redirects, called in a component",
      page(
        'function $name() { $note if (!hasAccess("ui:admin")) redirect("/"); } export default function P() { $name(); return <main />; }',
      ),
      ADMIN,
    ],
    [
      "a guard many calls deep",
      page(`${chain(10, 'if (!hasAccess("ui:admin")) notFound();')} export default function P() { f10(); return <main />; }`),
      ADMIN,
    ],
    [
      "a view that says no",
      page(
        'const $Name = () => <div>{$note}<h1>Access denied</h1></div>; export default () => (hasAccess("ui:admin") ? <main /> : <$Name />);',
      ),
      ADMIN,
    ],
    [
      "another view that does not",
      page('const $Name = () => <div>{$note}<h1>Plans</h1></div>; export default () => (hasAccess("ui:admin") ? <main /> : <$Name />);'),
      "depends yes depends",
    ],
    [
      "a client component beside the content",
      page(`"use client"; function $Name() { $note if (!useSession().data) redirect("/login"); return null; }
        export default () => <main><h1 /><aside><$Name /></aside></main>;`),
      SIGNED_IN,
    ],
    [
      "one that leaves in the browser",
      page(`function $Name() { const $name_ = useRouter(); useEffect(() => { if (!hasAccess("ui:admin")) $name_.push("/"); }); return null; }
        export default () => <main><h1 /><$Name /></main>;`),
      "depends yes depends",
    ],
    [
      "a wrapper that takes its content under any name",
      {
        "app/a/page.tsx": PAGE,
        "app/layout.tsx": `const Frame = ({ body: $name }) => <div><hr />{hasAccess("ui:admin") && $name}</div>;
          export default ({ children }) => <Frame body={children} />;`,
      },
      "depends yes depends",
    ],
    [
      "a record that is missing",
      page("export default async () => { const $name = await db.post.findFirst(); if ($note !$name) notFound(); return <main />; };"),
      OPEN,
    ],
    [
      "a membership that is missing",
      page("export default async () => { const $name = await db.membership.findFirst(); if (!$name) notFound(); return <main />; };"),
      UNKNOWN,
    ],
    [
      "a package's guard under another name",
      page('import { requireAdmin as $name } from "guards"; export default async () => { await $name(); return <main />; };'),
      UNKNOWN,
    ],
    [
      "a function that gives the session only to some",
      handler(`async function $name() { const found = await getServerSession(); return found?.user.isStaff ? found : null; }
        export const GET = async () => new Response(null, { status: (await $name()) ? 200 : 401 });`),
      "no depends depends",
    ],
    [
      "a function that looks the visitor up",
      handler(`async function $name() { const found = await getServerSession(); return found && db.user.findUnique({ where: { id: found.user.id } }); }
        export const GET = async () => new Response(null, { status: (await $name()) ? 200 : 401 });`),
      SIGNED_IN,
    ],
    [
      "an error class of the app's own",
      handler(
        "class $Name extends Error {} export async function GET() { if (await db.flag.findFirst()) throw new $Name(); return new Response(); }",
      ),
      UNKNOWN,
    ],
    [
      "a refusal on data that is caught and answered",
      handler(`export function GET() {
        try { const $name = inRange(address()); if (!$name) throw new Error("Forbidden"); return new Response(); }
        catch (caught) { return new Response(null, { status: caught.status }); } }`),
      UNKNOWN,
    ],
    [
      "a caught error's status",
      handler(`export function GET() {
        try { if (!hasAccess("ui:admin")) throw new Error(); return new Response(); }
        catch ($name) { return new Response(null, { status: $name.status }); } }`),
      ADMIN,
    ],
    [
      "an error in a body",
      handler('export const GET = () => (hasAccess("ui:admin") ? Response.json([]) : Response.json({ $note error: "No" }));'),
      ADMIN,
    ],
    [
      "a session that is not there",
      handler("export async function GET() { const $name = await getServerSession(); return Response.json($name.user); }"),
      "depends yes yes",
    ],
  ])("%s", (_, files, answers) => expect(answersOf(files)).toEqual([answers]));

  test("a function that answers for the handler", () => {
    const text = `const deny = ($name) => { $note $name.status(403).end(); };
      export default (a, b) => (hasAccess("ui:admin") ? b.json([]) : deny(b));`;
    expect(answersOf({ "pages/api/a.ts": text }, "/api/a")).toEqual([ADMIN]);
  });
});

test.each([
  ["await demand();", SIGNED_IN],
  ["demand();", OPEN],
  ["const later = demand(); await later;", SIGNED_IN],
  ["await Promise.all([db.post.findMany(), demand()]);", SIGNED_IN],
  ["await Promise.allSettled([demand()]);", OPEN],
  ["await demand().catch(() => null);", OPEN],
  ['await getServerSession().then((found) => found ?? redirect("/login"));', SIGNED_IN],
  ["const pass = () => demand(); await pass();", SIGNED_IN],
  ["await traced(demand());", "depends yes yes"],
])("a rejection stops only those who wait for it: %s", (body, answers) => {
  const text = `const demand = async () => (await getServerSession()) ?? redirect("/login");
    export default async function Page() { ${body} return <main />; }`;
  expect(nextApp({ "app/page.tsx": code(text) }).at("/")).toBe(answers);
});

describe("a limit gives depends", () => {
  const long = (last) => `function work(input) { ${"if (step(input)) log(input);\n".repeat(6_000)} ${last} }`;
  const calling = (text) => nextApp(handler(`${text} export function GET() { work(1); return new Response(); }`)).at("/a");

  test("for long code that may refuse, and for no other", () => {
    expect([calling(long('if (odd()) throw new Error("Forbidden");')), calling(long('if (odd()) throw new Error("Odd");'))]).toEqual([
      UNKNOWN,
      OPEN,
    ]);
  });
  test("for calls that are nested too deeply", () => {
    const text = `${chain(40, 'if (!hasAccess("ui:admin")) notFound();')} export default function P() { f40(); return <main />; }`;
    expect(answersOf(page(text))).toEqual([UNKNOWN]);
  });
  test("for a route with parameters behind a middleware that tests too many paths", () => {
    const paths = JSON.stringify(Array.from({ length: 400 }, (_, at) => `/p${at}`));
    const guard = middleware(`if (${paths}.some((path) => pathname === path) && !token) return away;`);
    expect(nextApp({ pages: ["/[id]", "/p399"], "middleware.ts": guard }).table()).toEqual({ "/[id]": UNKNOWN, "/p399": SIGNED_IN });
  });
});
