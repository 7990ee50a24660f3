import { literal, type Value } from "../../eval/value.ts";

/* An enum of roles often comes from generated code that is not in the repository, so `Role.ADMIN` goes by its member's name. */

export const namesRoleEnum = (name = ""): boolean => /^[A-Z]\w*$/.test(name) && /role/i.test(name);

/** The name of such a member, or else the value itself. */
export function asRoleName(value: Value): Value {
  const [owner, name] = (value.kind === "unknown" && value.names[0]?.slice(-2)) || [];
  return name !== undefined && namesRoleEnum(owner) ? literal(name, value.at) : value;
}
