import { remember } from "../../base/memo.ts";
import { and, anyOf, constant, FALSE, type Formula, not, TRUE, unresolved, type Atom, atomsIn } from "../../logic/formula.ts";
import { ancestorOf, type ast, isFunction, memberName, type Node, parentOf, unwrap } from "../../syntax/ast.ts";
import { argumentsOf, enter } from "../../eval/calls.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { childrenOf } from "../../syntax/children.ts";
import type { Module } from "../../syntax/module.ts";
import { nodeAt } from "../../syntax/ranges.ts";
import { queryOf, type Writer } from "../../eval/cells.ts";
import type { Frame } from "../../eval/frame.ts";
import { isPick, member, merged } from "../../eval/objects.ts";
import { branchesOf, list, literal, objectOf, type ObjectValue, type Plain, type Value } from "../../eval/value.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import type { Call, CallStep } from "../../analysis/flow/path.ts";
import { intoParameter } from "../../analysis/flow/variables.ts";
import { type Admission, inTurn, redirectTo, unless, withAtoms } from "../../analysis/pages/admission.ts";
import { optionOf } from "../../analysis/pages/declarations.ts";
import { admissionOf, eachGuard, type Protocol, readAnyway, stopsOfResponse, withUnlistedDoubted } from "../../analysis/pages/exits.ts";
import { chainOf, type PageRoute } from "../../analysis/pages/tree.ts";
import { dataAt, destinationOf, pathnameIn, recordOf, type Visit, visitAround } from "../../analysis/pages/visits.ts";
import { casesOf, failure, refusal, type Stop, under } from "../../analysis/routes/stops.ts";

/** The routes of Vue Router 3, where `to.meta` is that of the last record alone. */
export const ofVersion3 = new WeakSet<PageRoute>();

const metaOf = ({ options, frame, at }: PageRoute): Value => optionOf(options, "meta", frame) ?? objectOf([], at);

function recordFor(route: PageRoute, frame: Frame): Value {
  const { path, options, at } = route;
  const own = { meta: () => metaOf(route), name: () => member(options, "name", frame) };
  return recordOf(path === undefined ? own : { ...own, path: () => literal(path, at) }, dataAt(`record ${route.id}`, at, frame), frame);
}

const locations = new WeakMap<Visit, ObjectValue>();

/** `to`, which is also what `useRoute()` gives. */
export function locationIn(visit: Visit, frame: Frame): ObjectValue {
  const matched = (): PageRoute[] => chainOf(destinationOf(visit).page).filter(({ isAround }) => !isAround);
  const { at } = visit.route;
  const inherited = (): PageRoute[] => (ofVersion3.has(chainOf(visit.route)[0]!) ? matched().slice(-1) : matched());
  const members = {
    path: () => pathnameIn(visit, frame),
    fullPath: () => locations.get(visit)!.get("path")!,
    name: () => member(destinationOf(visit).page.options, "name", frame),
    meta: () =>
      inherited().reduce<Value>((meta, route, index) => (index ? merged(meta, metaOf(route), frame) : metaOf(route)), objectOf([], at)),
    matched: () =>
      list(
        matched().map((route) => recordFor(route, frame)),
        at,
      ),
  };
  return remember(locations, visit, () => recordOf(members, dataAt("to", at, frame), frame));
}

/** What a guard's answer does. Starting the same navigation again, as after adding routes, neither lets it through nor refuses it. */
function stopsOfAnswer(answer: Plain, to: ObjectValue, frame: Frame): Stop[] {
  const { at } = answer;
  if (answer.kind === "function" || (answer.kind === "literal" && (answer.value == null || answer.value === true))) return [];
  if (answer.kind === "literal" && !answer.value) return answer.value === false ? [refusal({ kind: "cancel" }, at)] : [];
  const { node, frame: there } = (answer.kind === "unknown" && answer.call) || {};
  const callee = node?.type === "CallExpression" || node?.type === "NewExpression" ? evaluate(node.callee, there!) : undefined;
  const name = (callee?.kind === "unknown" && callee.origin?.path.at(-1)) || "";
  if (/^(abortNavigation|createError|showError|Error)$/.test(name))
    return [stopsOfResponse(answer, frame)[0] ?? refusal({ kind: "cancel" }, at)];
  const target = name === "navigateTo" || navigates(node, there) ? (argumentsOf(node as ast.CallExpression, there!)[0] ?? answer) : answer;
  if (target === answer && answer.kind === "unknown" && !answer.parts)
    return node ? [] : [refusal({ kind: "cancel" }, at, not(truthy(answer, frame)))];
  const paths = branchesOf(target.kind === "object" ? member(target, "path", frame) : target);
  const isOwn = (path: Plain): boolean => path.at === to.get("path")!.at;
  return target === to || paths.every(isOwn) ? [failure({ kind: "move", target: "*" }, at)] : [redirectTo(target, at, frame)];
}

/** `router.push(to)` and `router.replace(to)`. */
export function navigates(call: Node | undefined, frame: Frame | undefined): boolean {
  const callee = call?.type === "CallExpression" && call.arguments.length ? unwrap(call.callee) : undefined;
  if (callee?.type !== "MemberExpression" || !/^(push|replace)$/.test(memberName(callee) ?? "")) return false;
  const router = memberName(callee.object) === "$router" ? undefined : evaluate(callee.object, frame!);
  const maker =
    router?.kind === "unknown" && router.call && "callee" in router.call.node
      ? evaluate(router.call.node.callee, router.call.frame)
      : undefined;
  const { specifier = "vue-router", path = [] } = (maker?.kind === "unknown" && maker.origin) || {};
  return (
    !router || (/^(useRouter|createRouter|default)$/.test(path.at(-1) ?? "") && /^(vue-router|auto-import:|#(app|imports))/.test(specifier))
  );
}

/** A callback that handles a failure runs only sometimes, whatever its way says. */
function isRescue(node: Node): boolean {
  const fn = ancestorOf(node, isFunction);
  const call = fn && parentOf(fn);
  const method = call?.type === "CallExpression" ? memberName(unwrap(call.callee)) : undefined;
  return !!fn && (method === "catch" || (method === "then" && (call as ast.CallExpression).arguments[1] === fn) || isRescue(fn));
}

/** Each call of a guard's third parameter, wherever that is handed, and when it is made. */
function callsOfNext(called: Frame, flow: Flow): (Call & { when: Formula })[] {
  const calls = new Map<Formula, Call>();
  const step: CallStep = {
    kind: "call",
    id: `next ${called.id}`,
    enter(call) {
      const marker = unresolved("", called.module.place(called.fn!), `next ${called.id} ${calls.size}`);
      calls.set(marker, call);
      return [marker];
    },
  };
  const ways = anyOf(flow.apart("writes", () => intoParameter(2, called, [step], flow)));
  const only = (marker: Formula): Formula => withAtoms(ways, (atom) => (calls.has(atom) ? constant(atom === marker) : atom), true);
  return [...calls].map(([marker, call]) => {
    const fails: Formula =
      call.site && isRescue(call.site)
        ? { kind: "other", key: `fails ${called.id} ${call.site.start}`, at: call.from.module.place(call.site) }
        : TRUE;
    return { ...call, when: and(only(marker), fails) };
  });
}

/** A flag that is set only beside a call of `next` still has its first value wherever a call is the first. */
function beforeAnyAnswer(when: Formula, calls: Call[]): Formula {
  const blockOf = (node: Node): Node | undefined => (parentOf(node).type === "ExpressionStatement" ? parentOf(parentOf(node)) : undefined);
  const blocks = new Set(calls.flatMap(({ site }) => (site && blockOf(site)) ?? []));
  return withAtoms(when, (atom) => {
    const { value, ask } = queryOf(atom) ?? {};
    const read = value?.kind === "unknown" && !value.read?.replay ? value.read : undefined;
    const first = read?.cell.initial(read.path);
    const writers = first?.kind === "literal" && atom.kind === "other" ? read!.cell.writers(read!.path) : [];
    const isLocal = ({ frame }: Writer): boolean => !!visitAround(frame) && frame.fn !== undefined;
    return ask && writers.length && writers.every((writer) => isLocal(writer) && blocks.has(blockOf(writer.node)!)) ? ask(first!) : atom;
  });
}

/** A loop's body is followed once, for an item that stands for any. A loop without a `break` comes to each. */
function inSomeRound(when: Formula, module: Module): Formula {
  const isRound = (atom: Atom): boolean => {
    const loop =
      isPick(atom) && atom.at.file === module.file && ancestorOf(nodeAt(atom.at, module), (node) => node.type === "ForOfStatement");
    return !!loop && atom.at.end <= loop.body.start && !breaksIn(loop.body);
  };
  const [pick] = atomsIn(when).filter(isRound);
  const given = (value: Formula): Formula => withAtoms(when, (atom) => (atom.key === pick!.key ? value : atom));
  return pick ? anyOf([TRUE, FALSE].map((value) => inSomeRound(given(value), module))) : when;
}

const breaksIn = (node: Node): boolean => node.type === "BreakStatement" || [...childrenOf(node)].some(([child]) => breaksIn(child));

/** The first call of `next` settles the navigation. */
function admissionByNext(calls: ReturnType<typeof callsOfNext>, to: ObjectValue, guard: Plain): Admission {
  const inOrder = calls.toSorted((a, b) =>
    a.from.module === b.from.module && a.from.fn === b.from.fn ? (a.site?.start ?? 0) - (b.site?.start ?? 0) : 0,
  );
  const stops: Stop[] = [];
  let passes = FALSE;
  // Which round comes first does not matter where they all answer alike.
  const inRounds = calls.filter(({ when }) => atomsIn(when).some(isPick));
  const areAlike = new Set(inRounds.map(({ args }) => args?.length === 0)).size === 1;
  for (const { args, from, when: made, site } of inOrder) {
    const first = beforeAnyAnswer(made, calls);
    const when = areAlike && guard.kind === "function" ? inSomeRound(first, guard.frame.module) : first;
    const answers = args ? casesOf(readAnyway(args[0] ?? literal(undefined, guard.at), from), from) : [];
    const own = answers.flatMap(([answer, isIt]) => under(isIt, stopsOfAnswer(answer, to, from)));
    const isFirst = not(anyOf([passes, ...stops.map((stop) => stop.when)]));
    const goesOn = args ? unless(own).passes : unresolved("this guard cannot be read", site ? from.module.place(site) : guard.at);
    stops.push(...under(and(when, not(passes)), own));
    passes = anyOf([passes, and(when, isFirst, goesOn)]);
  }
  return { passes, stops };
}

/** What some navigation guards decide. One that takes `next` answers by calling it, and any other by returning. */
export function admissionOfGuards(guards: Value, visit: Frame, flow: Flow): Admission {
  const to = locationIn(visitAround(visit)!, visit);
  const args = [to, dataAt("from", to.at, visit), dataAt("next", to.at, visit)];
  const thrown = (value: Plain, frame: Frame): Stop[] => (value.kind === "unknown" ? stopsOfAnswer(value, to, frame) : []);
  return eachGuard(guards, visit, (guard) => {
    const called = guard.kind === "function" && guard.node.params.length > 2 ? enter(guard, args, visit) : undefined;
    const calls = called ? callsOfNext(called, flow) : [];
    const protocol: Protocol = { thrown, returned: (value, frame) => (calls.length ? [] : stopsOfAnswer(value, to, frame)) };
    const own = admissionOf(guard, args, visit, protocol, flow);
    return calls.length ? inTurn([own, withUnlistedDoubted(admissionByNext(calls, to, guard), flow)]) : own;
  });
}
