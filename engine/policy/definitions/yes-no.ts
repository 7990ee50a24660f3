import { quote, wordsOf } from "../../base/wording.ts";
import type { ObjectValue, Value } from "../../eval/value.ts";
import { isCode, isTable } from "../../files/paths.ts";
import type { Problem } from "./types.ts";

const YES = /^(x|\[x\]|[✓✔✅]\ufe0f?|1|true|yes)$/iu;
const NO = /^([-–—]?|\[ ?\]|[✗❌]\ufe0f?|0|false|no)$/iu;

/** Undefined when the text says neither yes nor no. */
export const yesOrNo = (text: string): boolean | undefined => (YES.test(text.trim()) ? true : NO.test(text.trim()) ? false : undefined);

export function flagIn(value: Value): boolean | undefined {
  if (value.kind === "literal") return yesOrNo(String(value.value ?? ""));
  // YAML reads `[ ]` and `[x]` as lists.
  if (value.kind !== "list" || isCode(value.at.file) || value.items.length > 1) return undefined;
  return value.items[0] ? flagIn(value.items[0].value) : false;
}

function neither(value: Value, problems: Problem[]): false {
  const what = value.kind === "literal" ? quote(String(value.value)) : "This";
  problems.push({
    message: `${what} says neither yes nor no. Write ${isTable(value.at.file) ? "yes or no" : "true or false"}.`,
    place: value.at,
  });
  return false;
}

/** Fields that are there to say whether a row grants, and those that may hold other things too. */
const DECIDES = /^ (is )?(allow|allowed|granted|permitted) $/;
const MAY_ALLOW = /^ (is |has |can )?(enabled|active|grant|access|permission|can|value|checked|selected) $/;
const MAY_DENY = /^ (is )?(deny|denied|forbidden|prohibited|revoked|blocked|disabled|inverted|inactive|deleted) $/;
const SWITCH = /^ (is )?(enabled|active) $/;
const ENDED = /^ (deleted|revoked) (at|on) $/;
const EFFECTS = new Map(Object.entries({ allow: true, permit: true, grant: true, deny: false, forbid: false }));

/** Whether a row's own fields let it grant. `taken` are the fields that mean something else. */
export function isRowOn(row: ObjectValue, problems: Problem[], taken: (string | undefined)[] = []): boolean {
  const verdicts = row.entries().map(({ key, value: read }) => {
    const words = taken.includes(key) ? "" : wordsOf(key);
    if (DECIDES.test(words)) return flagIn(read()) ?? neither(read(), problems);
    if (ENDED.test(words)) return flagIn(read()) === false || isCode(read().at.file);
    // A table has no types, so a `t` or a date in such a column would else pass for a grant.
    const isUnclear = isTable(row.at.file) && (MAY_DENY.test(words) || SWITCH.test(words)) && flagIn(read()) === undefined;
    if (isUnclear) return neither(read(), problems);
    if (MAY_DENY.test(words)) return flagIn(read()) !== true;
    if (words !== " effect " && !MAY_ALLOW.test(words)) return true;
    const value = read();
    const text = value.kind === "literal" ? String(value.value ?? "") : "";
    return EFFECTS.get(text.toLowerCase()) ?? (!text || yesOrNo(text) !== false);
  });
  return !verdicts.includes(false);
}

/** Whether the value beside a token grants it. What is neither yes nor no is a problem, and no grant. */
export function isOn(value: Value, problems: Problem[]): boolean {
  if (value.kind === "object") return isRowOn(value, problems);
  // In code, a function or a list beside a token is the app's own business.
  return flagIn(value) ?? ((value.kind !== "literal" && isCode(value.at.file)) || neither(value, problems));
}
