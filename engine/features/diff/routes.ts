import { append } from "../../base/memo.ts";
import { compareText } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import type { Route } from "../../analysis/router.ts";
import type { Access, RouteAnswer } from "../../analysis/routes/answers.ts";
import { allRoutes, ANY_USER, SIGNED_OUT, type Visitors } from "../../analysis/routes/reach.ts";
import { roleKey, roleKeysOf } from "./snapshots.ts";

type Visitor = typeof SIGNED_OUT | typeof ANY_USER | { set: string; role: string };

/** The visitors for whom one page, or one method of a handler, went from one answer to another. */
export interface RouteChange {
  path: string;
  method?: string;
  kind: Route["kind"];
  file: string;
  status: "added" | "removed" | "changed";
  before: Access;
  after: Access;
  visitors: Visitor[];
  isForEveryone: boolean;
}

type Side = Pick<RouteChange, "path" | "method" | "kind" | "file"> & Visitors;

/** By URL, so that moving a page into another group is no change. */
function sideOf(project: Project): Map<string, Side> {
  const sides = allRoutes(project).flatMap(({ path, route, entries }) =>
    entries.map((entry): [string, Side] => [
      [route!.app.root, path, entry.method].join("\n"),
      { ...entry, path, kind: route!.kind, file: route!.file },
    ]),
  );
  return new Map(sides);
}

type Verdicts = Pick<RouteAnswer, "access" | "permitted">;

const CLOSED: Verdicts = { access: "no", permitted: "no" };

function verdictsOf(side: Side | undefined, visitor: Visitor): Verdicts | undefined {
  if (!side) return CLOSED;
  if (typeof visitor === "string") return visitor === SIGNED_OUT ? side.signedOut : side.signedIn;
  return side.roles.find(({ set, role }) => set === visitor.set && role === visitor.role);
}

/** A change of `permitted` comes first. Where that stays, another guard may have come or gone. */
function changeFor(visitor: Visitor, old: Side | undefined, current: Side | undefined): [before: Access, after: Access] {
  const after = verdictsOf(current, visitor)!;
  // A new role is held against what any signed-in user had, so only the routes that its grants open are listed.
  const isAsAnyone =
    !current || (after.access === current.signedIn.access && current.roles.every(({ permitted }) => permitted === after.permitted));
  const before = verdictsOf(old, visitor) ?? (isAsAnyone ? after : CLOSED);
  return before.permitted === after.permitted ? [before.access, after.access] : [before.permitted, after.permitted];
}

export function routeChanges(past: Project, now: Project): RouteChange[] {
  const newSides = sideOf(now);
  const oldSides = sideOf(past);
  const oldRoles = new Set(roleKeysOf(past));
  const roles = now.sets.flatMap(({ name, roles: own }) => [...own.keys()].map((role) => ({ set: name, role })));
  const hasSharedRole = roles.some(({ set, role }) => oldRoles.has(roleKey(set, role)));
  const visitors: Visitor[] = [SIGNED_OUT, ...(hasSharedRole ? [] : [ANY_USER as Visitor]), ...roles];

  const changes = [...new Set([...newSides.keys(), ...oldSides.keys()])].flatMap((key) => {
    const [old, current] = [oldSides.get(key), newSides.get(key)];
    const groups = new Map<string, Visitor[]>();
    for (const visitor of visitors) {
      const [before, after] = changeFor(visitor, old, current);
      if (before !== after) append(groups, `${before} ${after}`, visitor);
    }
    const { path, method, kind, file } = (current ?? old)!;
    const status = !old ? "added" : !current ? "removed" : "changed";
    return [...groups].map(([pair, group]): RouteChange => {
      const [before, after] = pair.split(" ") as [Access, Access];
      return { path, method, kind, file, status, before, after, visitors: group, isForEveryone: group.length === visitors.length };
    });
  });
  return changes.sort((a, b) => compareText(a.path, b.path));
}
