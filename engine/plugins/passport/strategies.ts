import { answering } from "../../analysis/routes/endings.ts";
import { callable, type CallSite, data, sentIn, thrownIn } from "../../analysis/routes/models.ts";
import { run } from "../../analysis/routes/request/calls.ts";
import { bindingOf } from "../../analysis/routes/request/running-code.ts";
import { rootOf } from "../../analysis/routes/request/acts.ts";
import { turnOnChecks } from "../../analysis/routes/stacks/middleware.ts";
import { lost, refusal, type Stop, under } from "../../analysis/routes/stops.ts";
import type { Place } from "../../base/place.ts";
import { truthy } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { choice, literal, stringIn, type Value } from "../../eval/value.ts";
import { not } from "../../logic/formula.ts";
import { type ast, contains, functionAround, type FunctionNode, isClass, nameOfKey, type Node, parentOf } from "../../syntax/ast.ts";
import { childrenOf } from "../../syntax/children.ts";
import { topBindings } from "../../syntax/scope.ts";

/** The tests in some code, and the calls that are made for their effect. */
function decisionsIn(node: Node): Node[] {
  const own =
    "test" in node && node.test
      ? [node.test]
      : node.type === "ExpressionStatement" && node.expression.type !== "AssignmentExpression"
        ? [node]
        : [];
  return [...own, ...[...childrenOf(node)].flatMap(([child]) => decisionsIn(child))];
}

/** The names that a file gives its strategies: their own, or else their packages'. */
function namesIn(top: Frame): string[] {
  const { module } = top;
  const given = module.calls.flatMap((call) => {
    const specifier = bindingOf(rootOf(call))?.import?.specifier;
    const name =
      specifier === "passport"
        ? call.arguments[0]
        : specifier === "@nestjs/passport" && isClass(parentOf(call))
          ? call.arguments[1]
          : undefined;
    return (name && stringIn(evaluate(name, top.around(name)))) ?? [];
  });
  const packages = [...topBindings(module.program)].flatMap(
    (binding) => /^passport-(?:http-)?(\w+)/.exec(binding.import?.specifier ?? "")?.[1] ?? [],
  );
  return packages.length ? [...given, ...(given.length < new Set(packages).size ? packages : [])] : [];
}

const isValidate = (fn: FunctionNode): boolean => {
  const method = parentOf(fn);
  return method.type === "MethodDefinition" && nameOfKey(method.key, method.computed) === "validate";
};

/** The function in which a strategy finds its user: NestJS's `validate`, or the callback that its constructor is given. */
function verifierAround(node: Node): FunctionNode | undefined {
  const fn = functionAround(node);
  return fn && (isValidate(fn) || parentOf(fn).type === "NewExpression" ? fn : verifierAround(fn));
}

function refusalsBy(verifier: FunctionNode, top: Frame, site: CallSite): Stop[] {
  const at = top.module.place(verifier);
  const unless = (user: Value, where: Place): Stop[] => under(not(truthy(user, top)), [refusal(answering(401), where)]);
  const done = callable(at, ([error = literal(null, at), user = literal(false, at)], call) => ({
    value: literal(undefined, at),
    sent: () => unless(choice(truthy(error, top), literal(false, at), user), call.at),
  }));
  const isReturning = isValidate(verifier);
  const args = verifier.params.map((_, index, { length }) => (index === length - 1 && !isReturning ? done : data(`verified ${index}`, at)));
  const result = run(evaluate(verifier, top.around(parentOf(verifier))), args, site);
  return [...thrownIn(result), ...(isReturning ? unless(result.value, at) : sentIn(result))];
}

/** Whoever is signed in gets through a strategy, unless a check or a role decides something in its code. */
export function stopsOfStrategies(names: string[], site: CallSite): Stop[] {
  const { visit } = site;
  return (visit.evaluator.semantics.project?.mentioning("passport") ?? []).flatMap((top) => {
    if (!namesIn(top).some((name) => names.includes(name))) return [];
    const isRouting = (node: Node): boolean => /\.authenticate\(/.test(top.module.source(node));
    const deciding = (top.module.program.body as ast.Statement[])
      .flatMap(decisionsIn)
      .filter((node) => !isRouting(node) && visit.mayHave("knowsVisitor", node, top.module));
    if (!deciding.length) return [];
    // Of several strategies, or several in one file, we cannot tell which one serves a request.
    const isAlone = names.length === 1 && namesIn(top).length === 1;
    const verifiers = new Set(deciding.filter((node) => !contains(node, deciding.at(-1)!) || node === deciding.at(-1)).map(verifierAround));
    const [verifier] = verifiers;
    const stops = isAlone && verifier && verifiers.size === 1 ? refusalsBy(verifier, top, site) : [];
    return turnOnChecks(stops) ? stops : lost("its Passport strategy tests a role or a token", top.module.place(deciding[0]!));
  });
}
