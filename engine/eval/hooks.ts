import { permissionPart } from "../logic/decisions.ts";
import { doubtAbout, hasPermissions, or, TRUE } from "../logic/formula.ts";
import { remember } from "../base/memo.ts";
import { type ast, functionAround, lastName, type Node, parentOf, rewrap } from "../syntax/ast.ts";
import { declaredBy } from "../syntax/scope.ts";
import { argumentsOf, invoke } from "./calls.ts";
import { truthy } from "./conditions.ts";
import { pathTo } from "./paths.ts";
import { evaluate } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { permissionsIn, stopsAtUnknownCode } from "./inputs.ts";
import { member, oneOf } from "./objects.ts";
import { booleanOf, choice, list, literal, objectOf, type Unknown, type Value } from "./value.ts";

function isInEffect(node: Node): boolean {
  const fn = functionAround(node);
  const call = fn && parentOf(rewrap(fn));
  return !!call && ((call.type === "CallExpression" && /^use\w*Effect$/.test(lastName(call.callee) ?? "")) || isInEffect(fn));
}

/** What a state's setter is given. An effect's conditions count too; an event handler's do not guard what is on the page. */
function valuesSet(node: ast.CallExpression, frame: Frame): () => Value[] {
  const declarator = parentOf(rewrap(node));
  const id = declarator.type === "VariableDeclarator" && declarator.id.type === "ArrayPattern" ? declarator.id.elements[1] : undefined;
  const setter = id?.type === "Identifier" ? declaredBy(id) : undefined;
  const givenAt = (reference: Node): Value[] => {
    const call = parentOf(reference);
    if (call.type !== "CallExpression") return [];
    const there = frame.around(call);
    // `check("ui:x").then(setAllowed)` hands the setter its value.
    if (call.callee !== reference)
      return lastName(call.callee) === "then" ? [evaluate((call.callee as ast.StaticMemberExpression).object, there)] : [];
    return [...argumentsOf(call, there), ...(isInEffect(call) ? [booleanOf(pathTo(call, there), frame.module.place(call))] : [])];
  };
  const lengthOf = ({ parent }: Node): number => parent!.end - parent!.start;
  let values: Value[] | undefined;
  return () => {
    // A new state is often worked out from the old one, which then holds what was found so far: the plainest calls come first.
    if (values) return values;
    values = [];
    for (const reference of (setter ? frame.module.references(setter) : []).toSorted((a, b) => lengthOf(a) - lengthOf(b)))
      values.push(...givenAt(reference));
    return values;
  };
}

/** A query gives data, which only its own functions can turn into a check's result. When a check enables it, the data may never come. */
function valueOfQuery(args: Value[], result: Unknown, frame: Frame): Value {
  const functionsIn = (arg: Value): Value[] =>
    arg.kind === "object" ? ["queryFn", "select"].flatMap((key) => arg.get(key) ?? []) : arg.kind === "function" ? [arg] : [];
  const plain: Unknown = { ...result, inputs: () => args.flatMap(functionsIn) };
  const options = args.findLast((arg) => arg.kind === "object" && arg.get("enabled"));
  const enabled = permissionPart(options ? truthy(member(options, "enabled", frame), frame) : TRUE);
  if (!hasPermissions(enabled)) return plain;
  const cached = { ...doubtAbout(enabled, "a check enables this query", result.at, `${result.key} cached`), holdsAtBest: true };
  // What is worked out from loaded data is data again, or most of an app would depend on its queries.
  const runs = stopsAtUnknownCode(or(enabled, cached), frame);
  const get = (key: string): Value =>
    key === "data" || key === "isSuccess"
      ? choice(runs, member(plain, key, frame), literal(undefined, result.at))
      : member(plain, key, frame);
  return { ...objectOf([], result.at), get, rest: () => plain };
}

/** The parts of a context's value that permissions decide. The rest stays unknown, since another provider may be nearer. */
function permissionParts(provided: Value, unknown: Value, frame: Frame, isWhole = false): Value {
  if (provided.kind === "function") return provided;
  if (provided.kind !== "object") return permissionsIn(provided, frame).length ? provided : unknown;
  const parts = new Map<string, Value>();
  const get = (key: string): Value =>
    remember(parts, key, () => permissionParts(member(provided, key, frame), member(unknown, key, frame), frame));
  const present = isWhole ? truthy(unknown, frame) : undefined;
  return { ...provided, get, present, entries: () => provided.entries().map((entry) => ({ ...entry, value: () => get(entry.key) })) };
}

/** What we know of a library hook's result. */
export function valueOfHook(name: string, node: ast.CallExpression, args: Value[], result: Unknown, frame: Frame): Value | undefined {
  const [first] = args;
  if (name === "useMemo" && first) return invoke(first, [], result.at, frame);
  if (name === "useDeferredValue") return first;
  if (name === "useState") {
    const set = valuesSet(node, frame);
    const state: Unknown = { ...result, inputs: () => [...args, ...set()] };
    return list([state, { ...result, key: `${result.key} setter`, inputs: undefined }], result.at);
  }
  if ((name === "useContext" || name === "use") && first?.kind === "unknown") {
    const provided = frame.evaluator.semantics.provided?.(first) ?? [];
    return provided.length
      ? oneOf(
          provided.map((value) => permissionParts(value, { ...result, inputs: undefined }, frame, true)),
          result.at,
          frame,
        )
      : undefined;
  }
  return /^use\w*Query$/.test(name) ? valueOfQuery(args, result, frame) : undefined;
}
