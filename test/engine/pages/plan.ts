import fc from "fast-check";
import { ROLES, TOKENS } from "../guards/generated/users.ts";

const check = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom(...TOKENS).map((token) => `hasAccess("${token}")`) },
  { weight: 1, arbitrary: fc.constantFrom(...ROLES).map((role) => `session.user.role === "${role}"`) },
);

/** Holding more never fails one of these, so the best case is a user who passes every check. */
const condition = fc.oneof(
  { weight: 4, arbitrary: check },
  { weight: 1, arbitrary: fc.tuple(check, fc.constantFrom("&&", "||"), check).map((parts) => parts.join(" ")) },
  { weight: 1, arbitrary: fc.tuple(check, fc.constantFrom("&&", "||")).map((parts) => `${parts.join(" ")} world.mine`) },
);

/** Trees of routes, each with one of some guards or none. A route gets an `id`, a `segment` unless it is pathless, and a `url`. */
export function treesOf(guards) {
  const route = (depth) =>
    fc.record({
      guard: fc.option(fc.constantFrom(...guards), { freq: 4 }),
      condition: condition.map((text) => `(${text})`),
      token: fc.constantFrom(...TOKENS),
      shape: fc.constantFrom("fixed", "fixed", "parameter", "pathless"),
      isLazy: fc.boolean(),
      children: depth ? fc.array(route(depth - 1), { maxLength: 2 }) : fc.constant([]),
    });
  return fc.array(route(2), { minLength: 1, maxLength: 3 }).map((routes) => numbered(routes, "", { count: 0 }));
}

function numbered(routes, above, counter) {
  return routes.map((route) => {
    const id = ++counter.count;
    const isPathless = route.shape === "pathless" && route.children.length > 0;
    const segment = isPathless ? undefined : route.shape === "parameter" ? `p${id}/:id${id}` : `p${id}`;
    const url = segment ? `${above}/${segment.replace(/:.*/, "7")}` : above;
    return { ...route, id, segment, url, children: numbered(route.children, url, counter) };
  });
}

export const flattened = (routes) => routes.flatMap((route) => [route, ...flattened(route.children)]);

export const OUTSIDE = 'import { hasAccess, session, world } from "outside";';
