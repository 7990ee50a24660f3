// Some servers are put together by calls such as `app.use(…)`. Evaluating one changes nothing: only `Setup` makes it take effect.
import type { Place } from "../../../base/place.ts";
import { constructionsOf } from "../../../eval/classes.ts";
import type { Frame } from "../../../eval/frame.ts";
import { branchesOf, type Value } from "../../../eval/value.ts";
import type { Formula } from "../../../logic/formula.ts";
import { type ast, contains, memberName } from "../../../syntax/ast.ts";
import { type Behaviour, callable, type CallSite, type Model } from "../models.ts";

/** One run of such a call. */
export interface Step extends CallSite {
  node: ast.CallExpression;
  args: Value[];
  /** What the set-up code asks before it gets there, such as a setting. */
  when: Formula;
  /** The item of the list that it is repeated for. */
  item?: Value;
}

/** An app or a router. The marks here are members, since a write to a model copies it. */
export interface Built extends Model {
  /** The run of the code that made it. */
  home: Frame;
  /** A function that is called with it as soon as it is made. */
  initializer?: Value;
  /** Told when it is handed to the project's own code, which cannot be followed. */
  escapes?(step: Step): void;
}

interface Registrar extends Model {
  register(step: Step): void;
}

export const built = (made: Model, { frame }: CallSite, escapes?: Built["escapes"]): Built => ({
  ...made,
  isTracked: true,
  home: frame,
  escapes,
});

export const isBuilt = (value: Value): value is Built => "home" in value;

/** A package's function or class that makes something `built`. */
export const maker = (at: Place, make: Behaviour, members?: Record<string, Value>): Model =>
  Object.assign(callable(at, make, members), { isMaker: true });

export const isMaker = (value: Value): boolean => "isMaker" in value;

export const registrar = (at: Place, gives: Behaviour, register: Registrar["register"]): Registrar => ({
  ...callable(at, gives),
  register,
});

export const isRegistrar = (value: Value): value is Registrar => "register" in value;

/** The apps and routers that a value is, or holds as an item or a member. */
export function builtIn(value: Value, depth = 2): Built[] {
  return branchesOf(value).flatMap((branch) => {
    if (isBuilt(branch)) return branch;
    if (!depth) return [];
    if (branch.kind === "list") return branch.items.flatMap((item) => builtIn(item.value, depth - 1));
    if (branch.kind !== "object" || branch.isModel || !branch.at.end) return [];
    // An instance does not list the fields that its constructor sets.
    const assigned = constructionsOf(branch).flatMap(({ module, fn }) =>
      module.assignments.flatMap((node) => (contains(fn!, node) && memberName(node.left)) || []),
    );
    return [...branch.entries().map(({ key }) => key), ...assigned].flatMap((key) => (branch.get(key) ? builtIn(branch.get(key)!, 0) : []));
  });
}
