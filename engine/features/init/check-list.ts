import type { WrittenCheck } from "../../policy/config/schema.ts";
import { type ast, lastName, unwrap } from "../../syntax/ast.ts";
import type { Receiver } from "./receivers.ts";
import { namesPermissions } from "./words.ts";

/** The word before the dot, when every call of a receiver has the same one. */
function ownerOf({ occurrences }: Receiver): string | undefined {
  const owners = occurrences.map(({ site }) => {
    const callee = unwrap((site as ast.CallExpression).callee);
    return callee.type === "MemberExpression" ? lastName(callee.object) : undefined;
  });
  return new Set(owners).size === 1 ? owners[0] : undefined;
}

/**
 * Two functions of one name may take their token in different arguments, and each would find a non-token in the other's calls.
 * So one gets a longer name, or else the rarer is left out.
 */
export function toldApart(receivers: Receiver[], all: Receiver[], doubts: string[]): Receiver[] {
  const clash = (a: Receiver, b: Receiver): boolean =>
    a.kind === "call" &&
    b.kind === "call" &&
    a.name === b.name &&
    a.path !== b.path &&
    !a.read &&
    !b.read &&
    [a, b].some(({ path }) => !path.includes("."));
  return receivers.flatMap((receiver) => {
    const rivals = all.filter((other) => clash(receiver, other));
    const owner = rivals.length ? ownerOf(receiver) : undefined;
    if (owner && rivals.every((rival) => ownerOf(rival) !== owner)) return [{ ...receiver, name: `${owner}.${receiver.name}` }];
    const beats = (rival: Receiver): boolean =>
      (rival.occurrences.length - receiver.occurrences.length || all.indexOf(receiver) - all.indexOf(rival)) > 0;
    if (!rivals.some((rival) => beats(rival) && ownerOf(rival) === owner)) return [receiver];
    doubts.push(
      `Some calls of ${receiver.name} have a token at "${receiver.path}". They are left out: if that is another function, add it with "from".`,
    );
    return [];
  });
}

/** Several components that are given tokens in the same attribute become one entry. */
export function shortened(checks: WrittenCheck[]): WrittenCheck[] {
  const isPlain = ({ element, effect, token }: WrittenCheck): boolean => !!element && effect === "none" && namesPermissions(token ?? "");
  return checks.flatMap((check) => {
    const alike = isPlain(check) ? checks.filter((other) => isPlain(other) && other.token === check.token) : [];
    return alike.length < 3 ? [check] : alike[0] === check ? [{ ...check, element: "*" }] : [];
  });
}
