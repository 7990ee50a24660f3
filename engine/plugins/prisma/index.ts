import type { Plugin } from "../../analysis/plugin.ts";
import { type CallSite, model, type Run } from "../../analysis/routes/models.ts";
import { member } from "../../eval/objects.ts";
import { literal, objectOf, type Value } from "../../eval/value.ts";
import { identifiesVisitor, sessionOrNull } from "../../analysis/routes/request/visitor.ts";

/** To be signed in is to have a user and a session, so looking one up by the visitor's id or token alone finds it. */
function lookUp(name: string, args: () => Value[], site: CallSite): Run | undefined {
  const [query] = /^(user|session)\.find(Unique|First)$/.test(name) ? args() : [];
  const where = query && member(query, "where", site.frame);
  const [only, other] = where?.kind === "object" && !where.rest() ? where.entries() : [];
  return only && !other && identifiesVisitor(only.value(), site) ? { value: sessionOrNull(site) } : undefined;
}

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
    method: lookUp,
  },
};
