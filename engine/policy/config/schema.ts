import * as v from "valibot";
import { RULE_IDS } from "./rule-ids.ts";

const describe = <S extends v.GenericSchema>(schema: S, text: string) => v.optional(v.pipe(schema, v.description(text)));
const name = v.pipe(v.string(), v.minLength(1, "must not be empty"));
const names = v.array(name);

const sourceObject = v.strictObject({
  from: v.pipe(name, v.description('"file", "file#name.property" or "file#*".')),
  read: describe(
    v.picklist(["keys", "values", "pairs", "holders", "bits", "numbers"]),
    'Which part of an object holds the tokens. "holders" reads roles from { token: [roles] }. "bits" and "numbers" read tokens that the app knows by a number.',
  ),
  token: describe(name, "The field of each row that holds its token or tokens."),
  description: describe(name, "The field of each row that holds the description."),
  role: describe(name, "The field of each row that holds its role or roles."),
  pattern: describe(name, 'A regular expression whose first group is the token. With it, "from" is a glob of any text files.'),
});
const source = v.union([name, sourceObject]);
const sources = v.union([name, sourceObject, v.array(source)]);

const grammar = v.strictObject({
  separator: describe(name, "What stands between segments."),
  parents: describe(v.boolean(), "A grant covers its descendants."),
  deny: describe(v.picklist(["narrowest", "always", "off"]), "Whether a narrower allow beats a deny, any deny wins, or there are none."),
  wildcard: describe(v.picklist(["segment", "trailing", "resource", "off"]), "What * stands for in a grant."),
  rootWildcard: describe(v.boolean(), "A bare * covers everything."),
  deepWildcard: describe(v.boolean(), "** stands for one or more segments."),
  namespaces: describe(names, "The allowed first segments."),
  maxDepth: describe(
    v.pipe(v.number(), v.integer("must be a whole number"), v.minValue(1, "must be at least 1")),
    "The most segments in a token.",
  ),
  segmentPattern: describe(name, "A regular expression for each whole segment."),
});

const check = v.strictObject({
  call: describe(name, "A function, method or decorator, by its name or dotted tail."),
  element: describe(name, 'A component in JSX or a template; "*" is any.'),
  directive: describe(name, "A template's directive whose value is the token."),
  property: describe(name, "A key of any object literal whose value is the token, by its name or dotted tail."),
  object: describe(name, "An object whose members are tokens, by its name or dotted tail."),
  flag: describe(name, 'A boolean that says whether the user has a role, by its name or dotted tail. "role" names the role.'),
  depth: describe(
    v.pipe(v.number(), v.integer("must be a whole number"), v.minValue(1, "must be at least 1")),
    "How many members of an object make one token.",
  ),
  except: describe(names, "The members of an object that are no tokens."),
  read: describe(v.picklist(["pairs"]), "The check is given { resource: [actions] }."),
  token: describe(name, 'Where the token stands: an argument path such as "0" or "0.scope", "*" for every argument, or an attribute.'),
  resource: describe(name, "For a token in two halves: where the resource stands, written like token, which then holds the action."),
  role: describe(name, "Where a role's name stands, written like token. For a flag, the roles that have it, with commas between."),
  from: describe(name, "Only when it comes from this package or file."),
  list: describe(
    v.picklist(["all", "any", "each", "keyed", "unknown"]),
    'Whether a list asks for all of its tokens or any, or gets an answer for each: in a list, or keyed by token. With "unknown", holding only some gives "depends".',
  ),
  mode: describe(
    v.strictObject({
      at: v.pipe(name, v.description("Where the option stands, written like token.")),
      any: describe(v.union([v.string(), v.boolean()]), "Its value when any token of the list is enough."),
      all: describe(v.union([v.string(), v.boolean()]), "Its value when all are needed."),
    }),
    'An option of the check that changes what "list" says.',
  ),
  split: describe(name, 'What stands between the tokens of a list that is written as one string, such as ",".'),
  effect: describe(
    v.picklist(["boolean", "hides", "disables", "throws", "code", "none", "unknown"]),
    'What the check does. With "code", its own code is followed. With "unknown", what it guards is "depends".',
  ),
  allowed: describe(name, "The property of the result that is truthy when access is allowed."),
  denied: describe(name, "The property of the result that is truthy when access is denied."),
  fallback: describe(name, "The attribute that is shown instead."),
  patterns: describe(v.boolean(), "A token with * asks for any token that it matches."),
});

const setEntries = (presets: string[]) => ({
  catalog: describe(sources, "Where the tokens are listed."),
  roles: describe(sources, "Where the roles and their grants are listed."),
  preset: describe(v.picklist(presets), "The token language and the checks that are known without listing them."),
  grammar: describe(grammar, "Changes to the preset's token language."),
  checks: describe(v.array(check), "The app's own checks, added to the preset's."),
  extraTokens: describe(names, "Tokens that are valid but in no catalog."),
  catchAll: describe(names, "Grants with which a role passes every check."),
  superRoles: describe(names, "Roles that pass every check, whatever their grants."),
  conditionalTokens: describe(names, 'Tokens that code also grants, as by a plan. A role that lacks one gets "depends".'),
  roleExpressions: describe(names, "Expressions that hold the current user's role, matched by their tail."),
});
const set = (presets: string[]) => v.strictObject(setEntries(presets));
const severity = v.optional(v.picklist(["error", "warn", "off"]));

const config = (presets: string[]) =>
  v.strictObject({
    $schema: v.optional(v.string()),
    ...setEntries(presets),
    sets: describe(v.record(v.string(), set(presets)), "One entry for each vocabulary, in an app that has several."),
    include: describe(names, "Globs of the files to check."),
    exclude: describe(names, "Globs of the files to leave out."),
    rules: describe(v.strictObject(v.entriesFromList(RULE_IDS, severity)), "The severity of each rule."),
    generate: describe(
      v.strictObject({
        typescript: describe(name, "Where to write the enum, the union type and the roles."),
        markdown: describe(name, "Where to write the catalog as Markdown."),
        json: describe(name, "Where to write the catalog as JSON."),
        enumName: describe(name, "The name of the enum."),
      }),
      "The files that `rbac-lens generate` writes.",
    ),
  });

/** The schemas of a config and of one of its sets, given the presets' names. */
export const schemasFor = (presets: string[]): Record<"config" | "set", v.GenericSchema> => ({
  config: config(presets),
  set: set(presets),
});

export const SET_KEYS = Object.keys(setEntries([]));

export type WrittenConfig = v.InferOutput<ReturnType<typeof config>>;
export type WrittenSet = v.InferOutput<ReturnType<typeof set>>;
export type WrittenCheck = v.InferOutput<typeof check>;
export type WrittenSource = v.InferOutput<typeof sourceObject>;
