import { type ast, nameOfKey, type Node } from "../syntax/ast.ts";
import { lookup } from "../syntax/scope.ts";
import { finalEntries } from "./builtins.ts";
import { concatenate, evaluate } from "./evaluate.ts";
import { unknownAt } from "./evaluator.ts";
import type { Frame } from "./frame.ts";
import { member } from "./objects.ts";
import { type Entry, list, literal, objectOf, stringIn, type Value } from "./value.ts";
import { valueOfBinding } from "./bindings.ts";

type TypeNode = ast.TSType | ast.TSInterfaceDeclaration;

/** The alias or interface that a name means at the top of a module, through imports. */
export function typeNamed(name: string, frame: Frame): { node: TypeNode; frame: Frame } | undefined {
  const { module, evaluator } = frame;
  const own = module.exports.types.get(name);
  if (own) return { node: own, frame };
  const wanted = lookup(name, module.program)?.import;
  const target = wanted ? evaluator.reading.imported(wanted, module.file) : evaluator.reading.exported(module, name);
  const alias = target && "local" in target ? target.module.exports.types.get(target.local) : undefined;
  return alias && target && "module" in target ? { node: alias, frame: evaluator.top(target.module) } : undefined;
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

/** An object type as an object, a flag as `true`, and any other type as the list of its members. */
export function valueOfType(node: TypeNode, frame: Frame): Value {
  const inner = node.type === "TSArrayType" ? node.elementType : node;
  const members = membersOfType(inner, frame);
  const isSingle = members.length === 1 && (members[0]!.kind === "object" || inner.type === "TSBooleanKeyword");
  return isSingle ? members[0]! : list(members, frame.module.place(node));
}

function fieldsIn(signatures: ast.TSSignature[], frame: Frame): Entry[] {
  return signatures.flatMap((field) => {
    const type = field.type === "TSPropertySignature" ? field.typeAnnotation?.typeAnnotation : undefined;
    if (!type || field.type !== "TSPropertySignature") return [];
    const key = nameOfKey(field.key, field.computed) ?? stringIn(evaluate(field.key, frame));
    return key === undefined ? [] : { key, at: frame.module.placeOfValue(field.key), value: () => valueOfType(type, frame) };
  });
}

/** One object with the fields of all parts, unless one of them is not known. */
function joined(parts: Value[], node: Node, frame: Frame): Value[] {
  const entries = parts.flatMap((part) => (part.kind === "object" ? part.entries() : []));
  return [parts.every(({ kind }) => kind === "object") ? objectOf(entries, frame.module.place(node)) : unknownAt(node, frame)];
}

function keyedBy(keys: Value[], type: ast.TSType, node: Node, frame: Frame): Value[] {
  const parts = keys.map((key) =>
    key.kind === "literal" ? objectOf([{ key: String(key.value), at: key.at, value: () => valueOfType(type, frame) }], key.at) : key,
  );
  return joined(parts, node, frame);
}

/** The members of a union type. One that cannot be worked out is an unknown value. */
export function membersOfType(node: TypeNode, frame: Frame): Value[] {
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

  // A field of a type is the list of its members, where that of a constant is its value.
  const fieldOf = (object: Value, key: string): Value[] => {
    const field = member(object, key, frame);
    const isOfType = node.type === "TSIndexedAccessType" && node.objectType.type === "TSTypeReference";
    return isOfType && field.kind === "list" ? valuesIn(field) : [field];
  };

  switch (node.type) {
    case "TSUnionType":
      return node.types.flatMap(members);
    case "TSNullKeyword":
    case "TSUndefinedKeyword":
      return [];
    case "TSBooleanKeyword":
      return [literal(true, module.place(node))];
    case "TSTypeLiteral":
      return [objectOf(fieldsIn(node.members, frame), module.place(node))];
    case "TSInterfaceDeclaration": {
      const inherited = node.extends.flatMap(({ expression }) => {
        const parent = expression.type === "Identifier" ? typeNamed(expression.name, frame) : undefined;
        // What a package's type adds is left out, so that the interface's own fields can still be read.
        return parent ? membersOfType(parent.node, parent.frame).filter(({ kind }) => kind === "object") : [];
      });
      return joined([...inherited, objectOf(fieldsIn(node.body.body, frame), module.place(node))], node, frame);
    }
    case "TSIntersectionType":
      return joined(node.types.flatMap(members), node, frame);
    case "TSMappedType":
      if (node.nameType || !node.typeAnnotation) break;
      return keyedBy(members(node.constraint), node.typeAnnotation, node, frame);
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
          : members(node.indexType).flatMap((key) => (key.kind === "literal" ? fieldOf(object, String(key.value)) : key)),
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
      if (name === "Record" && whole && part) return keyedBy(members(whole), part, node, frame);
      if (whole && /^(Partial|Readonly|Required)$/.test(name ?? "")) return members(whole);
      if (whole) break;
      const alias = name === undefined ? undefined : typeNamed(name, frame);
      return alias ? membersOfType(alias.node, alias.frame) : valuesIn(valueNamed(node.typeName, frame));
    }
  }
  return [unknownAt(node, frame)];
}
