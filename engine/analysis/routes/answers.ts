import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { ALWAYS, type Assignment, Decisions, NEVER } from "../../logic/decisions.ts";
import { type Atom, permissionAtoms } from "../../logic/formula.ts";
import { Viewer } from "../guards/viewer.ts";
import { limitOf } from "../../base/limits.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { type Barrier, VAGUE } from "./barrier.ts";
import { SIGNED_IN } from "./stops.ts";
import { wordsFor } from "./endings.ts";
import { remember } from "../../base/memo.ts";

/** `signed in` is a user of whose roles nothing is known. */
export type Visitor = "signed out" | "signed in" | { set: TokenSet; role: Role };

export interface RouteAnswer {
  access: "yes" | "no" | "depends";
  because: string;
  /** The code that decides. */
  at?: Place;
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

function doubtOf(atoms: Atom[]): Omit<RouteAnswer, "access"> {
  const doubts = atoms.filter((atom) => atom.kind === "unresolved");
  const unread = doubts.find(({ key }) => !key.startsWith(VAGUE)) ?? doubts[0];
  if (unread) return { because: unread.reason, at: unread.at };
  const names = new Set(atoms.map((atom) => (atom.kind === "token" ? atom.token : atom.kind === "role" ? `the role ${atom.role}` : "")));
  return { because: `it depends on ${[...names].join(", ")}`, at: atoms[0]?.at };
}

function answerTo({ guard, stops }: Barrier, visitor: Visitor, known: Assignment): RouteAnswer {
  const decisions = new Decisions();
  const passes = decisions.of(guard, known);
  if (passes === ALWAYS) return { access: "yes", because: stops.length ? "passes every guard" : "nothing guards it" };
  if (passes !== NEVER) return { access: "depends", ...doubtOf(decisions.support(passes)) };

  const hit = stops.filter(({ when }) => decisions.of(when, known) !== NEVER);
  const sure = hit.filter(({ when }) => decisions.of(when, known) === ALWAYS);
  const stop = sure.find(({ kind }) => kind === "refusal") ?? sure[0] ?? hit[0];
  if (!stop) return { access: "no", because: "is turned away" };
  const lacking =
    visitor === "signed out"
      ? []
      : permissionAtoms(stop.when).flatMap((atom) => (atom.kind === "token" && known(atom) === false ? atom.token : []));
  return {
    access: "no",
    because: lacking.length ? `lacks ${[...new Set(lacking)].join(", ")}, so it ${wordsFor(stop.ending)}` : `it ${wordsFor(stop.ending)}`,
    at: stop.at,
  };
}

/** Visitors whom a barrier cannot tell apart get one answer, which is worked out once. */
export function answersTo(barrier: Barrier, project: Project): (visitor: Visitor) => RouteAnswer {
  const asked = [barrier.guard, ...barrier.stops.map(({ when }) => when)]
    .flatMap((formula) => permissionAtoms(formula))
    .filter(({ kind }) => kind !== "unresolved");
  const answers = new Map<string, RouteAnswer>();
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

/** One answer for a handler's methods. */
export function overall(answers: [method: string | undefined, answer: RouteAnswer][]): RouteAnswer {
  const [, first] = answers[0]!;
  if (answers.every(([, { access }]) => access === first.access)) return first;
  return { access: "depends", because: answers.map(([method, { access }]) => `${method}: ${access}`).join(", ") };
}
