import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { comparePlaces, compareText, type Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { type Affected, affectedFiles, type Budget, type Shortfall } from "./affected.ts";
import { matchElements, type Pair } from "./match.ts";
import { type Naming, namingIn } from "./naming.ts";
import { Regrant } from "./regrant.ts";
import { roleKey, roleKeysOf, type Snapshot, type View } from "./snapshots.ts";

export interface ElementChange extends Naming {
  name: string;
  /** In the old text when the element was removed. */
  place: Place;
  isRemoved: boolean;
  before: View;
  after: View;
  /** Where a side is `depends`, the role sees it there, and it is enabled only at times. */
  isAboutUse: boolean;
}

export interface RoleChanges {
  set: string;
  role: string;
  status: "added" | "removed" | "changed";
  gained: string[];
  lost: string[];
  /** From `no`, to `no`, and between the other views. What only follows the element around it is left out. */
  shown: ElementChange[];
  hidden: ElementChange[];
  altered: ElementChange[];
}

export interface AccessChanges {
  roles: RoleChanges[];
  /** The files that were not compared in full. */
  shortfalls: Map<string, Shortfall>;
  /** The files that the change reaches, and their elements. */
  files: Set<string>;
  pairs: Pair[];
}

/** Names an element on the side that has it. */
type Namer = (pair: Pair, followers: Pair[]) => Naming;

function pairsOf({ files }: Affected, past: Project | undefined, now: Project): Pair[] {
  const pairs: Pair[][] = [];
  const edited: [Snapshot[][], Snapshot[][]] = [[], []];
  for (const [file, [before, after]] of [...files].sort(([a], [b]) => compareText(a, b))) {
    const areAlike = before.length === after.length && before.every(({ entry }, index) => entry === after[index]!.entry);
    if (areAlike && past?.files.text(file) === now.files.text(file)) {
      pairs.push(before.map((old, index) => ({ before: old, after: after[index]! })).filter((pair) => pair.before.asks || pair.after.asks));
    } else {
      edited[0].push(before);
      edited[1].push(after);
    }
  }
  return [...pairs.flat(), ...matchElements(edited[0].flat(), (past ?? now).files, edited[1].flat(), now.files)];
}

function elementChanges(pairs: Pair[], key: string, status: RoleChanges["status"], nameOf: Namer): ElementChange[] {
  const changes = pairs.flatMap((pair) => {
    // For a role that came or went, all the UI that is open to everyone would be listed.
    if (status !== "changed" && !(status === "added" ? pair.after : pair.before)?.isGate) return [];
    const [before = "no", after = "no"] = [pair.before?.views.get(key), pair.after?.views.get(key)];
    return before === after ? [] : { pair, own: (pair.after ?? pair.before)!, before, after, followers: [] as Pair[] };
  });
  type Change = (typeof changes)[number];
  const byEitherSide = new Map(changes.flatMap((change) => [[change.pair.before, change] as const, [change.pair.after, change] as const]));
  /** The outermost change that one only follows, or else itself. */
  const leaderOf = (change: Change): Change => {
    for (let above = change.own.parent; above; above = above.parent) {
      const outer = byEitherSide.get(above);
      if (outer && outer.after === change.after && (outer.before === change.before || outer.after === "no")) return leaderOf(outer);
    }
    return change;
  };
  for (const change of changes) if (leaderOf(change) !== change) leaderOf(change).followers.push(change.pair);
  return changes
    .filter((change) => leaderOf(change) === change)
    .map(({ pair, own: { name, place }, before, after, followers }) => ({
      name,
      place,
      isRemoved: !pair.after,
      isAboutUse: [pair.before, pair.after].some((side) => side?.atTimesEnabled.has(key)),
      before,
      after,
      ...nameOf(pair, followers),
    }))
    .sort((a, b) => comparePlaces(a.place, b.place));
}

const tokensOf = (set: TokenSet | undefined, role: Role | undefined): Set<string> =>
  new Set(role && set!.tokensOf(role).map(({ token }) => token));

/** What a change does to each role, for the roles that it affects. Without `past`, everything is new. */
export function accessChanges(past: Project | undefined, now: Project, budget?: Budget): AccessChanges {
  if (!roleKeysOf(past).length && !roleKeysOf(now).length) return { roles: [], shortfalls: new Map(), files: new Set(), pairs: [] };
  const regrant = past && Regrant.of(past, now);
  const quick = regrant && affectedFiles(past, now, budget, regrant);
  const affected = quick && regrant.holds ? quick : affectedFiles(past, now, budget);
  const pairs = pairsOf(affected, past, now);
  const namers = { before: namingIn(past ?? now), after: namingIn(affected === quick ? past! : now) };
  const nameOf: Namer = (pair, followers) => {
    const side = pair.after ? "after" : "before";
    return namers[side](
      pair[side]!,
      followers.flatMap((follower) => follower[side] ?? []),
    );
  };
  const setNames = new Set([...now.sets, ...(past?.sets ?? [])].map(({ name }) => name));
  const roles = [...setNames].flatMap((set) => {
    const [oldSet, newSet] = [past, now].map((project) => project?.sets.find(({ name }) => name === set));
    return [...new Set([...(newSet?.roles.keys() ?? []), ...(oldSet?.roles.keys() ?? [])])].flatMap((role): RoleChanges[] => {
      const [oldRole, newRole] = [oldSet?.roles.get(role), newSet?.roles.get(role)];
      const status = !oldRole ? "added" : !newRole ? "removed" : "changed";
      const [had, has] = [tokensOf(oldSet, oldRole), tokensOf(newSet, newRole)];
      const elements = elementChanges(pairs, roleKey(set, role), status, nameOf);
      const lists = {
        gained: [...has].filter((token) => !had.has(token)),
        lost: [...had].filter((token) => !has.has(token)),
        shown: elements.filter(({ before }) => before === "no"),
        hidden: elements.filter(({ after }) => after === "no"),
        altered: elements.filter(({ before, after }) => before !== "no" && after !== "no"),
      };
      return status !== "changed" || Object.values(lists).some(({ length }) => length) ? [{ set, role, status, ...lists }] : [];
    });
  });
  return { roles, shortfalls: affected.shortfalls, files: new Set([...affected.files.keys(), ...affected.shortfalls.keys()]), pairs };
}
