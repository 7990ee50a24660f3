import { groupBy } from "../../base/memo.ts";
import { reportProgress } from "../../base/progress.ts";
import { join } from "../../files/paths.ts";
import { CONFIG_NAME } from "../../policy/config/load.ts";
import type { WrittenConfig } from "../../policy/config/schema.ts";
import { configText } from "../../policy/config/text.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { Project } from "../../project/project.ts";
import type { Workspace } from "../../project/workspace.ts";
import { Reading } from "../../syntax/modules.ts";
import { type Coverage, coverageOf } from "./coverage.ts";
import { Draft } from "./draft.ts";
import { librarySetsOf } from "./libraries.ts";
import { workbookDoubts } from "./outside-sources.ts";
import { addOwnChecks, addOwnSets } from "./own-sets.ts";
import { receiversOf } from "./receivers.ts";
import { addRoles } from "./roles.ts";
import { Study } from "./study.ts";
import { surveyOf } from "../../project/survey.ts";
import { tryDraft } from "./trial.ts";

/** What one set was found to be. */
export interface FoundSet {
  set: string;
  /** The library that it follows. */
  library?: string;
  isTokenless?: boolean;
  /** False when it has roles, and no check asks for a token. */
  hasTokens: boolean;
  /** Zero for a set without a catalog. */
  tokens: number;
  roles: string[];
  /** The most used first. */
  checks: string[];
  uses: number;
  files: number;
}

export interface Plan {
  config: WrittenConfig;
  /** The files to write, none of which exists, but for the config when it does. The config comes last. */
  files: { file: string; text: string }[];
  /** Empty when nothing was found. */
  findings: FoundSet[];
  /** There is no code yet, and the files are a starting point. */
  isStarter: boolean;
  coverage: Coverage;
  doubts: string[];
}

const STARTER_CATALOG = { tokens: { "ui:dashboard": "Opens the dashboard.", "ui:settings": "Opens the settings." } };
const STARTER_ROLES = { roles: { viewer: ["ui:dashboard"], admin: ["ui"] } };

function foundIn(set: TokenSet, project: Project): FoundSet {
  const ofRoles = project.roleUses().filter((use) => (use.set === undefined ? set.roles.has(use.role) : use.set === set.name));
  const all = [
    ...project.uses().filter((use) => use.set === set.name),
    ...ofRoles.map((use) => ({ ...use, check: use.check ?? "role comparisons" })),
  ];
  const uses = [...new Map(all.map((use) => [`${use.place.file} ${use.siteStart}`, use])).values()];
  const byCheck = [...groupBy(uses, ({ check }) => check)].sort((a, b) => b[1].length - a[1].length);
  return {
    set: set.name,
    library: set.config.library && set.config.preset,
    isTokenless: set.config.library?.isTokenless,
    hasTokens: !set.roles.size || all.length > ofRoles.length,
    tokens: set.judges ? set.catalog.tokens.size : 0,
    roles: [...set.roles.keys()],
    checks: byCheck.map(([name]) => (name === "*" ? "components" : name)),
    uses: uses.length,
    files: new Set(uses.map(({ place }) => place.file)).size,
  };
}

/** The libraries that the app asks for permissions come first, then its own checks, then the libraries that it has no such use for yet. */
function addSets(study: Study, draft: Draft): void {
  const libraries = librarySetsOf(study, draft);
  const take = (uses: string[]): void => {
    for (const { name, written, doubts } of libraries.filter(({ use }) => uses.includes(use))) {
      draft.sets.set(name, written);
      draft.doubts.push(...doubts);
    }
  };
  take(["tokens"]);
  const found = receiversOf(
    study,
    draft.load().map(([, set]) => set),
  );
  if (draft.sets.size) addOwnChecks(found, study, draft);
  else {
    addOwnSets(found, study, draft);
    if (![...draft.sets.values()].some(({ roles }) => roles)) take(draft.sets.size ? ["roles"] : ["roles", "none"]);
  }
  addRoles(found, study, draft);
}

function planOf(study: Study, draft: Draft): Plan {
  const { project } = draft;
  reportProgress("Looking for permissions");
  addSets(study, draft);
  reportProgress("Trying the config");
  const isFound = draft.sets.size > 0;
  const isStarter = !isFound && study.survey.code.every((file) => /\.config\.\w+$|\/\.[^/]+$/.test(file));
  if (isStarter) {
    const [catalog, roles] = [draft.add("catalog", STARTER_CATALOG), draft.add("roles", STARTER_ROLES)];
    draft.sets.set("default", { catalog, roles, grammar: { namespaces: ["ui"] } });
  } else if (!isFound) draft.sets.set("default", {});
  tryDraft(study, draft, isFound);
  if (!project.sets.some((set) => set.knowsGrants)) draft.doubts.push(...workbookDoubts(study));
  const config: WrittenConfig = JSON.parse(JSON.stringify(draft.config()));
  return {
    config,
    files: [...draft.added, { file: project.configFile, text: configText(config) }],
    findings: isFound ? project.sets.map((set) => foundIn(set, project)) : [],
    isStarter,
    coverage: coverageOf(project, study),
    doubts: [...new Set(draft.doubts)],
  };
}

/** Works out what `init` would write into a folder. It writes nothing. */
export function planInit(workspace: Workspace, root: string, configFile = join(root, CONFIG_NAME)): Plan {
  const survey = surveyOf(workspace.modules, root);
  const draft = new Draft(workspace, configFile, survey.exclude);
  const { modules, mentions } = draft.project;
  modules.isRereading = true;
  try {
    draft.load();
    return planOf(new Study(survey, new Reading(modules), mentions), draft);
  } finally {
    modules.isRereading = false;
    draft.withdraw();
    reportProgress();
  }
}
