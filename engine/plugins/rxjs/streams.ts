import { once } from "../../base/memo.ts";
import { type Cell, readOf } from "../../eval/cells.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { member, memberAt } from "../../eval/objects.ts";
import { awaited } from "../../eval/promises.ts";
import { booleanOf, foldChoices, mapChoices, type Plain, type Unknown, type Value } from "../../eval/value.ts";
import { FALSE, type Formula, ifElse, TRUE } from "../../logic/formula.ts";

/** An observable, as what it has emitted last. */
export interface Stream {
  latest: Value;
  /** When its filters let that through. */
  emits: Formula;
  /** When it has yet to answer. */
  waits: Formula;
}

type Observable = Unknown & { stream?: () => Stream };

export const waitFor = ({ key, at }: Unknown): Formula => ({ kind: "other", key: `${key} is awaited`, at });

export const atOnce = (latest: Value): Stream => ({ latest, emits: TRUE, waits: FALSE });

export function observableOf(unknown: Unknown, make: () => Stream): Observable {
  let isOpen = false;
  const made = once(make);
  // A stream may be made of a field that holds it.
  const stream = (): Stream => {
    if (isOpen) return { latest: { ...unknown, key: `${unknown.key} circle`, inputs: undefined }, emits: TRUE, waits: waitFor(unknown) };
    isOpen = true;
    try {
      return made();
    } finally {
      isOpen = false;
    }
  };
  return { ...unknown, stream, inputs: () => [stream().latest, booleanOf(stream().emits, unknown.at)] };
}

function streamOfPlain(source: Plain, frame: Frame): Stream {
  // A check that gives an observable is taken for its outcome.
  if (source.kind !== "unknown") return atOnce(source);
  const own = (source as Observable).stream?.();
  if (own) return own;
  const names = source.names.map((name) => name.with(-1, name.at(-1)!.replace(/\$$/, "")));
  const { read } = source;
  const replayed = read && { ...read, replay: (held: Value) => streamOf(read.replay?.(held) ?? held, frame).latest };
  const latest = source.promise ? awaited(source) : { ...frame.evaluator.derived("latest", [source], source.at), names, read: replayed };
  return { latest, emits: TRUE, waits: waitFor(source) };
}

/** Any value as something to subscribe to. */
export function streamOf(source: Value, frame: Frame): Stream {
  if (source.kind !== "choice") return streamOfPlain(source, frame);
  const formulaOf = (part: "emits" | "waits"): Formula => foldChoices(source, (one) => streamOfPlain(one, frame)[part], ifElse);
  return { latest: mapChoices(source, (one) => streamOfPlain(one, frame).latest), emits: formulaOf("emits"), waits: formulaOf("waits") };
}

/** A function of a package's that we know the result of. */
export const methodOf = (holder: Unknown, name: string, frame: Frame, apply: NonNullable<Unknown["apply"]>): Unknown => ({
  ...frame.evaluator.derived(`.${name}`, [holder], holder.at),
  isTruthy: true,
  apply,
});

/** Something that holds one value, which its methods replace. */
export interface Holder extends Unknown {
  /** The same, after the code that sets its owner up has given it another first value. */
  startingWith(first: (written: Value | undefined) => Value | undefined): Holder;
  /** What each of those methods leaves in it. */
  setters: Record<string, (given: Value, held: Value, frame: Frame) => Value>;
}

export const isHolder = (value: Value | undefined): value is Holder => !!value && "setters" in value;

/** What a holder has in it. Its writers are found by following it from where it is made. */
export function contentOf({ node, frame }: Site, first: () => Value | undefined, setters: Holder["setters"]): Unknown {
  const unknown = { ...unknownAt(node, frame), key: `${frame.id} holds ${node.start}` };
  if (!frame.evaluator.semantics.project) return { ...unknown, inputs: () => [first() ?? []].flat() };
  const cell: Cell = {
    key: unknown.key,
    initial: (path) => first() && memberAt(first()!, path, frame),
    writers: (path) =>
      Object.entries(setters).map(([name, next]) => ({
        node,
        frame,
        setter: [name],
        value: (there, [given = unknown]) => memberAt(next(given, content, there), path, there),
      })),
  };
  const content = readOf(cell, [], unknown.at);
  return content;
}

/** `first` gives nothing for a subject that starts empty. */
export function subjectOf(site: Site, first: () => Value | undefined, startsEmpty: boolean): Holder {
  const [unknown, { frame }] = [unknownAt(site.node, site.frame), site];
  const setters: Holder["setters"] = { next: (given) => given };
  const content = contentOf(site, first, setters);
  const observable = observableOf(unknown, () => ({ ...atOnce(content), waits: startsEmpty && !first() ? waitFor(unknown) : FALSE }));
  const members = (key: string): Value | undefined =>
    key === "value"
      ? content
      : key === "getValue" || key === "asObservable"
        ? methodOf(unknown, key, frame, () => (key === "getValue" ? content : observable))
        : member(unknown, key, frame);
  return {
    ...observable,
    isTracked: true,
    members,
    setters,
    startingWith: (next) =>
      subjectOf(
        site,
        once(() => next(first())),
        startsEmpty,
      ),
  };
}
