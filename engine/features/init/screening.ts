import type { Files } from "../../files/files.ts";
import { escapeRegExp } from "../../files/words.ts";
import { append } from "../../base/memo.ts";
import { holds } from "../../base/place.ts";
import type { Readers } from "./readers.ts";
import { constantsIn, type Vocabulary } from "./vocabularies.ts";
import { HINT, isDistinctive, namesCheck, namesFlags, namesGate, namesPermissions, suggestsCheck, suggestsRoles } from "./words.ts";

/** A string or constant in the text, and the words before it. */
interface Mention {
  file: string;
  callee: string;
  key: string;
  /** The vocabularies that list it. */
  listing: Vocabulary[];
  isDistinctive: boolean;
}

/** Files with one kind of mention are alike, so a few of them tell all that the rest would. */
const SAMPLES = 8;
/** Longer files are generated: costly to parse, and without checks of their own kind. */
const MAX_WRITTEN_BY_HAND = 300_000;
const LOOK_BACK = 400;
/** How far an action may stand from its resource. */
const NEAR = 60;

const QUOTED = /["'`]([\w$@*:./-]{2,120}|[a-z]+ [a-z_ -]{2,40})(?=["'`])/g;
const STATEMENT = /: \[\s*["']([\w-]+)["']/g;
const GATE_TAG = /<(Can|[A-Z]\w*(?:Gate|Guard|Control)|Protect(?:ed)?|Restricted|Authori[sz]ed|Auth[zZ]\w*)(?=\s+[\w:-]+=)/g;
const HINTED = new RegExp(String.raw`(?:${HINT})[\w$-]{0,40}(?=(?:\([^()"'\`]{0,80}|=["{]|: ?|=)[\s[]{0,40}["'\`])`, "gi");

function wordBefore(text: string, end: number): string {
  let start = end;
  while (start > end - 60 && /[\w$.-]/.test(text[start - 1] ?? "")) start--;
  return text.slice(start, end);
}

/** The call that is open at an offset, and the key or attribute that stands before it, as far as the text shows. */
function contextAt(text: string, offset: number): { callee: string; key: string } {
  let key: string | undefined;
  for (let [at, depth] = [offset - 1, 0]; at > Math.max(0, offset - LOOK_BACK); at--) {
    const character = text[at]!;
    if (character === ")") depth++;
    else if (character === "(" && --depth < 0) return { callee: wordBefore(text, at), key: key ?? "" };
    else if (character === "<" && key !== undefined && /[a-z]/i.test(text[at + 1]!))
      return { callee: /^[\w.-]*/.exec(text.slice(at + 1, at + 60))![0], key };
    else if (key === undefined && !depth && (character === "=" || (character === ":" && /[\s["']/.test(text[at + 1]!))))
      key = wordBefore(text, at);
  }
  return { callee: "", key: key ?? "" };
}

function mentionsIn(code: string[], vocabularies: Vocabulary[], files: Files, readers: Readers, roles: Set<string>): Mention[] {
  const [byToken, byName, byResource] = [new Map<string, Vocabulary[]>(), new Map<string, Vocabulary[]>(), new Map<string, Vocabulary[]>()];
  for (const vocabulary of vocabularies) {
    for (const token of vocabulary.tokens) append(byToken, token, vocabulary);
    // A check that takes a resource and an action never spells out the whole token.
    const isPairs = typeof vocabulary.source !== "string" && vocabulary.source.read === "pairs" && vocabulary.separator === ":";
    for (const resource of new Set(isPairs ? [...vocabulary.tokens].map((token) => token.split(":")[0]!) : []))
      append(byResource, resource, vocabulary);
    for (const [name, token] of constantsIn([vocabulary.declaration], "roles" in vocabulary))
      if (vocabulary.tokens.has(token)) append(byName, name, vocabulary);
  }
  const roots = new Set([...byName.keys()].map((name) => escapeRegExp(name.split(".")[0]!)));
  const named = new RegExp(String.raw`\b(?:${[...roots].join("|") || "(?!)"})\b(?:\.[\w$]+)*`, "g");
  const calledReader = new RegExp(
    String.raw`\b(${[...readers.functions, ...readers.tables].map(escapeRegExp).join("|") || "(?!)"})[(\[. ]`,
    "g",
  );
  return code.flatMap((file) => {
    const text = files.text(file);
    if (text.length > MAX_WRITTEN_BY_HAND) return [];
    const mentions: Mention[] = [];
    const note = (index: number, all: Vocabulary[] | undefined, word: string): void => {
      const listing = all?.filter(({ declaration: { value } }) => value.at.file !== file || !holds(value.at, index));
      if (listing?.length)
        mentions.push({ file, ...contextAt(text, index), listing, isDistinctive: isDistinctive(word) || word === word.toUpperCase() });
    };
    for (const { 1: word = "", index } of text.matchAll(QUOTED)) {
      note(index, byToken.get(word), word);
      if (roles.has(word)) mentions.push({ file, ...contextAt(text, index), listing: [], isDistinctive: false });
      const around = byResource.has(word) ? text.slice(Math.max(0, index - NEAR), index + word.length + NEAR) : "";
      const isPaired = ({ tokens }: Vocabulary): boolean =>
        [...around.matchAll(QUOTED)].some(([, action]) => tokens.has(`${word}:${action}`));
      if (around) note(index, byResource.get(word)!.filter(isPaired), word);
    }
    for (const { 1: action, index } of text.matchAll(STATEMENT)) note(index, byToken.get(`${wordBefore(text, index)}:${action}`), "a:b");
    for (const [, callee = ""] of text.matchAll(calledReader)) mentions.push({ file, callee, key: "", listing: [], isDistinctive: true });
    for (const [, tag = ""] of text.matchAll(GATE_TAG))
      if (namesGate(tag) || namesCheck(tag)) mentions.push({ file, callee: tag, key: "", listing: [], isDistinctive: true });
    for (const { 0: name, index } of text.matchAll(named)) {
      note(index, byName.get(name), name);
      const alias = /^ as ([\w$]+)\s*[,}]/.exec(text.slice(index + name.length, index + name.length + 60))?.[1];
      for (const use of alias ? text.matchAll(new RegExp(`(?<![\\w$])${escapeRegExp(alias)}\\b((?:\\.[\\w$]+)*)`, "g")) : []) {
        note(use.index, byName.get(name + use[1]), name + use[1]);
      }
    }
    for (const { 0: tail, index } of text.matchAll(HINTED)) {
      const name = wordBefore(text, index).replace(/.*\./, "") + tail;
      const isCall = text[index + tail.length] === "(";
      if (namesCheck(name) || (isCall && (suggestsCheck(name) || suggestsRoles(name))))
        mentions.push({ file, callee: name, key: "", listing: [], isDistinctive: true });
    }
    return mentions;
  });
}

/** From the text alone: the vocabularies whose tokens stand near words like "permission", and the files to parse to learn how. Those that quote some `roles` are among them. */
export function screen(
  code: string[],
  all: Vocabulary[],
  files: Files,
  readers: Readers,
  roles: string[] = [],
): { vocabularies: Vocabulary[]; samples: string[] } {
  const mentions = mentionsIn(code, all, files, readers, new Set(roles));
  const isLookedUp = ({ declaration }: Vocabulary): boolean => readers.tables.has(declaration.name) || namesPermissions(declaration.name);
  const scores = new Map<Vocabulary, number>();
  for (const { callee, key, listing, isDistinctive: isSure } of mentions) {
    const isHinted = isSure ? suggestsCheck(`${callee} ${key}`) : suggestsCheck(callee) || namesCheck(key);
    for (const vocabulary of listing)
      if (isHinted || vocabulary.isSure || readers.functions.has(callee) || (!!callee && isLookedUp(vocabulary)))
        scores.set(vocabulary, (scores.get(vocabulary) ?? 0) + 1);
  }
  const top = Math.max(0, ...scores.values());
  const live = new Map(
    all.filter((vocabulary) => (scores.get(vocabulary) ?? 0) > top / 200).map((vocabulary, index) => [vocabulary, index]),
  );

  const seen = new Map<string, Set<string>>();
  const samples = new Set<string>();
  for (const { file, callee, key, listing, isDistinctive: isSure } of mentions) {
    const ids = listing.flatMap((vocabulary) => live.get(vocabulary) ?? []);
    if (listing.length && (!ids.length || !(isSure || /role|only|least|^is/i.test(callee + key) || suggestsCheck(`${callee} ${key}`))))
      continue;
    const kind = `${callee.replace(/.*\./, "")} ${key} ${ids}`;
    const alike = seen.get(kind) ?? new Set();
    if (alike.size < SAMPLES) samples.add(file);
    seen.set(kind, alike.add(file));
  }
  return { vocabularies: [...live.keys()], samples: [...samples] };
}

const FLAGS =
  /\b(\w*(?:[pP]ermissions?|[pP]erms|[rR]ights|[aA]bilit(?:y|ies)|[pP]rivileges|[cC]apabilities|[aA]ccess|[cC]an|acl|Acl))(?:(?:\?\.|!?\.)[\w[]|\[["'A-Z]|\(\)|\((?=[^"'()]*\)))/g;

/** The files to parse to learn which objects hold flags: some of each name, and all that name one of the `tables`. */
export function screenFlags(code: string[], tables: Set<string>, files: Files): string[] {
  const seen = new Map<string, string[]>();
  for (const file of code.filter((one) => files.text(one).length < MAX_WRITTEN_BY_HAND)) {
    const names = [...files.text(file).matchAll(FLAGS)].map(([, name]) => name!).filter(namesFlags);
    for (const name of new Set([...names, ...[...tables].filter((table) => files.text(file).includes(table))])) append(seen, name, file);
  }
  return [...new Set([...seen.values()].flatMap((alike) => alike.slice(0, SAMPLES * 5)))];
}
