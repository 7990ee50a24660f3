import { attempt } from "../../base/limits.ts";
import { once } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { roleComparisonsIn } from "../../checks/role-expressions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import { namesOf, type Path, sourcesOf } from "../search/origins.ts";
import { asRoleName } from "../../policy/definitions/role-enums.ts";
import { isCallee, isTested, type Node, parentOf, readAt, rewrap, stringOf } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { endsWith } from "../../syntax/trace.ts";
import { flagWordOf } from "./probes.ts";
import type { Study } from "./study.ts";
import { isLookedUpForViewer, isOfAnother, isOfPlace, viewerExpressionOf } from "./viewer.ts";
import { endsInRole } from "./words.ts";

/** A place where a role, or a flag that stands for one, decides something. */
export interface RoleRead extends Path {
  /** As the config would name it. Undefined when it may be someone else's. */
  expression?: string;
  /** Each caller hands it the viewer's, so the engine follows it there without a name. */
  isHanded?: boolean;
  /** What it is compared with, and where each is defined. */
  values: { value: string | number; at: Place }[];
}

const READS_ROLE =
  /[rR]oles?\b[^\n]{0,80}?(?:[=!]=|[<>]=? |\.(?:includes|has)\()|(?:includes\(|has\(|indexOf\(|switch \(|\[|[=!]= |[<>]=? )[^\n]{0,60}[rR]ole|(?:[uU]ser|\bme)\??\.\w*(?:[tT]ype|[lL]evel|kind)(?: [=!]=|\))/;
const MAX_FILES = 400;

/** The strings and numbers in a value. */
export const namesIn = (value: Value): RoleRead["values"] =>
  branchesOf(value)
    .map(asRoleName)
    .flatMap((one) => {
      if (one.kind === "list") return one.items.flatMap((item) => namesIn(item.value));
      return one.kind === "literal" && ((typeof one.value === "string" && one.value) || typeof one.value === "number")
        ? { value: one.value, at: one.at }
        : [];
    });

/** `options.isAdmin` and `Promise.all().2.role` would soon match what is not the viewer's. */
const isTelling = (tail: string[]): boolean =>
  tail.every((part) => /^[a-z_$]/i.test(part)) &&
  (tail.some((part) => part.endsWith("()")) ||
    /user|member|actor|access|team|org|space|project|tenant|auth|\wRole/i.test(tail.at(-2) ?? tail[0]!));

/**
 * Gives each read of the viewer's its expression. Where no name shows whose it is, but its origin does, it goes by the call that
 * it comes from or by its variable, provided that no read of that name may be someone else's.
 */
function withExpressions(reads: RoleRead[], isEnd: (part: string) => boolean, study: Study): RoleRead[] {
  for (const read of reads) read.expression = viewerExpressionOf(read, isEnd);
  const named = new Set(reads.map(({ expression }) => expression));
  // Beside the hook that gives the viewer stands the code that provides it.
  const isProvided = (read: Path): boolean =>
    [...read.module.exports.named.keys()].some((hook) => named.has(`${hook}().${namesOf(read)[0]!.join(".")}`));
  const judged = reads.map((read) => {
    const isViewers = once((): boolean => {
      if (read.expression || isProvided(read) || isOfPlace(read) || isLookedUpForViewer(read, study)) return true;
      const sources = isOfAnother(read) ? [] : sourcesOf(read, study).filter(({ node }) => node !== read.node);
      const given = sources.map((source) => viewerExpressionOf(source, isEnd));
      const first = sources.findIndex((_, index) => given[index]);
      if (first >= 0 && read.values.length)
        reads.push({ ...sources[first]!, expression: given[first], values: read.values, isHanded: true });
      read.isHanded = given.length > 0 && given.every(Boolean);
      return sources.length > 0 && sources.every((source, index) => given[index] ?? isLookedUpForViewer(source, study));
    });
    return { read, isViewers, names: namesOf(read) };
  });
  for (const { read, names, isViewers } of judged) {
    if (read.expression || !(read.values.length || isLookedUpForViewer(read, study)) || !isViewers()) continue;
    const fromCall = names.toReversed().map((name) => name.slice(Math.max(0, name.findLastIndex((part) => part.endsWith("()")) - 1)));
    const tails = isOfPlace(read) || isProvided(read) ? [names[0]!.slice(-2)] : fromCall;
    read.expression = tails
      .filter((tail) => isEnd(tail.at(-1)!) && isTelling(tail))
      .find((tail) => judged.every((other) => !other.names.some((name) => endsWith(name, tail)) || other.isViewers()))
      ?.join(".");
  }
  return reads;
}

/** Whether a value is ranked, looked up in a table, or handed to a function. */
function mayDecide(read: Node): boolean {
  const parent = parentOf(rewrap(read));
  if (parent.type === "LogicalExpression" && parent.operator !== "&&") return mayDecide(parent);
  return /^(Binary|Call)Expression$/.test(parent.type) || (parent.type === "MemberExpression" && parent.property === rewrap(read));
}

function readsIn(module: Module, study: Study): RoleRead[] {
  const top = new Evaluator(study.reading).top(module);
  const tails = [...module.allNames()].flatMap((name) =>
    /role|type|kind|level/i.test(name) ? [name, `${name}()`].filter(endsInRole) : [],
  );
  const readOf = (role: Node, names: Node[]): RoleRead => ({
    node: role.type === "LogicalExpression" ? role.left : role,
    module,
    values: names.flatMap((node) => attempt(() => namesIn(evaluate(node, top.around(node)))) ?? []),
  });
  const compared = roleComparisonsIn(
    module,
    tails.map((tail) => [tail]),
  ).filter(({ role }) => stringOf(role) === undefined && (/role/i.test(module.source(role)) || viewerExpressionOf({ node: role, module })));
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

const modulesWith = (pattern: RegExp, study: Study): Module[] =>
  study.modulesOf(study.survey.code.filter((file) => pattern.test(study.text(file))).slice(0, MAX_FILES));

export function roleReadsIn(study: Study): RoleRead[] {
  const reads = modulesWith(READS_ROLE, study).flatMap((module) => readsIn(module, study));
  return withExpressions(reads, endsInRole, study);
}

/** The viewer's flags that are named after one of some roles, such as `me.isAdmin`. */
export function roleFlagsIn(words: string[], study: Study): string[] {
  const spelled = words.map((word) => [...word].join("_?")).join("|");
  const isFlag = (part: string): boolean => words.includes(flagWordOf(part) ?? "");
  const isUsed = (read: Node): boolean =>
    isTested(read) || /^(VariableDeclarator|JSXAttribute|LogicalExpression|ReturnStatement)$/.test(parentOf(rewrap(read)).type);
  const written = new RegExp(String.raw`\.is_?(?:${spelled})\b|\bis_?(?:${spelled})\b[^=(){}]{0,200}\}\s*=`, "i");
  const reads = modulesWith(written, study).flatMap((module) =>
    [...module.allNames()]
      .filter(isFlag)
      .flatMap((name) => module.named(name).map((id) => ({ node: readAt(id)!, module, values: [{ value: name, at: module.place(id) }] })))
      .filter(({ node }) => node && !isCallee(node) && isUsed(node)),
  );
  const flags = withExpressions(reads, isFlag, study).flatMap(({ expression }) => (expression?.includes(".") ? expression : []));
  return [...new Set(flags)];
}
