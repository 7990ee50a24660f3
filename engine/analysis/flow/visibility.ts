import { and, doubtAbout, type Formula, hasPermissions, labelled, not, or, replacePermissions } from "../../logic/formula.ts";
import type { Place } from "../../base/place.ts";
import { type ast, attributeOf, lastName, type Node, unspread, unwrap } from "../../syntax/ast.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { isLongBystander } from "../../eval/shortcuts.ts";
import { branchesOf, type FunctionValue, type Value } from "../../eval/value.ts";
import type { Path, Step } from "./path.ts";

const SHOWS =
  /^(is|should)?(when|if|in|condition|show|shown|visible|open|opened|mounted|enabled|allowed|authorized|permitted|has(Access|Permission))$/i;
const HIDES = /^(is|should)?(hidden|hide|unless)$/i;

/** A trigger is shown whether or not its dialog is open, and the content only when it is. */
export type DialogPart = "trigger" | "content";

function tagIn(wrapped: Node): string | undefined {
  const node = unwrap(wrapped);
  if (node.type === "LogicalExpression") return tagIn(node.right);
  if (node.type === "ConditionalExpression") return tagIn(node.consequent) ?? tagIn(node.alternate);
  return node.type === "JSXElement" ? lastName(node.openingElement.name) : undefined;
}

const isContent = (child: Node): boolean => /(Dialog|Popover|Sheet|Drawer|Menu|Modal)(Content|Portal)$/.test(tagIn(child) ?? "");

export function dialogPartOf(child: Node, dialog: ast.JSXElement): DialogPart | undefined {
  if (!attributeOf(dialog, "open") && !attributeOf(dialog, "isOpen") && !attributeOf(dialog, "opened")) return undefined;
  if (isContent(child)) return "content";
  return /(Trigger|Anchor|Target)$/.test(tagIn(child) ?? "") || dialog.children.some(isContent) ? "trigger" : undefined;
}

export const maySwitchVisibility = (name: string): boolean => SHOWS.test(name) || HIDES.test(name);

/**
 * What a prop or key with such a name may do in code that we cannot read. A role that its checks favour loses nothing by it;
 * for the others it depends.
 */
export function guardOfSwitch(name: string, value: Value, at: Place, frame: Frame): Formula[] {
  if (branchesOf(value).every((branch) => branch.kind === "function")) return [];
  const shows = HIDES.test(name) ? not(truthy(value, frame)) : truthy(value, frame);
  if (!hasPermissions(shows)) return [];
  const ignored = doubtAbout(shows, `we cannot see what "${name}" does there`, at);
  return [
    labelled(
      replacePermissions(shows, (atom, positive) => (positive ? or(atom, ignored) : and(atom, not(ignored)))),
      at,
    ),
  ];
}

/** For `{ show: canEdit, content: <X /> }` on its way into code that we cannot read. */
export function siblingGuards(path: Path, frame: Frame): Formula[] {
  return path.flatMap((step) => {
    const object = step.kind === "key" ? step.object?.() : undefined;
    const switches = object?.kind === "object" ? object.entries().filter(({ key }) => maySwitchVisibility(key)) : [];
    return switches.flatMap((entry) => guardOfSwitch(entry.key, entry.value(), entry.at, frame));
  });
}

/** Whether permissions decide the value itself, as with a flag or a mode, rather than something deep inside it. */
const isSwitch = (value: Value, frame: Frame): boolean =>
  branchesOf(value).some(({ kind }) => kind === "literal" || kind === "unknown" || kind === "role") &&
  permissionsIn(value, frame).length > 0;

/** Whether UI is worth following into a function: a long one without checks can hide it by permission only when it is told how. */
export function mayHide(callee: FunctionValue, given: Node[], path: Path, frame: Frame): boolean {
  if (!isLongBystander(callee)) return true;
  const partsOf = (value: Value): Value[] => (value.kind === "object" ? value.entries().map((entry) => entry.value()) : []);
  const holdsSwitch = (value: Value): boolean => [value, ...partsOf(value)].some((part) => isSwitch(part, frame));
  const isBesideSwitch = (step: Step): boolean => step.kind === "key" && !!step.object && holdsSwitch(step.object());
  return path.some(isBesideSwitch) || given.some((node) => holdsSwitch(evaluate(unspread(node), frame)));
}
