import type { Source } from "../config/types.ts";
import type { Files } from "../../files/files.ts";
import { isCode, isTable } from "../../files/paths.ts";
import { LimitError, LIMITS } from "../../base/limits.ts";
import { didYouMean } from "../../base/nearest.ts";
import { InputError } from "../../base/place.ts";
import { type Entry, isNothing, type ObjectValue, stringIn, type Value } from "../../eval/value.ts";
import { quote } from "../../base/wording.ts";
import { docCommentAt } from "./doc-comment.ts";
import { isNumbered, type NumberedTokens, numbersIn } from "./numbered-tokens.ts";
import { entriesIn, fieldOf, itemsIn, namesIn, pairsIn, rowsIn, settled } from "./settled.ts";
import type { Named, Problem, TokenEntry } from "./types.ts";
import { flagIn } from "./yes-no.ts";

export interface SourceContext {
  source: Source;
  separator: string;
  files: Files;
  problems: Problem[];
  /** For roles, where the catalog has numbers. */
  numbered?: NumberedTokens;
  /** For roles: those that the other sources only name. */
  named?: Named[];
  /** Counts work, so that a list that holds itself many times over is refused. */
  step(count?: number): void;
}

const ENTRY_KEYS = ["description", "aliases", "deprecated"];
/** An entry is kept, so it counts for more than a step that leaves nothing behind. */
const STEPS_OF_ENTRY = 10;

function entryOf({ name, place, lead }: Named, { files }: SourceContext): TokenEntry {
  const entry: TokenEntry = { token: name, place, lead, aliases: [], origin: isCode(place.file) ? "code" : "data" };
  return entry.origin === "code" ? { ...entry, ...docCommentAt(files.text(place.file), place.start) } : entry;
}

/** The tokens of one source, in any of the shapes that docs/configuration.md lists. */
export function readCatalog(value: Value, context: SourceContext): TokenEntry[] {
  const { source, separator, problems } = context;
  const whole = settled(value);
  if (isNumbered(source)) return numbersIn(whole, source).map(({ key, at }) => entryOf({ name: key, place: at }, context));
  if (source.token) return fromRows(whole, source.token, context);
  if (whole.kind === "list" || stringIn(whole) !== undefined) return fromValues(whole, context, 0);
  if (whole.kind !== "object") throw new InputError("A catalog must be a list or an object of tokens.", whole.at);
  if (source.read === "pairs")
    return pairsIn(whole, separator, problems).flatMap((pair) =>
      pair.value?.kind === "literal" && pair.value.value === false ? [] : entryOf(pair, context),
    );

  const wrapped = source.read === "values" ? undefined : wrappedTokens(whole, separator);
  if (wrapped)
    return wrapped.kind === "object" ? entriesIn(wrapped).map((entry) => fromKey(entry, context)) : readCatalog(wrapped, context);
  const entries = entriesIn(whole);
  const plain = entries.filter(({ key }) => !key.includes(separator));
  if (!source.read && plain.length && plain.length < entries.length) {
    const cause = `The key ${quote(plain[0]!.key)} holds no ${quote(separator)}, but others do.`;
    throw new InputError(`${cause} Say which part holds the tokens: give the source "read": "keys" or "values".`, plain[0]!.at);
  }
  const byKeys = source.read ? source.read !== "values" : !plain.length;
  return byKeys ? entries.map((entry) => fromKey(entry, context)) : fromValues(whole, context, 0);
}

/** What stands under `tokens`, unless that is one resource among others. */
function wrappedTokens(object: ObjectValue, separator: string): Value | undefined {
  const inner = object.get("tokens");
  if (!inner) return undefined;
  const isSibling = ({ key, value }: Entry): boolean =>
    key !== "tokens" && key !== "roles" && (key.includes(separator) || value().kind !== "literal");
  const holdsTokens = inner.kind === "object" && inner.entries().some(({ key }) => key.includes(separator));
  if (!holdsTokens && entriesIn(object).some(isSibling)) return undefined;
  const tokens = settled(inner);
  if (tokens.kind === "object" || tokens.kind === "list") return tokens;
  if (entriesIn(object).length === 1) throw new InputError('"tokens" must be an object or a list.', tokens.at);
  return undefined;
}

function fromValues(value: Value, context: SourceContext, depth: number, grouped = false): TokenEntry[] {
  context.step(STEPS_OF_ENTRY);
  if (depth > LIMITS.dataNesting) throw new LimitError("dataNesting", "levels of nesting");
  const known = settled(value);
  if (known.kind === "object") return entriesIn(known).flatMap((entry) => fromValues(entry.value(), context, depth + 1, grouped));
  if (known.kind !== "list") return namesIn(known, "A token", context.problems).map((named) => ({ ...entryOf(named, context), grouped }));
  const items = itemsIn(known);
  const row = items.find((item) => item.kind === "object");
  if (row) throw new InputError('This list holds rows. Name the field with the token, as in { "from": "…", "token": "name" }.', row.at);
  return items.flatMap((item) => fromValues(item, context, depth + 1, depth > 0));
}

function fromKey({ key, at, value: read }: Entry, context: SourceContext): TokenEntry {
  const entry = entryOf({ name: key, place: at }, context);
  const value = read();
  const complain = (message: string, place = value.at): void => {
    // In code, the value beside a token is the app's own business.
    if (entry.origin === "data") context.problems.push({ message, place, token: key });
  };
  if (value.kind !== "object") {
    const isBare = value.kind === "literal" && (value.value == null || value.value === true);
    if (stringIn(value) === undefined && !isBare && !context.source.read)
      complain(`The entry of ${quote(key)} must be a description or an object.`);
    return { ...entry, description: stringIn(value) || entry.description };
  }
  for (const field of value.entries().filter((other) => !ENTRY_KEYS.includes(other.key))) {
    const hint = didYouMean(field.key, ENTRY_KEYS);
    if (hint) complain(`Unknown key ${quote(field.key)}.${hint}`, field.at);
  }
  // In YAML, a key with nothing after it is null.
  const [description, aliases, deprecated] = ENTRY_KEYS.map((field) => value.get(field)).map((given) =>
    given && isNothing(given) ? undefined : given,
  );
  if (description && stringIn(description) === undefined) complain("A description must be a string.", description.at);
  const flag = deprecated && flagIn(deprecated);
  if (deprecated && flag === undefined && stringIn(deprecated) === undefined)
    complain('"deprecated" must be a message, true or false.', deprecated.at);
  return {
    ...entry,
    description: stringIn(description) || entry.description,
    aliases: namesIn(aliases, "An alias", context.problems),
    deprecated: flag ? "" : ((flag === undefined ? stringIn(deprecated) : undefined) ?? entry.deprecated),
  };
}

function fromRows(rows: Value, field: string, context: SourceContext): TokenEntry[] {
  const { source, problems } = context;
  const all = rowsIn(rows);
  if (all.length && all.every((row) => !fieldOf(row, field))) throw new InputError(`No row has the field ${quote(field)}.`, source.place);
  return all.flatMap((row) => {
    const tokens = fieldOf(row, field);
    if (!tokens) problems.push({ message: `This row has no ${quote(field)}.`, place: row.at });
    // A row that lists several tokens describes something else, such as their role.
    const described = source.description ?? (tokens?.kind === "list" ? undefined : "description");
    const text = described && row.kind === "object" ? fieldOf(row, described) : undefined;
    const isGrant = row.kind === "object" && row.entries().some(({ key }) => /^role/i.test(key));
    const retired = isTable(source.file) ? fieldOf(row, "deprecated") : undefined;
    return namesIn(tokens, "A token", problems).map((named) => {
      const entry = entryOf(named, context);
      const deprecated = retired && (flagIn(retired) === undefined ? stringIn(retired) : flagIn(retired) ? "" : undefined);
      const grouped = tokens?.kind === "list" || isGrant || source.pattern !== undefined;
      return { ...entry, description: stringIn(text) || entry.description, deprecated: deprecated ?? entry.deprecated, grouped };
    });
  });
}
