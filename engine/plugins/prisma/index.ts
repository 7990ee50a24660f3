import { literal } from "../../eval/value.ts";
import { model } from "../../analysis/routes/models.ts";
import type { Plugin } from "../../analysis/plugin.ts";

export const prisma: Plugin = {
  name: "prisma",
  requests: {
    // Its enums are generated, and each member's value is its name.
    imported: ({ specifier, name }, at) =>
      specifier === "@prisma/client" && /Roles?$/.test(name) ? model(at, {}, (key) => literal(key, at)) : undefined,
  },
};
