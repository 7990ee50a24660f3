import { append } from "../../base/memo.ts";
import { byScore } from "../../base/ranking.ts";
import type { ast } from "../../syntax/ast.ts";
import { asksForRole, isEvidence, isLikeCheck, isNamedLikeCheck, lists } from "./evidence.ts";
import type { Receiver } from "./receivers.ts";
import { groupWithoutCatalog } from "./uncatalogued.ts";
import { FULL_RANK, type Vocabulary } from "./vocabularies.ts";
import { isDistinctive, isSegmented, isUsualRole, namesCheck, namesGate, namesPermissions, spelledOut, subjectOf } from "./words.ts";

/** Catalogs, and the receivers of their tokens. Without a catalog, the receivers alone show the vocabulary. */
export interface Group {
  vocabularies: Vocabulary[];
  receivers: Receiver[];
}

const MANY_TOKENS = 8;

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
  const best = (values: string[], { name }: Receiver): Vocabulary | undefined =>
    byScore(listing(values), (vocabulary) => {
      const { declaration, rank, tokens } = vocabulary;
      const subject = spelledOut(subjectOf(declaration.name));
      const isNamesake = !!subject && rank >= FULL_RANK && spelledOut(name).includes(subject);
      const known = knownTo(values, vocabulary).length;
      // A table of roles may grant a token that the catalog lacks, and is still not the catalog.
      const isCatalog = rank >= FULL_RANK && known >= values.length * 0.8;
      return [+isCatalog, known, +isNamesake, support.get(vocabulary) ?? 0, rank, tokens.size];
    })[0];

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
    // A table of a few of the tokens, such as those of one endpoint, is not the catalog of a check that asks for many more.
    const asked = new Set(receiver.values);
    const lacking = [...asked].filter((value) => !isCovered(value)).length;
    if (isNamedLikeCheck(receiver) && lacking >= MANY_TOKENS && lacking > asked.size / 2) continue;
    const sharing = groups.filter((group) => group.vocabularies.some((vocabulary) => cover.includes(vocabulary)));
    const joined = {
      vocabularies: [...new Set([...sharing.flatMap((group) => group.vocabularies), ...cover])],
      receivers: [...sharing.flatMap((group) => group.receivers), receiver],
    };
    groups = [...groups.filter((group) => !sharing.includes(group)), joined];
  }
  return groups.filter((group) => group.receivers.some(isLikeCheck) || group.vocabularies.some(({ isSure }) => isSure));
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
    const hasOnlyFlags = group.receivers.every(({ kind, isTable }) => kind === "object" && !isTable);
    return {
      group,
      isSure: isSure && !isShownOnly && !hasOnlyFlags,
      size: hasOnlyFlags && !group.vocabularies.length ? 0 : values.length * (isSure ? 1 : 0.3),
    };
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
    ...groupWithoutCatalog(receivers.filter((one) => !taken.has(`${one.kind} ${one.name}`) && !asksForRole(one))),
  ]);
}
