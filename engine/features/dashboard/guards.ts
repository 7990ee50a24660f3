import { answerFor, type Shown } from "../../analysis/guards/answer.ts";
import { atomsOf, Judge } from "../../analysis/guards/judge.ts";
import { concerns, tokensAsked, Viewer } from "../../analysis/guards/viewer.ts";
import { limitOf } from "../../base/limits.ts";
import { groupBy, remember } from "../../base/memo.ts";
import type { Atom, TokenAtom } from "../../logic/formula.ts";
import type { Verdict } from "../../logic/verdict.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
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

export function guardData(guard: Shown): GuardData {
  const sets = guard.project.sets.flatMap((set) => outcomesOf(guard, set));
  return { needs: sets.flatMap(({ questions }) => questions.flat()).join(", "), sets };
}
