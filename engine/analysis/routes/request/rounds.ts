import { MAX_UNROLLED_ROUNDS, outcomeOf } from "../../../eval/control.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
import { knownItems } from "../../../eval/lists.ts";
import { conditionFor, pathTo } from "../../../eval/paths.ts";
import { and, anyOf, type Formula, not } from "../../../logic/formula.ts";
import { ancestorOf, contains, type Node, parentOf } from "../../../syntax/ast.ts";

/** Each run of a node in a for-of loop over a known list, and when it happens. Undefined for any other node. */
export function roundsOf(node: Node, frame: Frame): { frame: Frame; when: Formula }[] | undefined {
  const loop = ancestorOf(node, (above) => above.type === "ForOfStatement");
  const items = loop && contains(frame.fn!, loop) && contains(loop.body, node) ? knownItems(evaluate(loop.right, frame), frame) : undefined;
  if (!items || items.length > MAX_UNROLLED_ROUNDS) return undefined;
  let reached = pathTo(loop!, frame);
  return items.map((item) => {
    const round = frame.inRound(loop!, item.value);
    let when = and(reached, item.when);
    for (let inner = node; inner !== loop; inner = parentOf(inner)) when = and(when, conditionFor(inner, round));
    const leaves = outcomeOf(loop!.body, round).exits.flatMap((exit) => (exit.kind === "continue" ? [] : exit.when));
    reached = and(reached, not(and(item.when, anyOf(leaves))));
    return { frame: round, when };
  });
}
