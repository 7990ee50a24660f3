import { literal, objectOf } from "../../eval/value.ts";
import { model } from "../../analysis/routes/models.ts";
import type { Plugin } from "../../analysis/plugin.ts";

export const prisma: Plugin = {
  name: "prisma",
  // Its client is generated and seldom in the repository, but each member of its enums is the string of its own name.
  valueOfImport: ({ specifier, name }, unread) =>
    /prisma/.test(specifier) && /^(?=[A-Z])\w*(Role|Permission)s?$/.test(name)
      ? { ...objectOf([], unread.at), get: (key) => literal(key, unread.at), rest: () => unread }
      : undefined,
  requests: {
    // Its enums are generated, and each member's value is its name.
    imported: ({ specifier, name }, at) =>
      specifier === "@prisma/client" && /Roles?$/.test(name) ? model(at, {}, (key) => literal(key, at)) : undefined,
  },
};
