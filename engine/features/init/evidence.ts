import { fitsParts } from "../../policy/definitions/tokens.ts";
import type { Receiver } from "./receivers.ts";
import type { Study } from "./study.ts";
import {
  asksQuestion,
  handlesData,
  isDistinctive,
  isRoleName,
  namesCheck,
  namesGate,
  namesPermissions,
  suggestsCheck,
  suggestsRoles,
} from "./words.ts";

/** An app has few directives, so for one of those a hint is enough. */
export const isSurelyNamed = ({ kind, name }: Receiver): boolean => (kind === "directive" ? suggestsCheck : namesCheck)(name);

/** The share of a check's strings that its catalog must list. A receiver named like a check may have some mistakes. */
export const isPureEnough = (known: number, all: number, isNamedLikeCheck: boolean): boolean =>
  known > 0 && (known >= all * 0.9 || (isNamedLikeCheck && known >= all * 0.5));

/** By its name, or else by what its code does. */
export const isLikeCheck = (receiver: Receiver): boolean => isNamedLikeCheck(receiver) || !!receiver.isProven?.();

export function isNamedLikeCheck({ kind, name, path }: Receiver): boolean {
  if (kind === "object") return true;
  if (kind === "call" || kind === "directive")
    return (suggestsCheck(name) && !handlesData(name)) || /^\$?(check|has|may|needs?)$/.test(name);
  return namesCheck(name) || namesPermissions(path) || (kind === "element" && namesGate(name));
}

export const asksForRole = ({ name, path }: Receiver): boolean =>
  suggestsRoles(/[a-z]/i.test(path) ? path : name) && !namesPermissions(`${name} ${path}`);

/** `hasRole("admin")` asks about the user. `hasRole(member, "admin")` and `setRole("admin")` may not. */
export function isNamedLikeRoleCheck(receiver: Receiver, study: Study): boolean {
  const { kind, name, path, occurrences } = receiver;
  const takesLists = occurrences.some(({ isList }) => isList);
  if (kind === "property") {
    const [key = "", above] = name.split(".").reverse();
    return takesLists && (!above || study.isRouteData(above)) && /^(roles|authorities|access|(allow|requir|permit|visible)\w*)$/.test(key);
  }
  if (kind === "directive") return isSurelyNamed(receiver) || suggestsRoles(name);
  if (kind === "element") return asksForRole(receiver) && (namesGate(name) || /^(Has|Require|Private|Only|Restrict)/.test(name));
  if (!asksForRole(receiver))
    return namesCheck(name) && !handlesData(name) && (takesLists || receiver.values.every(isRoleName)) && !path.includes(".");
  if (path.includes("."))
    return /^0\.\w+$/.test(path) && /^(auth|authenticated?|authori[sz]e|guard|protect|(require|with)Auth)$/i.test(name);
  return /^(\$|use)?(has|require|check|with|allow|only|ensure|roles?$)/i.test(name) && /^(0|\*)$/.test(path);
}

export function lists(tokens: Set<string>, value: string): boolean {
  return (
    tokens.has(value) || (/[^*:./]/.test(value) && value.includes("*") && [...tokens].some((token) => fitsParts(token, value.split("*"))))
  );
}

/** Whether a receiver's strings, of which some are `known` tokens, show that it is a check of those. */
export function isEvidence(receiver: Receiver, known: string[]): boolean {
  const { kind, name, path, values } = receiver;
  if (!isPureEnough(known.length, values.length, true)) return false;
  const isNamed = isLikeCheck(receiver);
  if (!isPureEnough(known.length, values.length, isNamed)) return false;
  if (kind === "object" || (!isNamedLikeCheck(receiver) && isNamed)) return true;
  if (kind === "call" && asksQuestion(name) && receiver.occurrences.some(({ isByConstant }) => isByConstant)) return true;
  if (!known.some(isDistinctive))
    return isNamed && (isSurelyNamed(receiver) || namesPermissions(path) || new Set(known).size > 1 || !!receiver.isProven?.());
  const isHinted = suggestsCheck(`${name} ${path}`);
  // Under a key such as `value` or `permission.example`, tokens are only being listed.
  if (kind === "property") return suggestsCheck(name.split(".").at(-1)!) && (known.length > 1 || isNamed);
  return isNamed || known.length > (isHinted ? 1 : 2);
}
