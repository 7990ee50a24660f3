import { type Access, compile, type Explanation } from "../../../runtime/tree.ts";
import { pathOf } from "../../policy/definitions/grants.ts";
import { inherit } from "../../policy/definitions/roles.ts";
import type { SetData } from "./data.ts";

const entriesOf = (grants: readonly string[]): { text: string }[] => grants.map((text) => ({ text }));

export const overrideGrants = (inherited: readonly string[], own: readonly string[]): string[] =>
  inherit([entriesOf([...new Set(inherited)])], entriesOf(own)).map(({ text }) => text);

/** Grants that can reach into any area. No area has this name, since no segment is empty. */
const WIDE = "";

/**
 * A role with its parents taken in. Its grants are compiled one area (a token's first two segments) at a time, when first asked,
 * so that a page with fifty large roles pays only for the rows in view.
 */
export class Resolved {
  readonly inherited: string[];
  readonly grants: string[];
  private readonly set: SetData;
  private readonly answers: Int8Array;
  private readonly grantsByArea = new Map<string, string[]>();
  private readonly trees = new Map<string, Access>();

  constructor(set: SetData, parents: Resolved[], own: string[]) {
    this.set = set;
    this.inherited = parents.flatMap((parent) => parent.grants);
    this.grants = overrideGrants(this.inherited, own);
    this.answers = new Int8Array(set.tokens.length);
    for (const grant of this.grants) {
      const area = this.areaOf(pathOf(grant));
      if (!this.grantsByArea.get(area)?.push(grant)) this.grantsByArea.set(area, [grant]);
    }
  }

  explain(token: string): Explanation {
    const area = this.grantsByArea.has(this.areaOf(token)) ? this.areaOf(token) : WIDE;
    if (!this.trees.has(area)) {
      this.trees.set(
        area,
        compile(
          [WIDE, area].flatMap((name) => this.grantsByArea.get(name) ?? []),
          this.set.grammar,
        ),
      );
    }
    return this.trees.get(area)!.explain(token);
  }

  /** By the token's index in the set. */
  holds(index: number): boolean {
    return (this.answers[index] ||= this.explain(this.set.tokens[index]!.token).allowed ? 1 : -1) > 0;
  }

  /** The tokens that get another answer than from `before`. Only those that a changed grant could cover are asked. */
  differences(before: Resolved): { gained: string[]; lost: string[] } {
    const changed = [...without(before.grants, this.grants), ...without(this.grants, before.grants)];
    const areas = new Set(changed.map((grant) => this.areaOf(pathOf(grant))));
    const result = { gained: [] as string[], lost: [] as string[] };
    this.set.tokens.forEach(({ token }, index) => {
      if (!areas.has(WIDE) && !areas.has(this.areaOf(token))) return;
      if (this.holds(index) !== before.holds(index)) result[this.holds(index) ? "gained" : "lost"].push(token);
    });
    return result;
  }

  private areaOf(path: string): string {
    const { separator } = this.set.grammar;
    const first = path.indexOf(separator);
    const second = path.indexOf(separator, first + separator.length);
    const area = second < 0 ? path : path.slice(0, second);
    return first < 0 || area.includes("*") ? WIDE : area;
  }
}

export function without(list: readonly string[], other: readonly string[]): string[] {
  const dropped = new Set(other);
  return list.filter((item) => !dropped.has(item));
}
