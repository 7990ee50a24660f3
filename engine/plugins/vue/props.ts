import { isNew, remember } from "../../base/memo.ts";
import { type ast, lastName, nameOfKey, type Node, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";
import { argumentOf } from "../../eval/bindings.ts";
import { invoke } from "../../eval/calls.ts";
import { equals } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { member, oneOf } from "../../eval/objects.ts";
import { choice, literal, type ObjectValue, stringIn, type Value } from "../../eval/value.ts";
import { components } from "./nodes.ts";
import { camelCase } from "../../base/wording.ts";

/** The props that a component declares, each with its default if it has one. */
export interface Declared {
  defaults: Map<string, (() => Value | undefined) | undefined>;
  /** It may have others. */
  isOpen: boolean;
}

const madeBy = (fallback: Value | undefined, frame: Frame): Value | undefined =>
  fallback?.kind === "function" ? invoke(fallback, [], fallback.at, frame) : fallback;

/** Reads `["a", "b"]` or `{ a: Boolean, b: { default: true } }`. */
export function declaredByValue(props: Value, frame: Frame): Declared {
  const declared: Declared = { defaults: new Map(), isOpen: props.kind === "object" ? !!props.rest() : props.kind !== "list" };
  for (const { value } of props.kind === "list" ? props.items : []) declared.defaults.set(camelCase(stringIn(value) ?? ""), undefined);
  for (const entry of props.kind === "object" ? props.entries() : []) {
    declared.defaults.set(camelCase(entry.key), () => {
      const definition = entry.value();
      // A definition that we cannot read may hold a default.
      if (definition.kind === "unknown") return /^[A-Z][a-z]+$/.test(definition.key) ? undefined : definition;
      return definition.kind === "object" ? madeBy(definition.get("default"), frame) : undefined;
    });
  }
  return declared;
}

function declaredByType(type: Node, frame: Frame): Declared {
  const declared: Declared = { defaults: new Map(), isOpen: false };
  const seen = new Set<Node>();
  const named = (name: Node, module: Module): void => {
    const wanted = name.type === "Identifier" ? lookup(name.name, module.program)?.import : undefined;
    const target = wanted ? frame.evaluator.reading.imported(wanted, module.file) : { module, local: lastName(name) };
    const statements =
      "local" in target
        ? target.module.program.body.map((part) => (part.type === "ExportNamedDeclaration" && part.declaration) || part)
        : [];
    const found = statements.find(
      (part) =>
        /^TS(Interface|TypeAlias)/.test(part.type) &&
        "local" in target &&
        lastName((part as ast.TSInterfaceDeclaration).id) === target.local,
    );
    if (found && "module" in target) read(found, target.module);
    else declared.isOpen = true;
  };
  const read = (node: Node, module: Module): void => {
    if (!isNew(seen, node)) return;
    if (node.type === "TSTypeReference") named(node.typeName, module);
    else if (node.type === "TSInterfaceHeritage") named(node.expression, module);
    else if (node.type === "TSPropertySignature" || node.type === "TSMethodSignature")
      declared.defaults.set(camelCase(nameOfKey(node.key, node.computed) ?? ""), undefined);
    else {
      const parts = partsOfType(node);
      declared.isOpen ||= !parts;
      for (const part of parts ?? []) read(part, module);
    }
  };
  read(type, frame.module);
  return declared;
}

function partsOfType(node: Node): Node[] | undefined {
  if (node.type === "TSTypeLiteral") return node.members;
  if (node.type === "TSInterfaceDeclaration") return [...node.body.body, ...node.extends];
  if (node.type === "TSTypeAliasDeclaration") return [node.typeAnnotation];
  return node.type === "TSIntersectionType" || node.type === "TSUnionType" ? node.types : undefined;
}

/** What `defineProps(…)` or `withDefaults(defineProps(…), …)` declares. */
export function declaredByCall(call: Node, frame: Frame): Declared {
  const node = unwrap(call);
  const [first, second] = node.type === "CallExpression" ? node.arguments : [];
  const type = node.type === "CallExpression" ? node.typeArguments?.params[0] : undefined;
  if (type) return declaredByType(type, frame);
  if (!first) return { defaults: new Map(), isOpen: false };
  if (!second) return declaredByValue(evaluate(first, frame), frame);
  const [declared, defaults] = [declaredByCall(first, frame), evaluate(second, frame)];
  const names = [...declared.defaults.keys(), ...(defaults.kind === "object" ? defaults.entries().map(({ key }) => key) : [])];
  for (const name of names)
    declared.defaults.set(name, () => madeBy(defaults.kind === "object" ? defaults.get(name) : member(defaults, name, frame), frame));
  return declared;
}

/** A prop as the component sees it. `render` is the frame of the function that the component is lowered to. */
export function valueOfProp(name: string, fallback: () => Value | undefined, render: Frame): Value {
  const given = member(argumentOf(render, 0, render.module.place(render.fn!.params[0]!)), name, render);
  if (given.kind === "unknown" && !render.args) {
    // Without a caller, a default token is still one that the component asks for.
    const otherwise = fallback();
    const named: Value = { ...given, names: [[name], ["props", name]] };
    return stringIn(otherwise) ? choice(equals(named, literal(undefined, given.at), render), otherwise!, named) : named;
  }
  // Vue turns an absent Boolean into false, and leaves any other type undefined.
  const absent = fallback() ?? oneOf([literal(false, given.at), literal(undefined, given.at)], given.at, render);
  return choice(equals(given, literal(undefined, given.at), render), absent, given);
}

export function valueOfProps(declared: Declared, render: Frame): ObjectValue {
  const known = new Map<string, Value>();
  const get = (name: string): Value => remember(known, name, () => valueOfProp(name, () => declared.defaults.get(name)?.(), render));
  const at = render.module.place(render.fn!.params[0]!);
  const entries: ObjectValue["entries"] = () => [...declared.defaults.keys()].map((key) => ({ key, at, value: () => get(key) }));
  const given = argumentOf(render, 0, at);
  return { kind: "object", at, get, entries, rest: () => (declared.isOpen && given.kind === "unknown" ? given : undefined) };
}

export function valueOfPropsCall(node: Node, frame: Frame): Value | undefined {
  const component = components.get(frame.module.program);
  if (!component) return undefined;
  const render = frame.of(component.render);
  const props = valueOfProps(declaredByCall(node, frame), render);
  // In `const { open = true } = defineProps()` the pattern's default has to see that the prop is absent.
  const pattern = node.parent?.type === "VariableDeclarator" && node.parent.id.type === "ObjectPattern" ? node.parent.id : undefined;
  const hasDefault = (name: string): boolean =>
    !!pattern?.properties.some(
      (part) => part.type === "Property" && part.value.type === "AssignmentPattern" && nameOfKey(part.key, part.computed) === name,
    );
  return { ...props, get: (name) => (hasDefault(name) ? valueOfProp(name, () => literal(undefined, props.at), render) : props.get(name)) };
}
