import { allOf, and, anyOf, FALSE, type Formula, labelled, not, or, TRUE } from "../logic/formula.ts";
import { rememberOrAssume } from "../base/memo.ts";
import { type ast, isFunction, lastName, type Node, wrappedBy } from "../syntax/ast.ts";
import { evaluate } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { knownItems } from "./lists.ts";
import { caseMatches, conditionFor, failsUnseen, isPlain } from "./paths.ts";

/** A way out of a statement other than its end. A call that never returns, such as `redirect()`, is a throw. */
export interface Exit {
  kind: "return" | "throw" | "break" | "continue";
  when: Formula;
  node: Node;
  frame: Frame;
}

export interface Outcome {
  /** When the next statement runs. */
  completes: Formula;
  exits: Exit[];
}

const NORMAL: Outcome = { completes: TRUE, exits: [] };
export const MAX_UNROLLED_ROUNDS = 64;

const under = (when: Formula, exits: Exit[]): Exit[] =>
  when === FALSE ? [] : exits.map((exit) => ({ ...exit, when: and(when, exit.when) }));

/** Runs the parts in turn. */
function inSequence(parts: Iterable<() => Outcome>, frame: Frame): Outcome {
  const whole: Outcome = { completes: TRUE, exits: [] };
  for (const part of parts) {
    const outcome = part();
    if (outcome === NORMAL) continue;
    const { completes, exits } = outcome;
    frame.evaluator.step(exits.length);
    for (const exit of under(whole.completes, exits)) whole.exits.push(exit);
    whole.completes = and(whole.completes, completes);
    if (whole.completes === FALSE) break;
  }
  return whole.completes === TRUE && !whole.exits.length ? NORMAL : whole;
}

const sequenceOf = (nodes: (Node | null)[], frame: Frame): Outcome =>
  inSequence(
    nodes.map((node) => () => outcomeOf(node, frame)),
    frame,
  );

/** Runs one of two parts. The test is evaluated only when it matters, which keeps unrelated code unread. */
function eitherOf(first: Node, second: Node | null, frame: Frame): Outcome {
  const [a, b] = [outcomeOf(first, frame), outcomeOf(second, frame)];
  if (!a.exits.length && !b.exits.length) return NORMAL;
  const when = conditionFor(first, frame);
  const completes = !b.exits.length
    ? or(not(when), a.completes)
    : !a.exits.length
      ? or(when, b.completes)
      : or(and(when, a.completes), and(not(when), b.completes));
  return { completes, exits: [...under(when, a.exits), ...under(not(when), b.exits)] };
}

/** Ends the exits of one kind at this statement. */
function absorbing(kind: Exit["kind"], outcome: Outcome, label?: string): Outcome {
  const isOwn = (exit: Exit): boolean => exit.kind === kind && (exit.node as ast.BreakStatement).label?.name === label;
  const exits = outcome.exits.filter((exit) => !isOwn(exit));
  return exits.length ? { completes: anyOf([outcome.completes, ...outcome.exits.filter(isOwn).map((exit) => exit.when)]), exits } : NORMAL;
}

function outcomeOfLoop(node: Node & { body: Node }, frame: Frame): Outcome {
  const round = (inner: Frame, when: () => Formula): Outcome => {
    const { completes, exits } = absorbing("continue", outcomeOf(node.body, inner));
    return exits.length ? { completes: or(not(when()), completes), exits: under(when(), exits) } : NORMAL;
  };
  const anyRound = round(frame, () => conditionFor(node.body, frame));
  const items = node.type === "ForOfStatement" && anyRound.exits.length ? knownItems(evaluate(node.right, frame), frame) : undefined;
  if (!items || items.length > MAX_UNROLLED_ROUNDS) return absorbing("break", anyRound);
  return absorbing(
    "break",
    inSequence(
      items.map((item) => () => round(frame.inRound(node, item.value), () => item.when)),
      frame,
    ),
  );
}

function outcomeOfSwitch(node: ast.SwitchStatement, frame: Frame): Outcome {
  const bodies = node.cases.map((branch) => outcomeOf(branch, frame));
  if (bodies.every(({ exits }) => exits.every((exit) => exit.kind === "break" && !(exit.node as ast.BreakStatement).label))) return NORMAL;
  const entries = node.cases.map((branch) => conditionFor(branch, frame));
  const skipped = node.cases.some((branch) => !branch.test) ? FALSE : allOf(node.cases.map((branch) => not(caseMatches(branch, frame))));
  const completes = or(skipped, and(entries.at(-1)!, bodies.at(-1)!.completes));
  return absorbing("break", { completes, exits: bodies.flatMap((body, index) => under(entries[index]!, body.exits)) });
}

function outcomeOfTry({ block, handler, finalizer }: ast.TryStatement, frame: Frame): Outcome {
  let outcome = outcomeOf(block, frame);
  const rescue = handler ? outcomeOf(handler.body, frame) : NORMAL;
  if (handler && (outcome.exits.length || rescue.exits.length)) {
    const [caught, calm] = [conditionFor(handler, frame), not(failsUnseen(block, frame))];
    const exits = [
      ...under(
        calm,
        outcome.exits.filter((exit) => exit.kind !== "throw"),
      ),
      ...under(caught, rescue.exits),
    ];
    outcome = exits.length ? { completes: or(and(calm, outcome.completes), and(caught, rescue.completes)), exits } : NORMAL;
  }
  return inSequence([() => outcomeOf(finalizer, frame), () => outcome], frame);
}

function throwingUnless(goesOn: Formula | undefined, node: Node, frame: Frame): Outcome {
  const completes = labelled(goesOn ?? TRUE, frame.module.place(node));
  return completes === TRUE ? NORMAL : { completes, exits: [{ kind: "throw", when: not(completes), node, frame }] };
}

function outcomeOfCall(node: ast.CallExpression, frame: Frame): Outcome {
  const own = (): Outcome => throwingUnless(frame.evaluator.semantics.returns?.(node, frame), node, frame);
  // These take a promise, and may catch what it throws.
  if (/^(catch|then|allSettled|any|race)$/.test(lastName(node.callee) ?? "")) return own();
  return inSequence([() => sequenceOf([node.callee, ...node.arguments], frame), own], frame);
}

/** How a statement, or an expression that stands as one, can end. */
export function outcomeOf(node: Node | null | undefined, frame: Frame): Outcome {
  if (!node || !mayEndEarly(node)) return NORMAL;
  // A call may read a variable whose value in turn depends on how that call ends.
  return rememberOrAssume(
    frame.outcomes,
    node,
    () => NORMAL,
    () => computeOutcome(node, frame),
  );
}

/** False for names, literals and functions, which are most nodes and not worth remembering. */
function mayEndEarly(node: Node): boolean {
  if (node.type === "MemberExpression") return mayEndEarly(node.object);
  return node.type !== "Identifier" && node.type !== "Literal" && !isFunction(node);
}

function computeOutcome(node: Node, frame: Frame): Outcome {
  frame.evaluator.step();
  const leaves = (kind: Exit["kind"]): Outcome => ({ completes: FALSE, exits: [{ kind, when: TRUE, node, frame }] });
  switch (node.type) {
    case "ReturnStatement":
      return inSequence([() => outcomeOf(node.argument, frame), () => leaves("return")], frame);
    case "ThrowStatement":
      return leaves("throw");
    case "BreakStatement":
      return leaves("break");
    case "ContinueStatement":
      return leaves("continue");
    case "BlockStatement":
      return sequenceOf(node.body, frame);
    case "SwitchCase":
      return sequenceOf(node.consequent, frame);
    case "VariableDeclaration":
      return isPlain(node, frame)
        ? NORMAL
        : sequenceOf(
            node.declarations.map((declarator) => declarator.init),
            frame,
          );
    case "ExpressionStatement":
      return outcomeOf(node.expression, frame);
    case "AssignmentExpression":
      return outcomeOf(node.right, frame);
    case "IfStatement":
    case "ConditionalExpression":
      return inSequence([() => outcomeOf(node.test, frame), () => eitherOf(node.consequent, node.alternate, frame)], frame);
    case "MemberExpression":
      return outcomeOf(node.object, frame);
    case "UnaryExpression":
      return outcomeOf(node.argument, frame);
    case "BinaryExpression":
      return sequenceOf([node.left, node.right], frame);
    case "ArrayExpression":
      return sequenceOf(node.elements, frame);
    case "ObjectExpression":
      return sequenceOf(
        node.properties.map((part) => (part.type === "Property" ? part.value : part.argument)),
        frame,
      );
    case "LogicalExpression":
      return inSequence([() => outcomeOf(node.left, frame), () => eitherOf(node.right, null, frame)], frame);
    case "LabeledStatement":
      return absorbing("break", absorbing("continue", outcomeOf(node.body, frame), node.label.name), node.label.name);
    case "SwitchStatement":
      return outcomeOfSwitch(node, frame);
    case "TryStatement":
      return outcomeOfTry(node, frame);
    case "ForStatement":
    case "ForInStatement":
    case "ForOfStatement":
    case "WhileStatement":
    case "DoWhileStatement":
      return outcomeOfLoop(node, frame);
    case "AwaitExpression":
      return inSequence(
        [() => outcomeOf(node.argument, frame), () => throwingUnless(frame.evaluator.semantics.resolves?.(node, frame), node, frame)],
        frame,
      );
    case "CallExpression":
      return outcomeOfCall(node, frame);
    default:
      return outcomeOf(wrappedBy(node), frame);
  }
}

/** When the function of a frame throws. */
export function whenThrows(frame: Frame): Formula {
  const { exits } = outcomeOf(frame.fn!.body, frame);
  return anyOf(exits.filter(({ kind }) => kind === "throw").map(({ when }) => when));
}
