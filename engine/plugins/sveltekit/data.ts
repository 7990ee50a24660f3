// What `load` functions hand to views, and hooks to `load` functions.
import { flowOf } from "../../analysis/flow/flow.ts";
import { dataAt, recordOf } from "../../analysis/pages/visits.ts";
import { remember, rememberOrAssume } from "../../base/memo.ts";
import { type Place, startOf } from "../../base/place.ts";
import { valueOfExport } from "../../eval/bindings.ts";
import { invoke } from "../../eval/calls.ts";
import { readsIn } from "../../eval/reads.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { member, oneOf } from "../../eval/objects.ts";
import { awaited } from "../../eval/promises.ts";
import { branchesOf, isNothing, type Unknown, type Value } from "../../eval/value.ts";
import { holdsWord } from "../../files/words.ts";
import { lastName, memberName } from "../../syntax/ast.ts";
import { type KitApp, type Level, loadsOf } from "./apps.ts";

/** `locals.user`, whose role is the viewer's under whatever name it is handed on. */
const isViewer = (value: Value): boolean =>
  branchesOf(value).some((one) => one.kind === "unknown" && one.names.some((name) => name.slice(-2).join(".") === "locals.user"));

/** Data of which only the members that permissions decide are known. The others keep their names, for role expressions. */
function dataWith(name: string, at: Place, frame: Frame, find: (key: string) => Value | undefined): Unknown {
  const known = new Map<string, { value?: Value }>();
  const decided = (key: string): { value?: Value } => {
    const value = find(key);
    return value && (isViewer(value) || permissionsIn(value, frame).length || readsIn(value, frame).some(({ cell }) => cell.isChannel))
      ? { value }
      : {};
  };
  return {
    ...dataAt(name, at, frame),
    names: [[name]],
    isTruthy: true,
    members: (key) =>
      rememberOrAssume(
        known,
        key,
        (): { value?: Value } => ({}),
        () => decided(key),
      ).value,
  };
}

/** The question of access has no relevance to go by. */
const isReached = (file: string, frame: Frame): boolean => flowOf(frame)?.relevance.reachesFile(file) ?? true;

const mayDecide = (file: string, key: string, frame: Frame): boolean =>
  isReached(file, frame) || (/user/i.test(key) && frame.evaluator.reading.text(file).includes("locals"));

/** `event.locals`. What several statements assign is left to the search for writes by a field's name. */
export function localsOf({ middleware }: KitApp, at: Place, frame: Frame): Unknown {
  return dataWith("locals", at, frame, (key) => {
    const module = middleware && isReached(middleware, frame) ? frame.evaluator.reading.module(middleware) : undefined;
    const writes = module?.assignments.filter(
      ({ left }) => left.type === "MemberExpression" && memberName(left) === key && lastName(left.object) === "locals",
    );
    return writes?.length === 1 ? evaluate(writes[0]!.right, frame.evaluator.top(module!).around(writes[0]!)) : undefined;
  });
}

const results = new WeakMap<Frame, Value | undefined>();

/** What the `load` of a file gives. `levels` end with its own. */
function resultOf(file: string, levels: Level[], app: KitApp, near: Frame): Value | undefined {
  const { evaluator } = near;
  const module = evaluator.reading.module(file);
  const top = module && evaluator.top(module);
  if (!top) return undefined;
  return remember(results, top, () => {
    const [at, { server }] = [startOf(file), levels.at(-1)!];
    const members = {
      locals: () => localsOf(app, at, top),
      parent: (): Value => ({ ...dataAt("parent", at, top), apply: () => dataOf(levels.slice(0, -1), app, top) }),
      data: () => (server && server !== file && resultOf(server, levels, app, top)) || dataAt("data", at, top),
    };
    const load = valueOfExport(module, "load", evaluator);
    return load && awaited(invoke(load, [recordOf(members, dataAt("event", at, top), top)], at, top));
  });
}

/** What the last of some levels gives under a key. A `+page.ts` takes the place of the server's data, unless it hands that on. */
function givenAs(key: string, levels: Level[], app: KitApp, frame: Frame): Value | undefined {
  const files = loadsOf(levels.at(-1)!);
  const isNamed = files.some((file) => holdsWord(frame.evaluator.reading.text(file), key));
  const result = files.some((file) => mayDecide(file, key, frame))
    ? files.reduceRight<Value | undefined>((found, file) => found ?? resultOf(file, levels, app, frame), undefined)
    : undefined;
  const value = result ? member(result, key, frame) : isNamed ? dataAt(key, startOf(files[0]!), frame) : undefined;
  return value && !branchesOf(value).every(isNothing) && (isNamed || permissionsIn(value, frame).length) ? value : undefined;
}

/** The `data` of the last of some levels: what it loads, over what those above it load. */
export function dataOf(levels: Level[], app: KitApp, frame: Frame): Unknown {
  const { module } = frame;
  const at = module.named("data")[0] ? module.place(module.named("data")[0]!) : startOf(module.file);
  return dataWith("data", at, frame, (key) =>
    levels.reduceRight<Value | undefined>((found, _, index) => found ?? givenAs(key, levels.slice(0, index + 1), app, frame), undefined),
  );
}

/** `page.data`, in a component that any page may show. */
export function dataOfAnyPage(app: KitApp, at: Place, frame: Frame): Unknown {
  return dataWith("data", at, frame, (key) => {
    const chains = new Map(
      app.pages.flatMap(({ levels }) => levels.map((level, index) => [`${loadsOf(level)}`, levels.slice(0, index + 1)])),
    );
    const given = [...chains.values()].flatMap((levels) =>
      loadsOf(levels.at(-1)!).some((file) => mayDecide(file, key, frame)) ? (givenAs(key, levels, app, frame) ?? []) : [],
    );
    return given.length ? oneOf(given, at, frame) : undefined;
  });
}
