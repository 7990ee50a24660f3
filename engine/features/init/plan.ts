import type { Use } from "../../checks/facts.ts";
import { CONFIG_NAME } from "../../policy/config/load.ts";
import type { WrittenConfig } from "../../policy/config/schema.ts";
import { pathOf } from "../../policy/definitions/grants.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { malformation } from "../../policy/definitions/tokens.ts";
import { join } from "../../files/paths.ts";
import { groupBy } from "../../base/memo.ts";
import type { Project } from "../../project/project.ts";
import { coverageOf } from "../search/likely-checks.ts";
import { Reading } from "../../syntax/modules.ts";
import type { Workspace } from "../../project/workspace.ts";
import { configText } from "./config-text.ts";
import { configOf, type Draft, draftOf } from "./draft.ts";
import { libraryDraftOf } from "./libraries.ts";
import { addOwnChecks } from "./own-checks.ts";
import { RoleSearch } from "./roles.ts";
import { studyOf } from "./study.ts";
import { surveyOf } from "./survey.ts";
import { Trial } from "./trial.ts";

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
  /** How many checks are read, and where the code seems to have others. */
  coverage: { understood: number; missed: { name: string; places: string[] }[] };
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
  const files = new Set(uses.map(({ place }) => place.file)).size;
  const byCheck = groupBy(uses, ({ check }) => check);
  const checks = [...byCheck].sort((a, b) => b[1].length - a[1].length).map(([name]) => (name === "*" ? "components" : name));
  const library = set.config.library && set.config.preset;
  const [tokens, isTokenless] = [set.judges ? set.catalog.tokens.size : 0, set.config.library?.isTokenless];
  return {
    set: set.name,
    library,
    isTokenless,
    hasTokens: !set.roles.size || all.length > ofRoles.length,
    tokens,
    roles: [...set.roles.keys()],
    checks,
    uses: uses.length,
    files,
  };
}

/** The tokens that a set's checks ask for and its roles grant. */
function tokensSeen(set: TokenSet, uses: Use[]): string[] {
  const asked = uses.flatMap(({ token, parts, missing }) => (token === null || parts || missing ? [] : [token]));
  const granted = [...set.roles.values()].flatMap(({ own }) => own.map(({ text }) => pathOf(text)));
  const isParent = (grant: string): boolean =>
    set.grammar.parents && asked.some((token) => token.startsWith(grant + set.grammar.separator));
  const tokens = [...asked, ...granted.filter((grant) => !grant.includes("*") && !isParent(grant))];
  return [...new Set(tokens)].filter((token) => !malformation(token, set.grammar)).sort();
}

/** Gives the first set a catalog of the tokens that the code names. */
function draftCatalog(set: TokenSet, uses: Use[], draft: Draft, add: (name: string, content: object) => string): void {
  const [name, written] = [...draft.sets][0]!;
  const tokens = tokensSeen(set, uses);
  if (!tokens.length) return;
  const catalog = add("catalog", { tokens: Object.fromEntries(tokens.map((token) => [token, ""])) });
  const isUi = !written.preset && tokens.every((token) => token.startsWith("ui:"));
  draft.sets.set(name, { ...written, catalog, grammar: isUi ? { ...written.grammar, namespaces: ["ui"] } : written.grammar });
  draft.doubts.unshift(
    `No catalog was found, so ${catalog} lists what the code names. Read it through: a slip in the code is a slip there too.`,
  );
}

/** Works out what `init` would write into a folder. It writes nothing. */
export function planInit(workspace: Workspace, root: string, configFile = join(root, CONFIG_NAME)): Plan {
  const { files } = workspace;
  const survey = surveyOf(workspace.modules, root);
  const { modules } = workspace.project(configFile);
  const added: Plan["files"] = [];
  const add = (name: string, content: object): string => {
    const isFree = (path: string): boolean => !files.kind(join(root, path)) && files.kind(join(root, path.split("/")[0]!)) !== "file";
    let path = `permissions/${name}.json`;
    for (let count = 1; !isFree(path); count++) path = `rbac-lens.${name}${count > 1 ? count : ""}.json`;
    added.push({ file: join(root, path), text: configText(content) });
    workspace.setText(join(root, path), added.at(-1)!.text);
    return path;
  };
  const study = studyOf(survey, new Reading(modules));
  const ofLibraries = libraryDraftOf(workspace, configFile, survey, add);
  const guessed = ofLibraries ?? draftOf(study);
  const draft = guessed.sets.size ? guessed : (libraryDraftOf(workspace, configFile, survey, add, true) ?? guessed);
  const trial = new Trial(workspace, configFile, survey, draft);
  const project = workspace.project(configFile);
  if (draft.sets.size) study.outside.complete(draft, trial.load());
  const sets = draft.sets.size ? trial.load().sets : [];
  for (const [index, written] of ofLibraries ? [...draft.sets.values()].entries() : [])
    addOwnChecks(written, sets[index]!, project, study, draft);
  new RoleSearch(study, draft, sets).run(sets, add);

  const isFound = draft.sets.size > 0;
  const isStarter = !isFound && survey.code.every((file) => /\.config\.\w+$|\/\.[^/]+$/.test(file));
  if (isStarter)
    draft.sets.set("default", {
      catalog: add("catalog", STARTER_CATALOG),
      roles: add("roles", STARTER_ROLES),
      grammar: { namespaces: ["ui"] },
    });
  else if (!isFound) draft.sets.set("default", {});
  const [first] = trial.run().sets;
  if (isFound && !first!.judges && trial.usesIn(first!).length) draftCatalog(first!, trial.usesIn(first!), draft, add);
  trial.soften();
  if (!project.sets.some((set) => set.knowsGrants)) draft.doubts.push(...study.outside.doubtsOfWorkbooks());

  const findings = isFound ? project.sets.map((set) => foundIn(set, project)) : [];
  const { understood, missed } = coverageOf(project);
  const coverage = {
    understood,
    missed: missed.map(({ name, places }) => ({ name, places: places.map((place) => files.label(place, root)) })),
  };
  for (const file of [configFile, ...added.map((entry) => entry.file)]) workspace.setText(file, undefined);
  const config: WrittenConfig = JSON.parse(JSON.stringify(configOf(draft)));
  const written = [...added, { file: configFile, text: configText(config) }];
  return { config, files: written, findings, isStarter, coverage, doubts: [...new Set(draft.doubts)] };
}
