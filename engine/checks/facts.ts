import type { Check, Config } from "../policy/config/types.ts";
import type { Slot } from "../policy/presets/check-model.ts";
import { wordOfExport } from "../files/paths.ts";
import { LimitError, limitOf, LIMITS } from "../base/limits.ts";
import { isNew, remember } from "../base/memo.ts";
import { comparePlaces, holds, InputError, type Place, startOf } from "../base/place.ts";
import { lastName, type Node, stringOf, unwrap } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Reading } from "../syntax/modules.ts";
import { evaluate } from "../eval/evaluate.ts";
import { Evaluator } from "../eval/evaluator.ts";
import { branchesOf, literal, type Plain, type Value } from "../eval/value.ts";
import { NumberedTokens } from "../policy/definitions/numbered-tokens.ts";
import { tokensJoinedIn } from "./joined-tokens.ts";
import type { KnownChecks } from "./known.ts";
import { metadataSitesIn, writersOf } from "./metadata.ts";
import { type MissingMember, missingMemberAt } from "./misspelt.ts";
import { prefixed, wordOf } from "./names.ts";
import { halvesOf } from "./pairs.ts";
import { roleComparisonsIn } from "./role-expressions.ts";
import { sitesIn, slotsOf } from "./sites.ts";
import { aliasesIn, forwardedIn, routeFieldOf, type Wrapper, wrappersOf, wrappersOfHalves } from "./wrappers.ts";

interface Asked {
  /** Inside the quotes, or the constant that stands for it. */
  place: Place;
  /** The string that spells it out: `place` itself, or a constant's value. Undefined when it is computed. */
  literal?: Place;
  /** Where the whole check starts. */
  siteStart: number;
  /** Set where the check gets nothing, since a table of constants lacks the member. It is then named as it is written. */
  missing?: MissingMember;
}

/** One token that one check asks for. */
export interface Use extends Asked {
  set: string;
  /** Null when it cannot be resolved. */
  token: string | null;
  check: string;
  /** For a template with holes, or a pattern that the check expands: the text around them. */
  parts?: string[];
  /** Where its segments stand, when they are written apart. */
  segments?: Place[];
  /** Its holes are a wrapper's parameters, which the wrapper's own uses fill. */
  isHandedOn?: true;
}

export interface RoleUse extends Asked {
  role: string;
  /** Undefined for a role expression. */
  check?: string;
  /** Set where the code gives a number. The project knows whose it is. */
  value?: number;
  /** Undefined for a role expression, which counts in each set that defines the role. */
  set?: string;
}

/** What a file says, as plain data. It depends on the checks and on the constants that the file imports, but not on roles. */
export interface Facts {
  uses: Use[];
  roleUses: RoleUse[];
  wrappers: Wrapper[];
  aliases: string[];
  /** In a file with checks: the names that others import it by, and `X.Provider` for each context that it provides. */
  exported: string[];
  hasElements: boolean;
  /** Why the file could not be read. */
  error?: InputError;
}

export const NO_FACTS: Facts = { uses: [], roleUses: [], wrappers: [], aliases: [], exported: [], hasElements: false };

export const keyOfCheck = ({ set, kind, name, asks, path, home, within, effect, model, key }: Check): string =>
  [set, kind, name, asks, path, home, within, effect, key, model?.lead, JSON.stringify(model?.fixed)].join(" ");

/** The single values in a value's branches and lists. */
function leavesOf(value: Value, evaluator: Evaluator, seen = new Set<Value>()): Plain[] {
  evaluator.step();
  if (!isNew(seen, value)) return [];
  return branchesOf(value).flatMap((branch) =>
    branch.kind === "list" ? branch.items.flatMap((item) => leavesOf(item.value, evaluator, seen)) : branch,
  );
}

const numbered = (value: number): Pick<RoleUse, "role" | "value"> => ({ role: String(value), value });

function namesOffered(module: Module): string[] {
  const providers = module
    .named("Provider")
    .flatMap(({ parent }) => (parent?.type === "JSXMemberExpression" ? `${lastName(parent.object)}.Provider` : []));
  return [...providers, ...[...module.exports.named.keys()].map((name) => wordOfExport(name, module.file))];
}

function collect(module: Module, known: KnownChecks, config: Config, evaluator: Evaluator): Facts {
  const { reading } = evaluator;
  const top = evaluator.top(module);
  const uses = new Map<string, Use>();
  const roleUses = new Map<string, RoleUse>();
  const wrappers = forwardedIn(module, known, reading);
  const asked = (node: Node, site: Node, leaf: Plain): Asked => {
    const isSpelled = leaf.kind === "literal" && reading.files.slice(leaf.at) === leaf.value;
    const place = module.placeOfValue(node);
    // A token may be one of several in its string.
    const isPart = isSpelled && stringOf(node) !== undefined && leaf.at.file === place.file && holds(place, leaf.at.start);
    return { place: isPart ? leaf.at : place, literal: isSpelled ? leaf.at : undefined, siteStart: site.start };
  };
  const numberings = new Map<string, NumberedTokens | undefined>();
  const tokensIn = (leaf: Plain, check: Check, node: Node): Plain[] => {
    if (leaf.kind !== "literal" || check.asks !== "token") return tokensJoinedIn(leaf, check) ?? [leaf];
    const { catalog } = config.sets.find(({ name }) => name === check.set)!;
    const numbered = remember(numberings, check.set, () => NumberedTokens.of(catalog, evaluator));
    if (typeof leaf.value === "number") return numbered?.asked(leaf.value).map((token) => literal(token, module.place(node))) ?? [];
    // Where tokens are numbers, a string under the same key is something else, such as its label.
    return numbered && check.kind === "property" ? [] : (tokensJoinedIn(leaf, check) ?? [leaf]);
  };
  const missingAt = (slot: Slot, site: Node): Asked | undefined => {
    const { node, ...missing } = missingMemberAt(slot, top.around(site)) ?? {};
    return node && { place: module.placeOfValue(node), siteStart: site.start, missing: missing as MissingMember };
  };

  for (const site of [...sitesIn(module, known, reading), ...metadataSitesIn(top, known)]) {
    const { set, name, asks, patterns, kind } = site.check;
    const slots = slotsOf(site, top.around(site.node));
    for (const { node, value, segments } of slots) {
      const lost = missingAt({ node, value }, site.node);
      if (lost && asks === "token") uses.set(`${node.start} ${set}`, { ...lost, set, token: module.source(node), check: name });
      else if (lost) roleUses.set(`${node.start} ${set}`, { ...lost, set, role: module.source(node) });
      for (const leaf of leavesOf(value, evaluator).flatMap((one) => tokensIn(one, site.check, node))) {
        // A key is too common a thing for its value's source to become a check in turn.
        if (leaf.kind === "unknown" && kind !== "property") {
          const [halves, fields] = [halvesOf(leaf), routeFieldOf(leaf, site.check, module, reading.plugins)];
          wrappers.push(...writersOf(leaf, site.check, reading.plugins));
          if (fields.length) wrappers.push(...fields);
          else if (halves) wrappers.push(...wrappersOfHalves(halves, site.check));
          else if (leaf.parameter) wrappers.push(...wrappersOf(leaf.parameter, site.check));
        }
        const token =
          leaf.kind === "unknown"
            ? null
            : leaf.kind === "literal" && typeof leaf.value === "string"
              ? prefixed(leaf.value, site.check)
              : undefined;
        if (asks === "role" && leaf.kind === "literal" && typeof leaf.value === "number")
          roleUses.set(`${node.start} ${set} ${leaf.value}`, {
            ...asked(node, site.node, leaf),
            set,
            check: name,
            ...numbered(leaf.value),
          });
        // An empty string as a default or in one branch means "no token".
        if (token === undefined || (token === "" && (slots.length > 1 || stringOf(node) !== "" || kind === "property"))) continue;
        const key = `${node.start} ${set} ${token}`;
        const parts = leaf.kind === "unknown" ? leaf.parts : patterns && token!.includes("*") ? token!.split("*") : undefined;
        if (asks === "role" && token) roleUses.set(key, { ...asked(node, site.node, leaf), set, role: token, check: name });
        if (asks === "token" && !uses.has(key + parts))
          uses.set(key + parts, {
            ...asked(node, site.node, leaf),
            set,
            token,
            check: name,
            parts,
            segments,
            isHandedOn: halvesOf(leaf) && true,
          });
      }
    }
  }

  const expressions = config.sets.flatMap((set) => (set.roles.length ? set.roleExpressions : []));
  for (const { node: site, names } of expressions.some((tail) => module.named(wordOf(tail.at(-1)!)).length)
    ? roleComparisonsIn(module, expressions)
    : []) {
    for (const node of names) {
      const value = evaluate(node, top.around(node));
      const lost = missingAt({ node: unwrap(node), value }, site);
      if (lost) roleUses.set(`${node.start}`, { ...lost, role: module.source(node) });
      for (const leaf of leavesOf(value, evaluator)) {
        const named = leaf.kind === "literal" && leaf.value;
        if (typeof named === "number" || (typeof named === "string" && named))
          roleUses.set(`${node.start} ${named}`, {
            ...asked(node, site, leaf),
            ...(typeof named === "number" ? numbered(named) : { role: named }),
          });
      }
    }
  }
  const byPlace = (a: Asked, b: Asked): number => comparePlaces(a.place, b.place);
  return {
    uses: [...uses.values()].sort(byPlace),
    roleUses: [...roleUses.values()].sort(byPlace),
    wrappers: [...new Map(wrappers.map((wrapper) => [keyOfCheck(wrapper.check), wrapper])).values()].filter(
      ({ check, isOfClass }) => isOfClass || check.home === module.file,
    ),
    aliases: aliasesIn(module, known, reading),
    exported: uses.size + roleUses.size ? namesOffered(module) : [],
    hasElements: module.elements.length > 0,
  };
}

export const tooManyWrappers = (): LimitError => new LimitError("wrapperChain", "wrappers around each other");

/** The facts of a file that is past a limit. */
export const refused = (file: string, limit: unknown): Facts => ({
  ...NO_FACTS,
  error: new InputError(`The checks of this file are ${limitOf(limit)}.`, startOf(file)),
});

/** A function that hands a part of its argument to itself would otherwise become a new check for ever. */
const MAX_WRAPPER_PATH = 5;

export function factsOf(file: string, shared: KnownChecks, config: Config, reading: Reading): Facts {
  const module = reading.parsed(file);
  if (!module) return NO_FACTS;
  if (module instanceof InputError) return { ...NO_FACTS, error: module };
  try {
    const evaluator = new Evaluator(
      reading,
      config.sets.flatMap((set) => set.catalog),
    );
    // The file's own wrappers are found afresh, so that one that is gone cannot keep itself alive.
    let known = shared.with([], file);
    // The config outranks a wrapper of the same name, whose callers would only be read a second time.
    const isConfigured = ({ kind, name }: Check): boolean =>
      shared.configured.some((check) => !check.from && check.kind === kind && check.name === name);
    for (let [count, round] = [0, 0]; ; round++) {
      if (round > LIMITS.wrapperChain) throw tooManyWrappers();
      const facts = collect(module, known, config, evaluator);
      const wrappers = facts.wrappers.filter(({ check }) => check.path.length <= MAX_WRAPPER_PATH && !isConfigured(check));
      if (wrappers.length <= count) return { ...facts, wrappers };
      count = wrappers.length;
      known = shared.with(
        wrappers.map(({ check }) => check),
        file,
      );
    }
  } catch (error) {
    return refused(file, error);
  }
}
