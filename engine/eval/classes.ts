import { ancestorOf, type ast, isClass, isFunction, memberName, nameOfKey, type Node } from "../syntax/ast.ts";
import { argumentOf } from "./bindings.ts";
import { returnedBy } from "./calls.ts";
import { evaluate } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import type { Value } from "./value.ts";

export type ClassMember = ast.MethodDefinition | ast.PropertyDefinition;

export const classMember = (owner: ast.Class, name: string | undefined): ClassMember | undefined =>
  owner.body.body.find(
    (part): part is ClassMember => /^(Method|Property)Definition$/.test(part.type) && nameOfKey((part as ClassMember).key, false) === name,
  );

/** `this.props` and the class's own methods. A class component is treated as its `render`, called with the props. */
export function valueOfClassMember(node: Node, frame: Frame): Value | undefined {
  const owner = ancestorOf(node, isClass);
  const name = memberName(node);
  const part = owner && classMember(owner, name === "props" ? "render" : name);
  if (!part?.value || !isFunction(part.value)) return undefined;
  if (name === "props") return argumentOf(frame.of(part.value), 0, frame.module.place(node));
  return part.type === "MethodDefinition" && part.kind === "get" && !frame.running(part.value)
    ? returnedBy(frame.of(part.value))
    : evaluate(part.value, frame.around(owner!));
}
