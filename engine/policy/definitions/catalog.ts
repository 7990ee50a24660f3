import { ANY, covers, type Grant } from "../../../runtime/grant.ts";
import type { SetGrammar } from "../config/types.ts";
import { append, remember } from "../../base/memo.ts";
import { comparePlaces } from "../../base/place.ts";
import { quote } from "../../base/wording.ts";
import { ancestorsOf, fitsParts, malformation } from "./tokens.ts";
import type { Problem, TokenEntry } from "./types.ts";

/** The tokens of one set. */
export class Catalog {
  /** In written order. */
  readonly tokens = new Map<string, TokenEntry>();
  readonly aliases = new Map<string, TokenEntry>();
  /** Further places that list a token, such as a second group or an old name in an enum. */
  readonly repeats: TokenEntry[] = [];
  readonly problems: Problem[];
  private readonly grammar: SetGrammar;
  private readonly covered = new Map<string, TokenEntry[]>();
  private branches: Map<string, TokenEntry[]> | undefined;

  constructor(entries: TokenEntry[], grammar: SetGrammar, problems: Problem[] = []) {
    this.grammar = grammar;
    this.problems = problems;
    for (const entry of entries) this.add(entry);
    for (const entry of this.tokens.values()) this.addAliases(entry);
  }

  /** The tokens that a grant covers, whether it allows or denies them. */
  coveredBy({ text, deny, steps }: Grant): TokenEntry[] {
    return remember(this.covered, text.slice(+deny), () => {
      const { separator } = this.grammar;
      const wild = steps.findIndex((step) => typeof step !== "string");
      const prefix = steps.slice(0, wild < 0 ? undefined : wild).join(separator);
      if (wild < 0) return this.tokens.has(prefix) ? [this.tokens.get(prefix)!] : [];
      const beneath = wild ? this.under(prefix) : [...this.tokens.values()];
      if (wild === steps.length - 1 && steps[wild] === ANY) return beneath;
      const words = steps.filter((step) => typeof step === "string");
      return beneath.filter(({ token }) => words.every((word) => token.includes(word)) && covers(steps, token.split(separator)));
    });
  }

  /** A token and its descendants. */
  under(prefix: string): TokenEntry[] {
    if (!this.branches) {
      this.branches = new Map();
      for (const entry of this.tokens.values()) {
        for (const path of [...ancestorsOf(entry.token, this.grammar.separator), entry.token]) append(this.branches, path, entry);
      }
    }
    return this.branches.get(prefix) ?? [];
  }

  /** The tokens that a template, or a pattern split at its `*`, could be. */
  fitting(parts: string[]): TokenEntry[] {
    const branch = ancestorsOf(parts[0]!, this.grammar.separator).at(-1);
    return (branch === undefined ? [...this.tokens.values()] : this.under(branch)).filter(({ token }) => fitsParts(token, parts));
  }

  private add(entry: TokenEntry): void {
    const { token, place } = entry;
    const fault = malformation(token, this.grammar);
    if (fault) return void this.problems.push({ message: `Malformed token ${quote(token)}: ${fault}.`, place, token });
    const first = this.tokens.get(token);
    if (first) this.repeats.push(first, entry);
    // In an enum, a deprecated member is an old name for a value that is still good.
    const isOldName = (member: TokenEntry): boolean => member.origin === "code" && member.deprecated !== undefined;
    if (!first || (isOldName(first) && entry.origin === "code")) this.tokens.set(token, entry);
    else if (!entry.grouped && !first.grouped && entry.origin !== "extra" && !isOldName(entry) && comparePlaces(first.place, place)) {
      this.problems.push({ message: `The token ${quote(token)} is listed twice. Remove one.`, place, token });
    }
  }

  private addAliases(entry: TokenEntry): void {
    for (const { name, place } of entry.aliases) {
      const fault = malformation(name, this.grammar);
      const other = this.aliases.get(name);
      const clash = this.tokens.has(name) ? "is also a token" : other && `already stands for ${quote(other.token)}`;
      const message = fault ? `Malformed alias ${quote(name)}: ${fault}.` : clash && `The alias ${quote(name)} ${clash}.`;
      if (message) this.problems.push({ message, place, token: name });
      else this.aliases.set(name, entry);
    }
  }
}
