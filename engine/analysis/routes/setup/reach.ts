import { isNew, remember } from "../../../base/memo.ts";
import { classMember, instanceOf } from "../../../eval/classes.ts";
import { unknownAt } from "../../../eval/evaluator.ts";
import { member } from "../../../eval/objects.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Frame, Site } from "../../../eval/frame.ts";
import { branchesOf, type Value } from "../../../eval/value.ts";
import { ancestorOf, type ast, contains, isClass, memberName, type Node, parentOf, rewrap } from "../../../syntax/ast.ts";
import { childrenOf } from "../../../syntax/children.ts";
import { requiredBy, topBindings } from "../../../syntax/scope.ts";
import { bindingOf } from "../request/running-code.ts";
import { isBuilt, isMaker, isRegistrar } from "./steps.ts";

/** A read, and the members that are taken from it. */
function chainFrom(node: Node): Node[] {
  const parent = parentOf(rewrap(node));
  return parent.type === "MemberExpression" && parent.object === rewrap(node) && !parent.computed ? [node, ...chainFrom(parent)] : [node];
}

/** The places where a module calls a package's maker of apps or routers. */
export function makersIn(top: Frame): Node[] {
  const { module, evaluator } = top;
  const isMade = (read: Node): boolean =>
    (parentOf(rewrap(read)) as ast.NewExpression).callee === rewrap(read) && isMaker(evaluate(read, top));
  return [...topBindings(module.program)]
    .filter((binding) => binding.import && !evaluator.reading.resolve(binding.import.specifier, module.file))
    .flatMap((binding) => module.references(binding).flatMap(chainFrom).filter(isMade));
}

/** An instance whose constructor is given what we have not been shown. */
export function anyInstanceOf(owner: ast.Class, top: Frame): Value {
  const opaque = unknownAt(owner, top);
  const count = (classMember(owner, "constructor")?.value as ast.Function | undefined)?.params.length ?? 0;
  const args = Array.from({ length: count }, (_, index) => member(opaque, String(index), top));
  return instanceOf({ node: owner, frame: top.around(owner) }, args, opaque);
}

/** A variable, or the field of a class. */
function variableOf(node: Node): object | undefined {
  const owner = node.type === "MemberExpression" && node.object.type === "ThisExpression" ? ancestorOf(node, isClass) : undefined;
  if (!owner) return bindingOf(node);
  return remember(
    remember(fields, owner, () => new Map<string | undefined, object>()),
    memberName(node),
    () => ({}),
  );
}

const fields = new WeakMap<Node, Map<string | undefined, object>>();

/** Which functions and classes have a part in setting a server up. The rest of its code is never entered. */
export class SetupReach {
  readonly files = new Set<string>();
  private readonly assigned = new Map<unknown, Value>();
  private readonly reads = new Map<Node, Node[]>();

  /** Notes `app = express()` or `this.app = …` in a function. To the evaluator, such a variable may change at any time. */
  assign({ left, right }: ast.AssignmentExpression, frame: Frame): void {
    const variable = variableOf(left);
    const value = variable && /^(Call|New|Await)Expression$|^Identifier$/.test(right.type) ? evaluate(right, frame) : undefined;
    if (value && isBuilt(value)) this.assigned.set(variable, value);
  }

  /** The app that such a variable was last given. */
  assignedTo(read: Node): Value | undefined {
    const variable = this.assigned.size ? variableOf(read) : undefined;
    return variable && this.assigned.get(variable);
  }

  /** Whether some code refers to an app or a router, to what makes one, or to other code that does. */
  has({ node, frame }: Site, seen = new Set<Node>()): boolean {
    if (!isNew(seen, node)) return false;
    const leads = (value: Value): boolean =>
      branchesOf(value).some((branch) => {
        if (isBuilt(branch) || isMaker(branch) || isRegistrar(branch)) return true;
        const code = branch.kind === "function" ? branch : branch.kind === "object" ? branch.declared : undefined;
        return !!code && (this.files.has(code.frame.module.file) || !!code.frame.round || !!code.frame.fn) && this.has(code, seen);
      });
    return remember(this.reads, node, () => this.outerReads(node, frame)).some(
      (read) => /^(Call|Import|This)Expression$/.test(read.type) || !!this.assignedTo(read) || leads(evaluate(read, frame.around(read))),
    );
  }

  private outerReads(root: Node, { module, evaluator: { reading } }: Frame): Node[] {
    const found: Node[] = [];
    const fileOf = (specifier: string): string | undefined => reading.resolve(specifier, module.file);
    const visit = (node: Node): void => {
      const binding = bindingOf(node);
      const loaded = node.type === "ImportExpression" && "value" in node.source ? String(node.source.value) : requiredBy(node);
      if (loaded !== undefined && this.files.has(fileOf(loaded) ?? "")) found.push(node.type === "AwaitExpression" ? node.argument : node);
      else if (node.type === "ThisExpression" && !isClass(root))
        found.push(...(chainFrom(node).length > 1 ? chainFrom(node).slice(1) : [node]));
      else if (binding && !contains(root, binding.id)) {
        const home = binding.import && fileOf(binding.import.specifier);
        if (!home || this.files.has(home)) found.push(...chainFrom(node));
      } else for (const [child, key] of childrenOf(node)) if (!/^(type|returnType|superType|implements)/.test(key)) visit(child);
    };
    visit(root);
    return found;
  }
}
