import type { ast, Node } from "../syntax/ast.ts";
import { lookup } from "../syntax/scope.ts";
import { finalEntries } from "./builtins.ts";
import { concatenate, evaluate } from "./evaluate.ts";
import { unknownAt } from "./evaluator.ts";
import type { Frame } from "./frame.ts";
import { member } from "./objects.ts";
import { literal, stringIn, type Value } from "./value.ts";
import { valueOfBinding } from "./bindings.ts";

/** The alias that a name means at the top of a module, through imports. */
export function typeNamed(name: string, frame: Frame): { node: ast.TSType; frame: Frame } | undefined {
  const { module, evaluator } = frame;
  const own = module.exports.types.get(name);
  if (own) return { node: own.typeAnnotation, frame };
  const wanted = lookup(name, module.program)?.import;
  const target = wanted ? evaluator.reading.imported(wanted, module.file) : evaluator.reading.exported(module, name);
  const alias = target && "local" in target ? target.module.exports.types.get(target.local) : undefined;
  return alias && target && "module" in target ? { node: alias.typeAnnotation, frame: evaluator.top(target.module) } : undefined;
}

function valueNamed(name: Node, frame: Frame): Value {
  if (name.type === "TSQualifiedName") return member(valueNamed(name.left, frame), name.right.name, frame);
  const binding = name.type === "Identifier" ? lookup(name.name, frame.module.program) : undefined;
  return binding ? valueOfBinding(binding, frame) : unknownAt(name, frame);
}

const valuesIn = (value: Value): Value[] =>
  value.kind === "list"
    ? value.items.map((item) => item.value)
    : value.kind === "object"
      ? [...finalEntries(value.entries()).map((entry) => entry.value()), ...(value.rest() ? [value.rest()!] : [])]
      : [value];

/** The members of a union type. One that cannot be worked out is an unknown value. */
export function membersOfType(node: ast.TSType, frame: Frame): Value[] {
  const { evaluator, module } = frame;
  evaluator.step();
  const members = (inner: ast.TSType): Value[] => membersOfType(inner, frame);
  const template = (quasis: ast.TemplateElement[], holes: ast.TSType[]): Value[] => {
    const at = module.place(node);
    const joined = (texts: Value[], hole: ast.TSType, index: number): Value[] =>
      members(hole).flatMap((part) =>
        texts.map((text) => concatenate(concatenate(text, part, at, frame), literal(quasis[index + 1]!.value.cooked, at), at, frame)),
      );
    return holes.reduce(joined, [literal(quasis[0]!.value.cooked, at)]);
  };

  switch (node.type) {
    case "TSUnionType":
      return node.types.flatMap(members);
    case "TSParenthesizedType":
      return members(node.typeAnnotation);
    case "TSLiteralType":
      return [evaluate(node.literal, frame)];
    case "TSTemplateLiteralType":
      return template(node.quasis, node.types);
    case "TSTypeQuery":
      return [valueNamed(node.exprName, frame)];
    case "TSTypeOperator":
      if (node.operator !== "keyof") break;
      return members(node.typeAnnotation).flatMap((value): Value[] =>
        value.kind === "object" && !value.rest()
          ? finalEntries(value.entries()).map((entry) => literal(entry.key, entry.at))
          : [unknownAt(node, frame)],
      );
    case "TSIndexedAccessType":
      return members(node.objectType).flatMap((object) =>
        node.indexType.type === "TSNumberKeyword"
          ? valuesIn(object)
          : members(node.indexType).map((key) => (key.kind === "literal" ? member(object, String(key.value), frame) : key)),
      );
    case "TSTypeReference": {
      const name = node.typeName.type === "Identifier" ? node.typeName.name : undefined;
      const [whole, part] = node.typeArguments?.params ?? [];
      if ((name === "Exclude" || name === "Extract") && whole && part) {
        const picked = members(part);
        const names = new Set(picked.map(stringIn));
        if (names.has(undefined)) break;
        return members(whole).filter((value) => value.kind !== "literal" || names.has(stringIn(value)) === (name === "Extract"));
      }
      if (whole) break;
      const alias = name === undefined ? undefined : typeNamed(name, frame);
      return alias ? membersOfType(alias.node, alias.frame) : valuesIn(valueNamed(node.typeName, frame));
    }
  }
  return [unknownAt(node, frame)];
}
