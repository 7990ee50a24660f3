import { limitOf } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import { escapeRegExp } from "../../files/words.ts";
import { Decisions, NEVER } from "../../logic/decisions.ts";
import { and, anyOf, constant, FALSE, type Formula, ifElse, not, or, TRUE, unresolved } from "../../logic/formula.ts";
import type { Role } from "../../policy/definitions/roles.ts";
import type { Asked, Ruling } from "../../policy/presets/rulings.ts";
import type { Rule, Term } from "./rules.ts";

/** What an ability is built from, for one role. */
export interface Policy {
  rules: Rule[];
  /** When it is built at all. Until then the user is not known, which is no refusal. */
  isBuilt: Formula;
}

/** Stands in a token for a subject that the check does not show, and in its detail for such a field. */
export const UNTOLD = "*";

/** `a.*` covers `a` and one level beneath it, and `a.**` any depth. */
function coversField(pattern: string, field: string): boolean {
  const source = pattern.split(/(\.?\*+\.?)/).map((part, index, parts) => {
    if (index % 2 === 0) return escapeRegExp(part);
    const needsOne = pattern.startsWith("*") || (part.startsWith(".") && part.endsWith("."));
    const wild = part.replaceAll(".", "\\.").replace(/\*+/, `${part.includes("**") ? "." : "[^.]"}${needsOne ? "+" : "*"}`);
    return index === parts.length - 2 && !parts.at(-1) ? `(?:${wild})?` : wild;
  });
  return new RegExp(`^${source.join("")}$`).test(field);
}

/** When a rule has a say in a check. */
function applies(rule: Rule, index: number, [subject, action]: string[], { hasInput, detail: field }: Asked): Formula {
  const doubt = (what: string): Formula => unresolved(what, rule.at, `${index} ${what}`);
  const names = (terms: Term[], what: string, fits: (name: string) => boolean | undefined): Formula =>
    anyOf(
      terms.map(({ name, when, isWild }) => {
        const fit = isWild || (name === undefined ? undefined : fits(name));
        return and(when, fit === undefined ? doubt(what) : constant(fit));
      }),
    );
  // On a type, a rule that allows some records or fields passes, and one that forbids some is passed over.
  const forbidsAll = rule.emptyConditions ? doubt("whether empty conditions forbid") : FALSE;
  const conditions = hasInput ? (rule.emptyConditions === "surely" ? TRUE : doubt("conditions")) : or(not(rule.inverted), forbidsAll);
  const hasFields = anyOf(rule.fields.map(({ name, when }) => (name === undefined ? and(when, doubt("has fields")) : when)));
  const fields = field
    ? names(rule.fields, "field", (name) => (field === UNTOLD ? undefined : coversField(name, field)))
    : not(rule.inverted);
  return and(
    rule.when,
    names(rule.actions, "action", (name) => name === action),
    names(rule.subjects, "subject", (name) => (subject === UNTOLD ? undefined : name === subject)),
    or(not(rule.hasConditions), conditions),
    or(not(hasFields), fields),
  );
}

/** A subject may hold the separator too. */
function halvesOf(token: string, { rules }: Policy): string[] {
  const named = rules.flatMap(({ subjects }) => subjects).find(({ name }) => name?.includes(":") && token.startsWith(`${name}:`));
  const subject = named?.name ?? token.split(":", 1)[0]!;
  return [subject, token.slice(subject.length + 1)];
}

function wordsOf({ inverted, actions, subjects, hasConditions, fields }: Rule, [subject, action]: string[]): string {
  const pick = (terms: Term[], wanted?: string): string | undefined =>
    (terms.find(({ name }) => name === wanted) ?? terms.find(({ isWild }) => isWild))?.name ?? wanted;
  const limit = hasConditions !== FALSE ? ", for some records" : fields.length ? ", for some fields" : "";
  return `${inverted === TRUE ? "cannot" : "can"} ${pick(actions, action)} ${pick(subjects, subject)}${limit}`;
}

function decide(policy: Policy, asked: Asked): Ruling {
  const halves = halvesOf(asked.token, policy);
  const relevant = policy.rules
    .map((rule, index) => ({ rule, when: applies(rule, index, halves, asked) }))
    .filter(({ when }) => when !== FALSE);
  // The last rule that applies wins.
  const allows = relevant.reduce((earlier, { rule, when }) => ifElse(when, not(rule.inverted), earlier), FALSE);
  try {
    const decisions = new Decisions();
    const isNever = (formula: Formula): boolean => decisions.of(and(policy.isBuilt, formula)) === NEVER;
    const allowed = isNever(allows) ? false : isNever(not(allows)) ? true : undefined;
    const last = relevant.findLast(({ rule }) => allowed === undefined || rule.inverted !== constant(allowed))?.rule;
    if (allowed !== undefined)
      return last ? { allowed, because: `by ${wordsOf(last, halves)}` } : { allowed, because: "has no rule", missing: "rule" };
    if (halves[0] === UNTOLD) return { allowed, because: "the check does not show its subject's type" };
    const isOnRecord = asked.hasInput && relevant.some(({ rule }) => rule.hasConditions !== FALSE);
    return { allowed, because: isOnRecord ? "its rule has conditions on the record" : "its rules ask more than the role" };
  } catch (error) {
    return { allowed: undefined, because: `its rules are ${limitOf(error)}` };
  }
}

const rulings = new WeakMap<Policy, Map<string, Ruling>>();

/** Undefined for roles from a source that holds plain grants. */
export function rulingOfRoles(roles: Role[], asked: Asked): Ruling | undefined {
  const policies = roles.flatMap((role) => (role.policy as Policy | undefined) ?? []);
  if (policies.length < roles.length || !roles.length)
    return asked.token.startsWith(`${UNTOLD}:`) ? { allowed: undefined, because: "the check does not show its subject's type" } : undefined;
  const key = `${asked.token} ${!!asked.hasInput} ${asked.detail}`;
  const [first, ...others] = policies.map((policy) =>
    remember(
      remember(rulings, policy, () => new Map()),
      key,
      () => decide(policy, asked),
    ),
  );
  return others.every(({ allowed }) => allowed === first.allowed) ? first : { allowed: undefined, because: "its roles' rules disagree" };
}
