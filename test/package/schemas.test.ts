import fs from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { REPOSITORY } from "../support/on-disk.ts";

// ESLint brings a validator along.
const Ajv = createRequire(createRequire(import.meta.url).resolve("eslint"))("ajv");
const read = (file) => JSON.parse(fs.readFileSync(`${REPOSITORY}/${file}`, "utf8"));
const fits = (name, value) => new Ajv().validate(read(`dist/schemas/${name}.json`), value);

test.each([
  ["config", read("examples/billing/rbac-lens.json")],
  ["config", { $schema: "x", sets: { a: { catalog: ["a.json", { from: "b.ts#B", read: "keys" }] } }, rules: { "no-unused-token": "off" } }],
  ["catalog", read("examples/billing/permissions/catalog.json")],
  ["catalog", { $schema: "x", "ui:a": "A", "ui:b": { deprecated: true } }],
  ["catalog", ["ui:a"]],
  ["roles", read("examples/billing/permissions/roles.json")],
  ["roles", { viewer: ["ui:a"], admin: { extends: ["viewer"] } }],
])("the %s schema takes a good file (%#)", (name, value) => expect(fits(name, value)).toBe(true));

test.each([
  ["config", { catalogue: "a.json" }],
  ["config", { rules: { "no-unused-token": "loud" } }],
  ["catalog", { tokens: { "ui:a": { description: 1 } } }],
  ["roles", { roles: { admin: { grants: [1] } } }],
])("the %s schema refuses %j", (name, value) => expect(fits(name, value)).toBe(false));
