import { once, remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { argumentsOf, enter } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { isPick } from "../../eval/objects.ts";
import { pathTo } from "../../eval/paths.ts";
import { fromPlugins, nameInPackage } from "../../eval/plugin.ts";
import { awaited, rejectionOf } from "../../eval/promises.ts";
import type { FunctionValue, Plain, Unknown, Value } from "../../eval/value.ts";
import { Decisions, NEVER, permissionPart } from "../../logic/decisions.ts";
import { allOf, and, anyOf, FALSE, type Formula, not, TRUE } from "../../logic/formula.ts";
import { type ast, functionAround, lastName, memberName, unwrap } from "../../syntax/ast.ts";
import { inRange } from "../../syntax/ranges.ts";
import type { Flow } from "../flow/flow.ts";
import { namesPermission } from "../flow/packages.ts";
import type { Plugin } from "../plugin.ts";
import type { ListedEntry } from "../routes/permitted.ts";
import { casesOf } from "../routes/stops.ts";
import { actionOf } from "./actions.ts";
import { endpointsOf, writes } from "./endpoints.ts";
import { pathPastRequests } from "./follow-ups.ts";
import { chainOf, type Effect, makerOf, type UnreadCall } from "./models.ts";
import { Senders } from "./senders.ts";

/** One way in which running some code calls an endpoint. */
export interface Request {
  target: ListedEntry;
  /** Given that the code runs. It is worked out only for the links that are judged. */
  when(): Formula;
  /** Where it is sent. */
  at: Place;
}

/** A handler is followed this many calls deep. */
const MAX_DEPTH = 10;

/** A callee that may be more functions than this is not followed. */
const MAX_CALLEES = 64;

const CONFIRMED = ["onOk", "onConfirm", "onPositiveClick", "accept"];

const under = (when: () => Formula, requests: Request[]): Request[] =>
  requests.map((request) => ({ ...request, when: once(() => and(when(), request.when())) }));

const isCallable = (value: Value): boolean =>
  value.kind === "function" || (value.kind === "unknown" && ("action" in value || !!value.memberOf));

/** The endpoints that one handler may write to without making a request. Those of a list's other entries are not among them. */
export function alternativesTo(request: Request, all: Request[]): ListedEntry[] {
  const others = all.filter(({ target }) => target !== request.target && writes(target));
  const decisions = new Decisions();
  const made = others.length ? decisions.of(anyOf(all.flatMap(({ target, when }) => (target === request.target ? when() : [])))) : NEVER;
  const skipped = decisions.and(
    decisions.exists(made, (atom) => !isPick(atom)),
    decisions.not(made),
  );
  return others.flatMap(({ target, when }) => (decisions.and(skipped, decisions.of(when())) === NEVER ? [] : target));
}

const byFlow = new WeakMap<Flow, Requests>();

/**
 * When the request that a function always makes is let through, as the next step of a wizard needs. Only the search for links asks
 * that: to any other, a permission that the server applies is an other condition.
 */
export function whenAccepted(sender: Value, frame: Frame, flow: Flow): Formula {
  const requests = byFlow.get(flow)?.ofHandler(sender, frame) ?? [];
  const sure = requests.filter(({ when }) => when() === TRUE);
  return allOf(sure.map(({ target }) => permissionPart(endpointsOf(flow.project).permitsOf(target).shown)));
}

/** Runs code forwards, through the app's own functions and the models of packages, to the endpoints that it calls. */
export class Requests {
  readonly flow: Flow;
  private readonly ofFrames = new Map<Frame, Request[]>();
  private readonly ofValues = new Map<Value, Request[]>();
  private readonly senders: Senders;
  private depth = 0;

  constructor(flow: Flow) {
    this.flow = flow;
    this.senders = new Senders(flow.evaluator.reading, endpointsOf(flow.project));
    byFlow.set(flow, this);
    flow.pathToWrite = (node, frame) => pathPastRequests(node, frame, this);
    const { semantics } = flow.evaluator;
    const { resolves } = semantics;
    // By convention, the promise of `mutateAsync` and its kin rejects when the request is refused.
    semantics.resolves = (node, frame) => {
      const call = unwrap(node.argument);
      const isSent = call.type === "CallExpression" && /\wAsync$/.test(lastName(call.callee) ?? "");
      return and(resolves!(node, frame), isSent ? whenAccepted(evaluate(call.callee, frame), frame, flow) : TRUE);
    };
  }

  /** For a call with arguments that we do not know, as an event's. */
  ofHandler(handler: Value, frame: Frame): Request[] {
    return remember(this.ofValues, handler, () => this.ofEffect({ runs: handler }, handler.at, frame));
  }

  /** For the calls in a function's own code. */
  inFrame(frame: Frame, isWanted: (call: ast.CallExpression) => boolean = () => true): Request[] {
    const calls = inRange(frame.module.calls, frame.fn!).filter((call) => functionAround(call) === frame.fn && isWanted(call));
    return calls.flatMap((call) => under(() => pathTo(call, frame), this.ofCall(call, frame)));
  }

  private ofCall(node: ast.CallExpression, frame: Frame): Request[] {
    const { project } = this.flow;
    const callee = unwrap(node.callee);
    const [at, method] = [frame.module.place(node), memberName(callee)];
    // What a check is given runs only as that sees fit.
    if (project.index.known.named(node.callee, "call", frame.module, frame.evaluator.reading).length || method === "catch") return [];
    if (callee.type === "MemberExpression" && method === "then") {
      const [promise, [runs]] = [evaluate(callee.object, frame), argumentsOf(node, frame)];
      const requests = runs ? this.ofEffect({ runs, args: [awaited(promise)] }, at, frame) : [];
      return under(() => not(rejectionOf(promise)), requests);
    }
    return this.inCases(evaluate(callee, frame), frame, (target) => this.ofCallee(target, () => argumentsOf(node, frame), at, frame, node));
  }

  private inCases(value: Value, frame: Frame, find: (value: Plain) => Request[]): Request[] {
    if (value.kind !== "choice") return find(value);
    return value.width > MAX_CALLEES ? [] : casesOf(value, frame).flatMap(([branch, when]) => under(() => when, find(branch)));
  }

  ofEffect(effect: Effect, at: Place, frame: Frame): Request[] {
    const { when = TRUE } = effect;
    if ("address" in effect) {
      const target = endpointsOf(this.flow.project).at(effect.address, at.file);
      return target && when !== FALSE ? [{ target, when: () => when, at }] : [];
    }
    const { runs, args } = effect;
    return under(
      () => when,
      this.inCases(runs, frame, (target) => this.ofCallee(target, args && (() => args), at, frame)),
    );
  }

  private ofCallee(target: Plain, args: (() => Value[]) | undefined, at: Place, frame: Frame, node?: ast.CallExpression): Request[] {
    const address = actionOf(target, endpointsOf(this.flow.project));
    if (address) return this.ofEffect({ address }, at, frame);
    if (this.depth >= MAX_DEPTH || (target.kind !== "function" && target.kind !== "unknown")) return [];
    this.depth++;
    try {
      if (target.kind === "function") return this.ofFunction(target, args?.(), frame, node);
      const name = node ? nameInPackage(target, node.callee) : (target.memberOf?.key ?? "");
      const call = { ...chainOf(target), name, args: args?.() ?? [], frame };
      return this.effectsOf(call, target, node).flatMap((effect) => this.ofEffect(effect, at, frame));
    } finally {
      this.depth--;
    }
  }

  private ofFunction(fn: FunctionValue, args: Value[] | undefined, frame: Frame, node?: ast.CallExpression): Request[] {
    if (!inRange(fn.frame.module.calls, fn.node).length) return [];
    if (!this.senders.maySend(fn) && !args?.some((arg) => this.senders.maySend(arg))) return [];
    const called = enter(fn, args ?? fn.node.params.map((part) => unknownAt(part, fn.frame)), frame, node);
    return called ? remember(this.ofFrames, called, () => this.inFrame(called)) : [];
  }

  private effectsOf(call: UnreadCall, callee: Unknown, node: ast.CallExpression | undefined): Effect[] {
    const { frame, keys, root, name, args } = call;
    const modelled = fromPlugins(frame, (plugin: Plugin) => plugin.calls?.(call));
    if (modelled) return modelled;
    const wrapper = keys.length ? undefined : makerOf(root);
    if (wrapper?.name === "bind") {
      const member = unwrap((root.call!.node as ast.CallExpression).callee) as ast.MemberExpression;
      return [{ runs: evaluate(member.object, wrapper.frame), args: [...wrapper.args.slice(1), ...args] }];
    }
    // A package's wrapper, such as `debounce` or a form's `handleSubmit`, runs the function that it was made of.
    if (wrapper?.args[0] && isCallable(wrapper.args[0])) return this.isGivenPermissions(wrapper, 0) ? [] : [{ runs: wrapper.args[0] }];
    // A hook keeps what it is given for later, and so does a state's setter. We cannot tell what a prop does.
    if (!node || /^use(?!(Layout)?Effect$)/.test(name) || callee.key.endsWith(" setter") || callee.parameter || callee.isLost) return [];
    const confirmed = (arg: Value): Value[] => (arg.kind === "object" && root.origin ? CONFIRMED.flatMap((key) => arg.get(key) ?? []) : []);
    return args.flatMap((arg, index) => {
      const callbacks = arg.kind === "function" || "action" in arg ? [arg] : confirmed(arg);
      return callbacks.length && !this.isGivenPermissions(call, index) ? callbacks.map((runs) => ({ runs })) : [];
    });
  }

  /** Then a package may run a callback for some roles only. */
  private isGivenPermissions({ root, args, frame }: UnreadCall, callback: number): boolean {
    const others = args.filter((arg, index) => index !== callback && arg.kind !== "function");
    return [root, ...others].some(
      (value) => namesPermission(value, this.flow) || (!(value === root && root.call) && permissionsIn(value, frame).length > 0),
    );
  }
}
