import { once } from "../../../base/memo.ts";
import { member, merged } from "../../../eval/objects.ts";
import { isNothing, objectOf, type Value } from "../../../eval/value.ts";
import type { CallSite } from "../models.ts";

/** The object that a chain's functions add to, one after the other. It is made on first use. */
export type Context = (site: CallSite) => Value;

export const EMPTY_CONTEXT: Context = ({ at }) => objectOf([], at);

function lazyContext(make: Context): Context {
  let made: (() => Value) | undefined;
  return (site) => (made ??= once(() => make(site)))();
}

/** After `next({ ctx })`. */
export const contextAfter = (before: Context, options: Value | undefined): Context =>
  options
    ? lazyContext((site) => {
        const added = member(options, "ctx", site.frame);
        return isNothing(added) ? before(site) : merged(before(site), added, site.frame);
      })
    : before;
