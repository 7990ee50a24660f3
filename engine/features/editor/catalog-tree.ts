import { basename, relativePath } from "../../files/paths.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { counted } from "../../base/wording.ts";
import { heldBy } from "./holders.ts";
import type { Markup } from "../explain/markup.ts";
import { checksOf, type SetOf } from "./references.ts";
import { aboutToken } from "./token-hover.ts";

export interface CatalogNode {
  /** The config, the set, the token or branch, then `roles` or `uses` and one of those. */
  path: string[];
  kind: "config" | "set" | "branch" | "token" | "deprecated" | "roles" | "role" | "uses" | "use";
  label: string;
  detail: string;
  tooltip?: string;
  place?: Place;
  hasChildren: boolean;
}

/** The next segments beneath a branch, or the first ones. */
function branchesOf({ project, set }: SetOf, parent: string | undefined, markup: Markup): CatalogNode[] {
  const { catalog, grammar } = set;
  const lead = parent === undefined ? "" : parent + grammar.separator;
  const beneath = (parent === undefined ? [...catalog.tokens.values()] : catalog.under(parent)).filter(({ token }) => token !== parent);
  const segments = [...new Set(beneath.map(({ token }) => token.slice(lead.length).split(grammar.separator, 1)[0]!))];
  // A namespace that every token shares says nothing.
  if (parent === undefined && segments.length === 1 && !catalog.tokens.has(segments[0]!))
    return branchesOf({ project, set }, segments[0], markup);

  return segments.map((label): CatalogNode => {
    const token = lead + label;
    const entry = catalog.tokens.get(token);
    const node = { path: [project.configFile, set.name, token], label, hasChildren: true };
    if (!entry) return { ...node, kind: "branch", detail: counted(catalog.under(token).length, "token") };
    const detail = [counted(checksOf({ project, set }, token).length, "use"), heldBy(set, token)].filter(Boolean).join(" · ");
    return {
      ...node,
      kind: entry.deprecated === undefined ? "token" : "deprecated",
      detail,
      tooltip: aboutToken(set, token, markup),
      place: entry.place,
    };
  });
}

function partsOf({ project, set }: SetOf, token: string): { roles: CatalogNode[]; uses: CatalogNode[] } {
  const path = [project.configFile, set.name, token];
  const holdings = [...set.roles.values()].map((role) => set.holding(role, token)).filter(({ access }) => access === "yes");
  return {
    roles: holdings.map(({ role, because, grant }) => {
      return {
        path: [...path, "roles", role.name],
        kind: "role",
        label: role.name,
        detail: because,
        place: grant?.place,
        hasChildren: false,
      };
    }),
    uses: checksOf({ project, set }, token).map((place, index) => {
      const label = project.files.label(place);
      const detail = relativePath(project.root, place.file).replace(/\/?[^/]*$/, "");
      return { path: [...path, "uses", String(index)], kind: "use", label, detail, place, hasChildren: false };
    }),
  };
}

/** The children of a node of the catalog's tree. A level that would hold only one config or set is left out. */
export function catalogChildren(projects: Project[], path: string[], markup: Markup): CatalogNode[] {
  const [configFile, setName, token, part] = path;
  const listed = projects.filter(({ sets }) => sets.some(({ catalog }) => catalog.tokens.size));
  if (configFile === undefined && listed.length > 1) {
    return listed.map(({ configFile: file, root }) => ({
      path: [file],
      kind: "config",
      label: basename(root),
      detail: "",
      hasChildren: true,
    }));
  }
  const project = listed.find((one) => one.configFile === (configFile ?? one.configFile));
  if (project && setName === undefined && project.sets.length > 1) {
    return project.sets.map(({ name, catalog: { tokens } }) => {
      return {
        path: [project.configFile, name],
        kind: "set",
        label: name,
        detail: counted(tokens.size, "token"),
        hasChildren: tokens.size > 0,
      };
    });
  }
  const set = project?.sets.find(({ name }) => name === (setName ?? name));
  if (!project || !set) return [];
  if (token === undefined || !set.catalog.tokens.has(token)) return branchesOf({ project, set }, token, markup);

  const parts = partsOf({ project, set }, token);
  if (part === "roles" || part === "uses") return parts[part];
  const groups = (["roles", "uses"] as const)
    .filter((kind) => parts[kind].length)
    .map((kind): CatalogNode => {
      return {
        path: [...path, kind],
        kind,
        label: kind === "roles" ? "Roles" : "Uses",
        detail: String(parts[kind].length),
        hasChildren: true,
      };
    });
  return [...groups, ...branchesOf({ project, set }, token, markup)];
}
