import { wordOf } from "../../checks/names.ts";
import { asHeld } from "../../checks/role-expressions.ts";
import { ITEM_CALLBACKS } from "../../eval/builtins.ts";
import { callsBehind, namesOf, type Path, sourcesOf } from "../search/origins.ts";
import { ROLE_EXPRESSIONS } from "../../policy/config/load.ts";
import { type ast, contains, lastName, type Node, readAt } from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import type { Module } from "../../syntax/module.ts";
import { lookup } from "../../syntax/scope.ts";
import { endsWith } from "../../syntax/trace.ts";
import type { Study } from "./study.ts";
import { handsOn, isOfSomeoneElse, mayNameViewer, namesPlace, surelyNamesViewer } from "./words.ts";

/* Tells whether a value is about the viewer: by the names on its way, by whose id it is looked up with, or by what each caller gives. */

const ID = /\b(id|\w+(Id|ID|_id)|email|username)\b|\$\{/;
const OF_REQUEST = /^(\w+\.)?(req|request)(\.headers)?(,(\w+\.)?(res|response))?$/;
const ID_OF_PLACE = /\b(workspace|org\w*|team|project|tenant)(Id|_id|\??\.id)/g;
const ID_OF_PERSON = /(user|member|actor|account)[._]?(u?id|email)$|\buid$/i;

const argumentsText = (call: ast.CallExpression, module: Module): string => call.arguments.map((part) => module.source(part)).join();

/** Where the part of a name starts that gives the viewer, if any does: by its own name, or by what it is told to select. */
function startOfViewer(name: string[], { node, module }: Path): number {
  const sure = name.findIndex((part) => surelyNamesViewer(part) && !/^[A-Z]/.test(part));
  const [root = "", last] = [name[0], name.length - 1];
  if (sure >= 0 || !last) return sure < 0 && root.endsWith("()") && mayNameViewer(root) ? 0 : sure;
  if (/^(ctx|req|request|context)$/.test(root)) return 0;
  const fetch = name.findIndex((part) => isIdiom("fetches", wordOf(part)));
  if (fetch > 0) return name.slice(0, fetch).findIndex(mayNameViewer);
  if (!fetch || isIdiom("selects", wordOf(root)) || isIdiom("shares", wordOf(root))) {
    const given = callsBehind(node).map((call) => argumentsText(call, module));
    if (given.some((text) => surelyNamesViewer(text) || (fetch < 0 && /user(Context|Atom)?\b/i.test(text)))) return 0;
    if (!fetch && !mayNameViewer(root) && given.some(Boolean)) return -1;
  }
  const isOfRequest = root.endsWith("()") && callsBehind(node).some((call) => OF_REQUEST.test(argumentsText(call, module)));
  const isGetter = /^(use|get|inject|require|fetch)\w*\(\)$|Store$/.test(root) && !isIdiom("keeps", wordOf(root));
  const isSource = (isOfRequest || isGetter) && !isOfSomeoneElse(root);
  return isSource && name.slice(0, last).some(mayNameViewer) ? 0 : name.indexOf("locals");
}

/** What `roleExpressions` would call a value, if its names show that it is the viewer's. */
export function viewerExpressionOf(path: Path, isEnd: (part: string) => boolean = () => true): string | undefined {
  const names = namesOf(path).filter((name) => isEnd(name.at(-1)!));
  const isUsual = (written: string): boolean =>
    names.some((name) => [name, asHeld(name)].some((form) => endsWith(form, written.split("."))));
  const leadsElsewhere = (part: string): boolean =>
    /^(\?|id)$/.test(part) ||
    isOfSomeoneElse(part) ||
    (part.endsWith("()") && !handsOn(part) && !surelyNamesViewer(part) && !mayNameViewer(part));
  const expressionIn = (name: string[]): string | undefined => {
    // A variable's own name must leave no doubt.
    if (name.length === 1 && !name[0]!.endsWith("()"))
      return /^(my|viewer|currentUser)(\w*Roles?|Id)$/.test(name[0]!) ? name[0] : undefined;
    const start = startOfViewer(name, path);
    const tail = name.slice(start);
    if (start < 0 || tail.slice(1, -1).some(leadsElsewhere)) return undefined;
    const calls = callsBehind(path.node).filter((call) => tail.includes(`${lastName(call.callee)}()`));
    return calls.some((call) => ID.test(argumentsText(call, path.module).replace(ID_OF_PLACE, ""))) ? undefined : tail.join(".");
  };
  return ROLE_EXPRESSIONS.find(isUsual) ?? names.map(expressionIn).findLast(Boolean);
}

/** Whether a record is found by the viewer's id, and by no other person's, as in `findMember(session.user.id, teamId)`. */
export function isLookedUpForViewer({ node, module }: Path, study: Study): boolean {
  const call = callsBehind(node).find((one) => one.arguments.length);
  if (!call || /create|update|upsert|^(add|set|change)|invit|message/i.test(module.source(call.callee).slice(-40))) return false;
  // A table's column, or a field of the item that a callback tests, says only what to compare the id with.
  const isColumn = (read: Node): boolean => {
    const { declaration, owner } = lookup(namesOf({ node: read, module })[0]![0]!, read) ?? {};
    return !!declaration && (!owner || contains(call, declaration));
  };
  const ids = [...module.allNames()]
    .flatMap((name) => (/id$|email$/i.test(name) ? module.named(name) : []))
    .flatMap((id) => (id.start > call.callee.end && contains(call, id) && readAt(id)) || [])
    .filter((read) => !isColumn(read) && namesOf({ node: read, module }).some((name) => ID_OF_PERSON.test(name.join("."))));
  return ids.length > 0 && ids.every((read) => sourcesOf({ node: read, module }, study, 1).every((one) => viewerExpressionOf(one)));
}

function isItem(path: Path): boolean {
  const { kind, declaration } = lookup(namesOf(path)[0]?.[0] ?? "", path.node) ?? {};
  const call = kind === "parameter" && declaration!.parent;
  const method = call && call.type === "CallExpression" ? (lastName(call.callee) ?? "") : "";
  return ITEM_CALLBACKS.has(method) || /sort/i.test(method);
}

/** A row of a list, or a form's input, is not the viewer. */
export const isOfAnother = (path: Path): boolean => isItem(path) || (namesOf(path)[0] ?? []).some(isOfSomeoneElse);

/** A team has no role of its own, so `team.role` is the viewer's in it, unless the team is someone's. */
export function isOfPlace(path: Path): boolean {
  const [role = "", place = "", ...above] = (namesOf(path)[0] ?? []).toReversed();
  return (
    /role$/i.test(role) && namesPlace(place) && !isItem(path) && !above.some((part) => /user|member/i.test(part) || isOfSomeoneElse(part))
  );
}
