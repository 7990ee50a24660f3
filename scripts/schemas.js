// The JSON Schemas that editors complete from. The engine does the judging, so those of catalog and roles only describe the usual shape.
import { toJsonSchema } from "@valibot/to-json-schema";
import { PLUGINS } from "../engine/plugins/index.ts";
import { presetsOf } from "../engine/policy/config/presets.ts";
import { schemasFor } from "../engine/policy/config/schema.ts";

const text = (description) => ({ type: "string", description });
const list = (description) => ({ type: "array", items: { type: "string" }, description });
const schema = (title, body) => ({
  $schema: "http://json-schema.org/draft-07/schema#",
  title,
  allowComments: true,
  allowTrailingCommas: true,
  ...body,
});

/** The entries may stand at the top or under one key. */
const wrapped = (key, description, entry, others = {}) => ({
  type: ["object", "array"],
  properties: {
    $schema: { type: "string" },
    [key]: { type: ["object", "array"], description, additionalProperties: { $ref: "#/definitions/entry" } },
    ...others,
  },
  additionalProperties: { $ref: "#/definitions/entry" },
  definitions: { entry },
});

const token = {
  description: "What the token unlocks, or an object with more.",
  properties: {
    description: text("What the token unlocks."),
    aliases: list("Old names, which a fix replaces in code. A running app does not know them."),
    deprecated: { type: ["string", "boolean"], description: "What to use instead." },
  },
};

const role = {
  description: "The role's grants, or an object with more.",
  properties: {
    description: text("Who has this role."),
    extends: { ...list("The roles whose grants it inherits."), type: ["array", "string"] },
    grants: { ...list('Its own grants. One that starts with "!" is a deny.'), type: ["array", "object", "string"] },
  },
};

export const SCHEMAS = {
  config: schema("rbac-lens config", toJsonSchema(schemasFor([...presetsOf(PLUGINS).keys()]).config)),
  catalog: schema("rbac-lens catalog", wrapped("tokens", "Every token that a check may ask for.", token, { roles: {} })),
  roles: schema("rbac-lens roles", wrapped("roles", "Each role with its grants.", role, { tokens: {} })),
};
