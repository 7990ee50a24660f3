import type { Plugin } from "../../analysis/plugin.ts";
import { checksFrom, type Library, type LibraryPreset } from "../../policy/presets/library.ts";
import { ELEMENTS, METHODS } from "./checks.ts";
import { GRANTS, readTable, rolesReader } from "./roles.ts";
import { rulingOfRoles } from "./ruling.ts";
import { catalogReader, readTableTokens } from "./vocabulary.ts";

const library: Library = {
  packages: ["@casl/ability", "@casl/react", "@casl/vue", "@casl/prisma", "@casl/mongoose"],
  readers: { catalog: catalogReader, roles: rolesReader },
  readCatalog: readTableTokens,
  readRoles: readTable,
  ruling: rulingOfRoles,
  statement: { resource: "subject", actions: "action" },
};

const preset: LibraryPreset = {
  library,
  grammar: { ...GRANTS, hasSpaces: true },
  checks: checksFrom(library, [...METHODS, ...ELEMENTS]),
  // Each action goes with each subject, and a rule may be there only for a later one to overrule.
  quiet: ["require-description", "no-unused-token", "no-ineffective-grant"],
};

export const casl: Plugin = { name: "casl", presets: { casl: preset } };
