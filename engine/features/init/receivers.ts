import { observe } from "../../analysis/probing/observations.ts";
import { attempt } from "../../base/limits.ts";
import { once, remember } from "../../base/memo.ts";
import { holds, startOf } from "../../base/place.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { branchesOf, list, type Value } from "../../eval/value.ts";
import { namesRoleEnum } from "../../policy/definitions/role-enums.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { type ast, lastName, memberName, nameOfKey, type Node, parentOf, rewrap, stringOf, unwrap } from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";
import { trace } from "../../syntax/trace.ts";
import { objectReceiversIn } from "./flag-objects.ts";
import { joinArguments, joinPairs } from "./pairs.ts";
import { probeOf } from "./probes.ts";
import { namesIn } from "./role-reads.ts";
import { roleTablesIn } from "./role-tables.ts";
import { constantsOf, SAMPLES, screen } from "./screening.ts";
import type { Study } from "./study.ts";
import { FULL_RANK, type Vocabulary } from "./vocabularies.ts";
import { asksQuestion, isDistinctive, namesCheck, namesPermissions, suggestsCheck, suggestsTokens, tokensJoinedIn } from "./words.ts";

export interface Occurrence {
  module: Module;
  /** The call, element, directive or property. */
  site: Node;
  /** The expression that holds its strings, and that of their resource. */
  given: Node;
  resource?: Node;
  values: string[];
  isList: boolean;
  /** Its tokens are given as the constants of a catalog, which no string is by chance. */
  isByConstant: boolean;
}

/** A place in calls, elements or objects of one name, and the strings that it is given. */
export interface Receiver {
  kind: "call" | "element" | "directive" | "property" | "object";
  name: string;
  /** An argument path or an attribute. */
  path: string;
  /** For a token in two halves, where the resource stands. `path` then holds the action. */
  resource?: string;
  /** It is given `{ resource: [actions] }`. */
  read?: "pairs";
  /** For an object: how many members make a token, and whether it is the table of their roles. */
  depth?: number;
  isTable?: boolean;
  /** Whether its own code was seen to hold its strings against the viewer's role or grants. */
  isProven?: () => boolean;
  occurrences: Occurrence[];
  /** Those of all its occurrences. */
  values: string[];
}

type Named = Pick<Receiver, "kind" | "name">;

export interface Found {
  receivers: Receiver[];
  /** Those that the code has a use for. */
  vocabularies: Vocabulary[];
}

/** Methods that say nothing without the name of their object. */
const GENERAL_METHODS = /^(includes|has|contains|check|get|any|all|some|every|require|assert|verify|test|is)$/;
const NEVER_CHECKS = /^(push|add|concat|set|delete|indexOf|startsWith|endsWith|filter|map|freeze|enum|literal|log|emit|on|require)$/;
const MAX_PATH = 3;

function calleeName(wrapped: Node, module: Module): string | undefined {
  const callee = unwrap(wrapped);
  const name = lastName(callee);
  if (name && GENERAL_METHODS.test(name) && callee.type === "MemberExpression") {
    const owner = unwrap(callee.object);
    const holder = lastName(owner.type === "MemberExpression" && lastName(owner) === "value" ? owner.object : owner);
    return holder && suggestsCheck(holder) && lastName(owner) === holder ? `${holder}.${name}` : undefined;
  }
  // A template may read a store by its name with a sign before it.
  if (name?.startsWith("$") && trace(callee, module).names.some(([root]) => root === name.slice(1))) return name.slice(1);
  const imported = callee.type === "Identifier" ? lookup(callee.name, callee)?.import?.name : undefined;
  return name && !NEVER_CHECKS.test(name) ? (imported && /^(?!default$)[\w$]+$/.test(imported) ? imported : name) : undefined;
}

/** `meta.permissions`, or just a key that speaks for itself. */
function propertyName(property: ast.ObjectProperty, key: string): string {
  const holder = parentOf(rewrap(parentOf(property)));
  const above = holder.type === "Property" ? nameOfKey(holder.key, holder.computed) : undefined;
  return above && /^[\w$]+$/.test(above) && !namesPermissions(key) ? `${above}.${key}` : key;
}

/** The tokens of an object that is written as `{ resource: [actions] }`. */
function pairsIn({ properties }: ast.ObjectExpression): string[] | undefined {
  const tokens = properties.flatMap((part) => {
    const [key, value] = part.type === "Property" ? [nameOfKey(part.key, part.computed), unwrap(part.value)] : [];
    const isResource =
      !!key && !suggestsTokens(key) && !/roles|^(any|all|oneOf|anyOf|allOf|actions)$/i.test(key) && value?.type === "ArrayExpression";
    return isResource
      ? value.elements.map((item) => /^\w[\w-]*$/.test((item && stringOf(item)) ?? "") && `${key}:${stringOf(item!)}`)
      : [false as const];
  });
  return tokens.length && tokens.every((token) => token) ? (tokens as string[]) : undefined;
}

/** The strings that an expression stands for, where it spells them out or names one of some `constants`. */
function stringFinder(vocabularies: Vocabulary[], { reading }: Study): (node: Node | null, module: Module, isBuilt: boolean) => string[] {
  const constants = new Set(vocabularies.flatMap(constantsOf));
  const evaluator = new Evaluator(
    reading,
    vocabularies.map(({ declaration }) => declaration).filter(({ selector }) => selector.length),
  );
  const valueOf = (node: Node, module: Module): Value => {
    evaluator.resetSteps();
    return attempt(() => evaluate(node, evaluator.top(module).around(node))) ?? list([], module.place(node));
  };
  const written = (wrapped: Node | null, module: Module, depth = 0): string[] => {
    const node = wrapped && unwrap(wrapped);
    const within = (parts: (Node | null)[]): string[] => parts.flatMap((part) => written(part, module, depth));
    if (node?.type === "ArrayExpression") return within(node.elements);
    if (node?.type === "ConditionalExpression") return within([node.consequent, node.alternate]);
    if (node?.type !== "Identifier" && node?.type !== "MemberExpression")
      return node && stringOf(node) ? tokensJoinedIn(stringOf(node)!) : [];
    const { declaration, import: imported } = (node.type === "Identifier" && lookup(node.name, node)) || {};
    if (declaration?.type === "VariableDeclarator" && declaration.id.type === "Identifier" && !imported)
      return depth < 2 ? written(declaration.init, module, depth + 1) : [];
    const isConstant = (name: string[]): boolean =>
      !name.includes("?") && name.some((part) => constants.has(part) || (name.length > 1 && namesRoleEnum(part)));
    const value = trace(node, module).names.some(isConstant) ? valueOf(node, module) : undefined;
    // A number goes by its constant's name.
    return value && value.kind !== "list" && value.kind !== "choice"
      ? namesIn(value).map((one) => (typeof one.value === "number" ? lastName(node)! : one.value))
      : [];
  };
  const built = (value: Value): string[] =>
    branchesOf(value).flatMap((one) => {
      if (one.kind === "list") return one.items.flatMap((item) => built(item.value));
      return one.kind === "unknown" && one.parts?.[0] ? one.parts.join("x") : namesIn(one).map((name) => `${name.value}`);
    });
  return (node, module, isBuilt) => {
    const strings = written(node, module);
    const isWorthReading = isBuilt && !strings.length && node && (node.type === "ArrayExpression" || /^[A-Z]/.test(module.source(node)));
    return isWorthReading ? built(valueOf(node, module)).filter(isDistinctive) : strings;
  };
}

/** Finds who receives which strings. The code that defines one of the `vocabularies` only lists its tokens. */
function receiversIn(modules: Module[], vocabularies: Vocabulary[], mayCheck: (one: Named) => boolean, study: Study): Receiver[] {
  const receivers = new Map<string, Receiver>();
  const stringsIn = stringFinder(vocabularies, study);
  for (const module of modules) {
    const defined = vocabularies.filter(({ declaration }) => declaration.value.at.file === module.file);
    const inArguments = new Set<Node>();
    const note = (kind: Receiver["kind"], name: string, path: string[], site: Node, given: Node | null): void => {
      const node = given && unwrap(given);
      const statement = node?.type === "ObjectExpression" && mayCheck({ kind, name }) ? pairsIn(node) : undefined;
      if (statement) for (const part of (node as ast.ObjectExpression).properties) inArguments.add(part);
      else if (node?.type === "ObjectExpression" && (kind === "call" || kind === "element") && path.length < MAX_PATH) {
        for (const part of node.properties) {
          const key = part.type === "Property" && nameOfKey(part.key, part.computed);
          if (!key || key.includes(".")) continue;
          // A key that names permissions is a check wherever it stands, unless the call is one itself.
          if (path.length === 1 && (suggestsCheck(name) || !namesPermissions(key)))
            note(kind, name, [...path, key], site, inArguments.add(part) && part.value);
        }
        return;
      }
      // Tokens may be made by a function, or be constants of a file that is not named after them.
      const isNamedSo =
        (kind === "call"
          ? /^(use|has|can)/.test(name) && path[0] === "0"
          : /^checks?$/.test(path[0] ?? "") || namesPermissions(path[0] ?? "")) && namesCheck(name);
      const values = statement ?? stringsIn(node, module, isNamedSo);
      const isDefinition = ({ declaration, tokens }: Vocabulary): boolean =>
        holds(declaration.value.at, site.start) && tokens.has(values[0]!);
      if (!values.length || defined.some(isDefinition)) return;
      const receiver = remember(receivers, `${kind} ${name} ${path} ${!statement}`, () => ({
        kind,
        name,
        path: path.join("."),
        ...(statement && { read: "pairs" as const }),
        occurrences: [],
        values: [],
      }));
      for (const value of values) receiver.values.push(value);
      const isByConstant = node?.type === "MemberExpression" && namesPermissions(lastName(node.object) ?? "");
      receiver.occurrences.push({ module, site, given: node!, values, isList: node?.type === "ArrayExpression", isByConstant });
    };

    for (const call of module.calls) {
      const name = calleeName(call.callee, module);
      // A template's directive is also lowered to a call, which nobody wrote.
      if (name && call.callee.start < call.callee.end && !isIdiom("keeps", name))
        call.arguments.forEach((argument, index) => note("call", name, [String(index)], call, argument));
    }
    for (const element of module.elements) {
      const tag = lastName(element.openingElement.name) ?? "";
      for (const attribute of element.openingElement.attributes) {
        const name = attribute.type === "JSXAttribute" ? nameOfKey(attribute.name, false)! : "";
        if (attribute.type !== "JSXAttribute" || /^(key|class(Name)?|id)$/.test(name)) continue;
        if (isIdiom("directives", name)) note("directive", name, [], attribute, attribute.value);
        else if (/^[A-Z]/.test(tag)) note("element", tag, [name], element, attribute.value);
      }
    }
    for (const property of module.properties) {
      const key = inArguments.has(property) ? undefined : nameOfKey(property.key, property.computed);
      // `{ POST_READ: permissions.POST_READ }` only hands a constant on.
      const isHandedOn = !!key && key === key.toUpperCase() && key === lastName(property.value);
      if (key && /^[\w$]+$/.test(key) && !isHandedOn) note("property", propertyName(property, key), [], property, property.value);
    }
  }
  return [...receivers.values()];
}

/** A directive or a pipe hands its tokens on to a service's method, which so is a check although no call spells one out. */
function methodsBehindTemplates(receivers: Receiver[], live: Vocabulary[], study: Study): Receiver[] {
  const given = receivers.flatMap((one) => (one.kind === "directive" && suggestsCheck(one.name) ? one.values : []));
  const unasked = live.find(({ isSure, tokens }) => isSure && !receivers.some(({ values }) => values.some((value) => tokens.has(value))));
  const values = given.length ? given : [...(unasked?.tokens ?? [])];
  const names = [...study.readers().functions].filter((name) => namesCheck(name) && !receivers.some((one) => one.name === name));
  return (values.length ? names : []).flatMap((name): Receiver | [] => {
    const occurrences = study.modulesOf(study.mentions.of(name).slice(0, SAMPLES)).flatMap((module) =>
      module.calls.flatMap((site): Occurrence | [] => {
        const [given, other] = memberName(unwrap(site.callee)) === name ? site.arguments : [];
        return given && !other ? { module, site, given, values: values.slice(0, 1), isList: false, isByConstant: false } : [];
      }),
    );
    return occurrences.length ? { kind: "call", name, path: "0", occurrences, values } : [];
  });
}

/** A vocabulary that no code of its own declares. */
function vocabularyOf(tokens: Iterable<string>, { survey, reading }: Study): Vocabulary {
  const at = startOf(survey.root);
  const declaration = { file: at.file, selector: [], name: "", from: "", value: list([], at), evaluator: new Evaluator(reading) };
  return { declaration, source: { from: "", read: "pairs" }, tokens: new Set(tokens), separator: ":", rank: FULL_RANK, isSure: true };
}

/** Whatever gets the app's tokens or roles, or else may be a check. With some libraries' `sets`, the tokens are theirs. */
export function receiversOf(study: Study, sets: TokenSet[]): Found {
  const all = sets.length
    ? sets.map(({ catalog }) => vocabularyOf(catalog.tokens.keys(), study))
    : study.vocabularies().filter(({ declaration }) => !declaration.isRemote);
  const tokens = new Set(all.flatMap((vocabulary) => [...vocabulary.tokens]));
  const names = [...sets.flatMap(({ roles }) => [...roles.keys()]), ...study.roleTables(":").flatMap(({ roles }) => roles)];
  const ofRoles = [...study.roleLists(), { ...vocabularyOf(names, study), roles: [] }];
  const { live, samples } = screen([...all, ...ofRoles], study);
  const { functions } = study.readers();
  const isCalled = ({ kind }: Named): boolean => kind === "call" || kind === "element";
  const mayCheck = (one: Named): boolean => isCalled(one) && (suggestsCheck(one.name) || asksQuestion(one.name) || functions.has(one.name));
  const seeded = roleTablesIn(study.seeds(), study, ":").flatMap(({ grants }) => grants);
  const given = receiversIn(study.modulesOf(samples), live, mayCheck, study);
  const named = joinArguments(joinPairs(given, mayCheck, new Set([...tokens, ...seeded])));
  named.push(
    ...methodsBehindTemplates(
      named,
      live.filter((one) => all.includes(one)),
      study,
    ),
  );
  for (const receiver of named.filter(isCalled)) {
    const { name, values } = receiver;
    if (functions.has(name) || values.some((value) => tokens.has(value) && (mayCheck(receiver) || isDistinctive(value))))
      receiver.isProven = once(() => !!observe(probeOf(receiver, { asks: "token", roles: [], grants: values }, study), values));
  }
  const objects = objectReceiversIn((text) => tokens.has(text), study);
  const isInUse = (one: Vocabulary): boolean =>
    live.includes(one) || objects.some(({ values }) => values.some((value) => one.tokens.has(value)));
  return { receivers: [...named, ...objects], vocabularies: all.filter(isInUse) };
}
