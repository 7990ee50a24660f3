import { TREE } from "../../../runtime/grammar.ts";
import type { PresetCheck } from "../../policy/config/types.ts";
import { allOf, anyOf, type Formula, ifElse, not, TRUE } from "../../logic/formula.ts";
import { member } from "../../eval/objects.ts";
import { foldChoices, list, literal, type Plain, type Value } from "../../eval/value.ts";
import { abilitiesOf, readAbilities } from "./abilities.ts";
import { checksFrom, type Library, type LibraryPreset } from "../../policy/presets/library.ts";
import type { CheckModel, CheckQuestion } from "../../policy/presets/check-model.ts";
import { checker, modelled } from "../../policy/presets/models.ts";
import { withInput } from "../../policy/presets/rulings.ts";
import { keySlots, tupleSlots, tuplesIn } from "../../checks/slot-shapes.ts";
import type { Plugin } from "../../analysis/plugin.ts";

/** An ability is a function of its arguments, so checks with other arguments are other conditions. */
function ability(token: Value, args: Value, question: CheckQuestion): Formula {
  const { evaluator } = question.frame;
  const key = (args.kind === "list" ? args.items.map((item) => item.value) : [args]).map((value) => evaluator.keyOf(value)).join();
  return withInput(question.tokens(token), list([args], args.at), question, key);
}

const tailOf = (tuple: Value): Value => (tuple.kind === "list" ? { ...tuple, items: tuple.items.slice(1) } : tuple);
const ofTuple = (tuple: Value, question: CheckQuestion): Formula => ability(member(tuple, "0", question.frame), tailOf(tuple), question);

const JOINS: Record<string, (parts: Formula[]) => Formula> = { all: allOf, any: anyOf, none: (parts) => not(anyOf(parts)) };
const UNLISTED = "its tokens cannot be listed";

function byKeys(join: (parts: Formula[]) => Formula): CheckModel {
  const ofTable = (table: Plain, question: CheckQuestion): Formula => {
    const entries = table.kind === "object" && !table.rest() ? table.entries() : [];
    return entries.length
      ? join(entries.map(({ key, at, value }) => ability(literal(key, at), value(), question)))
      : question.doubt(UNLISTED);
  };
  return {
    keyed: true,
    slots: keySlots,
    passes: (question) => foldChoices(question.value("0"), (table) => ofTable(table, question), ifElse),
  };
}

function byTuples(join: (parts: Formula[]) => Formula): CheckModel {
  const isFixed = (value: Value): boolean => value.kind !== "list" || value.items.every((item) => item.when === TRUE);
  return {
    slots: tupleSlots,
    passes(question) {
      const given = question.input;
      const args = given.kind === "list" ? given.items.map((item) => item.value) : [];
      const tuples = args.every(isFixed) ? tuplesIn(args) : [];
      return tuples.length ? join(tuples.map((tuple) => ofTuple(tuple, question))) : question.doubt(UNLISTED);
    },
  };
}

const METHODS: PresetCheck[] = [
  { call: "allows", model: { passes: (question) => ofTuple(question.input, question) } },
  { call: "denies", model: { passes: (question) => not(ofTuple(question.input, question)) } },
  // These three are words of nearly any file, so they are looked for only where the gate is named.
  ...Object.entries(JOINS).map(([name, join]) => ({ call: `initialize().${name}`, label: name, model: byKeys(join) })),
  ...Object.entries(JOINS).map(([name, join]) => ({ call: `${name}Of`, model: byTuples(join) })),
];

const library: Library = {
  packages: ["authz-gate"],
  catalog: [{ call: "initialize", read: abilitiesOf }],
  readCatalog: readAbilities,
  hasRules: true,
  goesByNames: true,
};

const preset: LibraryPreset = {
  library,
  grammar: { ...TREE, parents: false, deny: "off", wildcard: "off" },
  checks: checksFrom(library, [
    ...METHODS,
    modelled("initialize", (question) =>
      checker(
        METHODS.map(({ call, label }) => label ?? call!),
        [],
        question,
      ),
    ),
    // Makes the name under which an app exports its gate one to look for.
    { call: "initialize()", effect: "none", model: { slots: () => [] } },
  ]),
  // Any method of a policy is a token, helpers too, and an ability may look up any grant.
  quiet: ["require-description", "no-unused-token", "no-ineffective-grant"],
};

export const authzGate: Plugin = { name: "authz-gate", presets: { "authz-gate": preset } };
