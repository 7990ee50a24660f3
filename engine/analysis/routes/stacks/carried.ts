// What the functions of a chain leave on the request for later ones: `req.user = …`, `res.locals.canEdit = …`, `c.set("user", …)`.
import { groupBy, once, remember } from "../../../base/memo.ts";
import type { Place } from "../../../base/place.ts";
import { argumentsOf, enter, globalName } from "../../../eval/calls.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame } from "../../../eval/frame.ts";
import { member } from "../../../eval/objects.ts";
import { pathTo } from "../../../eval/paths.ts";
import { branchesOf, choice, literal, mapChoices, stringIn, type Value } from "../../../eval/value.ts";
import { and, anyOf, type Formula, TRUE } from "../../../logic/formula.ts";
import { type ast, functionAround, memberName, type Node, parentOf, rewrap, unwrap } from "../../../syntax/ast.ts";
import { type CallSite, data, type Model } from "../models.ts";
import { isLongAndPlain } from "../permits/compact.ts";
import { rootOf } from "../request/acts.ts";
import { partsOf } from "../request/function-parts.ts";
import { bindingOf } from "../request/running-code.ts";
import { sessionOf } from "../request/visitor.ts";
import { SIGNED_IN } from "../stops.ts";

/** A model whose members are carried, or with `isSetter` a function that stores one. */
export const holding = (made: Model, holder: string, isSetter = false): Model =>
  Object.assign({ ...made }, isSetter ? { sets: holder } : { holder });

const markOf = (value: Value, mark: "holder" | "sets"): string | undefined =>
  branchesOf(value)
    .map((branch) => (branch as { holder?: string; sets?: string })[mark])
    .find(Boolean);

interface Write {
  id: string;
  key: string;
  when(): Formula;
  value(): Value;
}

const MAX_HELPERS = 3;

/** Whether code is a statement of a block around an offset after it, so that whatever gets there has run it. */
function isOnWayTo(node: Node, offset: number): boolean {
  const statement = parentOf(parentOf(node).type === "AwaitExpression" ? parentOf(node) : rewrap(node));
  return statement.type === "ExpressionStatement" && parentOf(statement).type === "BlockStatement" && offset < parentOf(statement).end;
}

function writesIn(frame: Frame, end: number, depth = 0): Write[] {
  const { module, fn } = frame;
  const whenRun = (node: Node): Formula => (isOnWayTo(node, end) ? TRUE : pathTo(node, frame));
  const isLocal = (node: Node): boolean => !!bindingOf(rootOf(node))?.owner;
  // What is loaded is never the request, and evaluating it may take long.
  const mayBeHolder = (node: Node): boolean => {
    const declaration = bindingOf(rootOf(node))?.declaration;
    return isLocal(node) && (declaration!.type !== "VariableDeclarator" || declaration!.init?.type !== "AwaitExpression");
  };
  const holderOf = (node: Node | undefined): string | undefined =>
    node && mayBeHolder(node) ? markOf(evaluate(node, frame), "holder") : undefined;
  const write = (node: Node, holder: string | undefined, key: string | undefined, value: () => Value): Write[] =>
    holder && key !== undefined
      ? [{ id: `${frame.id} ${node.start} ${key}`, key: `${holder} ${key}`, when: () => whenRun(node), value }]
      : [];
  const ofAssignment = (node: ast.AssignmentExpression): Write[] => {
    const left = unwrap(node.left);
    if (left.type !== "MemberExpression") return [];
    const holder = holderOf(left.object);
    return write(node, holder, holder && (memberName(left) ?? stringIn(evaluate(left.property, frame))), () => evaluate(node.right, frame));
  };
  const ofCall = (node: ast.CallExpression): Write[] => {
    const args = once(() => argumentsOf(node, frame));
    const set =
      mayBeHolder(node.callee) && memberName(unwrap(node.callee)) === "set" ? markOf(evaluate(node.callee, frame), "sets") : undefined;
    if (set)
      return write(
        node,
        set,
        stringIn(node.arguments[0] && evaluate(node.arguments[0], frame)),
        () => args()[1] ?? literal(undefined, module.place(node)),
      );
    const given = node.arguments.find((argument) => /^(Identifier|MemberExpression)$/.test(unwrap(argument).type) && holderOf(argument));
    if (!given) return [];
    if (globalName(unwrap(node.callee)) === "Object.assign")
      return args()
        .slice(1)
        .flatMap((source) => (source.kind === "object" ? source.entries() : []))
        .flatMap(({ key, value }) => write(node, holderOf(node.arguments[0]), key, value));
    const helper = depth < MAX_HELPERS ? evaluate(node.callee, frame) : undefined;
    const called = helper?.kind === "function" ? enter(helper, args(), frame, node) : undefined;
    return (called ? writesIn(called, Infinity, depth + 1) : []).map((inner) => ({
      ...inner,
      when: () => and(whenRun(node), inner.when()),
    }));
  };
  return [
    ...module.assignments.filter((node) => node.start > fn!.start && node.end <= fn!.end && functionAround(node) === fn),
    ...partsOf(fn!).calls,
  ]
    .filter((node) => node.end <= end)
    .sort((a, b) => a.end - b.end)
    .flatMap((node) => (node.type === "CallExpression" ? ofCall(node) : ofAssignment(node)));
}

/** For `permitted`, the visitor is signed in. */
export const signInOf = ({ visit }: CallSite): Formula => (visit.question === "permitted" ? TRUE : SIGNED_IN);

/** The names under which servers keep who is signed in. */
const VISITOR = /^(user|currentUser|auth|session|jwtPayload)$/;

/** The state of a request between two functions of its chain. */
export class Carried {
  private readonly site: CallSite;
  private readonly writes: Write[];
  private readonly later = new Map<string, Carried>();
  private readonly values = new Map<string, Value>();
  /** Frames from this one on belong to the request. */
  private readonly start: number;
  /** The route or router whose other layers are passed over. */
  readonly skipped: object | undefined;

  constructor(site: CallSite, writes: Write[] = [], start = site.visit.evaluator.nextId(), skipped?: object) {
    this.site = site;
    this.writes = writes;
    this.start = start;
    this.skipped = skipped;
  }

  /** With what the running functions have stored before a call. Calls with the same writes before them share the rest of the chain. */
  after({ frame, at }: Pick<CallSite, "frame" | "at">, end = at.start): Carried {
    const frames = new Set([frame]);
    for (const { outer, invoker } of frames) for (const other of [outer, invoker]) if (other && other.id > this.start) frames.add(other);
    const own = [...frames].filter(({ fn, id }) => fn && id > this.start).sort((a, b) => a.id - b.id);
    const writes = own
      .flatMap((each) => writesIn(each, each === frame ? end : Infinity))
      .filter(({ id }) => !this.writes.some((known) => known.id === id));
    if (!writes.length) return this;
    return remember(
      this.later,
      writes.map(({ id }) => id).join(),
      () => new Carried(this.site, [...this.writes, ...writes], this.start, this.skipped),
    );
  }

  /** A write that only some of the ways make holds only on those. */
  static joined(ways: [Carried, Formula][]): [Carried, Formula][] {
    return [...groupBy(ways, ([state]) => state.skipped).values()].map((alike) => {
      if (alike.length === 1) return alike[0]!;
      const [[{ site, start, skipped }]] = alike as [[Carried, Formula]];
      const all = new Map(alike.flatMap(([state]) => state.writes.map((write) => [write.id, write])));
      const writes = [...all.values()].map((write) => {
        const making = alike.filter(([state]) => state.writes.some(({ id }) => id === write.id));
        return making.length === alike.length ? write : { ...write, when: () => and(write.when(), anyOf(making.map(([, when]) => when))) };
      });
      return [new Carried(site, writes, start, skipped), anyOf(alike.map(([, when]) => when))];
    });
  }

  skipping(layers: object): Carried {
    return new Carried(this.site, this.writes, this.start, layers);
  }

  /** How a request signs in has many branches, which would all come into each later guard that reads the user. */
  private whenMade({ id, when }: Write, at: Place): Formula {
    const made = when();
    const isPlain = this.site.visit.question === "permitted" && isLongAndPlain(made);
    return isPlain ? { kind: "other", key: `written ${id}`, at } : made;
  }

  /** `unset` is what a member is that no function is seen to set. */
  get(holder: string, key: string, at: Place, unset?: Value): Value {
    const { site } = this;
    const make = (): Value => {
      const session = VISITOR.test(key) ? sessionOf(at, site) : undefined;
      // A field of unknown data is in doubt where a permission value is stored under its name.
      const field = member(data(holder, at), key, site.frame);
      const first = session
        ? choice(signInOf(site), session, literal(undefined, at))
        : unset?.kind === "unknown" && field.kind === "unknown"
          ? { ...unset, read: field.read }
          : (unset ?? field);
      const stored = (value: Value): Value =>
        session ? mapChoices(value, (one) => (one.kind === "unknown" && !one.promise ? first : one)) : value;
      return this.writes
        .filter((write) => write.key === `${holder} ${key}`)
        .reduce((before, write) => choice(this.whenMade(write, at), stored(write.value()), before), first);
    };
    return remember(this.values, `${holder} ${key}`, make);
  }
}
