import fc from "fast-check";
import { expect, test } from "vitest";
import { allRoutes, answersFor, elementsIn, namedAnswers } from "../../../engine/api/answers.ts";
import { fileFindings, projectFindings } from "../../../engine/api/rules.ts";
import { openWorkspace } from "../../../engine/api/workspace.ts";
import { fixture, memoryHost, ROOT } from "../../support/fixture.ts";
import { MANIFEST, PAGE } from "../routes/next-app.ts";
import { GONE, page, START, VERSIONS } from "./versions.ts";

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
    { numRuns: 50 },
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
