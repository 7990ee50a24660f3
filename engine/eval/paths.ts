import { allOf, and, anyOf, FALSE, type Formula, labelled, not, or, TRUE } from "../logic/formula.ts";
import { remember, rememberOrAssume } from "../base/memo.ts";
import { type ast, isFunction, type Node, parentOf } from "../syntax/ast.ts";
import { equals, isNullish, truthy } from "./conditions.ts";
import { outcomeOf } from "./control.ts";
import { evaluate } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { hasItems } from "./lists.ts";
import { booleanOf } from "./value.ts";

const otherAt = (node: Node, frame: Frame): Formula => ({
  kind: "other",
  key: `${frame.id} enters ${node.start} ${node.end}`,
  at: frame.module.place(node),
});

export const failsUnseen = (block: Node, frame: Frame): Formula =>
  frame.evaluator.semantics.isFullyRead?.(outcomeOf(block, frame)) ? FALSE : otherAt(block, frame);

export const isPlain = (node: Node, frame: Frame): boolean => frame.evaluator.semantics.isPlain?.(node, frame) ?? false;

const test = (node: Node, frame: Frame): Formula =>
  labelled(isPlain(node, frame) ? otherAt(node, frame) : truthy(evaluate(node, frame), frame), frame.module.place(node));

export function caseMatches(branch: ast.SwitchCase, frame: Frame): Formula {
  const { discriminant } = parentOf(branch) as ast.SwitchStatement;
  if (!branch.test) return FALSE;
  const at = frame.module.place({ start: branch.start, end: branch.test.end });
  const matches = (): Formula => labelled(equals(evaluate(discriminant, frame), evaluate(branch.test!, frame), frame), at);
  // Each later case asks again.
  return truthy(
    remember(frame.values, branch, () => booleanOf(matches(), at)),
    frame,
  );
}

function caseEntered(branch: ast.SwitchCase, { cases }: ast.SwitchStatement, frame: Frame): Formula {
  const index = cases.indexOf(branch);
  frame.evaluator.step(index);
  const passedOver = (branch.test ? cases.slice(0, index) : cases).map((other) => not(caseMatches(other, frame)));
  const jumps = allOf([...passedOver, branch.test ? caseMatches(branch, frame) : TRUE]);
  const previous = cases[index - 1];
  const fallsThrough = previous ? outcomeOf(previous, frame).completes : FALSE;
  return fallsThrough === FALSE ? jumps : or(and(conditionFor(previous!, frame), fallsThrough), jumps);
}

/** That the statements before this one let it run. */
function reached(statement: Node, siblings: Node[], frame: Frame): Formula {
  // A function declaration is hoisted, so it exists whatever came before.
  if (statement.type === "FunctionDeclaration") return TRUE;
  let before = TRUE;
  frame.evaluator.step(siblings.length >> 4);
  for (const sibling of siblings) {
    if (sibling === statement) break;
    const { completes } = outcomeOf(sibling, frame);
    if (completes !== TRUE) before = and(before, completes);
  }
  return before;
}

/** When a node is evaluated, given that its parent is. */
export function conditionFor(node: Node, frame: Frame): Formula {
  // In a loop, a test may read a variable that is written under that very test.
  return rememberOrAssume(
    frame.conditions,
    node,
    () => otherAt(node, frame),
    () => {
      const parent = parentOf(node);
      switch (parent.type) {
        case "IfStatement":
        case "ConditionalExpression":
          return node === parent.test ? TRUE : node === parent.consequent ? test(parent.test, frame) : not(test(parent.test, frame));
        case "LogicalExpression":
          if (node === parent.left) return TRUE;
          if (parent.operator === "??")
            return not(labelled(not(isNullish(evaluate(parent.left, frame), frame)), frame.module.place(parent.left)));
          return parent.operator === "&&" ? test(parent.left, frame) : not(test(parent.left, frame));
        case "BlockStatement":
          return reached(node, parent.body, frame);
        case "SwitchCase":
          return node === parent.test ? TRUE : reached(node, parent.consequent, frame);
        case "SwitchStatement":
          return node.type === "SwitchCase" ? caseEntered(node, parent, frame) : TRUE;
        case "TryStatement":
          if (node !== parent.handler) return TRUE;
          return anyOf([
            ...outcomeOf(parent.block, frame)
              .exits.filter((exit) => exit.kind === "throw")
              .map((exit) => exit.when),
            failsUnseen(parent.block, frame),
          ]);
        case "ForOfStatement":
          return node === parent.body && frame.round?.loop !== parent ? hasItems(evaluate(parent.right, frame), frame) : TRUE;
        case "ForStatement":
        case "WhileStatement":
          return node === parent.body && parent.test ? test(parent.test, frame) : TRUE;
        case "ForInStatement":
          return node === parent.body ? otherAt(node, frame) : TRUE;
        default:
          return TRUE;
      }
    },
  );
}

/** When a node is evaluated, given that its function is called. */
export function pathTo(start: Node, frame: Frame): Formula {
  frame.evaluator.step();
  const conditions: Formula[] = [];
  for (let node = start; node.parent && !isFunction(node.parent); node = node.parent) conditions.push(conditionFor(node, frame));
  return allOf(conditions.reverse());
}
