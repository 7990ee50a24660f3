import type { CallSite } from "../../analysis/routes/models.ts";
import { doubtOfMade } from "../../analysis/routes/permits/packages.ts";
import { partsOf } from "../../analysis/routes/request/function-parts.ts";
import { askedBy } from "../../analysis/routes/request/visit.ts";
import { packageOf } from "../../analysis/routes/setup/origins.ts";
import { forbidding, demandOf, madeByCheck, UNFOLLOWED_CHECK } from "../../analysis/routes/stacks/middleware.ts";
import { casesOf, lost, type Stop, under } from "../../analysis/routes/stops.ts";
import { argumentsOf, enter } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { pathTo } from "../../eval/paths.ts";
import { choice, type FunctionValue, literal, type Value } from "../../eval/value.ts";
import { FALSE, type Formula, TRUE } from "../../logic/formula.ts";
import { type ast, memberName, unwrap } from "../../syntax/ast.ts";
import { data } from "../../analysis/routes/models.ts";
import { identityOf, type Mark, marksIn } from "./marks.ts";

/** These describe a route, and may name tokens and roles as they do. */
const DESCRIBING = /^(@nestjs\/|nestjs-(zod|paginate)|class-)/;

const stopping = (stops: Stop[]): Mark[] => (stops.length ? [{ kind: "stops", stops }] : []);

function onlyWhen(when: Formula, marks: Mark[]): Mark[] {
  if (when === TRUE || when === FALSE) return when === TRUE ? marks : [];
  return marks.map((mark): Mark => {
    if (mark.kind === "stops") return { ...mark, stops: under(when, mark.stops) };
    const isOptional = mark.kind === "guard" || mark.kind === "interceptor" || mark.kind === "metadata";
    return isOptional ? { ...mark, value: choice(when, mark.value, literal(undefined, mark.value.at)) } : mark;
  });
}

/** The config says what a check asks, and its code says under which key a guard finds that. */
function marksOfCheck(value: Value, site: CallSite): Mark[] {
  const { at } = value;
  const demand = demandOf(value, site);
  const made = madeByCheck(value, site);
  const marks = made ? marksOf(made, site) : [];
  const isAsking = (mark: Mark): boolean =>
    mark.kind === "metadata" && !(mark.value.kind === "literal" && typeof mark.value.value === "boolean");
  if (marks.some(isAsking)) return marks.map((mark) => (isAsking(mark) ? { ...mark, demand } : mark));
  const others = marks.filter(({ kind }) => kind !== "stops");
  // Whatever finds the user comes before the guard that checks.
  const last = others.findLast(({ kind }) => kind === "guard");
  if (demand.passes)
    return last
      ? others.map((mark) => (mark === last ? { ...mark, demand } : mark))
      : [...others, ...stopping(forbidding(demand.passes, at))];
  return marks.some(({ kind }) => kind === "guard") ? marks : [...marks, ...stopping([lost(UNFOLLOWED_CHECK, at)])];
}

/** A decorator that is written out applies others, stores metadata itself, or wraps the method. */
function marksOfFunction(fn: FunctionValue, site: CallSite, depth: number): Mark[] {
  const frame = enter(
    fn,
    ["target", "key", "descriptor"].map((name) => ({ ...data(name, fn.at), isTruthy: true })),
    site.frame,
  );
  if (!frame) return [];
  const ofCall = (node: ast.CallExpression): Mark[] => {
    const callee = unwrap(node.callee);
    if (memberName(callee) === "defineMetadata") {
      const [key, value] = argumentsOf(node, frame);
      return key && value ? [{ kind: "metadata", key: identityOf(key), value }] : [];
    }
    if (memberName(callee) === "forEach")
      return marksOf(evaluate((callee as ast.MemberExpression).object, frame), site, depth + 1).filter(({ kind }) => kind !== "stops");
    const isApplied = node.arguments.some((argument) => argument.type === "SpreadElement" || evaluate(argument, frame).at === fn.at);
    return isApplied && callee.type !== "MemberExpression" ? marksOf(evaluate(callee, frame), site, depth + 1) : [];
  };
  const marks = partsOf(fn.node).calls.flatMap((node) => (ofCall(node).length ? onlyWhen(pathTo(node, frame), ofCall(node)) : []));
  const isChecking = site.visit.question === "permitted" && !marks.length && site.visit.mayHave("knowsVisitor", fn.node, frame.module);
  return isChecking ? stopping([lost("a decorator makes a check of its own", fn.at)]) : marks;
}

const MAX_DEPTH = 8;

function marksOf(value: Value, site: CallSite, depth = 0): Mark[] {
  if (depth > MAX_DEPTH) return stopping([lost("its decorators are nested too deeply to follow", value.at)]);
  if (askedBy(value)) return marksOfCheck(value, site);
  if (value.kind === "choice") return casesOf(value, site.frame).flatMap(([one, when]) => onlyWhen(when, marksOf(one, site, depth)));
  if (value.kind === "list") return value.items.flatMap((item) => onlyWhen(item.when, marksOf(item.value, site, depth + 1)));
  if (value.kind === "function") return marksOfFunction(value, site, depth);
  if (value.kind !== "unknown")
    return (marksIn(value) ?? []).flatMap((mark) =>
      mark.kind === "decorators" ? mark.values.flatMap((one) => marksOf(one, site, depth + 1)) : mark,
    );
  const specifier = packageOf(value);
  if (specifier === undefined) return stopping([lost("one of its decorators cannot be followed", value.at)]);
  return DESCRIBING.test(specifier) ? [] : stopping(doubtOfMade(value, site));
}

/** In the order in which they are applied, which is from the last to the first. */
export const decorationsOf = ({ decorators = [] }: { decorators?: ast.Decorator[] }, frame: Frame, site: CallSite): Mark[] =>
  decorators.toReversed().flatMap(({ expression }) => marksOf(evaluate(expression, frame), { ...site, frame }));
