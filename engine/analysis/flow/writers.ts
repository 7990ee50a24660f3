import { and, FALSE, type Formula, TRUE, unresolved } from "../../logic/formula.ts";
import { type Node, parentOf } from "../../syntax/ast.ts";
import { loweredFrom } from "../../syntax/language.ts";
import { type CellRead, type Writer } from "../../eval/cells.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { memberAt } from "../../eval/objects.ts";
import { pathTo } from "../../eval/paths.ts";
import { booleanOf, list, type Value } from "../../eval/value.ts";
import { decisionIn } from "./channels.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { type CallStep, NEVER, type Step, type TargetStep, type Ways } from "./path.ts";

/** What a search makes of one write: the value that it leaves, and the code that writes it: a plain statement, or a setter's call. */
type Found = (value: Value, statement?: Site, call?: Site) => Formula;

/** Whether the code that writes is worth evaluating. */
type IsWanted = (node: Node, frame: Frame) => boolean;

let searches = 0;

function throughNamedWrite(writer: Writer, found: Found, flow: Flow): Ways {
  const { node, value: written, expression } = writer;
  const [frame, decided] = [writer.frame.around(node), decisionIn(writer, flow)];
  if (!decided) return NEVER;
  const at = frame.module.place(expression!);
  const value = decided.isPassedIn ? booleanOf(unresolved({ kind: "stored result" }, at), at) : written(frame, [])!;
  return [and(decided.when, found(value, decided.when === TRUE ? undefined : { node, frame }))];
}

/** A class component's `render`, or its template, gets its props by `this`. */
const isGivenPermissions = ({ fn, module }: Frame, flow: Flow): boolean =>
  (parentOf(fn!).type === "MethodDefinition" && !fn!.params.length) ||
  !!loweredFrom.get(module.program)?.givenByTag?.(fn!, [], module.file) ||
  fn!.params.some((part) => flow.relevance.reaches(part, module));

function throughWriter(writer: Writer, path: string[], found: Found, flow: Flow, isWanted: IsWanted): Ways {
  const { node, frame, setter, target } = writer;
  const waysOf = (value: Value | undefined, statement?: Site, call?: Site): Ways => (value ? [found(value, statement, call)] : NEVER);
  if (writer.expression) return throughNamedWrite(writer, found, flow);
  const id = `write ${++searches}`;
  if (target) {
    const step: TargetStep = {
      kind: "target",
      id,
      path,
      enter: (write, there) => waysOf(target(write, there), write && { node: write.node, frame: there }),
    };
    return flow.at(node, frame, (there) => follow(node, there, [...(writer.isInResult ? [{ kind: "result" } as const] : []), step], flow));
  }
  if (!setter)
    return flow.at(node, frame, (there) => (!isWanted(node, there) ? NEVER : waysOf(writer.value(there, []), { node, frame: there })));
  const call: CallStep = {
    kind: "call",
    id,
    enter: ({ args, given, from, site }) =>
      site && !isWanted(site, from)
        ? NEVER
        : waysOf(
            writer.value(from, args ?? [{ ...unknownAt(node, frame, given), key: `${id} ${from.id}` }]),
            undefined,
            site && { node: site, frame: from },
          ),
  };
  const stepTo = (key: string): Step =>
    /^\d+$/.test(key) ? { kind: "item", index: Number(key), value: () => unknownAt(node, frame) } : { kind: "key", key };
  return flow.at(node, frame, (there) => follow(node, there, [...setter.map(stepTo), call], flow));
}

/** A part of the arguments of one call. */
export const givenAt = (path: string[], called: Frame): Value =>
  memberAt(called.args ? list(called.args, called.module.place(called.fn!)) : unknownAt(called.fn!, called, called.given), path, called);

function search({ cell, path }: CellRead, found: Found, flow: Flow, isWanted: IsWanted = () => true): Ways {
  const generic = cell.parametersOf;
  if (!generic) return flow.untilOpen(cell.writers(path), (writer) => throughWriter(writer, path, found, flow, isWanted));
  return flow.calls.each(generic.fn!, generic.outer!, `arguments ${++searches}`, (called) => {
    const { node, frame } = called.site ?? {};
    if (node && !isWanted(node.type === "JSXElement" ? node.openingElement : node, frame!)) return NEVER;
    return [found(givenAt(path, called))];
  });
}

/** The ways to the writes after which a cell's content meets a condition. */
export const writesWhere = (read: CellRead, holds: (held: Value, write?: Site) => Formula, flow: Flow): Ways =>
  search(read, (value, statement, call) => holds(value, statement ?? call), flow);

/** Everything that a cell may hold, and the conditions of the statements that write it. */
export function heldBy(read: CellRead, flow: Flow): Value[] {
  const generic = read.cell.parametersOf;
  if (generic && !isGivenPermissions(generic, flow)) return [];
  const initial = read.cell.initial(read.path);
  const values = initial ? [initial] : [];
  const collect: Found = (value, statement) => {
    values.push(value, ...(statement ? [booleanOf(pathTo(statement.node, statement.frame), value.at)] : []));
    return FALSE;
  };
  // A reducer's own code is not reached when only its action is.
  const isReached: IsWanted = (node, { module }) =>
    (node.type !== "CallExpression" && node.type !== "JSXOpeningElement") || flow.relevance.reaches(node, module);
  search(read, collect, flow, isReached);
  return values;
}
