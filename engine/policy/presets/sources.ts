import type { Source } from "../config/types.ts";
import { packageNameOf } from "../../files/resolve/packages.ts";
import { type ast, attributeOf, type Node, nameOfKey, parentOf, rewrap, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { lookup } from "../../syntax/scope.ts";
import { endsWith, trace } from "../../syntax/trace.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { memberAt, valueOfObject } from "../../eval/objects.ts";
import { membersOfType } from "../../eval/types.ts";
import { isNothing, list, type Value } from "../../eval/value.ts";
import type { Candidate, Factory, Library, SourceFinder } from "./library.ts";

/** One place where an app hands its definitions to the library. */
interface Handover {
  factory: Factory;
  node: ast.CallExpression | ast.JSXElement;
  /** The variable that holds the call's result. */
  name?: string;
}

function handoversIn(module: Module, factories: Factory[], { packages }: Library, reading: Reading): Handover[] {
  return factories.flatMap((factory) => {
    const word = (factory.call ?? factory.element)!;
    const nodes = !module.named(word).length
      ? []
      : factory.call
        ? module.calls
        : module.elements.filter((element) => attributeOf(element, factory.at!));
    return nodes.flatMap((node) => {
      const callee = node.type === "CallExpression" ? node.callee : node.openingElement.name;
      if (!trace(callee, module).names.some((name) => endsWith(name, [word]))) return [];
      if (!trace(callee, module, reading).origins.some((origin) => packages.includes(packageNameOf(origin)))) return [];
      const holder = parentOf(rewrap(node));
      const name =
        holder.type === "ExportDefaultDeclaration"
          ? "default"
          : holder.type === "VariableDeclarator"
            ? nameOfKey(holder.id, false)
            : undefined;
      return { factory, node, name };
    });
  });
}

/** Undefined when the call leaves it out. */
function valueHanded({ factory, node }: Handover, module: Module, evaluator: Evaluator): Value | undefined {
  const frame = evaluator.top(module).around(node);
  if (factory.read && node.type === "CallExpression") return factory.read(node, frame);
  const given = node.type === "CallExpression" ? list(argumentsOf(node, frame), module.place(node)) : valueOfObject(node, frame);
  const value = memberAt(given, factory.at!.split("."), frame);
  return isNothing(value) || (value.kind === "object" && !value.rest() && !value.entries().length) ? undefined : value;
}

/** The expression at an argument path or attribute. */
function writtenAt({ node, factory }: Handover): Node | undefined {
  const [head = "", ...keys] = factory.at?.split(".") ?? [];
  let found: Node | null | undefined =
    node.type === "CallExpression" ? node.arguments[Number(head || NaN)] : attributeOf(node, head)?.value;
  for (const key of keys) {
    const object: Node | null | undefined = found && unwrap(found);
    const parts: ast.ObjectPropertyKind[] = object?.type === "ObjectExpression" ? object.properties : [];
    const part = parts.findLast((one) => one.type === "Property" && nameOfKey(one.key, one.computed) === key);
    found = part?.type === "Property" ? part.value : undefined;
  }
  return found ? unwrap(found) : undefined;
}

/** Finds what an app hands to the library: the constant's own declaration where there is one, or else the call. */
export const handedFinder = (kind: "catalog" | "roles", library: Library): SourceFinder => ({
  mark: new RegExp(`\\b(${library[kind]?.map(({ call, element }) => call ?? element).join("|") || "(?!)"})\\b`),
  find: (module, reading) =>
    handoversIn(module, library[kind]!, library, reading).flatMap((handover): Candidate[] => {
      const { name, node } = handover;
      const written = writtenAt(handover);
      const binding = written?.type === "Identifier" ? lookup(written.name, written) : undefined;
      const target = binding?.import && reading.imported(binding.import, module.file);
      if (target && "local" in target) return [{ file: target.module.file, selector: target.local }];
      if (binding && !binding.import && !binding.owner) return [{ selector: binding.name }];
      return valueHanded(handover, module, new Evaluator(reading)) ? [{ selector: name && !lookup(name, node)?.owner ? name : "" }] : [];
    }),
});

/** The `role` or `roles` member of an interface or object type, as in `User.role`. */
export function roleFieldsIn(module: Module): { selector: string[]; type: ast.TSType }[] {
  return module.program.body.flatMap((statement) => {
    const node: Node | null = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (node?.type !== "TSInterfaceDeclaration" && node?.type !== "TSTypeAliasDeclaration") return [];
    const within = (type: Node | undefined, selector: string[]): ReturnType<typeof roleFieldsIn> => {
      if (type?.type === "TSUnionType") return type.types.flatMap((part) => within(part, selector));
      return (type?.type === "TSInterfaceBody" ? type.body : type?.type === "TSTypeLiteral" ? type.members : []).flatMap((field) => {
        const inner = field.type === "TSPropertySignature" ? field.typeAnnotation?.typeAnnotation : undefined;
        if (!inner || field.type !== "TSPropertySignature") return [];
        const path = [...selector, nameOfKey(field.key, field.computed) ?? "?"];
        return /^roles?$/.test(path.at(-1)!)
          ? { selector: path, type: inner.type === "TSArrayType" ? inner.elementType : inner }
          : within(inner, path);
      });
    };
    return within(node.type === "TSInterfaceDeclaration" ? node.body : node.typeAnnotation, [node.id.name]);
  });
}

/** The value of a source that names the library's own call, by its file or its variable. Undefined for any other source. */
export function valueInLibraryShape(
  { file, selector }: Source,
  kind: "catalog" | "roles",
  library: Library,
  evaluator: Evaluator,
): Value | undefined {
  const module = evaluator.reading.module(file);
  if (!module) return undefined;
  const field = kind === "roles" ? roleFieldsIn(module).find((found) => `${found.selector}` === `${selector}`) : undefined;
  if (field) return list(membersOfType(field.type, evaluator.top(module)), module.place(field.type));
  for (const handover of handoversIn(module, library[kind] ?? [], library, evaluator.reading)) {
    const value = !selector.length || selector[0] === handover.name ? valueHanded(handover, module, evaluator) : undefined;
    if (value) return value;
  }
  return undefined;
}
