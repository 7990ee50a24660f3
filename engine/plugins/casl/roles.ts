import { covers } from "../../../runtime/grant.ts";
import type { Grammar } from "../../../runtime/grammar.ts";
import { InputError } from "../../base/place.ts";
import type { Value } from "../../eval/value.ts";
import { FALSE, TRUE } from "../../logic/formula.ts";
import { grantIn } from "../../policy/definitions/grants.ts";
import type { SourceContext } from "../../policy/definitions/read-catalog.ts";
import { entriesIn } from "../../policy/definitions/settled.ts";
import type { Named, Problem, RoleEntry } from "../../policy/definitions/types.ts";
import type { SourceReader } from "../../policy/presets/library.ts";
import { buildersIn, policiesIn } from "./entries.ts";
import { isRead, itemsIn, optionsOf, type Rule, rulesIn, type Term } from "./rules.ts";
import type { Member } from "./shapes.ts";
import type { Policy } from "./ruling.ts";

/** `manage` and `all` are written as `*` in a grant. */
export const GRANTS: Grammar = {
  separator: ":",
  parents: false,
  deny: "narrowest",
  wildcard: "segment",
  rootWildcard: false,
  deepWildcard: false,
};

const segmentOf = ({ name, isWild }: Term): string | undefined => (isWild ? "*" : name === "*" ? undefined : name);

/** A rule as grants, for hovers, lint and rename. `isSure` unless it holds only for some records, fields or users. */
function grantsOf(rule: Rule): (Named & { isSure: boolean })[] {
  const isPlain = rule.when === TRUE && rule.inverted.kind === "constant" && rule.hasConditions === FALSE && !rule.fields.length;
  return rule.subjects.flatMap((subject) =>
    rule.actions.flatMap((action) => {
      const segments = [subject, action].map(segmentOf);
      const name = `${rule.inverted === TRUE ? "!" : ""}${segments.join(":")}`;
      const isSure = isPlain && subject.when === TRUE && action.when === TRUE;
      return segments.includes(undefined) || !grantIn(name, GRANTS) ? [] : { name, place: action.place, lead: subject.place, isSure };
    }),
  );
}

function roleOf({ name, place, value }: Member, policy: Policy, problems: Problem[]): RoleEntry {
  for (const term of policy.rules.flatMap(({ actions, subjects }) => [...actions, ...subjects])) {
    if (term.name === "*" && !term.isWild && !problems.some((problem) => problem.place.start === term.place.start))
      problems.push({ message: 'CASL takes "*" for a name. Its wildcards are "manage" and "all".', place: term.place });
  }
  const written = policy.rules.flatMap(grantsOf).map((grant) => ({ ...grant, steps: grantIn(grant.name, GRANTS)!.steps }));
  const isUndone = (index: number): boolean =>
    written.some(
      (later, at) => at > index && later.isSure && later.name[0] !== written[index]!.name[0] && covers(later.steps, written[index]!.steps),
    );
  const [grants, conditional]: [Named[], Named[]] = [[], []];
  for (const [index, { isSure, name: text, place: at, lead }] of written.entries())
    (isSure && !isUndone(index) ? grants : conditional).push({ name: text, place: at, lead });
  return { name, place, value, extends: [], grants, conditional, complete: policy.rules.every(isRead), policy };
}

const holdsRawRules = (value: Value): boolean =>
  itemsIn(value).some(({ value: rule }) => value.kind === "list" && rule.kind === "object" && !!rule.get("action"));

/** `{ role: [raw rules] }`. Undefined for a value of any other shape. */
export function policiesOfTable(table: Value): (Named & { policy: Policy })[] | undefined {
  if (table.kind !== "object" || !table.entries().some((entry) => holdsRawRules(entry.value()))) return undefined;
  return entriesIn(table).map(({ key, at, value }) => ({
    name: key,
    place: at,
    policy: { rules: rulesIn(value(), optionsOf(undefined)), isBuilt: TRUE },
  }));
}

export const readTable = (table: Value, { problems }: SourceContext): RoleEntry[] | undefined =>
  policiesOfTable(table)?.map((role) => roleOf(role, role.policy, problems));

export const rolesReader: SourceReader<RoleEntry> = {
  mark: /Ability|\bsubject["']?\s*:/,
  find: (module) => buildersIn(module).map((selector) => ({ selector })),
  read(module, { source, problems }, reading) {
    const found = policiesIn(module, source, reading);
    if (found && !found.roles.length)
      throw new InputError("Cannot tell which roles this code knows: it compares no input with a role's name.", source.place);
    return found?.roles.map((role) => roleOf(role, role.policy, problems));
  },
};
