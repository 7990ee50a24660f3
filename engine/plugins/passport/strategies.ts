import type { CallSite } from "../../analysis/routes/models.ts";
import { bindingOf } from "../../analysis/routes/request/running-code.ts";
import { rootOf } from "../../analysis/routes/request/acts.ts";
import { lost, type Stop } from "../../analysis/routes/stops.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { stringIn } from "../../eval/value.ts";
import { type ast, isClass, type Node, parentOf } from "../../syntax/ast.ts";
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

/** A strategy's own code is not run. Where a check or a role decides something in it, it may turn some roles away. */
export function doubtsOfStrategies(names: string[], { visit }: CallSite): Stop[] {
  return (visit.evaluator.semantics.project?.mentioning("passport") ?? []).flatMap((top) => {
    if (!namesIn(top).some((name) => names.includes(name))) return [];
    const isRouting = (node: Node): boolean => /\.authenticate\(/.test(top.module.source(node));
    const deciding = (top.module.program.body as ast.Statement[])
      .flatMap(decisionsIn)
      .find((node) => !isRouting(node) && visit.mayHave("knowsVisitor", node, top.module));
    return deciding ? lost("its Passport strategy tests a role or a token", top.module.place(deciding)) : [];
  });
}
