import type { Place } from "../../base/place.ts";
import { finalEntries } from "../../eval/builtins.ts";
import { valueOfBinding } from "../../eval/bindings.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { membersOfType } from "../../eval/types.ts";
import { stringIn, type Value } from "../../eval/value.ts";
import type { Named } from "../../policy/definitions/types.ts";
import { type ast, lastName, nameOfKey, type Node, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";

/** `value` is set for a member of an enum of numbers, which goes by its key. */
export type Member = Named & { value?: number };

/** One member of a type or of a validation schema, as far as it names actions, subjects or roles. `open` may be any string. */
export type Shape =
  | ({ kind: "string" } & Member)
  | { kind: "tuple"; items: Shape[][] }
  | { kind: "list"; items: () => Shape[] }
  | { kind: "record"; named?: Named; field(key: string): Shape[] }
  | { kind: "open" };

const OPEN: Shape[] = [{ kind: "open" }];
const MAX_DEPTH = 16;

/** These leave the names in their first argument as they are. */
const TRANSPARENT = /^(InferSubjects|Partial|Required|Readonly|NonNullable|Pick|Omit|ExtractSubjectType|Ref|MaybeRef)$/;

const ofValue = (value: Value): Shape => {
  const name = stringIn(value);
  return name === undefined ? { kind: "open" } : { kind: "string", name, place: value.at };
};

export const stringsIn = (shapes: Shape[]): Member[] =>
  shapes.flatMap((shape) => (shape.kind === "string" ? { name: shape.name, place: shape.place, value: shape.value } : []));

export const fieldIn = (shapes: Shape[], key: string): Shape[] =>
  shapes.flatMap((shape) => (shape.kind === "record" ? shape.field(key) : shape.kind === "open" ? shape : []));

export const topDeclarations = ({ program }: Module): Node[] =>
  program.body.flatMap((statement) =>
    statement.type === "ExportNamedDeclaration" || statement.type === "ExportDefaultDeclaration"
      ? (statement.declaration ?? [])
      : statement,
  );

/** The alias, interface or class that a name means, through imports. */
function declarationNamed(name: string, { module, evaluator }: Frame): Site | undefined {
  const wanted = lookup(name, module.program)?.import;
  const target = wanted ? evaluator.reading.imported(wanted, module.file) : { module, local: name };
  if (!("local" in target)) return undefined;
  const node = topDeclarations(target.module).find(
    (one) => /^(TSTypeAlias|TSInterface|Class)Declaration$/.test(one.type) && (one as ast.Class).id?.name === target.local,
  );
  return node && { node, frame: evaluator.top(target.module) };
}

function recordOf(members: Node[], parents: () => Shape[], named: Named | undefined, frame: Frame, depth: number): Shape {
  const field = (key: string): Shape[] => {
    const own = members.find((part) => "computed" in part && "key" in part && nameOfKey(part.key, part.computed) === key);
    const { typeAnnotation, value } = (own ?? {}) as Partial<ast.PropertyDefinition>;
    if (typeAnnotation) return shapesOfType(typeAnnotation.typeAnnotation, frame, depth + 1);
    return value ? [ofValue(evaluate(value, frame))] : fieldIn(parents(), key).filter(({ kind }) => kind !== "open");
  };
  return { kind: "record", named, field };
}

function shapesOfName(name: string, at: Place, frame: Frame, depth: number): Shape[] | undefined {
  const { node, frame: home } = declarationNamed(name, frame) ?? {};
  if (!node || !home) return undefined;
  const named = { name, place: at };
  if (node.type === "TSTypeAliasDeclaration")
    return shapesOfType(node.typeAnnotation, home, depth + 1).map((shape) => (shape.kind === "record" ? { named, ...shape } : shape));
  const { body, extends: bases, superClass } = node as ast.TSInterfaceDeclaration & Pick<ast.Class, "superClass">;
  const parents = (): Shape[] =>
    [...(bases ?? []).map(({ expression }) => expression), ...(superClass ? [superClass] : [])].flatMap(
      (base) => shapesOfName(lastName(base) ?? "", at, home, depth + 1) ?? [],
    );
  return [recordOf(body.body, parents, named, home, depth)];
}

function numbersOf(name: string, frame: Frame): Shape[] | undefined {
  const binding = lookup(name, frame.module.program);
  const members = binding && valueOfBinding(binding, frame);
  const shapes = (members?.kind === "object" ? members.entries() : []).map(({ key, at, value: read }): Shape | undefined => {
    const member = read();
    return member.kind === "literal" && typeof member.value === "number"
      ? { kind: "string", name: key, place: at, value: member.value }
      : undefined;
  });
  return shapes.length && shapes.every((shape) => !!shape) ? shapes : undefined;
}

function shapesOfReference(node: ast.TSTypeReference, frame: Frame, depth: number): Shape[] {
  const name = node.typeName.type === "TSQualifiedName" ? node.typeName.right.name : (lastName(node.typeName) ?? "");
  const [first] = node.typeArguments?.params ?? [];
  const inner = (): Shape[] => shapesOfType(first!, frame, depth + 1);
  if (first?.type === "TSTypeQuery" && /^(infer|input|output|TypeOf|Infer(In|Out)put)$/.test(name)) {
    const binding = lookup(lastName(first.exprName) ?? "", frame.module.program);
    return binding ? shapesOfSchema(valueOfBinding(binding, frame), depth + 1) : OPEN;
  }
  if (first && (name === "ForcedSubject" || TRANSPARENT.test(name))) return inner();
  if (first && /^(Readonly)?Array$/.test(name)) return [{ kind: "list", items: inner }];
  // @casl/prisma's `Subjects<{ Post: Post }>` names its subjects by the keys.
  if (first?.type === "TSTypeLiteral" && name === "Subjects")
    return first.members.flatMap((part): Shape[] =>
      part.type === "TSPropertySignature"
        ? [{ kind: "string", name: nameOfKey(part.key, part.computed) ?? "", place: frame.module.placeOfValue(part.key) }]
        : OPEN,
    );
  const declared = !first && node.typeName.type === "Identifier" && shapesOfName(name, frame.module.place(node), frame, depth);
  return declared || numbersOf(name, frame) || membersOfType(node, frame).map(ofValue);
}

export function shapesOfType(node: ast.TSType | ast.TSTupleElement, frame: Frame, depth = 0): Shape[] {
  const inner = (type: ast.TSType | ast.TSTupleElement): Shape[] => shapesOfType(type, frame, depth + 1);
  frame.evaluator.step();
  if (depth > MAX_DEPTH) return OPEN;
  switch (node.type) {
    case "TSUnionType":
      return node.types.flatMap(inner);
    case "TSIntersectionType": {
      // In `Post & ForcedSubject<"Post">` the name is what counts.
      const parts = node.types.flatMap(inner);
      const strings = parts.filter(({ kind }) => kind === "string");
      return strings.length ? strings : [{ kind: "record", field: (key) => fieldIn(parts, key).filter(({ kind }) => kind !== "open") }];
    }
    case "TSParenthesizedType":
      return inner(node.typeAnnotation);
    case "TSNamedTupleMember":
      return inner(node.elementType);
    case "TSTupleType":
      return [{ kind: "tuple", items: node.elementTypes.map(inner) }];
    case "TSArrayType":
      return [{ kind: "list", items: () => inner(node.elementType) }];
    case "TSTypeLiteral":
      return [recordOf(node.members, () => [], undefined, frame, depth)];
    case "TSNullKeyword":
    case "TSUndefinedKeyword":
      return [];
    case "TSTypeQuery":
      return shapesOfName(lastName(node.exprName) ?? "", frame.module.place(node.exprName), frame, depth) ?? OPEN;
    case "TSTypeReference":
      return shapesOfReference(node, frame, depth);
    case "TSIndexedAccessType": {
      const [key] = stringsIn(inner(node.indexType));
      const fields = key ? fieldIn(inner(node.objectType), key.name) : [];
      return stringsIn(fields).length ? fields : membersOfType(node, frame).map(ofValue);
    }
    case "TSOptionalType":
    case "TSRestType":
      return OPEN;
    default:
      return membersOfType(node, frame).map(ofValue);
  }
}

/** For a schema that zod or valibot builds. */
export function shapesOfSchema(schema: Value, depth = 0): Shape[] {
  const { node, frame } = (schema.kind === "unknown" && schema.call) || {};
  if (node?.type !== "CallExpression" || !frame || depth > MAX_DEPTH) return OPEN;
  const callee = unwrap(node.callee);
  const [first] = argumentsOf(node, frame);
  const inner = (part: Value): Shape[] => shapesOfSchema(part, depth + 1);
  const receiver = (): Shape[] => (callee.type === "MemberExpression" ? inner(evaluate(callee.object, frame)) : OPEN);
  const parts =
    first?.kind === "list"
      ? first.items.map((item) => item.value)
      : first?.kind === "object"
        ? finalEntries(first.entries()).map((entry) => entry.value())
        : undefined;
  const own = (key: string): Value | undefined => (first?.kind === "object" ? first.get(key) : undefined);
  switch (lastName(callee)) {
    case "literal":
      return first ? (parts ?? [first]).map(ofValue) : OPEN;
    case "enum":
    case "nativeEnum":
    case "picklist":
      return parts?.map(ofValue) ?? OPEN;
    case "union":
      return parts?.flatMap(inner) ?? OPEN;
    case "tuple":
      return parts ? [{ kind: "tuple", items: parts.map(inner) }] : OPEN;
    case "array":
      return [{ kind: "list", items: () => (first ? inner(first) : receiver()) }];
    case "object":
      return [{ kind: "record", field: (key) => (own(key) ? inner(own(key)!) : []) }];
    case "extend":
      return [{ kind: "record", field: (key) => (own(key) ? inner(own(key)!) : fieldIn(receiver(), key)) }];
    case "or":
      return first ? [...receiver(), ...inner(first)] : OPEN;
    default:
      return /^(default|optional|nullable|nullish|describe|strict|partial|readonly)$/.test(lastName(callee) ?? "") ? receiver() : OPEN;
  }
}
