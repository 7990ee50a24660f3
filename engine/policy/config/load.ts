import type { Files } from "../../files/files.ts";
import { parseJson } from "../../files/json.ts";
import { dirname, isCode, resolvePath } from "../../files/paths.ts";
import { InputError, type Place, startOf } from "../../base/place.ts";
import { DEFAULT_SEVERITIES } from "./rule-ids.ts";
import { quote } from "../../base/wording.ts";
import { DEFAULT_PRESET, presetsOf, segmentExpression } from "./presets.ts";
import { SET_KEYS, type WrittenConfig, type WrittenSet } from "./schema.ts";
import type { Check, Config, Preset, PresetCheck, SetConfig, Source } from "./types.ts";
import { type KeyPath, placeOfSetting, validateConfig } from "./validate.ts";
import type { PolicyPlugin } from "../plugin.ts";

export const CONFIG_NAME = "rbac-lens.json";

export const ROLE_EXPRESSIONS = [
  "session.user.role",
  "session.data.user.role",
  "auth.user.role",
  "req.user.role",
  "locals.user.role",
  "currentUser.role",
  "token.role",
];
const KINDS = ["call", "element", "directive", "property", "object", "flag"] as const;
const DEFAULT_EFFECTS = {
  call: "boolean",
  element: "hides",
  directive: "hides",
  property: "none",
  object: "boolean",
  flag: "boolean",
} as const;

type Locate = (...path: KeyPath) => Place;

/** One check for each thing that the entry asks for: an entry with a token and a role needs both. */
function checksOf(written: PresetCheck, set: string, separator: string, root: string, place: Place): Check[] {
  const kinds = KINDS.filter((kind) => written[kind] !== undefined);
  const [kind] = kinds;
  if (!kind || kinds.length > 1) throw new InputError(`A check needs exactly one of ${KINDS.map(quote).join(", ")}.`, place);
  const name = written[kind]!;
  const asked = (["token", "role"] as const).filter((asks) => written[asks] !== undefined);
  if (kind === "element" && !asked.length)
    throw new InputError('An element check needs "token" or "role": the attribute that holds it.', place);
  if (written.resource !== undefined && (written.token === undefined || (kind !== "element" && !/^\d+(\.|$)/.test(written.resource)))) {
    throw new InputError('"resource" goes with "token": the argument paths or attributes of the resource and of the action.', place);
  }
  if (kind === "flag" && (written.role === undefined || written.token !== undefined))
    throw new InputError('A flag needs "role": the role that it stands for.', place);
  if (kind === "object" && asked.length)
    throw new InputError('The members of an object are its tokens, so it takes no "token" or "role".', place);
  const stray = (["depth", "except"] as const).find((key) => written[key] !== undefined && kind !== "object");
  if (stray) throw new InputError(`${quote(stray)} goes with "object".`, place);

  return (asked.length ? asked : (["token"] as const)).map((asks): Check => {
    const path = kind === "call" || kind === "element" ? (written[asks] ?? "0").split(".") : [];
    if (kind === "call" && !/^(\d+|\*)$/.test(path[0]!)) {
      throw new InputError(
        `A call's ${quote(asks)} starts with an argument's number, such as "0" or ${quote(`0.${written[asks]}`)}.`,
        place,
      );
    }
    const from = [written.from ?? []]
      .flat()
      .map((origin) => (origin.startsWith(".") || isOwnFile(origin) ? resolvePath(root, origin) : origin));
    return {
      ...written,
      set,
      separator,
      kind: kind === "flag" ? "object" : kind,
      name: written.label ?? name,
      tail: name.replaceAll("?.", ".").split("."),
      asks,
      path,
      from: from.length ? from : undefined,
      list: kind === "flag" ? "any" : (written.list ?? "all"),
      ...(kind === "object" && { depth: written.depth ?? 1 }),
      ...(kind === "flag" && { depth: 0, roles: written.role!.split(",").map((role) => role.trim()) }),
      effect: kind === "property" ? "none" : !written.effect || written.effect === "unknown" ? DEFAULT_EFFECTS[kind] : written.effect,
      ...(written.resource !== undefined && asks === "token" && { model: { lead: written.resource } }),
      ...(written.effect === "unknown" && { isUnsure: true }),
    };
  });
}

const isOwnFile = (origin: string): boolean => !origin.startsWith("@") && origin.includes("/") && isCode(origin);

function sourcesOf(written: WrittenSet["catalog"], root: string, locate: Locate): Source[] {
  return [written ?? []].flat().map((entry, index) => {
    const { from, ...options } = typeof entry === "string" ? { from: entry } : entry;
    const [, path, selector] = /^(.*?)(?:#([^#/]*))?$/s.exec(from)!;
    const place = locate(...(Array.isArray(written) ? [index] : []), ...(typeof entry === "string" ? [] : ["from"]));
    if ("pattern" in options) return { ...options, file: resolvePath(root, from), selector: [], glob: { text: from, root }, place };
    return { ...options, file: resolvePath(root, path!), selector: selector ? selector.split(".") : [], place };
  });
}

/** What the sets of one config have in common. */
interface Shared {
  root: string;
  rules: WrittenConfig["rules"];
  presets: Map<string, Preset>;
}

function setOf(name: string, written: WrittenSet, { root, rules, presets }: Shared, locate: Locate): SetConfig {
  const whole = presets.get(written.preset ?? DEFAULT_PRESET)!;
  const selectors = sourcesOf(written.roles ?? written.catalog, root, () => locate()).map(({ selector }) => selector[0]);
  const preset = Object.entries(whole.parts ?? {}).find(([part]) => selectors[0] === part)?.[1] ?? whole;
  const usualExpressions = [...(preset.library?.hasOwnRoles ? [] : ROLE_EXPRESSIONS), ...(preset.library?.roleExpressions ?? [])];
  const grammar = { ...preset.grammar, ...written.grammar };
  if (/[!*]/.test(grammar.separator)) throw new InputError('A separator cannot hold "!" or "*".', locate("grammar", "separator"));
  try {
    new RegExp(grammar.segmentPattern ?? "");
    segmentExpression(grammar.segmentPattern ?? "");
  } catch (error) {
    throw new InputError(`${(error as Error).message}.`, locate("grammar", "segmentPattern"));
  }
  const paired = written.checks?.findIndex((check) => check.resource !== undefined) ?? -1;
  if (paired >= 0 && grammar.separator !== ":")
    throw new InputError('A resource and an action are joined by ":", so that must be the separator.', locate("checks", paired));
  const own = (written.checks ?? []).flatMap((check, index) => checksOf(check, name, grammar.separator, root, locate("checks", index)));
  const isRedefined = (check: Check): boolean => own.some((mine) => mine.kind === check.kind && mine.name === check.name && !mine.from);
  return {
    name,
    preset: written.preset ?? DEFAULT_PRESET,
    grammar,
    catalog: sourcesOf(written.catalog, root, (...path) => locate("catalog", ...path)),
    roles: sourcesOf(written.roles, root, (...path) => locate("roles", ...path)),
    checks: [
      ...own,
      ...preset.checks.flatMap((check) => checksOf(check, name, grammar.separator, root, locate())).filter((check) => !isRedefined(check)),
    ],
    extraTokens: written.extraTokens?.map((token, index) => ({ token, place: locate("extraTokens", index) })),
    catchAll: (written.catchAll ?? []).map((grant, index) => ({ name: grant, place: locate("catchAll", index) })),
    superRoles: (written.superRoles ?? []).map((role, index) => ({ name: role, place: locate("superRoles", index) })),
    conditionalTokens: written.conditionalTokens ?? [],
    roleExpressions: (written.roleExpressions ?? usualExpressions).map((expression) => expression.replaceAll("?.", ".").split(".")),
    rolesDefineTokens: preset.rolesDefineTokens ?? false,
    library: preset.library,
    severities: { ...DEFAULT_SEVERITIES, ...Object.fromEntries(preset.quiet.map((rule) => [rule, "off"])), ...rules },
  };
}

/** Throws an InputError when the config is missing or wrong. */
export function loadConfig(files: Files, file: string, plugins: readonly PolicyPlugin[]): Config {
  const text = files.content(file);
  if (text instanceof InputError) throw text;
  if (text === undefined) throw new InputError("This config does not exist. Run `rbac-lens init` to write one.", startOf(file));
  const tree = parseJson(file, text);
  const presets = presetsOf(plugins);
  const written = validateConfig(file, tree, [...presets.keys()]);
  const root = dirname(file);
  const shared: Shared = { root, rules: written.rules, presets };
  const locate: Locate = (...path) => placeOfSetting(file, tree, path);

  const sets = Object.entries(written.sets ?? {}).map(([name, set]) => {
    // What stands beside `sets` is the default for each of them.
    const inherited = { preset: written.preset, roleExpressions: written.roleExpressions };
    const merged = { ...inherited, ...set, grammar: { ...written.grammar, ...set.grammar } };
    const isInherited = ([key, setting]: KeyPath): boolean => key === "grammar" && !Object.hasOwn(set.grammar ?? {}, setting!);
    return setOf(name, merged, shared, (...path) => (isInherited(path) ? locate(...path) : locate("sets", name, ...path)));
  });
  if (written.sets) {
    const stray = SET_KEYS.find((key) => key in written && !["preset", "grammar", "roleExpressions"].includes(key));
    if (stray) throw new InputError(`With "sets", ${quote(stray)} belongs inside one of them.`, locate(stray));
    if (!sets.length) throw new InputError('"sets" needs at least one set.', locate("sets"));
  }
  const outside = written.include?.findIndex((glob) => /^(\.\.([\\/]|$)|[\\/]|[a-z]:[\\/])/i.test(glob)) ?? -1;
  if (outside >= 0) {
    throw new InputError(
      "A config governs only files in or beneath its own folder. Write the glob relative to it.",
      locate("include", outside),
    );
  }
  return {
    file,
    root,
    sets: written.sets ? sets : [setOf("default", written, shared, locate)],
    include: written.include,
    exclude: written.exclude,
    severities: { ...DEFAULT_SEVERITIES, ...written.rules },
    generate: written.generate,
  };
}
