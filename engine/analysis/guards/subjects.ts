import { groupBy } from "../../base/memo.ts";
import { type Atom, doubtAbout, type Formula, permissionAtoms, replacePermissions, type TokenAtom } from "../../logic/formula.ts";
import type { Check } from "../../policy/config/types.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { type ast, lastName, nameOfFunction, nameOfKey, type Node, unwrap } from "../../syntax/ast.ts";
import type { Query } from "../../eval/cells.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, type Plain, type Unknown, type Value } from "../../eval/value.ts";

/* A check is about the viewer, unless its subject is an item of a list, a field of some other record, or one of two in a guard. */

const SUBJECT_KEY = /^(user|role|member|subject|actor|principal)$/;
const ID = /^(_?id|slug|\w+(Id|ID|_id|Slug))$/;

/** The fields in which a record names a person. */
const PERSON =
  /^(author|owner|assignee|creator|(created|updated|assigned|invited)(By|To)|reviewer|manager|recipient|sender|invitee|target(User)?)$/;

/** The fields that hold what is switched on for everyone. */
const NOBODYS = /^(global|system|instance|plan|license)(Permissions|Scopes|Features)$/;

/** Who a call says that it asks about: what stands before its token, an option such as `user`, or else its receiver. */
export function subjectNodeOf(call: ast.CallExpression, { path, resource, tail }: Check): Node | undefined {
  const [first] = call.arguments;
  const options = call.arguments.map(unwrap).flatMap((part) => (part.type === "ObjectExpression" ? part.properties : []));
  const named = options.find((part) => part.type === "Property" && SUBJECT_KEY.test(nameOfKey(part.key, part.computed) ?? ""));
  if (named?.type === "Property") return named.value;
  if (first && Number(path[0]) > 0 && resource !== "0") return ID.test(lastName(first) ?? "") ? undefined : first;
  const callee = unwrap(call.callee);
  return callee.type === "MemberExpression" && tail.length === 1 && callee.object.type !== "ThisExpression" ? callee.object : undefined;
}

const hasField = (subject: Plain, field: RegExp): boolean =>
  subject.kind === "unknown" && subject.names.some((name) => name.slice(1).some((key) => field.test(key)));

/** The functions by which a table's column renders its row. */
const CELL = /^(render(Cell|Item|Row)?|[cC]ell(Renderer)?|customRender|formatter|value(Getter|Formatter))$/;

const isRow = ({ parameter }: Unknown): boolean =>
  parameter?.frame.fn?.parent?.type === "Property" && CELL.test(nameOfFunction(parameter.frame.fn) ?? "");

export const isSomeoneElse = (subject: Plain): boolean =>
  (subject.kind === "unknown" && (!!subject.isItem || isRow(subject))) || hasField(subject, PERSON) || hasField(subject, NOBODYS);

/** Tokens that no role holds, asked of what is nobody's, are the switches of a whole installation. */
function asksForSwitches(passes: Formula, subject: Value, set: TokenSet): boolean {
  const isUnheld = (atom: Atom): boolean => atom.kind === "token" && !atom.pattern && !set.holders(atom.token).length;
  return set.knowsGrants && branchesOf(subject).some((one) => hasField(one, NOBODYS)) && permissionAtoms(passes).every(isUnheld);
}

/** The outcome of a check, given whom it asks about. */
export function aboutSubject(passes: Formula, call: ast.CallExpression, check: Check, frame: Frame, set: TokenSet): Formula {
  const node = subjectNodeOf(call, check);
  const value = node && evaluate(node, frame);
  if (!value) return passes;
  if (asksForSwitches(passes, value, set))
    return replacePermissions(passes, ({ key }) => ({ kind: "other", key: `switch ${key}`, at: frame.module.place(call) }));
  const query: Query = { value, frame };
  if (branchesOf(value).some(isSomeoneElse))
    return {
      ...doubtAbout(passes, { kind: "other subject" }, frame.module.place(call), `${frame.id} asks ${call.start}`),
      query,
    };
  if (value.kind !== "unknown") return passes;
  // The role of a user is that user, and so is the checker that a user carries.
  const person = value.names[0]?.filter((key, index) => !index || !/^(role|roles|permissions|acl|ability|value)$/.test(key)).join(".");
  const subject = person === undefined ? undefined : { key: person, scope: frame.id };
  return replacePermissions(passes, (atom) => (atom.kind === "token" ? { ...atom, subject, query } : atom));
}

/** Where one function asks about two people, we cannot tell which of them is the viewer. */
export function withRivalsDoubted(guard: Formula): Formula {
  const asked = permissionAtoms(guard).filter((atom): atom is TokenAtom => atom.kind === "token" && !!atom.subject);
  const groups = groupBy(asked, ({ set, subject }) => `${set} ${subject!.scope}`).values();
  const rivals = new Set(
    [...groups].flatMap((atoms) => (atoms.some(({ subject }) => subject!.key !== atoms[0]!.subject!.key) ? atoms : [])),
  );
  if (!rivals.size) return guard;
  return replacePermissions(guard, (atom) =>
    atom.kind === "token" && rivals.has(atom) ? doubtAbout(atom, { kind: "two subjects" }, atom.at) : atom,
  );
}
