import { InputError } from "../../base/place.ts";
import type { Evaluator } from "../../eval/evaluator.ts";
import { list, literal, type Literal, objectOf, type Value } from "../../eval/value.ts";
import type { Source } from "../config/types.ts";
import { entriesIn, settled } from "./settled.ts";
import { valueOfSource } from "./source.ts";

/* A token that the app knows by a number, or by a bit of one, goes by the name of its constant. */

export const isNumbered = ({ read }: Pick<Source, "read">): boolean => read === "bits" || read === "numbers";

const isNumber = (value: Value): value is Literal & { value: number } => value.kind === "literal" && typeof value.value === "number";

/** Bit operators stop at 32 bits, and a number has 53. */
const covers = (whole: number, part: number): boolean => (BigInt(whole) & BigInt(part)) === BigInt(part);

export class NumberedTokens {
  private readonly members: [token: string, number: number][];
  private readonly areBits: boolean;

  private constructor(sources: Source[], evaluator: Evaluator) {
    this.areBits = sources.some(({ read }) => read === "bits");
    this.members = sources.flatMap((source) =>
      numbersIn(valueOfSource(source, evaluator), source).map(({ key, number }): [string, number] => [key, number]),
    );
  }

  /** Undefined for a catalog of strings. */
  static of(catalog: Source[], evaluator: Evaluator): NumberedTokens | undefined {
    return catalog.some(isNumbered) ? new NumberedTokens(catalog.filter(isNumbered), evaluator) : undefined;
  }

  /** The tokens that a check asks for with a number: one for each of its bits. None when the number is not made of tokens. */
  asked(number: number): string[] {
    const exact = this.members.find(([, own]) => own === number)?.[0];
    if (!this.areBits || !Number.isInteger(number)) return exact ? [exact] : [];
    const bits = this.members.filter(([, own]) => Number.isInteger(Math.log2(own)) && covers(number, own));
    const isWhole = [...new Set(bits.map(([, own]) => own))].reduce((sum, own) => sum + own, 0) === number;
    return isWhole && !(exact && Number.isInteger(Math.log2(number))) ? bits.map(([token]) => token) : exact ? [exact] : [];
  }

  /** A table of roles, with the names of the tokens in place of their numbers. */
  named(value: Value): Value {
    if (value.kind === "list") return { ...value, items: value.items.map((item) => ({ ...item, value: this.named(item.value) })) };
    if (value.kind === "object" && !value.rest())
      return objectOf(
        value.entries().map((entry) => ({ ...entry, value: () => this.named(entry.value()) })),
        value.at,
      );
    if (!isNumber(value)) return value;
    const isHeld = (own: number): boolean =>
      this.areBits && Number.isInteger(value.value) ? covers(value.value, own) : own === value.value;
    return list(
      this.members.flatMap(([token, own]) => (isHeld(own) ? literal(token, value.at) : [])),
      value.at,
    );
  }
}

/** The members of a numbered catalog. Among bits, zero stands for no token. */
export function numbersIn(table: Value, { read }: Source): { key: string; at: Value["at"]; number: number }[] {
  const whole = settled(table);
  if (whole.kind !== "object") throw new InputError(`"read": "${read}" needs an enum or an object of numbers.`, whole.at);
  return entriesIn(whole).flatMap(({ key, at, value }) => {
    const member = settled(value());
    if (!isNumber(member) || !Number.isInteger(member.value)) throw new InputError(`${key} must be a whole number.`, member.at);
    return member.value || read !== "bits" ? { key, at, number: member.value } : [];
  });
}
