import { allRoutes, answersFor, elementsIn, namedAnswers } from "../../../engine/api/answers.ts";
import { findingsOfProjects } from "../../../engine/api/rules.ts";
import { CacheFolder, openWorkspace } from "../../../engine/api/workspace.ts";
import { memoryHost, ROOT } from "../../support/fixture.ts";

const plain = (findings) => findings.map(({ set, ...finding }) => ({ ...finding, set: set?.name }));

export const QUESTIONS = {
  check: (project) => plain(findingsOfProjects([project])),
  "check of a file": (project) => plain(findingsOfProjects([project], [...project.sourceFiles()].slice(-1))),
  uses: (project) => project.uses(),
  routes: (project) => allRoutes(project).map((reach) => [reach.path, reach.middleware, reach.entries.map(namedAnswers)]),
  elements: (project) =>
    [...project.sourceFiles()].map((file) =>
      elementsIn(project, file).map((element) => answersFor(element).map(({ role, access }) => [role, access])),
    ),
};

/** A new workspace over files in memory, by their paths from the root. With a folder, its cache is there. */
export function open(files, folder) {
  const texts = new Map(Object.entries(files).flatMap(([name, text]) => (text === undefined ? [] : [[`${ROOT}/${name}`, text]])));
  const workspace = openWorkspace({ host: memoryHost(texts), cacheOf: (configFile) => folder && new CacheFolder(folder, configFile) });
  return { workspace, project: workspace.project(`${ROOT}/rbac-lens.json`) };
}

/** What a process would answer that starts now. */
export function run(files, questions, folder) {
  const { workspace, project } = open(files, folder);
  const answers = project.error?.message ?? Object.fromEntries(questions.map((question) => [question, QUESTIONS[question](project)]));
  workspace.saveCache();
  return answers;
}
