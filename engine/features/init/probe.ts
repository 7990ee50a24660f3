import { viewerRole } from "../../analysis/guards/role-values.ts";
import { exitSemantics } from "../../analysis/guards/throws.ts";
import { groupBy } from "../../base/memo.ts";
import { isSearched } from "../../checks/role-expressions.ts";
import { argumentsOf, enter, returnedBy } from "../../eval/calls.ts";
import { equals, truthy } from "../../eval/conditions.ts";
import { outcomeOf, whenThrows } from "../../eval/control.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { Evaluator, type Semantics } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { childrenIn, merged, valueOfGetter, valueOfObject } from "../../eval/objects.ts";
import { awaited } from "../../eval/promises.ts";
import { booleanOf, branchesOf, choice, foldChoices, isNothing, type List, list, literal, objectOf, type Value } from "../../eval/value.ts";
import { mayHold } from "../../logic/decisions.ts";
import { anyOf, constant, type Formula, hasPermissions, ifElse, permissionAtoms, replacePermissions } from "../../logic/formula.ts";
import type { Role } from "../../policy/definitions/roles.ts";
import { isCallee, isJsx, lastName, type Node, parentOf, rewrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { attempt } from "./declarations.ts";
import { byScore } from "./evidence.ts";
import type { Receiver } from "./receivers.ts";
import type { Study } from "./study.ts";
import { isUsualRole, namesEverything, namesGrants, namesRole, namesRoleList, suggestsCheck, suggestsRoles } from "./words.ts";

/* Runs a function in the evaluator with the tokens of our choice, for a viewer whose role and grants are left open. */

/** What is known of an app's permissions so far. */
export interface World {
  asks: "token" | "role";
  roles: Pick<Role, "name" | "value">[];
  /** What the viewer may hold. */
  grants: string[];
  /** The roles for which the app sets a flag such as `isAdmin`, if it does so by role. */
  rolesWith?(flag: string): string[] | undefined;
}

export interface Code {
  module: Module;
  node: Node;
}

export interface Run {
  /** For a component: whether it shows its children. */
  result: Value;
  throws: Formula;
  /** For a function that gives a function, as a middleware's maker does: the conditions of that one's exits. */
  later: Formula[];
  frame: Frame;
}

export const MAX_ASKED = 4;
/** Each grant is an atom of the outcome, and a loop over them multiplies those. */
const MAX_GRANTS = 16;
const MAX_FILES = 4;
const STEPS = 30_000;

/** Nothing is known yet of what permissions reach, so any call that stands for its effect may be the one that throws. */
const EXITS = exitSemantics(
  { returns: () => undefined },
  { mayThrow: (node) => parentOf(node).type === "ExpressionStatement", decidesStatementsOf: () => false, reaches: () => false },
);

function semanticsFor({ asks, roles, grants, rolesWith }: World, reads: Code[]): Semantics {
  const named = (node: Node, frame: Frame, value: Value): Value => {
    const { module } = frame;
    const [name, at] = [lastName(node) ?? "", module.place(node)];
    const branches = branchesOf(value);
    // A model's field is declared without a value, and filled from outside.
    const isUnset = isNothing(value) && node.type === "MemberExpression" && node.object.type === "ThisExpression";
    const isOpen =
      isUnset || (branches.some((one) => one.kind === "unknown" && !one.isItem) && !branches.some(({ kind }) => kind === "object"));
    if (!isOpen || isCallee(node)) return value;
    // An enum of roles often comes from generated code that is not in the repository.
    if (node.type === "MemberExpression" && /^[A-Z]\w*Roles?$|^Roles?$/.test(lastName(node.object) ?? "")) return literal(name, at);
    if (namesRole(name) || (namesRoleList(name) && roles.length)) {
      reads.push({ module, node });
      const isList = !namesRole(name) || (roles.length > 0 && isSearched(node));
      if (isList || asks === "token") return viewerRole(roles, isList, at);
      // As one of the names, the role also goes through `indexOf` and `toLowerCase`.
      const { items } = viewerRole(roles, true, at) as List;
      return items.reduce<Value>((others, item) => choice(item.when, item.value, others), literal(undefined, at));
    }
    const having = /^is[A-Z_]/.test(name) && isUsualRole(name) ? rolesWith?.(name) : undefined;
    if (having) return booleanOf(anyOf(having.map((role) => equals({ kind: "role", at }, literal(role, at), frame))), at);
    if (!namesGrants(name) || asks === "role") return value;
    const held = (token: string): Formula => ({ kind: "token", key: token, set: "", token, pattern: false, context: "", at });
    const above = parentOf(rewrap(node));
    const listOf = (tokens: string[], from = 0): Value => ({
      kind: "list",
      at,
      items: tokens.map((token) => ({ value: literal(token.slice(from), at), when: held(token) })),
    });
    if (above.type !== "MemberExpression" || !above.computed) return listOf(grants);
    // They are looked up by token, or else by resource.
    const byResource = [...groupBy(grants, (token) => token.split(":")[0]!)].filter(([key]) => !grants.includes(key));
    return objectOf(
      [
        ...grants.map((key) => ({ key, at, value: () => booleanOf(held(key), at) })),
        ...byResource.map(([key, tokens]) => ({ key, at, value: () => listOf(tokens, key.length + 1) })),
      ],
      at,
    );
  };
  return { named, ...EXITS };
}

/** The roles for which the project's own code sets a field, as in `isStaff: role !== "guest"`. */
function rolesSetting(field: string, roles: World["roles"], study: Study): string[] | undefined {
  const evaluator = new Evaluator(study.reading, [], { named: semanticsFor({ asks: "role", roles, grants: [] }, []).named });
  const written = new RegExp(String.raw`\b${field}\s*[:=(][^;]{0,100}[rR]ole`);
  const answers = study.modulesOf(study.mentions.of(field).filter((file) => written.test(study.text(file)))).flatMap((module) =>
    module.named(field).flatMap((id) => {
      const holder = parentOf(id);
      const isKey = (holder.type === "Property" || holder.type === "MethodDefinition") && holder.key === id;
      if (!isKey || parentOf(holder).type === "ObjectPattern") return [];
      const frame = evaluator.top(module).around(holder);
      const holds = attempt(() =>
        truthy(holder.kind === "get" ? valueOfGetter(holder.value, frame) : evaluate(holder.value, frame), frame),
      );
      if (!holds || !hasPermissions(holds) || permissionAtoms(holds).some(({ kind }) => kind !== "role")) return [];
      const holdsFor = ({ name }: World["roles"][number]): boolean =>
        mayHold(replacePermissions(holds, (atom) => constant(atom.kind === "role" && atom.role === name)));
      // One that any role may have is set by something else.
      return roles.every(holdsFor) ? [] : `${roles.filter(holdsFor).map(({ name }) => name)}`;
    }),
  );
  return new Set(answers).size === 1 && answers[0] ? answers[0].split(",") : undefined;
}

export const flagWordOf = (part: string): string | undefined => /^is_?([A-Za-z_]+)$/.exec(part)?.[1]!.replaceAll("_", "").toLowerCase();

/** What a role's flag would be called after `is`. */
export const wordOfRole = (role: string): string => role.replace(/^role_|^\w+:|[^a-z]/gi, "").toLowerCase();

/** The roles that have a flag: by the code that sets it, or else its namesake. An owner may or may not count as an admin, and an admin as an editor. */
export function rolesWithFlag(field: string, roles: World["roles"], study: Study): string[] | undefined {
  const namesake = roles.find(({ name }) => wordOfRole(name) === flagWordOf(field))?.name;
  const isAlone = roles.length < 3 || roles.every(({ name }) => namesEverything(name) === (name === namesake));
  return rolesSetting(field, roles, study) ?? (namesake && isAlone ? [namesake] : undefined);
}

/** When some UI holds the value that stands for a gate's children. */
function shows(value: Value, content: Value): Formula {
  return foldChoices(
    value,
    (part) => {
      const { node, frame } = (part.kind === "element" && part.site) || {};
      return node && isJsx(node)
        ? anyOf(childrenIn(node).map((child) => shows(evaluate(child, frame!), content)))
        : constant(part === content);
    },
    ifElse,
  );
}

/** Asks one receiver about one list of names after another. */
export class Probe {
  readonly world: World;
  /** Where its code has read a role. */
  readonly reads: Code[] = [];
  private readonly followed = new Set<string>();
  private readonly receiver: Receiver;
  private readonly reading: Reading;
  private readonly definition: () => Code | undefined;

  constructor(receiver: Receiver, world: World, reading: Reading, definition: () => Code | undefined) {
    this.receiver = receiver;
    const asked = [...new Set(receiver.values.filter((value) => world.grants.includes(value)))].slice(0, MAX_ASKED);
    // Beside those that it is asked for, only a grant that may stand for all others can matter.
    const grants = byScore([...new Set(world.grants)], (grant) => [
      +asked.includes(grant),
      +namesEverything(grant),
      +/manage|\*/i.test(grant),
    ]);
    this.world = { ...world, grants: grants.slice(0, MAX_GRANTS) };
    this.reading = reading;
    this.definition = definition;
  }

  get isResultUsed(): boolean {
    return this.receiver.occurrences.some(({ site }) => parentOf(rewrap(site)).type !== "ExpressionStatement");
  }

  /** Undefined when its code cannot be read. */
  run(asked: string[]): Run | undefined {
    const evaluator = new Evaluator(this.reading, [], { ...semanticsFor(this.world, this.reads), follows: this.follows });
    return attempt(() => evaluator.optionally(() => this.call(asked, evaluator), STEPS));
  }

  /** A server's function imports half of the app, and the little that is about permissions is near. */
  private readonly follows: Semantics["follows"] = ({ name, import: wanted }, { file }) => {
    const target = this.reading.resolve(wanted!.specifier, file);
    const isNear = this.followed.size < MAX_FILES || suggestsCheck(name) || suggestsRoles(name);
    return !target || this.followed.has(target) || (isNear && !!this.followed.add(target));
  };

  private call(asked: string[], evaluator: Evaluator): Run | undefined {
    const { occurrences, path } = this.receiver;
    const { module, site, given, resource, isList } = occurrences.find((one) => one.isList) ?? occurrences[0]!;
    if (site.type !== "CallExpression" && site.type !== "JSXElement") return undefined;
    const [frame, at] = [evaluator.top(module).around(site), module.place(site)];
    const halves = asked.map((name) => (resource || this.receiver.read ? name.split(":") : [name]));
    const values = halves.map((half) =>
      literal(this.world.roles.find(({ name }) => this.world.asks === "role" && name === half[0])?.value ?? half.at(-1), at),
    );
    const statement = (): Value =>
      objectOf(
        halves.map(([key], index) => ({ key: key!, at, value: () => list([values[index]!], at) })),
        at,
      );
    frame.values.set(given, this.receiver.read ? statement() : isList || asked.length > 1 ? list(values, at) : values[0]!);
    if (resource) frame.values.set(resource, literal(halves.at(-1)![0], at));

    const callee = evaluate(site.type === "JSXElement" ? site.openingElement.name : site.callee, frame);
    const isFunction = (value: Value): boolean => value.kind === "function";
    const named = branchesOf(callee).some(isFunction) ? undefined : this.definition();
    const fn = branchesOf(named ? evaluate(named.node, evaluator.top(named.module).around(named.node)) : callee).find(isFunction);
    const content: Value = { kind: "element", at };
    const args =
      site.type === "JSXElement"
        ? [merged(valueOfObject(site, frame), objectOf([{ key: "children", at, value: () => content }], at), frame)]
        : path === "*"
          ? values
          : argumentsOf(site, frame);
    const inner = fn?.kind === "function" && enter(fn, args, frame);
    if (!inner) return undefined;
    const result = awaited(returnedBy(inner));
    const made = result.kind === "function" ? result.frame.anyCall(result.node) : undefined;
    const later = made ? [...outcomeOf(made.fn!.body, made).exits.map(({ when }) => when), truthy(returnedBy(made), made)] : [];
    return {
      result: site.type === "JSXElement" ? booleanOf(shows(result, content), at) : result,
      throws: whenThrows(inner),
      later,
      frame: inner,
    };
  }
}
