import { append } from "../../base/memo.ts";
import { compareText } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { mapWithProgress } from "../../base/progress.ts";
import type { Formula } from "../../logic/formula.ts";
import { keptTablesOf } from "../../analysis/kept-tables.ts";
import { appsOf, publicPath, type Route } from "../../analysis/router.ts";
import { permittedBy } from "../../analysis/routes/permitted.ts";
import type { Access, RouteAnswer } from "../../analysis/routes/answers.ts";
import { allRoutes, ANY_USER, type Reach, routesIn, SIGNED_OUT } from "../../analysis/routes/reach.ts";
import { Regrant } from "./regrant.ts";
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

type Verdicts = Pick<RouteAnswer, "access" | "permitted">;

interface Side extends Pick<RouteChange, "path" | "method" | "kind" | "file"> {
  signedOut: Verdicts;
  signedIn: Verdicts;
  roles: (Verdicts & { set: string; role: string })[];
}

type Sides = Map<string, Side>;

/** By URL, so that moving a page into another group is no change. */
const keyOf = ({ app, path }: Route, method: string | undefined): string => [app.root, publicPath(app, path), method].join("\n");

const sidesOfReaches = (reaches: Reach[]): Sides =>
  new Map(
    reaches.flatMap(({ path, route, entries }) =>
      entries.map((entry): [string, Side] => [keyOf(route!, entry.method), { ...entry, path, kind: route!.kind, file: route!.file }]),
    ),
  );

/** Both sides of the entry points that a change of grants alone can reach. Undefined if something else turns out to differ. */
function regrantedSides(regrant: Regrant, past: Project, now: Project): [Sides, Sides] | undefined {
  const all = keptTablesOf(past).flatMap((table, index) =>
    table.routes.flatMap((route, at) =>
      (route.isExtraSlot ? [] : table.entries(route)).map((entry, nth) => {
        const permitsNow = (): Formula => {
          const twin = appsOf(now)[index]!;
          return twin.permits(twin.routes[at]!, twin.entries(twin.routes[at]!)[nth]!);
        };
        const reachOn = (side: Project): Reach[] => routesIn(side, route.file, appsOf(side)[index]!.routes[at]);
        return { route, method: entry.method, permits: table.permits(route, entry), permitsNow, reachOn };
      }),
    ),
  );
  if (!regrant.holds) return undefined;
  const sides: [Sides, Sides] = [new Map(), new Map()];
  const reached = all.filter(({ permits }) => regrant.reaches(permits) || regrant.mayRewrite(permits));
  mapWithProgress("Reading routes", reached, ({ route, method, permits, permitsNow, reachOn }) => {
    const answers = [permittedBy(permits, past), permittedBy(regrant.mayRewrite(permits) ? permitsNow() : permits, now)] as const;
    // Where a role's verdict stays for another reason, what else guards the route may yet treat it otherwise.
    const isUnsettled = answers[0].some(({ access, because }, role) => {
      const after = answers[1][role]!;
      return access === "depends" && after.access === access && after.because !== because;
    });
    const key = keyOf(route, method);
    for (const [index, project] of [past, now].entries()) {
      const roles = answers[index]!.map((answer) => ({ ...answer, permitted: answer.access }));
      const place = { path: publicPath(route.app, route.path), method, kind: route.kind, file: route.file };
      const side = isUnsettled ? sidesOfReaches(reachOn(project)).get(key)! : { ...place, signedOut: CLOSED, signedIn: CLOSED, roles };
      sides[index]!.set(key, side);
    }
  });
  return sides;
}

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
  const regrant = Regrant.of(past, now);
  const [oldSides, newSides] = (regrant && regrantedSides(regrant, past, now)) ?? [
    sidesOfReaches(allRoutes(past)),
    sidesOfReaches(allRoutes(now)),
  ];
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
