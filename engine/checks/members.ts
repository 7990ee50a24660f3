import { append, remember } from "../base/memo.ts";
import { concatenate, evaluate } from "../eval/evaluate.ts";
import type { Frame } from "../eval/frame.ts";
import { branchesOf, list, literal, type Value } from "../eval/value.ts";
import type { Check } from "../policy/config/types.ts";
import type { Key, Site, Slot } from "../policy/presets/check-model.ts";
import { isCallee, nameOfKey, type Node, parentOf, readAt, rewrap, unwrap } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Reading } from "../syntax/modules.ts";
import { declaredBy, keysTo, lookup, namesIn } from "../syntax/scope.ts";
import { endsWith, trace } from "../syntax/trace.ts";
import { comesFrom, type KnownChecks } from "./known.ts";
import { wordOf } from "./names.ts";
import { asHeld } from "./role-expressions.ts";

/* Checks that are written as members: `can.edit`, `permissions?.post.edit`, `HOLDERS[token]` and `user.isAdmin`. */

/** An expression whose value is a check's object, or the part of it that some keys lead to. */
export interface Holder {
  check: Check;
  keys: Key[];
}

export interface MemberChecks {
  sites: Site[];
  /** Where the objects enter the module's expressions. All else follows from these. */
  roots: Map<Node, Holder[]>;
  /** Each member that is read of an object, also on the way to a token. */
  steps: (Holder & { node: Node })[];
}

/** Members that any list, map or Vue ref has. */
const NO_TOKEN = /^(length|size|value)$/;

export const isToken = (key: string, { except }: Check): boolean => !NO_TOKEN.test(key) && !except?.includes(key);

export const nameOf = ({ node, computed }: Key): string | undefined => nameOfKey(node, computed);

function isWritten(node: Node): boolean {
  const outer = rewrap(node);
  const parent = parentOf(outer);
  if (parent.type === "MemberExpression" && parent.object === outer) return isWritten(parent);
  return (
    (parent.type === "AssignmentExpression" && parent.left === outer) || (parent.type === "UnaryExpression" && parent.operator === "delete")
  );
}

/** Follows one check's object through a module, by members, variables and patterns. */
class Walk {
  private readonly check: Check;
  private readonly module: Module;
  private readonly found: MemberChecks;
  private readonly seen = new Set<Node>();

  constructor(check: Check, module: Module, found: MemberChecks) {
    this.check = check;
    this.module = module;
    this.found = found;
  }

  expression(node: Node, keys: Key[], isRoot: boolean): void {
    if (this.seen.has(node) || isWritten(node)) return;
    this.seen.add(node);
    if (isRoot) append(this.found.roots, node, { check: this.check, keys });
    if (keys.length === this.check.depth) return this.site(node, keys);
    const outer = rewrap(node);
    const parent = parentOf(outer);
    if (parent.type === "VariableDeclarator" && parent.init === outer) this.pattern(parent.id, keys, false);
    else if (parent.type === "LogicalExpression" && (parent.left === outer) !== (parent.operator === "&&"))
      this.expression(parent, keys, false);
    else if (parent.type === "MemberExpression" && parent.object === outer && !isCallee(parent)) {
      const key = { node: parent.property, computed: parent.computed };
      if (nameOf(key) === "value" && !keys.length) this.expression(parent, keys, false);
      else if (this.step(parent, keys, key)) this.expression(parent, [...keys, key], false);
    }
  }

  pattern(target: Node, keys: Key[], isRoot: boolean): void {
    const isWhole = keys.length === this.check.depth;
    if (target.type === "AssignmentPattern") return this.pattern(target.left, keys, isRoot);
    const binding = target.type === "Identifier" ? declaredBy(target) : undefined;
    const reads = binding ? this.module.references(binding) : [];
    if (isWhole) return isRoot ? reads.forEach((read) => append(this.found.roots, read, { check: this.check, keys })) : undefined;
    for (const read of reads) this.expression(read, keys, isRoot);
    for (const part of target.type === "ObjectPattern" ? target.properties : []) {
      const key = part.type === "Property" && { node: part.key, computed: part.computed };
      if (!key || !this.step(part, keys, key)) continue;
      if (keys.length + 1 === this.check.depth && !isCalled(part.value, this.module)) this.site(part, [...keys, key]);
      this.pattern(part.value, [...keys, key], isRoot);
    }
  }

  site(node: Node, keys: Key[]): void {
    if (!this.found.sites.some((site) => site.node === node && site.check === this.check))
      this.found.sites.push({ node: node as Site["node"], check: this.check, keys });
  }

  private step(node: Node, keys: Key[], key: Key): boolean {
    if (!isToken(nameOf(key) ?? "", this.check)) return false;
    this.found.steps.push({ node, check: this.check, keys: [...keys, key] });
    return true;
  }
}

/** Whether a part of a pattern is a function, as `refetch` is beside a hook's flags. */
function isCalled(target: Node, module: Module): boolean {
  const binding = target.type === "Identifier" ? declaredBy(target) : undefined;
  return !!binding && module.references(binding).some(isCallee);
}

function findIn(module: Module, check: Check, reading: Reading, found: MemberChecks): void {
  const walk = new Walk(check, module, found);
  const isNamed = (node: Node, beyond = 0): boolean => {
    const traced = trace(node, module, check.from && reading);
    const names = traced.names.map((name) => name.slice(0, name.length - beyond));
    return (
      names.some((name) => endsWith(name, check.tail) || endsWith(asHeld(name), check.tail)) &&
      (check.from?.some((from) => comesFrom(traced, from)) ?? true)
    );
  };
  const last = check.tail.at(-1)!;
  for (const id of module.named(wordOf(last))) {
    const parent = parentOf(id);
    const isKey = parent.type === "Property" && parentOf(parent).type === "ObjectPattern" && parent.key === id;
    const reads = parent.type === "ImportSpecifier" && parent.local.name !== id.name ? module.references(declaredBy(parent.local)!) : [];
    for (const read of isKey ? [] : [...reads, readAt(id) ?? []].flat()) {
      if (read.type === "Identifier" && lookup(read.name, read)?.id === read) continue;
      const node = !last.endsWith("()") ? read : isCallee(read) ? parentOf(rewrap(read)) : undefined;
      if (node && !isCallee(node) && isNamed(node)) walk.expression(node, [], true);
    }
    const [bound] = isKey ? namesIn(parent.value) : [];
    const depthOf = (node: Node): number => (node === parent ? 0 : depthOf(parentOf(node)) + +(node.type === "Property"));
    if (!bound || !keysTo(bound).length || last.endsWith("()") || !isNamed(bound, depthOf(bound))) continue;
    if (!check.depth && (parent as Node & { value: Node }).value.start !== id.start) walk.site(parent, []);
    walk.pattern((parent as Node & { value: Node }).value, [], true);
  }
}

const NONE: MemberChecks = { sites: [], roots: new Map(), steps: [] };
const tables = new WeakMap<Check[], WeakMap<Module | Reading, WeakMap<Module, MemberChecks>>>();

export function memberChecksIn(module: Module, { objects }: KnownChecks, reading: Reading): MemberChecks {
  if (!objects.length) return NONE;
  const byReader = remember(tables, objects, () => new WeakMap<Module | Reading, WeakMap<Module, MemberChecks>>());
  return remember(
    // Tracing an origin reads other files, which only the reading that did so knows of.
    remember(byReader, objects.some(({ from }) => from) ? reading : module, () => new WeakMap<Module, MemberChecks>()),
    module,
    () => {
      const found: MemberChecks = { sites: [], roots: new Map(), steps: [] };
      for (const check of objects) findIn(module, check, reading, found);
      return found;
    },
  );
}

export const valueOfKey = (key: Key, frame: Frame): Value =>
  key.computed ? evaluate(key.node, frame) : literal(nameOf(key), frame.module.placeOfValue(key.node));

/** A constant such as `permissions.post.edit = "post:edit"` may be named like the flags. */
function isConstant(node: Node, frame: Frame): boolean {
  let root = node;
  while (root.type === "MemberExpression") root = unwrap(root.object);
  const binding = root !== node && root.type === "Identifier" ? lookup(root.name, root) : undefined;
  const isText = (value: Value): boolean => value.kind === "literal" && typeof value.value === "string";
  return !!binding && !binding.owner && branchesOf(evaluate(node, frame)).every(isText);
}

/** The token that a site's keys spell, or the roles that its flag stands for. */
export function memberSlots({ node, check, keys = [] }: Site, frame: Frame): Slot[] {
  const { module } = frame;
  const last = keys.at(-1);
  if (!last) {
    const at = module.place(node);
    const roles = check.roles!.map((role) => literal(role, at));
    return [{ node, value: list(roles, at) }];
  }
  if (check.effect !== "none" && isConstant(node, frame)) return [];
  const join = (lead: Value, key: Value): Value =>
    concatenate(concatenate(lead, literal(check.separator, key.at), key.at, frame), key, key.at, frame);
  const value = keys.map((key) => valueOfKey(key, frame)).reduce(join);
  return [{ node: last.node, value, segments: keys.map((key) => module.placeOfValue(key.node)) }];
}
