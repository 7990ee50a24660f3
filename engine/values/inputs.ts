import { type Atom, permissionAtoms } from "../guards/formula.ts";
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

/** Values may hold each other in circles, so a part's own result is known only when the whole has no atoms. */
function search(root: Value, frame: Frame): Atom[] {
  const { permissions } = frame.evaluator;
  const found = new Map<string, Atom>();
  const reached = new Map<Value, Within | undefined>([[root, undefined]]);
  for (const [value, within] of reached) {
    frame.evaluator.step();
    if (value.kind === "function" && isWithin(value.node, within)) continue;
    const known = value === root ? undefined : permissions.get(value);
    const [atoms, parts] = known ? [known, []] : partsOf(value, frame);
    for (const atom of atoms) if (!found.has(atom.key)) found.set(atom.key, atom);
    // One doubt makes the whole value doubtful, and the parts after it may be costly to read.
    if (atoms.some((atom) => atom.kind === "unresolved" && !atom.sets)) break;
    const inner = value.kind === "function" ? { fn: value.node, outer: within } : within;
    for (const part of parts) if (part.kind !== "literal" && !reached.has(part)) reached.set(part, inner);
  }
  if (!found.size) for (const value of reached.keys()) permissions.set(value, []);
  return [...found.values()];
}

function partsOf(value: Value, frame: Frame): [atoms: Atom[], parts: Value[]] {
  const { evaluator } = frame;
  const unresolved = (reason: string): [Atom[], Value[]] => [[{ kind: "unresolved", key: evaluator.keyOf(value), at: value.at, reason }], []];
  switch (value.kind) {
    case "role":
      return unresolved("it is worked out from the user's role");
    case "choice":
      return [permissionAtoms(value.when), [value.then, value.otherwise]];
    case "list":
      return [value.items.flatMap((item) => permissionAtoms(item.when)), value.items.map((item) => item.value)];
    case "object": {
      const rest = value.rest();
      return [[], [...value.entries().flatMap((entry) => (NOT_ASKED.test(entry.key) ? [] : entry.value())), ...(rest ? [rest] : [])]];
    }
    case "function":
      return [[], [returnedBy(value.frame.anyCall(value.node))]];
    case "unknown": {
      const doubt = evaluator.semantics.doubts?.(value);
      if (value.parameter && evaluator.semantics.isFed?.(value.parameter)) return unresolved("a check's result is passed in");
      return doubt ? unresolved(doubt) : [[], value.inputs?.() ?? []];
    }
    default:
      return [[], []];
  }
}
