import type { Place } from "../../base/place.ts";
import { isNew } from "../../base/memo.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { type Item, type Plain, stringIn, type Value } from "../../eval/value.ts";
import { and, anyOf, constant, FALSE, type Formula, not, TRUE, unresolved } from "../../logic/formula.ts";
import { lastName } from "../../syntax/ast.ts";
import { typeOfSubject } from "./subjects.ts";

/** A name in a rule, and when the rule has it. Undefined for one that cannot be worked out. */
export interface Term {
  name: string | undefined;
  place: Place;
  when: Formula;
  /** It stands for every action, or every subject. */
  isWild?: boolean;
}

/** One of CASL's raw rules, with its aliases expanded. */
export interface Rule {
  at: Place;
  /** When the ability has the rule at all. */
  when: Formula;
  inverted: Formula;
  actions: Term[];
  subjects: Term[];
  /** Empty for a rule about all fields. */
  fields: Term[];
  hasConditions: Formula;
  /** Set for `{}`, and for what may be that. */
  emptyConditions?: "surely" | "maybe";
}

/** What an ability is told beside its rules. */
export interface Options {
  anyAction: string;
  anySubjectType: string;
  /** Undefined where `resolveAction` cannot be read. */
  aliases: Map<string, Term[]> | undefined;
}

export const maybe = (what: string, at: Place): Formula => unresolved(what, at);

/** Each thing that a value can be, and when. */
export function casesOf(value: Value, when: Formula = TRUE): { value: Plain; when: Formula }[] {
  if (when === FALSE) return [];
  if (value.kind !== "choice") return [{ value, when }];
  return [...casesOf(value.then, and(when, value.when)), ...casesOf(value.otherwise, and(when, not(value.when)))];
}

/** The items of a list, or else the one value. */
export const itemsIn = (whole: Value | undefined): (Item & { value: Plain })[] =>
  (whole ? casesOf(whole) : []).flatMap(({ value, when }) => {
    if (value.kind === "list") return value.items.flatMap((item) => casesOf(item.value, and(when, item.when)));
    return value.kind === "literal" && !value.value ? [] : [{ value, when }];
  });

const termsIn = (value: Value | undefined, named = (one: Value): Value => one): Term[] =>
  itemsIn(value)
    .flatMap((item) => casesOf(named(item.value), item.when))
    .map(({ value: one, when }) => ({ name: stringIn(one), place: one.at, when }));

const holds = (value: Value | undefined): Formula =>
  anyOf(
    (value ? casesOf(value) : []).map(({ value: one, when }) =>
      and(when, one.kind === "literal" ? constant(!!one.value) : one.kind === "unknown" ? maybe("it is set", one.at) : TRUE),
    ),
  );

export function optionsOf(given: Value | undefined): Options {
  const get = (key: string): Value | undefined => (given?.kind === "object" ? given.get(key) : undefined);
  const resolver = get("resolveAction");
  const { node, frame } = (resolver?.kind === "unknown" && resolver.call) || {};
  const isResolver = node?.type === "CallExpression" && lastName(node.callee) === "createAliasResolver";
  const [table] = isResolver ? argumentsOf(node, frame!) : [];
  const entries = table?.kind === "object" && !table.rest() ? table.entries() : resolver ? undefined : [];
  return {
    anyAction: stringIn(get("anyAction")) ?? "manage",
    anySubjectType: stringIn(get("anySubjectType")) ?? "all",
    aliases: entries && new Map(entries.map(({ key, value }) => [key, termsIn(value())])),
  };
}

function expanded(actions: Term[], { aliases, anyAction }: Options): Term[] {
  const all = [...actions];
  const seen = new Set<string>();
  for (const { name, place, when } of all) {
    if (name === undefined || name === anyAction || !isNew(seen, name)) continue;
    const meant = aliases ? (aliases.get(name) ?? []) : [{ name: undefined, place, when: TRUE }];
    all.push(...meant.map((term) => ({ ...term, when: and(when, term.when) })));
  }
  return all.map((term) => ({ ...term, isWild: term.name === anyAction }));
}

function ruleOf(raw: Plain, when: Formula, options: Options): Rule {
  const { at } = raw;
  const get = (key: string): Value | undefined => (raw.kind === "object" ? (raw.get(key) ?? raw.rest()) : raw);
  const [subjects, conditions] = [termsIn(get("subject"), typeOfSubject), get("conditions")];
  const isEmpty = conditions?.kind === "object" && !conditions.entries().length;
  const isListed = !conditions || conditions.kind === "function" || (conditions.kind === "object" && (!isEmpty || !conditions.rest()));
  return {
    at,
    when,
    inverted: holds(get("inverted")),
    actions: expanded(termsIn(get("action") ?? get("actions")), options),
    subjects: subjects.length
      ? subjects.map((term) => ({ ...term, isWild: term.name === options.anySubjectType }))
      : [{ name: options.anySubjectType, place: at, when: TRUE, isWild: true }],
    fields: termsIn(get("fields")),
    hasConditions: holds(conditions),
    emptyConditions: !isListed ? "maybe" : isEmpty ? "surely" : undefined,
  };
}

/** The rules of a list of raw ones. What cannot be read stands as one rule that may say anything. */
export const rulesIn = (raw: Value, options: Options, when: Formula = TRUE): Rule[] =>
  itemsIn(raw).map((item) => ruleOf(item.value, and(when, item.when), options));

export const isRead = ({ actions, subjects }: Rule): boolean => [...actions, ...subjects].every(({ name }) => name !== undefined);
