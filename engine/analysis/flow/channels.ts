import { limitOf } from "../../base/limits.ts";
import { cached, observed } from "../../base/lookups.ts";
import type { NamedWrite } from "../../checks/taint.ts";
import { permissionPart } from "../../logic/decisions.ts";
import { atomsIn, type Formula, hasPermissions, TRUE } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import type { StoredAt } from "../../project/propagation.ts";
import { type Relevance, relevanceOf } from "../../project/relevance.ts";
import { contains, type FunctionNode, type Node, parentOf, unspread, unwrap } from "../../syntax/ast.ts";
import { returnedBy } from "../../eval/calls.ts";
import type { Cell, Writer } from "../../eval/cells.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { memberAt } from "../../eval/objects.ts";
import { pathTo } from "../../eval/paths.ts";
import { branchesOf, foldChoices, type Value } from "../../eval/value.ts";
import { Flow } from "./flow.ts";
import { isShipped } from "./imports.ts";
import { heldBy } from "./writers.ts";

/* A channel is a name under which permission values go through unread code: a field's, or a message's key. */

const onlyAnswers = ({ async, body }: FunctionNode): boolean =>
  !async && (body?.type !== "BlockStatement" || (body.body.length === 1 && body.body[0]!.type === "ReturnStatement"));

/** Whether permissions choose a value, as they do a flag or a list of actions, and do not merely have a say in some data. */
function isDecision(value: Value, frame: Frame, isChosen = false): boolean {
  if (value.kind === "choice") {
    const isChecked = foldChoices(
      value,
      () => false,
      (when, then, otherwise) => then || otherwise || hasPermissions(when),
    );
    const branches = branchesOf(value);
    const isByCheck = (when: Formula): boolean =>
      hasPermissions(when) && atomsIn(when).every((atom) => atom.kind !== "unresolved" && !(atom.kind === "other" && atom.followsChecks));
    return isChecked
      ? (isChosen && isByCheck(value.when)) || branches.every(({ kind }) => kind !== "unknown" && kind !== "object")
      : branches.some((branch) => isDecision(branch, frame));
  }
  if (value.kind === "list") return value.items.some(({ when }) => hasPermissions(when));
  if (value.kind === "function") return onlyAnswers(value.node) && isDecision(returnedBy(value.frame.anyCall(value.node)), frame);
  if (value.kind !== "unknown") return value.kind === "role";
  const isDirect = (input: Value): boolean => input.kind !== "unknown" && input.kind !== "function" && isDecision(input, frame);
  return value.apply ? permissionsIn(value, frame).length > 0 : !value.promise && !!value.inputs?.().some(isDirect);
}

const isComponent = ({ fn, module }: Frame): boolean => module.elements.some((element) => contains(fn!, element));

interface Decision {
  /** The checks under which a constant is stored. */
  when: Formula;
  /** It is what the function was given, and some caller gives a decision. */
  isPassedIn: boolean;
}

/** A write that is matched by name alone counts only where it stores a decision. */
export function decisionIn({ node, frame: top, expression }: Writer, flow: Flow): Decision | undefined {
  const frame = top.around(node);
  return flow.memo(frame, expression!, "decision", () => {
    if (node.type === "CallExpression" && branchesOf(evaluate(node.callee, frame)).every(({ kind }) => kind !== "unknown"))
      return undefined;
    const value = evaluate(expression!, frame);
    const when = node.type !== "ObjectExpression" && value.kind === "literal" ? permissionPart(pathTo(node, frame)) : TRUE;
    if (when !== TRUE || isDecision(value, frame, /^(Conditional|Logical)Expression$/.test(unwrap(expression!).type)))
      return { when, isPassedIn: false };
    const read = value.kind === "unknown" && !value.read?.replay && !value.read?.cell.isChannel ? value.read : undefined;
    const isOfArguments = !!read?.cell.parametersOf && node.type === "ObjectExpression" && !isComponent(read.cell.parametersOf);
    return read && !isOfArguments && flow.apart("values", () => heldBy(read, flow)).some((held) => isDecision(held, frame))
      ? { when, isPassedIn: true }
      : undefined;
  });
}

function writerAt(stored: StoredAt, path: string[], flow: Flow): Writer | undefined {
  const module = flow.evaluator.reading.module(stored.file);
  const nodes: Node[] = !module
    ? []
    : stored.type === "Property"
      ? module.properties
      : stored.type === "CallExpression"
        ? module.calls
        : module.assignments;
  const node = nodes.find(({ start, end }) => start === stored.start && end === stored.end);
  const written =
    node?.type === "Property"
      ? node.value
      : node?.type === "CallExpression"
        ? node.arguments[1]
        : node?.type === "AssignmentExpression" && node.right;
  if (!node || !written) return undefined;
  const value = (frame: Frame): ReturnType<Writer["value"]> => memberAt(evaluate(unspread(written), frame), path, frame);
  return {
    node: node.type === "Property" ? parentOf(node) : node,
    frame: flow.evaluator.top(module!),
    expression: unspread(written),
    value,
  };
}

const screeners = new WeakSet<Flow>();

const placesOf = (name: string, relevance: Relevance, project: Project): StoredAt[] =>
  relevance.storedAs(name).filter(({ file }) => isShipped(file, project));

const isStored = observed("is stored", (project: Project, name) => placesOf(name, relevanceOf(project), project).length > 0);

/** Most writes store no decision, and showing that reads much of a server's code. So it is done once, in a flow of its own. */
const decidingWrites = cached("deciding writes", (project: Project, name) => {
  const flow = new Flow(project, "project");
  screeners.add(flow);
  return placesOf(name, flow.relevance, project).filter((stored) => {
    try {
      flow.begin();
      const writer = writerAt(stored, [], flow);
      return !!writer && !!decisionIn(writer, flow);
    } catch (error) {
      return !!limitOf(error);
    }
  });
});

export function channelOf(kind: NamedWrite["kind"], key: string, flow: Flow): Cell | undefined {
  const { project, relevance } = flow;
  const name = `${kind} ${key}`;
  const places = (): StoredAt[] =>
    screeners.has(flow) ? placesOf(name, relevance, project) : flow.record(() => decidingWrites(project, name));
  const writers = (path: string[]): Writer[] => places().flatMap((stored) => writerAt(stored, path, flow) ?? []);
  // Whose role a record holds is for the role expressions to say.
  if (/^roles?$/.test(key) || !flow.record(() => isStored(project, name))) return undefined;
  return { key: name, isChannel: true, initial: () => undefined, writers };
}
