import fc from "fast-check";
import { expect, test } from "vitest";
import { allRoutes, answersFor, elementsIn, namedAnswers } from "../../../engine/api/answers.ts";
import { fileFindings, projectFindings } from "../../../engine/api/rules.ts";
import { openWorkspace } from "../../../engine/api/workspace.ts";
import { fixture, memoryHost, ROOT } from "../../support/fixture.ts";
import { code, MANIFEST, middleware, PAGE } from "../routes/next-app.ts";

const GONE = undefined;
const BROKEN = "export const = ;";
const json = (value) => JSON.stringify(value);
const config = (more) => json({ catalog: "catalog.json", roles: "roles.json", rules: { "no-redundant-check": "warn" }, ...more });
const guard = (body) => code(`import { TOKEN } from "./token"; export async function guard() { ${body} }`);
const panel = (body) => `import { may } from "../lib/may"; export function Panel({ on }) { return ${body}; }`;
const page = (body) => `import { Panel } from "../../ui/Panel"; export default function Page() { return ${body}; }`;
const GUARDED_LAYOUT =
  'import { guard } from "@lib/guard"; export default async function L({ children }) { await guard(); return children; }';

/** What each file may become. The definitions never break, since a project keeps their last good version on purpose. */
const VERSIONS = {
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

const START = Object.fromEntries(Object.entries(VERSIONS).flatMap(([name, [first]]) => (first === GONE ? [] : [[name, first]])));
const inEachFile = (project, ask) => [...project.sourceFiles()].map((file) => [file, ask(file)]);
const plain = (findings) => findings.map(({ rule, message, place }) => ({ rule, message, place }));

const QUESTIONS = {
  uses: (project) => project.uses(),
  fileFindings: (project) => inEachFile(project, (file) => plain(fileFindings(project, file))),
  projectFindings: (project) => plain(projectFindings(project)),
  routes: (project) => allRoutes(project).map((reach) => [reach.path, reach.middleware, namedAnswers(reach)]),
  elements: (project) =>
    inEachFile(project, (file) =>
      elementsIn(project, file).map((element) => answersFor(element).map(({ role, access }) => [role, access])),
    ),
};

const edits = fc.record({
  change: fc.constantFrom(...Object.entries(VERSIONS).flatMap(([name, texts]) => texts.map((text) => ({ name, text })))),
  isUnsaved: fc.boolean(),
  // What is not asked after one edit must be right after several.
  asked: fc.shuffledSubarray(Object.keys(QUESTIONS)),
});

test("after any edits, the answers are those of a fresh project", () => {
  fc.assert(
    fc.property(fc.array(edits, { minLength: 4, maxLength: 12 }), (steps) => {
      const app = fixture({ ...MANIFEST, ...START });
      const texts = new Map(app.texts);
      for (const ask of Object.values(QUESTIONS)) ask(app.project);
      for (const { change, isUnsaved, asked } of steps) {
        const [file, { name, text }] = [`${ROOT}/${change.name}`, change];
        if (text === GONE) texts.delete(file);
        else texts.set(file, text);
        if (isUnsaved && text !== GONE) app.workspace.setText(file, text);
        else {
          app.write(name, text);
          app.workspace.setText(file, undefined);
        }
        const fresh = openWorkspace({ host: memoryHost(texts) }).project(app.project.configFile);
        for (const question of asked) expect(QUESTIONS[question](app.project), question).toEqual(QUESTIONS[question](fresh));
      }
    }),
    { numRuns: 100 },
  );
});

test("a file's findings outlive an edit elsewhere", () => {
  const app = fixture({ ...MANIFEST, ...START });
  const findings = () => fileFindings(app.project, `${ROOT}/lib/guard.ts`);
  findings();
  const before = findings();
  app.write("app/open/page.tsx", `\n${PAGE}`);
  expect(findings()).toBe(before);
});

test("an element's guard outlives an edit to a file that it has not read", () => {
  const app = fixture({ ...MANIFEST, ...START, "ui/Other.tsx": 'export const Other = () => hasAccess("ui:a") && <i />;' });
  app.write("app/admin/layout.tsx", GONE);
  const guard = () => elementsIn(app.project, `${ROOT}/ui/Panel.tsx`)[0].shown;
  const before = guard();
  app.write("ui/Other.tsx", 'export const Other = () => hasAccess("ui:b") || <i />;');
  expect(guard()).toBe(before);
  app.write("app/admin/page.tsx", page("<Panel on />"));
  expect(guard()).not.toBe(before);
});
