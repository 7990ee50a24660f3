import { InputError, type Place } from "../../base/place.ts";
import { quote } from "../../base/wording.ts";
import { valueOfBinding } from "../../eval/bindings.ts";
import { finalEntries } from "../../eval/builtins.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { branchesOf, type Entry, isNothing, objectOf, type ObjectValue, type Value } from "../../eval/value.ts";
import { readCatalog, type SourceContext } from "../../policy/definitions/read-catalog.ts";
import { entriesIn, pairsIn, settled } from "../../policy/definitions/settled.ts";
import type { RoleEntry, TokenEntry } from "../../policy/definitions/types.ts";
import type { Candidate, Library } from "../../policy/presets/library.ts";
import { lastName, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { topBindings } from "../../syntax/scope.ts";
import { trace } from "../../syntax/trace.ts";
import { defaultRolesOf, defaultStatementsOf, type PluginName } from "./access.ts";

/** A call such as `organization({ ac, roles })` or `adminClient()`. */
interface Setup {
  plugin: PluginName;
  isClient: boolean;
  at: Place;
  option(key: "ac" | "roles"): Value | undefined;
}

/** Marks a default role that only the client keeps: the server replaces the default roles with the app's, and the client merges them. */
export const CLIENT_ONLY = { isClientOnly: true };

function setupsIn(module: Module, reading: Reading): Setup[] {
  const top = new Evaluator(reading).top(module);
  return module.calls.flatMap((call): Setup[] => {
    const near = trace(call.callee, module);
    const [, plugin, client] = /^(organization|admin)(Client)?$/.exec(near.names.at(-1)?.join(".") ?? "") ?? [];
    if (!plugin || !trace(call.callee, module, reading).origins.some((origin) => /^better-auth(\/|$)/.test(origin))) return [];
    const option = (key: string): Value | undefined => {
      const given = argumentsOf(call, top.around(call)).slice(0, 1).flatMap(branchesOf);
      const values = given.flatMap((options) =>
        options.kind === "object" ? (options.get(key) ?? []) : options.kind === "unknown" ? options : [],
      );
      if (new Set(values).size > 1 || (values.length > 0 && values.length < given.length))
        throw new InputError(`Cannot work out ${quote(key)} without running the code: it depends on a condition.`, module.place(call));
      return values.find((value) => !isNothing(value));
    };
    return [{ plugin: plugin as PluginName, isClient: !!client, at: module.place(call.callee), option }];
  });
}

/** What a role or an access control was made of. */
function statementsOf(made: Value): ObjectValue {
  const holder = settled(made);
  const statements = holder.kind === "object" && holder.get("statements") ? settled(holder.get("statements")!) : holder;
  if (statements.kind !== "object") throw new InputError('Statements must be an object, as in { project: ["create"] }.', statements.at);
  return objectOf(finalEntries(entriesIn(statements)), statements.at);
}

const isRole = (value: Value): boolean => value.kind === "object" && !!value.get("authorize") && !!value.get("statements");

function roleOf({ key, at, value }: Entry, { separator, problems }: SourceContext): RoleEntry {
  const before = problems.length;
  const grants = pairsIn(statementsOf(value()), separator, problems);
  return { name: key, place: at, extends: [], grants, complete: problems.length === before };
}

export function readRoleTable(value: Value, context: SourceContext): RoleEntry[] | undefined {
  const entries = value.kind === "object" ? value.entries() : [];
  return entries.some((entry) => isRole(entry.value()))
    ? entriesIn(value as ObjectValue).map((entry) => roleOf(entry, context))
    : undefined;
}

/** The tokens that come from the package are not the app's to use or remove. */
export function readStatements(value: Value, context: SourceContext): TokenEntry[] | undefined {
  const isPairs = value.kind === "object" && !value.get("tokens") && value.entries().some((entry) => entry.value().kind === "list");
  if (context.source.read || !(isPairs || (value.kind === "object" && value.get("newRole")))) return undefined;
  return readCatalog(statementsOf(value), { ...context, source: { ...context.source, read: "pairs" } }).map((entry) =>
    entry.token.endsWith(context.separator + context.files.slice(entry.place))
      ? entry
      : { ...entry, description: undefined, origin: "extra" },
  );
}

function rolesOf({ plugin, isClient, at, option }: Setup, context: SourceContext): RoleEntry[] {
  const given = option("roles");
  const table = given && settled(given);
  if (table && table.kind !== "object") throw new InputError('"roles" must be an object of roles.', table.at);
  const own = table ? entriesIn(table).map((entry) => roleOf(entry, context)) : [];
  const kept = defaultRolesOf(plugin, at)
    .entries()
    .filter(({ key }) => !table || (isClient && !table.get(key)));
  return [...own, ...kept.map((entry) => ({ ...roleOf(entry, context), policy: table && CLIENT_ONLY }))];
}

function tokensOf({ plugin, isClient, at, option }: Setup, context: SourceContext): TokenEntry[] {
  const own = option("ac") ? readStatements(statementsOf(option("ac")!), context) : undefined;
  const keepsDefaults = !own || isClient || !option("roles");
  return [...(own ?? []), ...(keepsDefaults ? readStatements(defaultStatementsOf(plugin, at), context)! : [])];
}

/** The more roles of the app's own, the better, and the server's before the client's. */
function rankOf({ isClient, option }: Setup): number {
  const roles = option("roles");
  return (roles?.kind === "object" ? roles.entries().length * 4 : 0) + (option("ac") || roles ? 2 : 0) + (isClient ? 0 : 1);
}

/** Top-level constants that a call of this name makes. */
const madeBy = (name: string, module: Module): ReturnType<typeof topBindings> =>
  [...topBindings(module.program)].filter(({ declaration }) => {
    const init = declaration.type === "VariableDeclarator" && declaration.init ? unwrap(declaration.init) : undefined;
    return init?.type === "CallExpression" && lastName(init.callee) === name;
  });

/** For one plugin, or for an app that uses access control without either. */
export function readersFor(only: PluginName | undefined): Library["readers"] {
  const setupFor = (module: Module, [name]: string[], reading: Reading): Setup | undefined =>
    setupsIn(module, reading)
      .filter(({ plugin }) => (only ? plugin === only : !name || !/^(organization|admin)$/.test(name) || plugin === name))
      .filter(() => !name || !!only || /betterAuth|createAuthClient/.test(module.text))
      .sort((a, b) => rankOf(b) - rankOf(a))[0];
  const found = (module: Module, reading: Reading): Candidate[] =>
    setupsIn(module, reading).flatMap((setup) =>
      setup.plugin === only ? { selector: only, rank: rankOf(setup), isDefault: !setup.option("ac") && !setup.option("roles") } : [],
    );
  const mark = only ? /better-auth/ : /createAccessControl|newRole/;
  return {
    catalog: {
      mark,
      find: only ? found : (module) => [...madeBy("createAccessControl", module)].map(({ name }) => ({ selector: name })),
      read(module, context, reading) {
        const setup = setupFor(module, context.source.selector, reading);
        return setup && tokensOf(setup, context);
      },
    },
    roles: {
      mark,
      find: only ? found : (module) => ([...madeBy("newRole", module)].length ? [{ selector: "" }] : []),
      read(module, context, reading) {
        const setup = setupFor(module, context.source.selector, reading);
        if (setup) return rolesOf(setup, context);
        const top = new Evaluator(reading).top(module);
        const roles = (context.source.selector.length ? [] : [...madeBy("newRole", module)]).map((binding) =>
          roleOf(
            { key: binding.name.replace(/(?<=.)(Role|Ac)$/, ""), at: module.place(binding.id), value: () => valueOfBinding(binding, top) },
            context,
          ),
        );
        return roles.length ? roles : undefined;
      },
    },
  };
}
