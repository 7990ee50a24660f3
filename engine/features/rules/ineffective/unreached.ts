import { Evaluator, type Semantics } from "../../../eval/evaluator.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import { conditionFor, pathTo } from "../../../eval/paths.ts";
import { booleanOf, foldChoices, stringIn } from "../../../eval/value.ts";
import type { Place } from "../../../base/place.ts";
import { quote } from "../../../base/wording.ts";
import { mayHold } from "../../../logic/decisions.ts";
import { allOf, and, atomsIn, FALSE, type Formula, ifElse, not, or, type OtherAtom } from "../../../logic/formula.ts";
import { contains, isFunction, memberName, type Node, parentOf, unwrap } from "../../../syntax/ast.ts";
import type { Report } from "../finding.ts";
import type { FileChecks } from "./checks.ts";
import { turnsOnCheck } from "./helpers.ts";

/** That the path of a URL starts with some text. */
interface Prefix extends OtherAtom {
  subject: string;
  text: string;
}

const URL_PATH = /\.(pathname|originalUrl|fullPath)$|^(req|request|ctx|to|route)\.(req\.)?path$|^usePathname\(\)$/;

/** Makes an atom of each `pathname.startsWith(text)`, so that one test can be held against another. */
const prefixSemantics: Semantics = {
  call(node, frame) {
    const callee = unwrap(node.callee);
    if (callee.type !== "MemberExpression" || memberName(callee) !== "startsWith" || node.arguments.length !== 1) return undefined;
    const path = evaluate(callee.object, frame);
    if (path.kind !== "unknown" || !path.names.some((name) => URL_PATH.test(name.join(".")))) return undefined;
    const starts = (text: string | undefined, at: Place): Formula => {
      const key = `${path.key} starts with ${text ?? frame.evaluator.nextId()}`;
      return text === undefined ? { kind: "other", key, at } : ({ kind: "other", key, at, subject: path.key, text } as Prefix);
    };
    const holds = foldChoices(evaluate(node.arguments[0]!, frame), (text) => starts(stringIn(text), text.at), ifElse);
    return booleanOf(holds, frame.module.place(node));
  },
};

/** What holds of any path, given one test of it, and how to say that it keeps requests from a check. */
function lawsOf(test: Prefix, all: Prefix[]): [law: Formula, words: string][] {
  const text = quote(test.text);
  if ("/".startsWith(test.text)) return [[test, `every path starts with ${text}, and is let through before`]];
  if (!test.text.startsWith("/")) return [[not(test), `a path starts with a slash, and so never with ${text}`]];
  const others = all.filter(({ subject }) => subject === test.subject);
  const longer = others.filter((other) => other.text.startsWith(test.text));
  const unlike = others.filter((other) => !longer.includes(other) && !test.text.startsWith(other.text));
  return [
    [allOf(longer.map((other) => or(not(other), test))), `every path that it is meant for starts with ${text}, and is let through before`],
    [allOf(unlike.map((other) => not(and(other, test)))), `only paths that start with ${text} get this far`],
  ];
}

function shadowed(node: Node, evaluator: Evaluator, { module }: FileChecks): Omit<Report, "place"> | undefined {
  const path = pathTo(node, evaluator.top(module).around(node));
  const prefixes = mayHold(path) ? atomsIn(path).filter((atom): atom is Prefix => "subject" in atom && "text" in atom) : [];
  for (const prefix of prefixes) {
    const [, words] = lawsOf(prefix, prefixes).find(([law]) => !mayHold(and(path, law))) ?? [];
    if (words)
      return { message: `No request reaches this check: ${words}.`, related: [{ message: "It is tested here.", place: prefix.at }] };
  }
  return undefined;
}

/** The `return` that stands before a node in one of the blocks around it. */
function returnBefore(node: Node): Node | undefined {
  const parent = parentOf(node);
  if (isFunction(node) || parent.type === "Program") return undefined;
  // By their order in the block: a template is returned last, wherever it stands in its file.
  const earlier = parent.type === "BlockStatement" ? parent.body.slice(0, (parent.body as Node[]).indexOf(node)) : [];
  return earlier.find(({ type }) => type === "ReturnStatement") ?? returnBefore(parent);
}

/** The checks and role tests to which no request gets. */
export function unreachedChecks(nodes: Node[], checks: FileChecks): Report[] {
  const { module, top } = checks;
  const testsPaths = /\b(path(name)?|originalUrl|fullPath|usePathname)\b/.test(module.text);
  const evaluator = testsPaths ? new Evaluator(top.evaluator.reading, [], prefixSemantics) : undefined;
  const isRoleTest = (node: Node): node is Node & { test: Node; consequent: Node } =>
    node.type === "IfStatement" &&
    checks.behind(node.test) === unwrap(node.test) &&
    !checks.calls.some((call) => contains(node.test, call.node)) &&
    turnsOnCheck(conditionFor(node.consequent, top.around(node)));
  const compared = (evaluator ? nodes.filter(isRoleTest) : []).map(({ test, consequent }) => ({ node: test, guarded: consequent }));
  return [...checks.calls.map(({ node }) => ({ node, guarded: node })), ...compared].flatMap(({ node, guarded }): Report | [] => {
    const [early, place] = [returnBefore(node), module.place(node)];
    if (early) {
      const related = [{ message: "It returns here.", place: module.place(early) }];
      return { message: "This check never runs: its function has returned before.", place, related };
    }
    const fault = evaluator && pathTo(node, evaluator.top(module).around(node)) !== FALSE && shadowed(guarded, evaluator, checks);
    return fault ? { ...fault, place } : [];
  });
}
