import { limitOf, LIMITS } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { queryOf } from "../../eval/cells.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { type Atom, type Formula, type Labelled, partsOf, permissionAtoms } from "../../logic/formula.ts";
import { sensesOf } from "../../logic/senses.ts";
import { contains, type Node, unwrap } from "../../syntax/ast.ts";
import { initOf, lookup } from "../../syntax/scope.ts";
import { nodeAt } from "../../syntax/ranges.ts";

/** The operand of a condition in which an atom is tested, such as `isAuthor` in `canEdit || isAuthor`. */
export interface TestedCode {
  place: Place;
  /** When the operand is truthy. */
  formula: Formula;
}

const MAX_DEPTH = 20;
const MAX_LABELS = 5;

/** The labels that hold an atom, innermost first. */
function labelsAround({ key }: Atom, guard: Formula): Labelled[] {
  const labels: Labelled[] = [];
  const known = new Map<Formula, boolean>();
  const holdsAtom = (formula: Formula): boolean =>
    remember(known, formula, () => {
      const isHeld = "key" in formula ? formula.key === key : partsOf(formula).map(holdsAtom).includes(true);
      if (isHeld && formula.kind === "labelled") labels.push(formula);
      return isHeld;
    });
  holdsAtom(guard);
  return labels;
}

function operandsOf(node: Node): Node[] {
  if (node.type === "LogicalExpression") return [node.left, node.right];
  if (node.type === "ConditionalExpression") return [node.test, node.consequent, node.alternate];
  if (node.type === "JSXAttribute") return node.value ? [node.value] : [];
  if (node.type === "JSXExpressionContainer") return [node.expression];
  return node.type === "UnaryExpression" && node.operator === "!" ? [node.argument] : [];
}

function operandWith(atom: Atom, written: Node, frame: Frame, depth = 0): TestedCode | undefined {
  const node = unwrap(written);
  const among = (nodes: Node[]): TestedCode | undefined =>
    nodes.reduce<TestedCode | undefined>((found, part) => found ?? operandWith(atom, part, frame, depth + 1), undefined);
  if (depth > MAX_DEPTH || !contains(frame.fn ?? frame.module.program, node)) return undefined;
  if (operandsOf(node).length) return among(operandsOf(node));
  if (!/Expression$|^Identifier$/.test(node.type)) return undefined;
  const formula = truthy(evaluate(node, frame), frame);
  if (!sensesOf(formula, new Set([atom.key])).size) return undefined;
  // A variable that also holds a check is too wide a name for the other condition.
  const isMixed = atom.kind === "other" && !atom.followsChecks && permissionAtoms(formula).length > 0;
  const init = isMixed && node.type === "Identifier" ? initOf(lookup(node.name, node)) : undefined;
  return isMixed ? init && among([init]) : { place: frame.module.place(node), formula };
}

/** An atom's own place is where its value comes from, which may be a whole list of parameters. This finds where a guard tests it. */
export function testedCodeOf(atom: Atom, guard: Formula): TestedCode | undefined {
  const frame = queryOf(atom)?.frame;
  if (!frame) return undefined;
  try {
    for (const { at } of labelsAround(atom, guard)
      .filter(({ at }) => at.file === frame.module.file)
      .slice(0, MAX_LABELS)) {
      const found = frame.evaluator.optionally(() => operandWith(atom, nodeAt(at, frame.module), frame), LIMITS.irrelevantSteps);
      if (found) return found;
    }
  } catch (error) {
    limitOf(error);
  }
  return undefined;
}
