import { answerFor, type Shown } from "../../analysis/guards/answer.ts";
import { atomsOf, Judge } from "../../analysis/guards/judge.ts";
import { type Need, needsOf } from "../../analysis/guards/requirements.ts";
import { concerns, tokensAsked, Viewer } from "../../analysis/guards/viewer.ts";
import { limitOf } from "../../base/limits.ts";
import { groupBy, remember } from "../../base/memo.ts";
import { type Atom, permissionAtoms, type TokenAtom } from "../../logic/formula.ts";
import type { Verdict } from "../../logic/verdict.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { PLAIN_TEXT } from "../explain/markup.ts";
import { wordsOfChoices } from "../explain/requirement-words.ts";
import type { GuardData, SetOutcomes, View } from "./data.ts";
import { LETTERS, waysToTurn } from "./outcomes.ts";

const viewOf = ({ access, disabled }: Pick<Verdict, "access" | "disabled">): View => (disabled && access === "yes" ? "disabled" : access);

function outcomesOf(guard: Shown, set: TokenSet): SetOutcomes | [] {
  const isOurs = (atom: Atom): boolean => concerns(atom, set, guard.project.sets);
  const atoms = atomsOf(guard.shown, isOurs);
  if (!atoms.length) return [];
  const tokenAtoms = atoms.filter((atom): atom is TokenAtom => atom.kind === "token");
  const asking = [...groupBy(tokenAtoms, (atom) => JSON.stringify(tokensAsked(atom, set))).values()];
  const questions = asking.map(([atom]) => tokensAsked(atom!, set));
  const [judge, judged] = [new Judge(guard.shown, isOurs), new Map<string, View>()];
  const viewWith = (held: Map<string, boolean | undefined>): View =>
    remember(judged, `${[...held.values()]}`, () => {
      try {
        return viewOf(judge.verdict((atom) => held.get(atom.key)));
      } catch (error) {
        limitOf(error);
        return "depends";
      }
    });
  const roles = [...set.roles.values()].map((role) => {
    const [answer, viewer] = [answerFor(guard, set, [role]), new Viewer(set, [role])];
    const saved = atoms.map((atom) => [atom.key, viewer.holds(atom)] as const);
    const turned = (question: number): [string, boolean][] =>
      asking[question]!.map(({ key }) => [key, !questions[question]!.some((token) => role.access().has(token))]);
    const ways = role.complete ? waysToTurn(questions.length).slice(1) : [];
    const views = [viewOf(answer), ...ways.map((way) => viewWith(new Map([...saved, ...way.flatMap(turned)])))];
    return { views: views.map((view) => LETTERS[view]).join(""), because: answer.because };
  });
  return { set: set.name, questions, roles };
}

function wordsOfNeeds(guard: Shown): string {
  const needs = needsOf(guard);
  const wordsOf = (need: Need): string => {
    const words = wordsOfChoices(need, PLAIN_TEXT);
    return (needs.length > 1 && / or /.test(words) ? `(${words})` : words) + (need.effect === "enables" ? " to be enabled" : "");
  };
  const isDoubted = permissionAtoms(guard.shown).some(({ kind }) => kind === "unresolved");
  return needs.map(wordsOf).join(" and ") || (isDoubted ? "something that could not be worked out" : "");
}

export const guardData = (guard: Shown): GuardData => ({
  needs: wordsOfNeeds(guard),
  sets: guard.project.sets.flatMap((set) => outcomesOf(guard, set)),
});
