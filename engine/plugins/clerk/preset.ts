import { TREE } from "../../../runtime/grammar.ts";
import { InputError } from "../../base/place.ts";
import { quote } from "../../base/wording.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { membersOfType } from "../../eval/types.ts";
import { list, type Value } from "../../eval/value.ts";
import { readCatalog } from "../../policy/definitions/read-catalog.ts";
import { readRoles } from "../../policy/definitions/read-roles.ts";
import type { RoleEntry } from "../../policy/definitions/types.ts";
import { checksFrom, type Library, type LibraryPreset, type SourceReader } from "../../policy/presets/library.ts";
import { type ast, nameOfKey, type Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { CHECKS, ON_SERVER, PREFIX } from "./checks.ts";

const INTERFACE = "ClerkAuthorization";

/** Every instance has these. */
const SYSTEM_PERMISSIONS = [
  "profile:manage",
  "profile:delete",
  "memberships:read",
  "memberships:manage",
  "domains:read",
  "domains:manage",
  "billing:read",
  "billing:manage",
].map((name) => `${PREFIX}sys_${name}`);

function membersIn(node: Node | null | undefined): ast.TSSignature[] {
  if (node?.type === "TSInterfaceDeclaration") return node.id.name === INTERFACE ? node.body.body : [];
  if (node?.type === "ExportNamedDeclaration") return membersIn(node.declaration);
  if (node?.type === "TSModuleDeclaration") return membersIn(node.body);
  return node?.type === "Program" || node?.type === "TSModuleBlock" ? node.body.flatMap(membersIn) : [];
}

const typeOf = (key: string, { program }: Module): ast.TSType | undefined =>
  membersIn(program).flatMap((part) =>
    part.type === "TSPropertySignature" && nameOfKey(part.key, part.computed) === key ? (part.typeAnnotation?.typeAnnotation ?? []) : [],
  )[0];

const prefixed = (name: string): string => (name.startsWith(PREFIX) ? name : PREFIX + name);

/** Reads one member of the global interface in which an app lists its names. */
function readerOf<T>(key: string, read: (names: Value, ...[context]: [Parameters<SourceReader<T>["read"]>[1]]) => T[]): SourceReader<T> {
  return {
    mark: /\bClerkAuthorization\b/,
    find: (module) => (typeOf(key, module) ? [{ selector: INTERFACE }] : []),
    read(module, context, reading) {
      const { selector, place } = context.source;
      const type = (selector[0] ?? INTERFACE) === INTERFACE ? typeOf(key, module) : undefined;
      if (!type && selector[0] === INTERFACE) throw new InputError(`This file declares no ${INTERFACE} with a ${quote(key)}.`, place);
      return type && read(list(membersOfType(type, new Evaluator(reading).top(module)), module.place(type)), context);
    },
  };
}

const rolesIn = (...args: Parameters<typeof readRoles>): RoleEntry[] =>
  readRoles(...args).map((role) => ({
    ...role,
    name: prefixed(role.name),
    extends: role.extends.map((parent) => ({ ...parent, name: prefixed(parent.name) })),
  }));

const library: Library = {
  packages: [
    "nextjs",
    "react",
    "clerk-react",
    "vue",
    "nuxt",
    "react-router",
    "remix",
    "tanstack-react-start",
    "expo",
    "clerk-expo",
    "astro",
    "express",
    "fastify",
    "backend",
  ].map((name) => `@clerk/${name}`),
  readers: { catalog: readerOf("permission", readCatalog), roles: readerOf("role", rolesIn) },
  readRoles: rolesIn,
  ruling: (roles, { token, detail }) =>
    roles.length && detail === ON_SERVER && token.startsWith(`${PREFIX}sys_`)
      ? { allowed: undefined, because: "a session on the server may not carry system permissions" }
      : undefined,
  open: SYSTEM_PERMISSIONS,
  defaultRoles: ["org:admin", "org:member"],
  goesByNames: true,
  signsIn: true,
  roleExpressions: ["orgRole", "organization.membership.role", "sessionClaims.org_role"],
  hasOwnRoles: true,
};

export const preset: LibraryPreset = {
  library,
  grammar: { ...TREE, parents: false, deny: "off", wildcard: "off" },
  checks: checksFrom(library, CHECKS),
  quiet: ["require-description"],
};
