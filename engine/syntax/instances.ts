import { ancestorOf, type ast, isClass, memberName, nameOfKey, type Node, parentOf } from "./ast.ts";
import type { Module } from "./module.ts";
import { type Binding, lookup } from "./scope.ts";

type Typed = Node & { typeAnnotation?: ast.TSTypeAnnotation | null };

function classNamedBy({ typeAnnotation }: Typed, owner: ast.Class): Binding | undefined {
  const type = typeAnnotation?.typeAnnotation;
  return type?.type === "TSTypeReference" && type.typeName.type === "Identifier" ? lookup(type.typeName.name, owner) : undefined;
}

/** The expression that a class gives a member of its instances, or where only its type is written, the class that it is an instance of. */
export function heldByInstance(owner: ast.Class, name: string, module: Module): Node | Binding | undefined {
  const parts = owner.body.body.filter((part): part is ast.MethodDefinition | ast.PropertyDefinition => "key" in part && !part.static);
  const named = (wanted: string): (typeof parts)[number] | undefined =>
    parts.findLast((part) => nameOfKey(part.key, part.computed) === wanted && !("kind" in part && part.kind === "set"));
  const part = named(name);
  if (part?.type === "MethodDefinition" && part.kind === "get") {
    const [only] = part.value.body?.body ?? [];
    return (only?.type === "ReturnStatement" && only.argument) || undefined;
  }
  if (part?.value) return part.value;
  const assigned = module.named(name).flatMap(({ parent: target }) => {
    const write =
      target?.type === "MemberExpression" && memberName(target) === name && target.object.type === "ThisExpression" && parentOf(target);
    return write && write.type === "AssignmentExpression" && write.left === target && ancestorOf(write, isClass) === owner
      ? write.right
      : [];
  });
  const parameter = (named("constructor")?.value as ast.Function | undefined)?.params
    .flatMap((one) => (one.type === "TSParameterProperty" ? one.parameter : []))
    .find((one) => one.type === "Identifier" && one.name === name);
  const declared = parameter ?? part;
  return (declared && classNamedBy(declared, owner)) ?? (assigned.length === 1 ? assigned[0] : undefined);
}
