import { append, remember } from "../../base/memo.ts";
import { holds } from "../../base/place.ts";
import { MAX_WRITTEN_BY_HAND, wordBefore } from "../../files/hinted-words.ts";
import { escapeRegExp } from "../../files/words.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import type { Study } from "./study.ts";
import type { Vocabulary } from "./vocabularies.ts";
import { asksQuestion, isDistinctive, namesCheck, namesGate, namesPermissions, suggestsCheck, suggestsRoles } from "./words.ts";

/* Picks the files to parse, from their text alone. */

/** Files with one kind of mention are alike, so a few of them tell all that the rest would. */
export const SAMPLES = 8;
const LOOK_BACK = 400;

const QUOTED = String.raw`["'\x60]([\w$@*:./-]{2,120}|[a-z]+ [a-z_ -]{2,40})(?=["'\x60,])`;
const CALLED_WITH_NAME = /\((?:[^()"'`]{0,80}["'`]|[\s[]*[A-Z]\w*\.)/y;
const GIVEN_NAME = /(?:=["{]|: ?|=)[\s[]{0,40}["'`]/y;
const TAG = /\s+[\w:-]+=/y;

/** The call or tag that is open at an offset, and the key or attribute that stands before it, as far as the text shows. */
function contextAt(text: string, offset: number): { callee: string; key: string } {
  let key: string | undefined;
  for (let [at, depth] = [offset - 1, 0]; at > Math.max(0, offset - LOOK_BACK); at--) {
    const character = text[at]!;
    if (character === ")") depth++;
    else if (character === "(" && --depth < 0) {
      const name = wordBefore(text, at);
      return { callee: text[at - name.length - 1] === "." ? `${wordBefore(text, at - name.length - 1)}.${name}` : name, key: key ?? "" };
    } else if (character === "<" && key !== undefined && /[a-z]/i.test(text[at + 1]!))
      return { callee: /^[\w.-]*/.exec(text.slice(at + 1, at + 60))![0], key };
    else if (key === undefined && !depth && (character === "=" || (character === ":" && /[\s["']/.test(text[at + 1]!))))
      key = wordBefore(text, at);
  }
  return { callee: "", key: key ?? "" };
}

/** The names through which code reaches a vocabulary's tokens without spelling them out. */
export const constantsOf = ({ declaration: { file, selector, evaluator } }: Vocabulary): string[] =>
  selector[0] === "*" ? [...evaluator.reading.module(file)!.exports.named.keys()] : selector.slice(0, 1);

/** The vocabularies whose tokens stand near words like "permission", and the files to parse to learn who gets them. */
export function screen(all: Vocabulary[], study: Study): { live: Vocabulary[]; samples: string[] } {
  const { functions, tables } = study.readers();
  const [byString, byName] = [new Map<string, Vocabulary[]>(), new Map<string, Vocabulary[]>()];
  for (const vocabulary of all) {
    // A check that takes a resource and an action never spells out the whole token.
    const isPairs = typeof vocabulary.source !== "string" && vocabulary.source.read === "pairs";
    for (const word of new Set([...vocabulary.tokens].flatMap((token) => [token, ...(isPairs ? token.split(":") : [])])))
      append(byString, word, vocabulary);
    for (const name of constantsOf(vocabulary)) append(byName, name, vocabulary);
  }
  const names = [...byName.keys()].filter((name) => name !== "default").map(escapeRegExp);
  const mention = new RegExp(String.raw`${QUOTED}|\b(${names.join("|") || "(?!)"})\b`, "g");
  const scores = new Map<Vocabulary, number>();
  const kinds = new Map<Vocabulary, Map<string, Set<string>>>();
  for (const file of study.survey.code) {
    const text = study.text(file);
    for (const { 1: word, 2: name, index } of text.length > MAX_WRITTEN_BY_HAND ? [] : text.matchAll(mention)) {
      const listing = word ? byString.get(word) : byName.get(name!);
      if (!listing) continue;
      const { callee, key } = contextAt(text, index);
      const [called, isTelling] = [callee.replace(/.*\./, ""), !word || isDistinctive(word) || word === word.toUpperCase()];
      const isHinted = functions.has(called) || suggestsCheck(callee) || (isTelling ? suggestsCheck : namesCheck)(key);
      const mayCheck = isHinted || isTelling || suggestsCheck(key) || asksQuestion(called) || /role|only|least/i.test(called + key);
      for (const vocabulary of listing) {
        const { name: own, value } = vocabulary.declaration;
        if (value.at.file === file && holds(value.at, index)) continue;
        if (isHinted || vocabulary.isSure || (!!callee && (tables.has(own) || namesPermissions(own))))
          scores.set(vocabulary, (scores.get(vocabulary) ?? 0) + 1);
        const alike = remember(
          remember(kinds, vocabulary, () => new Map<string, Set<string>>()),
          `${called} ${key}`,
          () => new Set<string>(),
        );
        if (mayCheck && alike.size < SAMPLES) alike.add(file);
      }
    }
  }
  const top = Math.max(0, ...[...scores].map(([vocabulary, score]) => ("roles" in vocabulary ? 0 : score)));
  const live = all.filter((vocabulary) => (scores.get(vocabulary) ?? 0) > ("roles" in vocabulary ? 0 : top / 200));
  const samples = [
    ...live.flatMap((vocabulary) => [...kinds.get(vocabulary)!.values()].flatMap((alike) => [...alike])),
    ...[...functions, ...tables].flatMap((name) => study.mentions.of(name).slice(0, SAMPLES)),
    ...study.hinted.filesWith((word) => suggestsCheck(word) || suggestsRoles(word), CALLED_WITH_NAME, SAMPLES),
    ...study.hinted.filesWith((word) => namesCheck(word) || isIdiom("directives", word), GIVEN_NAME, SAMPLES),
    ...study.hinted.filesWith((word) => /^[A-Z]/.test(word) && (namesGate(word) || namesCheck(word)), TAG, SAMPLES),
  ];
  return { live, samples };
}
