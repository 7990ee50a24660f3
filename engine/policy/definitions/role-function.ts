import { InputError } from "../../base/place.ts";
import { invoke } from "../../eval/calls.ts";
import { membersOfType } from "../../eval/types.ts";
import { foldChoices, type FunctionValue, type Literal, literal, objectOf, type ObjectValue } from "../../eval/value.ts";
import { permissionAtoms } from "../../logic/formula.ts";
import type { Named } from "./types.ts";

/** A function from a role to its grants, as a table. The roles are those of its parameter's type, or else those that it names, and the `others`. */
export function tableOf(fn: FunctionValue, others: Named[] = []): ObjectValue {
  const { node, frame, at } = fn;
  const [parameter] = node.params;
  const type = parameter && "typeAnnotation" in parameter ? parameter.typeAnnotation?.typeAnnotation : undefined;
  const typed = (type ? membersOfType(type, frame) : []).filter((member) => member.kind === "literal");
  const named = foldChoices<Literal[]>(
    invoke(fn, [{ kind: "role", at }], at, frame),
    () => [],
    (when, then, otherwise) => [
      ...permissionAtoms(when).flatMap((atom) => (atom.kind === "role" ? literal(atom.role, atom.at) : [])),
      ...then,
      ...otherwise,
    ],
  );
  const roles = new Map((typed.length ? typed : named).map((role) => [String(role.value), role]));
  if (!roles.size) throw new InputError("This function names no role. Give its parameter a type that lists them.", at);
  for (const { name, place } of others) if (!roles.has(name)) roles.set(name, literal(name, place) as Literal);
  return objectOf(
    [...roles].map(([key, role]) => ({ key, at: role.at, value: () => invoke(fn, [role], at, frame) })),
    at,
  );
}
