import type { Place } from "../../base/place.ts";
import { enterComponent } from "../../eval/components.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { foldChoices, type Plain } from "../../eval/value.ts";
import { bestOf, type Formula } from "../../logic/formula.ts";
import type { ast } from "../../syntax/ast.ts";
import { inRange } from "../../syntax/ranges.ts";
import { isPossible, type Ways, whichever, within } from "../flow/path.ts";
import { propsOf, typeOf } from "../markup/tags.ts";
import { asControl, guardAt, type Guarded, waysOfElement } from "./elements.ts";

/** Tags from the outermost down, each of which renders the component that holds the next. */
export type Chain = Pick<Place, "file" | "start">[];

/**
 * An element's guard where it is rendered through some chains of tags, and nowhere else. Only the runs of its code that `counts`
 * accepts are taken, such as those for one entry of a menu. Undefined when some tag does not lead on as its name suggests.
 */
export function guardThrough(
  { flow, node: element, place }: Guarded,
  chains: Chain[],
  counts: (run: Site<ast.JSXElement>) => boolean = () => true,
): Formula | undefined {
  const { reading } = flow.evaluator;
  const nodeAt = ({ file, start }: Chain[number]): ast.JSXElement => inRange(reading.module(file)!.elements, { start, end: start + 1 })[0]!;
  let isLost = false;
  const down = ([node, next, ...rest]: ast.JSXElement[], frame: Frame): Ways => {
    if (!next) return counts({ node: element, frame }) ? waysOfElement(element, frame, flow) : [];
    const inside = (type: Plain): Ways => {
      const called = enterComponent(type, propsOf(node!, frame), node!, frame);
      if (called && isWithin(next, called)) return flow.at(next, called, (there) => down([next, ...rest], there));
      isLost = true;
      return [];
    };
    const ways = foldChoices(typeOf(node!, frame), inside, whichever);
    return ways.some(isPossible) ? within(waysOfElement(node!, frame, flow), ways) : ways;
  };
  const guards = flow.record(() =>
    chains.map((chain) => {
      const nodes = [...chain.map(nodeAt), element];
      return guardAt(nodes[0]!, reading.module((chain[0] ?? place).file)!, flow, (frame) => down(nodes, frame));
    }),
  );
  return isLost ? undefined : asControl(guards.length > 1 ? bestOf(guards) : guards[0]!, element);
}

function isWithin(node: ast.Node, called: Frame): boolean {
  return node === called.fn || (!!node.parent && isWithin(node.parent, called));
}
