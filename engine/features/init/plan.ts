import type { Use } from "../../checks/facts.ts";
import { CONFIG_NAME } from "../../policy/config/load.ts";
import type { WrittenConfig } from "../../policy/config/schema.ts";
import { pathOf } from "../../policy/definitions/grants.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { malformation } from "../../policy/definitions/tokens.ts";
import { join } from "../../files/paths.ts";
import { groupBy } from "../../base/memo.ts";
import { Reading } from "../../syntax/modules.ts";
import type { Workspace } from "../../project/workspace.ts";
import { configText } from "./config-text.ts";
import { configOf, draftOf } from "./draft.ts";
import { libraryDraftOf } from "./libraries.ts";
import { surveyOf } from "./survey.ts";
import { nameOf, Trial } from "./trial.ts";

/** What one set was found to be. */
export interface FoundSet {
  set: string;
  /** The library that it follows. */
  library?: string;
  isTokenless?: boolean;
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
  /** Empty when nothing was found, and the files are a starting point. */
  findings: FoundSet[];
  doubts: string[];
}

const STARTER_CATALOG = { tokens: { "ui:dashboard": "Opens the dashboard.", "ui:settings": "Opens the settings." } };
const STARTER_ROLES = { roles: { viewer: ["ui:dashboard"], admin: ["ui"] } };

function foundIn(set: TokenSet, uses: Use[]): FoundSet {
  const files = new Set(uses.map(({ place }) => place.file)).size;
  const byCheck = groupBy(uses, ({ check }) => check);
  const checks = [...byCheck].sort((a, b) => b[1].length - a[1].length).map(([name]) => (name === "*" ? "components" : name));
  const library = set.config.library && set.config.preset;
  const [tokens, isTokenless] = [set.judges ? set.catalog.tokens.size : 0, set.config.library?.isTokenless];
  return { set: set.name, library, isTokenless, tokens, roles: [...set.roles.keys()], checks, uses: uses.length, files };
}

/** The tokens that a set's checks ask for and its roles grant. */
function tokensSeen(set: TokenSet, uses: Use[]): string[] {
  const asked = uses.flatMap(({ token, parts }) => (token === null || parts ? [] : [token]));
  const granted = [...set.roles.values()].flatMap(({ own }) => own.map(({ text }) => pathOf(text)));
  const isParent = (grant: string): boolean =>
    set.grammar.parents && asked.some((token) => token.startsWith(grant + set.grammar.separator));
  const tokens = [...asked, ...granted.filter((grant) => !grant.includes("*") && !isParent(grant))];
  return [...new Set(tokens)].filter((token) => !malformation(token, set.grammar)).sort();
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
  const guessed = libraryDraftOf(workspace, configFile, survey, add) ?? draftOf(survey, new Reading(modules));
  const draft = guessed.sets.size ? guessed : (libraryDraftOf(workspace, configFile, survey, add, true) ?? guessed);

  let findings: FoundSet[] = [];
  if (draft.sets.size) {
    const trial = new Trial(workspace, configFile, survey, draft);
    const project = trial.run();
    findings = project.sets.map((set) => foundIn(set, trial.usesIn(set)));
    const roleChecks = [...draft.sets.values()][0]!.checks?.filter((check) => check.role) ?? [];
    if (roleChecks.length && !findings[0]!.uses) {
      const files = project.index.all().flatMap(([file, { roleUses }]) => roleUses.map(() => file));
      Object.assign(findings[0]!, { checks: roleChecks.map(nameOf), uses: files.length, files: new Set(files).size });
    } else if (!project.sets[0]!.judges && findings[0]!.uses) {
      const [name, set] = [...draft.sets][0]!;
      const tokens = tokensSeen(project.sets[0]!, trial.usesIn(project.sets[0]!));
      const catalog = add("catalog", { tokens: Object.fromEntries(tokens.map((token) => [token, ""])) });
      const isUi = !set.preset && tokens.every((token) => token.startsWith("ui:"));
      draft.sets.set(name, { ...set, catalog, grammar: isUi ? { ...set.grammar, namespaces: ["ui"] } : set.grammar });
      findings[0]!.tokens = tokens.length;
      draft.doubts.unshift(
        `No catalog was found, so ${catalog} lists what the code names. Read it through: a slip in the code is a slip there too.`,
      );
    }
    trial.soften();
  } else {
    draft.sets.set("default", {
      catalog: add("catalog", STARTER_CATALOG),
      roles: add("roles", STARTER_ROLES),
      grammar: { namespaces: ["ui"] },
    });
  }
  for (const file of [configFile, ...added.map((entry) => entry.file)]) workspace.setText(file, undefined);
  const config: WrittenConfig = JSON.parse(JSON.stringify(configOf(draft)));
  return { config, files: [...added, { file: configFile, text: configText(config) }], findings, doubts: [...new Set(draft.doubts)] };
}
