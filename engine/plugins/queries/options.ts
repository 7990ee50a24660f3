import { type ast, lastName, memberName, parentOf, unwrap } from "../../syntax/ast.ts";
import { truthy } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, foldChoices, type Value } from "../../eval/value.ts";
import { allOf, constant, type Formula, ifElse, not, permissionAtoms, TRUE } from "../../logic/formula.ts";

const isSkipToken = (value: Value): boolean => value.kind === "unknown" && value.origin?.path.at(-1) === "skipToken";

const isNotSkipped = (value: Value): Formula => foldChoices(value, (branch) => constant(!isSkipToken(branch)), ifElse);

/** When a query runs, by `enabled`, by `skip` or `pause`, or by a `skipToken` in place of its argument or function. */
export function whenEnabled(args: Value[], frame: Frame): Formula {
  const options = args.filter((arg) => arg.kind === "object");
  const written = (key: string): Value[] =>
    options.flatMap((each) => (each.entries().some((entry) => entry.key === key) ? each.get(key)! : []));
  const enabled = options.flatMap((each) => each.get("enabled") ?? []).at(-1);
  return allOf([
    enabled ? truthy(enabled, frame) : TRUE,
    // Among a query's variables, `skip` is a number of rows.
    ...[...written("skip"), ...written("pause")].filter(isFlag).map((flag) => not(truthy(flag, frame))),
    ...[...args, ...written("queryFn")].map(isNotSkipped),
  ]);
}

const isFlag = (value: Value): boolean =>
  branchesOf(value).some((branch) => branch.kind === "literal" && typeof branch.value === "boolean");

/** These say whether and how often a query runs, and not what it asks for. */
const IS_NOT_SENT = /^(enabled|skip|pause|queryKey|refetch\w*|retry\w*|\w+Time|\w+Interval)$/;

/** Variables stand this deep in a query's arguments. */
const MAX_DEPTH = 3;

/** The checks' results among what a query sends. The server may answer by them. */
export function decisionsSentIn(value: Value, depth = 0): Value[] {
  if (value.kind === "object")
    return depth < MAX_DEPTH
      ? value.entries().flatMap((entry) => (IS_NOT_SENT.test(entry.key) ? [] : decisionsSentIn(entry.value(), depth + 1)))
      : [];
  if (value.kind !== "choice" || !depth || !branchesOf(value).every(({ kind }) => kind === "literal")) return [];
  const isByCheck = (when: Formula): boolean => permissionAtoms(when).some(({ kind }) => kind !== "unresolved");
  return foldChoices(
    value,
    () => false,
    (when, then, otherwise) => then || otherwise || isByCheck(when),
  )
    ? [value]
    : [];
}

/** A query that does not run still gives what is cached. One whose key is its procedure's path gets none, if no other code names that. */
export function mayGetDataElsewhere({ callee }: ast.CallExpression, args: Value[], { evaluator }: Frame): boolean {
  const hook = unwrap(callee);
  const procedure = hook.type === "MemberExpression" ? hook.object : undefined;
  const router = procedure?.type === "MemberExpression" ? procedure.object : undefined;
  const [routerName, name] = [router && memberName(router), procedure && memberName(procedure)];
  const hasOwnData = (arg: Value): boolean =>
    arg.kind === "object" && (!!arg.rest() || !!(arg.get("initialData") ?? arg.get("placeholderData")));
  if (!routerName || !name || !evaluator.semantics.project || args.slice(1).some((arg) => arg.kind !== "object" || hasOwnData(arg)))
    return true;
  return evaluator.semantics.project
    .mentioning(routerName, name)
    .flatMap(({ module }) => module.named(name).map(parentOf))
    .some((read) => read !== procedure && read.type === "MemberExpression" && lastName(read.object) === routerName && !onlyForgets(read));
}

const onlyForgets = (procedure: ast.MemberExpression): boolean => /^(invalidate|cancel|reset)$/.test(memberName(parentOf(procedure)) ?? "");
