import { lastName, memberName, nameOfKey, type Node, parentOf, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { ConfigValues, Expression } from "./config-values.ts";

/** An alias as a config writes it. */
export interface WrittenAlias {
  /** The patterns that it matches, in which `*` is any text. */
  pattern: string;
  /** Undefined where one cannot be worked out. */
  targets: (string | undefined)[];
}

/** A regular expression that is a fixed start, then perhaps any text. Others are not run. */
const PLAIN_START = /^\^?((?:\\\W|[^\\^$.*+?()[\]{}|])+)(\(\?=\\?\/\))?(\(\.[*+]\))?(\$)?$/;

/** A name stands for itself and for what is beneath it, unless it ends in `$`. */
function byName(name: string, targets: (string | undefined)[]): WrittenAlias[] {
  if (name.startsWith("^")) return byExpression(name, targets);
  if (name.includes("*") || name.endsWith("$")) return [{ pattern: name.replace(/\$$/, ""), targets }];
  const beneath = (path: string): string => `${path.replace(/\/$/, "")}/*`;
  return [
    { pattern: name, targets },
    { pattern: beneath(name), targets: targets.map((target) => (target === undefined ? target : beneath(target))) },
  ];
}

function byExpression(source: string, targets: (string | undefined)[]): WrittenAlias[] {
  const [, start, slash, group, end] = PLAIN_START.exec(source) ?? [];
  if (!start) return [];
  const lead = start.replace(/\\(.)/g, "$1");
  if (end && !group) return [{ pattern: lead, targets }];
  const rest = slash ? "/*" : "*";
  const filled = (target: string): string => (group ? target.replace(/[$\\]1/, "*") : target + rest);
  return [{ pattern: lead + rest, targets: targets.map((target) => (target === undefined ? target : filled(target))) }];
}

/** What a config gives a setting: as a key, by assigning it, or through a call that is handed the setting or named after it. */
export function valuesOfSetting(name: string, module: Module): Node[] {
  const keyed = module.properties.filter(({ key, computed }) => nameOfKey(key, computed) === name).map(({ value }) => value);
  const changed = module.named(name).flatMap((id): Node[] => {
    const member = parentOf(id);
    const outer = parentOf(member);
    if (member.type !== "MemberExpression" || member.property !== id) return [];
    if (outer.type === "AssignmentExpression") return outer.left === member ? [outer.right] : [];
    if (outer.type === "CallExpression") return lastName(outer.callee) === "assign" ? outer.arguments.slice(1) : [];
    const call = parentOf(outer);
    return call.type === "CallExpression" && /^(push|unshift|add|prepend|merge)$/.test(memberName(outer) ?? "") ? call.arguments : [];
  });
  return [...keyed, ...changed];
}

const isAliases = (node: Node): boolean =>
  lastName(node) === "alias" ||
  (node.type === "CallExpression" && node.callee.type === "MemberExpression" && isAliases(node.callee.object));

/** The aliases of one config, in any of the forms that Vite, webpack and the tools around them take. */
export function aliasesIn(module: Module, values: ConfigValues): WrittenAlias[] {
  const targetsOf = (value: Expression | undefined): (string | undefined)[] =>
    value ? values.items(value).map((item) => values.text(item)) : [];
  const ofTable = (table: Expression): WrittenAlias[] => {
    const find = values.member(table, "find") ?? (values.member(table, "alias") && values.member(table, "name"));
    if (!find) return values.entries(table).flatMap(([name, value]) => byName(name, targetsOf(value)));
    const { node } = values.follow(find);
    const targets = targetsOf(values.member(table, "replacement") ?? values.member(table, "alias"));
    const name = values.text(find);
    return "regex" in node && node.regex ? byExpression(node.regex.pattern, targets) : name ? byName(name, targets) : [];
  };
  const one = (name: string | undefined, node: Node): WrittenAlias[] => (name ? byName(name, targetsOf({ module, node })) : []);

  const handed = module.calls
    .filter(({ callee }) => /^(alias|addWebpackAlias)$/.test(lastName(callee) ?? ""))
    .flatMap((call) => call.arguments);
  const tables = [...valuesOfSetting("alias", module), ...valuesOfSetting("resolveAlias", module), ...handed].filter(
    (node) => !isForTests(node),
  );
  const chained = module.calls.flatMap(({ callee, arguments: [name, target] }) =>
    memberName(unwrap(callee)) === "set" && isAliases((unwrap(callee) as { object: Node }).object) && name && target
      ? one(values.text({ module, node: name }), target)
      : [],
  );
  const assigned = module.named("alias").flatMap((id) => {
    const member = parentOf(parentOf(id));
    const outer = member.parent;
    return member.type === "MemberExpression" && outer?.type === "AssignmentExpression" && outer.left === member
      ? one(memberName(member), outer.right)
      : [];
  });
  return [...assigned, ...chained, ...tables.flatMap((node) => values.items({ module, node })).flatMap(ofTable)];
}

/** Under `test`, aliases lead to mocks. */
function isForTests({ parent }: Node): boolean {
  return !!parent && ((parent.type === "Property" && nameOfKey(parent.key, parent.computed) === "test") || isForTests(parent));
}
