import { isTemplate } from "../../files/paths.ts";
import { separatorOf } from "../../policy/definitions/tokens.ts";
import { isOfViewer } from "./behaviour.ts";
import { isEvidence, isNamedLikeCheck, isSurelyNamed } from "./evidence.ts";
import type { Group } from "./grouping.ts";
import type { Receiver } from "./receivers.ts";
import {
  couldBeToken,
  handlesData,
  isDistinctive,
  isRoleName,
  namesCheck,
  namesFlag,
  namesGate,
  namesPermissions,
  suggestsCheck,
} from "./words.ts";

const mostly = ({ values }: Receiver, test: (value: string) => boolean): boolean => values.filter(test).length >= values.length * 0.9;

const isOfDevice = (value: string): boolean =>
  /^(android|ios)\.permission\.|^(camera|microphone|geolocation|location|notifications?|clipboard-\w+)$/i.test(value);

const isPath = (value: string): boolean =>
  /^[./@]|^(image|text|application|video|audio)\/|\.(json|ya?ml|[jt]sx?|html|svg|png)$/.test(value) || isTemplate(value);

/** Without a catalog to go by, an object must come from the viewer, and have several flags. */
const holdsFlags = ({ name, values }: Receiver): boolean =>
  /[.(]|^can$/.test(name) && new Set(values).size > 1 && values.filter(namesFlag).length > values.length * 0.6;

/** Whether the name alone says that its strings are tokens. */
function surelyAsks(receiver: Receiver): boolean {
  const { kind, name, path, resource } = receiver;
  if (kind === "object") return holdsFlags(receiver);
  if (resource || receiver.read) return suggestsCheck(name) && !handlesData(name);
  if (kind === "element")
    return (
      namesPermissions(path) ||
      (namesCheck(name) && /^checks?$/.test(path)) ||
      (namesGate(name) && /^(action|resource|token|scope|access|auth|allow|value|do)$/.test(path))
    );
  const isTokenSlot = !/[a-z]/i.test(path) || suggestsCheck(path) || /\b(action|resource|token)$/.test(path);
  return (
    isNamedLikeCheck(receiver) &&
    isTokenSlot &&
    (isSurelyNamed({ ...receiver, name: name.replace(kind === "property" ? /.*\./ : "", "") }) || /^\$?can[A-Z]/.test(name))
  );
}

/** The receivers that are named like checks and keep getting strings like tokens, and whatever else gets the same strings. */
export function groupWithoutCatalog(receivers: Receiver[]): Group[] {
  const named = receivers.filter(
    (receiver) =>
      mostly(receiver, (value) => couldBeToken(value) && !isPath(value) && !isOfDevice(value)) &&
      (surelyAsks(receiver) || receiver.isProven?.()),
  );
  const separator = separatorOf(named.flatMap(({ values }) => values));
  const shaped = named
    .filter((receiver) => mostly(receiver, (value) => value.includes(separator)))
    .sort((a, b) => b.values.length - a.values.length);
  const resourcesOf = ({ values }: Receiver): string[] => values.map((value) => value.split(separator)[0]!);
  const resources = new Set(shaped[0] && resourcesOf(shaped[0]));
  // Other things than users are allowed, and have access.
  const segmented = shaped.filter(
    (receiver) =>
      receiver.resource ||
      receiver.read ||
      receiver.isProven?.() ||
      namesPermissions(`${receiver.name} ${receiver.path}`) ||
      resourcesOf(receiver).some((name) => resources.has(name)),
  );
  const plain = named.filter((receiver) => {
    return (
      receiver.kind !== "property" &&
      // Plain words are also searched for in the lists of a form that edits permissions.
      (!receiver.name.includes(".") || receiver.kind === "object" || receiver.occurrences.every((one) => isOfViewer(one, 2))) &&
      (isSurelyNamed(receiver) || receiver.kind === "object" || !!receiver.isProven?.()) &&
      new Set(receiver.values).size > 1 &&
      mostly(receiver, (value) => !isRoleName(value))
    );
  });
  const likeliest = segmented.some(({ kind }) => kind !== "property") || !plain.length ? segmented : plain;
  // Beside a check, flags are most likely worked out from it.
  const seeds = likeliest.filter(
    ({ kind }) => kind !== "object" || named.every((other) => other.kind === "object" || other.kind === "property"),
  );
  if (!seeds.some(({ kind, occurrences }) => kind !== "property" || occurrences.length > 2)) return [];
  const tokens = new Set(seeds.flatMap(({ values }) => values));
  const isAlike = (receiver: Receiver): boolean => {
    const shared = receiver.values.filter((value) => tokens.has(value));
    // Only some files were read, so two checks of one vocabulary may have been seen with few tokens in common.
    return isEvidence(receiver, shared) || (named.includes(receiver) && new Set(shared.filter(isDistinctive)).size > 1);
  };
  return [{ vocabularies: [], receivers: receivers.filter((receiver) => seeds.includes(receiver) || isAlike(receiver)) }];
}
