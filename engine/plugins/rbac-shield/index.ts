import { TREE } from "../../../runtime/grammar.ts";
import type { PresetCheck } from "../../policy/config/types.ts";
import { and, anyOf, FALSE, type Formula, not, replacePermissions, TRUE } from "../../logic/formula.ts";
import type { ast } from "../../syntax/ast.ts";
import { invoke } from "../../eval/calls.ts";
import { awaited } from "../../eval/promises.ts";
import { equals, truthy } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { membersOfType } from "../../eval/types.ts";
import { choice, isNothing, list, literal, type Value } from "../../eval/value.ts";
import { checksFrom, type Library, type LibraryPreset } from "../../policy/presets/library.ts";
import type { CheckModel, CheckQuestion } from "../../policy/presets/check-model.ts";
import { checker, doubtful, EITHER_WAY, givesGrants, modelled } from "../../policy/presets/models.ts";
import { keySlots } from "../../checks/slot-shapes.ts";
import { paired } from "../../checks/pairs.ts";
import type { Plugin } from "../../analysis/plugin.ts";

/** Every resource of `createRBAC<Resources, Actions>()` with every action. */
function product({ typeArguments }: ast.CallExpression, frame: Frame): Value | undefined {
  const [resources, actions] = typeArguments?.params ?? [];
  if (!resources || !actions || [resources, actions].some(({ type }) => type === "TSStringKeyword")) return undefined;
  const tokens = membersOfType(resources, frame).flatMap((resource) =>
    resource.kind === "unknown" ? [resource] : membersOfType(actions, frame).map((action) => paired(resource, action, frame)),
  );
  return list(tokens, frame.module.place(typeArguments!));
}

/** Any of the roles, and the tokens. What is empty or left out asks for nothing. */
const requirement = (question: CheckQuestion, roles: string, tokens: string, any: Formula): Formula =>
  and(
    question.given(roles, (value) => question.roles(value, { any: TRUE, empty: true })),
    question.given(tokens, (value) => question.tokens(value, { any, empty: true })),
  );

const GATE: CheckModel = {
  passes: (question) => requirement(question, "role", "permission", not(truthy(question.value("requireAll"), question.frame))),
  parts: { loadingComponent: EITHER_WAY },
};

/** The two list hooks look a token up as it is written: a bare `*` passes them, but `projects:*` does not. */
const LITERALLY: CheckModel = {
  passes(question) {
    const roles = [...question.set.roles.values()];
    const passes = question.plainly();
    return (
      passes &&
      replacePermissions(passes, (atom) => {
        if (atom.kind !== "token") return atom;
        const listing = roles.filter((role) => !role.complete || role.grants.some(({ text }) => text === atom.token || text === "*"));
        const isMisled = roles.some((role) => !listing.includes(role) && role.access().has(atom.token));
        return isMisled ? and(atom, question.isOneOf(listing, atom.at)) : atom;
      })
    );
  },
};

interface Handler {
  keys: string[];
  fn: Value;
  /** When it is the first that fits. */
  runs: Formula;
  /** When what it returns is the result. */
  ends: Formula;
}

/** Where the handlers of each kind stand, in the order in which they are tried. */
type Tables = [path: string, asks: "role" | "token"][];

/** Undefined when a table cannot be listed. */
function handlersOf(question: CheckQuestion, tables: Tables, fallback: string): Handler[] | undefined {
  const { frame } = question;
  const handlers: Handler[] = [];
  const fits: Formula[] = [];
  for (const [path, asks] of tables) {
    const table = question.value(path);
    if (isNothing(table)) continue;
    if (table.kind !== "object" || table.rest()) return undefined;
    for (const { key, at, value } of table.entries().filter((entry) => `${path}.${entry.key}` !== fallback)) {
      const fit = asks === "role" ? question.roles(literal(key, at)) : question.tokens(literal(key, at));
      const runs = and(not(anyOf(fits)), fit);
      // The hook goes on to the default when a token's handler returns nothing.
      const goesOn =
        asks === "token" && tables.length > 1 ? equals(awaited(invoke(value(), [], at, frame)), literal(undefined, at), frame) : FALSE;
      handlers.push({ keys: [...path.split(".").slice(1), key], fn: value(), runs, ends: and(runs, not(goesOn)) });
      fits.push(fit);
    }
  }
  const isLeft = not(anyOf(handlers.map(({ ends }) => ends)));
  return [...handlers, { keys: ["default"], fn: question.value(fallback), runs: isLeft, ends: isLeft }];
}

/** A call that runs the handler of the first role or token that the user has. */
function matcher(call: string, argument: string, tables: Tables): PresetCheck[] {
  const fallback = `${argument}.default`;
  const unlisted = "its handlers cannot be listed";
  const model: CheckModel = {
    keyed: true,
    slots: (site, frame) => keySlots(site, frame, "default"),
    passes: () => TRUE,
    result(_, question) {
      const { at, frame } = question;
      const pick = (later: Value, { ends, fn }: Handler): Value => choice(ends, awaited(invoke(fn, [], at, frame)), later);
      return handlersOf(question, tables, fallback)?.reduceRight(pick, literal(undefined, at)) ?? doubtful("match", unlisted, question);
    },
    parts: {
      [argument]: (_, question, keys) => {
        const handler = handlersOf(question, tables, fallback)?.find((one) => one.keys.every((key, index) => key === keys[index]));
        return { when: handler?.runs ?? question.doubt(unlisted), args: [] };
      },
    },
  };
  return tables.map(([path, asks]) => ({ call, [asks]: path, model }));
}

const library: Library = {
  packages: ["rbac-shield"],
  catalog: [{ call: "createRBAC", read: product }],
  open: ["routes:*"],
  goesByNames: true,
};

const preset: LibraryPreset = {
  library,
  grammar: { ...TREE, parents: false, deny: "off", wildcard: "resource", rootWildcard: true },
  checks: checksFrom(library, [
    { call: "useHasPermission" },
    { call: "useHasAnyPermission", list: "any", model: LITERALLY },
    { call: "useHasAllPermissions", empty: true, model: LITERALLY },
    { call: "useHasRole", role: "0" },
    {
      call: "useAccess()",
      token: "0.permissions",
      role: "0.roles",
      model: { passes: (question) => requirement(question, "0.roles", "0.permissions", TRUE) },
    },
    ...matcher("useActionMatch", "0", [
      ["0.role", "role"],
      ["0.permission", "token"],
    ]),
    ...matcher("matchPermission", "1", [["1", "token"]]),
    { call: "checkPermission", token: "1" },
    { call: "guard", token: "1", effect: "hides" },
    ...["Can", "ProtectedRoute"].map((element) => ({ element, token: "permission", role: "role", model: GATE })),
    givesGrants("usePermissions"),
    modelled("useRBAC", (question) => checker([], ["tenants"], question)),
  ]),
  // Nobody wrote the product's tokens one by one, and most pairs are never meant to be used.
  quiet: ["require-description", "no-unused-token"],
  rolesDefineTokens: true,
};

export const rbacShield: Plugin = { name: "rbac-shield", presets: { "rbac-shield": preset } };
