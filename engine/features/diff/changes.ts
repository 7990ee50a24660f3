import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { comparePlaces, compareText, type Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { affectedFiles } from "./affected.ts";
import { matchElements, type Pair } from "./match.ts";
import { roleKey, roleKeysOf, type Snapshot, type View } from "./snapshots.ts";

export interface ElementChange {
  name: string;
  /** In the old text when the element was removed. */
  place: Place;
  isRemoved: boolean;
  before: View;
  after: View;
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

function pairsOf(past: Project | undefined, now: Project): Pair[] {
  if (!roleKeysOf(past).length && !roleKeysOf(now).length) return [];
  const pairs: Pair[][] = [];
  const edited: [Snapshot[][], Snapshot[][]] = [[], []];
  for (const [file, [before, after]] of [...affectedFiles(past, now)].sort(([a], [b]) => compareText(a, b))) {
    if (before.length === after.length && past?.files.text(file) === now.files.text(file)) {
      pairs.push(before.map((old, index) => ({ before: old, after: after[index]! })).filter((pair) => pair.before.asks || pair.after.asks));
    } else {
      edited[0].push(before);
      edited[1].push(after);
    }
  }
  return [...pairs.flat(), ...matchElements(edited[0].flat(), (past ?? now).files, edited[1].flat(), now.files)];
}

function elementChanges(pairs: Pair[], key: string, status: RoleChanges["status"]): ElementChange[] {
  const changes = new Map<Snapshot, ElementChange>();
  const byEitherSide = new Map<Snapshot, ElementChange>();
  for (const pair of pairs) {
    const snapshot = (pair.after ?? pair.before)!;
    // For a role that came or went, all the UI that is open to everyone would be listed.
    if (status !== "changed" && !(status === "added" ? pair.after : pair.before)?.isGate) continue;
    const [before = "no", after = "no"] = [pair.before?.views.get(key), pair.after?.views.get(key)];
    if (before === after) continue;
    changes.set(snapshot, { name: snapshot.name, place: snapshot.place, isRemoved: !pair.after, before, after });
    for (const side of [pair.before, pair.after]) if (side) byEitherSide.set(side, changes.get(snapshot)!);
  }
  const followsOuter = (snapshot: Snapshot, { before, after }: ElementChange): boolean => {
    for (let above = snapshot.parent; above; above = above.parent) {
      const outer = byEitherSide.get(above);
      if (outer && outer.after === after && (outer.before === before || after === "no")) return true;
    }
    return false;
  };
  const outermost = [...changes].flatMap(([snapshot, change]) => (followsOuter(snapshot, change) ? [] : change));
  return outermost.sort((a, b) => comparePlaces(a.place, b.place));
}

const tokensOf = (set: TokenSet | undefined, role: Role | undefined): Set<string> =>
  new Set(role && set!.tokensOf(role).map(({ token }) => token));

/** What a change does to each role, for the roles that it affects. Without `past`, everything is new. */
export function accessChanges(past: Project | undefined, now: Project): RoleChanges[] {
  const pairs = pairsOf(past, now);
  const setNames = new Set([...now.sets, ...(past?.sets ?? [])].map(({ name }) => name));
  return [...setNames].flatMap((set) => {
    const [oldSet, newSet] = [past, now].map((project) => project?.sets.find(({ name }) => name === set));
    return [...new Set([...(newSet?.roles.keys() ?? []), ...(oldSet?.roles.keys() ?? [])])].flatMap((role): RoleChanges[] => {
      const [oldRole, newRole] = [oldSet?.roles.get(role), newSet?.roles.get(role)];
      const status = !oldRole ? "added" : !newRole ? "removed" : "changed";
      const [had, has] = [tokensOf(oldSet, oldRole), tokensOf(newSet, newRole)];
      const elements = elementChanges(pairs, roleKey(set, role), status);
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
}
