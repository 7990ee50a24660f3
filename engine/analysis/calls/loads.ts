import { limitOf } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import { permissionPart } from "../../logic/decisions.ts";
import type { Formula } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { functionAround, type FunctionNode, lastName, type Node } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";
import { nodeAt } from "../../syntax/ranges.ts";
import type { ListedEntry } from "../routes/permitted.ts";
import { writes } from "./endpoints.ts";
import { requestsFor } from "./links.ts";
import { isAbandoned, type Position, usesOfDeclaration } from "./uses.ts";

/** A request that a component makes by itself, for the data that it shows. */
export interface Load {
  target: ListedEntry;
  /** The permissions with which it is made. */
  when: Formula;
}

/** Components are followed this far up. */
const MAX_DEPTH = 8;

const functionsAround = (node: Node): FunctionNode[] => {
  const fn = functionAround(node);
  return fn ? [fn, ...functionsAround(fn)] : [];
};

/** What the hooks of the functions around a place load. */
function loadsAt({ file, start }: Position, project: Project): Load[] {
  const requests = requestsFor(project, "local");
  const { evaluator } = requests.flow;
  const module = evaluator.reading.module(file)!;
  const known = project.store.volatile("loads", () => new Map<string, Load[]>());
  const loadsOf = (fn: FunctionNode): Load[] => {
    try {
      requests.flow.begin();
      const made = requests.inFrame(evaluator.top(module).of(fn), ({ callee }) => /^use[A-Z]/.test(lastName(callee) ?? ""));
      return made.flatMap(({ target, when }) => (writes(target) ? [] : { target, when: permissionPart(when()) }));
    } catch (error) {
      limitOf(error);
      return [];
    }
  };
  const around = functionsAround(nodeAt({ start, end: start + 1 }, module));
  return around.flatMap((fn) => remember(known, `${file} ${fn.start}`, () => loadsOf(fn)));
}

/**
 * Whether every way up from a place ends at a component that nothing renders, or passes one that makes a load which fails. That one
 * shows an error, a spinner or an empty list in place of its content, and we cannot tell which of its conditions say so.
 */
export function isOutOfReach(at: Position, fails: (load: Load) => boolean, project: Project): boolean {
  const reading = new Reading(project.modules);
  const isCutOff = (position: Position, depth: number): boolean => {
    if (loadsAt(position, project).some(fails)) return true;
    const module = reading.module(position.file)!;
    const uses = depth < MAX_DEPTH ? usesOfDeclaration(position.start, module, project, reading) : undefined;
    return !!uses && (uses.length ? uses.every((use) => isCutOff(use, depth + 1)) : isAbandoned(position.start, module, project));
  };
  return isCutOff(at, 0);
}
