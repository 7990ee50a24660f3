import type { Node } from "../../../syntax/ast.ts";
import { fragmentOf, identifier, memberOf, pointAt, type Range } from "../../../syntax/builders.ts";
import { binaryOf, constOf, type Expressions } from "./expressions.ts";
import { compiler, type ng, rangeOf } from "./parser.ts";
import {
  conditionalOf,
  lowerChildren,
  lowerView,
  nothingAt,
  partsOfView,
  placeInLoop,
  repeated,
  scoped,
  type Variable,
  type View,
} from "./views.ts";

const contentOf = (block: { children: ng.TmplAstNode[]; sourceSpan: ng.ParseSourceSpan }, view: View): Node =>
  lowerView(block.children, [], rangeOf(block.sourceSpan), view);

/** A condition whose value the first branch gets under some names. */
export function branching(test: Node, aliases: string[], content: (variables: Variable[]) => Node, otherwise: Node, range: Range): Node {
  if (!aliases.length) return conditionalOf(test, content([]), otherwise, range);
  const held = `$condition ${test.start}`;
  const shown = content(aliases.map((name) => [name, identifier(held, pointAt(test.end))]));
  return scoped([constOf(held, test)], conditionalOf(identifier(held, test), shown, otherwise, range), range);
}

function lowerIf({ branches, sourceSpan }: ng.TmplAstIfBlock, view: View): Node {
  const { end } = rangeOf(branches.at(-1)!.sourceSpan);
  return branches.reduceRight(
    (otherwise, branch) => {
      const { expression, expressionAlias, children } = branch;
      const range = rangeOf(branch.sourceSpan);
      const content = (variables: Variable[]): Node => lowerView(children, variables, { start: range.start + 1, end: range.end }, view);
      if (!expression) return content([]);
      return branching(view.code.value(expression), expressionAlias ? [expressionAlias.name] : [], content, otherwise, {
        start: range.start,
        end,
      });
    },
    nothingAt(rangeOf(sourceSpan)),
  );
}

function lowerFor(block: ng.TmplAstForLoopBlock, view: View): Node[] {
  const { item, expression, children, contextVariables, empty } = block;
  const [{ code }, range] = [view, rangeOf(block.mainBlockSpan)];
  const variables = contextVariables.map(({ name, value }): Variable => [name, placeInLoop(value, pointAt(range.start), code)]);
  const body = code.within(new Map([[item.name, {}]]), () =>
    partsOfView(children, variables, view, (inner) => fragmentOf(lowerChildren(children, inner), range)),
  );
  const loop = repeated(code.value(expression), item.name, body, range);
  if (!empty) return [loop];
  const [items, rest] = [code.value(expression), rangeOf(empty.sourceSpan)];
  const length = memberOf(items, "length", { start: items.start, end: items.end + 1 });
  return [loop, conditionalOf(length, nothingAt(rest), contentOf(empty, view), rest)];
}

/** When a switch's value is one of some cases. */
export function matching(subject: ng.AST, cases: ng.AST[], code: Expressions): Node | undefined {
  const tests = cases
    .map((one) => code.value(one))
    .map((value) => binaryOf("===", code.value(subject), value, { start: value.start - 1, end: value.end + 1 }));
  return tests.length ? tests.reduce((left, right) => binaryOf("||", left, right, { start: left.start, end: right.end })) : undefined;
}

function lowerSwitch({ expression, groups, sourceSpan }: ng.TmplAstSwitchBlock, view: View): Node {
  const range = rangeOf(sourceSpan);
  const fallback = groups.find(({ cases }) => cases.some((one) => !one.expression));
  const lowerGroup = (otherwise: Node, group: ng.TmplAstSwitchBlockCaseGroup): Node => {
    const test = matching(
      expression,
      group.cases.map((one) => one.expression!),
      view.code,
    )!;
    return conditionalOf(test, contentOf(group, view), otherwise, { start: group.sourceSpan.start.offset, end: range.end });
  };
  return groups.filter((group) => group !== fallback).reduceRight(lowerGroup, fallback ? contentOf(fallback, view) : nothingAt(range));
}

/** Any one trigger loads the content, so `when` decides only where it is alone. */
function lowerDeferred(block: ng.TmplAstDeferredBlock, view: View): Node[] {
  const { when, ...others } = block.triggers;
  const [content, range] = [contentOf(block, view), rangeOf(block.sourceSpan)];
  const test = when && view.code.value(when.value);
  const shown = !test
    ? [content]
    : Object.keys(others).length
      ? [conditionalOf(test, nothingAt(range), nothingAt(range), test), content]
      : [conditionalOf(test, content, nothingAt(range), range)];
  return [...shown, ...[block.placeholder, block.loading, block.error].flatMap((part) => (part ? contentOf(part, view) : []))];
}

/** `@if` and its kin. */
export function lowerBlock(node: ng.TmplAstNode, view: View): Node[] {
  const c = compiler();
  if (node instanceof c.TmplAstIfBlock) return [lowerIf(node, view)];
  if (node instanceof c.TmplAstForLoopBlock) return lowerFor(node, view);
  if (node instanceof c.TmplAstSwitchBlock) return [lowerSwitch(node, view)];
  if (node instanceof c.TmplAstDeferredBlock) return lowerDeferred(node, view);
  // Any other block, such as an error boundary, shows its parts to all alike.
  const { errorBlocks = [] } = node as { errorBlocks?: ng.TmplAstNode[] };
  const own = "children" in node ? [contentOf(node as typeof node & { children: ng.TmplAstNode[] }, view)] : [];
  return [...own, ...errorBlocks.flatMap((block) => lowerBlock(block, view))];
}
