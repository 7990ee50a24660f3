import { append } from "../../base/memo.ts";
import type { Occurrence, Receiver } from "./receivers.ts";
import { couldBeToken, handlesData, isAction, isDistinctive, isSegmented, suggestsCheck, suggestsRoles } from "./words.ts";

const isWord = (value: string): boolean => couldBeToken(value) && !isSegmented(value);

const shareOfActions = ({ values }: Receiver): number => values.filter(isAction).length / values.length;

function paired(resources: Receiver, actions: Receiver): Receiver | undefined {
  const bySite = new Map(resources.occurrences.map((occurrence) => [occurrence.site, occurrence]));
  const occurrences = actions.occurrences.flatMap((occurrence) => {
    const values = (bySite.get(occurrence.site)?.values ?? []).flatMap((resource) =>
      occurrence.values.map((action) => `${resource}:${action}`),
    );
    return values.length ? { ...occurrence, values, resource: bySite.get(occurrence.site)!.given } : [];
  });
  if (occurrences.length < Math.max(resources.occurrences.length, actions.occurrences.length) * 0.6) return undefined;
  return { ...actions, resource: resources.path, occurrences, values: occurrences.flatMap(({ values }) => values) };
}

/** `can("post", "edit")` and `<Can do="edit" on="post">` take one token in two halves. Known `tokens` tell which is which, or else the verbs do. */
export function joinPairs(receivers: Receiver[], mayCheck: (receiver: Receiver) => boolean, tokens: Set<string>): Receiver[] {
  const byName = new Map<string, Receiver[]>();
  for (const receiver of receivers) {
    const { kind, name, values } = receiver;
    if (mayCheck(receiver) && !handlesData(name) && values.every(isWord)) append(byName, `${kind} ${name}`, receiver);
  }
  const joined = new Set<Receiver>();
  const pairs = [...byName.values()].flatMap((group) => {
    const actions = group.find((receiver) => shareOfActions(receiver) >= 0.5);
    const [resources] = group
      .filter((receiver) => shareOfActions(receiver) < 0.5)
      .sort((a, b) => new Set(b.values).size - new Set(a.values).size);
    const orders = group.flatMap((first) =>
      group.flatMap((second) => (first === second ? [] : { first, second, pair: paired(first, second) })),
    );
    const listed = orders.find(({ pair }) => pair && pair.values.filter((value) => tokens.has(value)).length > pair.values.length / 2);
    const { first, second, pair } = listed ?? orders.find((order) => order.first === resources && order.second === actions) ?? {};
    if (pair) joined.add(first!).add(second!);
    return pair ?? [];
  });
  return [...receivers.filter((receiver) => !joined.has(receiver)), ...pairs];
}

/** `can("a:b", "a:c")` takes a token in every argument. */
export function joinArguments(receivers: Receiver[]): Receiver[] {
  const positional = new Map<string, Receiver[]>();
  for (const receiver of receivers)
    if (receiver.kind === "call" && !receiver.resource && !receiver.read && /^\d+$/.test(receiver.path))
      append(positional, receiver.name, receiver);
  const joined = new Set<Receiver>();
  const spread = [...positional.values()].flatMap((group): Receiver[] => {
    const first = group.find(({ path }) => path === "0");
    const sites = new Set(first?.occurrences.map(({ site }) => site));
    const marks = new Set(first?.values.map(markOf));
    const isAlike = ({ site, values }: Occurrence): boolean =>
      sites.has(site) && values.every((value) => (isDistinctive(value) || suggestsRoles(first!.name)) && marks.has(markOf(value)));
    if (
      !first ||
      group.length < 2 ||
      !(suggestsCheck(first.name) || suggestsRoles(first.name)) ||
      !group.every((other) => other === first || other.occurrences.every(isAlike))
    )
      return [];
    for (const receiver of group) joined.add(receiver);
    const occurrences = group.flatMap((receiver) => receiver.occurrences.map((occurrence) => ({ ...occurrence, isList: true })));
    return [{ ...first, path: "*", occurrences, values: group.flatMap(({ values }) => values) }];
  });
  return [...receivers.filter((receiver) => !joined.has(receiver)), ...spread];
}

const markOf = (value: string): string => /[:./]/.exec(value)?.[0] ?? (value === value.toUpperCase() ? "A" : "a");
