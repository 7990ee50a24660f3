import { attempt } from "../../base/limits.ts";
import { KnownChecks } from "../../checks/known.ts";
import { memberChecksIn, memberSlots } from "../../checks/members.ts";
import { wordOf } from "../../checks/names.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { stringIn } from "../../eval/value.ts";
import type { Check } from "../../policy/config/types.ts";
import { isCallee, isTested, lastName, type Node, parentOf, readAt, rewrap } from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import type { Module } from "../../syntax/module.ts";
import { declaredBy, namesIn } from "../../syntax/scope.ts";
import { trace } from "../../syntax/trace.ts";
import type { Occurrence, Receiver } from "./receivers.ts";
import { SAMPLES } from "./screening.ts";
import type { Study } from "./study.ts";
import { asksQuestion, handsOn, isOfSomeoneElse, isStatus, isUsualRole, namesFlags, namesViewer } from "./words.ts";

/** The end of a dotted name from the part that names flags, such as `getPermissions.useQuery().data`, without the flag itself. */
function objectIn(name: string[], tables: Set<string>): string | undefined {
  if (tables.has(name[0]!)) return name[0];
  const start = name.findLastIndex((part, index) => namesFlags(part) && (!index || !/^(can|has)[A-Z]/.test(part)));
  let end = start + 1;
  while (handsOn(name[end] ?? "")) end++;
  const [owner, own] = [name.slice(0, start), name.slice(start, end).filter((part) => part !== "value")];
  if (start < 0 || (own.length > 1 && isIdiom("fetches", wordOf(own.at(-1)!)) && end === name.length)) return undefined;
  if (name[end]?.endsWith("()") && end === name.length - 1) return undefined;
  if (own.some((part) => part.endsWith("()"))) return own.join(".");
  // One `permission` is a record, and `member.permissions` may be anyone's.
  if (/^(permission|access|policy)$/i.test(own[0]!) && !owner.length) return undefined;
  if (owner.every((part) => /^(this|\$?props)$/.test(part))) return own.join(".");
  const viewer = owner.findLastIndex(namesViewer);
  return viewer < 0 || owner.some((part) => part === "?" || isOfSomeoneElse(part)) ? undefined : [...owner.slice(viewer), ...own].join(".");
}

/** Whether a member is used as a boolean: on the spot, or through the variable that it is given to. */
function isFlag(node: Node, module: Module): boolean {
  const outer = node.type === "Property" ? node : rewrap(node);
  const parent = parentOf(outer);
  const target = node.type === "Property" ? node.value : parent.type === "VariableDeclarator" ? parent.id : undefined;
  const [id] = target ? namesIn(target) : [];
  if (id) return asksQuestion(id.name) || module.references(declaredBy(id)!).some((read) => isFlag(read, module));
  if (parent.type === "Property") return /^(show|visible|enabled|available)/.test(module.source(parent.key));
  const attribute = parent.type === "JSXAttribute" ? module.source(parent.name) : undefined;
  if (attribute) return isIdiom("directives", attribute) || /^(show|visible|enabled|is[A-Z]|can[A-Z]|allow|editable)/.test(attribute);
  return (
    isTested(node) ||
    (parent.type === "LogicalExpression" && isFlag(parent, module)) ||
    /^(ReturnStatement|ArrowFunctionExpression)$/.test(parent.type)
  );
}

/** What the objects that may hold flags are called in a module: by where they come from, if it shows that. */
function objectsIn(module: Module, tables: Set<string>): string[] {
  const reads = [...module.allNames()].flatMap((name) => module.named(name).flatMap((id) => readAt(id) ?? []));
  const valued = reads.map((read) => (isCallee(read) ? parentOf(rewrap(read)) : read));
  return valued.flatMap(
    (read) =>
      trace(read, module)
        .names.map((name) => objectIn(name, tables))
        .findLast(Boolean) ?? [],
  );
}

/** Whether a member is shown, searched or handed to a function, as no flag would be. */
function isData(node: Node): boolean {
  const parent = parentOf(rewrap(node));
  if (parent.type === "BinaryExpression") return !isTested(node);
  const callee = parent.type === "CallExpression" ? (lastName(parent.callee) ?? "") : undefined;
  if (callee !== undefined) return callee !== "Boolean" && !isIdiom("keeps", callee);
  return /^(JSXElement|JSXFragment|TemplateLiteral|SpreadElement)$/.test(parent.type);
}

const isOfAnother = (site: Node, module: Module): boolean =>
  trace(site, module)
    .names[0]!.slice(0, -1)
    .some((part) => part === "form" || part === "role");

const isEnd = (node: Node): boolean => {
  const parent = parentOf(rewrap(node));
  return node.type === "Property"
    ? node.value.type !== "ObjectPattern"
    : parent.type !== "MemberExpression" || parent.object !== rewrap(node);
};

const READ = /(?:\?\.|!?\.)[\w[]|\[["'A-Z]|\([^"'()]*\)/y;

/** The objects whose members may be tokens, as the engine would read them. `isToken` tells the separator. */
export function objectReceiversIn(isToken: (text: string) => boolean, study: Study): Receiver[] {
  const { reading, readers, hinted, mentions } = study;
  // These give each token its roles, whatever they are called.
  const holders = study.roleTables(":").filter(({ source, roles, declaration }) => {
    const isOfRoles = roles.length > 1 && (roles.some(isUsualRole) || readers().holders.has(declaration.name));
    return isOfRoles && typeof source === "object" && source.read === "holders";
  });
  const tables = new Set(holders.map(({ declaration }) => declaration.name));
  const modules = study.modulesOf([
    ...hinted.filesWith(namesFlags, READ, SAMPLES * 5),
    ...[...tables].flatMap((table) => mentions.of(table).slice(0, SAMPLES * 5)),
  ]);
  const names = new Set(modules.flatMap((module) => objectsIn(module, tables)));
  const receiverOf = (name: string, depth: number, separator: string): Receiver => {
    const isTable = tables.has(name);
    const check: Check = {
      set: "",
      kind: "object",
      name,
      tail: name.split("."),
      asks: "token",
      path: [],
      list: "all",
      effect: "boolean",
      depth,
      separator,
    };
    const known = new KnownChecks([check]);
    const occurrences = modules.flatMap((module) =>
      memberChecksIn(module, known, reading).sites.flatMap((site): Occurrence[] => {
        const slots =
          isTable || isEnd(site.node) ? attempt(() => memberSlots(site, new Evaluator(reading).top(module).around(site.node))) : [];
        const values = (slots ?? []).flatMap(({ value }) => stringIn(value) ?? []).filter((value) => isToken(value) || !isStatus(value));
        return values.length ? [{ module, site: site.node, given: site.node, values, isList: false, isByConstant: isTable }] : [];
      }),
    );
    return { kind: "object", name, path: "", depth, isTable, occurrences, values: occurrences.flatMap(({ values }) => values) };
  };
  const weigh = ({ values }: Receiver): number => values.filter(isToken).length * 1000 + values.length;
  return [...names].flatMap((name) => {
    const [best] = [receiverOf(name, 2, ":"), receiverOf(name, 2, "."), receiverOf(name, 1, ":")].sort((a, b) => weigh(b) - weigh(a));
    const flags = best!.occurrences.filter(({ site, module }) => isFlag(site, module) && !isOfAnother(site, module));
    const data = best!.occurrences.filter(({ site, module }) => isData(site) || isOfAnother(site, module));
    return best!.values.length && (best!.isTable || (flags.length >= best!.occurrences.length * 0.3 && flags.length > 2 * data.length))
      ? best!
      : [];
  });
}
