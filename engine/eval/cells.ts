import { remember } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import type { Atom, Formula } from "../logic/formula.ts";
import { type ast, lastName, type Node, stringOf, unwrap } from "../syntax/ast.ts";
import { isIdiom } from "../syntax/idioms.ts";
import type { Frame, Site } from "./frame.ts";
import { member } from "./objects.ts";
import type { Unknown, Value } from "./value.ts";
import type { Write } from "./writes.ts";

/**
 * A value that other code may write at any time: state, a store, a shared variable, or the arguments of a generic frame.
 * The evaluator reads it as unknown data. The analysis then asks who can make it so.
 */
export interface Cell {
  key: string;
  /** What it holds under some keys before any write. Undefined when that is not known. */
  initial(path: string[]): Value | undefined;
  writers(path: string[]): Writer[];
  /** For arguments: the frame. Its writers are the function's calls. */
  parametersOf?: Frame;
  /** It is matched by a name alone, so a read may as well mean other data. */
  isChannel?: boolean;
  /** Its writes are part of a computation, which no user can leave out. So it is not enough that one of them gives a wanted value. */
  isComputed?: boolean;
}

/** `frame` is one around the node. */
export interface Writer extends Site {
  /** Set when it is not the node that writes, but each call of the function that its value holds under these keys. */
  setter?: string[];
  /** Set when it is each write to the node's value, wherever that goes. It gives what the write leaves at the path. */
  target?(write: Write | undefined, frame: Frame): Value | undefined;
  /** The target is what calling the node's value gives. */
  isInResult?: boolean;
  /** Set when it only has the name that a read asks for, and may store into something else: what it stores. */
  expression?: Node;
  /** What the write leaves at the path, or undefined when it leaves that alone. */
  value(frame: Frame, args: Value[]): Value | undefined;
}

export interface CellRead {
  cell: Cell;
  path: string[];
  /** Works the value out again from another content of the path. Without it, the value is that content. */
  replay?(held: Value): Value;
}

/** What an atom asks about. */
export interface Query {
  value: Value;
  frame: Frame;
  ask?(held: Value): Formula;
}

export const queryOf = (atom: Atom): Query | undefined => atom.query as Query | undefined;

export function readOf(cell: Cell, path: string[], at: Place): Unknown {
  return { kind: "unknown", key: `${cell.key} ${path.join(" ")}`, at, names: path.length ? [path] : [], read: { cell, path } };
}

/** Marks a result as one that can be worked out again, if its operand is read from a cell. */
export function replaying(operand: Value, result: Unknown, again: (operand: Value) => Value): Unknown {
  const read = operand.kind === "unknown" ? operand.read : undefined;
  return read ? { ...result, read: { ...read, replay: (held) => again(read.replay?.(held) ?? held) } } : result;
}

/** The members of a hook's result are the package's, whatever the app stores under such names. */
const ENVELOPE = /^(data|error|status|value|current|is(Loading|Pending|Fetching|Error|Success|Validating)|loading)$/;

function isPackages({ call, origin }: Unknown, key: string): boolean {
  if (origin?.specifier !== undefined) return true;
  return !!call && (ENVELOPE.test(key) || ("callee" in call.node && isIdiom("givesRoute", lastName(call.node.callee))));
}

/** Where a member of an unknown value is read from. */
export function partOfCell(value: Unknown, key: string, frame: Frame, isCalled: boolean): CellRead | undefined {
  const { read } = value;
  if (read?.replay) return { ...read, replay: (held) => member(read.replay!(held), key, frame) };
  const mayBeStored = (!read || read.cell.isChannel) && !isPackages(value, key) && !(isCalled && key in Array.prototype);
  const cell = mayBeStored ? frame.evaluator.semantics.project?.channel("field", key) : undefined;
  return cell ? { cell, path: [] } : read && { ...read, path: [...read.path, key] };
}

/** The key of a call such as `setItem("key", …)`, `on("key", …)` or `getQueryData(["key"])`. */
export function messageKeyOf({ arguments: [first] }: ast.CallExpression | ast.NewExpression): string | undefined {
  const given = first && unwrap(first);
  const key: Node | null | undefined = given?.type === "ArrayExpression" ? given.elements[0] : given;
  return key ? (stringOf(key) ?? (key.type === "Identifier" && /^[A-Z_]+$/.test(key.name) ? key.name : undefined)) : undefined;
}

/** What unread code may hand back for a call's key. */
export function messageOf(call: ast.CallExpression, frame: Frame): CellRead | undefined {
  const key = messageKeyOf(call);
  const cell = key === undefined ? undefined : frame.evaluator.semantics.project?.channel("message", key);
  return cell && { cell, path: [] };
}

const parameterCells = new WeakMap<Frame, Cell>();

/** The arguments of a generic frame. A nested function has few calls, and is evaluated for each. */
export function parametersOf(frame: Frame, path: string[]): CellRead | undefined {
  if (!frame.isGeneric || frame.outer!.fn) return undefined;
  const make = (): Cell => ({ key: `${frame.id} arguments`, initial: () => undefined, writers: () => [], parametersOf: frame });
  return { cell: remember(parameterCells, frame, make), path };
}
