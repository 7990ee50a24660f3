import type { Use } from "../../checks/facts.ts";
import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { readLooseJson } from "../../files/json.ts";
import { basename, extensionOf, join, relativePath } from "../../files/paths.ts";
import { append } from "../../base/memo.ts";
import type { Project } from "../../project/project.ts";
import type { DashboardData, RoleData, SetData, TokenData } from "./data.ts";
import { editRolesFile } from "./roles-file.ts";

/** Characters of source shown for a use. */
const CODE_WIDTH = 120;

function useData({ place }: Use, { files, root }: Project): TokenData["uses"][number] {
  const lines = files.lines(place.file);
  const { line, column } = lines.position(place.start);
  const from = Math.max(0, column - CODE_WIDTH / 2 - CODE_WIDTH / 4);
  return {
    file: relativePath(root, place.file),
    line,
    code: lines
      .line(line)
      .slice(from, from + CODE_WIDTH)
      .trim(),
  };
}

/** A check on an alias counts for its token, and a template for each token that it could be. */
function usesByToken({ name, catalog }: TokenSet, project: Project): Map<string, Use[]> {
  const groups = new Map<string, Use[]>();
  for (const use of project.uses().filter(({ set }) => set === name)) {
    if (use.parts?.some(Boolean)) for (const { token } of catalog.fitting(use.parts)) append(groups, token, use);
    else if (use.token !== null) append(groups, catalog.aliases.get(use.token)?.token ?? use.token, use);
  }
  return groups;
}

function rolesFileOf({ config }: TokenSet, roles: RoleData[], { files }: Project): SetData["rolesFile"] {
  const [source, ...others] = config.roles;
  if (!source || others.length || !/^\.jsonc?$/.test(extensionOf(source.file))) return undefined;
  if (source.read || source.role || source.token || !["", "roles"].includes(source.selector.join("."))) return undefined;
  const text = files.text(source.file);
  return editRolesFile(text, roles) === text ? { name: basename(source.file), text } : undefined;
}

function setData(set: TokenSet, project: Project): SetData {
  const uses = usesByToken(set, project);
  const tokens = [...set.catalog.tokens.values()].map(({ token, description, aliases, deprecated }) => ({
    token,
    description,
    aliases: aliases.length ? aliases.map(({ name }) => name) : undefined,
    deprecated,
    uses: (uses.get(token) ?? []).map((use) => useData(use, project)),
  }));
  // A role that is known only by name would look as if it held nothing, and grants do not tell what a rule function allows.
  const hasRules =
    [...set.catalog.tokens.values()].some(({ rule }) => rule) ||
    [...set.roles.values()].some((role) => role.policy && role.conditional?.length);
  const roles = [...set.roles.values()]
    .filter(({ complete }) => complete && !hasRules)
    .map((role) => ({
      name: role.name,
      description: role.description,
      extends: role.holdsAll ? [] : role.extends.map(({ name }) => name),
      grants: (role.holdsAll ? role.grants : role.own).map(({ text }) => text),
    }));
  const heldBy = (role: Role): number[] => tokens.flatMap(({ token }, index) => (set.holding(role, token).access === "yes" ? index : []));
  const viewers = [...set.roles.values()].map((role) => ({
    name: role.name,
    description: role.description,
    holds: role.complete && !hasRules ? undefined : heldBy(role),
  }));
  const roleSources = [...new Set(set.config.roles.map(({ file }) => relativePath(project.root, file)))];
  return { name: set.name, grammar: set.grammar, tokens, viewers, roles, roleSources, rolesFile: rolesFileOf(set, roles, project) };
}

export function dashboardData(project: Project): DashboardData {
  const name = readLooseJson<{ name: unknown }>(project.files, join(project.root, "package.json"))?.name;
  const title = typeof name === "string" && name ? name : basename(project.root);
  return { title, sets: project.sets.map((set) => setData(set, project)) };
}
