import { type Atom, type Formula, hasPermissions, permissionAtoms } from "../guards/formula.ts";
import { remember } from "../memo.ts";
import type { FunctionNode } from "../syntax/ast.ts";
import { returnedBy } from "./calls.ts";
import { CONSTANTS_ONLY } from "./evaluator.ts";
import type { Frame } from "./frame.ts";
import type { Value } from "./value.ts";

/** The functions that were looked into on the way to a value. */
interface Within {
  fn: FunctionNode;
  outer: Within | undefined;
}

const isWithin = (fn: FunctionNode, within: Within | undefined): boolean => !!within && (within.fn === fn || isWithin(fn, within.outer));

/** What an event handler returns, or a renderer shows, is not what an object is asked for. */
const NOT_ASKED = /^(on[A-Z]|render|cell$|header$|children$)/;

const NONE: Atom[] = [];

/** Whether a frame is the top of a module in which permissions play no part. */
export const isBystanding = ({ fn, module, evaluator }: Frame): boolean => !fn && !!evaluator.semantics.isBystander?.(module);

/** The permission atoms that have a say in a value. */
export function permissionsIn(root: Value, frame: Frame): Atom[] {
  // Where constants alone are evaluated there are none, and looking would read every file that the value touches.
  if (frame.evaluator.semantics === CONSTANTS_ONLY) return [];
  const { permissions } = frame.evaluator;
  const known = permissions.get(root);
  if (known) return known;
  // Evaluating a part may ask about the whole again, which adds nothing.
  permissions.set(root, []);
  try {
    const found = search(root, frame);
    permissions.set(root, found);
    return found;
  } catch (error) {
    permissions.delete(root);
    throw error;
  }
}

/** Values may hold each other in circles, so what a part lacks is known only at the end. */
function search(root: Value, frame: Frame): Atom[] {
  const { permissions } = frame.evaluator;
  const found = new Map<string, Atom>();
  const seen = new Set<Formula>();
  const reached = new Map<Value, { within: Within | undefined; holders: Value[] }>([[root, { within: undefined, holders: [] }]]);
  const asking = new Set<Value>();
  for (const [value, { within }] of reached) {
    frame.evaluator.step();
    if (value.kind === "function" && isWithin(value.node, within)) continue;
    const [formulas, parts]: Parts = value !== root && permissions.has(value) ? [permissions.get(value)!, []] : partsOf(value, frame);
    if (formulas.some(hasPermissions)) asking.add(value);
    for (const atom of formulas.flatMap((formula) => permissionAtoms(formula, seen))) {
      // One doubt makes the whole value doubtful, and the parts after it may be costly to read.
      if (atom.kind === "unresolved" && !atom.sets) return [atom];
      if (!found.has(atom.key)) found.set(atom.key, atom);
    }
    const inner = value.kind === "function" ? { fn: value.node, outer: within } : within;
    for (const part of parts) {
      if (part.kind !== "literal" && permissions.get(part) !== NONE) remember(reached, part, () => ({ within: inner, holders: [] })).holders.push(value);
    }
  }
  for (const value of asking) for (const holder of reached.get(value)!.holders) asking.add(holder);
  for (const value of reached.keys()) if (!asking.has(value) && !permissions.has(value)) permissions.set(value, NONE);
  return found.size ? [...found.values()] : NONE;
}

type Parts = [formulas: Formula[], values: Value[]];

function partsOf(value: Value, frame: Frame): Parts {
  const { evaluator } = frame;
  const unresolved = (reason: string): Parts => [[{ kind: "unresolved", key: evaluator.keyOf(value), at: value.at, reason }], []];
  switch (value.kind) {
    case "role":
      return unresolved("it is worked out from the user's role");
    case "choice":
      return [[value.when], [value.then, value.otherwise]];
    case "list":
      return [value.items.map((item) => item.when), value.items.map((item) => item.value)];
    case "object": {
      const rest = value.rest();
      return [[], [...value.entries().flatMap((entry) => (NOT_ASKED.test(entry.key) ? [] : entry.value())), ...(rest ? [rest] : [])]];
    }
    case "function":
      return [[], isBystanding(value.frame) ? [] : [returnedBy(value.frame.anyCall(value.node))]];
    case "unknown": {
      const doubt = evaluator.semantics.doubts?.(value);
      if (value.parameter && evaluator.semantics.isFed?.(value.parameter)) return unresolved("a check's result is passed in");
      return doubt ? unresolved(doubt) : [[], value.inputs?.() ?? []];
    }
    default:
      return [[], []];
  }
}
