import { InputError } from "../../base/place.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import type { Value } from "../../eval/value.ts";
import type { Named, TokenEntry } from "../../policy/definitions/types.ts";
import type { SourceReader } from "../../policy/presets/library.ts";
import { type ast, contains, lastName, type Node } from "../../syntax/ast.ts";
import { childrenOf } from "../../syntax/children.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";
import { buildersIn, policiesIn } from "./entries.ts";
import { policiesOfTable } from "./roles.ts";
import { isRead, type Term } from "./rules.ts";
import type { Policy } from "./ruling.ts";
import { type Shape, shapesOfType, stringsIn, topDeclarations } from "./shapes.ts";
import { typeOfRecord } from "./subjects.ts";

/** CASL's types and functions whose first type argument lists the abilities. */
const TAKES_ABILITIES = /^(\w*Ability|create\w+Ability|RawRule(From)?)$/;

/** The first type arguments of those, anywhere beneath a node. */
function abilityTypesIn(node: Node): ast.TSType[] {
  const { typeName, callee, expression, typeArguments } = node as ast.TSTypeReference & { callee?: Node; expression?: Node };
  const named = typeName ?? callee ?? expression;
  const own = typeArguments && named && TAKES_ABILITIES.test(lastName(named) ?? "") ? typeArguments.params.slice(0, 1) : [];
  return [...own, ...[...childrenOf(node)].flatMap(([child]) => abilityTypesIn(child))];
}

const nameOf = (node: Node): string | undefined =>
  node.type === "VariableDeclaration" ? lastName(node.declarations[0]!.id) : (node as ast.Class).id?.name;

const crossed = (subjects: Named[], actions: Named[], origin: TokenEntry["origin"]): TokenEntry[] =>
  subjects.flatMap((subject) =>
    actions.map(({ name, place }) => ({
      token: `${subject.name}:${name}`,
      place,
      lead: subject.place,
      aliases: [],
      origin,
      grouped: true,
    })),
  );

/** Undefined where the type allows any string, or hides some behind what we cannot read. */
function tokensOfType(shapes: Shape[]): TokenEntry[] | undefined {
  const lists = shapes.map((shape) => {
    if (shape.kind === "string") return crossed([{ ...shape, name: "all" }], [shape], "code");
    const [actions, subjects] = shape.kind === "tuple" ? shape.items : [];
    if (!actions || !subjects || [...actions, ...subjects].some(({ kind }) => kind === "open")) return undefined;
    const records = subjects.flatMap((one) => (one.kind === "record" && typeOfRecord(one)) || []);
    return crossed([...stringsIn(subjects), ...records], stringsIn(actions), "code");
  });
  return lists.length && !lists.includes(undefined) ? lists.flatMap((list) => list!) : undefined;
}

/** Where no type lists them, each action that the rules name goes with each subject that they name. */
function tokensOfRules(policies: Policy[]): TokenEntry[] {
  const rules = policies.flatMap((policy) => policy.rules);
  const named = (terms: Term[]): Named[] =>
    terms.flatMap(({ name, place }, index) =>
      name && name !== "*" && terms.findIndex((term) => term.name === name) === index ? { name, place } : [],
    );
  return crossed(named(rules.flatMap(({ subjects }) => subjects)), named(rules.flatMap(({ actions }) => actions)), "granted");
}

export function readTableTokens(table: Value): TokenEntry[] | undefined {
  const roles = policiesOfTable(table);
  return roles && tokensOfRules(roles.map(({ policy }) => policy));
}

function typesNamed(module: Module, name: string | undefined): ast.TSType[] {
  const declaration = name === undefined ? undefined : lookup(name, module.program)?.declaration;
  const isNamed = (node: Node): boolean => name === undefined || nameOf(node) === name || (!!declaration && contains(node, declaration));
  return topDeclarations(module)
    .filter(isNamed)
    .flatMap((node) => [...abilityTypesIn(node), ...(name && node.type === "TSTypeAliasDeclaration" ? [node.typeAnnotation] : [])]);
}

export const catalogReader: SourceReader<TokenEntry> = {
  mark: /Ability|\bsubject["']?\s*:/,
  find(module) {
    const typed = topDeclarations(module).filter((node) => /^TS/.test(node.type) && abilityTypesIn(node).length);
    return [...typed.map((node) => ({ selector: nameOf(node)!, rank: 1 })), ...buildersIn(module).map((selector) => ({ selector }))];
  },
  read(module, { source }, reading) {
    const top = new Evaluator(reading).top(module);
    const [name] = source.selector;
    const shapes = typesNamed(module, name).map((type) => shapesOfType(type, top));
    // A union of plain strings is a catalog of the usual kind, unless it is an ability's type argument.
    const isOurs = (one: Shape[], index: number): boolean =>
      index < shapes.length - 1 || !module.exports.types.has(name ?? "") || one.some(({ kind }) => kind === "tuple");
    const typed = shapes.filter(isOurs).map(tokensOfType).find(Boolean);
    if (typed) return typed;
    const { any, roles } = policiesIn(module, source, reading) ?? {};
    if (!any || !roles) return undefined;
    const policies = roles.length ? roles.map(({ policy }) => policy) : [any];
    const unread = policies.flatMap(({ rules }) => rules).find((rule) => !isRead(rule));
    if (unread) throw new InputError("Cannot work out this rule without running the code, so the rules are no catalog.", unread.at);
    return tokensOfRules(policies);
  },
};
