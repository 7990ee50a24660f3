import type { Place } from "../../base/place.ts";
import type { Files } from "../../files/files.ts";
import { nameOfAtom } from "./source-words.ts";
import type { OtherAtom, UnresolvedAtom } from "../../logic/formula.ts";
import { wordsOfDoubt } from "./doubt-words.ts";

/** A check whose outcome for a role explains an answer. */
export type Fact =
  | {
      kind: "token";
      token: string;
      isHeld: boolean;
      at: Place;
      /** The grant or deny that decides. */ grant?: string;
      /** A rule's own words. */ rule?: string;
    }
  | { kind: "role"; role: string; isHeld: boolean; at: Place };

/** What a `depends` depends on. */
export type Question =
  | { kind: "token"; token: string; rule?: string; /** Set for another set's token. */ set?: string }
  | { kind: "role"; role: string }
  | { kind: "condition"; at: Place; atom: OtherAtom | UnresolvedAtom };

/** Why a role gets its answer, before it is put into words. */
export interface Reasons {
  facts: Fact[];
  questions: Question[];
  /** The role sees it, and the questions are whether it is enabled. */
  isAboutUse?: boolean;
  /** The limit that kept us from a closer look. */
  limit?: string;
}

const MAX_LISTED = 3;

function listed(phrases: string[]): string {
  const distinct = [...new Set(phrases)];
  return [...distinct.slice(0, MAX_LISTED), ...(distinct.length > MAX_LISTED ? [`${distinct.length - MAX_LISTED} more`] : [])].join(", ");
}

/** Such as `lacks ui:billing:refund (denied by !ui:billing)`. */
function wordsOfFact(fact: Fact, isPlural: boolean): string {
  if (fact.kind === "role") return `${isPlural ? "are" : "is"} ${fact.isHeld ? "" : "not "}${fact.role}`;
  const { token, isHeld, grant, rule } = fact;
  const by = rule ? ` (${rule})` : !grant || (isHeld && grant === token) ? "" : isHeld ? ` by ${grant}` : ` (denied by ${grant})`;
  return `${isHeld ? "hold" : "lack"}${isPlural ? "" : "s"} ${token}${by}`;
}

export const wordsOfFacts = ({ facts }: Reasons, isPlural = false): string => listed(facts.map((fact) => wordsOfFact(fact, isPlural)));

function wordsOfQuestion(question: Question, files: Files): string {
  if (question.kind === "role") return `the role ${question.role}`;
  if (question.kind === "token") {
    const { token, rule, set } = question;
    return set ? `${token} in ${set}` : rule ? `${token} (${rule})` : `${token}, since the role's grants are not all known`;
  }
  const { at, atom } = question;
  const doubt = atom.kind === "unresolved" && atom.doubt;
  return `${nameOfAtom(atom, files) || "a condition"}${at.file ? ` at ${files.label(at)}` : ""}${doubt ? ` (${wordsOfDoubt(doubt).cause})` : ""}`;
}

const wordsOfQuestions = ({ questions, limit }: Reasons, files: Files): string =>
  limit
    ? `its guard is ${limit}`
    : `depends on ${listed(questions.map((question) => wordsOfQuestion(question, files))) || "where it is rendered"}`;

export function wordsOf(reasons: Reasons, access: "yes" | "no" | "depends", files: Files): string {
  const facts = wordsOfFacts(reasons);
  if (access === "depends") return [...(facts ? [facts] : []), wordsOfQuestions(reasons, files)].join("; ");
  return facts || (access === "no" ? "its guard never holds" : "no check of this set stands in the way");
}
