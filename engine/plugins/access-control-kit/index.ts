import { TREE } from "../../../runtime/grammar.ts";
import type { PresetCheck } from "../../policy/config/types.ts";
import { readCatalog, type SourceContext } from "../../policy/definitions/read-catalog.ts";
import { entriesIn, fieldOf, itemsIn, namesIn, settled } from "../../policy/definitions/settled.ts";
import type { Named, RoleEntry, TokenEntry } from "../../policy/definitions/types.ts";
import { and, type Atom, constant, FALSE, not, permissionAtoms, TRUE } from "../../logic/formula.ts";
import { InputError } from "../../base/place.ts";
import { invoke } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import { membersOfType } from "../../eval/types.ts";
import { booleanOf, foldChoices, type FunctionValue, isNothing, literal, stringIn, type Value } from "../../eval/value.ts";
import { quote } from "../../base/wording.ts";
import { policyFinder } from "./policies.ts";
import { checksFrom, type Library, type LibraryPreset } from "../../policy/presets/library.ts";
import type { CheckModel, PartModel } from "../../policy/presets/check-model.ts";
import { checker, EITHER_WAY, IF_DENIED, modelled } from "../../policy/presets/models.ts";
import { record } from "../../policy/presets/record.ts";
import { withInput } from "../../policy/presets/rulings.ts";
import { paired } from "../../checks/pairs.ts";
import type { Plugin } from "../../analysis/plugin.ts";

/** A statement with contexts counts only for a check that gives one that fits. An empty one fits any. */
function hasContexts(statement: Value): boolean {
  const contexts = fieldOf(statement, "contexts");
  return !!contexts && !isNothing(contexts) && (contexts.kind !== "list" || contexts.items.length > 0);
}

function roleOf(named: Named, policy: Value, { problems }: SourceContext): RoleEntry {
  const statements = settled(policy);
  if (statements.kind !== "list") throw new InputError(`The role ${quote(named.name)} must be a list of statements.`, statements.at);
  const role: Required<Pick<RoleEntry, "conditional">> & RoleEntry = { ...named, extends: [], grants: [], conditional: [], complete: true };
  for (const statement of itemsIn(statements)) {
    const before = problems.length;
    const [resource] = namesIn(fieldOf(statement, "resource"), "A resource", problems);
    const [effect] = namesIn(fieldOf(statement, "effect"), "An effect", problems);
    const actions = namesIn(fieldOf(statement, "actions"), "An action", problems).filter(({ name }) => name);
    if (!resource || !effect || !/^(allow|deny)$/.test(effect.name)) {
      problems.push({
        message: 'A statement needs a "resource", and an "effect" of "allow" or "deny".',
        place: effect?.place ?? statement.at,
      });
    }
    role.complete &&= problems.length === before;
    if (resource?.name === "*") {
      problems.push({
        message: 'access-control-kit takes the resource "*" for a name, so this statement does nothing. List the resources.',
        place: resource.place,
      });
    } else if (resource) {
      const grants = actions.map(({ name, place }) => ({ name: `${effect?.name === "deny" ? "!" : ""}${resource.name}:${name}`, place }));
      (hasContexts(statement) ? role.conditional : role.grants).push(...grants);
    }
  }
  return role;
}

/** The roles that a function such as `policyFor(role)` tells apart: those of its parameter's type, and those that it compares with. */
function namesGivenTo(fn: FunctionValue): Named[] {
  const { frame, at, node } = fn;
  const type = node.params[0] && "typeAnnotation" in node.params[0] ? node.params[0].typeAnnotation?.typeAnnotation : undefined;
  const typed = (type ? membersOfType(type, frame) : []).flatMap((value) =>
    stringIn(value) ? { name: stringIn(value)!, place: value.at } : [],
  );
  const policy = invoke(fn, [{ kind: "role", at }], at, frame);
  const atoms = foldChoices<Atom[]>(
    policy,
    () => [],
    (when, then, otherwise) => [...permissionAtoms(when), ...then, ...otherwise],
  );
  const compared = atoms.flatMap((atom) => (atom.kind === "role" ? { name: atom.role, place: atom.at } : []));
  return [...new Map([...typed, ...compared].map((named) => [named.name, named])).values()];
}

const isPolicy = (value: Value): boolean =>
  value.kind === "list" && value.items.some((item) => item.value.kind === "object" && !!item.value.get("resource"));

function readPolicies(value: Value, context: SourceContext): RoleEntry[] | undefined {
  if (value.kind === "function") {
    const names = namesGivenTo(value);
    if (!names.length)
      throw new InputError("Cannot tell which roles this function knows. Give its parameter a type that lists them.", value.at);
    return names.map((named) => roleOf(named, invoke(value, [literal(named.name, named.place)], value.at, value.frame), context));
  }
  if (isPolicy(value)) {
    // One policy is one role, named after its constant.
    const name = (context.source.selector.at(-1) ?? "user").replace(/(?<=.)_?policy$/i, "");
    return [roleOf({ name, place: { ...value.at, end: value.at.start + 1 } }, value, context)];
  }
  const whole = value.kind === "object" && value.get("roles")?.kind === "object" ? value.get("roles")! : value;
  const entries = whole.kind === "object" ? entriesIn(whole) : [];
  return entries.some((entry) => isPolicy(entry.value()))
    ? entries.map(({ key, at, value: policy }) => roleOf({ name: key, place: at }, policy(), context))
    : undefined;
}

function readResources(value: Value, context: SourceContext): TokenEntry[] | undefined {
  const isPairs =
    value.kind === "object" &&
    !context.source.read &&
    !value.get("tokens") &&
    value.entries().some((entry) => entry.value().kind === "list");
  return isPairs ? readCatalog(value, { ...context, source: { ...context.source, read: "pairs" } }) : undefined;
}

/** `paths` are those of the resource, the action and the context. */
function pair([lead, token, context]: [string, string, string], parts?: CheckModel["parts"]): Partial<PresetCheck> {
  const passes: CheckModel["passes"] = (question) => {
    const any = question.check.list === "any";
    const tokens = paired(question.value(lead), question.value(token), question.frame);
    return withInput(question.tokens(tokens, { any: constant(any), empty: !any }), question.value(context), question);
  };
  return { token, model: { lead, passes, parts } };
}

/** With `passThrough`, the children are a function that is told the outcome. */
const children: PartModel = (passes, question) => {
  const { at, frame } = question;
  if (truthy(question.value("passThrough"), frame) === FALSE) return undefined;
  return { when: TRUE, args: [record({ allowed: booleanOf(passes, at), isLoading: question.other("isLoading") }, at)] };
};

const fallback: PartModel = (passes, question) => ({ when: and(not(passes), not(truthy(question.value("passThrough"), question.frame))) });

const METHODS = ["can", "canAll", "canAny"];

const library: Library = {
  packages: ["access-control-kit"],
  catalog: [{ call: "createAccessControl", at: "0" }],
  readCatalog: readResources,
  readRoles: readPolicies,
  rolesFinder: policyFinder,
  statement: { resource: "resource", actions: "actions" },
};

const preset: LibraryPreset = {
  library,
  grammar: { ...TREE, parents: false, deny: "always", wildcard: "trailing" },
  checks: checksFrom(library, [
    ...METHODS.map((call): PresetCheck => ({ call, list: call === "canAny" ? "any" : "all", ...pair(["0", "1", "2"]) })),
    { element: "AccessControlGuard", ...pair(["resource", "action", "context"], { children, fallback, loadingFallback: EITHER_WAY }) },
    { call: "withAccessControl", effect: "hides", ...pair(["1", "2", "3"], { 4: IF_DENIED, 5: EITHER_WAY }) },
    ...["useAccessControl", "getAccessControl"].map((call) => modelled(call, (question) => checker(METHODS, ["policy"], question))),
  ]),
  // A statement may be there only for a more specific one to override.
  quiet: ["require-description", "no-ineffective-grant"],
  rolesDefineTokens: true,
};

export const accessControlKit: Plugin = { name: "access-control-kit", presets: { "access-control-kit": preset } };
