import { isNew, remember, rememberOrAssume } from "../base/memo.ts";
import { and, type Formula, not } from "../logic/formula.ts";
import { type ast, contains, functionAround, lastName, memberName, type Node, parentOf, rewrap, unwrap } from "../syntax/ast.ts";
import { type Binding, declaredBy, initOf } from "../syntax/scope.ts";
import { valueOfBinding } from "./bindings.ts";
import { assigned } from "./builtins.ts";
import { argumentsOf, enter } from "./calls.ts";
import { equals } from "./conditions.ts";
import { evaluate, logical } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { knownItems, valueOfArray } from "./lists.ts";
import { member } from "./objects.ts";
import { pathTo } from "./paths.ts";
import { cellOver, mixedWith, type PlacedWrite } from "./shared-state.ts";
import { branchesOf, choice, type Entry, isNothing, literal, mapChoices, objectOf, type Value } from "./value.ts";
import { type Run, runsOf, runsWithOwner } from "./write-runs.ts";
import { isMutator, runsInOrder, type Write, writeAt, writesAndPassesOf, writesTo } from "./writes.ts";

/** The object with one member replaced. Undefined when it is no value whose members we list. */
function withMember(object: Value, key: string, change: (old: Value) => Value | undefined, frame: Frame): Value | undefined {
  const holder = object.kind === "function" ? (object.members ?? objectOf([], object.at)) : object;
  if (
    holder.kind === "unknown" &&
    (holder.wrapping || holder.origin?.specifier || holder.call) &&
    /^[A-Z]|^d(isplayName|efaultProps)$/.test(key)
  ) {
    const value = change(member(holder, key, frame));
    return value && { ...holder, members: (name) => (name === key ? value : holder.members?.(name)) };
  }
  const value = holder.kind === "object" ? change(holder.get(key) ?? literal(undefined, holder.at)) : undefined;
  if (!value || holder.kind !== "object") return undefined;
  const entries = (): Entry[] => [...holder.entries().filter((entry) => entry.key !== key), { key, at: value.at, value: () => value }];
  const changed = { ...holder, entries, get: (name: string) => (name === key ? value : holder.get(name)) };
  return object.kind === "function" ? { ...object, members: changed } : changed;
}

/** The parameter that a function gets an argument as, if the function changes what that holds. */
function changedParameter({ node, index }: Write, frame: Frame, seen = new Set<Binding>()): Binding | undefined {
  const callee = evaluate((node as ast.CallExpression).callee, frame);
  const pattern = callee.kind === "function" ? callee.node.params[index!] : undefined;
  const id = pattern?.type === "AssignmentPattern" ? pattern.left : pattern;
  if (callee.kind !== "function" || id?.type !== "Identifier") return undefined;
  const parameter = declaredBy(id)!;
  const changes = (write: Write): boolean =>
    write.kind === "pass" ? !!changedParameter(write, callee.frame.around(write.node), seen) : write.kind !== "assign";
  return isNew(seen, parameter) && writesAndPassesOf(parameter, callee.frame.module).some(changes) ? parameter : undefined;
}

/** What a function leaves in an object that it is given. */
export function afterPassing(write: Write, frame: Frame): Value | undefined {
  const call = write.node as ast.CallExpression;
  const [parameter, callee] = [changedParameter(write, frame), evaluate(call.callee, frame)];
  const called = parameter && callee.kind === "function" ? enter(callee, argumentsOf(call, frame), frame, call) : undefined;
  return called && valueOfBinding(parameter!, called);
}

function applied(write: Write, before: Value, { frame, when }: Run): Value | undefined {
  const at = frame.module.place(write.node);
  const change = (old: Value): Value | undefined => {
    if (write.kind === "push") {
      const [items, added] = [knownItems(old, frame), valueOfArray(write.inputs, at, frame)];
      frame.evaluator.step(items?.length);
      if (!items || added.kind !== "list") return undefined;
      const news = added.items.map((item) => ({ ...item, when: and(when, item.when) }));
      return {
        kind: "list",
        at,
        items: lastName((write.node as ast.CallExpression).callee) === "unshift" ? [...news, ...items] : [...items, ...news],
      };
    }
    const gone =
      write.node.type === "CallExpression" &&
      lastName(write.node.callee) === "delete" &&
      write.inputs[0] &&
      evaluate(write.inputs[0], frame);
    if (gone && old.kind === "list")
      return {
        ...old,
        items: old.items.map(({ value, when: isHeld }) => ({ value, when: and(isHeld, not(and(when, equals(value, gone, frame)))) })),
      };
    if (write.kind === "other") return write.node.type === "UnaryExpression" ? choice(when, literal(undefined, at), old) : undefined;
    if (write.kind === "merge")
      return choice(
        when,
        write.inputs.reduce((target, input) => assigned(target, evaluate(input, frame), frame), old),
        old,
      );
    const value = write.kind === "pass" ? afterPassing(write, frame) : evaluate(write.inputs[0]!, frame);
    return value && choice(when, write.operator ? logical(write.operator, old, value, frame) : value, old);
  };
  const beneath = (value: Value, [written, ...others]: Write["keys"]): Value | undefined => {
    if (written === undefined) return change(value);
    const key = typeof written === "string" ? literal(written, at) : evaluate(written, frame);
    let isWhole = key.kind === "literal";
    const changed = mapChoices(value, (object) => {
      const one = key.kind === "literal" ? withMember(object, String(key.value), (old) => beneath(old, others), frame) : undefined;
      isWhole &&= !!one || isNothing(object);
      return one ?? object;
    });
    return isWhole ? changed : undefined;
  };
  return beneath(before, write.keys);
}

function isModel(value: Value): boolean {
  const present = branchesOf(value).filter((branch) => !isNothing(branch));
  return present.length > 0 && present.every((branch) => branch.kind === "object" && branch.isModel);
}

function modelAfter(write: Write, before: Value, isInOrder: boolean, frame: Frame): Value | undefined {
  const { node } = write;
  if (write.kind === "set" && isInOrder && write.keys.length === 1 && node.type === "AssignmentExpression")
    return applied(write, before, { frame, when: pathTo(node, frame) }) ?? before;
  if (write.kind !== "assign")
    return node.type === "CallExpression" || (node.type === "AssignmentExpression" && write.keys.length) ? before : undefined;
  const made: Formula = { kind: "other", key: `${frame.id} assigns ${node.start}`, at: frame.module.place(node) };
  // What is assigned may be worked out from the variable itself.
  const isCircular = frame.module.named(lastName((node as ast.AssignmentExpression).left)!).some((id) => contains(write.inputs[0]!, id));
  return isCircular ? undefined : choice(made, evaluate(write.inputs[0]!, frame.around(node)), before);
}

const startsEmpty = (binding: Binding): boolean => {
  const init = initOf(binding) && unwrap(initOf(binding)!);
  if (init?.type === "NewExpression") return /^(Set|Map)$/.test(lastName(init.callee) ?? "") && !init.arguments.length;
  return init?.type === "ArrayExpression" ? !init.elements.length : init?.type === "ObjectExpression" && !init.properties.length;
};

/** Settings that are still off, and are handed to a package for nothing but what it does with them. */
function awaitsSettings(binding: Binding, call: Node, frame: Frame): boolean {
  const init = initOf(binding) && unwrap(initOf(binding)!);
  if (init?.type !== "ObjectExpression" || parentOf(rewrap(call)).type !== "ExpressionStatement") return false;
  const values = init.properties.map((part) => (part.type === "Property" ? unwrap(part.value) : part));
  if (!values.every(({ type }) => type === "Literal") || values.every((value) => (value as ast.BooleanLiteral).value)) return false;
  const callee = evaluate((call as ast.CallExpression).callee, frame);
  return callee.kind === "unknown" && callee.origin?.specifier !== undefined;
}

/** The writes to a variable in its own file. A call that is handed it is one if the callee changes it. */
function ownWrites(binding: Binding, initial: Value, frame: Frame): Write[] {
  const mayBeFilled = (initial.kind === "object" && !initial.isModel) || initial.kind === "list";
  return writesAndPassesOf(binding, frame.module).flatMap((write): Write | [] => {
    if (write.kind !== "pass") return write;
    if (!mayBeFilled) return [];
    const there = frame.evaluator.semantics.project && frame.around(write.node);
    if (there && changedParameter(write, there)) return write;
    if (there && awaitsSettings(binding, write.node, there)) return { ...write, kind: "other" };
    // An empty list or object that is handed to unread code is there to be filled.
    const isUnread = startsEmpty(binding) && (!there || evaluate((write.node as ast.CallExpression).callee, there).kind !== "function");
    return isUnread && !/^(keys|values|entries|from|stringify|isArray)$/.test(lastName((write.node as ast.CallExpression).callee) ?? "")
      ? { ...write, kind: "other" }
      : [];
  });
}

/** Such a value is ordinary data whatever is written into it, unless that is a permission value. */
const isOpaque = (value: Value): boolean => branchesOf(value).every((branch) => branch.kind === "unknown" && !branch.read);

/** The name whose method a write calls. A database's client has `delete` and `set` too, but no permission value is stored in it. */
function receiverOf(write: Node): Node {
  let node = write.type === "CallExpression" && isMutator(memberName(unwrap(write.callee))) ? unwrap(write.callee) : write;
  while (node.type === "MemberExpression") node = unwrap(node.object);
  return node;
}

/** The writes to an exported value in the files that import it. */
function foreignWrites(binding: Binding, initial: Value, { module, evaluator }: Frame): PlacedWrite[] {
  if (binding.owner || initial.kind === "literal" || initial.kind === "function" || !module.exports.namesOf.has(binding.name)) return [];
  const reads = evaluator.semantics.project?.readsOf(binding, module, isOpaque(initial) ? "reached" : "changing") ?? [];
  return reads.flatMap(({ node, frame }) => {
    const write = frame.module === module ? undefined : writeAt(node);
    return write ? { ...write, frame } : [];
  });
}

/** A variable's value at `read`, given the writes before it. Those that may come at any time make it a cell. */
export function afterWrites(binding: Binding, initial: Value, frame: Frame, read?: Node): Value {
  const mayBeFilled = initial.kind === "object" || initial.kind === "list";
  if (binding.owner && !(mayBeFilled ? writesAndPassesOf : writesTo)(binding, frame.module).length) return initial;
  if ("isTracked" in initial && initial.isTracked && (parentOf(binding.declaration) as ast.VariableDeclaration).kind !== "let")
    return initial;
  // A constant text is not changed by `cookies.set(NAME, value, options)`.
  if (initial.kind === "literal" && (binding.declaration.parent as ast.VariableDeclaration | null)?.kind === "const") return initial;
  const readsInOrder = !!read && functionAround(read) === binding.owner;
  const isEarlier = ({ node }: Write): boolean => !read || node.end <= read.start || (!readsInOrder && !binding.owner);
  // A call that is handed the variable reads it first.
  const mayPrecede = (write: Write): boolean =>
    isEarlier(write) || ((!readsInOrder || !runsInOrder(write, binding)) && !contains(write.node, read!));
  const hasPasses = writesAndPassesOf(binding, frame.module).length > writesTo(binding, frame.module).length;
  const all = hasPasses
    ? rememberOrAssume(
        writeLists(frame),
        binding,
        () => [],
        () => ownWrites(binding, initial, frame),
      )
    : writesTo(binding, frame.module);
  const writes = all.filter((write) => mayPrecede(write) || (write.kind !== "pass" && !runsInOrder(write, binding)));

  let value = initial;
  const untimed: PlacedWrite[] = [];
  for (const write of writes) {
    const runs = isEarlier(write) ? runsOf(write.node, binding, frame) : undefined;
    const run = (before: Value | undefined, { frame: there, when }: Run): Value | undefined =>
      before && applied(write, before, { frame: there, when: and(when, pathTo(write.node, there)) });
    const after =
      isModel(value) && (write.kind !== "assign" || !runs)
        ? modelAfter(write, value, !!runs && runsInOrder(write, binding), frame)
        : runs?.reduce(run, value);
    if (after) value = after;
    else untimed.push(write);
  }
  const { project } = frame.evaluator.semantics;
  const matters = ({ kind, node, frame: home = frame }: PlacedWrite): boolean =>
    !project || kind === "assign" || !isOpaque(value) || [node, receiverOf(node)].every((part) => project.reaches(part, home.module));
  const left = [...untimed, ...foreignWrites(binding, initial, frame)].filter(matters);
  const isComputed = left.some((write) => !write.frame && runsWithOwner(write.node, binding, frame));
  const name = `${binding.name} ${binding.id.start} ${writes.length}`;
  const isCache = !binding.owner && !!read && left.some((write) => !write.frame && fillsCacheFor(read, write));
  return isCache ? mixedWith(value, left, `${frame.id} ${name} cached`, frame) : cellOver(value, left, name, frame, isComputed);
}

/** A function that loads a module's variable as it reads it does so for anyone, so no search need ask who calls it. */
function fillsCacheFor(read: Node, { kind, node, inputs }: Write): boolean {
  const fn = functionAround(read);
  return !!fn?.async && contains(fn, node) && (kind === "assign" || kind === "set") && unwrap(inputs[0]!).type !== "Literal";
}

const lists = new WeakMap<Frame, Map<Binding, Write[]>>();
const writeLists = (frame: Frame): Map<Binding, Write[]> => remember(lists, frame, () => new Map());
