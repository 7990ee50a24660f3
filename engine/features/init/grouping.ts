import { fitsParts } from "../../policy/definitions/tokens.ts";
import { append } from "../../base/memo.ts";
import type { Receiver } from "./receivers.ts";
import { FULL_RANK, type Vocabulary } from "./vocabularies.ts";
import {
  asksQuestion,
  couldBeToken,
  handlesData,
  isDistinctive,
  isSegmented,
  isUsualRole,
  namesCheck,
  namesFlag,
  namesGate,
  namesPermissions,
  separatorOf,
  spelledOut,
  subjectOf,
  suggestsCheck,
  suggestsRoles,
} from "./words.ts";
import type { ast } from "../../syntax/ast.ts";
import { isTemplate } from "../../files/paths.ts";

/** Catalogs, and the receivers of their tokens. Without a catalog, the receivers alone show the vocabulary. */
export interface Group {
  vocabularies: Vocabulary[];
  receivers: Receiver[];
}

/** The share of a check's strings that its catalog must list. A receiver named like a check may have some mistakes. */
export const isPureEnough = (known: number, all: number, isNamedLikeCheck: boolean): boolean =>
  known > 0 && (known >= all * 0.9 || (isNamedLikeCheck && known >= all * 0.5));

/** By its name, or else by what its code does. */
const isLikeCheck = (receiver: Receiver): boolean => isNamedLikeCheck(receiver) || !!receiver.isProven?.();

function isNamedLikeCheck({ kind, name, path }: Receiver): boolean {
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

/** Gives each receiver the catalogs that list its strings, and joins those that share a receiver. */
function groupsWithCatalogs(receivers: Receiver[], vocabularies: Vocabulary[]): Group[] {
  const byToken = new Map<string, Vocabulary[]>();
  for (const vocabulary of vocabularies) for (const token of vocabulary.tokens) append(byToken, token, vocabulary);
  const candidates = receivers.filter(({ values }) => values.some((value) => byToken.has(value)));
  const listing = (values: string[]): Vocabulary[] => [...new Set(values.flatMap((value) => byToken.get(value) ?? []))];
  const knownTo = (values: string[], { tokens }: Vocabulary): string[] => values.filter((value) => lists(tokens, value));

  const support = new Map<Vocabulary, number>();
  for (const receiver of candidates) {
    for (const vocabulary of listing(receiver.values)) {
      const known = knownTo(receiver.values, vocabulary);
      if (isEvidence(receiver, known)) support.set(vocabulary, (support.get(vocabulary) ?? 0) + known.length);
    }
  }
  const best = (values: string[], { name }: Receiver): Vocabulary | undefined => {
    const scored = listing(values).map((vocabulary) => {
      const { declaration, rank, tokens } = vocabulary;
      const subject = spelledOut(subjectOf(declaration.name));
      const isNamesake = !!subject && rank >= FULL_RANK && spelledOut(name).includes(subject);
      const known = knownTo(values, vocabulary).length;
      // A table of roles may grant a token that the catalog lacks, and is still not the catalog.
      const isCatalog = rank >= FULL_RANK && known >= values.length * 0.8;
      return { vocabulary, score: [+isCatalog, known, +isNamesake, support.get(vocabulary) ?? 0, rank, tokens.size] };
    });
    return scored.sort((a, b) => b.score.map((part, index) => part - a.score[index]!).find(Boolean) ?? 0)[0]?.vocabulary;
  };

  let groups: Group[] = [];
  for (const receiver of candidates.sort((a, b) => b.occurrences.length - a.occurrences.length)) {
    const cover = [best(receiver.values, receiver)!];
    const isCovered = (value: string): boolean => cover.some(({ tokens }) => lists(tokens, value));
    // An app may keep one catalog for each feature.
    while (isNamedLikeCheck(receiver) && receiver.kind !== "object") {
      const next = best(
        receiver.values.filter((value) => !isCovered(value)),
        receiver,
      );
      if (!next || next.rank < FULL_RANK || next.separator !== cover[0]!.separator || [...next.tokens].some(isCovered)) break;
      if ([...next.tokens].some(isSegmented) !== [...cover[0]!.tokens].some(isSegmented)) break;
      cover.push(next);
    }
    if (!isEvidence(receiver, receiver.values.filter(isCovered))) continue;
    const sharing = groups.filter((group) => group.vocabularies.some((vocabulary) => cover.includes(vocabulary)));
    const joined = {
      vocabularies: [...new Set([...sharing.flatMap((group) => group.vocabularies), ...cover])],
      receivers: [...sharing.flatMap((group) => group.receivers), receiver],
    };
    groups = [...groups.filter((group) => !sharing.includes(group)), joined];
  }
  return groups.filter((group) => group.receivers.some(isLikeCheck) || group.vocabularies.some(({ isSure }) => isSure));
}

const mostly = ({ values }: Receiver, test: (value: string) => boolean): boolean => values.filter(test).length >= values.length * 0.9;

const isPath = (value: string): boolean =>
  /^[./@]|^(image|text|application|video|audio)\/|\.(json|ya?ml|[jt]sx?|html|svg|png)$/.test(value) || isTemplate(value);

/** Without a catalog to go by, an object must come from the viewer, and have several flags. */
const holdsFlags = ({ name, values }: Receiver): boolean =>
  /[.(]|^can$/.test(name) && new Set(values).size > 1 && values.filter(namesFlag).length > values.length * 0.6;

/** Whether the name alone says that its strings are tokens. */
function surelyAsks(receiver: Receiver): boolean {
  const { kind, name, path, resource } = receiver;
  if (receiver.isProven?.()) return true;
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
    (namesCheck(name.replace(kind === "property" ? /.*\./ : "", "")) || /^\$?can[A-Z]/.test(name))
  );
}

/** The receivers that are named like checks and keep getting strings like tokens, and whatever else gets the same strings. */
function groupWithoutCatalog(receivers: Receiver[]): Group[] {
  const named = receivers.filter((receiver) => surelyAsks(receiver) && mostly(receiver, (value) => couldBeToken(value) && !isPath(value)));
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
    const isRole = (value: string): boolean => isUsualRole(value) && !isDistinctive(value);
    return (
      receiver.kind !== "property" &&
      (namesCheck(receiver.name) || receiver.kind === "object" || !!receiver.isProven?.()) &&
      new Set(receiver.values).size > 1 &&
      mostly(receiver, (value) => !isRole(value))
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

/** The most used first. Any other must be used enough, be named after permissions, and have tokens that cannot be mistaken for words. */
function worthKeeping(groups: Group[]): Group[] {
  const measured = groups.map((group) => {
    const values = group.receivers.flatMap((receiver) => receiver.values);
    const tokens = [...new Set(values)];
    const names = [...group.vocabularies.map(({ declaration }) => declaration.name), ...group.receivers.map(({ name }) => name)];
    const isSure =
      tokens.filter(isDistinctive).length > tokens.length * 0.6 &&
      names.some((name) => namesCheck(name) || /^\$?can[A-Z]|scope/i.test(name));
    const isShownOnly = group.receivers.every(({ kind, name, path }) => kind === "element" && !namesGate(name) && !namesPermissions(path));
    return { group, isSure: isSure && !isShownOnly, size: values.length * (isSure ? 1 : 0.3) };
  });
  const [first, ...others] = measured.sort((a, b) => b.size - a.size);
  return first
    ? [first, ...others.filter(({ isSure, size }) => isSure && size >= Math.max(2, first.size / 30))].map(({ group }) => group)
    : [];
}

/** `roleCan(role, "post:edit")` has a role in its name, and asks for a token all the same. */
const isProvenOnTokens = (receiver: Receiver): boolean =>
  !receiver.values.some((value) => isUsualRole(value) && !isSegmented(value)) && !!receiver.isProven?.();

/** In `allow([Role.Admin], "PROJECT")` the word after the list only says how to read it. */
const isOption = ({ path, values, occurrences }: Receiver): boolean =>
  /^[1-9]$/.test(path) &&
  !values.some(isDistinctive) &&
  occurrences.some(({ site }) => (site as ast.CallExpression).arguments[0]!.type === "ArrayExpression");

/** The sets of an app, as its code shows them. */
export function groupsOf(all: Receiver[], vocabularies: Vocabulary[]): Group[] {
  const receivers = all.filter(
    (receiver) =>
      (!asksForRole(receiver) || isProvenOnTokens(receiver)) && !isOption(receiver) && !/[pP]refix$/.test(receiver.path || receiver.name),
  );
  // The receivers of a catalog that is passed over get a second chance with the others.
  const kept = worthKeeping(groupsWithCatalogs(receivers, vocabularies)).flatMap((group) => group.vocabularies);
  const groups = groupsWithCatalogs(receivers, kept);
  const taken = new Set(groups.flatMap((group) => group.receivers.map(({ kind, name }) => `${kind} ${name}`)));
  return worthKeeping([
    ...groups,
    ...groupWithoutCatalog(
      receivers.filter((one) => !taken.has(`${one.kind} ${one.name}`) && !asksForRole(one) && (one.kind !== "object" || !groups.length)),
    ),
  ]);
}
