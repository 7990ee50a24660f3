import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { ALWAYS, type Assignment, Decisions, NEVER } from "../../logic/decisions.ts";
import { type Atom, permissionAtoms } from "../../logic/formula.ts";
import { Viewer } from "../guards/viewer.ts";
import { limitOf } from "../../base/limits.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import type { Route } from "../router.ts";
import { type Barrier, VAGUE } from "./barrier.ts";
import { SIGNED_IN, type Stop } from "./stops.ts";
import { wordsFor } from "./endings.ts";
import { remember } from "../../base/memo.ts";
import { wordsOfDoubt } from "../guards/doubt-words.ts";

/** `signed in` is a user of whose roles nothing is known. */
export type Visitor = "signed out" | "signed in" | { set: TokenSet; role: Role };

export type Access = "yes" | "no" | "depends";

export interface Ruling {
  access: Access;
  because: string;
  /** The code that decides. */
  at?: Place;
}

export interface RouteAnswer extends Ruling {
  /** The verdict of checks and role tests alone. For a visitor of no known role, it is `access`. */
  permitted: Access;
  /** Why `access` differs from it. */
  besides?: string;
}

/** Apps give such a role's grants to visitors who are not signed in. */
const GUEST_ROLE = /^(guest|anon(ymous)?|public|visitor)$/i;

function assignmentFor(visitor: Visitor, { sets }: Project): Assignment {
  const guests = sets.map(
    (set) =>
      new Viewer(
        set,
        [...set.roles.values()].filter(({ name }) => GUEST_ROLE.test(name)),
      ),
  );
  const viewer = typeof visitor === "string" ? undefined : new Viewer(visitor.set, [visitor.role]);
  return (atom) => {
    if (atom.key === SIGNED_IN.key) return visitor !== "signed out";
    if (visitor !== "signed out" || (atom.kind !== "token" && atom.kind !== "role")) return viewer?.holds(atom);
    return guests.some((guest) => guest.holds(atom)) ? undefined : false;
  };
}

function doubtOf(atoms: Atom[]): Omit<Ruling, "access"> {
  const doubts = atoms.filter((atom) => atom.kind === "unresolved");
  const unread = doubts.find(({ key }) => !key.startsWith(VAGUE)) ?? doubts[0];
  if (unread) return { because: wordsOfDoubt(unread.doubt).cause, at: unread.at };
  const names = new Set(atoms.map((atom) => (atom.kind === "token" ? atom.token : atom.kind === "role" ? `the role ${atom.role}` : "")));
  return { because: `it depends on ${[...names].join(", ")}`, at: atoms[0]?.at };
}

function answerTo({ guard, stops }: Barrier, visitor: Visitor, known: Assignment): Ruling {
  const decisions = new Decisions();
  const passes = decisions.of(guard, known);
  if (passes === ALWAYS) return { access: "yes", because: stops.length ? "passes every guard" : "nothing guards it" };
  if (passes !== NEVER) return { access: "depends", ...doubtOf(decisions.support(passes)) };

  const hit = stops.filter(({ when }) => decisions.of(when, known) !== NEVER);
  const sure = hit.filter(({ when }) => decisions.of(when, known) === ALWAYS);
  const lackingFor = ({ when }: Stop): string[] =>
    visitor === "signed out"
      ? []
      : permissionAtoms(when).flatMap((atom) => (atom.kind === "token" && known(atom) === false ? atom.token : []));
  const stop = sure.find(({ kind }) => kind === "refusal") ?? sure[0] ?? hit.find((each) => lackingFor(each).length) ?? hit[0];
  if (!stop) return { access: "no", because: "is turned away" };
  const lacking = lackingFor(stop);
  return {
    access: "no",
    because: lacking.length ? `lacks ${[...new Set(lacking)].join(", ")}, so it ${wordsFor(stop.ending)}` : `it ${wordsFor(stop.ending)}`,
    at: stop.at,
  };
}

/** Visitors whom a barrier cannot tell apart get one answer, which is worked out once. */
export function answersTo(barrier: Barrier, project: Project): (visitor: Visitor) => Ruling {
  const asked = [barrier.guard, ...barrier.stops.map(({ when }) => when)]
    .flatMap((formula) => permissionAtoms(formula))
    .filter(({ kind }) => kind !== "unresolved");
  const answers = new Map<string, Ruling>();
  return (visitor) => {
    const known = assignmentFor(visitor, project);
    return remember(answers, `${visitor === "signed out"} ${asked.map((atom) => known(atom))}`, () => {
      try {
        return answerTo(barrier, visitor, known);
      } catch (error) {
        return { access: "depends", because: `its guard is ${limitOf(error)}` };
      }
    });
  };
}

/** Each reading sees guards that the other does not, so a visitor gets in only where both say so. */
export function joined(strict: Ruling, checks: Ruling, kind: Route["kind"]): RouteAnswer {
  const permitted = checks.access;
  if (strict.access === permitted) return { ...(permitted === "depends" ? checks : strict), permitted };
  if (permitted === "no" && kind === "endpoint") return { ...checks, permitted };
  if (strict.access === "yes") return { ...checks, access: "depends", permitted };
  return {
    access: strict.access,
    permitted,
    because: `${checks.because}; ${strict.because}`,
    besides: strict.because,
    at: strict.at ?? checks.at,
  };
}

/** One answer for a handler's methods. */
export function overall(answers: [method: string | undefined, answer: RouteAnswer][]): RouteAnswer {
  const [, first] = answers[0]!;
  const agreed = (field: "access" | "permitted"): Access =>
    answers.every(([, answer]) => answer[field] === first[field]) ? first[field] : "depends";
  const [access, permitted] = [agreed("access"), agreed("permitted")];
  if (access === first.access && permitted === first.permitted) return first;
  return { access, permitted, because: answers.map(([method, answer]) => `${method}: ${answer.permitted}`).join(", ") };
}

/** People are shown `permitted`, with this mark where it is not the whole story. */
export const markOf = ({ access, permitted }: RouteAnswer): string => (access === permitted ? "" : "*");

export const MARK_MEANING = "* By checks and roles alone. Something else, such as membership or other data, also has a say.";
