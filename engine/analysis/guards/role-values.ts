import { once, remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { asHeld, expressionOfOwnRecord, holdsRoleList, isSearched } from "../../checks/role-expressions.ts";
import { returnedBy } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { promiseOf } from "../../eval/promises.ts";
import { booleanOf, branchesOf, choice, type List, literal, mapChoices, stringIn, type Unknown, type Value } from "../../eval/value.ts";
import type { Doubt } from "../../logic/doubts.ts";
import { and, type Formula, unresolved } from "../../logic/formula.ts";
import { namesRoleEnum } from "../../policy/definitions/role-enums.ts";
import type { Role } from "../../policy/definitions/roles.ts";
import type { Project } from "../../project/project.ts";
import {
  type ast,
  contains,
  isFunction,
  lastName,
  memberName,
  type NameNode,
  type Node,
  parentOf,
  rewrap,
  stringOf,
  unwrap,
} from "../../syntax/ast.ts";
import { initOf, keysTo, lookup } from "../../syntax/scope.ts";
import { endsWith, trace } from "../../syntax/trace.ts";
import { dottedName } from "./source-words.ts";
import { setOfCheckedRole } from "./viewer-roles.ts";

const roleNames = new WeakMap<Project["sets"], Set<string>>();

/** The lists and numbers that stand for the viewer's role. */
const made = new WeakSet<Value>();

const roleAtom = (role: string, set: string | undefined, at: Place): Formula => ({
  kind: "role",
  key: `role ${role}${set ? ` in ${set}` : ""}`,
  role,
  set,
  at,
});

/** The viewer's role, or the list of them. Where roles are numbers it is one of those, so that it can be ranked and looked up. */
export function viewerRole(roles: Pick<Role, "name" | "value">[], isList: boolean, at: Place, set?: string): Value {
  if (!isList && roles.every(({ value }) => value === undefined)) return { kind: "role", at, set };
  const items = [...new Map(roles.map((role) => [role.name, role])).values()].map(({ name, value }) => ({
    value: literal(value ?? name, at),
    when: roleAtom(name, set, at),
  }));
  const whole: Value = isList
    ? { kind: "list", items, at }
    : items.reduce<Value>((others, item) => choice(item.when, item.value, others), literal(undefined, at));
  for (const branch of branchesOf(whole)) made.add(branch);
  return whole;
}

/** A field that is called `role` may be a string all the same, and then `"superadmin".includes("admin")` holds. */
function withPartsOfNames(roles: List, node: Node): Value {
  const call = parentOf(rewrap(parentOf(rewrap(node))));
  const [sought] = call.type === "CallExpression" && memberName(unwrap(call.callee)) === "includes" ? call.arguments : [];
  if (!sought) return roles;
  const names = roles.items.flatMap(({ value }) => stringIn(value) ?? []);
  const isText = unresolved("the viewer's role may be a list or one string", roles.at);
  const parts = roles.items.flatMap(({ value, when }) =>
    [...new Set([...names, stringOf(sought) ?? ""])]
      .filter((part) => part && part !== stringIn(value) && stringIn(value)?.includes(part))
      .map((part) => ({ value: literal(part, roles.at), when: and(when, isText) })),
  );
  const whole: Value = { ...roles, items: [...roles.items, ...parts] };
  made.add(whole);
  return whole;
}

/** `role` for `mine` after `const { role: mine } = user`. */
const keyOrName = (id: NameNode): string => {
  const declared = lookup(id.name, id)?.id;
  return (declared && keysTo(declared).at(-1)) ?? id.name;
};

/** `useMe()` for `me` after `const me = useMe()`. */
function makerOf(node: Node): string {
  const init = node.type === "Identifier" ? initOf(lookup(node.name, node)) : undefined;
  const call = init && unwrap(init);
  return call?.type === "CallExpression" ? `${lastName(call.callee)}()` : "";
}

/** Tells the current user's role from other values. */
export class RoleValues {
  private readonly project: Project;
  private readonly expressions: string[][];
  private readonly lastWords: Set<string>;
  /** The last words of the expressions that hold the viewer, where a hook gives them. */
  private readonly ownerWords: Set<string>;
  private readonly names: Set<string>;

  constructor(project: Project) {
    const { sets } = project;
    this.project = project;
    this.expressions = sets.flatMap((set) => set.config.roleExpressions);
    this.lastWords = new Set(this.expressions.map((tail) => tail.at(-1)!));
    this.ownerWords = new Set(this.expressions.flatMap((tail) => (tail.some((part) => part.endsWith("()")) ? (tail.at(-2) ?? []) : [])));
    this.names = remember(roleNames, sets, () => new Set(sets.flatMap((set) => [...set.roles.keys()])));
  }

  named(node: Node, frame: Frame, value: Value): Value | undefined {
    const word = node.type === "Identifier" ? keyOrName(node) : (lastName(node) ?? "");
    // In `const role = session.user.role ?? "guest"` the value is already right, and must keep its default.
    const written = this.lastWords.has(word) && !this.isRead(value) ? trace(node, frame.module).names : [];
    const expression =
      this.expressionAmong([...written, ...(value.kind === "unknown" ? value.names : [])]) ??
      expressionOfOwnRecord(node, frame.module, this.expressions);
    if (expression) return this.valueOf(expression, node, frame);
    const set = value.kind === "unknown" && frame.evaluator.semantics.project ? setOfCheckedRole(value, this.project) : undefined;
    if (set) return this.valueAt(node, frame, false, set);
    if (node.type !== "JSXIdentifier" && this.ownerWords.size && (this.ownerWords.has(word) || this.ownerWords.has(makerOf(node))))
      return this.asViewer(node, frame, value);
    const isRoleEnum = value.kind === "unknown" && node.type === "MemberExpression" && namesRoleEnum(lastName(node.object));
    return isRoleEnum && this.names.has(memberName(node) ?? "") ? literal(memberName(node), frame.module.place(node)) : undefined;
  }

  /** Why a value may be the viewer's role, if it may. */
  doubts({ names, isItem, parameter, read }: Unknown, compared?: string): Doubt | undefined {
    if (!this.names.size || isItem) return undefined;
    const doubt: Doubt = { kind: "viewer's role", name: dottedName(names) };
    if (names.some((name) => endsWith(asHeld(name), ["user", "role"]))) return doubt;
    if (compared === undefined || !this.names.has(compared)) return undefined;
    // Like an item of a list, a row that a table hands to a cell, and what a form keeps are not the viewer.
    const isRow = !!parameter && !parameter.frame.isGeneric && !!parameter.frame.outer?.fn && parameter.path.length > 1;
    if (
      isRow ||
      names.some((name) => name.includes("original")) ||
      (read && !read.cell.parametersOf && !read.cell.isChannel && !read.path.length)
    )
      return undefined;
    const dotted = names.filter((name) => name.length > 1 && name.at(-1) !== "current" && name.at(-1) !== "value");
    return (dotted.length ? dotted : names).some((name) => /roles?(\(\))?$/i.test(name.at(-1)!)) ? doubt : undefined;
  }

  /** For `roles.includes("admin")` and `hasRole("admin")`, where the config knows neither. */
  doubtsCall({ names }: Unknown, args: Value[]): boolean {
    const strings = args.flatMap((arg) => (arg.kind === "list" ? arg.items.map((item) => item.value) : arg));
    const namesRole = strings.some((arg) => arg.kind === "literal" && this.names.has(String(arg.value)));
    return (
      namesRole && names.some((name) => name.slice(-2).some((word) => /role/i.test(word) && !/^(set|on|update|change|assign)/.test(word)))
    );
  }

  /** For an expression such as `useRole()`. */
  called(node: ast.CallExpression, frame: Frame): Value | undefined {
    if (lastName(node.callee) === "some") return this.ofOwnRecord(node, frame);
    const expression = this.lastWords.has(`${lastName(node.callee)}()`) ? this.expressionAmong(trace(node, frame.module).names) : undefined;
    const role = expression && this.valueOf(expression, node, frame);
    return role && parentOf(node).type === "AwaitExpression" ? promiseOf(() => role, role.at, frame) : role;
  }

  /** A search for the viewer's own record finds at most that one, so it holds when its test does. */
  private ofOwnRecord({ arguments: [test] }: ast.CallExpression, frame: Frame): Value | undefined {
    const { module } = frame;
    const isOwn = (id: Node): boolean => contains(test!, id) && !!expressionOfOwnRecord(parentOf(id), module, this.expressions);
    if (!test || !isFunction(test) || !module.named("role").some(isOwn)) return undefined;
    const run = frame.anyCall(test);
    return booleanOf(truthy(returnedBy(run), run), module.place(test));
  }

  private expressionAmong(names: string[][]): string[] | undefined {
    const likely = names.filter((name) => this.lastWords.has(name.at(-1)!));
    return this.expressions.find((tail) => likely.some((name) => endsWith(name, tail) || endsWith(asHeld(name), tail)));
  }

  private isRead(value: Value): boolean {
    return branchesOf(value).some((branch) => branch.kind === "role" || made.has(branch));
  }

  private valueAt(node: Node, { module }: Frame, isList: boolean, set?: string): Value {
    const roles = this.project.sets.flatMap((one) => ((set ?? one.name) === one.name ? [...one.roles.values()] : []));
    return viewerRole(roles, isList, module.place(node), set);
  }

  /** An expression that only one of several sets lists says nothing of the others' roles. */
  private valueOf(expression: string[], node: Node, frame: Frame): Value {
    const { sets } = this.project;
    const listing = sets.filter(({ config }) => config.roleExpressions.some((tail) => `${tail}` === `${expression}`));
    const isList = holdsRoleList(expression);
    const set = sets.length > 1 && listing.length === 1 ? listing[0]!.name : undefined;
    const value = this.valueAt(node, frame, isList || isSearched(node), set);
    return isList || value.kind !== "list" ? value : withPartsOfNames(value, node);
  }

  /** The user whose role an expression names keeps that role, wherever the object is handed. */
  private asViewer(node: Node, frame: Frame, value: Value): Value | undefined {
    const { names } = trace(node, frame.module);
    const expression = this.expressions.find((tail) => tail.length > 1 && names.some((name) => endsWith(name, tail.slice(0, -1))));
    if (!expression) return undefined;
    const owner = expression.slice(0, -1);
    const role = once(() => this.valueOf(expression, node, frame));
    return mapChoices(value, (one) => {
      if (one.kind === "object") return { ...one, get: (key) => (key === expression.at(-1) ? role() : one.get(key)) };
      const isUnnamed = one.kind === "unknown" && !one.names.some((name) => endsWith(name, owner));
      return isUnnamed ? { ...one, names: one.names.toSpliced(Math.max(0, one.names.length - 1), 0, owner) } : one;
    });
  }
}
