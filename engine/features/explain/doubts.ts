import type { Shown } from "../../analysis/guards/answer.ts";
import { wordsOfDoubt } from "../../analysis/guards/doubt-words.ts";
import type { Question, Reasons } from "../../analysis/guards/reasons.ts";
import { nameOfAtom, sourceOf } from "../../analysis/guards/source-words.ts";
import { type TestedCode, testedCodeOf } from "../../analysis/guards/tested-code.ts";
import { groupBy, remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { counted } from "../../base/wording.ts";
import type { Atom, OtherAtom } from "../../logic/formula.ts";
import { sensesOf } from "../../logic/senses.ts";
import { type Markup, PLAIN_TEXT } from "./markup.ts";

/** Whom a sentence is about. */
export interface Subject {
  isPlural: boolean;
  /** One sees an element, and reaches a route. */
  verb: "see" | "reach";
  /** Some other role gets a plain `yes`. */
  isBesideOthers: boolean;
}

const MAX_READ = 6;
const MAX_NAMED = 2;

const tested = new WeakMap<Shown, Map<string, TestedCode | undefined>>();

const codeOf = (atom: Atom, guard: Shown): TestedCode | undefined =>
  remember(
    remember(tested, guard, () => new Map()),
    atom.key,
    () => testedCodeOf(atom, guard.shown),
  );

/** What can be settled comes first, then what could not be read, then plain conditions. */
function leadOf({ questions }: Reasons): Question | undefined {
  const rankOf = (question: Question): number =>
    question.kind !== "condition" ? 2 : question.atom.kind === "other" ? 3 : wordsOfDoubt(question.atom.doubt).advice ? 0 : 1;
  return questions.toSorted((a, b) => rankOf(a) - rankOf(b))[0];
}

/** A condition that no permission decides. */
interface Condition {
  name: string;
  place: Place;
  /** Its name is the code that the guard tests, and not only where its value comes from. */
  isTested: boolean;
  /** Set where only one of its outcomes lets more users in. */
  helpsWhen?: boolean;
}

function conditionsOf(atoms: OtherAtom[], guard: Shown): Condition[] {
  const { files } = guard.project;
  const read = atoms.map((atom, index) => {
    const code = index < MAX_READ ? codeOf(atom, guard) : undefined;
    return { atom, code, name: code ? sourceOf(code.place, files) : nameOfAtom(atom, files) };
  });
  const namedFirst = read.toSorted((a, b) => Number(!a.code) - Number(!b.code));
  return [...groupBy(namedFirst, ({ name }) => name)].map(([name, some]) => {
    const { atom, code } = some[0]!;
    const keys = new Set(some.map((one) => one.atom.key));
    const [inGuard, inCode] = code && !atom.followsChecks ? [sensesOf(guard.shown, keys), sensesOf(code.formula, keys)] : [];
    const isClear = inGuard?.size === 1 && inCode?.size === 1;
    return {
      name,
      isTested: !!code,
      place: code?.place ?? atom.at,
      helpsWhen: isClear ? inGuard.has(true) === inCode.has(true) : undefined,
    };
  });
}

/** What a `depends` is about, where it arises and what would settle it, in words that follow the roles' names. */
export function doubtPhrase(reasons: Reasons, guard: Shown, { isPlural, verb, isBesideOthers }: Subject, markup: Markup): string {
  const { files } = guard.project;
  const depends = isPlural ? "depend" : "depends";
  const sees = reasons.isAboutUse ? "can use" : isPlural ? verb : { see: "sees", reach: "reaches" }[verb];
  const quoted = (name: string): string => (name ? markup.code(name) : "a condition");
  const pastLimit = (limit: string): string => `may or may not ${verb} it: its guard is ${markup.text(limit)}.`;
  const lead = leadOf(reasons);
  if (reasons.limit) return pastLimit(reasons.limit);
  if (!lead) return `${depends} on where it is rendered`;
  if (lead.kind === "role") return `${depends} on the role ${markup.code(lead.role)}`;
  if (lead.kind === "token") {
    const asked = `${depends} on ${markup.code(lead.token)}`;
    if (lead.set) return `${asked} in ${markup.text(lead.set)}`;
    return `${asked}: ${lead.rule ? markup.text(lead.rule) : `${isPlural ? "their" : "its"} grants are not all known`}.`;
  }
  if (lead.atom.kind === "unresolved") {
    const { doubt, origin } = lead.atom;
    if (doubt.kind === "limit") return pastLimit(doubt.limit);
    const { cause, advice } = wordsOfDoubt(doubt, markup);
    const at = (doubt.kind === "viewer's role" && !origin && codeOf(lead.atom, guard)?.place) || lead.at;
    const where = at.file ? ` at ${markup.place(at, files)}` : "";
    return `${depends} on ${quoted(nameOfAtom(lead.atom, files))}${where}${advice ? `. ${advice}` : `: ${cause}.`}`;
  }

  const atoms = reasons.questions.flatMap((question) =>
    question.kind === "condition" && question.atom.kind === "other" ? question.atom : [],
  );
  const conditions = conditionsOf(atoms, guard);
  const { name, place, helpsWhen } = conditions[0]!;
  const where = place.file ? ` · ${markup.place(place, files)}` : "";
  if (conditions.length === 1 && helpsWhen !== undefined)
    return `${isBesideOthers && !reasons.isAboutUse ? `also ${sees}` : sees} it ${helpsWhen ? "when" : "unless"} ${quoted(name)}${where}`;
  const names = conditions
    .filter((one, index) => !index || one.isTested)
    .slice(0, MAX_NAMED)
    .map((one) => quoted(one.name));
  const rest = conditions.length - names.length;
  const list = rest ? `${names.join(", ")} and ${counted(rest, "other condition")}` : names.join(" and ");
  const origin = conditions.length === 1 && lead.atom.followsChecks ? ", which is worked out from a check" : "";
  return `${depends} on ${list}${origin}${where}`;
}

/** Roles whose doubts have one key are told of in one sentence. */
export const keyOfDoubt = (reasons: Reasons, guard: Shown): string =>
  doubtPhrase(reasons, guard, { isPlural: false, verb: "see", isBesideOthers: false }, PLAIN_TEXT);
