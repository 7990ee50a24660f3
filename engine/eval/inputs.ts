import { type Atom, type Formula, hasPermissions, partsOf as partsOfFormula, unresolved } from "../logic/formula.ts";
import { remember } from "../base/memo.ts";
import { functionAround, type FunctionNode, unspread } from "../syntax/ast.ts";
import { declaredBy } from "../syntax/scope.ts";
import { evaluate } from "./evaluate.ts";
import { pathTo } from "./paths.ts";
import { type Write, writesTo } from "./writes.ts";
import { returnedBy } from "./calls.ts";
import { CONSTANTS_ONLY, type Evaluator } from "./evaluator.ts";
import type { Frame } from "./frame.ts";
import type { Value } from "./value.ts";
import type { Cause } from "../logic/doubts.ts";

/** The functions that were looked into on the way to a value. */
interface Within {
  fn: FunctionNode;
  outer: Within | undefined;
}

const isWithin = (fn: FunctionNode, within: Within | undefined): boolean => !!within && (within.fn === fn || isWithin(fn, within.outer));

/** By convention a package drops what an event handler returns, and only shows what a renderer does. */
const GIVES_NO_DATA = /^(on[A-Z]|render|cell$|header$|children$)/;

const NONE: Atom[] = [];

/** The permission atoms that have a say in a value: the first few, and one of each further sort. */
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

/** Past this many atoms, it matters only which sets and kinds they are of. */
const MAX_LISTED = 4;

const sortOf = (atom: Atom): string => `${atom.kind} ${atom.kind === "unresolved" ? atom.sets : "set" in atom && atom.set}`;

/** Returns whether the atom was news. */
function add(atom: Atom, atoms: Atom[]): boolean {
  const isKnown = atoms.some((other) => other.key === atom.key || (atoms.length >= MAX_LISTED && sortOf(other) === sortOf(atom)));
  return !isKnown && atoms.push(atom) > 0;
}

function atomsOf(formula: Formula, evaluator: Evaluator): Atom[] {
  if (!hasPermissions(formula)) return NONE;
  if ("key" in formula) return [formula];
  return remember(evaluator.permissions, formula, () => {
    const atoms: Atom[] = [];
    for (const part of partsOfFormula(formula)) for (const atom of atomsOf(part, evaluator)) add(atom, atoms);
    return atoms;
  });
}

/** Makes a formula count where it is tested, but not in what unknown code makes of a value that it decides. */
export function stopsAtUnknownCode(formula: Formula, { evaluator }: Frame): Formula {
  // A node of its own, since the same check counts in full wherever else it stands.
  const own: Formula = { kind: "or", parts: [formula], hasPermissions: hasPermissions(formula) };
  evaluator.permissions.set(own, NONE);
  return own;
}

interface Reached {
  within: Within | undefined;
  holders: Reached[];
  atoms: Atom[];
}

function handUp(atom: Atom, from: Reached): void {
  const pending = [from];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (add(atom, node.atoms)) for (const holder of node.holders) pending.push(holder);
  }
}

/** Notes the result for every part too. Values may hold each other in circles, so that is known only at the end. */
function search(root: Value, frame: Frame): Atom[] {
  const { evaluator } = frame;
  const { permissions } = evaluator;
  const start = (within?: Within): Reached => ({ within, holders: [], atoms: [] });
  const reached = new Map([[root, start()]]);
  const found: [Atom, Reached][] = [];
  let doubt: [Atom, Reached] | undefined;
  for (const [value, node] of reached) {
    evaluator.step();
    if (value.kind === "function" && isWithin(value.node, node.within)) continue;
    const [formulas, parts]: Parts = value !== root && permissions.has(value) ? [permissions.get(value)!, []] : partsOf(value, frame);
    for (const atom of formulas.flatMap((formula) => atomsOf(formula, evaluator))) {
      found.push([atom, node]);
      if (atom.kind === "unresolved" && !atom.sets) doubt ??= [atom, node];
    }
    // One doubt makes the whole value doubtful, and the parts after it may be costly to read.
    if (doubt) break;
    const inner = value.kind === "function" ? { fn: value.node, outer: node.within } : node.within;
    for (const part of parts)
      if (part.kind !== "literal" && permissions.get(part) !== NONE) remember(reached, part, () => start(inner)).holders.push(node);
  }
  for (const [atom, node] of doubt ? [doubt] : found) handUp(atom, node);
  for (const [value, { atoms }] of reached)
    if ((atoms.length || !doubt) && !permissions.has(value)) permissions.set(value, atoms.length ? atoms : NONE);
  const { atoms } = reached.get(root)!;
  return atoms.length ? atoms : NONE;
}

type Parts = [formulas: Formula[], values: Value[]];

/** What a function gives back: its result, and the changes that it makes to what it is given, as to a draft. */
function resultsOf(called: Frame): Parts {
  const { fn, module, evaluator } = called;
  const isReached = ({ node }: Write): boolean => functionAround(node) === fn && !!evaluator.semantics.project?.reaches(node, module);
  const changes = fn!.params.flatMap((id) => (id.type === "Identifier" ? writesTo(declaredBy(id)!, module).filter(isReached) : []));
  const written = changes.flatMap(({ inputs }) => inputs.map((input) => evaluate(unspread(input), called)));
  return [changes.map(({ node }) => pathTo(node, called)), [returnedBy(called), ...written]];
}

/** What a value is made of. */
export function partsOf(value: Value, frame: Frame): Parts {
  const { evaluator } = frame;
  const doubted = (cause: Cause): Parts => [[unresolved(cause, value.at, evaluator.keyOf(value))], []];
  switch (value.kind) {
    case "role":
      return doubted("the viewer's role goes into code that cannot be followed");
    case "choice":
      return [[value.when], [value.then, value.otherwise]];
    case "list":
      return [value.items.map((item) => item.when), value.items.map((item) => item.value)];
    case "object": {
      const rest = value.rest();
      return [[], [...value.entries().flatMap((entry) => (GIVES_NO_DATA.test(entry.key) ? [] : entry.value())), ...(rest ? [rest] : [])]];
    }
    case "function":
      return evaluator.semantics.isIrrelevant?.(value) ? [[], []] : resultsOf(value.frame.anyCall(value.node));
    case "unknown": {
      const doubt = evaluator.semantics.doubts?.(value);
      if (value.isLost) return doubted(value.cause ?? "its file cannot be read");
      return doubt ? doubted(doubt) : [[], value.inputs?.() ?? []];
    }
    default:
      return [[], []];
  }
}
