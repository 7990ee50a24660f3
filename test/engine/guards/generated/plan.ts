import fc from "fast-check";
import { PLAIN_BUTTON } from "./constructs/buttons.ts";
import { CHECKS, HOOK_CHECKS, OTHER_CONDITIONS } from "./constructs/checks.ts";
import { FAMILIES } from "./constructs/index.ts";
import { LINKS } from "./layout.ts";
import { OTHERS, ROLES, TOKENS } from "./users.ts";

const tableOf = (kind, isWanted = () => true) =>
  Object.assign(
    {},
    ...Object.values(FAMILIES)
      .filter(isWanted)
      .map((family) => family[kind]),
  );

/** One use of a construct of the table. */
const node = (table, parts = {}) =>
  fc.record({
    construct: fc.constantFrom(...Object.values(table)),
    token: fc.constantFrom(...TOKENS),
    token2: fc.constantFrom(...TOKENS),
    role: fc.constantFrom(...ROLES),
    other: fc.constantFrom(...OTHERS),
    choice: fc.nat(11),
    ...parts,
  });

/** Shrinks towards the first. */
const weighted = (...pairs) => fc.oneof({ withCrossShrink: true }, ...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const leaf = weighted([3, node({ call: CHECKS["a call"] })], [2, node(OTHER_CONDITIONS)], [2, node(CHECKS)], [2, node(HOOK_CHECKS)]);
const compound = (table, inner) => node(table, { when: inner, also: inner });
const shallow = weighted([3, leaf], [1, compound(FAMILIES.operators.conditions, leaf)]);
const condition = weighted([4, leaf], [2, compound(FAMILIES.operators.conditions, shallow)], [1, compound(tableOf("conditions"), leaf)]);

const button = node(PLAIN_BUTTON);
const element = (table, when, inner) => node(table, { when, also: shallow, a: inner, b: inner, passed: shallow });

function markup(isVue, depth) {
  const table = tableOf("elements", (family) => !!family.isVue === isVue);
  return depth ? weighted([2, button], [1, element(table, condition, markup(isVue, depth - 1))]) : button;
}

/** The plans of apps that have a construct at their root, and any others inside it. */
function plansAround(table, when, isVue) {
  return fc.record({
    isVue: fc.constant(isVue),
    root: element(table, when, markup(isVue, 2)),
    links: fc.array(fc.constantFrom(...LINKS), { maxLength: 5 }),
  });
}

const either = FAMILIES["control flow"].elements["either of two"];

/** A construct with nothing else to follow: a token for each condition, and a button for each element. */
function plainPlan(construct, isCondition, isVue) {
  const use = (construct, more) => ({
    construct,
    token: TOKENS[0],
    token2: TOKENS[1],
    role: ROLES[0],
    other: OTHERS[0],
    choice: 0,
    ...more,
  });
  const [when, also] = TOKENS.map((token) => use(CHECKS["a call"], { token }));
  const [a] = Object.values(PLAIN_BUTTON).map((plain) => use(plain));
  const own = use(construct, { when, also, a, b: a });
  return { isVue, root: isCondition ? use(either, { when: own, a, b: a }) : own, links: [] };
}

/** For each construct of a family: its name, the plan of its plainest app, and the arbitrary plans of others. */
export const plansOf = ({ conditions = {}, elements = {}, isVue = false }) => [
  ...Object.entries(conditions).map(([name, construct]) => ({
    name,
    plain: plainPlan(construct, true, isVue),
    plans: plansAround({ either }, compound({ construct }, shallow), isVue),
  })),
  ...Object.entries(elements).map(([name, construct]) => ({
    name,
    plain: plainPlan(construct, false, isVue),
    plans: plansAround({ construct }, condition, isVue),
  })),
];
