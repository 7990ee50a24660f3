import type { Place } from "../../base/place.ts";
import { asHeld, roleComparisonsIn } from "../../checks/role-expressions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import { ROLE_EXPRESSIONS } from "../../policy/config/load.ts";
import { type ast, isCallee, isTested, lastName, type Node, parentOf, readAt, rewrap, stringOf } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { endsWith, trace } from "../../syntax/trace.ts";
import { type Passed, passedAs } from "../search/passed-values.ts";
import { attempt } from "./declarations.ts";
import type { Probe } from "./probe.ts";
import type { Receiver } from "./receivers.ts";
import { isOfSomeoneElse, isRelay, mayNameViewer, namesKind, namesRole, namesRoleList, surelyNamesViewer } from "./words.ts";

/** A place where a role decides something. */
export interface RoleRead {
  /** As `roleExpressions` would list it. Undefined when it may be someone else's. */
  expression: string | undefined;
  /** What it is compared with. */
  values: (string | number)[];
  /** Where those are defined. */
  origins: Place[];
  /** False for a field such as `user.type`, which counts only beside roles that are known. */
  isNamedRole: boolean;
  place: Place;
}

const READS_ROLE =
  /[rR]oles?\b[^\n]{0,80}?(?:[=!]=|[<>]=? |\.(?:includes|has)\()|(?:includes\(|has\(|indexOf\(|switch \(|\[|[=!]= |[<>]=? )[^\n]{0,60}[rR]ole|(?:[uU]ser|\bme)\??\.\w*(?:[tT]ype|[lL]evel|kind)(?: [=!]=|\))/;
const MAX_FILES = 400;

/** The calls in a module that a dotted name ends with. */
const callsOf = (name: string[], module: Module): ast.CallExpression[] =>
  module.calls.filter(
    (call) => `${lastName(call.callee)}()` === name.at(-1) && trace(call, module).names.some((own) => endsWith(own, name)),
  );

/** Whether a call is given something that picks a person. */
const picksSomeone = (call: ast.CallExpression, module: Module): boolean =>
  call.arguments.some((part) =>
    /\b(id|\w+(Id|ID|_id)|email|username)\b|\$\{/.test(
      module.source(part).replace(/\b(workspace|org\w*|team|project|tenant)(Id|_id|\??\.id)/g, ""),
    ),
  );

/** Whether the first part of a name gives the viewer: by its own name, or by what it is told to select. */
function startsAtViewer(name: string[], module: Module): boolean {
  const root = name[0]!;
  if (/^use\w*(Selector|Store|Context|SWR|Query|AtomValue)\(\)$/.test(root) && name.length > 1) {
    const given = callsOf([root], module).map((call) => module.source(call).slice(root.length - 2));
    if (given.every((text) => surelyNamesViewer(text) || (!/SWR|Query/.test(root) && /user(Context|Atom)?\b/i.test(text)))) return true;
    if (/^use(SWR|Query)/.test(root)) return false;
  }
  return (
    /^(use|get|inject|require|fetch)\w*\(\)$|Store$/.test(root) &&
    !isOfSomeoneElse(root) &&
    name.slice(0, name.length > 1 ? -1 : 1).some(mayNameViewer)
  );
}

const leadsElsewhere = (part: string): boolean =>
  part === "?" || isOfSomeoneElse(part) || (part.endsWith("()") && !isRelay(part) && !surelyNamesViewer(part) && !mayNameViewer(part));

function expressionIn(name: string[], module: Module): string | undefined {
  const usual = ROLE_EXPRESSIONS.find((written) => [name, asHeld(name)].some((form) => endsWith(form, written.split("."))));
  if (usual) return usual;
  const named = name.findIndex((part) => surelyNamesViewer(part) && !/^[A-Z]/.test(part));
  const sure = named < 0 && name.length > 1 && /^(ctx|req|request|locals|context)$/.test(name[0]!) ? 0 : named;
  const root = name[0]!;
  // A variable's own name must leave no doubt.
  if (name.length === 1 && !root.endsWith("()")) return /^(my|viewer|currentUser)Roles?$/.test(root) ? root : undefined;
  const tail = sure >= 0 ? name.slice(sure) : startsAtViewer(name, module) ? name : undefined;
  if (!tail || tail.slice(1, -1).some(leadsElsewhere)) return undefined;
  const calls = tail.flatMap((part, index) => (part.endsWith("()") ? callsOf(tail.slice(0, index + 1), module) : []));
  return calls.some((call) => picksSomeone(call, module)) ? undefined : tail.join(".");
}

/** What the config would call an expression, or a field of it, if it is about the viewer: by where it comes from, or else by its own name. */
function viewerExpressionOf(node: Node, module: Module, isEnd: (part: string) => boolean, fields: string[] = []): string | undefined {
  const names = trace(node, module).names.map((name) => [...name, ...fields]);
  const found = names.filter((name) => isEnd(name.at(-1)!)).map((name) => expressionIn(name, module));
  return found.find((expression) => ROLE_EXPRESSIONS.includes(expression ?? "")) ?? found.findLast(Boolean);
}

const endsInRole = (part: string): boolean =>
  part.endsWith("()") ? /^(use|get)\w*Role/.test(part) : namesRole(part) || namesRoleList(part) || namesKind(part);

/** An enum of roles may come from generated code that is not in the repository. */
function rolesIn(value: Value): { value: string | number; at: Place }[] {
  return branchesOf(value).flatMap((one) => {
    if (one.kind === "list") return one.items.flatMap((item) => rolesIn(item.value));
    const [owner, name] = (one.kind === "unknown" && one.names[0]?.slice(-2)) || [];
    const role = one.kind === "literal" ? one.value : /^[A-Z]\w*Roles?$|^ROLES?$|^Roles?$/.test(owner ?? "") && name;
    return (typeof role === "string" && role) || typeof role === "number" ? [{ value: role as string | number, at: one.at }] : [];
  });
}

/** Whether a value is ranked, looked up in a table, or handed to a function. */
function mayDecide(read: Node): boolean {
  const parent = parentOf(rewrap(read));
  if (parent.type === "LogicalExpression" && parent.operator !== "&&") return mayDecide(parent);
  return /^(Binary|Call)Expression$/.test(parent.type) || (parent.type === "MemberExpression" && parent.property === rewrap(read));
}

function readsIn(module: Module, code: string[], reading: Reading): RoleRead[] {
  const top = new Evaluator(reading).top(module);
  const tails = [...module.allNames()].flatMap((name) => [name, `${name}()`].filter(endsInRole));
  const readOf = (role: Node, names: Node[]): RoleRead => {
    const side = role.type === "LogicalExpression" ? role.left : role;
    const roles = names.flatMap((node) => attempt(() => rolesIn(evaluate(node, top.around(node)))) ?? []);
    const sources = (): Passed[] =>
      roles.length && /role/i.test(module.source(side)) ? passedAs({ node: side, module, fields: [] }, code, reading) : [];
    const expression =
      viewerExpressionOf(side, module, endsInRole) ??
      sources()
        .map((one) => viewerExpressionOf(one.node, one.module, endsInRole, one.fields))
        .find(Boolean);
    const isNamedRole = /role/i.test(expression?.split(".").at(-1) ?? module.source(side));
    return {
      expression,
      values: roles.map(({ value }) => value),
      origins: roles.map(({ at }) => at),
      isNamedRole,
      place: module.place(role),
    };
  };
  const compared = roleComparisonsIn(
    module,
    tails.map((tail) => [tail]),
  ).filter(({ role }) => stringOf(role) === undefined);
  const others = tails
    .flatMap((tail) => (/role/i.test(tail) ? module.named(tail.replace("()", "")) : []))
    .flatMap((id) => readAt(id) ?? [])
    .map((read) => (isCallee(read) ? parentOf(rewrap(read)) : read))
    .filter((read) => mayDecide(read) && !compared.some(({ role }) => role.start === read.start));
  const rankOf = (read: Node): Node[] => {
    const parent = parentOf(rewrap(read));
    return parent.type === "BinaryExpression" && /^[<>]=?$/.test(parent.operator)
      ? [parent.left, parent.right].filter((side) => side !== rewrap(read))
      : [];
  };
  return [...compared.map(({ role, names }) => readOf(role, names)), ...others.map((read) => readOf(read, rankOf(read)))];
}

const modulesWith = (pattern: RegExp, code: string[], reading: Reading): Module[] =>
  code
    .filter((file) => pattern.test(reading.files.text(file)))
    .slice(0, MAX_FILES)
    .flatMap((file) => reading.module(file) ?? []);

export const roleReadsIn = (code: string[], reading: Reading): RoleRead[] =>
  modulesWith(READS_ROLE, code, reading).flatMap((module) => readsIn(module, code, reading));

export const flagWordOf = (part: string): string | undefined => /^is_?([A-Za-z_]+)$/.exec(part)?.[1]!.replaceAll("_", "").toLowerCase();

/** The viewer's flags that are named after one of some roles, such as `me.isAdmin`, once for each place that tests one. */
export function roleFlagsIn(words: string[], code: string[], reading: Reading): string[] {
  const spelled = words.map((word) => [...word].join("_?")).join("|");
  const isFlag = (part: string): boolean => words.includes(flagWordOf(part) ?? "");
  return modulesWith(
    new RegExp(String.raw`\.is_?(?:${spelled})\b|\bis_?(?:${spelled})\b[^=(){}]{0,200}\}\s*=`, "i"),
    code,
    reading,
  ).flatMap((module) =>
    [...module.allNames()]
      .filter(isFlag)
      .flatMap((name) => module.named(name).flatMap((id) => readAt(id) ?? []))
      .filter(
        (read) =>
          !isCallee(read) && (isTested(read) || /^(VariableDeclarator|JSXAttribute|LogicalExpression)$/.test(parentOf(rewrap(read)).type)),
      )
      .flatMap((read) => viewerExpressionOf(read, module, isFlag) ?? [])
      .filter((expression) => expression.includes(".")),
  );
}

/** Where the viewer's role comes from that a check's code has read. If that code is to be followed, its arguments count too. */
export function expressionsReadBy({ reads }: Probe, { occurrences }: Receiver, isFollowed: boolean): string[] {
  const subjects = (isFollowed ? occurrences : []).flatMap(({ site, module }) =>
    site.type === "CallExpression" ? site.arguments.map((node) => viewerExpressionOf(node, module, endsInRole, ["role"])) : [],
  );
  return [...reads.map(({ node, module }) => viewerExpressionOf(node, module, endsInRole)), ...subjects].flatMap((one) => one ?? []);
}
