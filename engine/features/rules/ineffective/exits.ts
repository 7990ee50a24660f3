import { outcomeOf } from "../../../eval/control.ts";
import type { Frame } from "../../../eval/frame.ts";
import { conditionFor, pathTo } from "../../../eval/paths.ts";
import { mayHold } from "../../../logic/decisions.ts";
import { and, type Formula, not } from "../../../logic/formula.ts";
import { type ast, contains, functionAround, isFunction, memberName, type Node, parentOf, rewrap, unwrap } from "../../../syntax/ast.ts";
import type { Report } from "../finding.ts";
import type { FileChecks } from "./checks.ts";
import { isDropped, methodCalling } from "./fates.ts";
import { nodesIn, turnsOnCheck } from "./helpers.ts";
import { isReport, refusalOf } from "./refusals.ts";
import { inserting } from "./results.ts";

const statementsOf = (node: Node): Node[] => (node.type === "BlockStatement" ? node.body : [node]);

/** Whether some statements do no more than tell of a refusal, or make one. */
const onlyTell = (statements: Node[], frame: Frame): boolean =>
  statements.every((node) => node.type === "ExpressionStatement" && (isReport(node.expression) || !!refusalOf(node.expression, frame)));

/** The statements of its function that come after one. */
function statementsAfter(node: Node): Node[] {
  const parent = parentOf(node);
  if (isFunction(parent) || parent.type === "Program") return [];
  return [
    ...(parent.type === "BlockStatement" ? parent.body.slice(parent.body.indexOf(node as ast.Statement) + 1) : []),
    ...statementsAfter(parent),
  ];
}

function doesWorkAfter(node: Node, frame: Frame): boolean {
  const later = statementsAfter(node);
  const asksIfSent = (each: Node): boolean => /^(headersSent|writableEnded|sent|finished)$/.test(memberName(each) ?? "");
  const isWork = (each: Node): boolean => each.type === "CallExpression" && !isReport(each) && !refusalOf(each, frame);
  const parts = later.flatMap((statement) => (onlyTell([statement], frame) ? [] : nodesIn(statement)));
  return parts.some(isWork) && !parts.some(asksIfSent);
}

function unreturnedIn(branch: Node, other: Node | null, test: ast.IfStatement, checks: FileChecks): Report | [] {
  const { module } = checks;
  const frame = checks.top.around(test);
  const statements = statementsOf(branch);
  const isLost = (node: Node): boolean => node.type === "ReturnStatement" && methodCalling(functionAround(node)) === "forEach";
  const madeIn = (node: Node): Node | null | undefined =>
    node.type === "ExpressionStatement" ? node.expression : isLost(node) ? (node as ast.ReturnStatement).argument : undefined;
  const statement = statements.find((node) => madeIn(node) && refusalOf(madeIn(node)!, frame));
  if (!statement || !turnsOnCheck(conditionFor(branch, frame))) return [];
  // What the other branch does is guarded all the same.
  const isGuarding = (node: Node | null): boolean =>
    node?.type === "IfStatement"
      ? isGuarding(node.consequent) || isGuarding(node.alternate)
      : !!node && !onlyTell(statementsOf(node), frame);
  const assigns = statements.some(
    (node) =>
      node !== statement && madeIn(node)?.type === "AssignmentExpression" && !memberName((madeIn(node) as ast.AssignmentExpression).left),
  );
  if (isGuarding(other) || assigns || outcomeOf(branch, frame).exits.some(({ node }) => !isLost(node))) return [];
  const needs = refusalOf(madeIn(statement)!, frame)!;
  const place = module.place(checks.behind(test.test));
  const related = [{ message: "The code goes on after this refusal.", place: module.place(statement) }];
  if (isLost(statement)) return { message: "The refusal only leaves the callback of forEach, so this check stops nobody.", place, related };
  if (needs === "sent" && !doesWorkAfter(test, frame)) return [];
  const word = needs === "throw" ? "throw" : "return";
  return {
    message: `The refusal is not ${word === "throw" ? "thrown" : "returned"}, so the code after this check runs for everyone.`,
    place,
    related,
    suggestions: statement === statements.at(-1) ? inserting(`Add "${word}"`, `${word} `, statement.start, module) : [],
  };
}

/** The checks after which a refusal is made, and then the code goes on. */
export const unreturnedRefusals = (nodes: Node[], checks: FileChecks): Report[] =>
  nodes.flatMap((node) =>
    node.type === "IfStatement" && functionAround(node)
      ? [
          unreturnedIn(node.consequent, node.alternate, node, checks),
          node.alternate ? unreturnedIn(node.alternate, node.consequent, node, checks) : [],
        ].flat()
      : [],
  );

const SWALLOWED = "so the code after it runs for everyone.";

function swallowedBy({ block, handler, finalizer }: ast.TryStatement, checks: FileChecks): Report[] {
  const { module } = checks;
  const frame = checks.top.around(block);
  if (!handler || !onlyTell(handler.body.body, frame) || outcomeOf(handler.body, frame).exits.length) return [];
  if (outcomeOf(finalizer, frame).exits.length) return [];
  const answers = handler.body.body.some((node) => refusalOf((node as ast.ExpressionStatement).expression, frame) === "sent");
  if (answers && !doesWorkAfter(parentOf(block), frame)) return [];
  const inner = nodesIn(block);
  const refusing = outcomeOf(block, frame).exits.filter(({ kind, when }) => kind === "throw" && turnsOnCheck(when));
  const helpers = checks.calls.filter(({ node, by }) => by === "throwing" && inner.includes(node));
  const [first] = [...refusing, ...helpers].map(({ node }) => node).sort((a, b) => a.start - b.start);
  if (!first) return [];
  const isPart = (node: Node): boolean => [...refusing, ...helpers].some((exit) => contains(node, exit.node) || contains(exit.node, node));
  const refuses: Formula = refusing[0]?.when ?? not(pathTo(block, frame));
  // A refusal that keeps anything in the block from running does stop something, and so does a helper that works besides.
  const isStopped = (node: Node): boolean =>
    /^(Return|Expression|Break|Continue)Statement$|^VariableDeclaration$/.test(node.type) &&
    node.end > first.start &&
    !onlyTell([node], frame) &&
    (isPart(node) ? !isBareRefusal(node) : !refusing.length || mayHold(and(pathTo(node, frame), not(refuses))));
  const isBareRefusal = (node: Node): boolean => {
    const call = node.type === "ExpressionStatement" ? unwrap(node.expression) : undefined;
    return !!call && (checks.calls.some((each) => each.node === call) || !mayHold(outcomeOf(node, frame).completes));
  };
  if (inner.some(isStopped)) return [];
  const around = inner.findLast((node): node is ast.IfStatement => node.type === "IfStatement" && contains(node, first));
  const check = helpers.find(({ node }) => contains(first, node))?.node ?? (around && checks.behind(around.test)) ?? first;
  const related = [{ message: "It is caught here.", place: module.place({ start: handler.start, end: handler.start + "catch".length }) }];
  return [{ message: `A catch swallows this check's refusal, ${SWALLOWED}`, place: module.place(check), related }];
}

/** `await requireAdmin().catch(log)`. */
function swallowedByMethod(call: ast.CallExpression, checks: FileChecks): Report[] {
  const member = parentOf(rewrap(call));
  const outer = member.parent;
  if (memberName(member) !== "catch" || outer?.type !== "CallExpression" || !isDropped(outer) || !outer.arguments[0]) return [];
  const [rescue, frame] = [unwrap(outer.arguments[0]), checks.top.around(call)];
  const body = isFunction(rescue) ? rescue.body! : undefined;
  const isIdle = !body
    ? /^(console\.\w+|noop)$/.test(checks.module.source(rescue))
    : body.type === "BlockStatement"
      ? onlyTell(body.body, frame)
      : isReport(body) || /^(Literal|Identifier)$/.test(body.type);
  const related = [{ message: "It is caught here.", place: checks.module.place(rescue) }];
  return isIdle ? [{ message: `A catch swallows this check's refusal, ${SWALLOWED}`, place: checks.module.place(call), related }] : [];
}

/** The checks whose refusal is caught, by code that then goes on. */
export const swallowedRefusals = (nodes: Node[], checks: FileChecks): Report[] => [
  ...nodes.flatMap((node) => (node.type === "TryStatement" ? swallowedBy(node, checks) : [])),
  ...checks.calls.flatMap(({ node, by }) => (by === "throwing" ? swallowedByMethod(node, checks) : [])),
];
