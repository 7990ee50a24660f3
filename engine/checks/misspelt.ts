import { evaluate } from "../eval/evaluate.ts";
import type { Frame } from "../eval/frame.ts";
import { isNothing, type Value } from "../eval/value.ts";
import type { Slot } from "../policy/presets/check-model.ts";
import { memberName, type Node, unwrap } from "../syntax/ast.ts";
import { lookup } from "../syntax/scope.ts";

/** A member that a table of constants does not have. */
export interface MissingMember {
  /** The table, as it is written. */
  owner: string;
  name: string;
  /** The members that it has. */
  members: string[];
}

const rootOf = (node: Node): Node => (node.type === "MemberExpression" ? rootOf(unwrap(node.object)) : node);

/** A row such as `{ label, permission }` may well lack a member. A table of constants has values of one kind under names of one kind. */
function holdsConstants(values: Value[], keys: string[], wanted: string): boolean {
  const isUpper = (key: string): boolean => /^[A-Z]/.test(key);
  const isToken = (value: Value, index: number): boolean =>
    value.kind === "object" || (value.kind === "literal" && (/^\S+[:./_]\S+$/.test(String(value.value)) || value.value === keys[index]));
  return keys.length > 0 && (isUpper(wanted) ? keys.some(isUpper) : values.every(isToken));
}

/** For a slot such as `Permission.Refnud`. Nothing else reports it in JavaScript, where the check gets `undefined`. */
export function missingMemberAt({ node, value }: Slot, frame: Frame): (MissingMember & { node: Node }) | undefined {
  const [name, root] = [memberName(node), rootOf(node)];
  if (node.type !== "MemberExpression" || name === undefined || node.optional || !isNothing(value)) return undefined;
  const binding = root.type === "Identifier" ? lookup(root.name, root) : undefined;
  const table = binding && !binding.owner ? evaluate(node.object, frame) : undefined;
  if (table && isNothing(table)) return missingMemberAt({ node: unwrap(node.object), value: table }, frame);
  if (table?.kind !== "object" || table.rest() || table.get(name)) return undefined;
  const members = table.entries().map(({ key }) => key);
  const values = table.entries().map((entry) => entry.value());
  return holdsConstants(values, members, name)
    ? { owner: frame.module.source(node.object), name, members, node: node.property }
    : undefined;
}
