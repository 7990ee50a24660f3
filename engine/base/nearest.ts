import { distance } from "fastest-levenshtein";
import { quote } from "./wording.ts";

/** The names that `typed` may be a slip for, nearest first. */
export function nearest(typed: string, names: Iterable<string>, most = 3): string[] {
  const wanted = typed.toLowerCase();
  const reach = Math.min(6, Math.max(2, Math.floor(wanted.length / 3)));
  const close: [name: string, cost: number][] = [];
  for (const name of names) {
    if (Math.abs(name.length - wanted.length) > reach) continue;
    const cost = distance(wanted, name.toLowerCase());
    if (cost <= reach && cost < name.length) close.push([name, cost]);
  }
  close.sort((a, b) => a[1] - b[1]);
  return close
    .filter(([, cost]) => cost <= close[0]![1] + 1)
    .slice(0, most)
    .map(([name]) => name);
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(typed: string, names: Iterable<string>): string {
  const [best] = nearest(typed, names, 1);
  return best === undefined ? "" : ` Did you mean ${quote(best)}?`;
}

/** Whether two names differ only in case, by one letter, or by two letters that have changed places. */
export function isOneSlipFrom(typed: string, name: string): boolean {
  const [a, b] = [typed.toLowerCase(), name.toLowerCase()];
  const at = [...a].findIndex((letter, index) => letter !== b[index]);
  return distance(a, b) <= 1 || (at >= 0 && a.slice(0, at) + a[at + 1] + a[at] + a.slice(at + 2) === b);
}
