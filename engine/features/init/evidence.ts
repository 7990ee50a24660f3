import { fitsParts } from "../../policy/definitions/tokens.ts";
import type { Receiver } from "./receivers.ts";
import {
  asksQuestion,
  handlesData,
  isDistinctive,
  namesCheck,
  namesGate,
  namesPermissions,
  suggestsCheck,
  suggestsRoles,
} from "./words.ts";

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
    return isNamed && (namesCheck(name) || namesPermissions(path) || new Set(known).size > 1 || !!receiver.isProven?.());
  const isHinted = suggestsCheck(`${name} ${path}`);
  // Under a key such as `value` or `permission.example`, tokens are only being listed.
  if (kind === "property") return suggestsCheck(name.split(".").at(-1)!) && (known.length > 1 || isNamed);
  return isNamed || known.length > (isHinted ? 1 : 2);
}
